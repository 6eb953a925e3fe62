"""From a click on Stop to the safe state, with a supply on, while the window or the archive is at its worst.

Each click is due at a set moment and is timed from that moment, so any wait for the window's thread is counted.
"""

import importlib.util
import logging
import sqlite3
import threading
import time
from contextlib import ExitStack, closing, contextmanager, suppress

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

from app import review
from app.documents.issuing import make_document
from app.lab import backups
from app.running.progress import Phase
from app.runs.finding import load_run
from benchmarks.desktop import open_window, turn_until
from benchmarks.figures import Figure
from benchmarks.long_run import begin
from benchmarks.pairing import write_batch
from methods.frame.progress import listening
from resources.errors import UserError
from tests.lab.making import from_file, restore
from tests.storage.postgresql import empty_database, programs_folder, running_server
from tests.storage.proxy import Proxy
from ui.desktop.widgets.tasks import is_busy, run_task
from ui.desktop.widgets.waiting import WaitDialog, stay_attentive

SENSORS = 1000
CLICKS_AT_S = (0.13, 0.57, 1.01, 1.45, 1.89)  # all before the run would switch off by itself


class HeldRun:
    """A run that stands with its supply on and a reading in hand, until `write` lets it store that."""

    def __init__(self, window):
        self.is_held, self.may_write, self.safe_s = False, False, None
        self.runner = runner = begin(window, "power-sensitivity", None, self._prepare, soak_min=0)
        page = window.wizard.running
        self.button = next(each for each in page.findChildren(QPushButton) if each.text() == "Stop")
        turn_until(lambda: self.is_held)
        assert runner.simulated.world.volts["supply"]

    def _prepare(self, runner):
        record, make_safe = runner._journal.record, runner._open_bench.make_safe

        def hold(reading):
            self.is_held = not reading.is_fact
            while self.is_held and not self.may_write:
                runner._control.sleep(0.01)
            record(reading)

        def note(*kinds):
            failures = make_safe(*kinds)
            if runner.progress().phase is Phase.ENDING:
                assert not any(runner.simulated.world.volts.values())
                self.safe_s = time.perf_counter()
            return failures

        runner._journal.record, runner._open_bench.make_safe = hold, note

    def click_in(self, seconds):
        self.due_s = time.perf_counter() + seconds
        self._timer = QTimer(singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(lambda: QTest.mouseClick(self.button, Qt.MouseButton.LeftButton))
        self._timer.start(round(1e3 * seconds))


def slowest_ms(window, trouble, clicks_at_s=CLICKS_AT_S, writes=False, first=lambda: None):
    """`trouble` is a context, which is told whether all the benches are safe yet. Each click has a run of its own."""
    runs = [HeldRun(window) for _click in clicks_at_s]

    def are_safe():
        return all(run.safe_s for run in runs)

    first()
    for run, at_s in zip(runs, clicks_at_s, strict=True):
        run.click_in(at_s)
    with trouble(are_safe):
        for run in runs:
            run.may_write = writes
        turn_until(are_safe)
    turn_until(lambda: not window.is_measuring and not is_busy())
    window.forget_tests()
    return max(1e3 * (run.safe_s - run.due_s) for run in runs)


def task(window, work, is_cancelled=False):
    """The work is done over and over, for as long as there is a click to come."""

    @contextmanager
    def trouble(are_safe):
        def repeat():
            while not are_safe():
                work()

        run_task(window, "Long work", repeat, lambda outcome: None)
        if is_cancelled:
            turn_until(lambda: window.findChild(WaitDialog))
            window.findChild(WaitDialog).reject()
        yield

    return trouble


def between(begin_it, end_it, on_the_window=None):
    @contextmanager
    def trouble(are_safe):
        begin_it()
        try:
            while on_the_window and not are_safe():
                with suppress(UserError):
                    on_the_window()
            yield
        finally:
            end_it()

    return trouble


def longest_hold_ms(work):
    """The longest time for which the work let no other thread run: no click could fare worse than that and idle."""

    def as_a_task():
        with listening(lambda fraction: None):
            work()

    longest_s, thread = 0.0, threading.Thread(target=as_a_task)
    woken_s = time.perf_counter()
    thread.start()
    while thread.is_alive():
        time.sleep(0.001)
        longest_s, woken_s = max(longest_s, time.perf_counter() - woken_s), time.perf_counter()
    return 1e3 * longest_s


def on_a_file(folder, sensors):
    window = open_window()
    lab, batch = window.lab, write_batch(folder / "batch.csv", sensors)
    pending = [from_file(lab, "pairing", batch) for _each in range(2)]
    run = load_run(lab, pending[0])
    backups.back_up(lab, folder / "backup.sqlite")

    def typeset():
        make_document(lab, run, "protocol", None, None)

    def try_to_restore():
        with suppress(UserError):  # it is refused, but only after it has checked the backup
            restore(lab, folder / "backup.sqlite")

    try:
        yield "nothing else", slowest_ms(window, task(window, lambda: time.sleep(0.1)))
        yield f"a protocol of {sensors:,} sensors", slowest_ms(window, task(window, typeset))
        yield "the same, being cancelled", slowest_ms(window, task(window, typeset, is_cancelled=True))
        yield (
            f"an approval of {sensors:,} sensors",
            slowest_ms(window, task(window, lambda: review.approve(lab, pending.pop()))),
        )
        yield "a restore", slowest_ms(window, task(window, try_to_restore))
        with closing(sqlite3.connect(lab.archive.path)) as other:
            locking = (lambda: other.execute("BEGIN IMMEDIATE"), other.rollback)
            yield "a write to a locked archive", slowest_ms(window, between(*locking), writes=True)
            stuck = between(*locking, lambda: lab.save_details(lab.details().model_copy(update={"city": "A"})))
            yield "the window's own wait for a lock", slowest_ms(window, stuck)
        yield "an import, worst moment", longest_hold_ms(lambda: from_file(lab, "pairing", batch))
        yield "a protocol, worst moment", longest_hold_ms(typeset)
        yield "an approval, worst moment", longest_hold_ms(lambda: review.approve(lab, pending[0]))
    finally:
        window.release()


def on_a_server(programs):
    with ExitStack() as stack:
        server = stack.enter_context(running_server(programs))
        proxy = stack.enter_context(Proxy(stack.enter_context(empty_database(server))))
        stack.callback((window := open_window(proxy.url)).release)
        yield "a write on a frozen link", slowest_ms(window, between(proxy.freeze, proxy.mend), writes=True)
        yield "a write on a dropped link", slowest_ms(window, between(proxy.drop, proxy.mend), writes=True)
        stuck = between(proxy.freeze, proxy.mend, window.lab.details)
        yield "the window's own frozen call", slowest_ms(window, stuck)
        restart = between(lambda: None, server.start)  # starting pg_ctl holds this process, so it precedes the clicks
        yield "a write to a stopped server", slowest_ms(window, restart, writes=True, first=server.stop)


def measure(folder, sensors=SENSORS):
    logging.getLogger("kelvinbench").addHandler(logging.NullHandler())  # the outages are meant
    open_window().release()
    stay_attentive()
    found = dict(on_a_file(folder, sensors))
    if importlib.util.find_spec("psycopg") and (programs := programs_folder()):
        found |= on_a_server(programs)
    baseline = ("during a task that only sleeps", found.pop("nothing else"))
    for what, slowest in found.items():
        yield Figure(f"Stop during {what}", slowest, "ms", baseline, at_most=100)
