"""A correction: a copy of an approved run, in which anything can be put right."""

from dataclasses import replace

from app.lab.lab import AccessLevel, Lab
from app.review.guards import require_reason, require_unchanged
from app.runs.finding import load_run
from app.runs.history import BREAKS
from app.runs.run import Run
from app.runs.saving import create_run, store_result
from resources.errors import InputError
from resources.i18n import _
from storage import runs as stored
from storage import trail
from storage.states import EventKind, RunStatus


def start_correction(lab: Lab, run_id: int, reason: str) -> int:
    """It is calculated afresh. Approving it replaces those documents that it changes."""
    lab.require(AccessLevel.SUPERVISOR)
    require_reason(reason)
    old = load_run(lab, run_id)
    old.require_intact()
    _require_correctable(old)
    result = old.evaluate()  # before the archive is locked
    with lab.archive.writing() as connection:
        require_unchanged(connection, old)
        _require_correctable(replace(old, corrections=stored.corrections_of(connection, run_id)))
        new_id = create_run(
            connection,
            lab,
            old.method,
            old.planned,
            old.origin,
            serials=old.serials,
            bench=old.bench,
            standards=old.standards,
            readings=old.readings,
            event=old.history[0].data | {"corrects": run_id, "reason": reason},
            corrects=run_id,
            operator=old.operator,
        )
        for event in old.events(EventKind.STEP_DONE, EventKind.CONNECTED, EventKind.CHOSEN, *BREAKS):
            trail.log(connection, event.who, event.kind, new_id, {"happened_at": event.at.isoformat()} | event.data)
        store_result(connection, lab.who, replace(old, id=new_id), result, EventKind.FINISHED, RunStatus.FINISHED)
    return new_id


def _require_correctable(run: Run) -> None:
    if not run.is_correctable:
        raise InputError(_("Only an approved run can be corrected, and only once; correct its correction instead"))
