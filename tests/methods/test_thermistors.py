"""The formulas and budgets of the three thermistor standards, and cold resistance on the bench."""

import statistics

import pytest
from GTC import ureal

from instruments.roles import OhmRange
from methods.cold.procedure import gentle_ranges
from methods.frame.equipment import Equipment
from methods.frame.readings import Reading
from methods.frame.session import ConditionNotMet
from methods.registry import load_method
from tests.methods.bench import Trial, check, evaluate, unmet

POWER, COUPLING, COLD = "power-sensitivity", "thermal-coupling", "cold-resistance"
BY_VOLTAGE = {"r_ohm": 150.0, "u_v": 1.5, "r1_ohm": 200.0, "u1_v": 1.6, "r2_ohm": 100.0, "u2_v": 1.3}
BY_CURRENT = {"r_ohm": 150.0, "i_a": 0.01}
HEATED = {"heater_u_v": 3.0, "heater_i_a": 0.02, "r_hot_ohm": 100.0, "bridge_u_v": 4.0}
BY_BRIDGE = {"ratio": 10.0, "decades_ohm": 250.5}


def values(method, row, **given):
    return evaluate(method, [row], **given).items[0].values


def uncertain(value, *sigmas_pct):
    for sigma_pct in sigmas_pct:
        value = value * ureal(1, sigma_pct / 100)
    return value


def error_pct(quantity):
    return 196 * quantity.u / abs(quantity.x)


def volts(value):
    return uncertain(value, 0.5 / 1.73, 0.25 * 2.5 / 1.73)


def ohms(value):
    return uncertain(value, 0.1 / 1.73, 0.2 / 1.73, 0.2)


def test_power_by_voltage_and_by_current():
    assert values(POWER, BY_VOLTAGE)["power_mw"] == pytest.approx(15)
    assert values(POWER, BY_CURRENT)["power_mw"] == pytest.approx(15)


def test_sensitivity_is_positive_whichever_null_comes_first():
    swapped = BY_VOLTAGE | {"r1_ohm": 100.0, "u1_v": 1.3, "r2_ohm": 200.0, "u2_v": 1.6}
    for row in (BY_VOLTAGE, swapped):
        assert values(POWER, row)["sensitivity_ohm_per_mw"] == pytest.approx(100 / (16.9 - 12.8))


@pytest.mark.parametrize("change", [{"r2_ohm": 200.0, "u2_v": 1.6}, {"r2_ohm": 50.0, "u2_v": 0.8}])
def test_two_nulls_that_do_not_differ_give_no_sensitivity(change):
    (item,) = evaluate(POWER, [BY_VOLTAGE | change]).items
    assert (item.verdict, item.values.keys()) == (
        "incomplete",
        {"power_mw", "power_error_pct", "power_uncertainty_pct"},
    )


def test_coupling_coefficient():
    found = values(COUPLING, HEATED)
    assert [found[name] for name in ("heater_power_mw", "thermistor_power_mw", "coupling")] == pytest.approx(
        [60, 40, 1.5]
    )


def test_cold_resistance_is_the_ratio_times_the_decades():
    assert values(COLD, BY_BRIDGE)["resistance_ohm"] == 2505


@pytest.mark.parametrize(
    ("method", "row", "given", "name", "expected_pct"),
    [
        (POWER, BY_VOLTAGE, {}, "power_error_pct", 1.873),
        (POWER, BY_VOLTAGE, {}, "sensitivity_error_pct", 2.729),
        (POWER, BY_CURRENT, {}, "power_error_pct", 2.605),
        (COUPLING, HEATED, {}, "coupling_error_pct", 1.180),
        (COLD, BY_BRIDGE, {"family": "tos"}, "resistance_error_pct", 0.903),
        (COLD, BY_BRIDGE, {"family": "tkp"}, "resistance_error_pct", 1.768),
    ],
)
def test_the_budgets_of_the_annexes(method, row, given, name, expected_pct):
    assert values(method, row, **given)[name] == pytest.approx(expected_pct, abs=5e-4)


