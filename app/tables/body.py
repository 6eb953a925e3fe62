"""Telling the rows of readings from what else stands under a header."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from app.tables.delimited import SPACE, WIDE_SPACE
from app.tables.fields import Field, is_spreadsheet_error
from app.tables.header import Header, has_number, is_comment, is_number
from app.tables.remarks import Remarks
from app.tables.sheet import Cell, Progress, Row, quoted, shown, trimmed
from app.tables.vocabulary import SUMMARIES, is_summary
from resources.errors import InputError
from resources.i18n import _, text

_SUMMARY_INITIALS = {initial for word in SUMMARIES for initial in (word.strip()[0], word.strip()[0].upper())}
_RULE = re.compile(r"```\w*|[-–—=_+|:─═\s]+")
_PROSE = re.compile(r"[^\W\d_]{3}[:\s]")
_WHOLE = re.compile(r"[-+−]?\d+")
_FRACTION = re.compile(r"\d+(?:[eE][-+]?\d+)?")


class Body:
    """The rows under a table's header, read as values."""

    def __init__(self, header: Header, fields: Sequence[Field], remarks: Remarks) -> None:
        self._header = header
        self._remarks = remarks
        self._width = len(header.headings)
        self._separator = header.sheet.separator
        self._read = [field.index for field in fields]
        self._numeric = [field.index for field in fields if field.column.kind != "text"]
        self._fractional = {field.index for field in fields if field.column.kind == "number"}
        self._required = {field.index for field in fields if field.column.required}
        self._repeats = {_words(cells) for _line, cells in header.own_rows}
        self._repeats |= {_words(cells) for _line, cells in header.above if not has_number(cells)}
        self._serials_start_with_hash = any(
            field.index == 0 and field.column.kind == "text" for field in fields
        ) and all(is_comment(cells) for _line, cells in header.below if has_number(cells))
        self._has_decimal_points = any(
            is_number(cell) and "." in shown(cell) for _line, cells in header.below for cell in self._numbers(cells)
        )

    def rows(self, progress: Progress | None) -> Iterator[Row]:
        """The rows of readings, each with a cell for every heading."""
        note: Row | None = None
        short_lines: list[int] = []  # the first and the last
        last_line = last_header_line = self._header.last_line
        for row in self._sheet_rows(progress):
            line, cells = row
            if line <= last_header_line or self._is_aside(line, cells):
                continue
            if not self._has_reading(cells):
                if _words(cells) in self._repeats or _RULE.fullmatch("".join(map(shown, cells))[:200]):
                    continue
                if self._is_note(cells):
                    note = note or row
                    continue
                if not any(index < len(cells) and cells[index] != "" for index in self._read):
                    self._left_out("unused", line, cells)  # such as a form's numbered rows that nobody filled
                    continue
            if note:
                # It may be a heading that gives the rows below another meaning.
                cause = _(
                    "“{typed}” stands among the readings: remove it, or start it with #", typed=self._typed(note[1])
                )
                raise self._remarks.refusal(cause, note[0])
            if len(cells) < self._width:
                short_lines = [*short_lines[:1], line]
            last_line = line
            yield line, self._aligned(line, cells)
        if self._separator and short_lines == [last_line]:
            self._remarks.warn(
                text("the last row is the only short one: check that the file is not cut off"), last_line
            )
        if note:
            self._left_out("note", *note)

    def _sheet_rows(self, progress: Progress | None) -> Iterator[Row]:
        try:
            yield from self._header.sheet.rows(progress)
        except InputError as error:
            raise self._remarks.refusal(str(error)) from None

    def _numbers(self, cells: list[Cell]) -> list[Cell]:
        return [cells[index] for index in self._numeric if index < len(cells)]

    def _has_reading(self, cells: list[Cell]) -> bool:
        for index in self._numeric:
            if index < len(cells) and (
                not isinstance(cell := cells[index], str) or cell[:1].isdigit() or is_number(cell)
            ):
                return True
        return False

    def _is_aside(self, line: int, cells: list[Cell]) -> bool:
        """A comment or a row of totals."""
        first = cells[0] or next(cell for cell in cells if cell != "")
        if not isinstance(first, str):
            return False
        if first[0] in "#/" and is_comment(cells):
            if not has_number(cells):
                return True
            if self._serials_start_with_hash or is_spreadsheet_error(first):
                return False
            if sum(map(is_number, cells)) * 2 >= len(trimmed(cells)) or self._has_reading(cells):
                self._left_out("comment", line, cells)
            return True
        if first[0] in _SUMMARY_INITIALS and is_summary(first):
            self._left_out("summary", line, cells)
            return True
        return False

    def _is_note(self, cells: list[Cell]) -> bool:
        """Words such as a signature, and not a part whose readings are missing."""
        if self._separator == SPACE:
            return len(cells) != self._width and bool(_PROSE.search(self._typed(cells)))
        filled = [shown(cell) for cell in cells if cell != ""]
        is_sparse = len(filled) < max(2, len(self._required))
        return bool(_PROSE.search(filled[0])) and (is_sparse or filled[0].endswith(":"))

    def _aligned(self, line: int, cells: list[Cell]) -> list[Cell]:
        count = len(cells)
        if count > self._width and len(trimmed(cells)) > self._width:
            self._handle_extra_cells(line, cells)
        elif count < self._width and self._separator in (SPACE, WIDE_SPACE):
            cause = _("“{typed}” has too few cells, and spaces do not show which is missing", typed=self._typed(cells))
            raise self._remarks.refusal(cause, line)
        if self._separator == "," and (count != self._width or not self._has_decimal_points):
            self._check_decimal_commas(line, cells)
        return cells if count >= self._width else cells + [""] * (self._width - count)

    def _handle_extra_cells(self, line: int, cells: list[Cell]) -> None:
        extra = quoted(next(cell for cell in cells[self._width :] if cell != ""))
        if not self._separator or extra.startswith("#"):  # a margin note: no separator has shifted the cells
            remark = text("“{typed}” stands under no heading, and was ignored like any others there", typed=extra)
            self._remarks.warn_once("margin", remark, line)
            return
        if self._separator == "," and self._split_numbers(cells):
            raise self._decimal_comma_refusal(line, cells)
        cause = _("“{typed}” has more cells than the {count} headings", typed=self._typed(cells), count=self._width)
        raise self._remarks.refusal(cause, line)

    def _split_numbers(self, cells: list[Cell]) -> list[int]:
        """Where a comma may have cut a number in two."""
        return [
            index
            for index, (whole, fraction) in enumerate(pairwise(map(shown, cells)))
            if index in self._fractional and _WHOLE.fullmatch(whole) and _FRACTION.fullmatch(fraction)
        ]

    def _check_decimal_commas(self, line: int, cells: list[Cell]) -> None:
        """A split number makes no extra cell where it spills into a column that may be empty."""
        spare = [i for i, cell in enumerate(cells) if cell != "" and i not in self._required]
        if not spare or any("." in shown(cell) for cell in self._numbers(cells)):
            return
        if not any(index < spare[-1] for index in self._split_numbers(cells)):
            return
        if len(cells) < self._width:
            raise self._decimal_comma_refusal(line, cells)
        remark = text(
            "“{typed}” was read as whole numbers: check that no comma is a decimal one", typed=self._typed(cells)
        )
        self._remarks.warn_once("whole numbers", remark, line)

    def _decimal_comma_refusal(self, line: int, cells: list[Cell]) -> InputError:
        cause = _(
            "the cells of “{typed}” do not match the headings: commas seem to part both columns and decimals. "
            "Save the file with semicolons, or with decimal points",
            typed=self._typed(cells),
        )
        return self._remarks.refusal(cause, line)

    def _left_out(self, kind: str, line: int, cells: list[Cell]) -> None:
        remark = text("“{typed}” and any rows like it were not taken as readings", typed=self._typed(cells))
        self._remarks.warn_once(kind, remark, line)

    def _typed(self, cells: list[Cell]) -> str:
        return quoted((self._separator or " ").join(map(shown, trimmed(cells))))


def _words(cells: list[Cell]) -> tuple[str, ...]:
    return tuple(map(shown, trimmed(cells)))
