"""XLS of Excel 2003 and earlier, through xlrd."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from app.tables.sheet import ROWS_PER_REPORT, Cell, Progress
from app.tables.workbooks.builder import (
    DamagedError,
    WorkbookBuilder,
    error_cell,
    excel_format_kind,
    excel_number,
    uncalculated_cell,
)

_FIRST_UNICODE_VERSION = 80
_RECALC_ID_RECORD = b"\xc1\x01\x08\x00\xc1\x01"  # left by a program that has calculated the formulas; xlrd skips it


def read_xls(data: bytes, builder: WorkbookBuilder, progress: Progress) -> None:
    with _as_damage():
        book = _open(data)
    kinds = [excel_format_kind(style.format_key, _format_code(book, style.format_key)) for style in book.xf_list]
    was_calculated = _RECALC_ID_RECORD in book.mem
    for number in range(book.nsheets):
        progress(number / book.nsheets)
        with _as_damage():
            sheet = book.sheet_by_index(number)
        book.unload_sheet(number)  # the format caps one sheet at 65,536 × 256 cells, but not the number of sheets
        if sheet.visibility:
            continue
        builder.start_sheet(sheet.name)
        for row in range(sheet.nrows):
            if row % ROWS_PER_REPORT == 0:
                progress((number + row / sheet.nrows) / book.nsheets)
            for index, (cell_type, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
                if cell_type not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    kind = kinds[sheet.cell_xf_index(row, index)]
                    builder.put(row + 1, index, _cell(cell_type, value, kind, was_calculated))
        for top, past_bottom, left, _past_right in sheet.merged_cells:
            builder.merge_down(top + 1, past_bottom, left)


@contextmanager
def _as_damage() -> Iterator[None]:
    """xlrd meets a damaged file with whatever breaks first, failed assertions included."""
    try:
        yield
    except Exception as error:
        raise DamagedError from error


def _open(data: bytes) -> Any:
    _refuse_loops(CompDoc(data, logfile=io.StringIO()))
    options = {
        "file_contents": data,
        "logfile": io.StringIO(),  # or its remarks would land in the JSON on standard output
        "formatting_info": True,
        "on_demand": True,
        "ragged_rows": True,
        "ignore_workbook_corruption": True,  # some programs' exports claim a sector twice, and Excel opens them
    }
    book = xlrd.open_workbook(**options)
    if book.biff_version < _FIRST_UNICODE_VERSION and book.codepage is None:
        book = xlrd.open_workbook(**options, encoding_override="cp1251")
    return book


def _refuse_loops(container: Any) -> None:
    """xlrd would follow a short stream's chain of sectors round a loop until the memory ran out."""
    for entry in container.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < container.min_size_std_stream:
            sector = entry.first_SID
            seen = set()
            while sector >= 0:
                if sector in seen:
                    raise DamagedError
                seen.add(sector)
                sector = container.SSAT[sector]


def _format_code(book: Any, format_id: int) -> str:
    return (book.format_map[format_id].format_str or "") if format_id in book.format_map else ""


def _cell(cell_type: int, value: Any, format_kind: str, was_calculated: bool) -> Cell:
    if cell_type == xlrd.XL_CELL_TEXT:
        # Programs that cannot calculate save an empty text as each formula's result.
        return str(value).strip() if value or was_calculated else uncalculated_cell("…")
    if cell_type == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if value else "FALSE"
    if cell_type == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(value, "#N/A"))
    return excel_number(float(value), format_kind)
