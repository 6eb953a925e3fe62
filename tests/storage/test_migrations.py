import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from app.lab import backups
from app.lab.lab import Lab
from app.runs.finding import load_run
from resources.errors import InputError
from storage import migrate, schema
from storage.archive import Archive, ArchiveUnavailable
from tests.lab.making import from_file, restore
from tests.storage.outside import contents, execute

LATER = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "later", "{head}"


def upgrade():
    op.add_column("runs", sa.Column("remark", sa.String))
    {more}
"""


@pytest.fixture
def later_release(tmp_path, monkeypatch):
    def install(more=""):
        folder = shutil.copytree(migrate.MIGRATIONS, tmp_path / "migrations")
        (folder / "versions" / "later.py").write_text(LATER.format(head=schema.REVISION, more=more), encoding="utf-8")
        monkeypatch.setattr(migrate, "MIGRATIONS", folder)
        monkeypatch.setattr(schema, "REVISION", "later")

    return install


def test_the_migrations_make_the_declared_tables(lab):
    with lab.archive.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []
        assert migrate.stored_revision(lab.archive, connection) == schema.REVISION
    assert ScriptDirectory(str(migrate.MIGRATIONS)).get_heads() == [schema.REVISION]


def test_a_newer_archive_is_refused_untouched(lab, location):
    from_file(lab)
    execute(location, "UPDATE alembic_version SET version_num = '9999'")
    before = contents(location)
    with pytest.raises(InputError, match=r"newer Kelvinbench \(format 9999\)"):
        Lab.open(location)
    assert contents(location) == before


def test_another_programs_database_is_refused_untouched(location):
    execute(location, "CREATE TABLE runs (name TEXT)", "INSERT INTO runs VALUES ('theirs')")
    before = Path(location).read_bytes() if "://" not in location else None
    with pytest.raises(InputError, match="not a Kelvinbench archive"):
        Lab.open(location)
    assert contents(location) == {"runs": [("theirs",)]}
    assert before is None or Path(location).read_bytes() == before


def test_a_file_that_is_no_database_is_refused_untouched(tmp_path):
    (path := tmp_path / "readings.csv").write_text("serial,r_ohm\n" * 50, encoding="utf-8")
    with pytest.raises(InputError, match=r"readings\.csv is not a Kelvinbench archive"):
        Lab.open(str(path))
    assert path.read_text(encoding="utf-8") == "serial,r_ohm\n" * 50


def test_a_migration_is_preceded_by_a_backup(lab, location, later_release, tmp_path):
    run_id, before = from_file(lab), contents(location)
    later_release()
    for _opening in range(2):
        with closing(Lab.open(location)) as migrated:
            assert (load_run(migrated, run_id).reading_count, backups.check(migrated)) == (3, [])
    [backup] = tmp_path.rglob("*-format-*.sqlite")
    assert contents(backup) == before
    assert contents(location)["alembic_version"] == [("later",)]


def test_a_migration_that_fails_changes_nothing(lab, location, later_release):
    from_file(lab)
    before = contents(location)
    later_release('op.execute("SELECT nothing FROM nowhere")')
    with pytest.raises(ArchiveUnavailable):
        Lab.open(location)
    assert contents(location) == before


def test_an_older_backup_is_migrated_on_its_way_in_and_stays_as_it_is(lab, location, later_release, tmp_path):
    run_id = from_file(lab)
    backups.back_up(lab, backup := tmp_path / "old.sqlite")
    before = backup.read_bytes()
    later_release()
    with closing(Lab.open(location)) as migrated:
        restore(migrated, backup)
        assert load_run(migrated, run_id).damage == []
    assert backup.read_bytes() == before


OPEN_AND_WRITE = """
import sys
import alembic.command
from app.lab.lab import Lab
print(flush=True)
input()
Lab.open(sys.argv[1]).save_record("technician", "bench", sys.argv[2], {})
"""


def test_several_processes_can_be_the_first_to_open_an_archive(location):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    processes = [subprocess.Popen([sys.executable, "-c", OPEN_AND_WRITE, location, name], **pipes) for name in "abc"]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        process.stdin.write(b"\n")
    for process in processes:
        process.communicate()
    assert [process.returncode for process in processes] == [0, 0, 0]
    with closing(Lab.open(location)) as lab:
        assert (list(lab.records("bench")), backups.check(lab)) == (["a", "b", "c"], [])


def test_addresses(server):
    for address in (server.replace("lab@", "lab:secret@") + "/absent", server + "/absent?password=secret"):
        with pytest.raises(ArchiveUnavailable, match="absent") as refusal:
            Lab.open(address)
        assert "secret" not in str(refusal.value)
    with pytest.raises(InputError, match="neither a path nor"):
        Archive(server.replace("postgresql", "mysql"))
