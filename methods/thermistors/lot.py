"""A lot's table, histogram and yield."""

import statistics
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from methods.frame.method import Value
from methods.frame.report import Figure, Report, Series, Table, heading, in_unit
from methods.frame.results import VERDICT_LABELS, Item, Result
from methods.frame.settings import Settings
from resources.i18n import _
from resources.numbers import fixed, significant, with_error

Measured = Sequence[tuple[Value, str]]  # each value with the name of its relative error


def with_own_error(item: Item, value: Value, error_name: str) -> str:
    if (found := item.values.get(value.name)) is None:
        return "—"
    return with_error(found, abs(found) * item.values[error_name] / 100)


def measured_lines(item: Item, measured: Measured) -> list[tuple[str, str]]:
    return [
        (_(value.label), f"({with_own_error(item, value, error_name)}) {_(value.unit)}".strip())
        if value.unit
        else (_(value.label), with_own_error(item, value, error_name))
        for value, error_name in measured
        if value.name in item.values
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
        headings = [_("Serial number"), *(heading(value.label, value.unit) for value, _error in present), _("Verdict")]
        rows = [
            [item.serial, *(with_own_error(item, *each) for each in present), _(VERDICT_LABELS[item.verdict])]
            for item in items
        ]
        report.tables.append(Table(_("The lot"), headings, rows))
        for value, _error in present:
            found = [item.values[value.name] for item in items if value.name in item.values]
            mean = in_unit(significant(statistics.fmean(found), 4), value.unit)
            report.lines.append((_("{value}: mean", value=_(value.label)), mean))
            report.figures.append(_histogram(value, found, settings))
        return report

    return report_lot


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
