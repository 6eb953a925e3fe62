import io
import struct
import zipfile
from datetime import date

import pytest
import xlwt

from app.tables import limits
from app.tables.grid import load_file
from tests.tables.columns import PAIRING, POWER
from tests.tables.saving import (
    WORKBOOK_WRITERS,
    as_ods,
    as_xls,
    as_xlsx,
    read,
    refusal,
    replaced,
    saved,
    values,
    warnings,
    xls_workbook,
    xlsx_workbook,
)

HEADER = ["serial", "r_ohm", "u_v"]
ROWS = [HEADER, ["A", 150, 1.5]]
every_format = pytest.mark.parametrize("write", WORKBOOK_WRITERS)


def ods_with(rows_xml):
    return replaced(as_ods(ROWS), "</table:table>", rows_xml + "</table:table>")


def ods_row(cells_xml, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells_xml}</table:table-row>'


def ods_number(number, attributes="", content=""):
    return (
        f'<table:table-cell office:value-type="float" office:value="{number}" {attributes}>{content}</table:table-cell>'
    )


@every_format
def test_numbers_and_texts(write):
    rows = [["Протокол"], [], ["", *HEADER], ["", 7, 150, -0.07], ["", "007", "1 500,25", 1 / 8]]
    assert [(reading.line, reading.values) for reading in read(write(rows), POWER).readings] == [
        (4, {"serial": "7", "r_ohm": 150, "u_v": -0.07}),
        (5, {"serial": "007", "r_ohm": 1500.25, "u_v": 0.125}),
    ]


@every_format
def test_the_one_sheet_that_fits_is_read(write):
    data = write([["Notes"], ["none"]], [HEADER], ROWS, [])
    assert values(data, POWER) == [{"serial": "A", "r_ohm": 150, "u_v": 1.5}]
    assert "sheet “Лист3”: the other sheets were not read: “Лист1”" in warnings(data, POWER)


@every_format
def test_several_sheets_that_fit_are_refused(write):
    assert "“Лист1”, “Лист2” all hold" in refusal(write(ROWS, ROWS), POWER)


@every_format
def test_doubtful_cells(write):
    assert "“1,234” may mean" in refusal(write([*ROWS, ["B", "1,234"]]), POWER)
    assert "lost digits" in refusal(write([HEADER, [1.23456789012345e17, 1]]), POWER)
    assert "“redo” stands under no heading" in warnings(write([HEADER, ["A", 1, 2, "redo"]]), POWER)


@every_format
def test_a_cut_off_workbook_is_refused(write):
    data = write(ROWS)
    assert "damaged" in refusal(data[: len(data) // 2], POWER)


def test_hidden_sheets_are_not_read():
    xlsx, xls = xlsx_workbook(ROWS, ROWS), xls_workbook(ROWS, ROWS)
    xlsx["Лист2"].sheet_state = "hidden"
    xls.get_sheet(1).visibility = 1
    assert len(values(saved(xlsx), POWER)) == len(values(saved(xls), POWER)) == 1


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ([date(2026, 2, 1), 1, 1], "column serial: the spreadsheet holds a date or a time, “2026-02-01”"),
        (["B", 1, date(2026, 2, 1)], "column u_v: the spreadsheet holds a date"),
        (["B", 1, "#DIV/0!"], "column u_v: “#DIV/0!” is a spreadsheet's error"),
        (["B", 1, "=C2*2"], "column u_v: the formula “=C2*2” has no saved result"),
        (["B", 1, True], "“TRUE” is not a number"),
    ],
)
def test_xlsx_cells_that_hold_no_value(row, words):
    assert words in refusal(as_xlsx([*ROWS, row]), POWER)


def test_xlsx_formulas_give_their_saved_results():
    data = as_xlsx([[*HEADER, "day"], ["A", 1, "=1+2", date(2026, 2, 1)]])
    for empty in ("<v></v>", "<v/>", "<v />"):
        data = replaced(data, empty, "<v>3</v>")
    assert values(data, POWER)[0]["u_v"] == 3
    assert "no saved result" in refusal(replaced(data, "<v>3</v>", "<v>0</v>"), POWER)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda row: row.write(2, date(2026, 2, 1), xlwt.easyxf(num_format_str="D-MMM")), "“2026-02-01”"),
        (lambda row: row.write(2, 0.05, xlwt.easyxf(num_format_str="0%")), "“5%” is not a number"),
        (lambda row: row.set_cell_error(2, "#DIV/0!"), "“#DIV/0!”"),
        (lambda row: row.write(2, xlwt.Formula("1+2")), "no saved result"),
    ],
)
def test_xls_cells_that_hold_no_value(spoil, words):
    workbook = xls_workbook([HEADER, ["A", 150]])
    spoil(workbook.get_sheet(0).row(1))
    assert words in refusal(saved(workbook), POWER)


