"""The guided verification on the simulated bench."""

import statistics

import pytest

from benchmarks.thermometer_verdicts import shares_of_u
from methods.frame.session import ConditionNotMet
from tests.methods.bench import Trial, check, publish, unmet

KINDS = [
    *({"range": "13.8-303", "grade": grade} for grade in range(4)),
    *({"range": scale, "grade": grade} for scale in ("13.8-373", "77-373") for grade in (1, 2, 3)),
    *({"range": "77-373", "element": "film", "grade": grade} for grade in (2, 3)),
    *({"sensor": "rhfe", "grade": grade} for grade in range(4)),
]


@pytest.mark.parametrize("given", KINDS, ids=lambda given: "-".join(map(str, given.values())))
def test_good_thermometers_pass_and_lie_within_their_uncertainty_of_the_truth(given):
    first_seed = 100 * KINDS.index(given)
    shares = []
    for seed in range(first_seed, first_seed + (3 if "sensor" in given else 7)):
        trial = Trial("thermometer", seed, serial="a;b;c", **given).run()
        assert not [prompt for prompt in trial.prompts if prompt.key == "review"]
        for item in trial.result.items:
            assert unmet(item) == {}
            shares += shares_of_u(trial, item).values()
    assert statistics.fmean(share <= 1 for share in shares) >= 0.95


@pytest.mark.parametrize("given", [KINDS[0], KINDS[3], KINDS[10], KINDS[14]])
@pytest.mark.parametrize(
    ("defect", "reason"),
    [
        ("unstable", "instability"),
        ("impure", "relative_resistance"),
        ("insulation", "insulation"),
        ("damaged", "inspection"),
    ],
)
def test_a_bad_thermometer_fails_for_the_right_reason_and_its_neighbour_passes(given, defect, reason):
    trial = Trial("thermometer", defect=defect, serial="bad;good", **given).run()
    bad, good = trial.result.items
    failed = {name for name, status in unmet(bad).items() if status == "fail"}
    # A shift between the series is also one of the confidence error's bounds.
    assert failed - ({"confidence_error"} if defect == "unstable" else set()) == {reason}
    assert good.verdict == "pass"
    publish(trial.method, trial.settings, trial.result)


def test_an_open_thermometer_is_set_aside_not_failed():
    bad, good = Trial("thermometer", defect="open", serial="bad;good").run().result.items
    assert (bad.verdict, good.verdict) == ("incomplete", "pass")
    assert "open" in str(check(bad, "circuit").notes[0])


def test_the_operations_come_in_the_order_of_the_standard():
    trial = Trial("thermometer", grade=1)
    keys = [step.key.removesuffix(":001") for step in trial.method.procedure(trial.settings, ["001"])]
    first = [f"point:1:{t_k}" for t_k in (83.8, 14, 17, 20, 24.5, 54, 234, 303)]
    second = [f"point:2:{t_k}" for t_k in (14, 15, 24.5, 35)]
    assert keys == ["safety", "room", "examine", "tpw-start", "ga", *first, "warm-up", *second, "tpw-end"]


def test_a_periodic_verification_leaves_the_relative_resistance_out():
    trial = Trial("thermometer", defect="impure", kind="periodic").run()
    assert trial.item.verdict == "pass"
    assert 0 not in {reading.values.get("series") for reading in trial.journal.taken}


@pytest.mark.parametrize(("point", "name"), [("ga", "w_ga"), ("hg", "w_hg"), ("100", "w_100")])
def test_the_relative_resistance_is_measured_where_the_lab_can(point, name):
    trial = Trial("thermometer", purity_point=point).run()
    assert trial.item.values[name] == pytest.approx(trial.truth()[name], abs=2e-5)
    assert "w_from_curve" not in trial.item.workings


def test_the_tpw_is_not_read_in_the_first_half_hour():
    trial, times_s = Trial("thermometer", range="77-373"), []
    keep = trial.journal.record
    trial.journal.record = lambda reading: (
        keep(reading),
        "r_ohm" in reading.values and times_s.append(trial.world.now_s),
    )
    trial.run()
    assert 1800 <= times_s[0] <= 2400


def test_a_room_out_of_range_is_asked_for_again():
    trial, slips = Trial("thermometer", range="77-373"), [{"ambient_c": 26.0}]
    ask = trial.bench.technician.ask
    trial.bench.technician.ask = lambda prompt: ask(prompt) | (slips.pop() if prompt.key == "room" and slips else {})
    trial.run()
    assert [prompt.key for prompt in trial.prompts].count("room") == 2
    assert trial.item.verdict == "pass"


def test_rhodium_iron_takes_the_mean_of_two_references():
    trial = Trial("thermometer", sensor="rhfe").run()
    row = next(reading.values for reading in trial.journal.taken if "reference_2_k" in reading.values)
    assert row["t_k"] == pytest.approx((row["reference_k"] + row["reference_2_k"]) / 2, abs=1e-12)
    apart_mk = 1e3 * (row["reference_k"] - row["reference_2_k"])
    assert trial.item.workings["points"][1]["references_apart_mk"] == pytest.approx(apart_mk, abs=0.1)


def test_a_reference_that_reads_far_off_does_not_steer_the_cryostat():
    trial = Trial("thermometer", range="77-373")
    trial.devices["reference"].offset = -20.0
    with pytest.raises(ConditionNotMet, match="instead of"):
        trial.run()
    assert trial.world.set_point_k == 77.5


def test_standards_too_coarse_for_the_grade_are_refused():
    assert "alone give" in Trial("thermometer", grade=1, systematic_mk="12").problems()[0]
