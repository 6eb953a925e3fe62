import pytest
from hypothesis import given
from hypothesis import strategies as st

from methods.frame.parts import list_serials
from methods.frame.serials import spell_out


@pytest.mark.parametrize(
    ("typed", "spelt"),
    [
        ("101, 102,103;", "101; 102; 103"),
        ("7001-7004", "7001; 7002; 7003; 7004"),
        ("8 – 11", "8; 9; 10; 11"),
        ("008..010", "008; 009; 010"),
        ("ТП-9-ТП-11", "ТП-9; ТП-10; ТП-11"),
        ("1a…3a", "1a; 2a; 3a"),
        ("A\tB\nC", "A; B; C"),
        *((same, same) for same in ("2024-0017", "12-7", "19-0456", "A1-B4", "A1/A2", "1-2-3", "5-900000", "7-7")),
    ],
)
def test_lists_and_ranges(typed, spelt):
    assert spell_out(typed) == spelt


def test_the_setting_itself_splits_only_at_semicolons():
    assert list_serials("7001-7004; 1,5") == ["7001-7004", "1,5"]


@given(st.sampled_from(["", "A", "ТП-", "2024/"]), st.integers(0, 9999), st.integers(1, 40), st.integers(1, 6))
def test_a_range_has_all_its_numbers(prefix, first, span, width):
    serials = [f"{prefix}{number:0{width}}" for number in range(first, first + span + 1)]
    assert list_serials(spell_out(f"{serials[0]}-{serials[-1]}")) == serials
