from methods.coupling.evaluation import COUPLING
from methods.coupling.settings import CouplingSettings
from methods.frame.method import Value
from methods.frame.report import Report, Table, heading, in_unit
from methods.frame.results import Item, Result
from methods.thermistors.lot import lead_notes, measured_lines
from resources import units
from resources.i18n import N_, _
from resources.numbers import significant

HEATER_POWER = Value("heater_power_mw", N_("Heater's power"), units.MILLIWATT)
THERMISTOR_POWER = Value("thermistor_power_mw", N_("Thermistor's power"), units.MILLIWATT)
MEASURED = ((COUPLING, "coupling_error_pct"),)


def report_item(settings: CouplingSettings, result: Result, item: Item) -> Report:
    report = Report(measured_lines(settings, item, MEASURED), notes=lead_notes(settings, item))
    if not item.values:
        return report
    for power in (HEATER_POWER, THERMISTOR_POWER):
        report.lines.append((_(power.label), in_unit(significant(item.values[power.name], 4), power.unit)))
    readings = {
        heading(N_("Heater voltage"), units.VOLT): item.workings["heater_u_v"],
        heading(N_("Heater current"), units.MILLIAMPERE): 1e3 * item.workings["heater_i_a"],
        heading(N_("Hot resistance"), units.OHM): item.workings["r_hot_ohm"],
        heading(N_("Supply voltage"), units.VOLT): item.workings["bridge_u_v"],
    }
    report.tables.append(
        Table(_("Input quantities"), list(readings), [[significant(each) for each in readings.values()]])
    )
    return report
