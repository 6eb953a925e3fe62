"""The rule that finds a mistyped reading among its fellows."""

import random

import pytest

from methods.frame.slips import doubtful_readings


def noisy(chance, count):
    return [100 + chance.gauss(0, 1e-4) for _ in range(count)]


@pytest.mark.parametrize("count", [4, 5, 10, 30])
def test_one_slip_is_named_wherever_it_stands(count):
    chance = random.Random(count)
    for index in range(count):
        values = noisy(chance, count)
        values[index] += (slip := chance.choice((-90, -0.01, 0.01, 900)))
        assert doubtful_readings(values) == {index: pytest.approx(slip, abs=1e-3)}


def test_two_slips_do_not_hide_each_other():
    assert doubtful_readings([1.0, 1.0001, 1.3, 0.9999, 1.2]).keys() == {2, 4}


@pytest.mark.parametrize("values", [[], [1, 9], [1, 1, 9], [1, 1, 1, 1, 1], [1, -1, 1, -1, 1], [1, 2, 3, 4, 5]])
def test_too_few_readings_or_scatter_throughout_single_out_nobody(values):
    assert doubtful_readings(values) == {}


def test_the_last_digit_of_a_steady_display_stays_under_the_floor():
    assert doubtful_readings([25.0, 25.0, 25.00001, 25.0, 25.0], floor=1e-4) == {}


def test_honest_noise_seldom_draws_a_mark():
    chance = random.Random(1)
    assert sum(bool(doubtful_readings(noisy(chance, 5))) for _ in range(2000)) < 60
    assert sum(bool(doubtful_readings(noisy(chance, 5), floor=6e-4)) for _ in range(2000)) == 0
