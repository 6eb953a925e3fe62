"""A slip or a gap in the readings neither passes unnoticed nor condemns a sound part."""

import numpy as np
import pytest

from methods.curves.calculator import calculate
from methods.frame.readings import Reading
from tests.methods.bench import Trial, evaluate, unmet
from tests.methods.thermometers import (
    SECOND_K,
    at,
    platinum_ohm,
    platinum_rows,
    rhfe_ohm,
    rhfe_rows,
    rows_at,
    shift,
    verify,
)

GEOMETRIC_K = sorted(
    {*np.geomspace(1.5, 29.8, 26).round(3).tolist(), *np.geomspace(28.2, 300, 26).round(3).tolist(), 4.2, 77.0}
)


def warnings_of(result):
    return " ".join(map(str, result.warnings))


@pytest.mark.parametrize("from_77", [False, True])
def test_a_point_at_303_k_that_contradicts_the_gallium_point_is_not_certified(from_77):
    rows, given = platinum_rows(from_77=from_77), {"grade": 1, "range": "77-373" if from_77 else "13.8-303"}
    assert verify(rows, **given).verdict == "pass"
    shift(at(rows, 1, 303.0), platinum_ohm, 100)
    assert unmet(verify(rows, **given).items[0]) == {"points": "incomplete", "fit": "incomplete"}


@pytest.mark.parametrize("shifts_mk", [(8, 0), (0, 8)])
def test_the_worst_of_two_repeats_counts_in_either_order(shifts_mk):
    rows, again = platinum_rows(), [row | {"point": "again"} for row in rows_at(platinum_ohm, 2, SECOND_K[0])]
    for repeat, by_mk in zip((at(rows, 2, SECOND_K[0]), again), shifts_mk, strict=True):
        shift(repeat, platinum_ohm, by_mk)
    (item,) = verify(rows[:-5] + again + rows[-5:], grade=1).items
    assert item.values["instability_mk"]["13.8"] == pytest.approx(8, abs=0.1)
    assert item.verdict == "fail"


def test_an_extra_point_off_the_curve_is_named():
    rows, extra = platinum_rows(), rows_at(platinum_ohm, 1, 150)
    shift(extra, platinum_ohm, 500)
    result = verify(rows[:5] + extra + rows[5:])
    assert "150.000 K, series 1 (from row 7 to row 11) lies 500" in warnings_of(result)
    assert unmet(result.items[0]) == {"fit": "incomplete"}


def test_a_gap_in_rhodium_irons_points_does_not_fail_the_thermometer():
    points_k = sorted({*np.geomspace(1.5, 29.8, 28).tolist(), *np.geomspace(28.2, 120, 22).tolist(), 4.2, 77.0, 300.0})
    assert verify(rhfe_rows(points_k), sensor="rhfe", grade=1).verdict == "incomplete"


def test_a_slip_at_rhodium_irons_top_point_is_named():
    rows = rhfe_rows(GEOMETRIC_K)
    assert "300.000 K" not in warnings_of(verify(rows, sensor="rhfe", grade=1))
    shift(at(rows, 1, 300.0), rhfe_ohm, 150)
    assert "300.000 K" in warnings_of(verify(rows, sensor="rhfe", grade=1))


@pytest.mark.parametrize(("share", "is_doubted"), [(1.0, False), (1.02, True)])
def test_a_wrong_resistance_at_the_tpw_draws_a_warning(share, is_doubted):
    points = [Reading({"t_k": t_k, "r_ohm": platinum_ohm(t_k)}) for t_k in (83.8058, 234.3156)]
    found = calculate("its90", {"subrange": "Ar", "rtpw_ohm": share * platinum_ohm(273.16)}, points)
    assert ("pure platinum" in warnings_of(found)) == is_doubted


def test_a_sensor_with_one_wrong_point_of_five_is_set_aside():
    rows = [
        {
            "serial": serial,
            "t_c": t_c,
            "r_ohm": 100 * (1 + 3.9083e-3 * t_c - 5.775e-7 * t_c**2) + 0.9 * ((serial, t_c) == ("c", 70)),
        }
        for serial in "abc"
        for t_c in (0.0, 30.0, 50.0, 70.0, 100.0)
    ]
    result = evaluate("pairing", rows)
    assert [item.verdict for item in result.items] == ["pass", "pass", "incomplete"]


def test_a_simulation_keeps_the_room_that_it_was_given():
    assert unmet(Trial("thermometer", ambient_c=30).run().item) == {"conditions": "incomplete"}
