"""The measurement's share of a pair's limit, platinum below 0 °C, and pairs that come as pairs."""

import numpy as np
import pytest

from methods.curves.callendar import TYPES, relative_resistance
from methods.frame.equipment import Equipment
from methods.frame.readings import Reading
from methods.pairing import budget
from methods.pairing.report import passports, picking_list
from methods.pairing.sensors import calibrate, errors_k
from methods.registry import load_method
from resources.errors import InputError
from tests.methods.bench import evaluate, publish, unmet
from tests.methods.test_pairing import random_sensors, rows_of

METHOD = load_method("pairing")
A, B, C = TYPES["pt385"]


def on_bench(rows, given=None, **register):
    settings = METHOD.parse_settings(given or {})
    standards = {role: Equipment(name=role, **figures) for role, figures in register.items()}
    settings = settings.model_copy(update=METHOD.equip(settings, standards))
    result = METHOD.evaluate(settings, [Reading(row, line) for line, row in enumerate(rows, 2)])
    publish(METHOD, settings, result)
    return settings, result


@pytest.mark.parametrize(
    ("calibration", "baths_c"), [(1, (-50, 0, 50)), (1, (-196, -78, 0, 100)), (2, (-80, 100)), (4, (-80, 0, 100))]
)
def test_a_bath_below_zero_takes_the_c_term(calibration, baths_c):
    rows = [{"serial": "1", "t_c": t_c, "r_ohm": 100.02 * relative_resistance(t_c, A, B, C)} for t_c in baths_c]
    values = evaluate("pairing", rows, calibration=calibration).items[0].values
    assert [values[name] for name in ("r0_ohm", "a", "b")] == pytest.approx([100.02, A, B], rel=1e-8, abs=0)
    assert values.get("c") == (pytest.approx(C, rel=1e-6, abs=0) if len(baths_c) == 4 else None)


@pytest.mark.parametrize(
    ("given", "baths_c", "term"),
    [
        ({"hot_max_c": 150}, (0, 60, 100), "unevenness"),
        ({}, (0, 60, 100), "reference"),
        ({"calibration": 2, "hot_max_c": 150}, (0, 100), "b"),
        ({"calibration": 4}, (100,), "r0"),
    ],
)
def test_each_term_agrees_with_errors_put_through_the_real_calibration(given, baths_c, term):
    bounds = {f"{term}_mk": 20.0}
    settings = METHOD.parse_settings(given).model_copy(update={"equipment_bounds": bounds})
    found = budget.pair_budget(settings, budget.Measured(baths_c))
    chance, t_c = np.random.default_rng(1), np.array(baths_c, dtype=float)

    def error_k(common, at_c):
        off_k = {"unevenness": chance.uniform(-0.02, 0.02, len(t_c)), "reference": 0.02 * common[: len(t_c)]}
        r0_ohm = 100 * (1 + (chance.uniform(-6e-4, 6e-4) if term == "r0" else 0))
        b = B * (1 + (chance.uniform(-0.02, 0.02) + 0.05 * common[0] if term == "b" else 0))
        fitted_ohm, own = calibrate(settings, t_c, r0_ohm * relative_resistance(t_c + off_k.get(term, 0), A, b))
        fitted_k, true_k = errors_k(settings, np.array([[fitted_ohm, *own[:2]], [r0_ohm, A, b]]), np.array([at_c]))
        return fitted_k - true_k

    commons = chance.uniform(-1, 1, (500, 3))
    errors = [error_k(common, found.hot_c) - error_k(common, found.hot_c - found.dt_k) for common in commons]
    assert 1e3 * np.std(errors) == pytest.approx(found.terms_mk[term], rel=0.1)


def test_a_pair_is_acceptable_only_with_room_for_the_measurement():
    rows = rows_of(random_sensors(5, 40))
    plain = evaluate("pairing", rows)
    assert ("budget" in plain.extras, plain.warnings) == (False, [])
    settings, result = on_bench(rows, bath={"unevenness_mk": 35}, readout={"error_pct": 0.002})
    pairs = result.extras["pairs"]
    assert all(0.3 < pair["measurement_share"] <= 1 - pair["usage"] for pair in pairs)
    assert 0 < len(pairs) < len(plain.extras["pairs"])
    assert len(pairs) == len(evaluate("pairing", rows, guard=1 - pairs[0]["measurement_share"]).extras["pairs"])
    assert "P = 0.99" in next(passports(settings, result)).report.notes[0]


