import os
from pathlib import Path

import pytest
from hypothesis import settings

from resources.i18n import set_language

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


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
