"""Random days of saving, approving, backing up, restoring and misplacing files, with arguments swapped too."""

import random
import shutil
import sqlite3
from contextlib import closing, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from app import review
from app.lab import automatic_backups, backups, restoring
from app.lab.lab import Lab
from app.lab.opening import Purpose
from app.runs.finding import load_run
from app.workstation import preferences
from resources.errors import UserError
from tests.lab.making import from_file

STEPS = 30


def documents_in(root):
    found = set()
    for path in root.rglob("*.sqlite"):
        with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as file, suppress(sqlite3.Error):
            found |= set(file.execute("SELECT number, pdf FROM documents"))
    return found


class Days:
    """Each deed is one command of a person who may name any file in any place."""

    def __init__(self, root, chance):
        self.root = root
        self.chance = chance
        self.places = [Path(preferences.usual_archive()), *(root / f"{name}.sqlite" for name in "abc")]
        self.numbers = []
        self.now = datetime(2026, 1, 1, tzinfo=UTC)

    def source(self):
        return None if self.chance.random() < 0.7 else str(self.chance.choice(self.places))

    def approve(self):
        with closing(Lab.open()) as lab:
            review.approve(lab, run_id := from_file(lab))
            self.numbers += [each.number for each in load_run(lab, run_id).issued]

    def save(self):
        with closing(Lab.open(self.source())) as lab:
            from_file(lab)

    def back_up(self):
        with closing(Lab.open(self.source(), Purpose.INSPECT)) as lab:
            backups.back_up(lab, self.chance.choice(self.places))

    def back_up_automatically(self):
        self.now += timedelta(hours=1)
        with closing(Lab.open()) as lab:
            automatic_backups.back_up_if_due(lab, automatic_backups.IN_THE_WINDOW, self.now)

    def restore(self):
        path = self.chance.choice(self.places)
        with closing(restoring.Backup(path)) as backup, closing(Lab.open(self.source(), Purpose.RECEIVE)) as lab:
            restoring.restore(lab, backup)

    def create(self):
        Lab.open(None, Purpose.CREATE).close()

    def misplace(self):
        """One file is moved away, and another may be copied into its place."""
        gone, other = self.chance.sample(self.places, 2)
        if gone.exists():
            gone.rename(self.root / f"moved-{self.chance.getrandbits(32)}.sqlite")
        if other.exists() and self.chance.random() < 0.5:
            shutil.copy(other, gone)


@pytest.mark.parametrize("seed", range(6))
def test_no_document_is_lost_from_every_copy_and_no_number_comes_twice(tmp_path, seed):
    chance = random.Random(seed)
    days = Days(tmp_path, chance)
    days.approve()
    deeds = [days.approve, days.back_up] * 3 + [days.restore, days.back_up_automatically] * 2
    deeds += [days.save, days.create, days.misplace]
    ever = set()
    for deed in chance.choices(deeds, k=STEPS):
        ever |= documents_in(tmp_path)
        with suppress(UserError):
            deed()
        assert ever <= documents_in(tmp_path), deed.__name__
    assert len(days.numbers) == len(set(days.numbers)) == len(ever | documents_in(tmp_path))
