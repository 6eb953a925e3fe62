"""ITS-90, polynomials, and other people's data."""

import csv
import json

import numpy as np
import pytest

from app.tables.grid import load_file
from app.tables.reader import read_table
from methods.curves import its90
from methods.curves.calculator import COLUMNS, calculate, convert
from methods.curves.curve import load_curve
from methods.curves.platinum import SUBRANGES, PlatinumCurve, fit_deviation
from methods.curves.polynomial import fit_polynomial
from methods.frame.readings import Reading
from methods.thermometer.plan import proposed_rhfe_points_k, typical_rhfe_ohm
from resources import units
from resources.errors import InputError

FIXED_POINTS = {
    13.8033: 0.00119007,
    24.5561: 0.00844974,
    54.3584: 0.09171804,
    83.8058: 0.21585975,
    234.3156: 0.84414211,
    273.16: 1.0,
    302.9146: 1.11813889,
    429.7485: 1.60980185,
    505.078: 1.89279768,
    692.677: 2.56891730,
    933.473: 3.37600860,
    1234.93: 4.28642053,
}
CALIBRATED_AT_K = {
    "H2": (13.8033, 17.035, 20.27, 24.5561, 54.3584, 83.8058, 234.3156),
    "Ne": (13.8033, 24.5561, 54.3584, 83.8058, 234.3156),
    "O2": (54.3584, 83.8058, 234.3156),
    "Ar": (83.8058, 234.3156),
    "N2": (77.35,),
    "HgGa": (234.3156, 302.9146),
    "Ga": (302.9146,),
    "In": (429.7485,),
    "Sn": (429.7485, 505.078),
    "Zn": (505.078, 692.677),
    "Al": (505.078, 692.677, 933.473),
}


def points(t_k, r_ohm):
    return [Reading({"t_k": t, "r_ohm": r}, line) for line, (t, r) in enumerate(zip(t_k, r_ohm, strict=True), 2)]


def file_points(path):
    return read_table(load_file(path), COLUMNS).readings


@pytest.mark.parametrize(("t_k", "wr"), FIXED_POINTS.items())
def test_the_reference_function_gives_the_fixed_points(t_k, wr):
    assert its90.reference_w(t_k) == pytest.approx(wr, abs=6e-9)


