"""U(T): against the evaluation's own response to errors, and before the run."""

import math

import numpy as np
import pytest

from methods.frame.equipment import Equipment
from methods.frame.readings import Reading
from methods.registry import load_method
from methods.thermometer.certificate import stored_curve
from tests.methods.bench import Trial, unmet
from tests.methods.thermometers import STATED, TPW, platinum_ohm, platinum_rows, rhfe_rows, rows_at, shift, verify

METHOD = load_method("thermometer")


def evaluated(rows, standards, **given):
    settings = METHOD.parse_settings({"grade": 2, **STATED, "systematic_mk": "", **given})
    settings = settings.model_copy(update=METHOD.equip(settings, standards))
    return METHOD.evaluate(settings, [Reading(row) for row in rows]).items[0]


@pytest.mark.parametrize(
    ("role", "given", "extra_k"),
    [
        ("reference", {"range": "13.8-373"}, ()),
        ("reference", {"range": "13.8-373", "points_k": "15;130;373"}, (15.0, 130.0, 373.0)),
        ("reference", {"range": "77-373"}, ()),
        ("water_cell", {"range": "13.8-373"}, ()),
        ("readout", {"range": "77-373"}, ()),
    ],
)
def test_a_term_is_what_moving_each_point_does_to_the_curve(role, given, extra_k):
    def make():
        rows = platinum_rows(purity_k=(), from_77=given["range"] == "77-373")
        return rows[:5] + rows_at(platinum_ohm, 1, *extra_k) + rows[5:]

    standards = {role: Equipment(name="It", error_mk=1.0)}
    budget = evaluated(make(), standards, **given).workings["uncertainty"]
    true_ohm = np.array([platinum_ohm(t_k) for t_k in budget["table_k"]])
    responses = []
    for start in range(0, len(make()), 5):
        point = (rows := make())[start : start + 5]
        if role == "readout" or (point[0]["point"] == TPW) == (role == "water_cell"):
            shift(point, platinum_ohm, 1.0)
            curve = stored_curve(evaluated(rows, standards, **given))
            responses.append(1e3 * (curve.temperatures_k(true_ohm) - budget["table_k"]))
    expected = np.maximum(np.linalg.norm(responses, axis=0), np.abs(np.sum(responses, axis=0))) / math.sqrt(3)
    assert budget["terms_mk"][role] == pytest.approx(expected, rel=0.01, abs=0.02)


def test_two_references_count_as_a_half_correlated_mean():
    both = {"reference": Equipment(name="A", error_mk=2.0), "reference_2": Equipment(name="B", error_mk=4.0)}
    budget = evaluated(rhfe_rows(), both, sensor="rhfe").workings["uncertainty"]
    assert budget["terms_mk"]["reference"] == pytest.approx([math.sqrt(7 / 3)] * len(budget["table_k"]), rel=0.01)


def test_u_covers_what_one_coefficient_leaves_out_of_industrial_platinum():
    def iec_ohm(t_k):
        t = t_k - 273.15
        return 100 * (1 + 3.9083e-3 * t - 5.775e-7 * t**2 - 4.183e-12 * (t - 100) * min(t, 0) ** 3)

    points_k = (85.0, 95.0, 150.0, 200.0, 250.0, 373.0)
    given = {"range": "77-373", "grade": 3, "element": "film", "kind": "periodic", "uncertainty_k": points_k}
    result = verify(rows_at(iec_ohm, 1, TPW, 77.5, 303.0, TPW), convert_ohm=tuple(map(iec_ohm, points_k)), **given)
    values = result.items[0].values
    assert (1e3 * np.abs(np.array(values["converted_k"]) - points_k) <= values["uncertainty_mk"]).all()
    assert "Form of the function" in str(result.warnings[0])


def test_u_over_the_limit_warns_and_names_the_point_that_cures_it():
    given = {"range": "77-373", "systematic_mk": "4", "uncertainty_k": "373;500"}
    result = verify(rows := platinum_rows(from_77=True), **given)
    assert result.verdict == "pass"
    assert result.items[0].values["uncertainty_mk"] == [pytest.approx(15.2, abs=0.2), None]
    assert "With further points at 373 K it would stay within" in str(result.warnings[-1])
    cured = verify(rows[:-5] + rows_at(platinum_ohm, 1, 373.0) + rows[-5:], **given)
    assert cured.items[0].values["worst_uncertainty_mk"] < 10


def test_the_forecast_comes_true_and_so_does_its_offer():
    given = {"grade": 1, "range": "13.8-373", "faults": {"reference_bound_mk": 4.5}}
    for is_within_limit in (False, True):
        trial = Trial("thermometer", **given)
        forecast = METHOD.forecast(trial.settings, trial.session.standards)
        assert forecast.is_within_limit == is_within_limit
        assert unmet(trial.run().item) == {}
        found_mk = trial.item.values["worst_uncertainty_mk"]
        assert found_mk == pytest.approx(forecast.values["worst_uncertainty_mk"], rel=0.05)
        if forecast.offer:
            assert {15.0, 373.0} <= set(forecast.offer.settings["points_k"])
            given |= forecast.offer.settings


def test_no_point_is_offered_beyond_the_reference():
    settings = METHOD.parse_settings({"grade": 1, "range": "77-373", "systematic_mk": "4"})
    forecast = METHOD.forecast(settings, {"reference": Equipment(name="Short", low_k=13.8, high_k=303.0)})
    assert (forecast.is_within_limit, forecast.offer) == (False, None)


def test_a_types_evenly_spaced_points_are_shown_to_be_worse_than_ours():
    even_k = (*np.linspace(1.5, 29.8, 27).round(2).tolist(), *np.linspace(28.2, 303, 27).round(2).tolist())
    settings = METHOD.parse_settings({"sensor": "rhfe", "grade": 1, "systematic_mk": "1", "points_k": even_k})
    assert METHOD.forecast(settings, {}).offer.settings == {"points_k": ()}
    assert METHOD.forecast(settings.model_copy(update={"points_k": ()}), {}).is_within_limit


def test_the_protocol_and_the_certificate_show_u_and_an_older_result_shows_none():
    settings = METHOD.parse_settings({"grade": 1})
    result = verify(platinum_rows())

    def titles():
        (item,) = result.items
        reports = METHOD.report_item(settings, result, item), METHOD.verification.characteristics(settings, item)
        return [" ".join(each.title for each in (*report.tables, *report.figures)) for report in reports]

    assert all("Budget of U(T)" in each and "Uncertainty of the curve" in each for each in titles())
    del result.items[0].workings["uncertainty"]
    assert not any("ncertaint" in each for each in titles())
