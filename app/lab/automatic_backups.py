"""Backups that nobody has to remember: made when due, verified, and thinned with age."""

import re
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from app.lab import backups
from app.lab.lab import Lab
from app.lab.opening import note_state
from app.workstation import ledger, preferences
from app.workstation.folders import home_folder
from app.workstation.ledger import KnownArchive
from resources.errors import InputError, UserError
from resources.i18n import _, format_moment
from storage.archive import Archive

IN_THE_WINDOW = timedelta(hours=1)
AT_CLOSING = timedelta(0)
AFTER_A_COMMAND = timedelta(days=1)  # a script waits for it
TOO_OLD = timedelta(days=3)
NEWEST_KEPT = 3
# Up to this age, the newest of each such period is kept.
THINNING = ((timedelta(days=14), "%Y %j"), (timedelta(days=60), "%G %V"), (timedelta(days=730), "%Y %m"))
_STAMP = "%Y%m%d-%H%M%S"


@dataclass(frozen=True)
class BackupState:
    """What the home page and Settings say of the backups."""

    summary: str
    alarm: str = ""
    advice: str = ""


def own_folder() -> Path:
    return home_folder() / "backups" / "automatic"


def backup_folder() -> Path:
    return Path(str(preferences.load().get("backup_folder") or own_folder()))


def choose_folder(folder: Path) -> None:
    if not folder.is_dir():
        raise InputError(_("There is no folder {name}", name=str(folder)))
    preferences.remember(backup_folder=str(folder.resolve()))


def back_up_if_due(lab: Lab, interval: timedelta, now: datetime | None = None) -> str:
    """Returns what went wrong, if anything. That is also kept for the home page."""
    now = now or datetime.now(UTC)
    if lab.is_backup:
        return ""
    note_state(lab.archive)
    known = ledger.find(lab.archive.name) or KnownArchive()
    if not _is_worth_keeping(known):
        return ""
    _leave_numbers_beside_backups(known)
    if known.backed_up_hash == known.last_hash and not known.backup_trouble and _exists(known.backup_file):
        return ""
    with suppress(ValueError):
        if timedelta(0) <= now - datetime.fromisoformat(known.backup_tried_at) < interval:
            return known.backup_trouble
    return back_up_now(lab, now)


def back_up_now(lab: Lab, now: datetime | None = None) -> str:
    now = now or datetime.now(UTC)
    trouble = _back_up_into(lab, backup_folder(), now)
    entry = ledger.update(lab.archive.name, backup_tried_at=now.isoformat(), backup_trouble=trouble)
    _leave_numbers_beside_backups(entry)
    return trouble


def _back_up_into(lab: Lab, folder: Path, now: datetime) -> str:
    prefix = _prefix(lab.archive.name)
    path = folder / f"{prefix}-{now:{_STAMP}}.sqlite"
    try:
        if folder != own_folder() and not folder.is_dir():  # making it would hide an unplugged drive
            raise InputError(_("There is no folder {name}", name=str(folder)))
        backups.back_up(lab, path)
    except backups.CopyNotIntact as error:
        with suppress(OSError):  # the day's readings are in it all the same; one a day is kept, and never thinned
            path.replace(folder / f"{prefix}-{now:%Y%m%d}-damaged.sqlite")
        return str(error)
    except UserError as error:
        if folder != own_folder():
            _back_up_into(lab, own_folder(), now)
        return str(error)
    with backups.one_at_a_time(), suppress(UserError, OSError):
        _thin(folder, prefix, path, now)
    return ""


def _prefix(name: str) -> str:
    return f"kelvinbench-{ledger.key_of(name)[:6]}"


def _is_worth_keeping(known: KnownArchive) -> bool:
    return known.has_records or (known.is_usual and known.last_event > 0)


def _exists(file: str) -> bool:
    with suppress(OSError):
        return Path(file).is_file()
    return False


def _leave_numbers_beside_backups(known: KnownArchive) -> None:
    """A restore on another computer reads the last document numbers there."""
    path = backup_folder() / f"{_prefix(known.name)}-numbers.json"
    entry = KnownArchive(lineage=known.lineage, numbers=known.numbers)
    if known.numbers and ledger.read_entry(path) != entry:
        with suppress(OSError):
            ledger.write_entry(path, entry)


def moments_to_keep(moments: list[datetime], now: datetime) -> set[datetime]:
    newest_first = sorted(moments, reverse=True)
    by_period: dict[str, datetime] = {}
    for moment in newest_first:
        pattern = next((pattern for age, pattern in THINNING if now - moment <= age), "%Y")
        by_period.setdefault(f"{pattern} {moment:{pattern}}", moment)
    return {*newest_first[:NEWEST_KEPT], *by_period.values()}


def _thin(folder: Path, prefix: str, verified: Path, now: datetime) -> None:
    """A backup goes only if the one just verified holds all that it held."""
    files = {}
    for path in folder.iterdir():
        if match := re.fullmatch(rf"{prefix}-(\d{{8}}-\d{{6}})\.sqlite", path.name):
            with suppress(ValueError):
                files[datetime.strptime(match[1], _STAMP).replace(tzinfo=UTC)] = path
    with closing(Archive(str(verified))) as newest:
        for moment in files.keys() - moments_to_keep(list(files), now):
            if files[moment] != verified and _is_superseded(files[moment], newest):
                files[moment].unlink()


def _is_superseded(path: Path, newest: Archive) -> bool:
    try:
        end = backups.history_end_of(path)
    except UserError:
        return False
    return backups.continues(newest, end) and not backups.accepted_damage_since(newest, end)


def backup_state(lab: Lab, now: datetime | None = None) -> BackupState:
    known = ledger.find(lab.archive.name) or KnownArchive()
    try:
        made_at = datetime.fromisoformat(known.backed_up_at)
    except ValueError:
        made_at = None
    summary = _("No backup has been made yet.")
    alarm = ""
    if made_at:
        moment = format_moment(made_at)
        summary = _("The last backup was made on {moment}.", moment=moment)
        if (now or datetime.now(UTC)) - made_at > TOO_OLD and known.backed_up_hash != known.last_hash:
            alarm = _("The last backup is old: it was made on {moment}.", moment=moment)
    if known.backup_trouble:
        alarm = _("The automatic backup failed. {cause}", cause=known.backup_trouble)
    advice = ""
    if lab.archive.path and backup_folder() == own_folder():
        advice = _("Choose a folder on another disk: these backups would be lost with this one.")
    return BackupState(summary, alarm, advice)
