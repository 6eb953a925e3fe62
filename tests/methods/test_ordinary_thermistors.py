"""The three thermistor methods on imperfect benches that their standards permit."""

import pytest

from benchmarks.benches import random_trial
from benchmarks.random_benches import FINISHED, Outcome, outcome
from methods.frame.session import ConditionNotMet
from tests.methods.bench import Trial, publish, unmet

POWER, COUPLING, COLD = "power-sensitivity", "thermal-coupling", "cold-resistance"
ONE_NULL = {"sensitivity": "no"}
HIGH_COLD = {"cold_min_ohm": 8e3, "cold_max_ohm": 25e3, "b_min_k": 3000, "b_max_k": 4000}
TKP = {"cold_min_ohm": 15e3, "cold_max_ohm": 25e3, "b_min_k": 3500, "b_max_k": 4200}
FOUR_PCT_A_KELVIN = {"b_min_k": 3400, "b_max_k": 3700, "measuring_v": 0.05}
SLOW_HOLDER = {"holder_share": 0.3, "holder_time_s": 120}


def error_pct(trial, name, item=None):
    return 100 * ((item or trial.item).values[name] / trial.truth(item)[name] - 1)


def assert_true(trial):
    """It finished, never passed 1.05 times the power at a null, and is within its own error of the truth."""
    assert unmet(trial.item) == {}
    assert max((null["peak_power_ratio"] for null in trial.world.nulls), default=1) <= 1.05
    for name in trial.truth():
        assert abs(error_pct(trial, name)) <= trial.item.values[f"{name.split('_')[0]}_uncertainty_pct"]


@pytest.mark.parametrize(
    ("method", "faults", "given"),
    [
        (POWER, {"cycle_k": 0.1, "cycle_period_s": 120}, {}),
        (POWER, {"cycle_k": 0.6, "cycle_period_s": 120}, {"by": "current"}),
        (COUPLING, {"cycle_k": 0.6, "cycle_period_s": 120}, {}),
        (COLD, {"cycle_k": 0.6, "cycle_period_s": 120}, {}),
        (
            POWER,
            {"cycle_k": 0.1, "cycle_period_s": 600},
            {"cold_min_ohm": 1800, "cold_max_ohm": 2200, "r_ohm": 1200, "r1_ohm": 1400, "r2_ohm": 1000},
        ),
        (POWER, {"source_noise_pct": 0.06}, {}),
        (POWER, {"air_noise_k": 0.03}, {}),
        (POWER, SLOW_HOLDER, {"time_constant_s": 0.5}),
        (POWER, SLOW_HOLDER | {"cycle_k": 0.8, "cycle_period_s": 200}, {"by": "current", "time_constant_s": 0.5}),
        (COUPLING, SLOW_HOLDER, {"time_constant_s": 0.5}),
        (COLD, SLOW_HOLDER, {"time_constant_s": 0.5, "chamber_c": 85}),
        (POWER, {"curvature": 1}, HIGH_COLD),
        (COUPLING, {"curvature": 1}, TKP),
        (POWER, {"supply_series_ohm": 100}, {}),
        (POWER, {"supply_series_ohm": 100}, {"by": "current"}),
        (POWER, {"supply_series_ohm": 100}, HIGH_COLD | ONE_NULL),
        (COUPLING, {"supply_series_ohm": 100}, {}),
        (COLD, {"supply_series_ohm": 100}, {}),
        (COUPLING, {"source_offset_v": 0.005}, {}),
        (COLD, {"source_offset_v": -0.005}, {}),
        (POWER, {"bridge_emf_v": 5e-5, "curvature": 1.5}, {}),
        (POWER, {"lead_ohm": 1}, {}),
        (POWER, {"lead_ohm": 0.3}, {"r_ohm": 20, "cold_min_ohm": 150, "cold_max_ohm": 300} | ONE_NULL),
        (POWER, {"lead_ohm": 1}, {"by": "current"}),
        (COUPLING, {"lead_ohm": 3}, {}),
        (COLD, {"lead_ohm": 3}, {"cold_min_ohm": 100, "cold_max_ohm": 200, "measuring_v": 0.03}),
        (COLD, {"lead_ohm": 3}, {"cold_min_ohm": 100, "cold_max_ohm": 200, "by": "ohmmeter"}),
    ],
)
def test_a_permitted_bench_gives_a_true_result(method, faults, given):
    for seed in range(2):
        trial = Trial(method, seed, faults=faults, **given).run()
        assert_true(trial)
    publish(trial.method, trial.settings, trial.result)


@pytest.mark.parametrize("method", [POWER, COUPLING, COLD])
def test_random_benches_finish_and_harm_nothing(method):
    assert {outcome(random_trial(method, seed)) for seed in range(5)} == {Outcome(FINISHED, is_harmed=False)}


@pytest.mark.parametrize(("method", "seed"), [(POWER, 321), (COUPLING, 312)])
def test_later_parts_of_a_lot_neither_overshoot_nor_stall(method, seed):
    """The first bench has a slow holder that is still cold from the room; the second's beads stall at their peak."""
    assert outcome(random_trial(method, seed, count=3)) == Outcome(FINISHED, is_harmed=False)


def test_noise_does_not_hide_a_holder_that_has_been_seen():
    assert outcome(random_trial(COUPLING, 295)) == Outcome(FINISHED, is_harmed=False)


