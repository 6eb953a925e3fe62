"""GOST R 8.854 on modelled files."""

import math
import re

import numpy as np
import pytest
from scipy import stats

from methods.curves.its90 import GALLIUM_K, MERCURY_K
from methods.registry import load_method
from methods.thermometer.certificate import stored_curve
from methods.thermometer.errors import combine_mk, student_95
from resources.errors import InputError
from tests.methods.bench import check, unmet
from tests.methods.thermometers import (
    TPW,
    at,
    platinum_ohm,
    platinum_rows,
    rhfe_ohm,
    rhfe_rows,
    rows_at,
    shift,
    verify,
    without,
)


def item_of(rows, **given):
    return verify(rows, **given).items[0]


def notes(item, check_id):
    return " ".join(map(str, check(item, check_id).notes))


@pytest.mark.parametrize("freedom", [*range(1, 32), 60, 199, 200, 201, 5000])
def test_student_agrees_with_scipy(freedom):
    assert student_95(freedom) == pytest.approx(stats.t.ppf(0.975, freedom), abs=2e-6)


def test_random_and_systematic_errors_combine_as_in_gost_8736():
    assert combine_mk(0, 5, [1, 2]) == pytest.approx(3)
    assert combine_mk(0, 5, [1, 2, 2]) == pytest.approx(3.3)
    assert combine_mk(1, 5, []) == pytest.approx(2.776445)
    assert combine_mk(1, 5, [1, 2, 2]) == pytest.approx((2.776445 + 3.3) / (1 + math.sqrt(3)) * 2)


@pytest.mark.parametrize("scale", ["13.8-303", "13.8-373", "77-373"])
def test_a_good_platinum_thermometer_passes_with_its_own_curve(scale):
    true_k = [80.0, 150.0, 290.0, 302.0]
    item = item_of(platinum_rows(from_77=scale == "77-373"), range=scale, convert_ohm=tuple(map(platinum_ohm, true_k)))
    assert unmet(item) == {}
    assert item.values["rtpw_ohm"] == 25
    assert item.values["below"]["m" if scale == "77-373" else "a"] == pytest.approx(-2e-4, abs=1e-10)
    assert item.values["above"] == {"a": pytest.approx(-2e-4)}
    assert item.values["converted_k"] == pytest.approx(true_k, abs=1e-6)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"ambient_c": 22.5, "humidity_pct": 30, "pressure_kpa": 111.3}, {}),
        ({"ambient_c": 22.6}, {"conditions": "incomplete"}),
        ({"humidity_pct": 81}, {"conditions": "incomplete"}),
        ({"pressure_kpa": 91.2}, {"conditions": "incomplete"}),
        ({"pressure_kpa": ""}, {"conditions": "incomplete"}),
        ({"inspection": "fail"}, {"inspection": "fail"}),
        ({"inspection": ""}, {"inspection": "incomplete"}),
        ({"insulation_mohm": 100}, {}),
        ({"insulation_mohm": 99}, {"insulation": "fail"}),
        ({"insulation_mohm": ""}, {"insulation": "incomplete"}),
        ({"systematic_mk": ""}, {"confidence_error": "incomplete"}),
        ({"systematic_mk": "10.1"}, {"confidence_error": "incomplete"}),
        ({"error_limit_mk": 1.5}, {"confidence_error": "incomplete"}),
    ],
)
def test_each_stated_fact_has_its_own_check(given, expected):
    assert unmet(item_of(platinum_rows(), **given)) == expected


@pytest.mark.parametrize(
    "given",
    [
        {"grade": 0, "range": "13.8-373"},
        {"element": "film", "grade": 1, "range": "77-373"},
        {"element": "film", "grade": 2},
        {"sensor": "rhfe", "range": "77-373"},
        {"sensor": "rhfe", "element": "film", "grade": 1},
        {"range": "1.5-303"},
        {"grade": 1, "error_limit_mk": 11},
    ],
)
def test_a_thermometer_that_the_standard_does_not_know_is_refused(given):
    with pytest.raises(InputError):
        load_method("thermometer").parse_settings(given)


@pytest.mark.parametrize(
    ("point", "key", "limits_mk"), [(14.08, "13.8", (3, 6, 10)), (24.43, "24.5", (3, 5, 7)), (TPW, "tpw", (2, 4, 6))]
)
def test_platinum_instability_is_reduced_to_one_temperature_and_held_to_table_4(point, key, limits_mk):
    for grade, limit_mk in enumerate(limits_mk, 1):
        for share, expected in ((-0.98, {}), (0.98, {}), (-1.02, {"instability": "fail"})):
            shift(at(rows := platinum_rows(), 2, point), platinum_ohm, share * limit_mk)
            item = item_of(rows, grade=grade)
            assert item.values["instability_mk"][key] == pytest.approx(share * limit_mk, abs=0.005)
            assert unmet(item) == expected


