"""Saving rows as the usual programs do, and reading them back."""

import csv
import io
import tempfile
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from app.tables.grid import load_file
from app.tables.reader import read_table
from resources.errors import InputError


def read(content, columns, remembered=None):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "замер.dat")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(load_file(path), columns, remembered)


def values(content, columns, remembered=None):
    return [reading.values for reading in read(content, columns, remembered).readings]


def warnings(content, columns):
    return "\n".join(map(str, read(content, columns).warnings))


def refusal(content, columns):
    with pytest.raises(InputError) as raised:
        read(content, columns)
    message = str(raised.value)
    assert message.startswith("замер.dat")
    assert "\n" not in message
    return message


def saved(workbook):
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def as_csv(rows, separator=",", **dialect):
    file = io.StringIO()
    csv.writer(file, delimiter=separator, **dialect).writerows(rows)
    return file.getvalue()


def xlsx_workbook(*sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for number, rows in enumerate(sheets, 1):
        sheet = workbook.create_sheet(f"Лист{number}")
        for row in rows:
            sheet.append(row)
    return workbook


def xls_workbook(*sheets):
    workbook = xlwt.Workbook()
    for number, rows in enumerate(sheets, 1):
        sheet = workbook.add_sheet(f"Лист{number}", cell_overwrite_ok=True)
        for line, row in enumerate(rows):
            for index, cell in enumerate(row):
                sheet.write(line, index, cell)
    return workbook


def as_xlsx(*sheets):
    return saved(xlsx_workbook(*sheets))


def as_xls(*sheets):
    return saved(xls_workbook(*sheets))


def as_ods(*sheets):
    document = OpenDocumentSpreadsheet()
    for number, rows in enumerate(sheets, 1):
        table = Table(name=f"Лист{number}")
        for row in rows:
            table.addElement(table_row := TableRow())
            for cell in row:
                is_text = isinstance(cell, str)
                table_cell = TableCell(valuetype="string") if is_text else TableCell(valuetype="float", value=cell)
                table_cell.addElement(P(text=cell if is_text else f"{cell:.1f}"))
                table_row.addElement(table_cell)
        document.spreadsheet.addElement(table)
    return saved(document)


def repacked(data, change):
    """The zipped workbook, with `change(name, content)` applied to each part."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return file.getvalue()


def replaced(data, old, new):
    return repacked(data, lambda name, content: content.replace(old.encode(), new.encode()))


WORKBOOK_WRITERS = [as_xlsx, as_xls, as_ods]
