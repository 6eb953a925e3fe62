"""The batch's result, each pair's error inside its limits, the picking list and the passports."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from methods.frame.report import Figure, Report, Series, SignedSection, Table, heading, in_unit
from methods.frame.results import VERDICT_LABELS, Item, Result
from methods.pairing import budget
from methods.pairing.domain import LIMITS, TYPE_LABELS, DomainSettings
from methods.pairing.sensors import coefficients_of, errors_k
from methods.pairing.settings import CALIBRATIONS, CalibrationSettings, PairingSettings
from resources import units
from resources.i18n import N_, _, localise_digits
from resources.numbers import exact, fixed

PIPES = {"hot": N_("Hot (flow pipe)"), "cold": N_("Cold (return pipe)")}


def why_unpaired(item: Item) -> str:
    if not item.values:
        return " ".join(str(note) for check in item.checks for note in check.notes)
    suitable = item.workings.get("suitable_partners")
    if suitable is None:
        return _("It is outside the limits set for a sensor.")
    if suitable:
        return _("Every sensor that suits it ({count}) is needed in another pair.", count=suitable)
    return _("No sensor of this batch keeps the limit with it.")


def curve_cells(item: Item) -> list[str]:
    values = item.values
    a, b = (localise_digits(f"{values[name]:.6E}") for name in "ab")
    return [fixed(values["r0_ohm"], 4), a, b, values["class"] or "—"]


def curve_headings() -> list[str]:
    return [heading("R0", units.OHM), "A, °C⁻¹", "B, °C⁻²", _("Class")]


def usage_text(pair: Mapping[str, Any]) -> str:
    """With the measurement's share, where that was counted."""
    if pair["usage"] is None:
        return "—"
    usage = fixed(pair["usage"], 3)
    return f"{usage} ± {fixed(pair[budget.SHARE], 3)}" if budget.SHARE in pair else usage


def _matched(result: Result) -> list[dict[str, Any]]:
    """Pairs that came as pairs are not picked, and get no new passport."""
    return [pair for pair in result.extras["pairs"] if "verdict" not in pair]


def _pairs_table(result: Result) -> Table:
    pairs = result.extras["pairs"]
    headings = [_("Pair"), _(PIPES["hot"]), _(PIPES["cold"]), _("Share of the limit used")]
    rows = [
        [pair.get("pair", str(number)), pair["hot"], pair["cold"], usage_text(pair)]
        for number, pair in enumerate(pairs, 1)
    ]
    if pairs and not _matched(result):
        headings.append(_("Verdict"))
        rows = [[*row, _(VERDICT_LABELS[pair["verdict"]])] for row, pair in zip(rows, pairs, strict=True)]
    return Table(_("Pairs"), headings, rows)


def budget_table(stored: Mapping[str, Any]) -> Table:
    found = budget.PairBudget(**stored)
    rows = [[_(budget.TERM_LABELS[name]), fixed(term_mk, 1)] for name, term_mk in found.terms_mk.items()]
    rows += [
        [_("Expanded uncertainty at P = 0.99"), fixed(1e3 * found.share * found.limit_k, 1)],
        [_("Limit of the error"), fixed(1e3 * found.limit_k, 1)],
    ]
    title = _("Budget of the measurement, at {hot:.4g} °C and ΔT = {dt:.3g} K", hot=found.hot_c, dt=found.dt_k)
    return Table(title, [_("Source of error"), heading(N_("Contribution"), units.MILLIKELVIN)], rows, totals=2)


def domain_lines(settings: DomainSettings) -> list[tuple[str, str]]:
    """What a pair is good for: only the temperatures that the domain really holds."""
    a_k, b = settings.limit_terms
    limit = in_unit(f"±({exact(b)}·ΔT + {exact(round(a_k, 9))})", units.KELVIN)
    return [
        (_("Nominal curve"), f"{_(TYPE_LABELS[settings.type])}; R0 = {in_unit(exact(settings.r0_ohm), units.OHM)}"),
        (_("Working domain"), domain_text(settings)),
        (_("Limit of the error"), limit if settings.limit == "own" else f"{limit}, {_(LIMITS[settings.limit])}"),
    ]


