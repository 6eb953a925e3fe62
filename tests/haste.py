"""Spares the tests two costs that say nothing of their subjects: waiting for the disk, and migrating from nothing."""

import tempfile
from contextlib import closing
from functools import cache
from pathlib import Path

from storage import archive, migrate, schema

_MIGRATE = migrate._migrate


def skip_disk_waits(monkeypatch):
    """No test cuts the power, and a killed process loses nothing that it has handed to the system."""
    monkeypatch.setattr("os.fsync", lambda descriptor: None)
    monkeypatch.setattr(archive, "_make_durable", lambda link, record: link.execute("PRAGMA synchronous = OFF"))


def replay_migrations(monkeypatch):
    """A new SQLite archive gets the very statements that Alembic left in the first one."""
    monkeypatch.setattr(migrate, "_migrate", _replay)


@cache
def _statements():
    with tempfile.TemporaryDirectory() as folder, closing(archive.Archive(str(Path(folder) / "first"))) as first:
        _MIGRATE(first, None, None)
        with first.reading() as connection:
            dumped = connection.connection.driver_connection.iterdump()
            return [each for each in dumped if each.startswith(("CREATE", "INSERT"))]


def _replay(opened, found, backup_folder):
    if found is not None or not opened.path:
        _MIGRATE(opened, found, backup_folder)
        return
    with opened.writing() as connection:
        if migrate.stored_revision(opened, connection) != schema.REVISION:
            for statement in _statements():
                connection.exec_driver_sql(statement)
