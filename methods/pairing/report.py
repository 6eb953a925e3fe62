"""The batch's result, each pair's error inside its limits, the picking list and the passports."""

from collections.abc import Iterator

import numpy as np

from methods.frame.report import Figure, Report, Series, SignedSection, Table, heading, in_unit
from methods.frame.results import Item, Result
from methods.pairing.domain import LIMITS, TYPE_LABELS
from methods.pairing.evaluation import coefficients_of
from methods.pairing.sensors import errors_k
from methods.pairing.settings import CALIBRATIONS, PairingSettings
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


def _curve_cells(item: Item) -> list[str]:
    values = item.values
    a, b = (localise_digits(f"{values[name]:.6E}") for name in "ab")
    return [fixed(values["r0_ohm"], 4), a, b, values["class"] or "—"]


def _curve_headings() -> list[str]:
    return [heading("R0", units.OHM), "A", "B", _("Class")]


def _pairs_table(result: Result) -> Table:
    rows = [
        [str(number), pair["hot"], pair["cold"], fixed(pair["usage"], 3)]
        for number, pair in enumerate(result.extras["pairs"], 1)
    ]
    return Table(_("Pairs"), [_("Pair"), _(PIPES["hot"]), _(PIPES["cold"]), _("Share of the limit used")], rows)


def _unpaired_tables(result: Result) -> list[Table]:
    rows = [[item.serial, why_unpaired(item)] for item in result.items if "partner" not in item.workings]
    return [Table(_("Left over"), [_("Serial number"), _("Reason")], rows)] if rows else []


def _method_notes(settings: PairingSettings, items: list[Item]) -> list[str]:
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
    curves = [[item.serial, *_curve_cells(item)] for item in result.items if item.values]
    tables = [
        _pairs_table(result),
        *_unpaired_tables(result),
        Table(_("Sensors"), [_("Serial number"), *_curve_headings()], curves),
    ]
    return Report(lines, [table for table in tables if table.rows], notes=_method_notes(settings, result.items))


def error_figure(settings: PairingSettings, hot: Item, cold: Item) -> Figure:
    """The highest and the lowest error that any θ_hot of the domain gives at each Δθ."""
    dt_k = np.linspace(settings.dt_min_k, min(settings.dt_max_k, settings.hot_max_c - settings.cold_min_c), 40)
    hot_c = np.linspace(np.maximum(settings.hot_min_c, settings.cold_min_c + dt_k), settings.hot_max_c, 25)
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
        _("The pair's error inside its limits"), heading("ΔT", units.KELVIN), heading(N_("Error"), units.KELVIN), series
    )


def report_item(settings: PairingSettings, result: Result, item: Item) -> Report:
    report = Report(list(zip(_curve_headings(), _curve_cells(item), strict=True)) if item.values else [])
    if "partner" in item.workings:
        partner = next(other for other in result.items if other.serial == item.workings["partner"])
        report.lines += [(_("Pipe"), _(PIPES[item.workings["pipe"]])), (_("Partner"), partner.serial)]
        report.figures.append(
            error_figure(settings, *((item, partner) if item.workings["pipe"] == "hot" else (partner, item)))
        )
    elif item.values:
        report.lines.append((_("Left over"), why_unpaired(item)))
    if rows := [[fixed(t_c, 4), fixed(r_ohm, 5)] for t_c, r_ohm in item.workings.get("points", ())]:
        report.tables.append(Table(_("Points"), [heading("t", units.CELSIUS), heading("R", units.OHM)], rows))
    return report


def picking_list(settings: PairingSettings, result: Result) -> list[SignedSection]:
    pairs = _pairs_table(result)
    ticked = Table(pairs.title, [*pairs.headings, _("Picked")], [[*row, ""] for row in pairs.rows])
    return [SignedSection(_("Picking list"), Report(tables=[ticked, *_unpaired_tables(result)]))]


def passports(settings: PairingSettings, result: Result) -> Iterator[SignedSection]:
    by_serial = {item.serial: item for item in result.items}
    domain = _(
        "ΔT {dt_min:g} to {dt_max:g} K; hot pipe {hot_min:g} to {hot_max:g} °C; cold pipe from {cold_min:g} °C",
        dt_min=settings.dt_min_k,
        dt_max=settings.dt_max_k,
        hot_min=settings.hot_min_c,
        hot_max=settings.hot_max_c,
        cold_min=settings.cold_min_c,
    )
    limit = in_unit(f"±({exact(0.005)}·ΔT + {exact(round(settings.limit_k(0.0), 9))})", units.KELVIN)
    for pair in result.extras["pairs"]:
        hot = by_serial[pair["hot"]]
        cold = by_serial[pair["cold"]]
        methods = dict.fromkeys(
            _(CALIBRATIONS[item.stated.get("calibration", settings.calibration)]) for item in (hot, cold)
        )
        lines = [
            (_("Nominal curve"), f"{_(TYPE_LABELS[settings.type])}; R0 = {in_unit(exact(settings.r0_ohm), units.OHM)}"),
            (_("Working domain"), domain),
            (_("Limit of the error"), f"{limit}, {_(LIMITS[settings.limit])}"),
            (_("Share of the limit used"), fixed(pair["usage"], 3)),
            (_("Calibration method"), "; ".join(methods)),
        ]
        rows = [[_(PIPES[pipe]), item.serial, *_curve_cells(item)] for pipe, item in (("hot", hot), ("cold", cold))]
        table = Table(_("Sensors"), [_("Pipe"), _("Serial number"), *_curve_headings()], rows)
        notes = [
            _("Never swap the two sensors between the pipes, also after a verification."),
            *_method_notes(settings, [hot, cold]),
        ]
        title = _("Passport of the pair {hot} / {cold}", hot=hot.serial, cold=cold.serial)
        yield (
            SignedSection(
                title, Report(lines, [table], [error_figure(settings, hot, cold)], notes), (hot.serial, cold.serial)
            )
        )
