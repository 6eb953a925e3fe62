"""What the journal of documents is made from. It reads events by their kind, and opens no run."""

import re
from collections.abc import Collection, Sequence
from datetime import date
from typing import Any

from sqlalchemy import Connection, Row, func, or_, select

from storage import trail
from storage.batches import batches
from storage.schema import events, runs
from storage.states import EventKind
from storage.trail import Event

_SERIAL = re.compile(r'"serial":"(?:[^"\\]|\\.)*"')
_LINE = ("id", "method", "verdict", "operator", "day", "serials", "model", "owner", "corrects", "created_at")


def events_between(connection: Connection, kind: EventKind, since: date | None, until: date | None) -> list[Event]:
    """Oldest first. The days are this computer's, and both are included."""
    wanted = [events.c.kind == kind, *trail.roughly_between(since, until)]
    rows = connection.execute(select(events).where(*wanted).order_by(events.c.id))
    return [event for event in trail.readable(rows) if trail.is_between(event, since, until)]


def events_of_runs(connection: Connection, run_ids: Collection[int], kinds: Sequence[EventKind]) -> list[Event]:
    """Oldest first."""
    found: list[Event] = []
    kind = events.c.kind + ""  # so that the index of runs is used, and not that of kinds
    for some in batches(sorted(run_ids)):
        rows = connection.execute(select(events).where(events.c.run_id.in_(some), kind.in_(kinds)))
        found += trail.readable(rows)
    return sorted(found, key=lambda event: event.id)


def run_lines(connection: Connection, run_ids: Collection[int]) -> dict[int, Row[Any]]:
    columns = select(*(runs.c[name] for name in _LINE))
    found = (row for some in batches(sorted(run_ids)) for row in connection.execute(columns.where(runs.c.id.in_(some))))
    return {row.id: row for row in found}


def with_corrected(connection: Connection, run_ids: Collection[int]) -> set[int]:
    """These runs, and all those that they correct."""
    found: set[int] = set()
    wanted = set(run_ids)
    while wanted:
        found |= wanted
        corrected = select(runs.c.corrects).where(runs.c.corrects.is_not(None))
        pieces = (corrected.where(runs.c.id.in_(some)) for some in batches(wanted))
        wanted = {run_id for piece in pieces for run_id in connection.scalars(piece)} - found
    return found


def runs_voided_since(connection: Connection, since: date) -> set[int]:
    """Those in which a document was replaced or annulled from about that day on."""
    kinds = (EventKind.REPLACED, EventKind.ANNULLED, EventKind.DOCUMENT_REPLACED, EventKind.DOCUMENT_ANNULLED)
    wanted = select(events.c.run_id).where(events.c.kind.in_(kinds), *trail.roughly_between(since, None))
    return set(connection.scalars(wanted))


def unregistered_runs(connection: Connection, kinds: Collection[str], since: date) -> set[int]:
    """Those that issued such a document from about that day on, and have logged no register's number for its part.

    The first page asks this, so only the serial number is picked out of a year's events.
    """
    recent = trail.roughly_between(since, None)
    first = connection.scalar(select(func.min(events.c.id)).where(events.c.kind == EventKind.ISSUED, *recent))
    if first is None:
        return set()
    later = select(events.c.run_id, events.c.data).where(events.c.id >= first, *recent)
    is_wanted = or_(*(events.c.data.contains(f'"kind":"{kind}"') for kind in kinds))
    issued, registered = (
        {(run_id, found[0]) for run_id, data in connection.execute(query) if (found := _SERIAL.search(str(data)))}
        for query in (
            later.where(events.c.kind == EventKind.ISSUED, is_wanted),
            later.where(events.c.kind == EventKind.REGISTERED),
        )
    )
    return {run_id for run_id, _serial in issued - registered}


def last_event_of(connection: Connection, kinds: Sequence[EventKind]) -> int:
    return max(connection.scalar(select(func.max(events.c.id)).where(events.c.kind == kind)) or 0 for kind in kinds)
