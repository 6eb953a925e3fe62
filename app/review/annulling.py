"""Annulling a run or one of its documents. Nothing is deleted."""

from collections.abc import Iterable

from sqlalchemy import Connection

from app.lab.lab import AccessLevel, Lab
from app.review.guards import require_reason, require_unchanged
from app.runs.finding import load_run
from app.runs.issued import Issued
from app.runs.recall import ANNULLED_DOCUMENT_MARK
from app.runs.run import Run
from resources.errors import InputError
from resources.i18n import _
from storage import runs as stored
from storage import search, trail
from storage.states import EventKind, Review


def annul_run(lab: Lab, run_id: int, reason: str) -> None:
    """Its documents fall with it. A technician may annul only a run that has no real result yet."""
    lab.require(AccessLevel.TECHNICIAN)
    require_reason(reason)
    run = load_run(lab, run_id)
    if not run.is_simulated and run.events(EventKind.FINISHED):
        lab.require(AccessLevel.SUPERVISOR)
    _require_annullable(run)
    documents = [each for each in run.documents if each.is_valid]
    event = {"reason": reason.strip(), "numbers": [each.number for each in documents]}
    with lab.archive.writing() as connection:
        require_unchanged(connection, run)
        _require_no_correction(connection, run)
        stored.change_run(connection, lab.who, run_id, EventKind.ANNULLED, event, review=Review.ANNULLED)
        for earlier in earlier_holders(connection, run, documents):
            trail.log(connection, lab.who, EventKind.DOCUMENT_ANNULLED, earlier, event)


def annul_document(lab: Lab, run_id: int, number: str, reason: str) -> None:
    """The run stays approved, and its other documents stay in force."""
    lab.require(AccessLevel.SUPERVISOR)
    require_reason(reason)
    run = load_run(lab, run_id)
    document = run.document(number)
    if not document.is_valid:
        raise InputError(document.void_notice)
    if run.review is Review.REPLACED:  # its correction has taken the document over
        annul_document(lab, run.corrections[-1], number, reason)
        return
    event = {"reason": reason.strip(), "numbers": [document.number]}
    with lab.archive.writing() as connection:
        require_unchanged(connection, run)
        for holder in (run.id, *earlier_holders(connection, run, [document])):
            trail.log(connection, lab.who, EventKind.DOCUMENT_ANNULLED, holder, event)
        search.add_mark(connection, run.id, ANNULLED_DOCUMENT_MARK)


def earlier_holders(connection: Connection, run: Run, documents: Iterable[Issued]) -> list[int]:
    """The runs that this one corrects and that list some of these documents too. Each must learn of their fate."""
    first = min((each.run_id for each in documents), default=run.id)
    holders = []
    earlier = run.corrects
    while earlier and earlier >= first:
        holders.append(earlier)
        earlier = stored.corrected_run(connection, earlier)
    return holders


def _require_annullable(run: Run) -> None:
    if run.is_annulled:
        raise InputError(_("Run {run} is annulled", run=run.id))
    if run.is_running:
        raise InputError(_("Run {run} is running. Stop it first.", run=run.id))


def _require_no_correction(connection: Connection, run: Run) -> None:
    if corrections := stored.corrections_of(connection, run.id):
        raise InputError(
            _("Run {run} has a correction, run {other}. Annul that one instead.", run=run.id, other=corrections[-1])
        )
