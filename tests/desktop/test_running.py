"""The window while a test runs: its fields, Pause, Stop, closing, and the field faults that are the window's."""

import gc
import sys

import pyqtgraph as pg
import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication, QTextBrowser

from app.running.progress import Phase
from app.runs.finding import load_run
from app.workstation.folders import log_path, start_logging
from methods.frame.live import MAX_PLOTTED_POINTS, Gauge, Live
from resources import units
from resources.i18n import set_language, text
from ui.desktop.start import handle_crash
from ui.desktop.wizard.live import LiveView


def start_heating(person):
    """A run in real time, held where the bridge's supply is on."""
    person.begin("power-sensitivity", "simulated")
    person.click("Start")
    card = person.follow(until=lambda prompt: prompt.key == "connect_bead")
    runner = person.runner
    clock_sleep, world = runner.clock.sleep, runner.simulated.world

    def sleep(seconds):
        while world.volts["supply"] and runner.is_held:
            runner._control.sleep(0.01)
        clock_sleep(seconds)

    runner.is_held, runner.clock.sleep = True, sleep
    person.answer(card)
    person.wait(lambda: world.volts["supply"] > 0)
    return runner, world


@pytest.mark.parametrize("typed", ["1.5", "1,5"])
def test_both_separators_under_a_russian_locale(person, typed):
    set_language("ru")
    person.window.rebuild()
    assert QLocale().decimalPoint() == ","
    person.begin("cold-resistance", "simulated", time_constant_s=typed, soak_min="0,02")
    person.click("Start")
    settings = person.follow().settings
    assert (settings.time_constant_s, settings.soak_min) == (1.5, 0.02)


def test_every_digit_survives_entry_saving_and_reopening(open_window):
    person = open_window()
    person.click("Equipment")
    person.click("Add…")
    person.fill(name="Reference")
    person.click("Coefficients…")
    person.fill(kind="callendar")
    person.fill(r0_ohm="25,0001798", a="3.9083e-3", b="-5.775e-7")
    person.click("Use this curve")
    person.click("Save")
    again = open_window()
    again.click("Equipment")
    again.window.page.tabs.content.table.selectRow(0)
    again.click("Edit…")
    again.click("Coefficients…")
    assert (float(again.field("r0_ohm").text()), float(again.field("b").text())) == (25.0001798, -5.775e-7)


def test_a_wrong_entry_is_named_and_not_taken(person):
    person.begin("cold-resistance", "simulated")
    person.click("Start")
    card = person.prompt()
    for typed, complaint in (("2o,4", "not a number"), ("293", "Expected")):
        person.answer(card, {"ambient_c": typed})
        assert person.still_asks(card)
        assert complaint in person.words()
    person.answer(card, {"ambient_c": "21,3"})
    assert person.follow().settings.ambient_c == 21.3


def test_days_of_readings_plot_as_a_bounded_curve(qtbot):
    live, view = Live(), LiveView()
    qtbot.addWidget(view)
    live.watch(Gauge(text("Temperature"), units.KELVIN))
    for second in range(300_000):
        live.plot(second, 99.0 if second == 123_456 else 4.2)
    view.show_snapshot(live.snapshot())
    times_min, values = view.curve.getData()
    assert len(values) <= MAX_PLOTTED_POINTS + 3
    assert (values.max(), times_min[-1]) == (99.0, 299_999 / 60)


def test_the_live_plot_makes_no_new_items(qtbot):
    def plot_items():
        gc.collect()
        return sum(isinstance(each, pg.GraphicsItem) for each in gc.get_objects())

    live, view = Live(), LiveView()
    qtbot.addWidget(view)
    view.show()
    before = plot_items()
    for curve in range(30):
        live.watch(Gauge(text("Imbalance"), units.PERCENT, (-0.1, 0.1), is_null=True))
        for second in range(5):
            live.plot(100 * curve + second, second)
            live.mark()
            view.show_snapshot(live.snapshot())
        view.repaint()
    assert plot_items() <= before


