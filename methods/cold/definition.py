from collections.abc import Mapping
from typing import Any

from methods.cold import INFO, evaluation, procedure, report
from methods.cold.settings import ColdSettings
from methods.cold.simulation import SIMULATION
from methods.frame.blank import row_for_each
from methods.frame.equipment import Equipment
from methods.frame.method import SERIAL, Method, Value
from methods.frame.pace import usual_in_lot
from methods.frame.readings import Column
from methods.thermistors.accuracy import own_errors
from methods.thermistors.lot import lot_report
from methods.thermistors.setup import setup_problems
from resources import units
from resources.i18n import N_, Text, text


def check_bench(
    settings: ColdSettings, instruments: Mapping[str, Any], standards: Mapping[str, Equipment]
) -> list[Text]:
    problems = setup_problems(settings, instruments, settings.cold_max_ohm / settings.ratio)
    if evaluation.accuracy(settings, settings.by == "bridge").notes:
        problems.append(text("The bench's instruments are too coarse for the method."))
    ohmmeter = instruments.get(procedure.OHMMETER.name)
    if ohmmeter and not ohmmeter.by_hand and not procedure.gentle_ranges(ohmmeter.ranges, settings.cold_max_ohm):
        problems.append(
            text("The ohmmeter has no range for {ohm:.6g} Ω within 0.6 mA and 0.25 mW.", ohm=settings.cold_max_ohm)
        )
    return problems


METHOD = Method(
    info=INFO,
    settings=ColdSettings,
    columns=(
        SERIAL,
        Column("ratio", N_("Ratio arms"), aliases=("плечи отношений",), required=False, plausible=(1e-4, 1e4)),
        Column("decades_ohm", N_("Decades"), "ohm", required=False, plausible=(0.01, 1e8)),
        Column("r_ohm", N_("Resistance"), "ohm", required=False, plausible=(0.1, 1e9)),
        Column("i_a", N_("Test current"), "A", required=False, plausible=(1e-9, 0.02)),
        Column(
            "t_c",
            N_("Chamber temperature"),
            "°C",
            aliases=("T chamber", "chamber T", "chamber", "температура камеры", "T камеры", "T в камере", "камера"),
            required=False,
            plausible=(-100, 220),
            is_easily_mistaken=True,
        ),
        Column("supply_v", N_("Supply voltage"), "V", required=False, plausible=(1e-3, 100)),
    ),
    either_columns=(("ratio", "decades_ohm"), ("r_ohm", "i_a")),
    values=(
        evaluation.RESISTANCE,
        Value("resistance_error_pct", N_("Error of the resistance"), units.PERCENT),
        Value("resistance_uncertainty_pct", N_("Propagated error of the resistance"), units.PERCENT),
        report.MEASURED_RESISTANCE,
    ),
    evaluate_parts=evaluation.evaluate_parts,
    roles=procedure.roles,
    procedure=procedure.procedure,
    report_item=report.report_item,
    report_run=lot_report(report.MEASURED),
    simulation=SIMULATION,
    usual_times_s=lambda settings, steps: usual_in_lot(
        steps, 100 + 60 * settings.soak_min + 15 * settings.time_constant_s
    ),
    lay_out_blank=lambda settings, serials: (
        row_for_each(serials, "ratio", "decades_ohm", "t_c", ratio=settings.ratio)
        if settings.by == "bridge"
        else row_for_each(serials, "r_ohm", "i_a", "t_c")
    ),
    takes_next_part=True,
    examples={
        N_("Bead, 1 to 3 kΩ"): {"resistance_ohm_min": 980, "resistance_ohm_max": 3060},
        N_("Indirectly heated bead, 15 to 25 kΩ"): {
            "family": "tkp",
            "cold_min_ohm": 15e3,
            "cold_max_ohm": 25e3,
            "measuring_v": 0.5,
            "resistance_ohm_min": 14e3,
            "resistance_ohm_max": 26e3,
        },
    },
    equip=lambda settings, standards: own_errors(standards, arm="bridge_error_pct", ohmmeter="ohmmeter_error_pct"),
    check_bench=check_bench,
)
