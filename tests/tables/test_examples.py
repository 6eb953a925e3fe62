import csv
import json

import openpyxl
import pytest

from methods.registry import load_method, method_infos
from resources import FOLDER
from tests.tables.saving import WORKBOOK_WRITERS, values
from ui.cli.main import main

every_method = pytest.mark.parametrize("method", method_infos())
# What a thermometer's verification needs beside its readings.
FACTS = [
    "inspection=pass",
    "insulation_mohm=1900",
    "ambient_c=20.4",
    "humidity_pct=55",
    "pressure_kpa=100.2",
    "systematic_mk=2;1",
]


def example(method):
    return FOLDER / "examples" / f"{method}.csv"


def example_rows(method):
    return list(csv.reader(example(method).read_text(encoding="utf-8").splitlines()))


def evaluated(method, path, capsys):
    facts = {"thermometer": FACTS, "pair-verification": FACTS[:2]}.get(method, [])
    settings = [f"--set={fact}" for fact in facts]
    capsys.readouterr()
    assert main(["evaluate", method, str(path), "--json", "--lang", "en", *settings]) == 0
    return json.loads(capsys.readouterr().out)


@every_method
def test_the_example_evaluates_without_a_remark(method, capsys):
    result = evaluated(method, example(method), capsys)
    assert result["verdict"] in ("pass", "measured")
    assert result["warnings"] == []
    assert result["items"][0]["serial"].partition("/")[0] == "001"


@every_method
@pytest.mark.parametrize("write", WORKBOOK_WRITERS)
def test_the_example_reads_the_same_from_a_workbook(method, write):
    columns = load_method(method).columns
    header, *rows = example_rows(method)
    texts = {column.name for column in columns if column.kind == "text"}
    cells = [[cell if name in texts else float(cell) for name, cell in zip(header, row, strict=True)] for row in rows]
    assert values(write([header, *cells]), columns) == values(example(method).read_bytes(), columns)


def test_full_width_letters_are_folded_in_a_label_but_not_in_a_serial():
    (row,) = values("serial,series,point,t_k,r_ohm\nＡ1,1,ＴＰＷ,273.16,25.5\n", load_method("thermometer").columns)
    assert (row["serial"], row["point"]) == ("Ａ1", "TPW")


@every_method
@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_filled_template_gives_the_example_result(method, language, ending, tmp_path, capsys):
    path = tmp_path / f"бланк.{ending}"
    assert main(["template", method, "--out", str(path), "--lang", language]) == 0
    header, *rows = example_rows(method)
    named = [dict(zip(header, row, strict=True)) for row in rows]
    filled = [[row.get(column.name, "") for column in load_method(method).columns] for row in named]
    if ending == "csv":
        with path.open("a", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=";" if language == "ru" else ",").writerows(filled)
    else:
        workbook = openpyxl.load_workbook(path)
        for row in filled:
            workbook.active.append(row)
        workbook.save(path)
    assert evaluated(method, path, capsys) == evaluated(method, example(method), capsys)
