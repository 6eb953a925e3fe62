import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from instruments.visa.replies import (
    ANY_NUMBER,
    FULL_NUMBER,
    NUMBER_AND_MORE,
    OVERLOAD_MARK,
    Witness,
    celsius,
    matches_setting,
    wire,
)
from resources.i18n import language

readings = st.floats(-1e9, 1e9).filter(lambda value: abs(value) > 1e-12)


def pieces(text):
    return [piece for cut in range(1, len(text)) for piece in (text[:cut], text[cut:])]


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_numbers_go_out_with_a_point_and_every_digit(value):
    with language("ru"):
        text = wire(value)
    assert re.fullmatch(r"-?\d+(\.\d+)?", text)
    assert float(text) == value


@given(readings, readings)
def test_no_piece_of_a_full_number_and_no_two_glued_are_a_number(first, second):
    text = f"{first:+.8E}"
    assert re.fullmatch(FULL_NUMBER, text)
    assert not OVERLOAD_MARK.match(text)
    for broken in (*pieces(text), *(f"{piece}{second:+.8E}" for piece in (text, *pieces(text)))):
        assert not re.fullmatch(FULL_NUMBER, broken)


@given(readings, st.sampled_from(["{:.3f}", "{:+08.3f}", "{:.7E}"]), st.booleans())
def test_a_piece_of_a_plain_number_is_not_believed_even_twice(value, layout, seen_before):
    text = layout.format(value)
    for piece in filter(re.compile(ANY_NUMBER).fullmatch, pieces(text)):
        witness = Witness()
        if seen_before:
            assert witness.believes("x", [text] * 3)
        assert not witness.believes("x", [piece])
        assert not witness.believes("x", [piece] * 2)
        assert witness.believes("x", [piece, *[text] * 3])


def test_a_piece_with_the_shape_of_the_last_reading_is_not_believed_alone():
    witness = Witness()
    assert witness.believes("x", ["99.50"] * 3)
    assert witness.believes("x", ["99.51"])
    assert not witness.believes("x", ["12.34"])
    assert not witness.believes("x", ["12.34", "112.34", "12.34"])


@pytest.mark.parametrize("raw", ["+9.9E37", "-9.90000000E+37", "9.91e+37", "+9.9E37OHM4W, +11.6SECS", "9.9E+037"])
def test_overload_marks(raw):
    assert OVERLOAD_MARK.match(raw)


@pytest.mark.parametrize("raw", ["nan", "inf", "1.5E", "1.5E+", "1.2.3", "+1.0E+00+2.0E+00", "1_0", "", "1.5 2.5"])
def test_text_that_python_or_a_careless_reader_would_take_for_a_number(raw):
    assert not re.fullmatch(NUMBER_AND_MORE, raw)


def test_a_setting_is_compared_to_the_last_digit_shown():
    assert celsius(323.16) == 50.01
    assert matches_setting("50.01", 50.014)
    assert not matches_setting("50.00", 50.01)
