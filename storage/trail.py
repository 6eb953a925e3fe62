"""The audit trail: every change is an event, and each event's hash covers the one before."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from itertools import islice
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, select

from storage.schema import counters, events
from storage.states import EventKind

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False, separators=(",", ":")).encode
# The same text for all that we write. It also takes what another program may have put in a column.
_encode_anything = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=repr).encode
_HASHED_AT_A_TIME = 1 << 16  # characters


def to_json(data: Any) -> str:
    return _encode(data)


def digest(fields: Iterable[Any]) -> str:
    """SHA-256 of the fields as a JSON list."""
    hashed = hashlib.sha256()
    for piece in _json_pieces(list(fields)):
        hashed.update(piece.encode())
    return hashed.hexdigest()


def _json_pieces(fields: list[Any]) -> Iterator[str]:
    """The last field of a run is its result. A batch's is a text of many megabytes, so it is not copied whole."""
    last = fields[-1] if fields else None
    if not isinstance(last, str) or len(last) <= _HASHED_AT_A_TIME:
        yield _encode_anything(fields)
        return
    yield _encode_anything([*fields[:-1], ""]).removesuffix('"]')
    for start in range(0, len(last), _HASHED_AT_A_TIME):
        yield _encode_anything(last[start : start + _HASHED_AT_A_TIME])[1:-1]
    yield '"]'


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


@dataclass(frozen=True)
class Event:
    """One entry of the audit trail."""

    id: int
    run_id: int | None
    at: datetime
    who: str
    kind: EventKind
    data: dict[str, Any]


def read_counter(connection: Connection, name: str) -> tuple[int, str]:
    row = connection.execute(select(counters.c.value, counters.c.note).where(counters.c.name == name)).first()
    return (row.value, row.note) if row else (0, "")


def write_counter(connection: Connection, name: str, value: int, note: str = "") -> None:
    if not connection.execute(
        counters.update().where(counters.c.name == name), {"value": value, "note": note}
    ).rowcount:
        connection.execute(counters.insert(), {"name": name, "value": value, "note": note})


def next_number(connection: Connection, name: str) -> int:
    number = read_counter(connection, name)[0] + 1
    write_counter(connection, name, number)
    return number


def chain_end(connection: Connection) -> tuple[int, str, int | None]:
    """The last event's id, hash and run."""
    count, note = read_counter(connection, "trail")
    last_hash, _space, run_id = note.partition(" ")
    return count, last_hash, int(run_id) if run_id.isdecimal() else None


def has_event(connection: Connection, event_id: int, own_hash: str) -> bool:
    return bool(connection.scalar(select(events.c.hash).where(events.c.id == event_id)) == own_hash)


def continues(connection: Connection, last_event: int, last_hash: str) -> bool:
    """Whether this archive holds the whole history that ended there."""
    return last_event == 0 or has_event(connection, last_event, last_hash)


def lineage(connection: Connection) -> str:
    """What all copies of one archive share: the hash of its first event."""
    return connection.scalar(select(events.c.hash).where(events.c.id == 1)) or ""


def document_counters(connection: Connection) -> dict[str, int]:
    rows = connection.execute(select(counters.c.name, counters.c.value).where(counters.c.name.like("document:%")))
    return {name: value for name, value in rows if isinstance(value, int)}


def archive_events(connection: Connection, kind: EventKind, after: int = 0) -> list[Row[Any]]:
    """The rows of one kind among the events that belong to no run."""
    wanted = events.c.run_id.is_(None) & (events.c.kind == kind) & (events.c.id > after)
    return list(connection.execute(select(events).where(wanted).order_by(events.c.id)))


def data_of(row: Row[Any]) -> dict[str, Any]:
    try:
        return dict(json.loads(row.data))
    except (ValueError, TypeError):
        return {}  # it was altered, and the check of the chain names it


HASHED = ("id", "run_id", "previous_run_id", "at", "who", "kind", "seal", "data")


def log(
    connection: Connection, who: str, kind: EventKind, run_id: int | None, data: dict[str, Any], seal: str = ""
) -> None:
    log_each(connection, who, kind, run_id, [data], seal)


def log_each(
    connection: Connection,
    who: str,
    kind: EventKind,
    run_id: int | None,
    each: Iterable[dict[str, Any]],
    seal: str = "",
) -> None:
    """Many events of one kind, in one statement."""
    count, last_hash, previous_run_id = chain_end(connection)
    moment = now()
    rows = []
    for data in each:
        count += 1
        fields = (count, run_id, previous_run_id, moment, who, kind, seal, to_json(data))
        last_hash = digest([last_hash, *fields])
        previous_run_id = run_id
        rows.append({**dict(zip(HASHED, fields, strict=True)), "hash": last_hash})
    if rows:
        connection.execute(events.insert(), rows)
        write_counter(connection, "trail", count, f"{last_hash} {run_id or ''}")


def _event(row: Row[Any]) -> Event:
    return Event(row.id, row.run_id, datetime.fromisoformat(row.at), row.who, EventKind(row.kind), json.loads(row.data))


def run_events(connection: Connection, run_id: int) -> list[Event]:
    """A run's history, without the events that only seal its readings."""
    wanted = (events.c.run_id == run_id) & (events.c.kind != EventKind.READINGS)
    return [_event(row) for row in connection.execute(select(events).where(wanted).order_by(events.c.id))]


def readable(rows: Iterable[Row[Any]]) -> Iterator[Event]:
    """For lists over the whole archive. An altered event is passed over here, and the check of the chain names it."""
    for row in rows:
        try:
            event = _event(row)
        except (ValueError, TypeError):
            continue
        if isinstance(event.data, dict):
            yield event


def roughly_between(since: date | None, until: date | None) -> list[ColumnElement[bool]]:
    """Wide enough for any time zone. `is_between` then decides."""
    wanted = [events.c.at >= (since - timedelta(days=1)).isoformat()] if since else []
    if until:
        wanted.append(events.c.at < (until + timedelta(days=2)).isoformat())
    return wanted


def is_between(event: Event, since: date | None, until: date | None) -> bool:
    if since is None and until is None:
        return True
    return (since or date.min) <= event.at.astimezone().date() <= (until or date.max)


def latest_events(
    connection: Connection, limit: int | None, since: date | None = None, until: date | None = None
) -> list[Event]:
    wanted = [events.c.kind.not_in((EventKind.READINGS, EventKind.STEP_DONE)), *roughly_between(since, until)]
    newest_first = select(events).where(*wanted).order_by(events.c.id.desc())
    with connection.execute(newest_first.limit(None if until else limit)) as rows:  # `until` is only roughly held yet
        return list(islice((event for event in readable(rows) if is_between(event, since, until)), limit))
