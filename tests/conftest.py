import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

from resources.i18n import set_language
from tests import haste
from ui.cli.main import GC_THRESHOLDS

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the program does; idle threads would spin on the other core
gc.set_threshold(*GC_THRESHOLDS)
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"
# The longest tests start first, so that no worker is left alone with one of them at the end.
FIRST = ("tests/install/test_wheel.py", "tests/running/test_end_to_end.py", "tests/running/test_campaign.py")


def pytest_configure(config):
    config.addinivalue_line("markers", "unhurried: makes its archives through Alembic, and waits for the disk")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: not item.nodeid.startswith(FIRST))


def pytest_collection_finish():
    gc.collect()
    gc.freeze()  # or each full collection would go over all the libraries and all the tests


@pytest.fixture(autouse=True)
def quick_archives(request, monkeypatch):
    if not request.node.get_closest_marker("unhurried"):
        haste.skip_disk_waits(monkeypatch)
        if request.path.parent.name not in ("storage", "formats"):
            haste.replay_migrations(monkeypatch)


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    """No test touches the user's archive, preferences or log."""
    monkeypatch.setenv("KELVINBENCH_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("KELVINBENCH_MAY_SLEEP", "1")  # nor talks to the system's logind
    set_language("en")


@pytest.fixture
def shared():
    if not SHARED.is_dir():
        pytest.skip("the reference folder ../shared is absent")
    return SHARED