def test_the_nitrogen_point_is_judged_only_if_it_was_repeated():
    rows = platinum_rows(from_77=True)
    assert item_of(rows, range="77-373").values["instability_mk"].keys() == {"tpw"}
    shift(again := rows_at(platinum_ohm, 2, 77.45), platinum_ohm, 2.5)
    item = item_of(rows[:-5] + again + rows[-5:], range="77-373")
    assert item.values["instability_mk"]["77.3"] == pytest.approx(2.5, abs=0.005)
    assert unmet(item) == {"instability": "fail"}


@pytest.mark.parametrize("series", [0, 1])
def test_the_tpw_farthest_from_the_first_counts_in_any_series(series):
    rows = platinum_rows()
    shift(strayed := rows_at(platinum_ohm, series, TPW), platinum_ohm, -3)
    item = item_of(rows[:10] + strayed + rows[10:])
    assert (item.values["rtpw_ohm"], unmet(item)) == (25, {"instability": "fail"})


@pytest.mark.parametrize("change", [{"series": 0}, {"series": 1}, {"point": "ттв"}, {"point": "Tpw"}])
def test_a_tpw_is_known_by_its_label_and_its_place(change):
    rows = [row | change if row["point"] == TPW else row for row in platinum_rows()]
    assert unmet(item_of(rows)) == {}


@pytest.mark.parametrize("make", [platinum_rows, rhfe_rows])
def test_any_required_point_that_is_missing_leaves_the_run_incomplete(make):
    rows = make()
    groups = [rows[start : start + 5] for start in range(0, len(rows), 5)]
    for gone in groups:
        if make is platinum_rows and gone[0]["series"] == 0:
            continue
        if make is platinum_rows or gone[0]["series"] == 2 or gone[0]["point"] in (TPW, "77.0"):
            item = item_of(without(rows, gone), sensor="platinum" if make is platinum_rows else "rhfe", grade=2)
            assert (item.verdict, check(item, "points").status) == ("incomplete", "incomplete"), gone[0]


def test_a_missing_repeat_does_not_hide_a_failure():
    shift(at(rows := platinum_rows(), 2, TPW), platinum_ohm, 3)
    assert unmet(item_of(without(rows, at(rows, 2, 14.08)))) == {"points": "incomplete", "instability": "fail"}


@pytest.mark.parametrize(
    ("series", "point", "t_k", "is_met"),
    [
        (1, 17.0, 17.2, True),
        (1, 17.0, 17.21, False),
        (1, 20.0, 20.27, True),
        (2, 14.08, 14.1, True),
        (2, 14.08, 14.11, False),
    ],
)
def test_a_point_must_lie_in_its_window(series, point, t_k, is_met):
    for row in at(rows := platinum_rows(), series, point):
        row.update(t_k=t_k, r_ohm=platinum_ohm(t_k))
    assert item_of(rows).verdict == ("pass" if is_met else "incomplete")


def test_a_point_needs_five_readings():
    assert "4 readings of 5" in notes(item_of(platinum_rows()[:-1]), "points")


@pytest.mark.parametrize(("wander_k", "expected"), [(0.002, {}), (0.0021, {"points": "incomplete"})])
def test_a_point_may_wander_by_a_fifth_of_the_permitted_error(wander_k, expected):
    at(rows := platinum_rows(), 1, 54.0)[0].update(t_k=54 + wander_k, r_ohm=platinum_ohm(54 + wander_k))
    assert unmet(item_of(rows)) == expected


@pytest.mark.parametrize("ratio", [2**0.5, 2])
def test_grade_0_is_extrapolated_to_zero_current(ratio):
    cold = platinum_rows()
    rows = [row | {"current_ma": ma, "r_ohm": row["r_ohm"] * (1 + 4e-6 * ma**2)} for row in cold for ma in (1, ratio)]
    item = item_of(rows, grade=0, systematic_mk="0.9;0.3;0.3")
    assert (unmet(item), item.values["rtpw_ohm"]) == ({}, pytest.approx(25, abs=1e-10))
    assert "two currents" in notes(item_of(cold, grade=0), "points")
    assert check(item_of(rows, grade=0, insulation_mohm=149), "insulation").status == "fail"