def test_closing_asks_then_stops_and_makes_safe(person):
    runner, world = start_heating(person)
    person.window.close()
    person.click("Cancel")
    assert person.window.isVisible()
    assert world.volts["supply"] > 0
    person.window.close()
    person.click("Stop and close")
    person.wait(lambda: not person.window.isVisible())
    assert (world.volts["supply"], runner.wait(0)) == (0, True)
    assert load_run(person.lab, runner.run.id).status == "stopped"


def test_closing_waits_for_a_hand_set_source_to_be_switched_off(person, real_bench):
    bench = real_bench("power-sensitivity", serial="1")
    person.begin("power-sensitivity", "hand", serial="1")
    person.click("Start")
    person.follow(bench.technician, until=lambda prompt: bench.world.volts["supply"] > 0)
    person.window.close()
    person.click("Stop and close")
    person.wait(lambda: (question := person.runner.progress().question) and question.prompt.key == "switch_off")
    card = person.prompt()
    assert person.window.isVisible()
    person.answer(card, bench.technician.ask(card.question.prompt))
    person.wait(lambda: not person.window.isVisible())
    assert bench.world.volts["supply"] == 0


def test_pause_switches_the_source_off_and_continue_finishes(person):
    runner, world = start_heating(person)
    person.click("Pause")
    person.wait(lambda: runner.progress().phase is Phase.PAUSED)
    assert world.volts["supply"] == 0
    runner.is_held = False
    person.click("Continue")
    assert person.follow().result.verdict == "pass"


def test_a_stopped_run_resumes_from_the_home_page(person):
    runner, world = start_heating(person)
    person.click("Stop")
    assert person.wait(lambda: person.result_page).run.status == "stopped"
    assert world.volts["supply"] == 0
    person.click("New test")
    person.click("Resume")
    run = person.follow()
    assert (run.id, run.status, run.result.verdict) == (runner.run.id, "finished", "pass")
    assert run.events("resumed")


def test_other_pages_work_during_a_run(person):
    runner, _world = start_heating(person)
    person.click("Runs")
    assert [run.status for run in person.window.page.runs] == ["running"]
    assert runner.progress().phase is Phase.MEASURING


def test_a_point_is_repeated_during_the_run(person):
    person.begin("thermometer", "simulated")
    person.click("Start")
    person.follow(until=lambda prompt: prompt.key == "warm_up")
    person.click("Repeat a step…")
    person.fill(step="54 K", reason="A draught")
    person.click("Repeat")
    run = person.follow()
    assert run.result.verdict == "pass"
    assert list(map(str, run.superseded.values())) == ["A draught"] * 5


def test_an_unexpected_error_makes_the_bench_safe_and_is_logged(person):
    start_logging()
    _runner, world = start_heating(person)
    try:
        raise RuntimeError("a bug")
    except RuntimeError:
        handle_crash(person.window, *sys.exc_info()[1:])
    message = person.dismiss()
    assert str(log_path()) in message
    assert "a bug" not in message
    person.wait(lambda: person.result_page)
    assert world.volts["supply"] == 0
    assert "RuntimeError: a bug" in log_path().read_text(encoding="utf-8")


def test_a_signal_leaves_nothing_running(person):
    runner, world = start_heating(person)
    person.window.release()
    assert (world.volts["supply"], runner.progress().status) == (0, "stopped")


def test_an_alarm_calls_for_attention(person, monkeypatch):
    calls = []
    monkeypatch.setattr(QApplication, "alert", calls.append)
    person.begin("power-sensitivity", "simulated")
    person.fill(defect="open")
    person.click("Start")
    person.follow(until=lambda prompt: prompt.is_alarm)
    assert person.window in calls


def test_f1_explains_the_step_in_view(person):
    person.begin("power-sensitivity", "simulated")
    person.click("Start")
    person.follow(until=lambda prompt: prompt.key == "connect_bead")
    assert person.window.page.help_topics() == ("prompt:connect_bead", "running", "power-sensitivity")
    person.window.activateWindow()
    person.wait(person.window.isActiveWindow)
    person.key(Qt.Key.Key_F1)
    assert "chamber" in person.dialog.findChild(QTextBrowser).toPlainText()
