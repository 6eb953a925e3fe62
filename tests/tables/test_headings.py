import openpyxl
import pytest

from app.tables.grid import load_file, load_pasted
from app.tables.layout import Choice, recognise, units_for
from app.tables.reader import read_table
from app.tables.template import write_template
from methods.frame.readings import Column
from resources.errors import InputError
from resources.i18n import language
from tests.tables.columns import ALL_TABLES, COLD, COUPLING, CURVE, DIRECT, PAIRING, POWER, THERMOMETER
from tests.tables.saving import as_xlsx, read, refusal, values, warnings


def choices(header, columns):
    layout = recognise(load_pasted(header + "\n" + ";".join("1" * len(header.split(";")))), columns)
    return " ".join(f"{choice.column}:{choice.unit}" for choice in layout.choices)


@pytest.mark.parametrize("case", [str, str.upper, str.lower])
@pytest.mark.parametrize(
    ("columns", "header", "expected"),
    [
        (CURVE, "R;Rstd;T;Tstd", "r_ohm:Ω : t_k:K :"),
        (CURVE, "T90_K;R_ohm;dRdT_ohm_per_K", "t_k:K r_ohm:Ω :"),
        (CURVE, "t_C;R [kΩ]", "t_k:°C r_ohm:kΩ"),
        (CURVE, "Т, К;Сопротивление R, кОм", "t_k:K r_ohm:kΩ"),
        (CURVE, "Температура, °С;Resistance in ohms", "t_k:°C r_ohm:Ω"),
        (CURVE, "T₉₀/℃;r_ohm (Ω);t, min", "t_k:°C r_ohm:Ω :"),
        (CURVE, "Temp (deg C);Rt Ом", "t_k:°C r_ohm:Ω"),
        (PAIRING, "№;Зав. №;t_k;R", ": serial: t_c:K r_ohm:Ω"),
        (PAIRING, "№;t;R", "serial: t_c:°C r_ohm:Ω"),
        (THERMOMETER, "№;Серия;Точка;T (K);R, Ом;I, мА", ": series: point: t_k:K r_ohm:Ω current_ma:mA"),
        (POWER, "S/N;R;U, мВ;Ток, мкА;R1;U₁, В", "serial: r_ohm:Ω u_v:mV i_a:µA r1_ohm:Ω u1_v:V"),
        (COLD, "Заводской номер;Отношение плеч;Декады, Ом;I (µA)", "serial: ratio: decades_ohm:Ω i_a:µA"),
        (
            COUPLING,
            "Serial No.;Напряжение подогревателя, В;Iп, мА;Rгор, Ом;U моста, В",
            "serial: heater_u_v:V heater_i_a:mA r_hot_ohm:Ω bridge_u_v:V",
        ),
        (DIRECT, "SN;R0 hot;R0 хол.;Rг, Ом;R cold", "serial: r0_hot_ohm:Ω r0_cold_ohm:Ω r_hot_ohm:Ω r_cold_ohm:Ω"),
    ],
)
def test_peoples_headings(columns, header, expected, case):
    assert choices(case(header), columns) == expected


@pytest.mark.parametrize(
    ("unit", "ohms"), [("мОм", 0.0011), ("МОм", 1.1e6), ("mΩ", 0.0011), ("MΩ", 1.1e6), ("MOhm", 1.1e6), ("кОм", 1100)]
)
def test_prefixes_shift_the_decimal_point_exactly(unit, ohms):
    assert values(f"t, °C;R, {unit}\n0,01;1,1", CURVE) == [{"t_k": 273.16, "r_ohm": ohms}]


@pytest.mark.parametrize("heading", ["R, МОМ", "R, mohm", "R (V)", "R, Ом/К", "r_ohm (kΩ)"])
def test_an_unknown_or_unclear_unit_is_refused(heading):
    assert f"row 1, column “{heading}” (r_ohm): the unit" in refusal(f"T;{heading}\n4;1", CURVE)


def test_two_headings_for_one_column_are_refused():
    assert "“T, K”, “t, °C” both mean t_k" in refusal("T, K;t, °C;R\n274;1;1", CURVE)


