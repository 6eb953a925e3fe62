from methods.cold.settings import ColdSettings
from methods.frame.method import Value
from methods.frame.report import Report, in_unit
from methods.frame.results import Item, Result
from methods.thermistors.lot import measured_lines
from resources import units
from resources.i18n import N_, _
from resources.numbers import significant

RESISTANCE = Value("resistance_ohm", N_("Cold resistance"), units.OHM, is_main=True)
MEASURED = ((RESISTANCE, "resistance_error_pct"),)
_READINGS = {
    "ratio": (N_("Ratio arms"), ""),
    "decades_ohm": (N_("Decades"), units.OHM),
    "supply_v": (N_("Supply voltage"), units.VOLT),
    "r_ohm": (N_("Ohmmeter"), units.OHM),
}


def report_item(settings: ColdSettings, result: Result, item: Item) -> Report:
    report = Report(measured_lines(item, MEASURED))
    for name, (label, unit) in _READINGS.items():
        if name in item.workings:
            report.lines.append(
                (_(label), in_unit(significant(item.workings[name], 4 if name == "supply_v" else 8), unit))
            )
    return report
