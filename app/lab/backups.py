"""Keeping the archive: checking it, backing it up and restoring it."""

import tempfile
from contextlib import closing
from datetime import datetime
from pathlib import Path

from app.lab.lab import AccessLevel, Lab
from app.workstation.files import writing_to
from app.workstation.folders import home_folder
from methods.frame.progress import report_progress
from resources.errors import InputError, UserError
from resources.i18n import _
from storage import trail
from storage.archive import Archive, parse_location
from storage.copying import copy_to_file, replace_contents
from storage.integrity import Damage, check_archive
from storage.migrate import open_archive, require_known, stored_revision
from storage.ownership import Ownership
from storage.search import RunFilter, find_runs
from storage.states import EventKind, RunStatus


def require_existing(location: str | None) -> None:
    """Opening makes a new archive, so a mistyped path would be checked, or backed up, as an empty one."""
    url = parse_location(location) if location else None
    if url and url.drivername == "sqlite" and not Path(url.database or "").exists():
        raise InputError(_("There is no archive {name}", name=url.database))


def check(lab: Lab) -> list[Damage]:
    return _check(lab.archive)


def _check(archive: Archive) -> list[Damage]:
    with archive.reading() as connection:
        return check_archive(connection, report_progress)


def fingerprint(lab: Lab) -> str:
    """The end of the hash chain. Kept outside the archive, it shows up a chain that was rewritten whole."""
    with lab.archive.reading() as connection:
        count, last_hash, _run = trail.chain_end(connection)
    return f"{count}:{last_hash[:24]}"


def back_up(lab: Lab, path: Path) -> None:
    if lab.archive.path and path.resolve() == lab.archive.path:
        raise InputError(_("The backup cannot take the place of the archive itself"))
    if path.is_dir() or Path(f"{path}-wal").exists():
        raise InputError(_("{file} is a folder, or an archive that is in use. Choose another name.", file=str(path)))
    if path.exists() and _check(lab.archive):
        raise UserError(
            _("The archive is not intact, so the backup {file} was left as it is. Choose a new name.", file=str(path))
        )
    with writing_to(path):
        copy_to_file(lab.archive, path)
    with closing(Archive(str(path))) as copy:
        if damage := _check(copy):
            raise UserError(
                _("The copy was written, but it is not intact. {damage}", damage="; ".join(map(str, damage[:5])))
            )


def restore(lab: Lab, path: Path) -> Path:
    """Replace the archive's contents with a backup's. Returns where the former contents were saved."""
    lab.require(AccessLevel.ADMINISTRATOR)
    if not path.is_file() or path.resolve() == lab.archive.path:
        raise InputError(_("{file} is not a backup", file=str(path)))
    with tempfile.TemporaryDirectory() as scratch:
        # The backup itself stays as it is, even if it is of an older format.
        with closing(Archive(str(path))) as original:
            with original.reading() as connection:
                if (revision := stored_revision(original, connection)) is None:  # an empty file would wipe the archive
                    raise InputError(_("{file} is not a backup", file=str(path)))
            require_known(original, revision)
            copy_to_file(original, working_copy := Path(scratch) / "backup.sqlite")
        with closing(open_archive(str(working_copy), Path(scratch))) as backup:
            if damage := _check(backup):
                raise InputError(_("The backup is not intact. {damage}", damage="; ".join(map(str, damage[:5]))))
            saved = home_folder() / "backups" / f"before-restore-{datetime.now():%Y%m%d-%H%M%S-%f}.sqlite"
            _replace_contents(lab, backup, path.name, saved)
    return saved


def _is_owned(lab: Lab, run_id: int) -> bool:
    is_free = (ownership := Ownership(lab.archive, run_id)).acquire()
    ownership.release()
    return not is_free


def _replace_contents(lab: Lab, backup: Archive, source: str, saved: Path) -> None:
    with backup.reading() as reader, lab.archive.writing() as writer:
        # Under the writers' lock, so that nothing another workstation stores meanwhile is missing from both.
        if any(_is_owned(lab, run.id) for run in find_runs(writer, RunFilter(status=RunStatus.RUNNING))):
            raise InputError(_("A test is running. Stop it before restoring."))
        copy_to_file(lab.archive, saved)
        replace_contents(reader, writer)
        trail.log(writer, lab.who, EventKind.RESTORED, None, {"source": source})
