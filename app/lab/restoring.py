"""Putting a backup's contents in the archive's place, having said what will vanish."""

from contextlib import closing
from datetime import datetime
from pathlib import Path

from sqlalchemy import Connection, select

from app.lab import damage, numbers, people
from app.lab.lab import AccessLevel, Lab
from app.lab.opening import note_state
from app.workstation import ledger, preferences
from app.workstation.folders import home_folder
from resources.errors import InputError
from resources.i18n import _, format_moment
from storage import schema, trail
from storage.archive import Archive
from storage.comparing import Loss, find_loss
from storage.copying import copy_rows, copy_to_file
from storage.migrate import NoArchive, is_blank, stored_revision
from storage.ownership import live_runs
from storage.snapshot import Snapshot
from storage.states import EventKind

MOST_NAMED = 12


class Backup:
    """A backup that has been opened and checked. The file itself stays as it is."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self.archive = Snapshot(path)
        except NoArchive:
            raise InputError(_("{file} is not a backup", file=str(path))) from None
        try:
            self.damage = damage.unaccepted(damage.find_damage(self.archive))
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self.archive.close()

    @property
    def damage_in_words(self) -> str:
        return _("The backup is not intact. {damage}", damage=damage.in_words(self.damage))

    def require_intact(self, reason_to_accept: str) -> None:
        if self.damage and not reason_to_accept.strip():
            cure = _("To restore it all the same, give a reason for accepting the damage.")
            refusal = InputError(f"{self.damage_in_words}. {cure}")
            refusal.terminal_hint = _("Give {option}.", option="--accept-damage REASON")
            raise refusal


def foresee(location: str | None, backup: Backup, skipping: str = "") -> list[str]:
    """What restoring would cost, in words. It makes no archive. `skipping` names the caller's way to skip numbers."""
    with closing(Archive(location or preferences.usual_archive())) as archive, backup.archive.reading() as reader:
        if is_blank(archive):
            return _numbering_warnings(reader, None, archive.name, backup, skipping)
        with archive.reading() as present:
            stored_revision(archive, present)  # refuses another program's database
            loss = find_loss(present, reader)
            return _loss_warnings(loss) + _numbering_warnings(reader, present, archive.name, backup, skipping)


def restore(lab: Lab, backup: Backup, reason_to_accept: str = "", skipped_numbers: int = 0) -> Path:
    """Returns where the former contents were saved.

    `skipped_numbers` of each kind are left unused, for documents that may have been issued since the backup.
    """
    lab.require(AccessLevel.ADMINISTRATOR)
    if str(backup.path.resolve()) == lab.archive.name:
        raise InputError(_("{file} is not a backup", file=str(backup.path)))
    backup.require_intact(reason_to_accept)
    if backup.damage:
        damage.record_acceptance(backup.archive, lab.who, backup.damage, reason_to_accept)
        backup.damage = []
    with backup.archive.reading() as reader, lab.archive.writing() as writer:
        # Under the writers' lock, so that nothing another workstation stores meanwhile is missing from both.
        if live_runs(lab.archive, writer):
            raise InputError(_("A test is running. Stop it before restoring."))
        loss = find_loss(writer, reader)
        saved = home_folder() / "backups" / f"before-restore-{datetime.now():%Y%m%d-%H%M%S-%f}.sqlite"
        copy_to_file(lab.archive, saved)
        given = ledger.highest(trail.document_counters(writer), _known_numbers(reader, lab.archive.name, backup))
        last_run = trail.read_counter(writer, "run")[0]
        copy_rows(reader, writer, schema.metadata.sorted_tables)
        # Numbers given out since the backup are on paper somewhere, and must not come again.
        given = ledger.highest(given, trail.document_counters(writer))
        numbers.raise_counters(writer, {name: number + skipped_numbers for name, number in given.items()})
        event: dict[str, object] = {"source": backup.path.name, "dropped_documents": loss.documents}
        if last_run > (kept_run := trail.read_counter(writer, "run")[0]):
            trail.write_counter(writer, "run", last_run)
            event["skipped_runs"] = [kept_run + 1, last_run]
        trail.log(writer, lab.who, EventKind.RESTORED, None, event)
    note_state(lab.archive)
    lab.went_back = False
    if lab.has_accounts and not lab.is_logged_in:  # the backup brought its accounts along
        people.log_out(lab)
    return saved


def _listed(things: list[str] | list[int]) -> str:
    named = ", ".join(map(str, things[:MOST_NAMED]))
    return (
        named
        if len(things) <= MOST_NAMED
        else _("{named} and {count} more", named=named, count=len(things) - MOST_NAMED)
    )


def _loss_warnings(loss: Loss) -> list[str]:
    warnings = []
    if loss.documents:
        warnings.append(_("Issued documents that the backup lacks: {numbers}.", numbers=_listed(loss.documents)))
    if loss.runs:
        warnings.append(_("Runs that the backup lacks: {runs}.", runs=_listed(loss.runs)))
    if loss.changed_runs:
        warnings.append(_("Runs whose later changes the backup lacks: {runs}.", runs=_listed(loss.changed_runs)))
    if loss.list_changes:
        warnings.append(
            _("Changes to the register and other lists that the backup lacks: {count}.", count=loss.list_changes)
        )
    return warnings


def _ledger_entries(backup: Backup) -> list[ledger.KnownArchive]:
    return ledger.every_entry() + ledger.every_entry(backup.path.parent)


def _known_numbers(reader: Connection, name: str, backup: Backup) -> dict[str, int]:
    return numbers.known_numbers(name, trail.lineage(reader), _ledger_entries(backup))


def _numbering_warnings(
    reader: Connection, present: Connection | None, name: str, backup: Backup, skipping: str
) -> list[str]:
    """Only the archive that the backup was made from knows for sure which numbers it gave since."""
    last_event, last_hash, _run = trail.chain_end(reader)
    if last_event == 0 or (present is not None and trail.continues(present, last_event, last_hash)):
        return []
    ended_at = reader.scalar(select(schema.events.c.at).where(schema.events.c.id == last_event))
    try:
        ended = format_moment(datetime.fromisoformat(ended_at or ""))
    except ValueError:
        ended = "?"
    given = ledger.highest(trail.document_counters(reader), _known_numbers(reader, name, backup))
    return [
        _(
            "The backup ends at {moment}. This computer knows of {count} document numbers given in all, and gives none "
            "of them again. If the paper journal shows more, skip that many numbers{how}.",
            how=f" ({skipping})" if skipping else "",
            moment=ended,
            count=sum(given.values()),
        )
    ]
