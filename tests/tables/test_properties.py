"""Any table in any supported form reads back the same, and any bytes give a table or a refusal."""

import csv
import math
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from app.tables.grid import load_pasted
from app.tables.layout import recognise
from resources.errors import InputError
from tests.tables.columns import PAIRING
from tests.tables.saving import WORKBOOK_WRITERS, as_csv, as_ods, as_xls, as_xlsx, repacked, values

SERIAL_HEADINGS = ["serial", "Зав. №", "S/N", "Serial number", "ЗАВОДСКОЙ НОМЕР"]
ZERO_BY_HEADING = {"t_c": 0, "t, °C": 0, "Температура, °С": 0, "T (K)": Decimal("273.15"), "Т, К": Decimal("273.15")}
SHIFT_BY_HEADING = {"r_ohm": 0, "R, Ом": 0, "Сопротивление, кОм": -3, "R [mOhm]": 3, "R, МОм": -6}
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "cp866"]

sensor_rows = st.tuples(
    st.from_regex(r"[0-9]{1,6}|[A-DБГД]{1,2}[-/ ,;\"]?[0-9]{1,4}", fullmatch=True),
    st.decimals(-200, 250, places=2),
    st.decimals("0.0001", 100_000, places=4),
)


@st.composite
def tables(draw):
    """Rows as a person lays them out, and the readings that they mean."""
    sensors = draw(st.lists(sensor_rows, min_size=1, max_size=6))
    header = [draw(st.sampled_from([*names])) for names in (SERIAL_HEADINGS, ZERO_BY_HEADING, SHIFT_BY_HEADING)]
    zero, shift = ZERO_BY_HEADING[header[1]], SHIFT_BY_HEADING[header[2]]
    order = draw(st.permutations(range(3)))
    header, *body = (
        [row[index] for index in order] for row in [header, *((s, t + zero, r.scaleb(shift)) for s, t, r in sensors)]
    )
    rows = [*draw(st.sampled_from([[], [["Протокол 12, партия 3"], []], [["Дата", "01.02.2026"]]])), header]
    for row in body:
        rows += [row, *draw(st.sampled_from([[], [], [[]], [["# пауза"]], [header]]))]
    return rows, [{"serial": serial, "t_c": float(t), "r_ohm": float(r)} for serial, t, r in sensors]


@settings(max_examples=300)
@given(
    tables(),
    st.sampled_from(",;\t| "),
    st.sampled_from(".,"),
    st.sampled_from(ENCODINGS),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.booleans(),
)
def test_any_text_form_reads_back(table, separator, mark, encoding, line_end, quoting, is_declared):
    rows, expected = table
    typed = [[cell if isinstance(cell, str) else f"{cell:f}".replace(".", mark) for cell in row] for row in rows]
    content = as_csv(typed, separator, lineterminator=line_end, quoting=quoting)
    if is_declared and separator != " ":
        content = f"sep={separator}{line_end}{content}"
    assert values(content.encode(encoding), PAIRING) == expected


@given(tables(), st.sampled_from(WORKBOOK_WRITERS))
def test_any_workbook_reads_back(table, write):
    rows, expected = table
    stored = [[cell if isinstance(cell, str) else float(cell) for cell in row] for row in rows]
    assert values(write(stored), PAIRING) == expected


def assert_table_or_refusal(data):
    try:
        rows = values(data, PAIRING)
    except InputError as error:
        assert str(error).startswith("замер.dat")
        assert len(str(error)) < 2000
    else:
        assert rows
        assert all(row["serial"] and -200 <= row["t_c"] <= 250 and 0 < row["r_ohm"] < math.inf for row in rows)


ROWS = [["Зав. №", "t, °C", "R, Ом"], ["007", 0.5, 100.2], [8, 100, 138.5]]
WORKBOOKS = [as_xlsx(ROWS), as_ods(ROWS), as_xls(ROWS)]
PIECES = [*',;\t "\n\r#.-|(', "  ", "T", "R", "serial", "Ом", "°C", "1", "1,234", "2.5", "e9", "sep=", "Итого", "\0"]
scraps = st.lists(st.sampled_from(PIECES), max_size=40).map("".join)
edits = st.lists(st.tuples(st.integers(0, 9999), st.binary(min_size=1, max_size=4)), min_size=1, max_size=4)


def mutated(data, changes):
    for place, new in changes:
        start = place * len(data) // 10_000
        data = data[:start] + new + data[start + len(new) :]
    return data


@settings(max_examples=200)
@given(st.sampled_from([b"", b"\xff\xfe", b"serial,t,R\n", WORKBOOKS[0][:4], WORKBOOKS[2][:512]]), st.binary())
def test_any_bytes(start, rest):
    assert_table_or_refusal(start + rest)


@settings(max_examples=300)
@given(st.sampled_from(["", "serial,t,R\n1,2,", "serial;t;R\n1;2;3\n", "serial t R\n"]), scraps)
def test_any_scraps_of_a_table(start, rest):
    assert_table_or_refusal(start + rest)


@settings(max_examples=200)
@given(scraps)
def test_the_preview_never_fails(content):
    layout = recognise(load_pasted(content), PAIRING)
    assert len(set(layout.headings)) == len(layout.choices)
    assert all(len(row) == len(layout.headings) for row in layout.sample)


@settings(max_examples=300)
@given(st.sampled_from(range(3)), edits)
def test_any_damaged_workbook(kind, changes):
    assert_table_or_refusal(mutated(WORKBOOKS[kind], changes))


@settings(max_examples=150)
@given(st.sampled_from(range(2)), st.integers(0, 9999), st.sampled_from([b"9", b"-", b"Z", b" ", b"e"]))
def test_any_damaged_sheet_in_a_sound_archive(kind, place, new):
    def damage(name, content):
        return mutated(content, [(place, new)]) if name.endswith(("sheet1.xml", "content.xml")) else content

    assert_table_or_refusal(repacked(WORKBOOKS[kind], damage))
