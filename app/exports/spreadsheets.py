"""CSV and XLSX, with every digit, and with text that stays text."""

import io
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any, Protocol

from app.exports.markup import xml_text
from app.exports.plan import Plan, PlannedFile, Request, status_warnings
from app.exports.sheets import sheets_of
from app.runs.shares import items_by_owner
from app.tables.template import FORMULA_STARTS
from resources.i18n import _, current_language, localise_digits
from storage.states import Review

SHEET_ROWS = 2**20 - 1  # Excel's limit, less the headings
_MEASURED_ROWS = 200
_WIDEST_COLUMN = 60  # letters


class Sheet(Protocol):
    """What a workbook's sheet or a CSV file is made from."""

    @property
    def name(self) -> str: ...

    @property
    def rows(self) -> Sequence[Any]: ...

    def lines(self) -> Iterator[list[Any]]:
        """The headings, then the rows."""


def _warnings(request: Request) -> list[str]:
    found = []
    for run in request.runs:
        found += status_warnings(run) if run.is_simulated or run.review in (Review.REPLACED, Review.ANNULLED) else []
        if request.serial is None and len(items_by_owner(run)) > 1:
            found.append(_("Run {run} holds parts of several owners, so this file is not for a customer.", run=run.id))
        if run.superseded:
            found.append(_("Run {run} has superseded readings; the column “superseded” says why.", run=run.id))
    return found


def plan_csv(request: Request) -> Plan:
    readings, *others = sheets_of(request)
    files = [PlannedFile(sheet.name, partial(csv_file, sheet)) for sheet in others]
    return Plan([PlannedFile("", partial(csv_file, readings)), *files], _warnings(request))


def plan_xlsx(request: Request) -> Plan:
    return Plan([PlannedFile("", lambda: xlsx_file(sheets_of(request)))], _warnings(request))


def _csv_cell(value: Any) -> str:
    if value is None or value == "":
        return ""
    if not isinstance(value, str):
        return localise_digits(repr(value))
    # Quotes do not stop a spreadsheet from running a formula; an apostrophe does.
    guard = "'" if value.lstrip().startswith(FORMULA_STARTS) or value[0] in "\t\r\n" else ""
    return '"' + guard + value.replace('"', '""') + '"'


def csv_file(sheet: Sheet) -> bytes:
    """As the spreadsheets of the language expect it. Without the byte order mark Excel misreads Cyrillic."""
    separator = ";" if current_language() == "ru" else ","
    lines = sheet.lines()
    text = "".join(separator.join(map(_csv_cell, line)) + "\r\n" for line in lines)
    return text.encode("utf-8-sig", errors="backslashreplace")


def xlsx_file(sheets: Sequence[Sheet]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(page: Any, value: Any, is_heading: bool = False) -> Any:
        if not isinstance(value, str | float):
            return value
        made = WriteOnlyCell(page, xml_text(value) if isinstance(value, str) else repr(value))
        # Left to itself, openpyxl makes a formula of "=..." and rounds a number to 16 digits.
        made.data_type = "s" if isinstance(value, str) else "n"
        if isinstance(value, str):
            made.number_format = "@"
        if is_heading:
            made.font = Font(bold=True)
        return made

    workbook = Workbook(write_only=True)
    saved = io.BytesIO()
    for sheet in sheets:
        lines = sheet.lines()
        headings = next(lines)
        sample = list(islice(sheet.lines(), _MEASURED_ROWS))
        for start in range(0, len(sheet.rows) or 1, SHEET_ROWS):
            page = workbook.create_sheet(f"{sheet.name} {start // SHEET_ROWS + 1}" if start else sheet.name)
            page.freeze_panes = "A2"
            for index, cells in enumerate(zip(*sample, strict=True), 1):
                longest = max(len(each) for each in cells if isinstance(each, str))
                page.column_dimensions[get_column_letter(index)].width = min(max(longest + 2, 14), _WIDEST_COLUMN)
            page.append([cell(page, heading, is_heading=True) for heading in headings])
            for line in islice(lines, SHEET_ROWS):
                page.append([None if value == "" else cell(page, value) for value in line])
    workbook.save(saved)
    return saved.getvalue()