def domain_text(settings: DomainSettings) -> str:
    domain = _(
        "ΔT {dt_min:g} to {dt_max:g} K; hot pipe {hot_min:g} to {hot_max:g} °C; cold pipe from {cold_min:g} °C",
        dt_min=settings.dt_min_k,
        dt_max=settings.widest_dt_k,
        hot_min=settings.lowest_hot_c,
        hot_max=settings.hot_max_c,
        cold_min=settings.cold_min_c,
    )
    if settings.warm_return:
        return_c, counted_k = settings.warm_return
        domain += "; " + _("with the cold pipe above {t:g} °C, ΔT from {dt:g} K", t=return_c, dt=counted_k)
    return domain


def _sensors_title() -> str:
    return f"{_('Sensors')}: R = R₀(1 + A·t + B·t²)"


def sensors_table(hot: Item, cold: Item) -> Table:
    rows = [[_(PIPES[pipe]), item.serial, *curve_cells(item)] for pipe, item in (("hot", hot), ("cold", cold))]
    return Table(_sensors_title(), [_("Pipe"), _("Serial number"), *curve_headings()], rows)


def _rule(settings: CalibrationSettings, is_counted: bool) -> str:
    if is_counted:
        return _(
            "Decision rule: the share of the limit used, plus the measurement's own share at P = 0.99, "
            "is at most {guard:g}.",
            guard=settings.guard,
        )
    return _(
        "Decision rule: the share of the limit used is at most {guard:g}. "
        "The uncertainty of the measurement is not counted separately.",
        guard=settings.guard,
    )


def decision_rule(settings: CalibrationSettings, result: Result) -> str:
    return _rule(settings, "budget" in result.extras or any(budget.SHARE in pair for pair in result.extras["pairs"]))


def conformity_notes(settings: CalibrationSettings, pair: Mapping[str, Any]) -> list[str]:
    """The statement of conformity comes first."""
    return [
        _("The pair conforms: its error in ΔT is within the stated limit over the whole working domain."),
        _rule(settings, budget.SHARE in pair),
        _("Never swap the two sensors between the pipes, even after a verification."),
    ]


def _unpaired_tables(result: Result) -> list[Table]:
    rows = [[item.serial, why_unpaired(item)] for item in result.items if "partner" not in item.workings]
    return [Table(_("Left over"), [_("Serial number"), _("Reason")], rows)] if rows else []


def method_notes(settings: CalibrationSettings, items: list[Item]) -> list[str]:
    if settings.calibration != 4:
        return []
    nominal = {item.workings["r0_is_nominal"] for item in items if item.values}
    notes = []
    if True in nominal:
        notes.append(_("Method 4: R0 is taken as nominal for sensors with no reading near 0 °C."))
    if False in nominal:
        notes.append(_("Method 4: R0 is solved for sensors with a reading near 0 °C."))
    return notes


def report_run(settings: PairingSettings, result: Result) -> Report:
    lines = [
        (_("Sensors"), str(len(result.items))),
        (_("Pairs"), str(len(result.extras["pairs"]))),
        (_("Left over"), str(len(result.extras["unpaired"]))),
    ]
    budgets = []
    if "budget" in result.extras:
        lines.append((_("The measurement's share of the limit"), fixed(result.extras["budget"]["share"], 3)))
        budgets.append(budget_table(result.extras["budget"]))
    lines.append((_("Working domain"), domain_text(settings)))
    curves = [[item.serial, *curve_cells(item)] for item in result.items if item.values]
    tables = [
        _pairs_table(result),
        *_unpaired_tables(result),
        *budgets,
        Table(_sensors_title(), [_("Serial number"), *curve_headings()], curves),
    ]
    return Report(lines, [table for table in tables if table.rows], notes=method_notes(settings, result.items))


