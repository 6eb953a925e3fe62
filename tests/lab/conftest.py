from contextlib import closing

import pytest

from app.lab import people
from app.lab.lab import Lab


@pytest.fixture
def lab(own_home):
    with closing(Lab.open()) as lab:
        yield lab


@pytest.fixture
def cheap_passwords(monkeypatch):
    """A hash carries its own cost, so other processes check these just as quickly."""
    monkeypatch.setattr(people, "_SCRYPT_COST", (16, 8, 1))
