"""A blank table to fill in."""

import csv
from collections.abc import Iterator, Sequence
from pathlib import Path

from app.tables.headings import HeadingMatcher, Match
from app.tables.units import russian_symbol, units_for
from methods.frame.blank import Blank
from methods.frame.readings import Column
from resources.errors import InputError
from resources.i18n import _, current_language
from resources.numbers import exact

Cells = list[str | float | None]
FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def write_template(path: Path, columns: Sequence[Column], blank: Blank | None = None) -> None:
    """Write an .xlsx or a .csv in the current language: the headings, and the rows that `blank` lays out."""
    matcher = HeadingMatcher(columns)
    if blank:
        by_name = {column.name: column for column in columns}
        columns = [by_name[name] for name in blank.columns]
    headings = [_heading(column, matcher) for column in columns]
    rows = list(_rows(blank)) if blank else []
    try:
        if path.suffix.lower() == ".xlsx":
            _write_workbook(path, headings, columns, rows)
        elif path.suffix.lower() == ".csv":
            _write_csv(path, headings, rows)
        else:
            raise InputError(_("{file}: a template's name must end in .xlsx, .csv or .pdf", file=path.name))
    except OSError as error:
        raise InputError(_("{file}: it cannot be written ({reason})", file=str(path), reason=error.strerror)) from None


def _rows(blank: Blank) -> Iterator[Cells]:
    for title, rows in blank.sections:
        if title:
            yield [f"# {title}"]  # a comment, which the reader passes over
        for row in rows:
            yield [row.get(name) for name in blank.columns]


def _heading(column: Column, matcher: HeadingMatcher) -> str:
    unit = units_for(column)[0]
    heading = _(column.label)
    if unit:
        heading += f", {russian_symbol(unit) if current_language() == 'ru' else unit}"
    # Two columns may share a label, and the template must still read back.
    return heading if matcher.match(heading) == Match(column, unit) else column.name


def _write_csv(path: Path, headings: list[str], rows: list[Cells]) -> None:
    for cell in (cell for cells in rows for cell in cells):
        if isinstance(cell, str) and cell.startswith(FORMULA_STARTS):
            raise InputError(_("In a .csv, a spreadsheet would take “{typed}” for a formula. Use .xlsx.", typed=cell))
    # Excel needs the byte-order mark to see UTF-8, and expects semicolons where the decimal mark is a comma.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter=";" if current_language() == "ru" else ",")
        writer.writerow(headings)
        writer.writerows([exact(cell) if isinstance(cell, float) else cell for cell in cells] for cells in rows)


def _write_workbook(path: Path, headings: list[str], columns: Sequence[Column], rows: list[Cells]) -> None:
    from openpyxl import Workbook  # slow to import
    from openpyxl.styles import Font

    workbook = Workbook()
    sheet = workbook.active
    sheet.append(headings)
    sheet.freeze_panes = "A2"
    for cell, column in zip(sheet[1], columns, strict=True):
        cell.font = Font(bold=True)
        whole_column = sheet.column_dimensions[cell.column_letter]
        whole_column.width = max(14, len(cell.value) + 4)
        if column.kind == "text":
            whole_column.number_format = "@"  # or 007 would become 7, and 1-2 a date
    for line, cells in enumerate(rows, 2):
        for place, value in enumerate(cells, 1):
            cell = sheet.cell(line, place, value)
            if isinstance(value, str):
                cell.data_type = "s"  # never a formula
                cell.number_format = "@"
            if len(cells) == 1:
                cell.font = Font(bold=True)
    workbook.save(path)
