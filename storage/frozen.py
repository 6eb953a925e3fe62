"""An approved, replaced or annulled run cannot be written to, whoever asks."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import Connection, select

from resources.errors import InputError
from resources.i18n import _
from storage.schema import runs
from storage.states import Review, RunState


class Frozen(InputError):
    """The run can never change again."""

    def __init__(self, run_id: int) -> None:
        super().__init__(_("Run {run} is approved and frozen. Make a correction instead.", run=run_id))


def _freezes(review: str) -> bool:
    state = RunState()
    state.review = Review(review)
    return state.is_frozen


def require_unfrozen(connection: Connection, run_id: int) -> None:
    if _freezes(connection.scalar(select(runs.c.review).where(runs.c.id == run_id)) or ""):
        raise Frozen(run_id)


def require_allowed_change(row: Mapping[str, Any], changes: Mapping[str, Any]) -> None:
    """All that may still happen to a frozen run is that it is replaced or annulled."""
    retires_it = changes.keys() == {"review"} and _freezes(changes["review"]) and changes["review"] != Review.APPROVED
    if _freezes(row["review"]) and not retires_it:
        raise Frozen(row["id"])
