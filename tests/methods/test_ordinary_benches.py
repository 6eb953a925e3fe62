"""Cryostats and baths that the standards permit must finish, and those beyond them are refused with the cause."""

import pytest

from benchmarks.benches import DRAWS, random_trial
from benchmarks.random_benches import FINISHED, Outcome, outcome
from benchmarks.trial import Trial
from instruments.specimen import Specimen
from methods.curves.its90 import LOWEST_K, reference_slope_per_k, reference_w
from methods.curves.platinum import PlatinumCurve
from methods.frame.equipment import Equipment
from methods.frame.ready import Allowance
from methods.frame.session import ConditionNotMet
from methods.frame.thermometry import CurveThermometer, reach_point
from tests.methods.bench import unmet


@pytest.mark.parametrize(
    ("grade", "faults"),
    [
        (2, {"cycle_k": 0.002, "cycle_period_s": 600}),
        (2, {"cycle_k": 0.008, "cycle_period_s": 120}),
        (2, {"cycle_k": 0.008, "cycle_period_s": 600}),
        (3, {"cycle_k": 0.003}),
        (0, {"cycle_k": 0.0003}),
        (2, {"creep_k_per_min": 0.0003}),
        (2, {"creep_k_per_min": -0.0015}),
        (2, {"sensor_error_k": -0.6}),
    ],
)
def test_a_cryostat_within_the_allowance_finishes(grade, faults):
    assert unmet(Trial("thermometer", grade=grade, faults=faults).run().item) == {}


def test_the_cycle_does_not_bias_slow_channels():
    def misses_mk(**faults):
        trial = Trial("thermometer", serial="a;b;c;d;e;f;g;h", grade=2, faults={"reading_s": 10} | faults)
        steps = trial.method.procedure(trial.settings, trial.journal.serials)
        for step in [step for step in steps if step.key.startswith("point:1:")][:5]:
            step.perform(trial.session)
        last = trial.bench.specimen("h").resistance_ohm
        rows = [each.values for each in trial.journal.taken if each.values.get("serial") == "h"]
        for point in ("83.8", "14", "17", "20", "24.5"):
            own = [row for row in rows if (row.get("series"), row.get("point")) == (1, point)]
            slope = 1e3 * (last(float(point) + 1e-3) - last(float(point)))
            yield 1e3 * sum(row["r_ohm"] - last(row["t_k"]) for row in own) / len(own) / slope

    assert list(misses_mk(cycle_k=0.008, cycle_period_s=400)) == pytest.approx(list(misses_mk()), abs=0.5)


def reference_on_the_bridge(trial, share=1.0):
    def resistance_ohm(t_k):
        return share * 25 * (reference_w(max(t_k, LOWEST_K)) + min(t_k - LOWEST_K, 0) * reference_slope_per_k(13.5) / 2)

    curve = PlatinumCurve(rtpw_ohm=25, below=("H2", {"a": 0.0}), above=("In", {"a": 0.0}))
    trial.world.channels[9] = Specimen(resistance_ohm, 1e3, 2.0)
    trial.session.instruments["reference"] = CurveThermometer(trial.devices, Equipment(name="R", curve=curve), 9)


@pytest.mark.parametrize("low_k", [0.6, 1.5])
def test_a_cryostat_below_the_references_curve_is_steered_back(low_k):
    trial = Trial("thermometer", faults={"sensor_error_k": -low_k})
    reference_on_the_bridge(trial)
    reach_point(trial.session, "cryostat", Allowance(0.01, 300, 14.0, 0.18))
    assert trial.world.block_k == pytest.approx(14, abs=0.18)


def test_two_references_steer_by_the_mean_that_is_recorded():
    trial = Trial("thermometer", sensor="rhfe", grade=3)
    trial.devices["reference_2"].offset = -0.15
    steps = trial.method.procedure(trial.settings, trial.journal.serials)
    next(step for step in steps if step.key == "point:1:1.5").perform(trial.session)
    assert trial.world.block_k == pytest.approx(1.575, abs=0.02)


def test_a_shorted_reference_does_not_steer_the_heater():
    trial = Trial("thermometer")
    reference_on_the_bridge(trial, share=1e-6)
    with pytest.raises(ConditionNotMet, match="outside its curve"):
        reach_point(trial.session, "cryostat", Allowance(0.01, 300, 14.0, 0.18))
    assert trial.world.set_point_k == 14


@pytest.mark.parametrize("swing_k", [0.002, 0.005, 0.01])
@pytest.mark.parametrize("period_s", [40, 400])
def test_a_cycling_bath_gives_true_sensors(swing_k, period_s):
    faults = {"cycle_k": 2 * swing_k, "cycle_period_s": period_s, "reading_s": 10, "reference_share": 0}
    trial = Trial("pairing", count=8, faults=faults).run()
    for item in trial.result.items:
        assert item.values["r0_ohm"] == pytest.approx(trial.truth(item)["r0_ohm"], abs=0.39 * 0.002)


@pytest.mark.parametrize(
    ("method_id", "given", "faults", "cause"),
    [
        ("thermometer", {"grade": 2}, {"cycle_k": 0.015}, "cycles by 1[45].* mK .* allows 10 mK"),
        ("thermometer", {"grade": 1}, {"cycle_k": 0.008, "cycle_period_s": 600}, "cycles by .* allows 2 mK"),
        ("thermometer", {"grade": 2}, {"creep_k_per_min": -0.004}, "moves by .* allows 10 mK"),
        ("thermometer", {"grade": 2}, {"sensor_error_k": 5}, "reads 88.* instead of 83.800 K"),
        ("pairing", {}, {"cycle_k": 0.2}, "cycles by 0.* K .* allows 40 mK"),
    ],
)
def test_a_bench_beyond_the_allowance_is_refused_with_the_cause(method_id, given, faults, cause):
    trial = Trial(method_id, faults=faults, **given)
    thermostat = trial.devices.get("cryostat") or trial.devices["bath"]
    set_temperature, set_at_s = thermostat.set_temperature, []
    thermostat.set_temperature = lambda t_k: (set_at_s.append(trial.world.now_s), set_temperature(t_k))
    with pytest.raises(ConditionNotMet, match=cause):
        trial.run()
    assert trial.world.now_s - set_at_s[0] < 45 * 60  # a quarter of an hour of it is the approach


@pytest.mark.parametrize("method_id", DRAWS)
@pytest.mark.parametrize("seed", range(3))
def test_random_benches_finish_and_harm_nothing(method_id, seed):
    assert outcome(random_trial(method_id, seed)) == Outcome(FINISHED, is_harmed=False)