def test_an_xls_formula_that_gave_an_empty_text_is_an_empty_cell():
    workbook = xls_workbook([HEADER, ["A", 150, xlwt.Formula('""')]])
    recalculated = struct.pack("<3H6x", 0x1C1, 8, 0x1C1)  # it takes its room from the record of the author's name
    data = saved(workbook).replace(b"\x5c\x00\x70\x00" + b"None".ljust(12), recalculated + b"\x5c\x00\x64\x00")
    assert values(data, POWER) == [{"serial": "A", "r_ohm": 150}]


def test_an_xls_whose_short_sectors_run_in_a_loop_is_refused():
    def entry(name, kind, child, first_sector, size):
        encoded = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBx3i36xii4x", encoded, len(encoded), kind, -1, -1, child, first_sector, size)

    header = as_xls(ROWS)[:44] + struct.pack("<9i", 1, 1, 0, 4096, 2, 1, -2, 0, 0)
    table = struct.pack("<4i", -3, -2, -2, -2)
    directory = entry("Root Entry", 5, 1, 3, 512) + entry("Workbook", 2, -1, 0, 128) + bytes(256)
    short_table = struct.pack("<2i", 1, 0)
    data = b"".join(sector.ljust(512, b"\xff") for sector in (header, table, directory, short_table, b""))
    assert "damaged" in refusal(data, POWER)


def test_xls_texts_that_run_over_several_records():
    serials = [f"{'датчик' if number % 3 else 'sensor'}-{number}" * 5 for number in range(1500)]
    assert [row["serial"] for row in values(as_xls([HEADER, *([serial, 1] for serial in serials)]), POWER)] == serials


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ('<table:table-cell office:value-type="date" office:date-value="2026-02-01"/>', "“2026-02-01”"),
        (ods_number(1, 'table:formula="of:=TRUE()"', "<text:p>TRUE</text:p>"), "“TRUE” is not a number"),
        ('<table:table-cell table:formula="of:=1+2"/>', "“=1+2” has no saved result"),
        ('<table:table-cell calcext:value-type="error"><text:p>#ССЫЛ!</text:p></table:table-cell>', "“#ССЫЛ!”"),
    ],
)
def test_ods_cells_that_hold_no_value(cell, words):
    assert words in refusal(ods_with(ods_row(ods_number(1) * 2 + cell)), POWER)


def test_ods_repeats_and_comments():
    comment = "<office:annotation><text:p>check</text:p></office:annotation>"
    serial = f'<table:table-cell office:value-type="string">{comment}<text:p>B<text:s/>1</text:p></table:table-cell>'
    padding = '<table:table-cell table:number-columns-repeated="16381"/>'
    row = ods_row(serial + ods_number(2, 'table:number-columns-repeated="2"') + padding, 2)
    data = ods_with(row + ods_row(padding, 1_048_570))
    assert values(data, POWER)[1:] == [{"serial": "B 1", "r_ohm": 2, "u_v": 2}] * 2


def test_zeros_that_a_format_shows_stay_in_a_serial():
    xlsx, xls = xlsx_workbook([*ROWS, [7, 1]]), xls_workbook([*ROWS, [7, 1]])
    xlsx.active["A3"].number_format = "000"
    xls.get_sheet(0).write(2, 0, 7, xlwt.easyxf(num_format_str="000"))
    ods = ods_with(ods_row(ods_number(7, content="<text:p>007</text:p>") + ods_number(1)))
    assert [values(data, POWER)[1]["serial"] for data in (saved(xlsx), saved(xls), ods)] == ["007"] * 3


def test_a_merged_cell_belongs_to_each_of_its_rows():
    rows = [["Зав. №", "t", "R"], ["", "°C", "Ом"], ["A", 0, 100], ["", 100, 138.5]]
    xlsx, xls = xlsx_workbook(rows), xls_workbook(rows)
    for top in (1, 3):
        xlsx.active.merge_cells(f"A{top}:A{top + 1}")
        xls.get_sheet(0).merge(top - 1, top, 0, 0)
    for data in (saved(xlsx), saved(xls)):
        assert values(data, PAIRING)[1] == {"serial": "A", "t_c": 100, "r_ohm": 138.5}
    top = ods_row(ods_number(7, 'table:number-rows-spanned="2"') + ods_number(1))
    below = ods_row("<table:covered-table-cell/>" + ods_number(2))
    assert values(ods_with(top + below), POWER)[2] == {"serial": "7", "r_ohm": 2}


@pytest.mark.parametrize(("far", "words"), [("XFD2", "1024 columns"), ("A1048576", "1000000 rows")])
def test_a_far_away_cell_is_refused(far, words):
    workbook = xlsx_workbook(ROWS)
    workbook.active[far] = "x"
    assert words in refusal(saved(workbook), POWER)


