"""Direct ΔT against the paper."""

import csv

import numpy as np
import pytest

from methods.curves.callendar import TYPES, relative_resistance
from methods.direct.formulas import best_eta_mid, paper_correction_k, worst_usage
from methods.frame.readings import Reading
from methods.registry import load_method
from resources.errors import InputError
from tests.methods.bench import Trial, evaluate, unmet

METHOD = load_method("direct-dt")
MIXED_B_OVER_A = -5.829e-7 / 3.9083e-3  # the paper's table mixes two types


def row(hot_c, cold_c, sensor_type="pt385"):
    hot_w, cold_w = (relative_resistance(t_c, *TYPES[sensor_type]) for t_c in (hot_c, cold_c))
    return {"r0_hot_ohm": 100.1, "r0_cold_ohm": 99.9, "r_hot_ohm": 100.1 * hot_w, "r_cold_ohm": 99.9 * cold_w}


def test_all_117_values_of_table_5(shared):
    with (shared / "data/direct_dt_table5.csv").open(encoding="utf-8") as file:
        rows = [{name: float(cell) for name, cell in each.items()} for each in csv.DictReader(file)]
    misses_k = [
        paper_correction_k(each["hot_c"], each["dt_k"], float(eta), MIXED_B_OVER_A) - each[f"error_eta_{eta}"]
        for each in rows
        for eta in ("0.0180", "0.0175", "0.0173")
    ]
    assert len(misses_k) == 117
    assert max(map(abs, misses_k)) <= 0.0005
    for least_k in (3, 5, 10):
        limits_k = METHOD.parse_settings({"dt_min_k": least_k}).limit_k(np.array([each["dt_k"] for each in rows]))
        assert limits_k == pytest.approx([each[f"limit_dtmin_{least_k}"] for each in rows])


def test_the_correction_of_the_paper_is_opposite_to_the_error():
    values = evaluate("direct-dt", [row(100, 80)]).items[0].values
    assert paper_correction_k(100, 20, 0.0175, MIXED_B_OVER_A) == pytest.approx(0.202, abs=5e-4)
    assert values["dt_k"] - 20 == pytest.approx(-0.192, abs=1e-3)


@pytest.mark.parametrize(("sensor_type", "c"), [("pt385", 260.343), ("p391", 256.362), ("p391-94", 256.349)])
def test_c_of_table_6_and_the_exact_difference(sensor_type, c):
    values = evaluate("direct-dt", [row(70, 48.7, sensor_type)], type=sensor_type).items[0].values
    assert (values["c"], values["dt_exact_k"]) == (pytest.approx(c, abs=5e-4), pytest.approx(21.3, abs=1e-9))
    assert values["limit_k"] == pytest.approx(0.005 * 21.3 + 0.09)


def test_the_method_error_passes_its_limit_in_a_corner_of_the_domain():
    assert unmet(evaluate("direct-dt", [row(100, 80)]).items[0]) == {"method_error": "fail"}
    assert unmet(evaluate("direct-dt", [row(100, 80)], dt_min_k=5).items[0]) == {}
    for sensor_type in TYPES:
        assert 1 < worst_usage(METHOD.parse_settings({"type": sensor_type}), 0.0175) < 1.03


@pytest.mark.parametrize("domain", [{}, {"hot_max_c": 150, "dt_max_k": 130}, {"hot_max_c": 60, "dt_min_k": 1}])
def test_the_best_eta_is_the_best_of_a_scan(domain):
    settings = METHOD.parse_settings(domain)
    scanned = min(worst_usage(settings, eta) for eta in np.arange(0.005, 0.04, 1e-4))
    assert worst_usage(settings, best_eta_mid(settings)) <= scanned + 1e-4


def test_the_amplifier_gives_what_the_resistances_give():
    by_resistances = evaluate("direct-dt", [given := row(70, 50)]).items[0].values
    u_v = 8 * (given["r_hot_ohm"] / 100.1 - given["r_cold_ohm"] / 99.9)
    assert evaluate("direct-dt", [{"u_v": u_v}], scale_v=8, hot_c=70).items[0].values == pytest.approx(by_resistances)
    assert evaluate("direct-dt", [{"u_v": u_v}], scale_v=8).verdict == "measured"
    with pytest.raises(InputError, match="scale_v"):
        evaluate("direct-dt", [{"u_v": u_v}])


def test_an_open_lead_and_swapped_sensors_are_pointed_out():
    result = evaluate("direct-dt", [row(70, 50) | {"r_hot_ohm": 1e9}, row(50, 70)])
    assert result.items[0].verdict == "incomplete"
    assert "swapped" in str(result.warnings[0])


@pytest.mark.parametrize("given", [{}, {"r0_ohm": 1000, "type": "p391"}, {"by": "voltage", "scale_v": 2.5}])
def test_the_bench_reads_the_true_difference_within_the_limit(given):
    for seed in range(10):
        trial = Trial("direct-dt", seed, count_readings=12, **given).run()
        assert (trial.result.verdict, len(trial.result.items)) == ("pass", 12)
        assert all(
            abs(each.values["dt_k"] - trial.truth()["dt_k"]) <= each.values["limit_k"] for each in trial.result.items
        )


def test_below_zero_the_exact_difference_takes_the_c_term():
    assert evaluate("direct-dt", [row(5, -45)]).items[0].values["dt_exact_k"] == pytest.approx(50, abs=1e-9)
    (item,) = evaluate("direct-dt", [row(-90, -100)]).items
    assert (item.values["dt_exact_k"], unmet(item)) == (pytest.approx(10, abs=1e-9), {"readings": "incomplete"})


def test_the_result_leads_with_the_difference_and_says_what_the_exact_one_rests_on():
    report = METHOD.report_run(METHOD.parse_settings({}), evaluate("direct-dt", [row(70, 50), row(70, 48)]))
    assert report.lines[1] == ("Exact ΔT", "21.000 K (mean of 2, from 20.000 to 22.000)")
    assert report.lines[0][0].startswith("ΔT")
    assert "type's curve" in report.notes[0]


def test_a_set_that_was_never_measured_is_not_called_open():
    (item,) = METHOD.evaluate(METHOD.parse_settings({}), [Reading({"serial": "A"}, is_fact=True)]).items
    assert str(item.checks[0].notes[0]) == "Not measured."
