"""Foreseeing where a bead will rest, on records made from the law's own equations and on the simulated bench."""

import math
import random

import pytest

from benchmarks.benches import random_trial
from benchmarks.random_benches import FINISHED, Outcome, outcome
from methods.thermistors.course import Course
from tests.methods.bench import Trial

PER_K = -0.03
BEAD_S = 2.0


def foreseen(seed, length_s):
    """The bead would rest at ln R = 0 in air at 0 K. Its slope, its holder and the cycle are not the expected ones."""
    chance = random.Random(seed)
    per_k, held = PER_K * chance.uniform(0.7, 1.3), chance.random()
    holder_s, period_s, phase = chance.uniform(15, 120), chance.uniform(60, 600), chance.uniform(0, math.tau)
    bead_k = holder_k = chance.uniform(-0.5, 0.5)
    course = Course(BEAD_S, PER_K, None)
    for tenth in range(-100, 10 * length_s + 1):
        air_k = 0.2 * math.sin(math.tau * tenth / 10 / period_s + phase)
        holder_k += (air_k - holder_k) * 0.1 / holder_s
        bead_k += (held * holder_k + (1 - held) * air_k - bead_k) * 0.1 / BEAD_S
        if tenth >= 0 and tenth % 20 == 0:
            course.add(tenth / 10, per_k * bead_k + chance.gauss(0, 1e-5), air_k + chance.gauss(0, 0.001), 0.0)
    return course.rest(0.0, 0.0, 0.0)


@pytest.mark.parametrize("length_s", [40, 160])
def test_the_rest_lies_within_its_own_doubt(length_s):
    rests = [foreseen(seed, length_s) for seed in range(40)]
    assert sum(abs(rest.log_r) <= 2 * rest.sigma for rest in rests) >= 36


def test_a_longer_record_tells_more_and_a_short_one_nothing():
    assert foreseen(1, 12) is None
    assert foreseen(1, 160).sigma < foreseen(1, 40).sigma / 3


@pytest.mark.parametrize(("method", "seed"), [("power-sensitivity", 10), ("thermal-coupling", 2)])
def test_a_slow_holder_is_not_taken_for_the_end_of_a_quick_bead(method, seed):
    trial = random_trial(method, seed, count=2)
    assert outcome(trial) == Outcome(FINISHED, is_harmed=False)
    assert max(null["peak_power_ratio"] for null in trial.world.nulls) <= 1.05


def test_a_part_of_a_cycle_gives_the_cold_resistance_of_a_still_chamber():
    still, cycling = (Trial("cold-resistance", preset=each, count=4).run() for each in ("ideal", "ordinary"))
    for expected, found in zip(still.result.items, cycling.result.items, strict=True):
        assert found.values["resistance_ohm"] == pytest.approx(expected.values["resistance_ohm"], rel=0.001)
    assert cycling.world.now_s < 1.3 * still.world.now_s
