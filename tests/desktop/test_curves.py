"""Entering a reference's certificate, and saving a curve, in the window."""

import csv

import pytest

from app.exports.curve_files import save_curve
from app.importing.curves import curve_from_file
from app.lab.equipment import list_equipment
from app.runs.finding import load_run
from methods.curves.calculator import calculate
from tests.lab.making import verification
from ui.desktop.widgets.curve import CurveEditor


def open_editor(person):
    person.click("Equipment")
    person.click("Add…")
    person.fill(name="Reference")
    person.click("Coefficients…")
    return person.dialog.findChild(CurveEditor)


def saved_curve(person):
    person.click("Use this curve")
    person.click("Save")
    return list_equipment(person.lab)[0].curve


def test_two_sub_ranges_go_into_the_register_and_a_slip_is_shown_first(person):
    editor = open_editor(person)
    person.fill(subrange="ar", subrange_above="zn", rtpw_ohm="25,5", a="-4,5e-5", b="6,3e-6")
    person.fill(a_above="-0,84", b_above="-8,4e-6")
    person.wait(lambda: "No platinum" in person.words())
    person.fill(a_above="-8,4e-5")
    person.wait(lambda: not editor.doubts.text())
    assert editor.values.model().rowCount() >= 5
    curve = saved_curve(person)
    assert (curve.below, curve.above) == (("Ar", {"a": -4.5e-5, "b": 6.3e-6}), ("Zn", {"a": -8.4e-5, "b": -8.4e-6}))


def test_a_lake_shore_file_goes_into_the_register(person, choose_file, tmp_path):
    save_curve(path := tmp_path / "X1.cof", calculate("callendar", {}).curve)
    editor = open_editor(person)
    editor.kinds.setCurrentIndex(editor.kinds.count() - 1)
    person.click("Choose a file…")
    choose_file(person, path)
    assert saved_curve(person).temperature_k(138.5055) == pytest.approx(373.15, abs=1e-4)


def test_the_calculator_saves_its_curve(person, choose_file, tmp_path):
    person.click("Calculator")
    person.fill(kind="steinhart-hart")
    person.fill(a="1.129241e-3", b="2.341077e-4", c="8.775468e-8")
    person.click("Save the curve…")
    person.fill(format=".340")
    person.click("Save")
    choose_file(person, path := tmp_path / "bead.340")
    assert "breakpoints follow the curve" in person.words()
    assert curve_from_file("lakeshore", {"convert_ohm": "10000"}, path).converted_k == [pytest.approx(298.15, abs=0.01)]


def test_a_verified_thermometers_table_ends_with_its_uncertainty(person, choose_file, tmp_path):
    run = load_run(person.lab, verification(person.lab))
    person.click("Calculator")
    person.fill(source=run.id)
    person.click("Save the curve…")
    person.fill(format=".csv")
    person.click("Save")
    choose_file(person, path := tmp_path / "table.csv")
    headings, *rows = csv.reader(path.read_text(encoding="utf-8-sig").splitlines())
    assert headings == ["t_k", "t_c", "r_ohm", "ohm_per_k", "w", "uncertainty_mk"]
    exact_mk = run.method.verification.uncertainty_mk(run.item(None), [float(row[0]) for row in rows])
    assert all(u_mk - 1e-9 <= float(row[-1]) <= 1.1 * u_mk for row, u_mk in zip(rows, exact_mk, strict=True))
