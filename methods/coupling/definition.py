from methods.coupling import INFO, evaluation, procedure, report
from methods.coupling.settings import CouplingSettings
from methods.coupling.simulation import SIMULATION
from methods.frame.method import SERIAL, Method, Value
from methods.frame.pace import usual_in_lot
from methods.frame.readings import Column
from methods.thermistors.accuracy import own_errors
from methods.thermistors.lot import lot_report
from methods.thermistors.setup import setup_problems
from methods.thermistors.uncertainty import each_bridged_part
from resources import units
from resources.i18n import N_

METHOD = Method(
    info=INFO,
    settings=CouplingSettings,
    columns=(
        SERIAL,
        Column("heater_u_v", N_("Heater voltage"), "V", plausible=(1e-3, 200)),
        Column("heater_i_a", N_("Heater current"), "A", plausible=(1e-5, 0.9)),
        Column("r_hot_ohm", N_("Hot resistance"), "ohm", plausible=(0.1, 1e7)),
        Column("bridge_u_v", N_("Supply voltage"), "V", plausible=(1e-3, 200)),
    ),
    values=(
        evaluation.COUPLING,
        report.HEATER_POWER,
        report.THERMISTOR_POWER,
        Value("coupling_error_pct", N_("Error of the coupling coefficient"), units.PERCENT),
        Value("coupling_uncertainty_pct", N_("Propagated error of the coupling coefficient"), units.PERCENT),
    ),
    evaluate_parts=each_bridged_part(evaluation.evaluate_part),
    roles=procedure.roles,
    procedure=procedure.procedure,
    report_item=report.report_item,
    report_run=lot_report(report.MEASURED),
    simulation=SIMULATION,
    usual_times_s=lambda settings, steps: usual_in_lot(
        steps, 220 + 60 * settings.soak_min + 75 * settings.time_constant_s
    ),
    takes_next_part=True,
    examples={N_("Indirectly heated bead, 12 mA heater"): {"coupling_min": 1, "coupling_max": 1.8}},
    equip=lambda settings, standards: own_errors(
        standards,
        heater_ammeter="heater_current_error_pct",
        heater_voltmeter="heater_voltage_error_pct",
        arm="arm_error_pct",
        supply_voltmeter="supply_error_pct",
    ),
    check_bench=lambda settings, instruments, standards: (
        setup_problems(settings, instruments, settings.hot_ohm) + evaluation.accuracy(settings).notes
    ),
)
