"""What users stored with a release opens, whole, in this version. The fixtures are never made again."""

import json
import re
import zipfile
from contextlib import closing

import pytest
from alembic import command

from app import review
from app.documents.issuing import make_document
from app.lab import backups, people
from app.lab.lab import Lab
from app.running.starting import resume_run
from app.runs.finding import find_runs, load_run
from app.runs.journal import read_journal
from resources.i18n import _, language
from storage import migrate
from storage.archive import Archive
from storage.copying import copy_rows
from storage.schema import REVISION, metadata
from storage.search import RunFilter
from tests.formats.make import FOLDER, contents
from tests.lab.making import PASSWORD
from tests.storage.conftest import database as database
from tests.storage.conftest import server as server


@pytest.fixture(params=sorted(FOLDER.glob("*.zip")), ids=lambda path: path.stem)
def released(request, tmp_path):
    with zipfile.ZipFile(request.param) as packed:
        packed.extractall(tmp_path)
    with closing(Lab.open(str(tmp_path / "archive.sqlite"))) as lab:
        yield lab, json.loads((tmp_path / "contents.json").read_text(encoding="utf-8"))


def test_an_archive_on_a_server_is_migrated_whole(database, tmp_path):
    with zipfile.ZipFile(FOLDER / "0001.zip") as packed:
        packed.extractall(tmp_path)
    then = json.loads((tmp_path / "contents.json").read_text(encoding="utf-8"))
    with (
        closing(Archive(str(tmp_path / "archive.sqlite"))) as old,
        closing(Archive(database)) as empty,
        old.reading() as source,
        empty.writing() as target,
    ):
        config = migrate._alembic_config()
        config.attributes["connection"] = target
        command.upgrade(config, "0001")
        copy_rows(source, target, metadata.sorted_tables)
    with closing(Lab.open(database)) as lab, lab.archive.reading() as connection:
        assert migrate.stored_revision(lab.archive, connection) == REVISION
        assert kept_part(json.loads(json.dumps(contents(lab))), then) == then
        assert backups.check(lab) == []


def kept_part(now, then):
    """What is there now, without the keys that later versions have added."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: kept_part(now[key], then[key]) for key in now.keys() & then.keys()}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return [kept_part(*pair) for pair in zip(now, then, strict=True)]
    return now


def test_the_present_format_has_its_fixture():
    assert (FOLDER / f"{REVISION}.zip").is_file()


def test_everything_is_still_there_and_intact(released):
    lab, then = released
    assert kept_part(json.loads(json.dumps(contents(lab))), then) == then
    assert backups.check(lab) == []
    people.check_password(lab, "Supervisor B", PASSWORD)


def test_stored_messages_still_read_in_russian(released):
    """One that has been reworded needs its old entry in retired.po."""
    lab, _then = released
    with lab.archive.reading() as connection:
        rows = [row for table in metadata.sorted_tables for row in connection.exec_driver_sql(f"SELECT * FROM {table}")]
    stored = " ".join(cell for row in rows for cell in row if isinstance(cell, str))
    templates = set(map(json.loads, re.findall(r'"template": ?("(?:[^"\\]|\\.)*")', stored)))
    wordy = [each for each in templates if re.search("[a-z]{3}", re.sub(r"{[^}]*}", "", each))]
    assert len(wordy) > 30
    with language("ru"):
        assert [each for each in wordy if not re.search("[а-я]", _(each))] == []


def test_the_journal_has_the_particulars_of_its_certificate(released):
    lab, _then = released
    (entry,) = [each for each in read_journal(lab).entries if each.document.number == "2026-0001"]
    settings = load_run(lab, entry.holder).settings
    assert (entry.owner, entry.model, entry.day) == ("Завод", "ТСПН-5", settings.date)
    assert entry.valid_until == settings.valid_until > entry.day


def test_every_run_still_prints(released):
    lab, _then = released
    for summary in find_runs(lab, RunFilter()):
        assert make_document(lab, load_run(lab, summary.id), "protocol").startswith(b"%PDF")


def test_unfinished_work_goes_on(released):
    lab, _then = released
    (stopped,) = find_runs(lab, RunFilter(status="stopped"))
    runner = resume_run(lab, stopped.id)
    runner.operator = runner.simulated.technician
    runner.drive()
    assert load_run(lab, stopped.id).result.verdict == "pass"
    (correction,) = find_runs(lab, RunFilter(text="фабрика", review="pending"))
    review.approve(lab, correction.id)
    assert [run.review for run in find_runs(lab, RunFilter(text="завод"))] == ["replaced"]
    assert backups.check(lab) == []
