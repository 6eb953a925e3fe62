"""Checked copies of the archive. A copy takes the place of a file only if it holds all that the file held."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from app.lab import damage
from app.lab.lab import Lab
from app.lab.opening import is_worked_in
from app.workstation import ledger
from app.workstation.files import writing_to
from app.workstation.folders import home_folder
from methods.frame.progress import report_progress
from resources.errors import InputError, UserError
from resources.i18n import _
from storage import integrity, trail
from storage.archive import Archive
from storage.copying import partial_copy
from storage.integrity import Damage
from storage.snapshot import peeking
from storage.states import EventKind

_PARTIAL = re.compile(r"(?P<name>.+)\.[0-9a-f]{8}\.partial(-journal)?")


class CopyNotIntact(UserError):
    """The copy was written, and holds damage that nobody has accepted."""


@dataclass(frozen=True)
class HistoryEnd:
    """The last event of a copy."""

    event: int
    hash: str


def check(lab: Lab) -> list[Damage]:
    return integrity.distinct_lines(damage.find_damage(lab.archive))


def fingerprint(lab: Lab) -> str:
    """The end of the hash chain. Kept outside the archive, it shows up a chain that was rewritten whole."""
    end = history_end(lab.archive)
    return f"{end.event}:{end.hash[:24]}"


def history_end(archive: Archive) -> HistoryEnd:
    with archive.reading() as connection:
        return HistoryEnd(*trail.chain_end(connection)[:2])


def history_end_of(path: Path) -> HistoryEnd:
    with peeking(path) as connection:
        return HistoryEnd(*trail.chain_end(connection)[:2])


def continues(archive: Archive, end: HistoryEnd) -> bool:
    with archive.reading() as connection:
        return trail.continues(connection, end.event, end.hash)


def accepted_damage_since(archive: Archive, end: HistoryEnd) -> bool:
    """If so, the older copy may be the last that holds something unharmed."""
    with archive.reading() as connection:
        return bool(trail.archive_events(connection, EventKind.DAMAGE_ACCEPTED, after=end.event))


def back_up(lab: Lab, path: Path) -> list[str]:
    """Returns what the user should know besides."""
    _require_no_live_archive(lab, path)
    warnings = []
    with one_at_a_time(), writing_to(path):
        remove_leftovers(path)
        with partial_copy(lab.archive, path) as partial:
            with closing(Archive(str(partial))) as copy:
                copy.name = str(path)
                found = damage.unaccepted(damage.find_damage(copy))
                end = history_end(copy)
                if path.exists() and path.stat().st_size:
                    warnings = _make_way(copy, found, path)
            partial.replace(path)
    if found:
        raise CopyNotIntact(_("The copy was written, but it is not intact. {damage}", damage=damage.in_words(found)))
    if not lab.is_backup:
        file = str(path.resolve())
        ledger.update(lab.archive.name, backed_up_at=trail.now(), backed_up_hash=end.hash, backup_file=file)
    return warnings


def _require_no_live_archive(lab: Lab, path: Path) -> None:
    with closing(Archive(str(path))) as target:
        is_source = target.name == lab.archive.name or _is_same_file(path, Path(lab.archive.name))
        if is_source:
            raise InputError(_("The backup cannot take the place of the archive itself"))
        if is_worked_in(target):
            raise InputError(
                _(
                    "{file} is an archive that is worked in, and a backup never takes its place. "
                    "To bring a backup back, use restore.",
                    file=str(path),
                )
            )
    if path.is_dir():
        raise InputError(_("{file} is a folder. Name a file in it.", file=str(path)))


def _is_same_file(one: Path, other: Path) -> bool:
    with suppress(OSError, ValueError):
        return one.samefile(other)
    return False


def _make_way(copy: Archive, found: list[Damage], path: Path) -> list[str]:
    """Refuse, unless the copy holds all that the file does."""
    if found:
        raise UserError(
            _("The archive is not intact, so the backup {file} was left as it is. Choose a new name.", file=str(path))
        )
    try:
        end = history_end_of(path)
    except UserError as error:
        raise InputError(
            _("{file} was left as it is: it does not open as a backup. Choose a new name.", file=str(path))
        ) from error
    if not continues(copy, end):
        raise InputError(
            _(
                "{file} was left as it is: it holds records that the archive being copied does not. "
                "Check that this is the right archive, or choose a new name.",
                file=str(path),
            )
        )
    if not accepted_damage_since(copy, end):
        return []
    aside = path.with_stem(f"{path.stem}-before-damage-{datetime.now():%Y%m%d-%H%M%S-%f}")
    path.replace(aside)
    return [_("The earlier backup was made before the accepted damage, and is kept as {file}", file=str(aside))]


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """A half-written file is then a dead backup's, and the check of a target holds until it is replaced."""
    from filelock import FileLock, Timeout  # it imports asyncio, which is slow

    lock = FileLock(home_folder() / "backup.lock")
    with ExitStack() as held:
        while not lock.is_locked:
            try:
                held.enter_context(lock.acquire(timeout=0.2))
            except Timeout:
                report_progress(None)
            except OSError:  # the workstation's own folder is unwritable, which is when a backup is most wanted
                break
        yield


def remove_leftovers(path: Path) -> None:
    """What killed backups left: to this name, or to one that differs from it only in its digits."""
    family = re.sub(r"\d", "", path.name)
    for each in path.parent.iterdir():
        if (match := _PARTIAL.fullmatch(each.name)) and re.sub(r"\d", "", match["name"]) == family:
            with suppress(OSError):
                each.unlink()