def test_guesses_are_warned_of():
    said = warnings("T;R, Ом;Оператор\n4;1;Иванов", CURVE)
    assert "column “T” (t_k): no unit is given, so K was assumed" in said
    assert "“Оператор” was ignored" in said
    assert warnings("t_k;R, Ом\n4;1", CURVE) == ""


def test_aliases_and_labels_of_a_new_method():
    columns = [Column("emf_v", "Thermal EMF", "V"), Column("junction_c", "Junction", "°C", aliases=("Спай",))]
    assert values("thermal emf, µV;СПАЙ, K\n41;273.15", columns) == [{"emf_v": 41e-6, "junction_c": 0}]


def test_the_preview_shows_what_it_cannot_recognise_and_takes_corrections():
    content = "Журнал\nПечь;Мост;Мост\n20;0,1;5\n30;0,2"
    layout = recognise(load_pasted(content), CURVE)
    assert layout.headings == ["Печь", "Мост", "Мост #2"]
    assert layout.choices == [Choice("", "")] * 3
    assert layout.sample == [["20", "0,1", "5"], ["30", "0,2", ""]]
    remembered = {"Печь": Choice("t_k", "°C"), "Мост": Choice("r_ohm", "kΩ"), "Мост #2": Choice("u_v", "V")}
    assert values(content, CURVE, remembered) == [{"t_k": 293.15, "r_ohm": 100}, {"t_k": 303.15, "r_ohm": 200}]


def test_a_remembered_choice_overrides_recognition():
    remembered = {"T, K": Choice("", ""), "R": Choice("r_ohm", "kΩ")}
    assert values("T, K;t, °C;R\n1;0;2", CURVE, remembered) == [{"t_k": 273.15, "r_ohm": 2000}]


def test_a_remembered_unit_never_overrides_a_units_row():
    assert values("T;R\nK;Ом\n4;2", CURVE, {"R": Choice("r_ohm", "kΩ")}) == [{"t_k": 4, "r_ohm": 2}]


def test_rows_with_no_header_are_read_only_by_choice():
    content = "4,2\t1,9\n10\t2,5"
    assert "no row of headings" in refusal(content, CURVE)
    table = read(content, CURVE, {"Column 1": Choice("t_k", "K"), "Column 2": Choice("r_ohm", "Ω")})
    assert [reading.values["t_k"] for reading in table.readings] == [4.2, 10]
    assert "by their places" in str(table.warnings[0])


def test_the_own_unit_comes_first():
    assert [units_for(column) for column in THERMOMETER[1:5]] == [
        [""],
        ["K", "°C"],
        ["Ω", "kΩ", "mΩ", "MΩ"],
        ["mA", "A", "µA"],
    ]


@pytest.mark.parametrize("code", ["en", "ru"])
@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("columns", [*ALL_TABLES, [Column("x_v", "Same", "V"), Column("y_v", "Same", "V")]])
def test_a_template_reads_back(tmp_path, columns, ending, code):
    path = tmp_path / f"бланк.{ending}"
    with language(code):
        write_template(path, columns)
    layout = recognise(load_file(path), columns)
    assert layout.choices == [Choice(column.name, units_for(column)[0]) for column in columns]
    assert warnings(as_xlsx([layout.headings, [1 if c.unit != "A" else 0.1 for c in columns]]), columns) == ""
    with pytest.raises(InputError, match="no readings"):
        read_table(load_file(path), columns)


def test_a_template_keeps_serial_numbers_as_text(tmp_path):
    write_template(tmp_path / "blank.xlsx", PAIRING)
    columns = openpyxl.load_workbook(tmp_path / "blank.xlsx").active.column_dimensions
    assert (columns["A"].number_format, columns["B"].number_format) == ("@", "General")


@pytest.mark.parametrize(("name", "cause"), [("blank.pdf", "must end in"), ("absent/blank.csv", "cannot be written")])
def test_a_template_that_cannot_be_written(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        write_template(tmp_path / name, CURVE)
