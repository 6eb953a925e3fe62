"""Choosing and postponing steps, and ways back from a mistaken start."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QMenu

from app.runs.finding import load_run
from app.runs.plan import StepState
from tests.desktop.test_running import start_heating
from tests.desktop.test_several import start_waiting
from ui.desktop.wizard.steps import LOOKS


def listed(person):
    steps = person.window.wizard.steps
    return [steps.item(row).text() for row in range(steps.count())]


def menu_of(person, title):
    steps = person.window.wizard.steps
    item = person.wait(lambda: steps.findItems(title, Qt.MatchFlag.MatchStartsWith))[0]
    person.hands.mouseClick(steps.viewport(), Qt.MouseButton.LeftButton, pos=steps.visualItemRect(item).center())
    return person.wait(lambda: [each for each in person.window.findChildren(QMenu, "step") if each.isVisible()])[0]


def pick(person, title, action):
    menu = menu_of(person, title)
    next(each for each in menu.actions() if each.text() == action).trigger()
    menu.close()
    person.wait()


def test_steps_are_chosen_and_postponed_from_their_list(person):
    runner = start_waiting(person, "A, B, C")
    menu = menu_of(person, "Thermistor C")
    assert "must wait for “Conditions”" in menu.findChild(QLabel).text()
    assert "Measure it now" not in [each.text() for each in menu.actions()]
    menu.close()
    person.follow(until=lambda prompt: prompt.about.get("serial") == "A")
    pick(person, "Thermistor B", "Postpone")
    pick(person, "Thermistor C", "Measure it now")
    person.wait(lambda: runner.progress().step.part == "C" and "Thermistor B — postponed" in listed(person))
    person.follow(until=lambda prompt: prompt.key == "postponed")
    run = person.follow()
    assert [event.data["step"] for event in run.events("step_done")][-3:] == ["part:C", "part:A", "part:B"]


def test_a_part_that_was_set_aside_gets_no_tick(person):
    person.begin("cold-resistance", "simulated", serial="A, B")
    person.fill(defect="open")
    person.click("Start")
    person.follow()
    assert {"Thermistor A — skipped", "Thermistor B"} <= set(listed(person))


def test_every_state_has_a_sign_of_its_own():
    assert len({LOOKS[state].sign for state in (None, *StepState)}) == len(StepState) + 1


def test_a_mistaken_run_is_annulled_from_its_wizard(person):
    _runner, world = start_heating(person)
    person.click("Started by mistake…")
    person.fill(reason="The wrong method")
    person.click("Stop and annul")
    assert person.wait(lambda: person.result_page).run.is_annulled
    assert world.volts["supply"] == 0
    person.click("New test")
    assert "Resume" not in person.buttons()


def test_a_stopped_run_is_renumbered_and_then_annulled_from_the_home_page(person):
    runner = start_waiting(person, "A1")
    person.click("Stop")
    person.wait(lambda: person.result_page)
    person.pick("More", "Correct a serial number…")
    person.fill(serial="A7", reason="Misread")
    person.click("Save")
    person.wait(lambda: person.result_page.run.serials == ["A7"])
    person.click("New test")
    person.click("Annul…")
    person.fill(reason="Not ours")
    person.click("Annul")
    person.wait(lambda: "Resume" not in person.buttons())
    assert load_run(person.lab, runner.run.id).is_annulled


def test_the_form_for_readings_is_printed_and_saved_from_the_wizard(person, choose_file, tmp_path):
    person.begin("pairing", "file", serial="7001-7002")
    person.pick("Form for readings", "Print…")
    assert person.wait(lambda: person.dialog).document.pageCount() == 1
    person.click("Close")
    person.pick("Form for readings", "Save for a spreadsheet…")
    choose_file(person, tmp_path / "form.csv")
    assert (tmp_path / "form.csv").read_text(encoding="utf-8-sig").count("7002") == 3
