from methods.frame.method import Method, Value, each_part
from methods.frame.pace import usual_by_kind
from methods.frame.readings import Column
from methods.thermometer import INFO, blank, evaluation, fitness, forecast, procedure, purity, report
from methods.thermometer.certificate import VERIFICATION
from methods.thermometer.points import repeat_name, shown_label
from methods.thermometer.settings import ThermometerSettings
from methods.thermometer.simulation import SIMULATION
from resources import units
from resources.i18n import N_

_USUAL = {"current_ma": 1, "interval_months": 24}

USUAL_TIMES_S = {"point": 1200, "ga": 1200, "hg": 1200, "tpw-start": 1900, "tpw-between": 1900, "tpw-end": 1900}

METHOD = Method(
    info=INFO,
    settings=ThermometerSettings,
    columns=(
        Column("serial", N_("Serial number"), kind="text", required=False),
        Column("series", N_("Series"), kind="integer", plausible=(0, 2)),
        Column("point", N_("Point"), kind="text", words=shown_label),
        Column("t_k", N_("Temperature"), "K", blank_ok=True, plausible=(0.5, 450)),
        Column("r_ohm", N_("Resistance"), "ohm", plausible=(1e-5, 5000)),
        Column("current_ma", N_("Current"), "mA", required=False, plausible=(0.005, 50)),
    ),
    row_is_part=False,
    values=(
        Value("rtpw_ohm", N_("Resistance at the TPW"), units.OHM),
        *(Value(name, label) for name, label in purity.LABELS.items()),
        Value("instability_mk", N_("Instability"), units.MILLIKELVIN, key_words=repeat_name),
        Value("confidence_error_mk", N_("Confidence error at P = 0.95"), units.MILLIKELVIN),
        Value("worst_uncertainty_mk", N_("Largest uncertainty of the curve"), units.MILLIKELVIN),
        Value("drift_mk", N_("Change at the TPW since the previous certificate"), units.MILLIKELVIN),
    ),
    evaluate_parts=each_part(evaluation.evaluate_part),
    roles=procedure.roles,
    procedure=procedure.procedure,
    report_item=report.report_item,
    simulation=SIMULATION,
    lay_out_blank=blank.lay_out,
    usual_times_s=lambda settings, steps: usual_by_kind(steps, USUAL_TIMES_S),
    verification=VERIFICATION,
    examples={
        N_("Platinum capsule, 25 Ω, grade 1"): {"grade": 1, **_USUAL},
        N_("Platinum stem, 100 Ω, grade 2"): {"range": "77-373", "nominal_ohm": 100, **_USUAL},
        N_("Rhodium-iron, 50 Ω, grade 2"): {"sensor": "rhfe", "nominal_ohm": 50, **_USUAL, "current_ma": 0.5},
    },
    guided_columns=(
        Column("reference_k", N_("Reference thermometer"), "K"),
        Column("reference_ohm", N_("Reference thermometer"), "ohm"),
        Column("reference_2_k", N_("Second reference thermometer"), "K"),
        Column("reference_2_ohm", N_("Second reference thermometer"), "ohm"),
    ),
    guided_defaults=lambda settings: {"current_ma": settings.currents_ma[0]},
    equip=fitness.equip,
    check_standards=fitness.check_standards,
    forecast=forecast.forecast,
    cautions=evaluation.cautions,
    check_bench=procedure.check_bench,
)
