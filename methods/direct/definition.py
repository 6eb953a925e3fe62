from collections.abc import Sequence

from methods.direct import INFO, evaluation, own_curves, procedure, report
from methods.direct.settings import DirectSettings
from methods.direct.simulation import SIMULATION
from methods.frame.blank import Blank, row_for_each
from methods.frame.method import SERIAL, Method, Value
from methods.frame.pace import usual_by_kind
from methods.frame.readings import Column
from resources import units
from resources.i18n import N_

_OHMS = (1.0, 25_000.0)


def lay_out_blank(settings: DirectSettings, serials: Sequence[str]) -> Blank:
    each_reading = [serial for serial in serials for _reading in range(settings.count_readings if serial else 1)]
    return row_for_each(each_reading, *(evaluation.RESISTANCES if settings.by == "resistances" else ["u_v"]))


METHOD = Method(
    info=INFO,
    settings=DirectSettings,
    columns=(
        SERIAL,
        Column("r0_hot_ohm", N_("R0 hot"), "ohm", required=False, plausible=_OHMS),
        Column("r0_cold_ohm", N_("R0 cold"), "ohm", required=False, plausible=_OHMS),
        Column("r_hot_ohm", N_("R hot"), "ohm", required=False),
        Column("r_cold_ohm", N_("R cold"), "ohm", required=False),
        Column("u_v", N_("Voltage"), "V", required=False, plausible=(-100, 100)),
    ),
    either_columns=(evaluation.RESISTANCES, ("u_v",)),
    values=(
        Value("c", "C", units.KELVIN),
        Value("dt_k", "C·ΔW", units.KELVIN),
        Value("dt_exact_k", N_("Exact ΔT"), units.KELVIN),
        Value("limit_k", N_("Limit"), units.KELVIN),
    ),
    evaluate_parts=evaluation.evaluate_parts,
    roles=procedure.roles,
    procedure=procedure.procedure,
    report_item=report.report_item,
    report_run=report.report_run,
    simulation=SIMULATION,
    lay_out_blank=lay_out_blank,
    usual_times_s=lambda settings, steps: usual_by_kind(
        steps, {"readings": min(settings.count_readings, procedure.READINGS_PER_STEP) * (settings.interval_s + 4)}
    ),
    examples={"Pt100": {}, "100П": {"type": "p391"}},
    recall=own_curves.recall,
    check_bench=procedure.check_bench,
)