def test_the_power_budgets_agree_with_gtc():
    found = values(POWER, BY_VOLTAGE)
    assert found["power_error_pct"] == pytest.approx(error_pct(volts(1.5) ** 2 / ohms(150)))
    amperes = uncertain(0.01, 0.75 / 1.73, 0.33, 0.25 * 2.5 / 1.73)
    assert values(POWER, BY_CURRENT)["power_error_pct"] == pytest.approx(error_pct(amperes**2 * ohms(150)))
    r1, r2 = ohms(200), ohms(100)
    sensitivity = (r1 - r2) / (volts(1.3) ** 2 / r2 - volts(1.6) ** 2 / r1)
    assert found["sensitivity_propagated_error_pct"] == pytest.approx(error_pct(sensitivity))
    # Annex A adds relative errors, as if the equation were a product.
    as_a_product = ohms(200) / ohms(100) * (volts(1.6) ** 2 / ohms(200)) / (volts(1.3) ** 2 / ohms(100))
    assert found["sensitivity_error_pct"] == pytest.approx(error_pct(as_a_product))


def test_the_coupling_budget_agrees_with_gtc():
    heater = uncertain(3, 0.5 / 3) * uncertain(0.02, 0.64 / 3)
    coupling = uncertain(heater / (uncertain(4, 0.66 / 3) ** 2 / (4 * uncertain(100, 0.33 / 3))), 0.1 * 5 / 1.73)
    assert values(COUPLING, HEATED)["coupling_error_pct"] == pytest.approx(error_pct(coupling))


@pytest.mark.parametrize(
    ("row", "given", "bounds_pct"),
    [
        (BY_BRIDGE, {}, (0.1, 0.67)),
        (BY_BRIDGE, {"family": "tkp"}, (0.1, 1.5)),
        ({"r_ohm": 2500.0, "i_a": 1e-4}, {"ohmmeter_error_pct": 0.2}, (0.2,)),
    ],
)
def test_the_cold_budgets_agree_with_gtc(row, given, bounds_pct):
    resistance = uncertain(2500, *(bound / 1.73 for bound in (*bounds_pct, 0.84 * 0.5)))
    assert values(COLD, row, **given)["resistance_error_pct"] == pytest.approx(error_pct(resistance))


def test_the_register_replaces_the_default_errors():
    method = load_method(POWER)
    own = method.equip(method.parse_settings({}), {"voltmeter": Equipment(name="V", error_pct=0.01)})
    assert own == {"voltmeter_error_pct": 0.01}
    assert values(POWER, BY_VOLTAGE, **own)["power_error_pct"] == pytest.approx(1.492, abs=1e-3)


def test_a_coarse_bench_leaves_the_part_incomplete():
    assert unmet(evaluate(POWER, [BY_CURRENT], ammeter_error_pct=1.5).items[0]) == {"power_accuracy": "incomplete"}


def test_the_tkp_budget_is_noted_and_fails_nothing():
    result = evaluate(COLD, [BY_BRIDGE], family="tkp")
    assert result.verdict == "measured"
    assert "1.77" in str(result.warnings[0])


@pytest.mark.parametrize(
    ("limits", "verdict"),
    [
        ({}, "measured"),
        ({"power_mw_max": 15}, "pass"),
        ({"power_mw_min": 15}, "pass"),
        ({"power_mw_max": 14.99}, "fail"),
    ],
)
def test_limits_give_the_verdict(limits, verdict):
    assert evaluate(POWER, [BY_VOLTAGE], **limits).verdict == verdict


@pytest.mark.parametrize(
    ("r_ohm", "i_a", "beyond"),
    [(600, 6e-4, []), (1000, 5e-4, []), (200, 1e-3, ["current"]), (1001, 5e-4, ["power"])],
)
def test_an_ohmmeter_reading_must_keep_the_current_and_the_power(r_ohm, i_a, beyond):
    (item,) = evaluate(COLD, [{"r_ohm": r_ohm, "i_a": i_a}]).items
    assert unmet(item) == dict.fromkeys(beyond, "incomplete")


def test_a_heated_reading_does_not_fail_the_part():
    assert evaluate(COLD, [{"r_ohm": 200.0, "i_a": 1e-3}], resistance_ohm_min=220).verdict == "incomplete"


def test_a_measuring_voltage_that_heats_draws_a_warning():
    assert not evaluate(COLD, [BY_BRIDGE | {"supply_v": 0.1}]).warnings
    assert "may heat" in str(evaluate(COLD, [BY_BRIDGE | {"supply_v": 5.0}]).warnings[0])


