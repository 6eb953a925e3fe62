import csv

import pytest
from openpyxl import load_workbook

from app.exports import spreadsheets
from app.exports.exporting import export_runs
from app.importing.evaluate import evaluate_table
from app.tables.grid import load_file
from resources.errors import InputError
from resources.i18n import language
from tests.documents.making import cold_lot, simulate, thermometers, with_superseded

FORMULAS = ["=1+1", "+7", "-2+3", "@SUM(A1)", " =A1", '=HYPERLINK("x";"y")']


def read_csv(path, separator=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter=separator))


def read_sheet(path, name):
    headings, *rows = load_workbook(path)[name].values
    return [dict(zip(headings, row, strict=True)) for row in rows]


@pytest.mark.parametrize(("code", "separator"), [("en", ","), ("ru", ";")])
def test_csv_holds_every_digit_and_can_be_evaluated_again(lab, tmp_path, code, separator):
    run = thermometers(lab)
    with language(code):
        paths, warnings = export_runs(lab, "csv", [run.id], tmp_path / "x.csv")
    assert [path.name for path in paths] == ["x.csv", "x-results.csv", "x-checks.csv"] and warnings == []
    (result,) = read_csv(paths[1], separator)
    assert result["serial"] == "007" and ("," in result["below.c5"]) == (code == "ru")
    assert float(result["below.c5"].replace(",", ".")) == run.item(None).values["below"]["c5"]
    again = evaluate_table(run.method, run.settings, load_file(paths[0])).result.items[0]
    assert (again.serial, again.values["below"]) == ("007", run.item(None).values["below"])


def test_xlsx_holds_every_digit_and_serials_as_text(lab, tmp_path):
    run = thermometers(lab)
    (path,), _warnings = export_runs(lab, "xlsx", [run.id], tmp_path / "x.xlsx")
    rows = read_sheet(path, "readings")
    assert [row["r_ohm"] for row in rows] == [each.values["r_ohm"] for each in run.readings if not each.is_fact]
    assert {row["serial"] for row in rows} == {"007"}
    assert read_sheet(path, "results")[0]["rtpw_ohm"] == run.item(None).values["rtpw_ohm"]


def test_text_never_becomes_a_formula(lab, tmp_path):
    run = cold_lot(lab, [*FORMULAS, "a\x07b"])
    paths, _warnings = export_runs(lab, "csv", [run.id], tmp_path / "x.csv")
    for path in paths[:2]:
        assert [row["serial"] for row in read_csv(path)][:-1] == [f"'{each}" for each in FORMULAS]
    (path,), _warnings = export_runs(lab, "xlsx", [run.id], tmp_path / "x.xlsx")
    assert [row["serial"] for row in read_sheet(path, "results")] == [*FORMULAS, "a[U+0007]b"]
    assert not any(cell.data_type == "f" for sheet in load_workbook(path) for row in sheet for cell in row)


def test_simulated_and_superseded_rows_are_marked(lab, tmp_path):
    run, real = with_superseded(lab, "Ice mantle melted"), cold_lot(lab, ["1"])
    paths, warnings = export_runs(lab, "csv", [run.id, real.id], tmp_path / "x.csv")
    for path in paths:
        assert {(row["run"], row["origin"]) for row in read_csv(path)} == {("1", "simulated"), ("2", "file")}
    assert [row["superseded"] for row in read_csv(paths[0])].count("Ice mantle melted") == len(run.superseded) > 0
    assert "simulated" in warnings[0] and "superseded" in warnings[1]


def test_a_batch_has_its_pairs_and_a_long_sheet_goes_on_in_the_next(lab, tmp_path, monkeypatch):
    monkeypatch.setattr(spreadsheets, "SHEET_ROWS", 100)
    run = simulate(lab, "pairing")
    (path,), _warnings = export_runs(lab, "xlsx", [run.id], tmp_path / "x.xlsx")
    assert [row["hot"] for row in read_sheet(path, "pairs")] == [pair["hot"] for pair in run.result.extras["pairs"]]
    monkeypatch.setattr(spreadsheets, "SHEET_ROWS", run.reading_count - 1)
    export_runs(lab, "xlsx", [run.id], path)
    assert [len(read_sheet(path, name)) for name in ("readings", "readings 2")] == [run.reading_count - 1, 1]


def test_one_part_can_be_chosen(lab, tmp_path):
    paths, _warnings = export_runs(lab, "csv", [cold_lot(lab, ["1", "2"]).id], tmp_path / "x.csv", "2")
    assert {row["serial"] for path in paths for row in read_csv(path)} == {"2"}


@pytest.mark.parametrize(("format", "run_ids", "serial"), [("pdf", [1], None), ("csv", [], None), ("csv", [1], "9")])
def test_a_bad_request_writes_nothing(lab, tmp_path, format, run_ids, serial):
    cold_lot(lab, ["1"])
    with pytest.raises(InputError):
        export_runs(lab, format, run_ids, tmp_path / "out" / "x.csv", serial)
    assert not (tmp_path / "out").exists()
