from methods.frame.report import Figure, Report, Series, Table, heading, in_unit
from methods.frame.results import Item, Result
from methods.power.evaluation import POWER, SENSITIVITY, Null
from methods.power.settings import PowerSettings
from methods.thermistors.balance import fact_name
from methods.thermistors.lot import lead_notes, measured_lines
from resources import units
from resources.i18n import N_, _
from resources.numbers import fixed, significant, subscripted

MEASURED = ((POWER, "power_error_pct"), (SENSITIVITY, "sensitivity_error_pct"))


def _reading(u_v: float | None, i_a: float | None) -> str:
    if u_v:
        return in_unit(significant(u_v, keep_zeros=True), units.VOLT)
    return in_unit(significant(1e3 * (i_a or 0), keep_zeros=True), units.MILLIAMPERE)


def report_item(settings: PowerSettings, result: Result, item: Item) -> Report:
    report = Report(measured_lines(settings, item, MEASURED), notes=lead_notes(settings, item))
    nulls = [Null(*stored) for stored in item.workings.get("nulls", [])]
    nulls.sort(key=lambda null: null.power_mw)
    if not nulls:
        return report
    propagated_pct = item.values.get("sensitivity_propagated_error_pct")
    if propagated_pct is not None and "sensitivity_uncertainty_pct" not in item.values:  # a result of release 1.0
        report.notes.append(
            _(
                "The error of the sensitivity is that of annex A. Propagated through the difference of the two powers "
                "it is ±{error} %; this figure is for information and changes no verdict.",
                error=fixed(propagated_pct, 1),
            )
        )
    if any(name.startswith(fact_name("")) for name in item.stated):
        report.notes.append(_("Each power is reduced to its operating point and to the chamber's nominal temperature."))
    resistance = heading(N_("Resistance"), units.OHM)
    power = heading(POWER.label, POWER.unit)
    rows = [
        [
            subscripted(name),
            significant(r_ohm, 7),
            _reading(u_v, i_a),
            significant(power_mw, 5, keep_zeros=True),
        ]
        for name, r_ohm, u_v, i_a, power_mw in nulls
    ]
    report.tables.append(Table(_("Nulls"), [_("Point"), resistance, _("Reading"), power], rows))
    if len(nulls) > 1:
        powers_mw = [null.power_mw for null in nulls]
        resistances_ohm = [null.r_ohm for null in nulls]
        series = [Series("", powers_mw, resistances_ohm), Series(_("Nulls"), powers_mw, resistances_ohm, "points")]
        report.figures.append(Figure(_("Resistance against power"), power, resistance, series))
    return report
