"""What every change to a stored run asks first."""

from sqlalchemy import Connection

from app.runs.run import Run
from resources.errors import InputError
from resources.i18n import _
from storage import trail


def require_reason(reason: str) -> None:
    if not reason.strip():
        raise InputError(_("Give a reason: it goes into the run's history"))


def require_unchanged(connection: Connection, run: Run) -> None:
    """The slow work was done outside the write lock, on the run as it was then."""
    if trail.run_events(connection, run.id)[-1].id != run.history[-1].id:
        raise InputError(_("Somebody has just changed run {run}. Open it again.", run=run.id))
