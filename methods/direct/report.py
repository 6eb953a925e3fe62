import statistics

import numpy as np

from methods.direct.formulas import usage_map
from methods.direct.settings import DirectSettings
from methods.frame.report import Figure, Report, Series, Table, heading, in_unit
from methods.frame.results import VERDICT_LABELS, Item, Result
from methods.pairing.domain import TYPE_LABELS
from resources import units
from resources.i18n import N_, _
from resources.numbers import exact, fixed

SHOWN = {"dt_k": "C·ΔW", "dt_exact_k": N_("Exact ΔT"), "limit_k": N_("Limit")}
MOST_SETS_LEADING = 6


def report_item(settings: DirectSettings, result: Result, item: Item) -> Report:
    lines = [(_(label), _kelvins(item.values[name])) for name, label in SHOWN.items() if name in item.values]
    if not lines:
        return Report()
    return Report([*lines, ("C", fixed(item.values["c"], 3))], notes=_basis_notes(settings, [item]))


def _kelvins(value_k: float) -> str:
    return in_unit(fixed(value_k, 3), units.KELVIN)


def _leading_lines(result: Result) -> list[tuple[str, str]]:
    """Each set's ΔT, with the span of its readings."""
    by_set: dict[str, list[Item]] = {}
    for item in result.items:
        by_set.setdefault(item.serial, []).append(item)
    lines = []
    for serial, items in by_set.items() if len(by_set) <= MOST_SETS_LEADING else ():
        for name, label in (("dt_k", "ΔT = C·ΔW"), ("dt_exact_k", _("Exact ΔT"))):
            found_k = [item.values[name] for item in items if name in item.values]
            if not found_k:
                continue
            shown = _kelvins(statistics.fmean(found_k))
            ends = {"low": fixed(min(found_k), 3), "high": fixed(max(found_k), 3)}
            if ends["low"] != ends["high"]:
                shown = _("{mean} (mean of {count}, from {low} to {high})", mean=shown, count=len(found_k), **ends)
            elif len(found_k) > 1:
                shown = _("{mean} (mean of {count})", mean=shown, count=len(found_k))
            lines.append((f"{serial}: {label}" if len(by_set) > 1 else label, shown))
    return lines


def _basis_notes(settings: DirectSettings, items: list[Item]) -> list[str]:
    """What the exact ΔT rests on."""
    own = {item.serial: item.stated for item in items if item.values.get("dt_exact_by") == "own"}
    notes = [
        _(
            "{serial}: the exact ΔT rests on the sensors' own curves, from run {hot} (hot) and run {cold} (cold).",
            serial=serial,
            hot=int(stated["hot_curve"]["run"]),
            cold=int(stated["cold_curve"]["run"]),
        )
        for serial, stated in own.items()
    ]
    if any("dt_exact_k" in item.values and item.values.get("dt_exact_by") != "own" for item in items):
        notes.append(
            _(
                "Without the sensors' own curves the exact ΔT rests on the type's curve ({curve}), and is exact only "
                "for sensors that follow it. One whose W100 is 0.0011 high turns 3 K at 70 °C into 3.2 K.",
                curve=_(TYPE_LABELS[settings.type]),
            )
        )
    return notes


def _domain_table(settings: DirectSettings, result: Result) -> Table:
    extras = result.extras
    rows = [
        [_("As set"), exact(settings.eta_mid), fixed(extras["worst_usage"], 3)],
        [_("Best for this domain"), fixed(extras["best_eta_mid"], 5), fixed(extras["best_worst_usage"], 3)],
    ]
    headings = [_("Choice"), "η", _("Worst share of the limit")]
    return Table(_("The method's own error over the working domain"), headings, rows)


def report_run(settings: DirectSettings, result: Result) -> Report:
    rows = [
        [
            item.serial,
            *(fixed(item.values[name], 3) if name in item.values else "—" for name in SHOWN),
            _(VERDICT_LABELS[item.verdict]),
        ]
        for item in result.items
    ]
    headings = [_("Serial number"), *(heading(label, units.KELVIN) for label in SHOWN.values()), _("Verdict")]
    tables = [Table(_("ΔT of each reading"), headings, rows), _domain_table(settings, result)]
    notes = _basis_notes(settings, result.items)
    if result.extras["worst_usage"] > 1:
        notes.append(_("In the red part of the map the method's own error is above the limit."))
    return Report(_leading_lines(result), tables, [_map_figure(settings, result)], notes)


def _map_figure(settings: DirectSettings, result: Result) -> Figure:
    hots_c, dts_k = np.meshgrid(
        np.linspace(settings.hot_min_c, settings.hot_max_c, 31),
        np.linspace(settings.dt_min_k, settings.widest_dt_k, 31),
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
