"""A blank table to fill in."""

import csv
from collections.abc import Sequence
from pathlib import Path

from app.tables.headings import HeadingMatcher, Match
from app.tables.units import russian_symbol, units_for
from methods.frame.readings import Column
from resources.errors import InputError
from resources.i18n import _, current_language


def write_template(path: Path, columns: Sequence[Column]) -> None:
    """Write an .xlsx or a .csv that holds only the headings, in the current language."""
    matcher = HeadingMatcher(columns)
    headings = [_heading(column, matcher) for column in columns]
    try:
        if path.suffix.lower() == ".xlsx":
            _write_workbook(path, headings, columns)
        elif path.suffix.lower() == ".csv":
            _write_csv(path, headings)
        else:
            raise InputError(_("{file}: a template's name must end in .xlsx or .csv", file=path.name))
    except OSError as error:
        raise InputError(_("{file}: it cannot be written ({reason})", file=str(path), reason=error.strerror)) from None


def _heading(column: Column, matcher: HeadingMatcher) -> str:
    unit = units_for(column)[0]
    heading = _(column.label)
    if unit:
        heading += f", {russian_symbol(unit) if current_language() == 'ru' else unit}"
    # Two columns may share a label, and the template must still read back.
    return heading if matcher.match(heading) == Match(column, unit) else column.name


def _write_csv(path: Path, headings: list[str]) -> None:
    # Excel needs the byte-order mark to see UTF-8, and expects semicolons where the decimal mark is a comma.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, delimiter=";" if current_language() == "ru" else ",").writerow(headings)


def _write_workbook(path: Path, headings: list[str], columns: Sequence[Column]) -> None:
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
    workbook.save(path)
