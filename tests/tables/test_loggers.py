"""Tables as loggers and bath sheets write them."""

import pytest

from app.importing.evaluate import evaluate_table
from app.tables.choosing import typed_choices
from app.tables.grid import load_pasted
from app.tables.reader import read_table
from app.tables.remarks import owning_up_to
from methods.frame.readings import Column
from methods.registry import load_method
from resources.errors import InputError

SERIAL = Column("serial", "Serial number", kind="text", required=False)
CURVE = (SERIAL, Column("t_k", "Temperature", "K", plausible=(0.01, 1300)), Column("r_ohm", "Resistance", "ohm"))
ONE_SENSOR = [{"t_k": 293.15, "r_ohm": 107.79}, {"t_k": 303.15, "r_ohm": 111.67}]


def read(content, *typed):
    grid = load_pasted(content)
    return read_table(grid, CURVE, typed_choices(grid, CURVE, typed))


def values(content, *typed):
    return [reading.values for reading in read(content, *typed).readings]


@pytest.mark.parametrize(
    "head",
    [
        "Y_Unit_Label\t°C\tOhm\nX_Dimension\tTime\tTime\nX0\t0.0E+0\t0.0E+0\nX_Value\tTemperature\tResistance\tComment",
        "Y_Unit_Label\tDeg C\tOhms\n***End_of_Header***\nX_Value\tUntitled\tUntitled 1\tComment",
        "Scan\t101 (C)\t102 (OHM)",
        "Scan\t101 <Bath> (C)\t102 <Probe 0> (Ω)",
        "Channel\tName\tFunction\tRange\tUnit\n101\tBath\tTemp (Type K)\tNone\tC\nScan\t101 (C)\t102 (OHM)",
        "RECORD\tBath\tPRT\nRN\tDeg C\tohms\n\tAvg\tSmp",
        "Units: °C\nN\tTemperature\tR, Ohm",
        "Temperature unit\tCelsius\nN\tT\tR, Ohm",
        "# temperature in deg C, resistance in ohms\nN\tT\tR",
        "Единицы измерения: °С, Ом\nN\tТемпература\tСопротивление",
        "N\tbath_degC\tprobe_ohm",
        "N\tTempC\tResOhm",
        "N\t°C\tΩ",
        "N\tTemperature (°C) ITS-90\tUUT (Ω 4W)",
        "N\tTemp, °C (LGR S/N: 123, SEN S/N: 5)\tR, Ом (канал 2)",
        "Scan\t101(°C)- Bath\t102(Ω)- Probe",
        "All temperatures in °C (ITS-90)\nN\tT\tR",
        "Ch1: temperature (°C)\nCh 2: resistance (Ohm)\nN\tT\tR",
    ],
)
def test_a_unit_stated_anywhere_in_the_header_is_used(head):
    assert values(f"{head}\n1\t20.0\t107.79\n2\t30.0\t111.67\n") == ONE_SENSOR


@pytest.mark.parametrize(
    "title",
    [
        "Room temperature 23 °C",
        "Unit under test: probe 5 at 23 °C",
        "Температура с эталона",
        "Probe C",
        "Температура воздуха, °C:",
        "Bath temperature, °C: 23",
    ],
)
def test_a_title_that_states_no_unit_changes_none(title):
    assert values(f"{title}\nT\tR\n293.15\t107.79\n303.15\t111.67\n") == ONE_SENSOR


@pytest.mark.parametrize("head", ["Units: °F\nN\tT\tR", "Y_Unit_Label\tF\tOhm\nN\tT\tR", "Units: K, °C\nN\tT\tR"])
def test_a_unit_that_is_unknown_or_in_doubt_is_refused(head):
    with pytest.raises(InputError, match="unknown, unclear"):
        read(f"{head}\n1\t68.0\t107.79\n")


@pytest.mark.parametrize("head", ["T;Unit;R;Unit", "Температура;Ед. изм.;Сопротивление;Ед.", "T, K;;R, Ом;Units"])
def test_a_column_of_units_gives_each_number_its_own(head):
    table = read(f"{head}\n20,0;C;107,79;Ohm\n303,15;K;0,11167;kOhm\n")
    assert ([each.values for each in table.readings], table.warnings) == (ONE_SENSOR, [])
    with pytest.raises(InputError, match=r"row 2.*“F” is in a unit"):
        read(f"{head}\n68,0;F;107,79;Ohm\n")


def test_a_meters_own_suffixes():
    assert values("T,R\n+2.0E+01C,+1.0779E+02OHM4W\n+3.0E+01C,+1.1167E+02OHM4W\n") == ONE_SENSOR


@pytest.mark.parametrize("heading", ["ΔR (Ω)", "dR (Ω)", "R (log Ohm)", "Погрешность, Ом", "Mean (Ω)", "S (Ω)/K"])
def test_what_is_worked_out_from_readings_is_not_taken_for_them(heading):
    with pytest.raises(InputError):
        read(f"t (°C)\t{heading}\n20.0\t107.79\n")


@pytest.mark.parametrize("other", ["Setpoint (°C)", "Уставка, °C", "Uncertainty (K)"])
def test_a_set_point_or_an_uncertainty_gives_way_to_the_measured_temperature(other):
    assert values(f"{other}\tRef (°C)\tR (Ω)\n19.5\t20.0\t107.79\n29.5\t30.0\t111.67\n") == ONE_SENSOR


