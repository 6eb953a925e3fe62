import numpy as np

from methods.direct.formulas import usage_map
from methods.direct.settings import DirectSettings
from methods.frame.report import Figure, Report, Series, Table, heading, in_unit
from methods.frame.results import VERDICT_LABELS, Item, Result
from resources import units
from resources.i18n import N_, _
from resources.numbers import exact, fixed

SHOWN = {"dt_k": "C·ΔW", "dt_exact_k": N_("Exact ΔT"), "limit_k": N_("Limit")}


def report_item(settings: DirectSettings, result: Result, item: Item) -> Report:
    lines = [
        (_(label), in_unit(fixed(item.values[name], 3), units.KELVIN))
        for name, label in SHOWN.items()
        if name in item.values
    ]
    return Report([*lines, ("C", fixed(item.values["c"], 3))] if lines else [])


def report_run(settings: DirectSettings, result: Result) -> Report:
    extras = result.extras
    lines = [
        (_("Worst share of the limit at η_mid = {eta}", eta=exact(settings.eta_mid)), fixed(extras["worst_usage"], 3)),
        (_("Best η_mid for this domain"), fixed(extras["best_eta_mid"], 5)),
        (_("Worst share of the limit with it"), fixed(extras["best_worst_usage"], 3)),
    ]
    rows = [
        [
            item.serial,
            *(fixed(item.values[name], 3) if name in item.values else "—" for name in SHOWN),
            _(VERDICT_LABELS[item.verdict]),
        ]
        for item in result.items
    ]
    headings = [_("Serial number"), *(heading(label, units.KELVIN) for label in SHOWN.values()), _("Verdict")]
    report = Report(lines, [Table(_("Readings"), headings, rows)], [_map_figure(settings, result)])
    if extras["worst_usage"] > 1:
        report.notes.append(_("In the red part of the map the method's own error is above the limit."))
    return report


def _map_figure(settings: DirectSettings, result: Result) -> Figure:
    widest_k = min(settings.dt_max_k, settings.hot_max_c - settings.cold_min_c)
    hots_c, dts_k = np.meshgrid(
        np.linspace(settings.hot_min_c, settings.hot_max_c, 31), np.linspace(settings.dt_min_k, widest_k, 31)
    )
    inside = hots_c - dts_k >= settings.cold_min_c - 1e-9
    hot_c = hots_c[inside]
    dt_k = dts_k[inside]
    series = [
        Series("", hot_c.tolist(), dt_k.tolist(), "cells", usage_map(settings, settings.eta_mid, hot_c, dt_k).tolist())
    ]
    if measured := [item.values for item in result.items[:2000] if "hot_c" in item.values]:
        series.append(
            Series(
                _("Readings"), [each["hot_c"] for each in measured], [each["dt_exact_k"] for each in measured], "points"
            )
        )
    title = _("Share of the limit used: darker is more, red is over")
    return Figure(title, heading(N_("Hot pipe"), units.CELSIUS), heading("ΔT", units.KELVIN), series)
