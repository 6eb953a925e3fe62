"""Checking the archive, and accepting damage that cannot be undone."""

from sqlalchemy import Connection, func, select

from app.lab.lab import AccessLevel, Lab
from app.workstation import ledger
from methods.frame.progress import report_progress
from resources.errors import InputError, UserError
from resources.i18n import _
from storage import integrity, trail
from storage.archive import Archive
from storage.integrity import Damage
from storage.schema import events
from storage.states import EventKind

MOST_LINES = 5


def find_damage(archive: Archive) -> list[Damage]:
    """Accepted damage is among it, and says so."""
    with archive.reading() as connection:
        return integrity.check_archive(connection, report_progress)


def unaccepted(found: list[Damage]) -> list[Damage]:
    return [damage for damage in found if not damage.is_accepted]


def in_words(found: list[Damage]) -> str:
    return "; ".join(map(str, integrity.distinct_lines(found)[:MOST_LINES]))


def outcome_lines(lab: Lab, found: list[Damage], fingerprint: str) -> list[str]:
    """A check's outcome for people, the worst first."""
    new = list(map(str, unaccepted(found)))
    accepted = [_("Accepted damage: {damage}", damage=str(each)) for each in found if each.is_accepted]
    if new:
        return new + accepted
    name = lab.archive.name
    if accepted:
        summary = _(
            "The archive {name} has no new damage. Its fingerprint is {fingerprint}", name=name, fingerprint=fingerprint
        )
        return [summary, *accepted]
    return [_("The archive {name} is intact. Its fingerprint is {fingerprint}", name=name, fingerprint=fingerprint)]


def accept(lab: Lab, found: list[Damage], reason: str) -> None:
    """Only what the administrator was shown is accepted. It stays flagged, and no longer blocks backups."""
    lab.require(AccessLevel.ADMINISTRATOR)
    record_acceptance(lab.archive, lab.who, found, reason)
    ledger.update(lab.archive.name, backup_trouble="", backup_tried_at="")  # the next backup is due at once


def record_acceptance(archive: Archive, who: str, found: list[Damage], reason: str) -> None:
    if not reason.strip():
        raise InputError(_("Give a reason: it goes into the audit trail"))
    if not (new := unaccepted(found)):
        raise InputError(_("There is no damage to accept"))
    if not all(damage.evidence for damage in new):
        raise UserError(
            _("Damage to the file itself cannot be accepted. Restore a backup. {damage}", damage=in_words(new))
        )
    with archive.writing() as connection:
        keys = {damage.key for damage in new} | _mend_end_of_chain(connection)
        event = {"keys": sorted(keys), "what": in_words(new), "reason": reason.strip()}
        trail.log(connection, who, EventKind.DAMAGE_ACCEPTED, None, event)


def _mend_end_of_chain(connection: Connection) -> set[str]:
    """Let the next event follow the last one. Returns the keys that events removed from the end will then have."""
    last_id = connection.scalar(select(func.max(events.c.id))) or 0
    end_id, _hash, end_run_id = trail.chain_end(connection)
    if end_id > last_id:
        return {damage.key for damage in integrity.gap_in_chain(end_run_id, last_id, end_id + 1)}
    if last := connection.execute(select(events).where(events.c.id == last_id)).first():
        trail.write_counter(connection, "trail", last_id, f"{last.hash} {last.run_id or ''}")
    return set()
