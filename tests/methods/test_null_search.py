"""The bridge's null on random simulated parts, counted by the simulator."""

import random
import statistics
from dataclasses import replace
from functools import cache
from itertools import product

import pytest

from methods.frame.session import ConditionNotMet
from methods.thermistors.beads import true_power_mw
from tests.methods.bench import Trial, check

POWER, COUPLING = "power-sensitivity", "thermal-coupling"
PARTS = 300


def watch_peaks(trial):
    """The highest power in the bead, and the heater's highest current and voltage, over the whole run."""
    world, advance, peaks = trial.world, trial.world.advance, {"mw": 0.0, "ma": 0.0, "v": 0.0}

    def watched(seconds):
        for step_s in (0.0, seconds):
            advance(step_s)
            now = {"mw": 1e3 * world.bead_power_w(), "ma": 1e3 * world.heater_a(), "v": world.volts["heater"]}
            peaks.update({name: max(peaks[name], now[name]) for name in peaks})

    world.advance = watched
    return peaks


def random_part(way, seed):
    r_ohm = round(random.Random(seed).uniform(125, 300))
    if way == "coupling":
        return Trial(COUPLING, seed, hot_ohm=r_ohm, soak_min=0.2)
    return Trial(POWER, seed, by=way, r_ohm=r_ohm, r1_ohm=1.2 * r_ohm, r2_ohm=0.85 * r_ohm, soak_min=0.2)


@cache
def many_parts(way):
    return [random_part(way, seed).run() for seed in range(PARTS)]


@pytest.mark.parametrize("way", ["voltage", "current", "coupling"])
def test_a_null_takes_few_settlings_and_comes_from_below(way):
    trials = many_parts(way)
    assert {trial.item.verdict for trial in trials} == {"measured"}
    for nulls in zip(*(trial.world.nulls for trial in trials), strict=True):  # the first nulls, then the second ones
        settlings = [null["settlings"] for null in nulls]
        assert statistics.median(settlings) <= 5
        assert max(settlings) <= 7
        assert max(null["peak_power_ratio"] for null in nulls) <= 1.05


@pytest.mark.parametrize(
    ("way", "value", "error"),
    [
        ("voltage", "power_mw", "power_error_pct"),
        ("voltage", "sensitivity_ohm_per_mw", "sensitivity_propagated_error_pct"),
        ("current", "power_mw", "power_error_pct"),
        ("coupling", "coupling", "coupling_error_pct"),
    ],
)
def test_results_lie_within_their_error_of_the_truth(way, value, error):
    inside = [
        100 * abs(trial.item.values[value] / trial.truth()[value] - 1) <= trial.item.values[error]
        for trial in many_parts(way)
    ]
    assert statistics.fmean(inside) >= 0.95


@pytest.mark.parametrize(("cold_ohm", "b_k", "loss"), list(product((1000, 3000), (2000, 3500), (0.08, 0.3))))
@pytest.mark.parametrize("r_ohm", [125, 300])
def test_the_extreme_parts_of_a_type_are_not_overheated(cold_ohm, b_k, loss, r_ohm):
    corner = {"cold_min_ohm": cold_ohm, "cold_max_ohm": cold_ohm, "b_min_k": b_k, "b_max_k": b_k}
    part = Trial(POWER, **corner, loss_min_mw_per_k=loss, loss_max_mw_per_k=loss).bench.specimen("001")
    trial = Trial(POWER, r_ohm=r_ohm, sensitivity="no", rated_power_mw=200)
    trial.world.make_specimen = lambda serial: part
    (null,) = trial.run().world.nulls
    assert null["peak_power_ratio"] <= 1.05
    assert null["settlings"] <= 7


@pytest.mark.parametrize("step_v", [0.005, 0.02])
def test_a_coarse_source_ends_on_its_nearest_step(step_v):
    for seed in range(12):
        trial = Trial(POWER, seed, sensitivity="no")
        trial.devices["supply"].step_v = step_v
        trial.run()
        assert trial.item.values["power_mw"] == pytest.approx(trial.truth()["power_mw"], rel=0.0187)
        assert trial.world.nulls[0]["peak_power_ratio"] <= 1.05


@pytest.mark.parametrize("step_v", [0.5, 10.0])
def test_a_source_too_coarse_for_a_null_keeps_the_maximum_power(step_v):
    trial = Trial(POWER)
    trial.devices["supply"].step_v = step_v
    peaks = watch_peaks(trial)
    assert trial.run().item.verdict == "incomplete"
    assert peaks["mw"] <= trial.settings.rated_power_mw


