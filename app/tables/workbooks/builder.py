"""Collecting a workbook's cells within the limits."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from app.tables import limits
from app.tables.sheet import ROWS_PER_REPORT, Cell, Progress, Row, Spoilt, shown
from resources.i18n import text

_MOST_SHEETS = 10_000
_LITERALS = re.compile(r'"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]|general', re.IGNORECASE)
_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}


class DamagedError(Exception):
    """The file is no sound workbook."""


@dataclass
class Worksheet:
    """One sheet of a workbook."""

    name: str
    cells: dict[int, list[Cell]] = field(default_factory=dict)  # by row number; empty rows take no room
    separator: str = ""
    guessed_encoding: str = ""

    def rows(self, progress: Progress | None = None) -> Iterator[Row]:
        for done, line in enumerate(sorted(self.cells), 1):
            if progress and done % ROWS_PER_REPORT == 0:
                progress(done / len(self.cells))
            yield line, self.cells[line]


class WorkbookBuilder:
    """Collects a workbook's cells within the limits on size."""

    def __init__(self) -> None:
        self.sheets: list[Worksheet] = []
        self._cell_count = 0

    def start_sheet(self, name: str) -> None:
        if len(self.sheets) == _MOST_SHEETS:
            raise DamagedError
        self.sheets.append(Worksheet(name or str(len(self.sheets) + 1)))

    def _reserve(self, last_line: int, width: int, cells: int) -> None:
        """Count cells before they are made, since a few bytes can claim millions."""
        self._cell_count += cells
        limits.check_extent(last_line, width, self._cell_count)

    def put(self, line: int, index: int, cell: Cell) -> None:
        if cell == "":
            return
        if line < 1 or index < 0:
            raise ValueError("a cell outside the sheet")
        row = self.sheets[-1].cells.setdefault(line, [])
        if index < len(row):
            row[index] = cell
            return
        self._reserve(line, index + 1, index + 1 - len(row))
        if index > len(row):
            row.extend([""] * (index - len(row)))
        row.append(cell)

    def repeat_row(self, line: int, times: int) -> None:
        rows = self.sheets[-1].cells
        self._reserve(line + times, 0, times * len(rows[line]))
        rows.update((line + step, rows[line].copy()) for step in range(1, times + 1))

    def merge_down(self, first_line: int, last_line: int, index: int) -> None:
        """A cell merged over several rows, such as a sensor's serial number, belongs to each of them."""
        rows = self.sheets[-1].cells
        top = rows.get(first_line, [])
        if index < len(top) and last_line > first_line:
            self._reserve(0, 0, last_line - first_line)
            for line in range(first_line + 1, last_line + 1):
                if line in rows:
                    self.put(line, index, top[index])


def error_cell(typed: str) -> Spoilt:
    return Spoilt(typed, text("“{typed}” is a spreadsheet's error, not a value", typed=typed[:40]))


def date_cell(typed: str) -> Spoilt:
    cause = text(
        "the spreadsheet holds a date or a time, “{typed}”: format the column as text and type the value again",
        typed=typed[:40],
    )
    return Spoilt(typed, cause)


def uncalculated_cell(formula: str) -> Spoilt:
    typed = "=" + formula.removeprefix("=")[:80]
    cause = text("the formula “{typed}” has no saved result: open the file in a spreadsheet and save it", typed=typed)
    return Spoilt(typed, cause)


def percent_cell(number: float) -> str:
    """As it is shown, so that it is refused like the same text in a CSV file."""
    return f"{100 * number:.12g}%"


def excel_format_kind(format_id: int, code: str) -> str:
    """What a number format makes of a number: "date", "percent", the zeros that pad it, or "" for nothing."""
    bare = _LITERALS.sub("", code[:255])
    if re.search("[dmyhs]", bare, re.IGNORECASE) or (not code and format_id in _BUILT_IN_DATES):
        return "date"
    if "%" in bare or (not code and format_id in (9, 10)):
        return "percent"
    return code if re.fullmatch("0{2,30}", code) else ""


def excel_number(number: float, format_kind: str) -> Cell:
    if not format_kind:
        return number
    if format_kind == "percent":
        return percent_cell(number)
    if format_kind == "date":
        return date_cell(_excel_date(number))
    return shown(number).zfill(len(format_kind)) if number.is_integer() else number


def _excel_date(days: float) -> str:
    if not 0 <= days < 1e6:
        return shown(days)
    moment = datetime(1899, 12, 30) + timedelta(days=days)
    return f"{moment:%H:%M:%S}" if days < 1 else f"{moment:%Y-%m-%d}"
