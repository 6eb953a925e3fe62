"""What every change to a stored run asks first."""

from sqlalchemy import Connection

from app.runs.run import Run
from resources.errors import InputError
from resources.i18n import _
from storage import trail
from storage.states import EventKind
from storage.trail import Event

_NO_CHANGE = (EventKind.NUMBERS_RESERVED, EventKind.EXPORTED)


def require_reason(reason: str) -> None:
    if not reason.strip():
        raise InputError(_("Give a reason: it goes into the run's history"))


def changed_meanwhile(run: Run) -> InputError:
    return InputError(_("Somebody has just changed run {run}. Open it again.", run=run.id))


def require_unchanged(connection: Connection, run: Run) -> None:
    """The slow work was done outside the write lock, on the run as it was then."""
    if _last_change(trail.run_events(connection, run.id)) != _last_change(run.history):
        raise changed_meanwhile(run)


def _last_change(history: list[Event]) -> Event | None:
    return next((event for event in reversed(history) if event.kind not in _NO_CHANGE), None)
