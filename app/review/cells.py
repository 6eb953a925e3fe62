"""Correcting the cells of a run that is not under way."""

from collections.abc import Mapping

from app.lab.lab import AccessLevel, Lab
from app.review.guards import require_reason, require_unchanged
from app.runs.finding import load_run
from app.runs.run import Run
from app.runs.saving import store_result
from app.runs.sheet_entries import correction_event, store_as
from methods.frame.sheet_record import entries_for
from resources.errors import InputError
from resources.i18n import _
from storage import runs as stored
from storage import trail
from storage.states import EventKind


def correct_cells(lab: Lab, seen: Run, sheet_key: str, cells: Mapping[str, float | None], reason: str) -> None:
    """The readings that rest on them are superseded by new ones, and the run is evaluated again."""
    lab.require(AccessLevel.TECHNICIAN)
    require_reason(reason)
    run = load_run(lab, seen.id)
    run.require_editable()
    filled = next((each for each in run.sheets() if each.sheet.key == sheet_key), None)
    if filled is None or not cells.keys() <= filled.values.keys():
        raise InputError(_("Only a filled cell can be corrected. Resume the run to fill in the others."))
    entries = entries_for(filled, cells, reason)
    if not entries:
        raise InputError(_("Nothing has been changed"))
    new = [reading for entry in entries for reading in store_as(entry, lab.who, trail.now())]
    for number, reading in enumerate(new, run.readings[-1].number + 1):
        reading.number = number
    run.readings += new
    result = run.evaluate()  # before the archive is locked
    *others, last = (correction_event(entry) for entry in entries if entry.reason)
    with lab.archive.writing() as connection:
        require_unchanged(connection, seen)
        stored.add_readings(connection, lab.who, run.id, new)
        for event in others:
            trail.log(connection, lab.who, EventKind.READING_CORRECTED, run.id, event)
        store_result(connection, lab.who, run, result, EventKind.READING_CORRECTED, run.status, **last)
