"""Sensors in a bath that moves, and pairs that go through the baths whole."""

import numpy as np
import pytest

from benchmarks import pair_verdicts
from benchmarks.tally import Tally
from methods.frame.session import ConditionNotMet
from methods.pairing.names import pair_serial, sensor_serials
from methods.pairing.usage import fine_usages
from methods.registry import load_method
from tests.methods.bench import Trial, evaluate, publish, unmet
from tests.methods.test_pairing import A, B, rows_of

VERIFICATION = load_method("pair-verification")
EXAMINED = {"inspection": "pass", "insulation_mohm": ">1000"}


def test_a_bath_that_keeps_moving_is_refused_and_leaves_no_reading():
    trial = Trial("pairing", count=6, faults={"load_drift_k_per_min": -0.5})
    with pytest.raises(ConditionNotMet):
        trial.run()
    assert [each for each in trial.journal.taken if not each.is_fact] == []


def test_a_load_in_which_the_bath_jumped_once_is_read_again():
    trial = Trial("pairing", count=4)
    readout, reference = trial.devices["readout"], trial.devices["reference"]
    read_sensor, read_reference, reads = readout.read, reference.read, []
    readout.read = lambda *probe: reads.append(probe) or read_sensor(*probe)
    reference.read = lambda: read_reference() + (0.3 if len(reads) == 3 and not reads.append(None) else 0)
    result = trial.run().result
    assert "At 0 °C the bath moved" in str(result.warnings[0])
    for item in result.items:
        assert item.values["r0_ohm"] == pytest.approx(trial.truth(item)["r0_ohm"], abs=0.003)


def test_by_hand_a_moving_bath_makes_no_pair():
    trial = Trial("pairing", hand=True, count=4, faults={"load_drift_k_per_min": -0.1}).run()
    assert trial.result.extras["pairs"] == []
    assert "the bath moved" in str(trial.result.warnings[0])


@pytest.mark.parametrize("hand", [False, True])
def test_pairs_go_through_the_baths_whole_and_only_the_bad_one_fails(hand):
    trial = Trial("pair-verification", defect="drift", hand=hand, serial="1/1A;2;3/3A", channels="1;2;3;4;5").run()
    assert [item.verdict for item in trial.result.items] == ["fail", "pass", "pass"]
    assert [len(each.details) for each in trial.prompts if each.key == "connect_channels"] == [4, 2]
    for item in trial.result.items:
        assert item.values["usage"] == pytest.approx(trial.truth(item)["usage"], abs=0.03)
    publish(trial.method, trial.settings, trial.result)


@pytest.mark.parametrize(("defect", "verdict"), [("insulation", "fail"), ("open", "incomplete")])
def test_a_pair_that_cannot_be_measured_leaves_the_others_alone(defect, verdict):
    trial = Trial("pair-verification", defect=defect, serial="1;2").run()
    assert [item.verdict for item in trial.result.items] == [verdict, "pass"]
    publish(trial.method, trial.settings, trial.result)


def verified(hot, cold, baths_c=(0.3, 60.2, 99.6), **given):
    rows = [row | {"serial": "7", "pipe": ("hot", "cold")[int(row["serial"])]} for row in rows_of([hot, cold], baths_c)]
    return evaluate("pair-verification", rows, **EXAMINED | given).items[0]


def test_each_limit_that_is_known_only_from_memory_is_a_setting():
    good, far = (100, A, B), (100.7, A, B)
    assert unmet(verified(good, good, insulation_mohm=80)) == {"insulation": "fail"}
    assert unmet(verified(good, good, insulation_mohm=80, least_insulation_mohm=50)) == {}
    assert unmet(verified(far, far, dt_min_k=10, dt_max_k=20)) == {"deviation": "fail"}
    assert unmet(verified(far, far, dt_min_k=10, dt_max_k=20, deviation_k=3)) == {}
    assert unmet(verified(good, far, (0, 100), calibration=2)) == {"points": "incomplete"}
    assert unmet(verified(good, good, (0, 100), calibration=2, least_baths=2)) == {}
    steep = (100, 1.00115 * A, B)
    assert (verified(steep, good).verdict, verified(steep, good, warm_return_c=80, warm_return_dt_k=10).verdict) == (
        "fail",
        "pass",
    )


def test_with_a_warm_cold_pipe_the_grid_finds_the_worst_place_that_still_counts():
    settings = VERIFICATION.parse_settings({"warm_return_c": 80, "warm_return_dt_k": 10, "hot_max_c": 130})
    hot_c, dt_k = settings.grid(72)
    assert ((hot_c - dt_k <= 80 + 1e-9) | (dt_k >= 10 - 1e-9)).all()
    assert {(83, 3), (90, 10), (130, 10)} <= set(zip(hot_c.round(9).tolist(), dt_k.round(9).tolist(), strict=True))
    assert fine_usages(settings, np.array([[100, A, B]]), np.array([[100, A, B]]))[0] < 1e-9


def test_a_laboratory_may_refuse_a_doubtful_pair_but_not_for_a_bench_that_accepts_none():
    near, good = (100.029, A, B), (100, A, B)
    assert verified(near, good, self_heating_mk=10).verdict == "incomplete"
    assert verified(near, good, self_heating_mk=10, in_doubt="fail").verdict == "fail"
    assert verified(good, good, self_heating_mk=100, in_doubt="fail").verdict == "incomplete"


@pytest.mark.parametrize("sensors", [("6499", "6499А"), ("7", "7"), ("12/19", "13"), ("12/19", "12/19")])
def test_a_pairs_number_gives_its_sensors_back(sensors):
    assert sensor_serials(pair_serial(*sensors)) == sensors


def test_no_false_pass_on_a_few_rough_benches():
    rows = [*pair_verdicts.judge_batches(12), *pair_verdicts.judge_verifications(3)]
    tallies = [each for each in rows if isinstance(each, Tally)]
    assert sum(each.counts[True, "pass"] for each in tallies) > 10
    assert [each.false_seeds for each in tallies] == [[]] * len(tallies)