@pytest.mark.parametrize(
    ("rows", "columns", "words"), [(10**9, 1, "1000000 rows"), (1, 10**9, "1024 columns"), (900_000, 1000, "cells")]
)
def test_repeated_cells_are_counted_before_they_are_made(rows, columns, words):
    assert words in refusal(ods_with(ods_row(ods_number(1, f'table:number-columns-repeated="{columns}"'), rows)), POWER)


def test_the_unpacked_size_is_capped(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MEGABYTE)
    assert "unpacks to more than" in refusal(ods_with(" " * limits.MEGABYTE), POWER)


def test_entities_and_endless_nesting_are_refused():
    doctype = '<!DOCTYPE a [<!ENTITY b "c">]><office:document-content'
    assert "damaged" in refusal(replaced(as_ods(ROWS), "<office:document-content", doctype), POWER)
    assert "damaged" in refusal(ods_with("<a>" * 300_000 + "</a>" * 300_000), POWER)


def test_a_cancellation_is_not_taken_for_damage(tmp_path):
    def cancel(fraction):
        raise RuntimeError("cancelled")

    (tmp_path / "a.xlsx").write_bytes(as_xlsx(ROWS))
    with pytest.raises(RuntimeError, match="cancelled"):
        load_file(tmp_path / "a.xlsx", cancel)


@pytest.mark.parametrize("error", ["#DIV/0!", "#ЗНАЧ!", "#Н/Д", "#NV", "#¡REF!", "Err:502"])
def test_an_error_that_excel_saves_in_an_ods_as_zero_is_refused(error):
    serial = '<table:table-cell office:value-type="string"><text:p>B</text:p></table:table-cell>'
    failed = ods_number(0, 'table:formula="of:=1/0"', f"<text:p>{error}</text:p>")
    assert f"“{error}” is a spreadsheet's error" in refusal(ods_with(ods_row(serial + ods_number(150) + failed)), POWER)


def hand_made_xlsx(cells_xml, folder="xl/", sheet="sheet1.xml", target=None, lead=""):
    """As small programs write one: the least that a spreadsheet opens."""
    link = '<Relationships><Relationship Id="a" Type="http://x/{}" Target="{}"/>{}</Relationships>'
    header = "".join(f'<c t="inlineStr"><is><t>{name}</t></is></c>' for name in HEADER)
    chart = '<Relationship Id="b" Type="http://x/chartsheet" Target="absent.xml"/>'
    parts = {
        "_rels/.rels": link.format("officeDocument", f"/{folder}book.xml", ""),
        f"{folder}_rels/book.xml.rels": link.format("worksheet", target or sheet, chart),
        f"{folder}book.xml": '<workbook><sheets><sheet name="Lot" id="a"/><sheet id="b"/></sheets></workbook>',
        folder + sheet: f'{lead}<?xml version="1.0"?><worksheet><row>{header}</row><row>{cells_xml}</row></worksheet>',
    }
    with zipfile.ZipFile(data := io.BytesIO(), "w") as package:
        for name, content in parts.items():
            package.writestr(name, content)
    return data.getvalue()


PLAIN_CELLS = '<c t="str"><v>007</v></c><c><v>150</v></c><c><v>1</v></c>'


@pytest.mark.parametrize(
    "data",
    [
        hand_made_xlsx(PLAIN_CELLS, folder=""),
        hand_made_xlsx(PLAIN_CELLS, sheet="my sheet.xml", target="my%20sheet.xml"),
        hand_made_xlsx(PLAIN_CELLS, sheet="w/s.xml", target="w\\s.xml"),
        hand_made_xlsx(PLAIN_CELLS, target="xl/sheet1.xml"),
        hand_made_xlsx(PLAIN_CELLS, lead="\r\n"),
        hand_made_xlsx('<c r="a2" t="str"><v>007</v></c><c r="$B$2"><v> 150 </v></c><c r="" t=""><v>1,0</v></c>'),
        hand_made_xlsx(
            '<c t="inlineStr"><v>7</v><is><r><t>0</t></r><r><t>07</t></r><rPh><t>x</t></rPh></is></c>'
            '<c t="inlineStr"><v>150</v></c><c t="inlineStr"><is><t>1</t></is><v>1</v></c>'
        ),
        hand_made_xlsx("<c><is><t>007</t></is></c><c><v>150</v><is><t>150</t></is></c><c><v>1</v></c>"),
    ],
    ids=range(8),
)
def test_valid_workbooks_of_unusual_writers(data):
    assert values(data, POWER) == [{"serial": "007", "r_ohm": 150, "u_v": 1}]
