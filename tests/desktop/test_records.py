"""A supervisor's day in the window: two customers' thermometers, approval, a correction and an annulment."""

import datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QCheckBox, QWidget

from app import review
from app.lab import equipment
from app.lab.approval_rules import load_rules
from app.runs.finding import load_run
from tests.documents.making import DETAILS, STANDARDS, approved, holds, pages, thermometers
from tests.lab.making import from_file
from ui.desktop.widgets.table import TableView

LAST_YEAR = datetime.date.today() - datetime.timedelta(days=340)


@pytest.fixture
def supervisor(person):
    person.lab.save_details(DETAILS)
    person.lab.user = "Supervisor"
    return person


def open_run(person, run):
    person.window.show_run(run.id)
    return person.wait(lambda: person.result_page and person.result_page.run.id == run.id and person.result_page)


def accept_all(person):
    person.click("Approve…")
    for tick in person.visible(QCheckBox):
        tick.setChecked(tick.objectName() != "reissue_all")
    listed = person.visible(TableView)[-1].table.rows
    person.click("Approve")
    person.wait(lambda: person.result_page.run.is_approved)
    return listed


def test_two_customers_from_the_table_to_an_annulment(supervisor):
    person = supervisor
    open_run(person, thermometers(person.lab, serials=("A-1", "B-1"), standards={}))
    person.click("Each instrument…")
    table = person.field("instruments")
    table.setCurrentCell(0, 0)
    QApplication.clipboard().setText("Alpha\tТСП-А\t2001\r\nBeta\tТСП-Б\t20x2\r\n")
    person.hands.keyClick(table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    person.fill(reason="As in the orders")
    person.click("Save")
    assert "No. B-1, Year of manufacture" in person.dialog.refusal.text()
    table.cell("B-1", "year").setText("2002")
    person.click("Save")
    person.click("Approve…")
    assert "names no standards" in person.words()
    person.click("Cancel")
    assert [row[2] for row in accept_all(person)] == ["Alpha", "Alpha", "Beta", "Beta"]
    first = person.result_page.run

    person.click("Correct…")
    person.fill(reason="The grade")
    person.click("Make a correction")
    person.wait(lambda: person.result_page.run.corrects)
    person.result_page.parts.choose(1)
    person.click("Amend the particulars…")
    assert "This changes No. B-1 alone." in person.words()
    person.fill(grade="3", reason="As in the order")
    person.click("Save")
    assert person.wait(lambda: person.dialog is None) and person.result_page.item.serial == "B-1"
    numbers = [each.number for each in first.issued]
    assert [row[-1] for row in accept_all(person)] == [
        *(f"Replaces No. {number}" for number in numbers[2:]),
        *(f"No. {number} stays" for number in numbers[:2]),
    ]

    person.open_tab("Documents").table.selectRow(1)
    person.click("Annul a document…")
    person.fill(reason="Sent to the wrong customer")
    person.click("Annul")
    person.wait(lambda: f"No. {numbers[1]} was annulled" in person.words())
    person.result_page.parts.choose(0)
    assert "NOT VALID" in person.print_document("Certificate of verification")

    person.click("Runs")
    person.window.page.table.selectAll()
    person.click("Print…")
    left_out = str(person.wait(lambda: person.dialog and person.visible(TableView))[0].table.rows)
    assert f"{numbers[1]} was annulled" in left_out and f"{numbers[3]} was replaced" in left_out
    person.click("Print the rest")
    printed = pages(person.wait(lambda: getattr(person.dialog, "pdf", None)))
    assert holds(printed, "B-1") and not holds(printed, "NOT VALID")


def test_equipment_and_a_reading_are_put_right(supervisor):
    person = supervisor
    entry = equipment.save_equipment(person.lab, STANDARDS["reference"])
    open_run(person, run := thermometers(person.lab, standards={}))
    person.pick("More", "Change the equipment…")
    person.fill(reference=entry.key, reason="Left out")
    person.click("Save")
    person.wait(lambda: person.result_page.run.standards == {"reference": entry})
    person.open_tab("Readings")
    person.visible(TableView)[0].selectRow(0)
    person.click("Correct the reading…")
    person.fill(r_ohm="-1", reason="A slip of the pen")
    person.click("Save")
    assert "-1" in person.dialog.refusal.text()
    person.fill(r_ohm="25,7")
    person.click("Save")
    now = person.wait(lambda: person.result_page.run.superseded and person.result_page.run)
    assert now.item(None).values["rtpw_ohm"] != run.item(None).values["rtpw_ohm"]


def test_known_thermometers_are_recalled_and_bring_their_own_together(supervisor, real_bench):
    person = supervisor
    run = thermometers(person.lab, serials=("A-1", "B-1"), stated={"date": LAST_YEAR})
    review.amend(person.lab, run.id, "B-1", {"owner": "Beta", "year": "2002"}, "Theirs")
    run = approved(person.lab, run)
    person.click("Runs")
    person.click("Due soon")
    assert [row[2] for row in person.wait(lambda: person.visible(TableView))[0].table.rows] == ["B-1", "A-1"]

    real_bench("thermometer", serial="A-1;B-1;C-1")
    person.begin("thermometer", "hand", serial="A-1, B-1")
    person.click("Back")
    assert person.field("kind").chosen == "periodic" and not person.visible(QWidget, "sticker")
    table = person.field("instruments")
    table.cell("B-1", "sticker").setText("12345678901")
    person.fill(serial="A-1, B-1, C-1", owner="Gamma")
    person.click("Next")
    person.click("Back")
    person.fill(owner="Gamma")
    person.click("Next")
    person.fill(systematic_mk="1")
    person.click("Start")
    person.prompt()
    started = load_run(person.lab, person.runner.run.id)
    own = [started.settings_for(item) for item in started.result.items]
    assert [(each.owner, each.kind, each.sticker) for each in own] == [
        ("ООО «Заказчик»", "periodic", ""),
        ("Beta", "periodic", "12345678901"),
        ("Gamma", "primary", ""),
    ]
    assert [each.previous_rtpw_ohm for each in own] == [*(item.values["rtpw_ohm"] for item in run.result.items), None]
    assert [each.previous_certificate for each in own] == [*map(run.certificate_number, ("A-1", "B-1")), ""]


def test_the_rules_of_approval_are_settings(supervisor):
    person = supervisor
    person.click("Settings")
    person.open_tab("Approval")
    person.fill(certificate_pattern="С-{cipher}/{nr}")
    assert "must hold {number} once" in person.words()
    person.fill(certificate_pattern="С-{cipher}/{number:3}", own_run=True)
    assert "С-АБВ/017" in person.words()
    person.click("Save")
    assert load_rules(person.lab).bars == ("expired_standard", "own_run")
    open_run(person, thermometers(person.lab))
    person.click("Approve…")
    assert "rules bar this" in person.words() and "Approve" not in person.buttons()


def test_a_verdict_that_only_some_parts_have_says_how_many(person):
    person.window.show_run(from_file(person.lab, resistance_ohm_max="2200"))
    person.wait(lambda: "Failed: 2 of 3" in person.words())
