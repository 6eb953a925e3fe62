from methods.cold.evaluation import RESISTANCE
from methods.cold.settings import ColdSettings
from methods.frame.method import Value
from methods.frame.report import Report, in_unit
from methods.frame.results import Item, Result
from methods.thermistors.lot import lead_notes, measured_lines
from resources import units
from resources.i18n import N_, _
from resources.numbers import fixed, significant

MEASURED_RESISTANCE = Value("measured_resistance_ohm", N_("Resistance before reduction"), units.OHM)
MEASURED = ((RESISTANCE, "resistance_error_pct"),)
_READINGS = {
    "ratio": (N_("Ratio arms"), ""),
    "decades_ohm": (N_("Decades"), units.OHM),
    "supply_v": (N_("Supply voltage"), units.VOLT),
    "r_ohm": (N_("Ohmmeter"), units.OHM),
}


def report_item(settings: ColdSettings, result: Result, item: Item) -> Report:
    report = Report(measured_lines(settings, item, MEASURED), notes=lead_notes(settings, item))
    for name, (label, unit) in _READINGS.items():
        if name in item.workings:
            report.lines.append(
                (_(label), in_unit(significant(item.workings[name], 4 if name == "supply_v" else 8), unit))
            )
    if "t_c" in item.workings and item.values:
        report.lines.append((_("Chamber temperature"), in_unit(fixed(item.workings["t_c"], 3), units.CELSIUS)))
        measured_ohm = item.values["measured_resistance_ohm"]
        if measured_ohm != item.values[RESISTANCE.name]:
            report.lines.append((_(MEASURED_RESISTANCE.label), in_unit(significant(measured_ohm, 6), units.OHM)))
            report.notes.append(
                _(
                    "The cold resistance is reduced to {nominal:g} °C with B = {b:.0f} K.",
                    nominal=settings.chamber_c,
                    b=settings.usual_b_k,
                )
            )
    return report
