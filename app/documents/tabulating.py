"""Fitting tables to the page: narrow ones stand side by side, and a long narrow one is folded into columns."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from app.documents.typography import LONGEST_WORD, column_heading, composed
from methods.frame.report import Table

TEXT_WIDTH_MM = 174.0
GAP_MM = 4.0
_LETTER_MM = 1.6  # a digit of the tables' type is 1.48 mm wide, and Cyrillic letters are a little wider
_PADDING_MM = 3.0
_BOLD_LETTER_MM = 1.8
_FORMULA_LETTER_MM = 1.45  # a formula is half spaces and brackets
_SQUEEZE = 1.05  # tables that are this much too wide for one row still share it, in smaller type
_LONGEST_LINE = 60
_MOST_LETTERS_CENTRED = 12
_SMALLEST_TYPE = 0.85  # of the usual size, for a table that is too wide
_SHORTEST_FOLD = 12
_LONGEST_FOLD = 25  # a row of tables is never split between pages, so it is kept to a part of one
_SHORTEST_LEDGER = 400  # so long a table of short cells is drawn in a way that takes far less memory


@dataclass(frozen=True)
class _Measured:
    table: Table
    least_mm: list[float]  # each column's longest word
    wanted_mm: list[float]  # its longest cell on one line
    is_prose: list[bool]

    @property
    def width_mm(self) -> float:
        return sum(self.wanted_mm)

    @property
    def has_long_cells(self) -> bool:
        """Even a few such rows may be taller than a page."""
        return any(len(cell) > _LONGEST_LINE or "\n" in cell for row in self.table.rows for cell in row)

    @cached_property
    def is_ledger(self) -> bool:
        rows = self.table.rows
        fits = self.width_mm <= TEXT_WIDTH_MM and not any(self.is_prose)
        is_line = (len(cell) <= LONGEST_WORD and cell.isprintable() for row in rows for cell in row)
        return len(rows) >= _SHORTEST_LEDGER and fits and all(is_line)

    def piece(self, rows: list[list[str]], width_mm: float) -> dict[str, Any]:
        centred = [not is_prose for is_prose in self.is_prose]
        drawn = {"widths": self._widths_mm(width_mm), "centred": centred, "is_ledger": self.is_ledger}
        totals = self.table.totals if rows[-1] is self.table.rows[-1] else 0
        return {"headings": list(map(column_heading, self.table.headings)), "rows": rows, "totals": totals, **drawn}

    def _widths_mm(self, width_mm: float) -> list[float]:
        """Where room is short, columns of sentences give it up, so that a number is never cut."""
        spare_mm = width_mm - sum(self.least_mm)
        lacking_mm = self.width_mm - sum(self.least_mm)
        if spare_mm >= lacking_mm:
            return self.wanted_mm
        share = spare_mm / lacking_mm if spare_mm > 0 else 0.0
        return [least + share * (wanted - least) for least, wanted in zip(self.least_mm, self.wanted_mm, strict=True)]


def _measure(table: Table) -> _Measured:
    least_mm = []
    wanted_mm = []
    is_prose = []
    for heading, *cells in zip(table.headings, *table.rows, strict=True):
        words = (word for cell in (column_heading(heading), *cells) for word in re.split("[ \n]", composed(cell)))
        word = min(max(map(len, words), default=1), LONGEST_WORD)
        heading_on_two_lines = len(heading) if len(heading) < 12 else 0.6 * len(heading)
        line = min(max(word, heading_on_two_lines, *map(len, cells)), _LONGEST_LINE)
        least_mm.append(_PADDING_MM + _LETTER_MM * word)
        wanted_mm.append(_PADDING_MM + _LETTER_MM * line)
        is_prose.append(any(map(_is_prose, cells)))
    widening = max(1.0, _formula_mm(table.title) / sum(wanted_mm))
    return _Measured(table, least_mm, [widening * each for each in wanted_mm], is_prose)


def _is_prose(cell: str) -> bool:
    return " " in cell and sum(map(str.isalpha, cell)) > _MOST_LETTERS_CENTRED


def _formula_mm(title: str) -> float:
    """A table is at least as wide as a formula in its title, which then never breaks."""
    formulas = [part for part in re.split("[:;] ", title) if re.match(r"\w{1,2} = ", part)]
    return min(_FORMULA_LETTER_MM * max(map(len, formulas), default=0), TEXT_WIDTH_MM)


def _folded(measured: _Measured, folds: int) -> Iterator[dict[str, Any]]:
    rows = measured.table.rows
    width_mm = (TEXT_WIDTH_MM + GAP_MM) / folds - GAP_MM
    for start in range(0, len(rows), folds * _LONGEST_FOLD):
        some = rows[start : start + folds * _LONGEST_FOLD]
        height = math.ceil(len(some) / folds)
        pieces = [measured.piece(some[top : top + height], width_mm) for top in range(0, len(some), height)]
        titles = [] if start else [(measured.table.title, folds)]
        yield {"titles": titles, "tables": pieces, "shares": [1] * folds, "scale": 1, "is_breakable": False}


def _title(title: str, width_mm: float) -> str:
    """One that needs two lines breaks at its colon, and after the formula that follows it."""
    if len(title) * _LETTER_MM <= width_mm:
        return title
    head, colon, rest = title.partition(": ")
    if _formula_mm(title):
        rest = rest.replace("; ", ";\n", 1)
    elif len(head) * _BOLD_LETTER_MM > width_mm:
        return title
    return f"{head}:\n{rest}" if colon else title


def _side_by_side(row: Sequence[_Measured]) -> dict[str, Any]:
    scale = (TEXT_WIDTH_MM - GAP_MM * (len(row) - 1)) / sum(each.width_mm for each in row)
    type_scale = min(max(scale, _SMALLEST_TYPE), 1.0)
    return {
        "titles": [(_title(each.table.title, scale * each.width_mm), 1) for each in row],
        "tables": [each.piece(each.table.rows, scale * each.width_mm / type_scale) for each in row],
        "scale": type_scale,
        "shares": [each.width_mm for each in row],
        "is_breakable": len(row) == 1
        and (len(row[0].table.rows) > _LONGEST_FOLD or scale < 1 or row[0].has_long_cells),
    }


def _folds(measured: _Measured) -> int:
    if len(measured.table.rows) < 1.5 * _SHORTEST_FOLD:
        return 1
    fitting = int((TEXT_WIDTH_MM + GAP_MM) // (measured.width_mm + GAP_MM))
    return max(1, min(fitting, math.ceil(2 * len(measured.table.rows) / _SHORTEST_FOLD)))


def lay_out_tables(tables: Sequence[Table]) -> Iterator[dict[str, Any]]:
    """Rows of tables, in the order given."""
    row: list[_Measured] = []
    for measured in map(_measure, tables):
        folds = _folds(measured)
        taken_mm = sum(each.width_mm + GAP_MM for each in row)
        is_long = any(len(each.table.rows) > _LONGEST_FOLD for each in (*row, measured))
        if row and (folds > 1 or is_long or taken_mm + measured.width_mm > _SQUEEZE * TEXT_WIDTH_MM):
            yield _side_by_side(row)
            row = []
        if folds > 1 or measured.is_ledger:
            yield from _folded(measured, folds)
        else:
            row.append(measured)
    if row:
        yield _side_by_side(row)
