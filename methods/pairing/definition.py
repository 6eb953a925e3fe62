from methods.frame.method import SERIAL, ExtraDocument, Method, Value
from methods.frame.pace import usual_in_baths
from methods.pairing import INFO, as_they_came, blank, budget, evaluation, forecast, procedure, report, spares
from methods.pairing.columns import GUIDED_COLUMNS, POINT_COLUMNS
from methods.pairing.settings import PairingSettings
from methods.pairing.simulation import SIMULATION
from resources import units
from resources.i18n import N_

METHOD = Method(
    info=INFO,
    settings=PairingSettings,
    columns=(SERIAL, *POINT_COLUMNS, as_they_came.PAIR, as_they_came.PIPE),
    row_is_part=False,
    values=(Value("r0_ohm", "R0", units.OHM), Value("a", "A", "1/K"), Value("b", "B", "1/K²")),
    evaluate_parts=evaluation.evaluate_parts,
    roles=procedure.roles,
    procedure=procedure.procedure,
    report_item=report.report_item,
    report_run=report.report_run,
    simulation=SIMULATION,
    lay_out_blank=blank.lay_out,
    usual_times_s=lambda settings, steps: usual_in_baths(steps),
    extra_documents={
        "picking-list": ExtraDocument(N_("Picking list"), report.picking_list),
        "passport": ExtraDocument(N_("Passports of the pairs"), report.passports, N_("Passport of a pair")),
    },
    examples={
        "Pt100": {"guard": 0.7},
        "Pt500": {"r0_ohm": 500, "guard": 0.7},
        "Pt1000": {"r0_ohm": 1000, "guard": 0.7},
        "100П": {"type": "p391", "guard": 0.7},
    },
    search_marks=spares.search_marks,
    guided_columns=GUIDED_COLUMNS,
    equip=budget.equip,
    forecast=forecast.forecast,
    decision_rule=report.decision_rule,
    doubts_of_stored=budget.doubts_of_stored,
    check_bench=procedure.check_bench,
)
