"""Opening an archive: a new one is made, an older one is backed up and migrated, a newer one is refused."""

from datetime import datetime
from pathlib import Path

from sqlalchemy import Connection, inspect

from resources.errors import InputError
from resources.i18n import _
from storage import schema
from storage.archive import Archive
from storage.copying import copy_to_file

MIGRATIONS = Path(__file__).parent / "migrations"


def open_archive(location: str, backup_folder: Path) -> Archive:
    """`backup_folder` takes the copy made before a server's archive is migrated; a file's copy goes beside it."""
    archive = Archive(location)
    try:
        if archive.path:
            with archive.translating_errors():
                archive.path.parent.mkdir(parents=True, exist_ok=True)
        with archive.reading() as connection:
            found = stored_revision(archive, connection)
        if found != schema.REVISION:
            _migrate(archive, found, archive.path.parent if archive.path else backup_folder)
        if archive.path:
            with archive.translating_errors(), archive.engine.connect() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")  # readers then never hold up a running test
    except BaseException:
        archive.close()
        raise
    return archive


def stored_revision(archive: Archive, connection: Connection) -> str | None:
    """None for an empty database."""
    tables = inspect(connection).get_table_names()
    if not tables:
        return None
    if "alembic_version" not in tables or "counters" not in tables:
        raise InputError(_("{name} is not a Kelvinbench archive", name=archive.name))
    return str(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())


def _migrate(archive: Archive, found: str | None, backup_folder: Path) -> None:
    # Alembic takes a third of a second to import, and most starts do not need it.
    from alembic import command
    from alembic.config import Config
    from alembic.script import ScriptDirectory

    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    if found is not None:
        if found not in {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}:
            raise InputError(
                _(
                    "{name} was written by a newer Kelvinbench (format {found}). "
                    "Update this program; nothing was changed.",
                    name=archive.name,
                    found=found,
                )
            )
        stem = archive.path.stem if archive.path else "postgresql"
        copy_to_file(archive, backup_folder / f"{stem}-format-{found}-{datetime.now():%Y%m%d-%H%M%S}.sqlite")
    with archive.writing() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