def test_a_pair_stored_without_a_budget_is_doubted_even_where_its_sensors_still_pair():
    rows = rows_of([(r0_ohm, A, B) for r0_ohm in (100, 100.001, 100.025, 100.026)])
    stored = evaluate("pairing", rows)
    stored.extras["pairs"] = [{"hot": "0", "cold": "2", "usage": 0.85}, {"hot": "1", "cold": "3", "usage": 0.5}]
    settings, today = on_bench(rows, bath={"unevenness_mk": 15})
    assert today.verdict == "pass"
    assert [str(each)[:10] for each in METHOD.doubts_of_stored(settings, stored, today)] == ["Pair 0 / 2"]


def test_an_uneven_bath_makes_no_pair_and_is_named_before_the_run_and_after():
    settings, result = on_bench(rows_of([(100, A, B)] * 2), bath={"unevenness_mk": 100})
    assert (result.extras["pairs"], result.verdict) == ([], "measured")
    assert "unevenness" in str(result.warnings[0])
    assert not METHOD.forecast(settings, {}).is_within_limit


def test_method_4_is_offered_the_bath_that_measures_r0_and_warns_where_nothing_is_counted():
    rows = rows_of([(100, A, B)] * 2, (99.6,))
    plain = evaluate("pairing", rows, calibration=4)
    assert len(plain.extras["pairs"]) == 1
    assert "not counted" in str(plain.warnings[0])
    settings, result = on_bench(rows, {"calibration": 4}, bath={"unevenness_mk": 2})
    assert result.extras["pairs"] == []
    assert METHOD.forecast(settings, {}).offer.settings == {"baths_c": (0, 100)}
    assert len(evaluate("pairing", rows, calibration=4, r0_spread_pct=0.01).extras["pairs"]) == 1


def test_a_passport_states_conformity_and_only_the_range_that_the_domain_allows():
    settings, result = on_bench(rows_of([(100, A, B)] * 2), {"hot_min_c": 10})
    passport = next(passports(settings, result))
    assert dict(passport.report.lines)["Working domain"].startswith("ΔT 3 to 80 K; hot pipe 23 to 100 °C")
    assert passport.conclusion.startswith("The pair conforms")


def as_pairs(*r0_ohm):
    places = [(str(index // 2), ("Горячий", "cold")[index % 2]) for index in range(len(r0_ohm))]
    rows = rows_of([(each, A, B) for each in r0_ohm])
    return [row | dict(zip(("pair", "pipe"), places[int(row["serial"])], strict=True)) for row in rows]


def test_pairs_that_came_as_pairs_are_judged_and_not_matched():
    settings, result = on_bench(as_pairs(100, 100.05, 100.05, 100, 100.01, 100, 101, 101, 100, 10))
    assert [(pair["hot"], pair["verdict"]) for pair in result.extras["pairs"]] == [
        ("0", "fail"),
        ("2", "fail"),
        ("4", "pass"),
        ("6", "fail"),
        ("8", "incomplete"),
    ]
    assert unmet(result.items[7])["deviation"] == "fail"
    assert [item.verdict for item in result.items[8:]] == ["incomplete"] * 2
    assert (list(passports(settings, result)), picking_list(settings, result)) == ([], [])


def test_a_pair_that_the_bench_cannot_tell_is_not_condemned():
    _settings, result = on_bench(as_pairs(100.01, 100, 100.031, 100, 100.06, 100), bath={"unevenness_mk": 10})
    assert [pair["verdict"] for pair in result.extras["pairs"]] == ["pass", "incomplete", "fail"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"pipe": "warm"}, "Row 5.*“warm”"),
        ({"pipe": "hot"}, "one hot sensor and one cold"),
        ({"pair": "1"}, "two pairs"),
        ({"serial": "extra", "pair": None, "pipe": None}, "Row 5.*“extra” has no pair"),
    ],
)
def test_a_muddled_file_of_pairs_is_refused_with_its_cause(change, cause):
    rows = as_pairs(100, 100, 100, 100)
    rows[3] = {name: value for name, value in (rows[3] | change).items() if value is not None}
    with pytest.raises(InputError, match=cause):
        evaluate("pairing", rows)


def test_a_types_own_limit_needs_both_its_figures():
    assert METHOD.parse_settings({"limit": "own", "limit_a_k": 0.05, "limit_b": 0.001}).limit_k(50) == pytest.approx(
        0.1
    )
    for given in ({"limit": "own", "limit_a_k": 0.05}, {"limit_a_k": 0.05, "limit_b": 0.001}):
        with pytest.raises(InputError, match="all three"):
            METHOD.parse_settings(given)
