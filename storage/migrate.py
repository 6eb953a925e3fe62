"""Opening an archive: a new one is made, an older one is backed up and migrated, a newer one is refused."""

import threading
import time
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection, inspect

from resources.errors import InputError
from resources.i18n import _
from storage import schema
from storage.archive import LOCK_WAIT_S, Archive, ArchiveUnavailable
from storage.copying import copy_to_file

if TYPE_CHECKING:
    from alembic.config import Config

MIGRATIONS = Path(__file__).parent / "migrations"
_ALEMBIC = threading.Lock()  # it keeps the migration under way in module globals


class NoArchive(InputError):
    """Nothing is stored at this place."""

    def __init__(self, name: str) -> None:
        super().__init__(_("There is no archive {name}", name=name))


def is_blank(archive: Archive) -> bool:
    """It makes no file by asking."""
    if archive.path:
        with archive.translating_errors():
            return not archive.path.exists() or (archive.path.is_file() and archive.path.stat().st_size == 0)
    with archive.reading() as connection:
        return stored_revision(archive, connection) is None


def open_archive(location: str, backup_folder: Path) -> Archive:
    """`backup_folder` takes the copy made before a server's archive is migrated; a file's copy goes beside it."""
    archive = Archive(location)
    try:
        if archive.path:
            with archive.translating_errors():
                archive.path.parent.mkdir(parents=True, exist_ok=True)
        bring_up_to_date(archive, archive.path.parent if archive.path else backup_folder)
        if archive.path:
            _use_write_ahead_log(archive)
    except BaseException:
        archive.close()
        raise
    return archive


def bring_up_to_date(archive: Archive, backup_folder: Path | None) -> None:
    with archive.reading() as connection:
        found = stored_revision(archive, connection)
    if found != schema.REVISION:
        _migrate(archive, found, backup_folder)


def _use_write_ahead_log(archive: Archive) -> None:
    """Readers then never hold up a running test. A read-only copy cannot be switched, and does not need it."""
    deadline_s = time.monotonic() + LOCK_WAIT_S
    while True:
        try:
            with archive.translating_errors(), archive.engine.connect() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")
            return
        except ArchiveUnavailable as error:  # for this one statement SQLite does not always wait for a lock
            if not error.is_locked or time.monotonic() > deadline_s:
                return
            time.sleep(0.02)


def stored_revision(archive: Archive, connection: Connection) -> str | None:
    """None for an empty database."""
    tables = inspect(connection).get_table_names()
    if not tables:
        return None
    if "alembic_version" not in tables or "counters" not in tables:
        raise InputError(_("{name} is not a Kelvinbench archive", name=archive.name))
    return str(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())


def _alembic_config() -> "Config":
    from alembic.config import Config  # a third of a second to import, and most starts do not need it

    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config


def require_known(archive: Archive, found: str | None) -> None:
    from alembic.script import ScriptDirectory

    known = {script.revision for script in ScriptDirectory.from_config(_alembic_config()).walk_revisions()}
    if found is not None and found not in known:
        raise InputError(
            _(
                "{name} was written by a newer Kelvinbench (format {found}). Update this program; nothing was changed.",
                name=archive.name,
                found=found,
            )
        )


def _migrate(archive: Archive, found: str | None, backup_folder: Path | None) -> None:
    from alembic import command

    with _ALEMBIC:
        require_known(archive, found)
        config = _alembic_config()
        with archive.writing() as connection:
            # Another program may have done it meanwhile. Under the lock, the backup also misses nobody's last write.
            if (found := stored_revision(archive, connection)) == schema.REVISION:
                return
            if found is not None and backup_folder:
                stem = archive.path.stem if archive.path else "postgresql"
                copy_to_file(archive, backup_folder / f"{stem}-format-{found}-{datetime.now():%Y%m%d-%H%M%S}.sqlite")
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
