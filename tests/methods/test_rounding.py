"""Resistances with too few digits condemn no thermometer, and hide no gross fault."""

import random

import pytest

from benchmarks import slips
from tests.methods.bench import check
from tests.methods.thermometers import at, platinum_ohm, platinum_rows, rhfe_rows, shift, verify


def written(rows, digits, seed):
    """As a sensor of a slightly different size would be written down."""
    size = random.Random(seed).uniform(0.99, 1.01)
    return [row | {"r_ohm": float(format(size * row["r_ohm"], digits))} for row in rows]


def warned(result):
    return [str(each) for each in result.warnings if "last digit" in str(each)]


@pytest.mark.parametrize("digits", [".4f", ".3f", ".4g"])
@pytest.mark.parametrize("grade", [1, 2, 3])
@pytest.mark.parametrize(("sensor", "rows"), [("platinum", platinum_rows), ("rhfe", rhfe_rows)])
def test_a_perfect_thermometer_never_fails_for_the_digits(sensor, rows, grade, digits):
    for seed in range(3):
        (item,) = verify(written(rows(), digits, seed), sensor=sensor, grade=grade, kind="periodic").items
        assert item.verdict != "fail", seed


def test_the_withheld_check_says_what_the_digit_is_worth():
    items = (verify(written(platinum_rows(), ".4f", seed)).items[0] for seed in range(5))
    withheld = next(each for item in items if (each := check(item, "instability")).status == "incomplete")
    assert withheld.value > withheld.limit
    assert "14.000 K, series 1: the resistance's last digit, 0.0001 Ω, is worth 1" in str(withheld.notes[0])


@pytest.mark.parametrize(("digits", "shift_mk"), [(".7f", 3.1), (".5f", 7.0), (".4f", 40.0)])
def test_a_shift_that_the_digits_cannot_explain_still_fails(digits, shift_mk):
    rows = platinum_rows()
    shift(at(rows, 2, 14.08), platinum_ohm, shift_mk)
    (item,) = verify(written(rows, digits, 1)).items
    assert check(item, "instability").status == "fail"


def test_too_few_digits_draw_one_warning_whatever_the_verdict():
    assert len(warned(verify(written(platinum_rows(), ".4f", 1), grade=2))) == 1
    assert warned(verify(written(platinum_rows(), ".5f", 1), grade=2)) == []


def test_two_currents_enlarge_the_rounding():
    """Five decimals, by hand, put this sound thermometer's instability at 1.003 mK against grade 0's 1 mK."""
    (item,) = slips.Typist("thermometer", 28, "", {"grade": 0}).run().result.items
    assert (item.verdict, check(item, "instability").status) == ("incomplete", "incomplete")
