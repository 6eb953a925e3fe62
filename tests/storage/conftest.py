import importlib.util
import os
from contextlib import closing

import pytest

from app.lab.lab import Lab
from tests.storage.postgresql import empty_database, programs_folder, running_server


@pytest.fixture(scope="session")
def server():
    if (programs := programs_folder()) is None or importlib.util.find_spec("psycopg") is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("PostgreSQL or psycopg is not installed")
    with running_server(programs) as url:
        yield url


@pytest.fixture
def database(server):
    """The URL of an empty database."""
    with empty_database(server) as url:
        yield url


@pytest.fixture(params=["sqlite", "postgresql"])
def location(request, tmp_path):
    return str(tmp_path / "архив 100%.sqlite") if request.param == "sqlite" else request.getfixturevalue("database")


@pytest.fixture
def lab(own_home, location):
    with closing(Lab.open(location)) as lab:
        yield lab
