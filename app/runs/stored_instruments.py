"""A verification's instruments from its settings and result alone: opening years of runs whole would take minutes."""

from sqlalchemy import Connection

from methods.frame.parts import overlay
from methods.frame.results import Item, Result
from methods.frame.verification import VerificationSettings
from methods.registry import load_method
from storage import runs as stored


def stored_instruments(connection: Connection, run_id: int) -> list[tuple[VerificationSettings, Item]]:
    """Each with its own settings. The run is not checked: one that cannot be read raises Altered or ValueError."""
    row = stored.load_run(connection, run_id)
    planned = load_method(row["method"]).settings.model_validate(row["settings"])
    return [(overlay(planned, item.stated), item) for item in Result.from_stored(row["result"]).items]
