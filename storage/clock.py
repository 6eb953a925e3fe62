"""How late the audit trail has been."""

from datetime import datetime

from sqlalchemy import Connection, func, select

from storage import trail
from storage.schema import events

_EVENTS_LOOKED_AT = 50_000  # a clock is noticed to be behind long before it has written so many


def latest_moment(connection: Connection, after_event: int = 0) -> datetime | None:
    """Times are stored in UTC and in one spelling, so the greatest text is the latest moment."""
    first = max(after_event, trail.chain_end(connection)[0] - _EVENTS_LOOKED_AT)
    latest = connection.scalar(select(func.max(events.c.at)).where(events.c.id > first))
    try:
        return datetime.fromisoformat(latest) if latest else None
    except ValueError:
        return None  # altered outside the program; the archive's check names it
