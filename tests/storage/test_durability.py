from contextlib import closing

import pytest

from app.lab.lab import Lab

FULL = 2


@pytest.mark.unhurried
def test_a_commit_waits_for_the_disk():
    with closing(Lab.open()) as lab, lab.archive.writing() as connection:
        assert connection.exec_driver_sql("PRAGMA synchronous").scalar() == FULL