@pytest.mark.parametrize(
    ("purity_k", "a", "passed_grades"),
    [
        ((GALLIUM_K,), -5e-4, {1, 2, 3}),
        ((GALLIUM_K,), -1e-3, {2, 3}),
        ((GALLIUM_K,), -3e-3, {3}),
        ((GALLIUM_K,), -5e-3, set()),
        ((MERCURY_K,), -5e-4, {1, 2, 3}),
        ((MERCURY_K,), -1e-3, {2, 3}),
        ((372.8, 373.5), -1e-2, {3}),
        ((GALLIUM_K, 372.8, 373.5), -1e-2, {3}),
    ],
)
def test_one_relative_resistance_of_table_3_is_enough(purity_k, a, passed_grades):
    rows = platinum_rows(a, purity_k)
    for grade in (1, 2, 3):
        assert unmet(item_of(rows, grade=grade)) == ({} if grade in passed_grades else {"relative_resistance": "fail"})
    assert unmet(item_of(rows, kind="periodic")) == {}


def test_w_100_is_interpolated_by_formula_1():
    item = item_of(platinum_rows(purity_k=(372.6, 373.5)), grade=2)
    assert item.values["w_100"] == pytest.approx(platinum_ohm(373.15) / 25, abs=3e-7)
    assert "0.5 to 1 K apart" in notes(item_of(platinum_rows(purity_k=(373.0, 373.3)), grade=2), "points")


def test_w_from_the_curve_is_declared_as_a_deviation():
    result = verify(platinum_rows(purity_k=()))
    assert result.items[0].values["w_ga"] == pytest.approx(platinum_ohm(GALLIUM_K) / 25, abs=1e-9)
    assert (result.verdict, str(result.warnings[0])[:19]) == ("pass", "Deviation from 11.3")


def test_the_points_that_are_not_fitted_test_the_curve():
    shift(at(rows := platinum_rows(), 2, 35.0), platinum_ohm, 12)
    item = item_of(rows)
    assert unmet(item) == {"confidence_error": "fail"}
    assert item.values["confidence_error_mk"] == pytest.approx(1.1 * math.hypot(1.2, 0.9, 0.7, 12), abs=1e-3)


def test_a_bad_point_that_an_exact_solve_hides_draws_a_warning():
    shift(at(rows := platinum_rows(), 1, 54.0), platinum_ohm, 100)
    assert "argon" in str(verify(rows).warnings[0])


def test_the_gallium_point_tests_the_point_at_303_k():
    shift(at(rows := platinum_rows(), 1, 303.0), platinum_ohm, -50)
    assert "mK off the curve" in str(verify(rows).warnings[0])


@pytest.mark.parametrize("point", [83.8, 14.0, 17.0, 20.0, 24.5, 54.0, 234.0, 303.0])
@pytest.mark.parametrize("times", [0.1, 10])
def test_a_slipped_decimal_point_does_not_condemn_a_platinum_thermometer(point, times):
    for row in at(rows := platinum_rows(), 1, point):
        row["r_ohm"] *= times
    item = item_of(rows)
    assert (item.verdict, check(item, "fit").status) == ("incomplete", "incomplete")
    assert "repeat" not in notes(item, "instability")


def test_a_periodic_verification_shows_the_drift():
    item = item_of(platinum_rows(), kind="periodic", previous_rtpw_ohm=platinum_ohm(273.158))
    assert item.values["drift_mk"] == pytest.approx(2, abs=0.005)


@pytest.mark.parametrize("kind", ["primary", "periodic"])
def test_a_good_rhodium_iron_thermometer_passes_with_two_polynomials(kind):
    item = item_of(rhfe_rows(), sensor="rhfe", kind=kind)
    assert unmet(item) == {}
    assert ("relative_resistance" in [each.id for each in item.checks]) == (kind == "primary")
    assert item.values["w_4k2"] == pytest.approx(rhfe_ohm(4.2) / rhfe_ohm(273.16), abs=1e-7)
    assert abs(item.workings["step_mk"]) < 3
    for piece, form, true_k in zip(item.values["polynomials"], ("linear", "log"), (9.0, 140.0), strict=True):
        x = (rhfe_ohm(true_k) - piece["A"]) / piece["B"]
        found_k = np.polyval(piece["coefficients"][::-1], x if form == "linear" else math.log(x))
        assert (piece["form"], found_k) == (form, pytest.approx(true_k, abs=2e-3))
        assert 10 <= len(piece["coefficients"]) <= 13


def test_rhodium_iron_compares_w_at_the_helium_point():
    rows = [row | {"r_ohm": row["r_ohm"] * (1 + 6e-5)} if row["series"] == 2 else row for row in rhfe_rows()]
    found = item_of(rows, sensor="rhfe", grade=3).values["instability_mk"]
    assert (found["4.2"], found["tpw"]) == (pytest.approx(0, abs=0.02), pytest.approx(16, abs=1))
    shift(at(rows := rhfe_rows(), 2, 4.17), rhfe_ohm, 2.1)
    assert unmet(item_of(rows, sensor="rhfe")) == {"instability": "fail"}


