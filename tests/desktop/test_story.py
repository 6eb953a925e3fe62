"""A technician measures by hand; a supervisor returns the run, approves it, prints it and later corrects it."""

import datetime

import pytest

from app.lab import backups, equipment, people
from app.lab.details import LabDetails
from app.lab.people import Person
from app.runs.finding import load_run
from methods.frame.equipment import Equipment

PASSWORD = "a long password"
CERTIFICATE = "Certificate of verification"


def log_in(person, name):
    if not person.dialog:
        person.press(person.field("user"))
    person.fill(name=name, password=PASSWORD)
    person.click("Log in")


def open_from_queue(person):
    person.click("Runs")
    person.click("Awaiting review")
    person.window.page.move_on()
    person.click("Open")
    return person.wait(lambda: person.result_page).run


def test_the_whole_story(open_window, real_bench):
    lab = open_window().lab
    lab.save_details(LabDetails(name="Лаборатория № 1"))
    next_year = datetime.date.today() + datetime.timedelta(days=365)
    equipment.save_equipment(lab, Equipment(name="Reference", serial="9", grade=1, error_mk=3, due=next_year))
    for name, role in (("Technician A", "technician"), ("Supervisor B", "administrator")):
        people.save_person(lab, Person(name=name, role=role), PASSWORD)
    people.set_accounts(lab, True)
    person = open_window()
    log_in(person, "Technician A")

    bench = real_bench("thermometer", serial="0421", range="77-373", nominal_ohm=100)
    person.begin(
        "thermometer",
        "hand",
        part_type="Platinum stem, 100 Ω, grade 2 (example)",
        model="ПТС-100",
        serial="0421",
        owner="Завод",
        manufacturer="Изготовитель",
        year="2020",
    )
    person.enter(person.field("reference.standard"), "Reference No. 9")
    person.click("Start")
    run = person.follow(bench.technician)
    assert (run.result.verdict, run.review, run.operator) == ("pass", "pending", "Technician A")
    assert run.item("0421").values["rtpw_ohm"] == pytest.approx(bench.specimen("0421").truth["rtpw_ohm"], abs=1e-4)
    assert "проект" in person.print_document(CERTIFICATE).casefold()
    person.click("Approve…")
    assert "Supervisor" in person.dismiss()

    log_in(person, "Supervisor B")
    open_from_queue(person)
    person.click("Return…")
    person.fill(reason="Repeat 303 K")
    person.click("Return")
    assert "Repeat 303 K" in person.words()

    log_in(person, "Technician A")
    person.click("Repeat a step…")
    person.fill(step="303 K", reason="As asked")
    person.click("Repeat")
    repeated = person.follow(bench.technician)
    superseded = [each.step for each in repeated.readings if each.number in repeated.superseded and not each.is_fact]
    assert superseded == 5 * ["point:1:303"] + 5 * ["tpw-end:0421"]  # the closing water point must follow it

    log_in(person, "Supervisor B")
    open_from_queue(person)
    person.click("Approve…")
    person.click("Approve")
    assert "Not acknowledged" in person.dialog.refusal.text() and "was repeated: As asked" in person.words()
    assert "does not name its bridge" in person.words()
    person.fill(corrected_readings=True, no_standards=True, password="wrong")
    person.click("Approve")
    assert "wrong" in person.dialog.refusal.text()
    person.fill(password=PASSWORD)
    person.click("Approve")
    approved = person.wait(lambda: person.result_page.run.is_frozen and person.result_page.run)
    number = next(each.number for each in approved.issued if each.kind == "certificate")
    printed = person.print_document(CERTIFICATE)
    assert all(words in printed for words in (number, "0421", "ПТС-100", "Завод", "Лаборатория № 1", "Technician A"))
    assert "проект" not in printed.casefold()

    person.click("Correct…")
    person.fill(reason="The owner's name")
    person.click("Make a correction")
    person.click("Amend the particulars…")
    person.fill(owner="Фабрика", reason="As in the contract")
    person.click("Save")
    person.click("Approve…")
    person.fill(corrected_readings=True, no_standards=True, password=PASSWORD)
    person.click("Approve")
    corrected = person.wait(lambda: person.result_page.run.is_frozen and person.result_page.run)
    printed = person.print_document(CERTIFICATE)
    assert corrected.corrects == approved.id
    assert number in printed
    assert "Фабрика" in printed
    assert load_run(lab, approved.id).review == "replaced"

    person.pick("More", "Use as a reference thermometer")
    assert "ПТС-100" in person.dismiss()
    person.pick("More", "All runs of this part")
    person.wait(lambda: "Drift at the triple point of water" in person.words())
    person.click("Start a periodic verification")
    assert (person.field("kind").chosen, person.field("model").text()) == ("periodic", "ПТС-100")
    assert float(person.field("previous_rtpw_ohm").text()) == corrected.item("0421").values["rtpw_ohm"]
    person.fill(serial="0422")
    person.click("Next")
    person.click("Back")
    assert (person.field("kind").chosen, person.field("previous_rtpw_ohm").text()) == ("primary", "")
    assert backups.check(lab) == []
