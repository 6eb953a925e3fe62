"""What a new user stumbles over in the forms: their order, their names and their messages."""

import json
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from app.lab.equipment import list_equipment
from app.lab.lab import Lab
from app.lab.opening import Purpose
from app.lab.people import Person, save_person
from app.workstation import preferences
from app.workstation.folders import home_folder
from methods.curves.calculator import calculate
from methods.curves.report import report_calculation
from methods.frame.report import Table
from resources import units
from tests.desktop.test_curves import open_editor
from ui.desktop.widgets.basics import Combo
from ui.desktop.widgets.table import TableView


def test_tab_leads_from_the_kind_of_curve_to_its_fields(person):
    editor = open_editor(person)
    person.fill(kind="callendar")
    editor.kinds.setFocus()
    for name in ("notation", "r0_ohm", "a", "b", "c"):
        person.hands.keyClick(person.dialog.focusWidget(), Qt.Key.Key_Tab)
        assert person.dialog.focusWidget() is editor.forms[0].fields[name].editor


def test_coefficients_go_by_the_forms_labels(person):
    person.click("Calculator")
    person.fill(kind="callendar")
    person.hands.keyClicks(person.window.page.numbers[units.OHM].editor, "110")
    assert "Fill in: “R0, Ω”, “A”, “B”" in person.words()
    found = calculate("callendar", {})
    assert [name for name, _value in report_calculation(found, beside_form=True).tables[0].rows] == ["R0, Ω", *"ABC"]
    assert report_calculation(found).tables[0].rows[0][0] == "r0_ohm"  # as the command line takes it


def test_a_half_typed_year_does_not_end_a_verification_before_it_began(person):
    person.click("Equipment")
    person.click("Add…")
    person.fill(name="Reference", verified="01.03.2026", due="01.03.20")
    person.click("Save")
    assert "Check both dates" in person.words()
    assert not list_equipment(person.lab)


def test_the_request_for_a_name_goes_once_it_is_given(person):
    person.begin("cold-resistance", "hand", serial="1")
    person.lab.user = ""
    person.click("Start")
    person.fill(name="Petrova")
    person.click("Save")
    person.wait(lambda: "Measured by: Petrova" in person.words())
    assert "needs the name" not in person.words()


def test_a_second_person_types_a_new_name_and_presses_enter(person):
    save_person(person.lab, Person(name="Petrova"))
    person.window.choose_user()
    names = person.dialog.findChild(Combo)
    names.clearEditText()
    person.hands.keyClicks(names, "Petrov")
    names.completer().popup().hide()
    person.hands.keyClick(names, Qt.Key.Key_Return)
    assert person.lab.user == "Petrov"
    assert names.count() == 1


def test_restoring_begins_where_the_automatic_backups_are(person, choose_file, tmp_path):
    (folder := tmp_path / "another disk").mkdir()
    person.click("Settings")
    person.open_tab("Archive")
    person.click("Choose the folder…")
    assert person.dialog.labelText(QFileDialog.DialogLabel.LookIn) == "Folder:"
    choose_file(person, folder)
    person.click("Restore…")
    assert Path(person.dialog.directory().path()) == folder


def test_preferences_mended_meanwhile_keep_their_archive(open_window, tmp_path):
    Lab.open(shared := str(tmp_path / "shared.sqlite"), Purpose.CREATE).close()
    mended = json.dumps({"archive": shared})
    (file := home_folder() / "preferences.json").write_text(mended + ",", encoding="utf-8")
    person = open_window()
    assert "cannot be read" in person.words()
    file.write_text(mended, encoding="utf-8")
    person.click("Open")
    person.wait(lambda: person.window.is_ready)
    assert (preferences.chosen_archive(), person.lab.archive.path) == (shared, Path(shared))


def test_a_short_title_among_long_ones_leaves_the_last_column_in_sight(qtbot):
    rows = [["Direct measurement of ΔT", "Awaits review"], ["Verification of standard thermometers", "Approved"]]
    view = TableView(Table("", ["Method", "State"], rows))
    qtbot.addWidget(view)
    view.resize(view.fontMetrics().horizontalAdvance("".join(rows[0])), 200)
    view.show()
    assert view.horizontalHeader().length() <= view.viewport().width()
    assert view.columnWidth(1) > view.fontMetrics().horizontalAdvance("Awaits review")
