"""A lot's table, histogram and yield."""

import statistics
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from methods.frame.method import Value
from methods.frame.report import Figure, Report, Series, Table, heading, in_unit
from methods.frame.results import VERDICT_LABELS, Item, Result
from methods.frame.settings import Settings
from methods.thermistors.settings import ThermistorSettings
from methods.thermistors.uncertainty import UNKNOWN_LEAD_OHM
from resources import units
from resources.i18n import N_, _
from resources.numbers import exact, fixed, significant, with_error

FEWEST_IN_HISTOGRAM = 10

Measured = Sequence[tuple[Value, str]]  # each value with the name of its relative error


def with_own_error(item: Item, value: Value, error_name: str) -> str:
    if (found := item.values.get(value.name)) is None:
        return "—"
    return with_error(found, abs(found) * item.values[error_name] / 100)


def _two_digits(error: float) -> str:
    return significant(error, 2, keep_zeros=True)


def uncertainty_name(error_name: str) -> str:
    """The key of the propagated error that stands beside this one of the annex."""
    return error_name.replace("_error_", "_uncertainty_")


def measured_lines(settings: ThermistorSettings, item: Item, measured: Measured) -> list[tuple[str, str]]:
    lines = []
    for value, error_name in measured:
        if value.name not in item.values:
            continue
        figures = with_own_error(item, value, error_name)
        lines.append((_(value.label), f"({figures}) {_(value.unit)}" if value.unit else figures))
        if (propagated_pct := item.values.get(uncertainty_name(error_name))) is not None:
            annex = _two_digits(item.values[error_name])
            errors = _("±{annex} % by the annex; ±{own} % propagated", annex=annex, own=_two_digits(propagated_pct))
            lines.append((_("{value}: error", value=_(value.label)), errors))
    if lines and settings.lead_ohm is not None:
        lines.append((_("Resistance of both leads"), in_unit(exact(round(settings.lead_ohm, 4)), units.OHM)))
    return lines


def lead_notes(settings: ThermistorSettings, item: Item) -> list[str]:
    if settings.lead_ohm is not None or not any("_uncertainty_" in name for name in item.values):
        return []
    return [
        _(
            "The leads' resistance was neither given nor measured. The propagated error allows for {ohm:g} Ω.",
            ohm=UNKNOWN_LEAD_OHM,
        )
    ]


def lot_report(measured: Measured) -> Callable[[Settings, Result], Report]:
    def report_lot(settings: Settings, result: Result) -> Report:
        items = result.items
        if len(items) < 2:
            return Report()
        verdicts = Counter(item.verdict for item in items)
        report = Report([(_("Parts in the lot"), str(len(items)))])
        report.lines += [
            (_("With the verdict “{verdict}”", verdict=_(label)), str(verdicts[key]))
            for key, label in VERDICT_LABELS.items()
            if verdicts[key]
        ]
        if settings.limits:
            report.lines.append((_("Yield"), f"{fixed(100 * verdicts['pass'] / len(items), 1)} %"))
        present = [(value, error) for value, error in measured if any(value.name in item.values for item in items)]
        report.tables.append(_lot_table(items, present))
        for value, _error in present:
            found = [item.values[value.name] for item in items if value.name in item.values]
            mean = in_unit(significant(statistics.fmean(found), 4), value.unit)
            report.lines.append((_("{value}: mean", value=_(value.label)), mean))
            if len(found) >= FEWEST_IN_HISTOGRAM:
                report.figures.append(_histogram(value, found, settings))
        return report

    return report_lot


def _lot_table(items: Sequence[Item], present: Measured) -> Table:
    """Each value with the annex's error, and its propagated error beside it. Results of release 1.0 have none."""
    columns = [(_("Serial number"), [item.serial for item in items])]
    for value, error_name in present:
        columns.append((heading(value.label, value.unit), [with_own_error(item, value, error_name) for item in items]))
        errors_pct = [item.values.get(uncertainty_name(error_name)) for item in items]
        if any(errors_pct):
            cells = [f"±{_two_digits(error_pct)}" if error_pct else "—" for error_pct in errors_pct]
            columns.append((heading(N_("Propagated error"), units.PERCENT), cells))
    columns.append((_("Verdict"), [_(VERDICT_LABELS[item.verdict]) for item in items]))
    headings, cells_by_column = zip(*columns, strict=True)
    return Table(_("The lot"), list(headings), [list(row) for row in zip(*cells_by_column, strict=True)])


def _histogram(value: Value, found: list[float], settings: Settings) -> Figure:
    spread = (min(found) - 0.01 * abs(min(found)) - 1e-9, max(found) + 0.01 * abs(max(found)) + 1e-9)
    counts, edges = np.histogram(found, bins=min(max(round(len(found) ** 0.5) + 2, 5), 30), range=spread)
    series = [Series(_("Parts"), ((edges[:-1] + edges[1:]) / 2).tolist(), counts.tolist(), "bars")]
    for end in ("min", "max"):
        if (limit := settings.limits.get(f"{value.name}_{end}")) is not None:
            series.append(
                Series(_("Limit") if len(series) == 1 else "", [limit, limit], [0, int(counts.max())], "limit")
            )
    return Figure(_("Histogram of the lot"), heading(value.label, value.unit), _("Parts"), series)
