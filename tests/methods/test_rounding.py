"""Resistances with too few digits are reported, condemn no thermometer, and hide no gross fault."""

import random

import pytest

from benchmarks import slips
from tests.methods.bench import check, evaluate
from tests.methods.thermometers import TPW, at, platinum_ohm, platinum_rows, rhfe_ohm, rhfe_rows, shift, verify


def written(rows, digits):
    return [row | {"r_ohm": float(format(row["r_ohm"], digits))} for row in rows]


def perfect(sensor, seed):
    """Each point lies a little off its round figure, and so falls anywhere between two digits."""
    rows, curve = (platinum_rows(), platinum_ohm) if sensor == "platinum" else (rhfe_rows(), rhfe_ohm)
    for row in rows:
        if row["series"] and row["point"] != TPW:
            row["t_k"] += random.Random(f"{seed} {row['point']}").uniform(0, 0.015)
            row["r_ohm"] = curve(row["t_k"])
    return rows


def warned(result):
    return [str(each) for each in result.warnings if "last digit" in str(each)]


@pytest.mark.parametrize("digits", [".4f", ".3f", ".4g"])
@pytest.mark.parametrize("grade", [1, 2, 3])
@pytest.mark.parametrize("sensor", ["platinum", "rhfe"])
def test_a_perfect_thermometer_never_fails_for_the_digits(sensor, grade, digits):
    for seed in range(3):
        (item,) = verify(written(perfect(sensor, seed), digits), sensor=sensor, grade=grade, kind="periodic").items
        assert item.verdict != "fail", seed


def test_the_withheld_check_says_what_the_digit_is_worth():
    items = (verify(written(perfect("platinum", seed), ".4f")).items[0] for seed in range(5))
    withheld = next(each for item in items if (each := check(item, "instability")).status == "incomplete")
    assert withheld.value > withheld.limit
    assert "K, series 1: the resistance's last digit, 0.0001 Ω, is worth 1" in str(withheld.notes[0])


@pytest.mark.parametrize(("digits", "shift_mk"), [(".7f", 3.1), (".5f", 7.0), (".4f", 40.0)])
def test_a_shift_that_the_digits_cannot_explain_still_fails(digits, shift_mk):
    rows = platinum_rows()
    shift(at(rows, 2, 14.08), platinum_ohm, shift_mk)
    (item,) = verify(written(rows, digits)).items
    assert check(item, "instability").status == "fail"


def test_too_few_digits_draw_one_warning_whatever_the_verdict():
    assert len(warned(verify(written(platinum_rows(), ".4f"), grade=2))) == 1
    assert warned(verify(written(platinum_rows(), ".5f"), grade=2)) == []


def test_two_currents_enlarge_the_rounding():
    """Five decimals, by hand, put this sound thermometer's instability at 1.003 mK against grade 0's 1 mK."""
    (item,) = slips.Typist("thermometer", 28, "", {"grade": 0}).run().result.items
    assert (item.verdict, check(item, "instability").status) == ("incomplete", "incomplete")


@pytest.mark.parametrize("method", ["pairing", "pair-verification"])
@pytest.mark.parametrize(
    ("r0_ohm", "digits", "is_warned"),
    [(100, ".1f", True), (100, ".2f", True), (100, ".3f", False), (500, ".2f", False)],
)
def test_a_pair_with_too_few_digits_draws_a_warning(method, r0_ohm, digits, is_warned):
    rows = [
        {
            "serial": pipe,
            "pair": "1",
            "pipe": pipe,
            "t_c": t_c,
            "r_ohm": r0_ohm * (1 + 3.9083e-3 * t_c - 5.775e-7 * t_c**2),
        }
        for pipe in ("hot", "cold")
        for t_c in (0.02, 60.04, 99.97)
    ]
    said = " ".join(map(str, evaluate(method, written(rows, digits), r0_ohm=r0_ohm).warnings))
    assert ("That is 26 mK, and the limit at the least ΔT is 105 mK" in said) == is_warned
    assert ("Read more digits" in said) == is_warned
