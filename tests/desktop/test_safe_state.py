"""Stop and Pause while the window is waiting, and the ends of a session. No test here waits a task out."""

import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing, contextmanager

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from app.lab.details import LabDetails
from app.lab.lab import Lab
from app.running.progress import Phase
from app.runs.finding import load_run
from storage.patience import Patience, waiting_with
from tests.desktop.test_running import start_heating
from ui.desktop import start
from ui.desktop.widgets.dialogs import Dialog
from ui.desktop.widgets.tasks import is_busy, run_task
from ui.desktop.widgets.waiting import WaitDialog, stay_attentive


def click(parent, words):
    """Through the window system, where a modal dialog would stop it."""
    button = next(each for each in parent.findChildren(QPushButton) if each.text() == words and each.isVisible())
    place = button.mapTo(button.window(), button.rect().center())
    QTest.mouseClick(button.window().windowHandle(), Qt.MouseButton.LeftButton, pos=place)


@contextmanager
def long_task(person, parent=None):
    """It cannot be cancelled, as a document that is being set cannot."""
    may_end = threading.Event()
    run_task(parent or person.window, "Long work", may_end.wait, lambda outcome: None)
    try:
        yield
        assert is_busy()
    finally:
        may_end.set()
        person.wait()


def wait_dialog(person):
    dialog = person.wait(lambda: person.window.findChild(WaitDialog), during_tasks=True)
    QApplication.processEvents()
    return dialog


@pytest.mark.parametrize("words", ["Stop", "Pause"])
@pytest.mark.parametrize("moment", ["at once", "with the dialog up", "being cancelled"])
def test_the_page_obeys_during_a_task(person, words, moment):
    runner, world = start_heating(person)
    page = person.window.wizard.running
    with long_task(person):
        if moment != "at once":
            dialog = wait_dialog(person)
        if moment == "being cancelled":
            click(dialog, "Cancel")
            assert dialog.isVisible()
        click(page, words)
        wanted = Phase.ENDED if words == "Stop" else Phase.PAUSED
        person.wait(lambda: runner.progress().phase is wanted, during_tasks=True)
        assert world.volts["supply"] == 0


def test_behind_a_modal_dialog_the_progress_dialog_offers_stop(person):
    runner, world = start_heating(person)
    person.click("Runs")
    with long_task(person, Dialog(person.window, "Approve")):
        click(wait_dialog(person), "Stop")
        person.wait(lambda: runner.progress().status == "stopped", during_tasks=True)
        assert world.volts["supply"] == 0


def test_all_else_waits_for_the_task(person):
    page = person.window.page
    with long_task(person):
        wait_dialog(person)
        click(person.window, "Settings")
        QTest.keyClick(person.window.windowHandle(), Qt.Key.Key_2, Qt.KeyboardModifier.ControlModifier)
    assert person.window.page is page
    click(person.window, "Settings")
    assert person.window.page is not page


def test_a_quiet_task_does_not_end_the_wait_for_another(person):
    done = []
    with long_task(person):
        run_task(person.window, "Quiet work", lambda: None, done.append, is_quiet=True)
        person.wait(lambda: done, during_tasks=True)


def test_stop_is_heard_while_the_window_itself_waits_for_the_archive(person):
    runner, world = start_heating(person)
    page, seen = person.window.wizard.running, []
    with closing(sqlite3.connect(person.lab.archive.path)) as other, waiting_with(Patience()):
        stay_attentive()
        other.execute("BEGIN IMMEDIATE")

        def look():
            if not runner.progress().is_stopping:
                click(page, "Stop")
            elif not world.volts["supply"] and not seen:
                seen.append("off while the archive was still locked")
                other.rollback()

        (timer := QTimer(interval=20, timeout=look)).start()
        person.lab.save_details(LabDetails(city="Tver"))
        timer.stop()
    assert (len(seen), person.lab.details().city) == (1, "Tver")


def test_log_off_asks_nothing_and_returns_with_the_bench_safe(person, monkeypatch):
    monkeypatch.setattr(QApplication, "exit", lambda code: None)
    runner, world = start_heating(person)
    start.log_off(person.window)
    assert (world.volts["supply"], runner.progress().status, person.dialog) == (0, "stopped", None)


# The real start of the window. Once the supply is on it says so, and then its thread may get stuck in a long call.
WINDOW = """
import ctypes, sys
from argparse import Namespace
from PySide6.QtCore import QTimer
from tests.lab.making import simulation
from ui.desktop import start, window

def measure(self, lab, adopt=window.MainWindow._adopt):
    adopt(self, lab)
    runner = simulation(lab, "power-sensitivity")
    record = runner._journal.record
    hold = lambda: (print(flush=True), runner._control.sleep(60))
    runner._journal.record = lambda each: record(each) if each.is_fact else hold()
    runner.start()
    if sys.argv[1] == "stuck":
        ctypes.CDLL(None).system(b"exec cat >/dev/null")

window.MainWindow._adopt = measure
start.open_window(Namespace(db=None))
"""


@contextmanager
def window_process(state, **environment):
    command = [sys.executable, "-c", WINDOW, state]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=os.environ | environment, **pipes) as process:
        try:
            assert process.stdout.readline() == b"\n"
            yield process
        finally:
            process.kill()


def status():
    with closing(Lab.open()) as lab:
        return load_run(lab, 1).status


@pytest.mark.skipif(sys.platform != "linux", reason="needs Unix signals")
def test_a_signal_does_not_wait_for_the_windows_thread(qtbot):
    with window_process("stuck") as process:
        process.send_signal(signal.SIGTERM)
        qtbot.waitUntil(lambda: status() == "stopped", timeout=30_000)
        assert process.poll() is None


@pytest.mark.skipif(not shutil.which("Xvfb"), reason="needs Xvfb")
def test_a_display_that_goes_away_stops_the_test():
    with subprocess.Popen(["Xvfb", "-displayfd", "1", "-nolisten", "tcp"], stdout=subprocess.PIPE) as server:
        try:
            display = f":{int(server.stdout.readline())}"
            with window_process("free", DISPLAY=display, QT_QPA_PLATFORM="xcb") as process:
                server.terminate()
                process.wait(30)
        finally:
            server.terminate()
    assert status() == "stopped"
