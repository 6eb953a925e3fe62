import pytest

from app.tables import limits
from app.tables.grid import load_file, load_pasted
from app.tables.reader import read_table
from resources.errors import InputError
from tests.tables.columns import CURVE, PAIRING, POWER, THERMOMETER
from tests.tables.saving import read, refusal, values, warnings

TWO_POINTS = [{"t_k": 4.2, "r_ohm": 1.95}, {"t_k": 10, "r_ohm": 2.5}]


@pytest.mark.parametrize(
    "content",
    [
        "t_k,r_ohm\r4.2,1.95\r10,2.5\r\x1a",
        "sep=:\nt_k:r_ohm\n4.2:1.95\n10:2.5",
        '"Эталон" ООО;;\nЗав. №;0421\n;;\nT, К;R, Ом;\n4,2;1,95;\n;;\n10;2,5;;\n',
        "Temperature, resistance\nT, K;R, Ohm\n4,2;1,95\n10;2,5",
        "T;R\n°C;кОм\n-268,95;0,00195\nT;R\n°C;кОм\n−263,15;0,0025",
        "T, K, R, Ом\n4.2, 1.95\n10, 2.5",
        "T, K   R, Ом\n 4,2   1,95\n10     2,5",
        "T (K) Сопротивление, Ом\n4,2 1,95\n10 2,5",
        "# bridge 3\n# T R\n4.2e0 1.95E+00\n# refilled\n1e1 2.5",
        "t_k,r_ohm\n# first day\n4.2,1.95\nt_k,r_ohm\n10,2.5",
        "| T | R |\n|---|---|\n| 4.2 | 1.95 |\n| 10 | 2.5 |",
        "```csv\nT,R\n4.2,1.95\n10,2.5\n```",
        'T,R,note\n"4,2","1,95","two\nlines, here"\n10,"2,5",',
        "T\tR\tdrift of T\n4.2 K\t1950 мОм\t1\n10K\t2,5 Ω\t2",
        ",T,R\n0,4.2,1.95\n1,10,2.5",
        "T;R\n4,2;1,95\n10;2,5\nСреднее;2,2\n\nПоверитель: Иванов",
    ],
)
def test_forms_of_one_table(content):
    assert values(content, CURVE) == TWO_POINTS


@pytest.mark.parametrize(
    ("encoding", "header", "serial"),
    [
        *(
            (code, "Зав. №;t, °C;R, Ом", "ТС-7а")
            for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        *((page, "Зав. №;t, °C;R, Ом", "ТС-7а") for page in ("cp1251", "cp866")),
        *((page, "serial;t, °C;R, Ом", "7") for page in ("cp1251", "cp866")),
        *((page, "serial;t, °C;R", "7") for page in ("cp1251", "cp866", "cp1252")),
        *((page, "serial;t_c;r_ohm", "датчик 7") for page in ("cp1251", "cp866")),
        ("cp1252", "serial;t, °C;R", "Fühler-7"),
    ],
)
def test_encodings(encoding, header, serial):
    assert values(f"{header}\n{serial};20;107,8".encode(encoding), PAIRING) == [
        {"serial": serial, "t_c": 20, "r_ohm": 107.8}
    ]


def test_western_micro_sign():
    assert values("serial;R;I, µA\n1;150;20".encode("cp1252"), POWER)[0]["i_a"] == 20e-6


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("1 234,5", 1234.5),
        ("1\u00a0234.567\u202f8", 1234.5678),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("1,234,567", 1234567),
        ("100,123", 100.123),
        ("1,5·10⁻³", 0.0015),
        ("+.5", 0.5),
        ("1,1 кОм", 1100),
        ("１．５", 1.5),
    ],
)
def test_spellings_of_a_number(typed, number):
    assert values(f"t_k;r_ohm\n4;{typed}", CURVE)[0]["r_ohm"] == number


def test_serials_stay_as_typed_and_rows_keep_their_numbers():
    table = read('sep=;\nTitle\n\nserial;r_ohm;u_v\n007;1;\n\n="008";2;—\n1.10;3;4', POWER)
    assert [(reading.line, reading.values) for reading in table.readings] == [
        (5, {"serial": "007", "r_ohm": 1}),
        (7, {"serial": "008", "r_ohm": 2}),
        (8, {"serial": "1.10", "r_ohm": 3, "u_v": 4}),
    ]