@pytest.mark.parametrize("meter", ["voltmeter", "pointer"])
@pytest.mark.parametrize(("method", "given"), [(POWER, HIGH_COLD | ONE_NULL), (COUPLING, TKP)])
def test_a_bead_beyond_its_peak_is_walked_down_by_slow_hands(method, given, meter):
    trial = Trial(method, hand=["supply", "arm"], null_meter=meter, **given)
    ask = trial.bench.technician.ask

    def take_time(prompt):
        answer = ask(prompt)
        trial.world.advance(10)
        return answer

    trial.bench.technician.ask = take_time
    assert_true(trial.run())


@pytest.mark.parametrize(
    ("method", "given"),
    [(POWER, {}), (POWER, {"by": "current"}), (COUPLING, {}), (COLD, {"ratio": 10}), (COLD, {"by": "ohmmeter"})],
)
@pytest.mark.parametrize("line_ohm", [0, 100])
def test_shorting_measures_the_leads(method, given, line_ohm):
    trial = Trial(method, faults={"lead_ohm": 0.7, "supply_series_ohm": line_ohm}, **given)
    next(step for step in trial.method.procedure(trial.settings, ["1"]) if step.key == "leads").perform(trial.session)
    assert trial.journal.taken[-1].values == {"lead_ohm": pytest.approx(0.7, abs=0.017)}


def test_a_part_left_in_place_of_the_short_is_refused():
    trial = Trial(POWER)
    mount = trial.world.mount
    trial.world.mount = lambda short: mount(trial.bench.specimen("001"))
    with pytest.raises(ConditionNotMet, match="shorted leads"):
        trial.run()


def test_given_leads_need_no_shorting_and_unknown_ones_widen_the_error():
    given = Trial(POWER, faults={"lead_ohm": 1}, lead_ohm=1).run()
    unknown = Trial(POWER, faults={"lead_ohm": 1}, measure_leads="no").run()
    for trial in (given, unknown):
        assert "short_leads" not in [prompt.key for prompt in trial.prompts]
        assert_true(trial)
    name = "sensitivity_ohm_per_mw"
    assert error_pct(unknown, name) < error_pct(given, name) - 1
    assert (
        "neither given nor measured"
        in unknown.method.report_item(unknown.settings, unknown.result, unknown.item).notes[0]
    )


def test_measured_leads_outlive_a_break():
    trial = Trial(POWER, faults={"lead_ohm": 2}, **ONE_NULL)
    for step in trial.method.procedure(trial.settings, ["001"]):
        trial.session.memory.clear()
        step.perform(trial.session)
        trial.session.source("supply").make_safe()
    assert trial.journal.taken[-1].values["r_ohm"] == pytest.approx(152, abs=0.02)


def test_a_lossy_supply_line_is_mentioned():
    assert "reached the bridge" in str(Trial(POWER, faults={"supply_series_ohm": 100}).run().result.warnings[0])


@pytest.mark.parametrize("by", ["bridge", "ohmmeter"])
@pytest.mark.parametrize(
    "faults",
    [{"cycle_k": 0.6, "cycle_period_s": 300}, {"cycle_k": 0.6, "cycle_period_s": 1200}, {"set_point_error_k": 0.45}],
)
def test_cold_resistance_is_that_at_the_nominal_temperature(by, faults):
    given = FOUR_PCT_A_KELVIN | {"cold_min_ohm": 2e4, "cold_max_ohm": 3e4}
    trial = Trial(COLD, faults=faults | {"sensor_error_k": 0}, by=by, count=3, **given).run()
    for item in trial.result.items:
        assert abs(error_pct(trial, "resistance_ohm", item)) < 0.25


@pytest.mark.parametrize(("method", "name"), [(POWER, "power_mw"), (COUPLING, "coupling")])
@pytest.mark.parametrize("faults", [{"set_point_error_k": -0.45}, {"cycle_k": 0.9, "cycle_period_s": 900}])
def test_the_chamber_does_not_show_in_a_small_rise(method, name, faults):
    given = {"by": "current", "r_ohm": 900} if method == POWER else {"hot_ohm": 900, "heater_rated_ma": 4}
    given |= {"cold_min_ohm": 1500, "cold_max_ohm": 1600}
    still, moving = (Trial(method, faults=each, **given).run() for each in ({}, faults))
    assert error_pct(moving, name) == pytest.approx(error_pct(still, name), abs=0.5)


def test_a_bead_that_the_bridge_heats_draws_a_warning_and_is_not_failed():
    given = FOUR_PCT_A_KELVIN | {"measuring_v": 1, "loss_min_mw_per_k": 0.1, "loss_max_mw_per_k": 0.1}
    given |= {"cold_min_ohm": 2400, "cold_max_ohm": 2400, "resistance_ohm_min": 2376}
    trial = Trial(COLD, **given).run()
    assert error_pct(trial, "resistance_ohm") < -3
    assert "Self-heating" in str(trial.result.warnings[0])
    assert unmet(trial.item) == {"self_heating": "incomplete", "resistance_ohm": "incomplete"}


def test_a_bead_that_never_settles_is_refused_with_its_drift():
    trial = Trial(COLD, time_constant_s=0.5)
    read = trial.devices["detector"].read
    trial.devices["detector"].read = lambda: read() + 2e-6 * trial.world.now_s * trial.world.volts["supply"] / 0.15
    with pytest.raises(ConditionNotMet, match="still moves by"):
        trial.run()