def test_a_noisy_detector_still_finds_the_null():
    for seed in range(12):
        trial = Trial(POWER, seed)
        trial.devices["detector"].noise = 1e-4
        trial.run()
        assert trial.item.values["power_mw"] == pytest.approx(trial.truth()["power_mw"], rel=0.0187)
        assert max(null["peak_power_ratio"] for null in trial.world.nulls) <= 1.05


@pytest.mark.parametrize("by", ["voltage", "current"])
@pytest.mark.parametrize("meter", ["voltmeter", "pointer"])
@pytest.mark.parametrize("defect", ["open", "short", "out_of_reach"])
def test_a_faulty_part_is_named_and_never_passes_the_maximum_power(by, meter, defect):
    for seed in range(4):
        trial = Trial(POWER, seed, defect, hand=meter == "pointer", by=by, null_meter=meter, serial="bad;good")
        peaks = watch_peaks(trial)
        bad, good = trial.run().result.items
        assert trial.journal.set_aside == {"bad": defect}
        assert (bad.verdict, good.verdict) == ("incomplete", "measured")
        assert check(bad, "circuit").notes
        assert peaks["mw"] <= trial.settings.rated_power_mw


@pytest.mark.parametrize("share", [0.5, 0.97, 1.03])
def test_the_search_stops_at_the_maximum_power_of_the_type(share):
    part = Trial(POWER, sensitivity="no").bench.specimen("001")
    trial = Trial(POWER, sensitivity="no", rated_power_mw=share * part.truth["power_mw"])
    trial.world.make_specimen = lambda serial: part
    peaks = watch_peaks(trial)
    assert trial.run().journal.set_aside == ({} if share > 1 else {"001": "out_of_reach"})
    assert peaks["mw"] <= trial.settings.rated_power_mw


def test_a_null_beyond_the_source_is_out_of_reach():
    trial = Trial(POWER)
    trial.devices["supply"].max_v = 1.0
    assert trial.run().journal.set_aside == {"001": "out_of_reach"}


def test_the_milliammeter_is_in_the_arm_but_not_in_the_power():
    trial = Trial(POWER, by="current", ammeter_ohm=30).run()
    assert trial.world.arm_ohm == pytest.approx(180, rel=1e-3)
    assert trial.item.values["power_mw"] == pytest.approx(true_power_mw(trial.world.bead, trial.settings, 150), 0.02)


def test_a_meter_on_the_wrong_range_is_caught():
    trial = Trial(POWER)
    meter = trial.devices["voltmeter"]
    trial.session.instruments["voltmeter"] = replace(meter, quantity=lambda: 10 * meter.quantity())
    with pytest.raises(ConditionNotMet, match="wiring and range"):
        trial.run()


@pytest.mark.parametrize("hand", [False, True])
@pytest.mark.parametrize("given", [{}, {"heater_rated_v": 1.5}, {"heater_rated_ma": 20}])
def test_the_heater_never_passes_its_rating(given, hand):
    for seed in range(6):
        trial = Trial(COUPLING, seed, hand=hand, **given)
        peaks = watch_peaks(trial)
        trial.run()
        used = max(peaks["ma"] / trial.settings.heater_rated_ma, peaks["v"] / trial.settings.heater_rated_v)
        assert 0.97 < used <= 1
        assert peaks["mw"] <= trial.settings.rated_power_mw


@pytest.mark.parametrize("defect", ["open", "short", "heater_open", "heater_short"])
def test_a_faulty_indirectly_heated_part_is_named(defect):
    trial = Trial(COUPLING, defect=defect)
    peaks = watch_peaks(trial)
    assert trial.run().journal.set_aside == {"001": defect}
    assert peaks["ma"] <= trial.settings.heater_rated_ma * (1 + 1e-9)


def test_the_hot_resistance_is_read_without_heating_the_bead():
    for seed in range(10):
        trial, shares = Trial(COUPLING, seed), []

        def record(reading, world=trial.world, keep=trial.journal.record, shares=shares):
            keep(reading)
            if "r_hot_ohm" in reading.values:
                shares.append(world.bead_power_w() / (world.heater_a() * world.volts["heater"]))

        trial.journal.record = record
        trial.run()
        assert max(shares) < 6e-4
