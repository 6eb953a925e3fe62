"""A template with its parts and points laid out reads back when it is filled in."""

import csv

import openpyxl
import pytest
from pypdf import PdfReader

from methods.registry import method_infos
from resources import FOLDER
from ui.cli.main import main


def fill_in(path, fill):
    """As a technician would: `fill` gives the empty cells of each row that is not a title."""
    if path.suffix == ".xlsx":
        book = openpyxl.load_workbook(path)
        for cells in book.active.iter_rows(min_row=2):
            if not cells[0].value.startswith("#"):
                for place, value in fill([cell.value for cell in cells]).items():
                    cells[place].value = value
        book.save(path)
        return
    text = path.read_text(encoding="utf-8-sig")
    separator, mark = (";", ",") if ";" in text.partition("\n")[0] else (",", ".")
    rows = list(csv.reader(text.splitlines(), delimiter=separator))
    for cells in rows[1:]:
        if not cells[0].startswith("#"):
            for place, value in fill(cells).items():
                cells[place] = str(value).replace(".", mark)
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, delimiter=separator).writerows(rows)


def template(path, method, language="en", **settings):
    given = [word for name, value in settings.items() for word in ("--set", f"{name}={value}")]
    return main(["template", method, "--out", str(path), "--lang", language, *given])


@pytest.mark.parametrize(("ending", "language"), [("csv", "ru"), ("csv", "en"), ("xlsx", "ru")])
def test_a_verification_reads_back_as_the_example_does(cli, capsys, tmp_path, ending, language):
    example = FOLDER / "examples" / "thermometer.csv"
    readings = csv.DictReader(example.read_text(encoding="utf-8").splitlines())

    def fill(cells):
        reading = next(readings)
        assert str(cells[1]) == reading["series"]
        return {4: float(reading["r_ohm"])} | ({} if cells[3] else {3: float(reading["t_k"])})

    path = tmp_path / f"form.{ending}"
    assert template(path, "thermometer", language, serial="001") == 0
    fill_in(path, fill)
    capsys.readouterr()
    found, expected = (cli.json("evaluate", "thermometer", str(each), "--lang", "en") for each in (path, example))
    assert found["items"][0]["values"] == expected["items"][0]["values"]
    assert len(found["warnings"]) == len(expected["warnings"])


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_batch_is_laid_out_bath_by_bath(cli, capsys, tmp_path, ending):
    temperatures_c = iter([t_c for t_c in (0.02, 50.1, 99.9) for _sensor in range(4)])

    def fill(cells):
        t_c = next(temperatures_c)
        return {1: t_c, 2: 100 * (1 + 3.9083e-3 * t_c - 5.775e-7 * t_c**2)}

    path = tmp_path / f"form.{ending}"
    assert template(path, "pairing", serial="007-009, 12", baths_c="0;50;100") == 0
    fill_in(path, fill)
    capsys.readouterr()
    found = cli.json("evaluate", "pairing", str(path))
    assert [item["serial"] for item in found["items"]] == ["007", "008", "009", "12"]
    assert (len(found["pairs"]), found["warnings"]) == (2, [])


@pytest.mark.parametrize("method", method_infos())
def test_each_method_prints_a_form(tmp_path, method):
    assert template(tmp_path / "form.pdf", method, "ru", serial="#[A1], B2") == 0
    words = "".join(page.extract_text() for page in PdfReader(tmp_path / "form.pdf").pages)
    assert "#[A1]" in words
    assert "B2" in words


def test_a_serial_number_never_becomes_a_formula(tmp_path):
    assert template(tmp_path / "form.csv", "pairing", serial="=1+1") == 2
    assert template(tmp_path / "form.xlsx", "pairing", serial="=1+1") == 0
    cell = openpyxl.load_workbook(tmp_path / "form.xlsx").active["A3"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
