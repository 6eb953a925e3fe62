from collections.abc import Sequence
from dataclasses import replace

from methods.frame.blank import Blank
from methods.frame.method import SERIAL, Method, Value
from methods.frame.pace import usual_in_baths
from methods.pair_verification import INFO, evaluation, procedure, report
from methods.pair_verification.settings import PairVerificationSettings
from methods.pair_verification.simulation import SIMULATION
from methods.pairing import as_they_came, blank, budget, forecast
from methods.pairing.columns import GUIDED_COLUMNS, POINT_COLUMNS
from methods.pairing.names import PIPE_ORDER, sensor_serials
from methods.pairing.procedure import roles
from methods.pairing.report import decision_rule
from resources import units
from resources.i18n import N_

_USUAL = {"interval_months": 48}


def lay_out_blank(settings: PairVerificationSettings, serials: Sequence[str]) -> Blank:
    rows = [
        {"serial": sensor, "pair": pair, "pipe": pipe}
        for pair in serials
        for sensor, pipe in zip(sensor_serials(pair), PIPE_ORDER, strict=True)
    ]
    return blank.in_each_bath(settings, ("serial", "pair", "pipe"), rows)


METHOD = Method(
    info=INFO,
    settings=PairVerificationSettings,
    columns=(SERIAL, as_they_came.PAIR, replace(as_they_came.PIPE, required=True, blank_ok=True), *POINT_COLUMNS),
    row_is_part=False,
    gather_rows=evaluation.gather_rows,
    values=(
        Value("usage", N_("Share of the limit used")),
        Value("deviation_k", N_("A sensor's departure from the nominal curve"), units.KELVIN),
        Value("hot_r0_ohm", N_("R0 hot"), units.OHM),
        Value("cold_r0_ohm", N_("R0 cold"), units.OHM),
    ),
    evaluate_parts=evaluation.evaluate_parts,
    roles=roles,
    procedure=procedure.procedure,
    report_item=report.report_item,
    simulation=SIMULATION,
    lay_out_blank=lay_out_blank,
    usual_times_s=lambda settings, steps: usual_in_baths(steps),
    verification=report.VERIFICATION,
    examples={
        "Pt100": _USUAL,
        "Pt500": {"r0_ohm": 500, **_USUAL},
        "Pt1000": {"r0_ohm": 1000, **_USUAL},
        "100П": {"type": "p391", **_USUAL},
    },
    guided_columns=GUIDED_COLUMNS,
    equip=budget.equip,
    forecast=forecast.forecast,
    decision_rule=decision_rule,
    check_bench=procedure.check_bench,
)
