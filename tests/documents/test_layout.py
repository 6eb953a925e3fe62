import io
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader

from app.documents import blocks
from app.documents.axes import linear_axis, log_axis
from app.documents.blocks import Document
from app.documents.plotting import lay_out_figure
from app.documents.tabulating import lay_out_tables
from app.documents.typesetting import typeset
from app.lab.details import LabDetails
from methods.frame.report import Figure, Series, Table
from resources.i18n import language
from tests.documents.making import holds, pages


def test_a_very_long_table_keeps_each_row_together_whatever_is_blank_or_wide():
    rows = [
        [f"A{row}", "" if row % 3 < 2 else f"B{row}", "ШШШШ-ШШШШ ШШ" if row == 7 else f"C{row}"] for row in range(400)
    ]
    drawn = blocks.tables(Table("", ["A", "B", "C"], rows))
    assert drawn[0]["tables"][0]["is_ledger"]
    heights = {}

    def note(words, matrix, text_matrix, *font):
        heights[words.strip()] = round(matrix[5] + text_matrix[5] * matrix[3], 1)

    PdfReader(io.BytesIO(typeset([Document("", [], "", "", drawn[:1])], LabDetails()))).pages[0].extract_text(
        visitor_text=note
    )
    assert all(heights[f"A{row}"] == heights[f"B{row}"] == heights[f"C{row}"] for row in range(2, 50, 3))
    assert len({heights[f"A{row}"] for row in range(25)}) == 25


def labels(axis):
    return [label for _place, label in axis.ticks]


def test_ticks_are_round_and_follow_the_language():
    with language("ru"):
        assert labels(linear_axis([-0.23, 0.41], 5)) == ["−0,2", "0,0", "0,2", "0,4"]
    assert labels(log_axis([1.5, 303], 7)) == ["2", "5", "10", "20", "50", "100", "200"]
    assert labels(linear_axis([0, 2], 7, is_count=True)) == ["0", "1", "2"]


@given(st.lists(st.floats(-1e12, 1e12), min_size=1, max_size=4))
def test_any_values_lie_on_an_axis_with_distinct_ticks(values):
    axis = linear_axis(values, 7)
    assert all(0 <= axis.share(value) <= 1 for value in values)
    assert 2 <= len(set(labels(axis))) == len(axis.ticks) <= 8


@pytest.mark.parametrize("log_x", [False, True])
def test_every_style_is_drawn_despite_points_that_cannot_be(log_x):
    x, y = [-1, 10, 20, 30, 40], [1, 2, math.nan, 4, 3]
    series = [Series(f"<{style}>", x, y, style) for style in ("line", "points", "limit", "bars")]
    series += [Series("<cells>", x, y, "cells", [0, 0.5, 1, 1.5, 1]), Series("<one>", [15], [2])]
    drawn = blocks.figures([Figure("Title", "Across", "Up", series, log_x)])
    printed = pages(typeset([blocks.Document("Name", [], "", "", drawn)], LabDetails()))
    assert all(holds(printed, words) for words in ("Title", "Across", "Up", *(each.label for each in series)))
    assert all(
        0 <= share <= 1 for each in drawn[0]["plots"][0]["series"] for mark in each["marks"] for share in mark[:2]
    )


def test_a_figure_of_nothing_is_left_out():
    assert lay_out_figure(Figure("", "", "", [Series("", [1], [math.nan])]), 80, 40) is None


@pytest.mark.parametrize("count", [1, 17, 18, 26, 101, 333])
def test_folding_keeps_every_row_in_order(count):
    rows = [[str(index), "1.0"] for index in range(count)]
    laid_out = list(lay_out_tables([Table("T", ["n", "x"], rows)]))
    assert [row for across in laid_out for piece in across["tables"] for row in piece["rows"]] == rows


def test_narrow_tables_stand_side_by_side_and_wide_ones_do_not():
    narrow, wide = Table("", ["a"], [["1"]]), Table("", list("abc"), [["word " * 12] * 3])
    assert [len(across["tables"]) for across in lay_out_tables([narrow, narrow, wide, narrow])] == [2, 1, 1]