def test_the_constants_are_the_published_ones(shared):
    with (shared / "data/its90_constants.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for name in "ABCD":
        assert getattr(its90, f"_{name}") == tuple(float(row["value"]) for row in rows if row["set"] == name)


def test_the_inverse_is_within_a_microkelvin():
    t_k = np.concatenate([np.geomspace(13.5, 1234.93, 20_000), np.linspace(273.1599, 273.1601, 201)])
    error_k = np.abs(its90.reference_t_k(np.array([its90.reference_w(t) for t in t_k])) - t_k)
    # The scale's two functions themselves miss W = 1 by up to 2.5 µK.
    assert error_k[np.abs(t_k - 273.16) > 3e-6].max() < 1e-6
    assert error_k.max() < 3e-6


def test_the_inverse_has_no_value_outside_the_scale():
    assert np.isnan(its90.reference_t_k(np.array([-1, 0, 0.001, 4.3, np.nan]))).all()


@pytest.mark.parametrize("t_k", [14.0, 30.0, 100.0, 273.0, 274.0, 900.0])
def test_the_slope_is_that_of_the_function(t_k):
    rise = (its90.reference_w(t_k + 1e-4) - its90.reference_w(t_k - 1e-4)) / 2e-4
    assert its90.reference_slope_per_k(t_k) == pytest.approx(rise, rel=1e-6)


@pytest.mark.parametrize("name", SUBRANGES)
def test_each_subrange_passes_through_its_points_and_inverts(name):
    t_k = CALIBRATED_AT_K[name]
    w = [wr - 2e-4 * (wr - 1) + 1e-5 * (wr - 1) ** 2 for wr in map(its90.reference_w, t_k)]
    curve = PlatinumCurve.of(25.0, fit_deviation(name, t_k, w))
    assert curve.temperatures_k(25 * np.array(w)) == pytest.approx(t_k, abs=1e-6)
    for each_k in np.linspace(*curve.range_k, 7)[:-1]:
        assert curve.temperature_k(curve.resistance_ohm(each_k)) == pytest.approx(each_k, abs=1e-6)
    assert load_curve(json.loads(curve.model_dump_json())) == curve


def test_the_deviation_function_takes_the_measured_w():
    w, typed = 0.01, {"a": -2e-4, "b": 1e-5, "c1": 1e-7, "c2": 2e-8, "c3": 3e-9, "c4": 4e-10, "c5": 5e-11}
    deviation = typed["a"] * (w - 1) + typed["b"] * (w - 1) ** 2
    deviation += sum(typed[f"c{i}"] * np.log(w) ** (i + 2) for i in range(1, 6))
    (t_k,) = calculate("its90", {"subrange": "H2", "rtpw_ohm": 25, "convert_ohm": (25 * w,), **typed}).converted_k
    assert its90.reference_w(t_k) == pytest.approx(w - deviation, abs=1e-12)


@pytest.mark.parametrize("name", ["published-isotech-hg-ga", "published-isotech-al"])
def test_the_isotech_certificate_is_reproduced(shared, name):
    cases = json.loads((shared / "cases/cases.json").read_text(encoding="utf-8"))
    case = next(each for each in cases if each["name"] == name)
    given = dict(each.split("=") for each in case["args"] if "=" in each)
    found = calculate("its90", given, file_points(shared / f"cases/{name}.csv"))
    for path, expected, tolerance in case["expect"]:
        assert found.coefficients[path.split("/")[1]] == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize("given", [{}, {"form": "log"}, {"degree": 9}, {"degree": 3}])
def test_the_alloy_is_fitted_as_it_was_saved_and_no_point_is_blamed(shared, given):
    found = calculate("polynomial", given, file_points(shared / "data/alloy_9K_25K.csv"))
    is_too_stiff = given.get("degree") == 3  # it misses by more than 0.1 % of the span, and says only that
    assert ["misses its own" in str(each) for each in found.warnings] == ([True] if is_too_stiff else [])
    assert max(map(abs, found.residuals_mk)) < (200 if given.get("degree") == 3 else 3)


@pytest.mark.parametrize("given", [{}, {"form": "log"}, {"degree": 12}])
def test_the_typo_in_the_alloy_is_named(shared, given):
    found = calculate("polynomial", given, file_points(shared / "data/alloy_4K_9K_with_typo.csv"))
    assert str(found.warnings[0]).startswith("Row 2 (8.38474 K, 6.520679 Ω) stands out by 4.00")


def test_the_inconsistent_capsule_draws_a_warning(shared):
    found = calculate("its90", {"subrange": "H2"}, file_points(shared / "data/sprt_13K_inconsistent.csv"))
    assert any("inconsistent" in str(warning) for warning in found.warnings)


def test_the_nominal_pt100_agrees_with_a_published_table(shared):
    curve = calculate("callendar", {}).curve
    for t_c, r_ohm in np.loadtxt(shared / "data/pt100_beckhoff_rows.csv", delimiter=",", skiprows=1):
        if 0 <= t_c <= 660:
            assert convert(curve, t_c, units.CELSIUS)[0] == pytest.approx(r_ohm, abs=0.006)


def span(form, seed=0):
    t_k = np.array(sorted(t for t in proposed_rhfe_points_k() if (t <= 30 if form == "linear" else t >= 28)))
    return t_k + np.random.default_rng(seed).normal(0, 2e-4, len(t_k)), np.array([typical_rhfe_ohm(t) for t in t_k])


@pytest.mark.parametrize("form", ["linear", "log"])
@pytest.mark.parametrize(("add_k", "times_ohm"), [(0.02, 1), (-0.7, 1), (0, 10), (0, 0.1)])
def test_a_single_bad_point_is_named_wherever_it_lies(form, add_k, times_ohm):
    for index in range(len(span(form)[0])):
        t_k, r_ohm = span(form, index)
        t_k[index] += add_k
        r_ohm[index] *= times_ohm
        named, distance_k = fit_polynomial(form, t_k.tolist(), r_ohm.tolist(), range(9, 13)).outlier
        assert named == index
        assert not add_k or distance_k == pytest.approx(add_k, abs=0.005)


@pytest.mark.parametrize("form", ["linear", "log"])
def test_good_points_and_a_lone_end_point_are_not_blamed(form):
    for seed in range(20):
        t_k, r_ohm = span(form, seed)
        kept = [*range(len(t_k) - 1 - seed % 10), -1]
        assert fit_polynomial(form, t_k[kept].tolist(), r_ohm[kept].tolist(), range(1, 13)).outlier is None


def test_leave_one_out_equals_fitting_without_each_point():
    t_k, r_ohm = span("linear")
    missed_k = [
        np.polynomial.Polynomial.fit(np.delete(r_ohm, index), np.delete(t_k, index), 9)(r_ohm[index]) - t_k[index]
        for index in range(len(t_k))
    ]
    by_degree = {degree: fit_polynomial("linear", t_k, r_ohm, [degree]).leave_one_out_k for degree in range(9, 13)}
    assert by_degree[9] == pytest.approx(np.sqrt(np.mean(np.square(missed_k))), rel=1e-6)
    chosen = fit_polynomial("linear", t_k, r_ohm, range(9, 13)).polynomial
    assert len(chosen.coefficients) - 1 == min(by_degree, key=by_degree.get)


def test_a_falling_curve_converts_both_ways():
    t_k = np.linspace(250, 400, 25)
    curve = calculate("polynomial", {"form": "log"}, points(t_k, 1e4 * np.exp(3900 * (1 / t_k - 1 / 298.15)))).curve
    assert convert(curve, 1e4, units.OHM)[1] == pytest.approx(298.15, abs=1e-4)
    assert convert(curve, 25, units.CELSIUS)[0] == pytest.approx(1e4, rel=1e-5)


@pytest.mark.parametrize(
    ("kind", "given", "rows", "cause"),
    [
        ("its90", {"subrange": "Ar"}, None, "rtpw_ohm"),
        ("its90", {"subrange": "Ar", "rtpw_ohm": 25, "c5": 1}, None, "c5"),
        ("its90", {"subrange": "Ar", "rtpw_ohm": 25}, points([83.8], [5.4]), "needs 2 points"),
        ("its90", {"subrange": "Ga", "rtpw_ohm": 25, "a": 0, "convert_ohm": "500"}, None, "outside the curve"),
        ("polynomial", {"degree": 2}, points([1, 2], [1, 2]), "needs 3 different points"),
    ],
)
def test_the_calculator_refuses_with_the_cause(kind, given, rows, cause):
    with pytest.raises(InputError, match=cause):
        calculate(kind, given, rows)