def test_serials_may_all_start_with_a_hash():
    assert [row["serial"] for row in values("serial,r_ohm\n#1,5\n# lunch\n#2,6", POWER)] == ["#1", "#2"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "it is empty"),
        ("serial,r_ohm", "no readings"),
        ("serial,u_v\n1,1.4", "row 1: no column for r_ohm"),
        ("serial;R, Ом\n1;2\n2;обрыв", "row 3, column “R, Ом” (r_ohm): “обрыв” is not a number"),
        ("serial,r_ohm\n1,", "row 2, column r_ohm: the cell is empty"),
        ("serial,r_ohm\n1,2\n2", "row 3, column r_ohm: the cell is empty"),
        ("serial,r_ohm\n1,-0.0", "“-0.0” is not a resistance above zero"),
        ("serial,r_ohm\n1,1_0", "“1_0” is not a number"),
        ("serial,r_ohm\n1,1e999", "overload"),
        ("serial,r_ohm,u_v\n1,150,-9.9E37", "column u_v: “-9.9E37” is a meter's overload"),
        ("serial,r_ohm,u_v\n1,150,NaN", "“NaN” is not a number"),
        ("serial;r_ohm\n1;01.фев", "“01.фев” is not a number"),
        ("serial;r_ohm\n1;1,234,567,8", "is not a number"),
        ("serial;r_ohm\n1;5 мА", "“5 мА” is in a unit that does not suit"),
        ("serial,r_ohm\n1,2\n#REF!,5", "“#REF!” is a spreadsheet's error"),
        ("serial,r_ohm,i_a\n1,150,9.5", "If it is in mA and not A"),
        ("serial,r_ohm,u_v\n1,150,1,4", "commas seem to part both"),
        ("serial,r_ohm,u_v,\n1,150,1,4", "commas seem to part both"),
        ("serial,r_ohm,u_v,r1_ohm,u1_v\n1,150,1,4", "commas seem to part both"),
        ("serial,R, Ом\n1,150,5", "commas seem to part both"),
        ("serial;r_ohm\n1;150;7", "“1;150;7” has more cells"),
        ("serial r_ohm u_v i_a\n1 150 0.01", "too few cells"),
        ("serial;r_ohm\n1;1,234\n2;987.5", "row 2, column r_ohm: “1,234” may mean 1.234 or 1234"),
        ("serial;r_ohm;u_v\n1;1.234;1,5", "“1.234” may mean"),
        ('serial,r_ohm\n1,"1,234"', "“1,234” may mean"),
        ('serial,r_ohm\n1,150\n2,"15', "row 3 has an unclosed quotation mark"),
        ('serial r_ohm\n1 150\n2 "15', "row 3 has an unclosed quotation mark"),
        ('serial,r_ohm,note\n1,150,"\n2,151,"\n3,152,', "row 2 has an unclosed quotation mark"),
        ("serial;r_ohm\n1;2\nВторая партия\n2;3", "row 3: “Вторая партия” stands among the readings"),
        ("serial;R, Ом\n1;2\nserial;R, кОм\n2;3", "row 3"),
        ("Зав. №;R, Ом\n1;2\n".encode() + b"\xff;3", "row 3 is not valid UTF-8"),
        (b"\x89PNG\r\n\x1a\n\x02", "neither text nor a workbook"),
        ("<html><table>", "web page"),
        pytest.param("serial,r_ohm\n" + "1," * 60000, "row 2 is longer than the limit", id="long row"),
    ],
)
def test_refusals(content, words):
    assert words in refusal(content, POWER)


def test_celsius_given_as_kelvin():
    assert "If it is in °C and not K" in refusal("T,R\n-38.8,21.1", CURVE)


def test_a_series_is_a_whole_number():
    assert repr(values("series;point;T;R\n2,0;Ga;302;28", THERMOMETER)[0]["series"]) == "2"
    assert "“1,5” is not a whole number" in refusal("series;point;T;R\n1,5;Ga;302;28", THERMOMETER)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("serial,r_ohm\n1,2\n#2,3", "row 3: “#2,3” and any rows like it were not taken"),
        ("serial,r_ohm\n1,2\nTotal,2", "“Total,2”"),
        ("№;serial;r_ohm\n1;A;2\n2;;", "row 3: “2” and any rows like it"),
        ("serial,r_ohm\n1,2\nChecked by Ann", "“Checked by Ann”"),
        ("1,2\nserial,r_ohm\n3,4", "row 1: “1 2” is above the headings"),
        ("serial;r_ohm\n01.фев;2", "“01.фев” looks as if a spreadsheet"),
        ("serial;r_ohm\n1,23E+11;2", "“1,23E+11” looks as if a spreadsheet"),
        ("serial,r_ohm,note\n1,150,5", "check that no comma is a decimal one"),
        ("serial\tr_ohm\n1\t1,234", "taken as a decimal one"),
        ("serial;r_ohm;u_v\n1;150;n/a", "“n/a” was taken as an empty cell"),
        ("serial;r_ohm;u_v\n1;150;1\n2;15", "cut off"),
        ("serial;r_ohm\nБ-1;2".encode("cp1251"), "“Б-1” was read in the code page CP1251"),
    ],
)
def test_warnings(content, words):
    assert words in warnings(content, POWER)


def test_files_that_cannot_be_opened(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv: there is no such file"):
        load_file(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="it is a folder"):
        load_file(tmp_path)


def test_limits_are_checked_on_loading(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 50 MB"):
        load_file(tmp_path / "large.csv")
    with pytest.raises(InputError, match="limit of 1000000 rows"):
        load_pasted("T,R\n" + "1,1\n" * 1_100_000)


def test_progress_rises_and_can_cancel():
    grid, fractions = load_pasted("T,R\n" + "4.2,1.9\n" * 9000), []
    assert len(read_table(grid, CURVE, progress=fractions.append).readings) == 9000
    assert len(fractions) > 3
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1
    with pytest.raises(ZeroDivisionError):
        read_table(grid, CURVE, progress=lambda fraction: 1 / 0)


@pytest.mark.parametrize("name", ["celsius.csv", "cp1251.csv", "title-rows.csv", "workbook.xlsx"])
def test_reference_files_read_like_the_clean_one(shared, name):
    clean, other = (
        [reading.values | {"point": ""} for reading in read_table(load_file(shared / path), THERMOMETER).readings]
        for path in ("cases/platinum-pass.csv", f"cases/saved-{name}")
    )
    assert other == clean


@pytest.mark.parametrize("pattern", ["alloy*.csv", "sprt*.csv", "rhfe*.csv", "pt100*.csv"])
def test_published_curves_are_read_whole(shared, pattern):
    for path in [*(shared / "data").glob(pattern)] or pytest.fail("no such files"):
        rows = path.read_text(encoding="utf-8").split()
        assert len(read_table(load_file(path), CURVE).readings) == len(rows) - 1


def test_a_letter_saved_as_two_characters_is_the_same_letter():
    assert values("serial;r_ohm\nи\u0306-1;2", POWER)[0]["serial"] == "й-1"
