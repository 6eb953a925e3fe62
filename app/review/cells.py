"""Correcting the cells of a run that is not under way."""

from collections.abc import Mapping

from app.lab.lab import Lab
from app.review.amending import open_for_amending, store_amendment
from app.review.guards import require_reason, require_unchanged
from app.runs.run import Run
from app.runs.sheet_entries import correction_event, store_as
from methods.frame.sheet_record import entries_for
from resources.errors import InputError
from resources.i18n import _
from storage import trail
from storage.states import EventKind


def correct_cells(lab: Lab, seen: Run, sheet_key: str, cells: Mapping[str, float | None], reason: str) -> None:
    """The readings that rest on them are superseded by new ones, and the run is evaluated again."""
    run = open_for_amending(lab, seen.id)
    require_reason(reason)
    with lab.archive.reading() as connection:
        require_unchanged(connection, seen)
    filled = next((each for each in run.sheets() if each.sheet.key == sheet_key), None)
    if filled is None or not cells.keys() <= filled.values.keys():
        raise InputError(_("Only a filled cell can be corrected. Resume the run to fill in the others."))
    entries = entries_for(filled, cells, reason)
    if not entries:
        raise InputError(_("Nothing has been changed"))
    new = [reading for entry in entries for reading in store_as(entry, lab.who, trail.now())]
    events = [correction_event(entry) for entry in entries if entry.reason]
    store_amendment(lab, run, new, EventKind.READING_CORRECTED, events, reason)