@pytest.mark.parametrize(("first", "second", "serials"), [("A", "B", ["A", "B"]), ("Pt100", "Pt100", [None] * 2)])
def test_an_optional_sensor_column_is_read_if_it_tells_sensors_apart(first, second, serials):
    rows = values(f"Sensor;t, °C;R, Ом\n{first};20,0;107,79\n{second};20,0;107,81\n")
    assert [row.get("serial") for row in rows] == serials


def test_a_file_whose_headings_are_unknown_is_still_split_at_its_separator():
    assert values("Tx,Probe_ohm\n20.0,107.79\n30.0,111.67\n", "Tx=t_c") == ONE_SENSOR


@pytest.mark.parametrize(
    "head",
    [
        "t, °C;101, Ом;102, Ом;103, Ом",
        "t, °C;101 Ом;102 Ом;103 Ом",
        "t/°C;101/Ω;102/Ω;103/Ω",
        "t_c;101_ohm;102_ohm;103_ohm",
        "t, °C;Сопротивление, Ом;;\n;101;102;103",
        "t, °C;R, Ом;R, Ом;R, Ом\nt, °C;101;102;103",
        "Партия 5\n;101;102;103\nt, °C;R, Ом;R, Ом;R, Ом",
    ],
)
def test_sensors_named_by_bare_numbers(head):
    assert values(f"{head}\n20,0;107,79;107,81;107,83\n") == [
        {"t_k": 293.15, "serial": serial, "r_ohm": r_ohm}
        for serial, r_ohm in (("101", 107.79), ("102", 107.81), ("103", 107.83))
    ]


def test_short_rows_are_not_split_at_spaces_to_fill_them():
    assert values("serial\tt_c\tr_ohm\tnote\nSN 1\t20.0\t107.79\n") == [{"serial": "SN 1"} | ONE_SENSOR[0]]


def test_readings_with_no_temperature_are_not_taken_for_sensors_names():
    with pytest.raises(InputError):
        read("t, °C;R, Ом;R, Ом\n;100,01;100,02\n20,0;107,79;107,81\n")


def test_two_unnamed_temperatures_are_not_guessed_between():
    content = "Bath (°C)\tRoom (°C)\tProbe (kΩ)\n20.0\t23.0\t0.10779\n30.0\t23.0\t0.11167\n"
    with pytest.raises(InputError, match=r"no column for t_k.*--column"):
        read(content)
    assert values(content, "bath=t_k") == values(content, "2=") == ONE_SENSOR


@pytest.mark.parametrize(
    "head",
    [
        "№;t, °C;007, Ом;8А, Ом;Rэт, Ом",
        "Scan;Bath (C);007 (OHM);8А (OHM);SPRT (OHM)",
        ";t;007;8А;Reference\n;°C;Ом;Ом;Ом",
    ],
)
def test_a_column_for_each_sensor(head):
    table = read(f"{head}\n1;20;107,79;107,81;27,5\n2;30;111,67;;28,5\n")
    assert [each.values for each in table.readings] == [
        *({"serial": "007"} | row for row in ONE_SENSOR),
        {"serial": "8А", "t_k": 293.15, "r_ohm": 107.81},
    ]
    assert any("8А has no reading" in str(warning) for warning in table.warnings)


def test_a_batch_with_a_column_for_each_sensor_is_paired_as_the_long_table_is():
    points = {0.02: (100.0178, 100.0198), 60.01: (123.2581, 123.2605), 99.98: (138.5118, 138.5145)}
    wide = "t (°C),A (Ohm),B (Ohm)\n" + "".join(f"{t},{a},{b}\n" for t, (a, b) in points.items())
    long = "serial,t_c,r_ohm\n" + "".join(f"A,{t},{a}\nB,{t},{b}\n" for t, (a, b) in points.items())
    method = load_method("pairing")
    results = [evaluate_table(method, method.parse_settings({}), load_pasted(each)).result for each in (wide, long)]
    assert results[0].extras["pairs"] == results[1].extras["pairs"] != []


def test_columns_by_position_name_and_unit():
    assert values("20.0\t0.10779\n30.0\t0.11167\n", "1=t_c", "2=r_ohm:kohm") == ONE_SENSOR
    assert values("a\tb\n20.0\t107.79\n30.0\t111.67\n", "a=t_k:°C", "B=r_ohm") == ONE_SENSOR
    assert {row["serial"] for row in values("T\tx\ty\n20\t1\t2\n", "x=r_ohm", "y=r_ohm")} == {"x", "y"}


@pytest.mark.parametrize(
    ("typed", "words"),
    [("a", "HEADING=NAME"), ("3=t_k", "no one column “3”"), ("a=heat", "Unknown column"), ("a=t_k:V", "cannot be in")],
)
def test_a_wrong_column_option_is_refused_with_its_cause(typed, words):
    with pytest.raises(InputError, match=words):
        read("a\tb\n20\t107\n", typed)


def test_a_later_refusal_owns_up_to_the_assumed_unit():
    table = read("T\tR, Ohm\n20.0\t107.79\n")
    with pytest.raises(InputError, match=r"^Too cold\. .*K was assumed"), owning_up_to(table.assumptions):
        raise InputError("Too cold.")
