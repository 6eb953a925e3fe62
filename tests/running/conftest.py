from contextlib import ExitStack

import pytest

from app.running import courier, journal, open_bench, runner
from app.running.simulation import simulation_settings
from app.running.starting import start_run
from methods.registry import load_method
from storage import archive
from tests.drivers.conftest import no_broadcast as no_broadcast
from tests.lab.conftest import lab as lab
from tests.mocks.bench import MockBench
from tests.running.driving import QUICK_BEAD, attach


@pytest.fixture(autouse=True)
def short_waits(monkeypatch):
    monkeypatch.setattr(open_bench, "RAMP_STEP_S", 0.0)
    monkeypatch.setattr(runner, "ARCHIVE_RETRY_S", 0.0)
    monkeypatch.setattr(courier, "RETRY_S", 0.01)
    monkeypatch.setattr(archive, "LOCK_WAIT_S", 0.05)


@pytest.fixture
def impatient(monkeypatch):
    """A short delay of the archive counts as an outage."""
    monkeypatch.setattr(journal, "PATIENCE_S", 0.4)
    monkeypatch.setattr(journal, "PARTING_S", 0.5)
    monkeypatch.setattr(courier, "SILENCE_S", 1.0)
    monkeypatch.setattr(courier, "HEARTBEAT_S", 0.05)
    monkeypatch.setattr(runner, "ARCHIVE_RETRY_S", 0.3)


@pytest.fixture
def mock_bench(lab):
    """Mocks for a method, with its `method` and `settings`."""
    with ExitStack() as benches:

        def make(method_id, typed=(), **options):
            method = load_method(method_id)
            quick = QUICK_BEAD if "soak_min" in method.known_settings else {}
            settings = simulation_settings(method, quick | dict(typed))
            mocks = benches.enter_context(MockBench(lab, method, settings, **options))
            mocks.method, mocks.settings = method, settings
            return mocks

        yield make


@pytest.fixture
def on_mocks(lab, mock_bench):
    """A runner that has not been started, and its mocks."""

    def make(method_id="cold-resistance", typed=(), **options):
        mocks = mock_bench(method_id, typed, **options)
        return attach(start_run(lab, mocks.method, mocks.settings, mocks.bench), mocks), mocks

    return make