@pytest.mark.parametrize(
    ("wanted", "passed_grades"), [(0.069, set()), (0.071, {2}), (0.076, {1, 2}), (0.083, {2}), (0.086, set())]
)
def test_rhodium_iron_w_has_two_limits(wanted, passed_grades):
    residual_ohm = (wanted * rhfe_ohm(273.16) - rhfe_ohm(4.2)) / (1 - wanted)
    rows = [row | {"r_ohm": row["r_ohm"] + residual_ohm} for row in rhfe_rows()]
    for grade in (1, 2):
        expected = {} if grade in passed_grades else {"relative_resistance": "fail"}
        assert unmet(item_of(rows, sensor="rhfe", grade=grade)) == expected


@pytest.mark.parametrize(("point", "by_mk"), [(4.23, 60), (4.23, 2500), (77.0, -300), (303.0, 900)])
def test_a_bad_rhodium_iron_point_is_named_and_kept(point, by_mk):
    shift(at(rows := rhfe_rows(), 1, point), rhfe_ohm, by_mk)
    result = verify(rows, sensor="rhfe")
    assert result.verdict == "incomplete"
    assert str(result.warnings[0]).startswith(f"Point {point} ")


def test_an_unsound_curve_does_not_hide_a_shift_at_the_tpw():
    shift(at(rows := rhfe_rows(), 1, 77.0), rhfe_ohm, 60)
    shift(at(rows, 2, TPW), rhfe_ohm, 5)
    item = item_of(rows, sensor="rhfe")
    assert (check(item, "fit").status, check(item, "instability").status) == ("incomplete", "fail")


@pytest.mark.parametrize(
    ("points_k", "verdict"),
    [
        ([*np.linspace(1.5, 29.9, 24), *np.geomspace(28.1, 273.0, 26)], "pass"),
        ([*np.linspace(1.5, 29.9, 21), *np.geomspace(28.1, 303.0, 21)], "incomplete"),
        ([*np.linspace(1.5, 29.9, 24), *np.geomspace(28.1, 200.0, 26)], "incomplete"),
        ([*np.linspace(1.5, 8, 24), *np.geomspace(60, 303.0, 26)], "incomplete"),
    ],
)
def test_rhodium_iron_needs_enough_points_over_its_whole_range(points_k, verdict):
    assert verify(rhfe_rows([round(float(t), 2) for t in points_k]), sensor="rhfe", grade=2).verdict == verdict


def _printed_coefficients(table):
    """A polynomial's A and B stand in the title, and its coefficients run down one column and then the next."""
    in_title = re.findall(r"; [AB] = (\S+)", " ".join(table.title.split()))
    cells = [row[place] for place in range(1, len(table.headings), 2) for row in table.rows]
    return [float(each.replace("−", "-")) for each in (*in_title, *cells) if each]


@pytest.mark.parametrize("sensor", ["platinum", "rhfe"])
def test_the_printed_coefficients_give_the_curve_back(sensor):
    method, true_ohm = load_method("thermometer"), platinum_ohm if sensor == "platinum" else rhfe_ohm
    item = item_of(platinum_rows() if sensor == "platinum" else rhfe_rows(), sensor=sensor)
    report = method.verification.characteristics(method.parse_settings({"sensor": sensor}), item)
    colder, warmer = (_printed_coefficients(table) for table in report.tables[1:3])
    curve = stored_curve(item)
    if sensor == "platinum":
        below = ("H2", dict(zip(curve.below[1], colder, strict=True)))
        typed = curve.model_copy(update={"below": below, "above": ("In", {"a": warmer[0]})})
    else:
        pieces = [
            piece.model_copy(update={"A": printed[0], "B": printed[1], "coefficients": printed[2:]})
            for piece, printed in zip(curve.pieces, (colder, warmer), strict=True)
        ]
        typed = curve.model_copy(update={"pieces": pieces})
    r_ohm = np.array([true_ohm(t_k) for t_k in np.geomspace(*curve.range_k, 200)])
    assert typed.temperatures_k(r_ohm) == pytest.approx(curve.temperatures_k(r_ohm), abs=1e-5)


def test_the_certificate_says_where_the_curve_is_extrapolated():
    method = load_method("thermometer")
    settings = method.parse_settings({"range": "13.8-373"})
    report = method.verification.characteristics(settings, item_of(platinum_rows(), range="13.8-373"))
    assert "From 303.0 to 373 K the curve is extrapolated." in report.notes
