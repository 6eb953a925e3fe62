"""Which verifications of a run may be reported to the state."""

from app.exports.plan import Request, about
from app.runs.journal import Record, entries_held_by
from app.runs.run import Run
from methods.frame.results import Item
from resources.i18n import _
from storage.states import Review


def refusal_of(run: Run) -> str:
    """Empty if it may be."""
    if run.is_simulated:
        return _("Run {run} is simulated.", run=run.id)
    if not run.method.verification:
        return _("Run {run} is not a verification.", run=run.id)
    if run.is_annulled:
        return _("Run {run} is annulled.", run=run.id)
    if run.review is Review.REPLACED:
        return _("Run {run} has been replaced by a correction.", run=run.id)
    return "" if run.is_approved else _("Run {run} is not approved.", run=run.id)


def records_of(request: Request, run: Run, warnings: list[str]) -> list[tuple[Item, Record]]:
    """Those that were asked for and are in force. The others are named in `warnings`."""
    records = {
        entry.document.serial: entry.record
        for entry in entries_held_by(request.lab, run.documents)
        if entry.record and entry.document.is_valid
    }
    found = []
    for item in request.items(run):
        if record := records.get(item.serial):
            found.append((item, record))
        else:
            warnings.append(about(run, item, _("its document is annulled, so it is left out.")))
    return found