def error_figure(settings: DomainSettings, hot: Item, cold: Item) -> Figure:
    """The highest and the lowest error that any θ_hot of the domain gives at each Δθ."""
    dt_k = np.linspace(settings.dt_min_k, settings.widest_dt_k, 40)
    return_c, counted_k = settings.warm_return or (settings.hot_max_c, settings.dt_min_k)
    lowest_c = np.maximum(settings.hot_min_c, settings.cold_min_c + dt_k)
    highest_c = np.where(dt_k < counted_k, np.clip(return_c + dt_k, lowest_c, settings.hot_max_c), settings.hot_max_c)
    hot_c = np.linspace(lowest_c, highest_c, 25)
    of_hot, of_cold = (
        errors_k(settings, coefficients_of([item]), t_c.ravel()) for item, t_c in ((hot, hot_c), (cold, hot_c - dt_k))
    )
    error_k = (of_hot - of_cold).reshape(hot_c.shape)
    limit_k = settings.limit_k(dt_k)
    x = dt_k.tolist()
    series = [
        Series(_("Highest error"), x, error_k.max(axis=0).tolist()),
        Series(_("Lowest error"), x, error_k.min(axis=0).tolist()),
        Series(_("Limit"), x, limit_k.tolist(), "limit"),
        Series("", x, (-limit_k).tolist(), "limit"),
    ]
    return Figure(
        _("The pair's error and its limits"), heading("ΔT", units.KELVIN), heading(N_("Error"), units.KELVIN), series
    )


def report_item(settings: PairingSettings, result: Result, item: Item) -> Report:
    report = Report(list(zip(curve_headings(), curve_cells(item), strict=True)) if item.values else [])
    if "c" in item.values:
        report.lines.insert(3, ("C", localise_digits(f"{item.values['c']:.4E}")))
    if "partner" in item.workings:
        partner = next(other for other in result.items if other.serial == item.workings["partner"])
        report.lines += [(_("Pipe"), _(PIPES[item.workings["pipe"]])), (_("Partner"), partner.serial)]
        hot, cold = (item, partner) if item.workings["pipe"] == "hot" else (partner, item)
        if hot.values and cold.values:
            report.figures.append(error_figure(settings, hot, cold))
    elif item.values:
        report.lines.append((_("Left over"), why_unpaired(item)))
    if rows := [[fixed(t_c, 4), fixed(r_ohm, 5)] for t_c, r_ohm in item.workings.get("points", ())]:
        report.tables.append(Table(_("Points"), [heading("t", units.CELSIUS), heading("R", units.OHM)], rows))
    return report


def picking_list(settings: PairingSettings, result: Result) -> list[SignedSection]:
    if result.extras["pairs"] and not _matched(result):
        return []
    pairs = _pairs_table(result)
    ticked = Table(pairs.title, [*pairs.headings, _("Picked")], [[*row, ""] for row in pairs.rows])
    total = _("Pairs: {pairs}. Sensors left over: {left}.", pairs=len(pairs.rows), left=len(result.extras["unpaired"]))
    return [SignedSection(_("Picking list"), Report(tables=[ticked, *_unpaired_tables(result)], notes=[total]))]


def passports(settings: PairingSettings, result: Result) -> Iterator[SignedSection]:
    by_serial = {item.serial: item for item in result.items}
    for pair in _matched(result):
        hot = by_serial[pair["hot"]]
        cold = by_serial[pair["cold"]]
        methods = dict.fromkeys(
            _(CALIBRATIONS[item.stated.get("calibration", settings.calibration)]) for item in (hot, cold)
        )
        lines = [
            *domain_lines(settings),
            (_("Share of the limit used"), usage_text(pair)),
            (_("Calibration method"), "; ".join(methods)),
        ]
        conclusion, *notes = [*conformity_notes(settings, pair), *method_notes(settings, [hot, cold])]
        report = Report(lines, [sensors_table(hot, cold)], [error_figure(settings, hot, cold)], notes)
        title = _("Passport of the pair {hot} / {cold}", hot=hot.serial, cold=cold.serial)
        yield SignedSection(title, report, (hot.serial, cold.serial), conclusion)
