"""Numbers, dates, serial numbers and settings as people type them."""

import datetime
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from methods.frame.parts import list_serials, next_serial
from methods.frame.report import check_figures
from methods.frame.results import Check
from methods.registry import load_method, method_infos
from resources.errors import InputError
from resources.i18n import Text, language
from resources.numbers import exact, parse_date, parse_number, round_up, with_error


@pytest.mark.parametrize("code", ["ru", "en"])
@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("1.5", 1.5),
        ("1,5", 1.5),
        ("0,02", 0.02),
        (",5", 0.5),
        ("1 234,5", 1234.5),
        ("−5,775Е-7", -5.775e-7),
        ("1,000", 1),
    ],
)
def test_a_comma_and_a_point_are_both_decimal(code, typed, number):
    with language(code):
        assert parse_number(typed) == number


@pytest.mark.parametrize("typed", ["", "1,234.5", "1.2.3", "1 5", "1_0", "nan", "inf", "1e999", "-9.9E37", "5 Ω", "٣"])
def test_no_separator_is_ever_dropped(typed):
    with pytest.raises(InputError):
        parse_number(typed)


@pytest.mark.parametrize("code", ["ru", "en"])
@pytest.mark.parametrize(("name", "typed"), [("r0_ohm", "25.0001798"), ("batch_b", "-5.775e-7")])
def test_a_setting_survives_entry_saving_and_reopening(code, name, typed):
    method = load_method("pairing")
    with language(code):
        saved = method.parse_settings({name: typed}).model_dump_json()
        shown = method.known_settings[name].spell(getattr(method.settings.model_validate(json.loads(saved)), name))
        assert getattr(method.parse_settings({name: shown}), name) == float(typed)


@given(st.floats(-9e37, 9e37), st.sampled_from(["ru", "en"]))
def test_any_number_reads_back_as_itself(number, code):
    with language(code):
        assert parse_number(exact(number)) == number


@pytest.mark.parametrize("typed", ["2026-03-04", "04.03.2026", "4.3.26", "4 марта 2026 г.", "4 March 2026"])
def test_a_date_in_any_usual_spelling(typed):
    assert parse_date(typed) == datetime.date(2026, 3, 4)


@pytest.mark.parametrize("typed", ["03/04/2026", "30.02.2026", "9999-12-31", "04.03.0026", "soon"])
def test_an_unclear_date_is_refused(typed):
    with pytest.raises(InputError):
        parse_date(typed)


@pytest.mark.parametrize(
    ("date", "months", "until"),
    [
        ("2026-03-15", 12, "2027-03-14"),
        ("2026-01-01", 24, "2027-12-31"),
        ("2027-03-01", 12, "2028-02-29"),
        ("2028-02-29", 12, "2029-02-28"),
        ("2028-02-29", 48, "2032-02-28"),
        ("2026-08-31", 6, "2027-02-28"),
        ("2026-11-30", 1, "2026-12-29"),
        ("2026-11-30", "", "None"),
    ],
)
def test_valid_until_is_the_date_plus_the_interval_less_a_day(date, months, until):
    settings = load_method("thermometer").parse_settings({"date": date, "interval_months": months})
    assert str(settings.valid_until) == until


def test_an_error_sets_the_digits_of_its_value():
    assert [with_error(11.99748, 0.2247), with_error(4768.2, 143.0), with_error(1.0, 0.0996)] == [
        "12.00 ± 0.22",
        "4770 ± 140",
        "1.00 ± 0.10",
    ]
    assert [round_up(1.91), round_up(2.0), round_up(52.1)] == ["2.0", "2.0", "53"]


def test_a_value_beyond_its_limit_never_prints_as_equal_to_it():
    assert check_figures(Check("x", Text("x"), "", "fail", 3.00001, 3.0, unit="mK")) == ("3.00001 mK", "≤ 3 mK")


def test_serial_numbers_count_up_and_keep_their_zeros():
    assert list(map(next_serial, ["007", "A-099/b", "X"])) == ["008", "A-100/b", "X-2"]
    assert list_serials("5; 09", 3) == ["5", "09", "10"]
    with pytest.raises(InputError, match="twice"):
        list_serials("2;1", 3)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"powr_mw_max": "3"}, "Did you mean power_mw_max"),
        ({"r_ohm": "abc"}, "r_ohm.*abc"),
        ({"r_ohm": "0"}, "not within"),
        ({"count": "1.5"}, "whole number"),
        ({"by": "magic"}, "voltage, current"),
        ({"power_mw_min": "2", "power_mw_max": "1"}, "above"),
        ({"r1_ohm": "125"}, "must differ"),
    ],
)
def test_a_bad_setting_is_refused_with_its_cause(typed, cause):
    with pytest.raises(InputError, match=cause):
        load_method("power-sensitivity").parse_settings(typed)


@pytest.mark.parametrize("method_id", method_infos())
@pytest.mark.parametrize("code", ["ru", "en"])
def test_every_default_reads_back_as_it_is_shown(method_id, code):
    method = load_method(method_id)
    with language(code):
        shown = {name: each.spell(each.default) for name, each in method.known_settings.items()}
        assert method.parse_settings(shown) == method.parse_settings({})
