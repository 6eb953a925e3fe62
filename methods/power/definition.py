from collections.abc import Mapping
from typing import Any

from methods.frame.blank import row_for_each
from methods.frame.equipment import Equipment
from methods.frame.method import SERIAL, Method, Value
from methods.frame.pace import usual_in_lot
from methods.frame.readings import Column
from methods.power import INFO, evaluation, procedure, report
from methods.power.settings import PowerSettings
from methods.power.simulation import SIMULATION
from methods.thermistors.accuracy import own_errors
from methods.thermistors.lot import lot_report
from methods.thermistors.setup import setup_problems
from methods.thermistors.uncertainty import each_bridged_part
from resources import units
from resources.i18n import N_, Text

_OHMS = (0.1, 1e7)
_VOLTS = (1e-3, 100.0)


def check_bench(
    settings: PowerSettings, instruments: Mapping[str, Any], standards: Mapping[str, Equipment]
) -> list[Text]:
    _budget, accuracy = evaluation.power_accuracy(settings, by_voltage=settings.by == "voltage")
    return setup_problems(settings, instruments, settings.nulls[0][0]) + accuracy.notes


METHOD = Method(
    info=INFO,
    settings=PowerSettings,
    columns=(
        SERIAL,
        Column("r_ohm", N_("Resistance"), "ohm", plausible=_OHMS),
        Column("u_v", N_("Voltage"), "V", required=False, plausible=_VOLTS),
        Column("i_a", N_("Current"), "A", required=False, plausible=(1e-6, 0.3)),
        Column("r1_ohm", "R1", "ohm", required=False, plausible=_OHMS),
        Column("u1_v", "U1", "V", required=False, plausible=_VOLTS),
        Column("r2_ohm", "R2", "ohm", required=False, plausible=_OHMS),
        Column("u2_v", "U2", "V", required=False, plausible=_VOLTS),
    ),
    either_columns=(("u_v",), ("i_a",)),
    values=(
        evaluation.POWER,
        evaluation.SENSITIVITY,
        Value("power_error_pct", N_("Error of the power"), units.PERCENT),
        Value("sensitivity_error_pct", N_("Error of the sensitivity"), units.PERCENT),
        Value("sensitivity_propagated_error_pct", N_("Error of the sensitivity, nulls independent"), units.PERCENT),
        Value("power_uncertainty_pct", N_("Propagated error of the power"), units.PERCENT),
        Value("sensitivity_uncertainty_pct", N_("Propagated error of the sensitivity"), units.PERCENT),
    ),
    evaluate_parts=each_bridged_part(evaluation.evaluate_part),
    roles=procedure.roles,
    procedure=procedure.procedure,
    report_item=report.report_item,
    report_run=lot_report(report.MEASURED),
    simulation=SIMULATION,
    usual_times_s=lambda settings, steps: usual_in_lot(
        steps, 120 + 60 * settings.soak_min + len(settings.nulls) * (50 + 25 * settings.time_constant_s)
    ),
    lay_out_blank=lambda settings, serials: row_for_each(
        serials,
        *(column for _ohm, *pair in settings.nulls for column in pair),
        **{column: ohm for ohm, column, _reading in settings.nulls},
    ),
    takes_next_part=True,
    examples={
        N_("Bead, 150 Ω, by voltage"): {"power_mw_min": 3, "power_mw_max": 90},
        N_("Bead, 150 Ω, by current"): {"by": "current", "power_mw_min": 3, "power_mw_max": 90},
    },
    equip=lambda settings, standards: own_errors(
        standards, voltmeter="voltmeter_error_pct", ammeter="ammeter_error_pct", arm="bridge_error_pct"
    ),
    check_bench=check_bench,
)
