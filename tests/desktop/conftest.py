import random

import pytest
from PySide6.QtWidgets import QFileDialog

from app.lab.benches import SimulationOptions
from app.running.control import RealClock
from app.running.simulation import SimulatedBench
from app.workstation import preferences
from methods.registry import load_method
from tests.desktop.driving import Person
from tests.lab.conftest import cheap_passwords as cheap_passwords


@pytest.fixture
def open_window(qtbot, cheap_passwords):
    """Opens the window, as many times as a test likes."""
    people = []
    random.seed(1)  # the window draws its simulated parts at random
    preferences.remember(speed="fastest")

    def open_one(location=None):
        people.append(Person(location, qtbot))
        return people[-1]

    yield open_one
    for each in people:
        each.leave()


@pytest.fixture
def person(open_window):
    return open_window()


@pytest.fixture
def real_bench(monkeypatch):
    """A modelled bench that the program knows nothing of: the test's technician works it, and its time flies."""

    def set_up(method_id, seed=3, defect="", **settings):
        method = load_method(method_id)
        bench = SimulatedBench(method, method.parse_settings(settings), SimulationOptions(seed=seed, defect=defect))

        def sleep(clock, seconds):
            clock.control.checkpoint()
            bench.world.advance(seconds)

        monkeypatch.setattr(RealClock, "now_s", lambda clock: bench.world.now_s)
        monkeypatch.setattr(RealClock, "sleep", sleep)
        return bench

    return set_up


@pytest.fixture
def choose_file():
    def choose(person, path):
        dialog = person.wait(lambda: isinstance(person.dialog, QFileDialog) and person.dialog)
        person.field("fileNameEdit").setText(str(path))
        dialog.accept()
        person.wait()

    return choose
