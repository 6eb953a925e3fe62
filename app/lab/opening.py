"""Which archive opens, and when a new one may be made. A missing archive is never quietly replaced by an empty one."""

from contextlib import closing, suppress
from datetime import datetime
from enum import Enum, auto
from pathlib import Path

from sqlalchemy import Connection, select

from app.lab import numbers
from app.workstation import ledger, preferences
from app.workstation.folders import home_folder
from app.workstation.ledger import KnownArchive
from app.workstation.preferences import UnreadablePreferences
from resources.errors import InputError, UserError
from resources.i18n import _
from storage import schema, trail
from storage.archive import Archive
from storage.migrate import NoArchive, is_blank, open_archive, stored_revision
from storage.snapshot import Snapshot, uses_write_ahead_log
from storage.states import Origin


class Purpose(Enum):
    """Why an archive is opened."""

    WORK = auto()  # made on first use; a backup becomes an archive to work in
    READ = auto()  # made on first use; a backup stays as it is
    INSPECT = auto()  # never made; a backup stays as it is
    MEND = auto()  # never made; a backup is changed
    RECEIVE = auto()  # made wherever there is none, to take a backup's contents
    CREATE = auto()  # made, and there must be none yet


class ArchiveMissing(NoArchive):
    """An archive that this workstation has worked in is no longer there."""

    def __init__(self, name: str) -> None:
        InputError.__init__(
            self,
            _(
                "The archive {name} is missing. If its drive or server is disconnected, connect it. If it is lost, "
                "restore a backup.",
                name=name,
            ),
        )
        self.terminal_hint = _("To restore: kelvinbench restore. To start an empty one: kelvinbench create.")


def open_for(purpose: Purpose, given: str | None) -> Archive:
    location = given or preferences.usual_archive()
    with closing(Archive(location)) as found:
        if is_blank(found):
            _permit_creation(found, purpose, is_named=bool(given))
        elif purpose is Purpose.CREATE:
            raise InputError(_("There is an archive {name} already", name=found.name))
        elif purpose in (Purpose.READ, Purpose.INSPECT) and found.path and _is_backup(found, found.path):
            return Snapshot(found.path)
    return open_archive(location, home_folder() / "backups")


def is_usual(archive: Archive) -> bool:
    with suppress(InputError), closing(Archive(preferences.usual_archive())) as usual:
        return usual.name == archive.name
    return False


def is_worked_in(archive: Archive) -> bool:
    """This workstation keeps its runs there, or some program has it open."""
    known = ledger.find(archive.name)
    is_open = archive.path is not None and Path(f"{archive.path}-wal").exists()
    return is_open or is_usual(archive) or (known is not None and known.is_usual)


def _is_backup(archive: Archive, path: Path) -> bool:
    if is_worked_in(archive) or not path.is_file():
        return False
    if not uses_write_ahead_log(path):
        return True
    try:  # release 1.0 switched a backup to the log when it read it, and a mere reading must not migrate it
        with archive.reading() as connection:
            return stored_revision(archive, connection) != schema.REVISION
    except InputError:
        raise
    except UserError:  # such a file cannot be opened in place on read-only media
        return True


def _permit_creation(archive: Archive, purpose: Purpose, is_named: bool) -> None:
    starts_afresh = purpose is Purpose.WORK and is_named and _is_scratch(archive)
    if starts_afresh or purpose in (Purpose.CREATE, Purpose.RECEIVE):
        _put_log_aside(archive)
    elif _was_there(archive, is_named):
        raise ArchiveMissing(archive.name)
    elif purpose in (Purpose.INSPECT, Purpose.MEND):
        raise NoArchive(archive.name)


def _is_scratch(archive: Archive) -> bool:
    """A script may delete an archive of its own and name the file again, unless documents were issued from it."""
    known = ledger.find(archive.name)
    is_drive_present = archive.path is not None and archive.path.parent.is_dir()
    return known is not None and is_drive_present and not (known.numbers or known.is_usual or is_usual(archive))


def _was_there(archive: Archive, is_named: bool) -> bool:
    known = ledger.find(archive.name)
    if known and (known.has_records or known.is_usual):
        return True
    with suppress(UnreadablePreferences):
        if preferences.chosen_archive() and is_usual(archive):
            return True
    if is_named:
        return False
    traces = [Path(f"{archive.path}-{suffix}") for suffix in ("wal", "locks")]
    is_being_made = archive.path is not None and archive.path.exists()  # by another program, at this moment
    has_traces = not is_being_made and any(trace.exists() for trace in traces)
    return has_traces or any(entry.is_usual for entry in ledger.every_entry())


def _put_log_aside(archive: Archive) -> None:
    """A lost archive's log holds its last changes, and SQLite would discard it."""
    log = Path(f"{archive.path}-wal")
    if archive.path and log.exists():
        with archive.translating_errors():
            log.replace(f"{log}-{datetime.now():%Y%m%d-%H%M%S}")


def note_state(archive: Archive) -> bool:
    """Enter the archive in the ledger. Returns whether it has lost events since this workstation last saw it."""
    if isinstance(archive, Snapshot):
        return False
    known = ledger.find(archive.name) or KnownArchive()  # read first: another process may enter a later state
    with archive.reading() as connection:
        last_event, last_hash, _run = trail.chain_end(connection)
        went_back = known.has_records and not trail.continues(connection, known.last_event, known.last_hash)
        has_records = known.has_records or _has_real_runs(connection)
    numbers.remember(archive)
    ledger.update(
        archive.name, is_usual=is_usual(archive), has_records=has_records, last_event=last_event, last_hash=last_hash
    )
    return went_back


def _has_real_runs(connection: Connection) -> bool:
    real = select(schema.runs.c.id).where(schema.runs.c.origin != Origin.SIMULATED)
    return connection.scalar(real.limit(1)) is not None
