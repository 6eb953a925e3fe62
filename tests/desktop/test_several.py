"""Several tests in one window."""

from PySide6.QtCore import Qt

from app.lab import people
from app.runs.finding import load_run
from resources.i18n import _, set_language
from tests.desktop.test_running import start_heating
from tests.lab.conftest import cheap_passwords as cheap_passwords


def start_waiting(person, serial):
    person.begin("cold-resistance", "simulated", serial=serial)
    person.click("Start")
    person.prompt()
    return person.runner


def states(person):
    return [each.standing.state for each in person.window.tests.values()]


def test_a_second_test_runs_while_the_first_waits_and_calls(person):
    first = start_waiting(person, "A1")
    assert not person.window.call.isVisible()
    start_waiting(person, "B1")
    person.wait(lambda: states(person) == ["Your turn", "Your turn"])
    assert "No. A1: Enter the conditions" in person.window.call.words.words
    assert person.follow().serials == ["B1"]
    person.click("Go to this test")
    assert person.runner is first
    assert person.follow().serials == ["A1"]
    assert not person.window.call.isVisible()


def test_an_alarm_is_called_before_a_question(person):
    start_waiting(person, "A1")
    person.begin("power-sensitivity", "simulated", serial="B1")
    person.fill(defect="open")
    person.click("Start")
    person.follow(until=lambda prompt: prompt.is_alarm)
    person.click("Runs")
    assert states(person) == ["Your turn", "Needs help"]
    assert "B1" in person.window.call.words.words
    assert "1 more" in person.words()


def test_a_test_that_ends_out_of_view_waits_to_be_seen(person):
    first = start_waiting(person, "A1")
    start_waiting(person, "B1")
    first.stop()
    person.wait(lambda: states(person)[0] == "Stopped")
    assert person.prompt().isVisible()
    start_waiting(person, "C1")
    person.go_to_test(0)
    assert person.wait(lambda: person.result_page).run.serials == ["A1"]


def test_closing_names_them_all_and_stops_them_all(person):
    heating, world = start_heating(person)
    waiting = start_waiting(person, "B1")
    person.window.close()
    assert "No. 001" in person.dialog.text()
    assert "No. B1" in person.dialog.text()
    person.click("Stop and close")
    person.wait(lambda: not person.window.isVisible())
    assert [load_run(person.lab, each.run.id).status for each in (heating, waiting)] == ["stopped", "stopped"]
    assert world.volts["supply"] == 0


def test_the_language_changes_under_running_tests(person):
    heating, world = start_heating(person)
    start_waiting(person, "B1")
    person.fill(ambient_c="21,7")
    person.click("Settings")
    person.open_tab("This workstation")
    person.fill(language="ru")
    person.click("Apply")
    person.wait(lambda: states(person)[1] == _("Your turn") != "Your turn")
    assert world.volts["supply"] > 0
    person.go_to_test(1)
    assert person.follow().settings.ambient_c == 21.7
    heating.is_held = False
    person.go_to_test(0)
    assert person.follow().result.verdict == "pass"


def test_the_archive_stays_while_tests_run(person, tmp_path):
    start_waiting(person, "A1")
    person.click("Settings")
    person.open_tab("Archive")
    person.click("Change…")
    person.fill(location=str(tmp_path / "other.sqlite"))
    person.key(Qt.Key.Key_Return)
    assert "No. A1" in person.words()
    assert not (tmp_path / "other.sqlite").exists()


def test_the_next_person_takes_over_but_must_log_in(person, cheap_passwords):
    for name in ("Anna", "Boris"):
        people.save_person(person.lab, people.Person(name=name, role="administrator"), "long enough")
    people.set_accounts(person.lab, True)
    people.log_in(person.lab, "Anna", "long enough")
    start_waiting(person, "A1")
    people.log_out(person.lab)
    person.window.show_user()
    person.wait(lambda: "Log in to go on" in person.words())
    assert ("Next" in person.buttons(), "Stop" in person.buttons()) == (False, True)
    person.click("Repeat a step…")
    assert "Log in to go on" in person.words()
    person.dismiss()
    people.log_in(person.lab, "Boris", "long enough")
    person.window.show_user()
    run = person.follow()
    assert (run.operator, {event.who for event in run.events("step_done")}) == ("Anna", {"Boris"})


def test_a_half_filled_sheet_outlives_another_step_and_another_language(person, real_bench):
    bench = real_bench("pairing", serial="1;2")
    person.begin("pairing", "hand", serial="1-2")
    person.click("Start")
    card = person.follow(bench.technician, until=lambda prompt: prompt.sheet and prompt.sheet.values)
    typed = dict(card.question.prompt.sheet.values)
    runner = person.runner
    first = runner.progress().step.key
    runner.choose(runner.progress().steps[-1].key)
    person.wait(lambda: runner.progress().step.key != first and runner.progress().question)
    set_language("ru")
    person.window.rebuild()
    person.go_to_test()
    runner.choose(first)
    person.wait(lambda: runner.progress().step.key == first)
    card = person.follow(bench.technician, until=lambda prompt: prompt.sheet)
    assert card.question.prompt.sheet.values == typed
    assert all(item.values for item in person.follow(bench.technician).result.items)