@pytest.mark.parametrize("cold_max_ohm", [90, 900, 3000, 5e5])
def test_the_ohmmeter_is_on_a_gentle_range_before_the_part_is_connected(cold_max_ohm):
    trial, seen = Trial(COLD, by="ohmmeter", cold_min_ohm=cold_max_ohm / 2, cold_max_ohm=cold_max_ohm), []
    mount = trial.world.mount_bead
    trial.world.mount_bead = lambda serial: (seen.append(trial.devices["ohmmeter"].selected), mount(serial))
    trial.run()
    assert seen[0].current_a <= 6e-4
    assert seen[0].current_a ** 2 * cold_max_ohm <= 0.25e-3
    assert trial.item.verdict == "measured"
    assert check(trial.item, "current").value == pytest.approx(1e3 * seen[0].current_a)


def test_an_ohmmeter_with_no_gentle_range_is_refused():
    trial = Trial(COLD, by="ohmmeter")
    trial.devices["ohmmeter"].ranges = (OhmRange(1e3, 1e-4), OhmRange(1e4, 5e-4))
    assert gentle_ranges(trial.devices["ohmmeter"].ranges, 3000) == []
    assert "no range" in trial.problems()[0]


@pytest.mark.parametrize(
    "given",
    [
        {},
        {"by": "ohmmeter"},
        {"family": "tkp", "cold_min_ohm": 15e3, "cold_max_ohm": 25e3, "measuring_v": 1},
        {"ratio": 10, "chamber_c": -40},
    ],
)
def test_cold_resistance_lies_within_its_error_of_the_truth(given):
    trials = [Trial(COLD, seed, **given).run() for seed in range(60)]
    inside = [
        100 * abs(each.item.values["resistance_ohm"] / each.truth()["resistance_ohm"] - 1)
        <= each.item.values["resistance_uncertainty_pct"]
        for each in trials
    ]
    assert statistics.fmean(inside) >= 0.95
    assert all(null["settlings"] <= 5 for each in trials for null in each.world.nulls)


@pytest.mark.parametrize("by", ["bridge", "ohmmeter"])
@pytest.mark.parametrize("defect", ["open", "short"])
def test_a_broken_cold_part_is_named(by, defect):
    assert Trial(COLD, defect=defect, by=by).run().journal.set_aside == {"001": defect}


def test_no_part_is_read_before_the_chamber_is_steady():
    trial = Trial(POWER, chamber_c=85, soak_min=0).run()
    assert trial.item.stated["chamber_read_c"] == pytest.approx(85, abs=0.1)
    assert trial.item.values["power_mw"] == pytest.approx(trial.truth()["power_mw"], rel=0.0187)


def test_a_chamber_that_wanders_off_spoils_the_null():
    trial = Trial(POWER, soak_min=10)

    def wait(seconds, status):
        trial.world.set_point_k += 0.3
        trial.world.advance(seconds)

    trial.session.wait = wait
    with pytest.raises(ConditionNotMet, match="chamber"):
        trial.run()


def test_a_lot_has_its_table_histogram_and_yield():
    trial = Trial(COLD, serial="A-098", count=10, resistance_ohm_max=2000).run()
    report = trial.method.report_run(trial.settings, trial.result)
    good = sum(item.values["resistance_ohm"] <= 2000 for item in trial.result.items)
    assert [row[0] for row in report.tables[0].rows] == [f"A-{number:03}" for number in range(98, 108)]
    assert 0 < good < 10
    assert ("Yield", f"{100 * good / 10:.1f} %") in report.lines
    assert sum(report.figures[0].series[0].y) == 10


def test_a_guided_run_cut_short_is_incomplete():
    method = load_method(COUPLING)
    half = Reading({"serial": "1", "heater_u_v": 3.0, "heater_i_a": 0.02})
    assert method.evaluate(method.parse_settings({}), [half]).verdict == "incomplete"


@pytest.mark.parametrize("method", [POWER, COUPLING, COLD, "thermometer", "pairing", "direct-dt"])
def test_the_parts_of_every_example_type_pass(method):
    for example in load_method(method).examples.values():
        for seed in range(2 if method == "thermometer" else 8):
            trial = Trial(method, seed, **example).run()
            assert all(unmet(item) == {} for item in trial.result.items)
