"""The laboratory's own lists. The trail keeps each entry's old and new values."""

import json
from typing import Any

from sqlalchemy import ColumnElement, Connection, func, select

from storage import trail
from storage.schema import events, records
from storage.states import EventKind

_UNLOGGED = ("password_hash", "snils", "logo")  # secret, personal or bulky: the trail notes only that they changed


def load_records(connection: Connection, kind: str) -> dict[str, dict[str, Any]]:
    rows = connection.execute(select(records.c.key, records.c.data).where(records.c.kind == kind))
    return {key: json.loads(data) for key, data in sorted(map(tuple, rows))}


def load_record(connection: Connection, kind: str, key: str) -> dict[str, Any] | None:
    data = connection.scalar(select(records.c.data).where((records.c.kind == kind) & (records.c.key == key)))
    return dict(json.loads(data)) if data else None


def title_of(connection: Connection, kind: str, key: str) -> str:
    try:
        return str((load_record(connection, kind, key) or {}).get("name") or key)
    except (ValueError, TypeError):
        return key


def _event_is_about(**first_keys: str) -> ColumnElement[bool]:
    """By how `save_record` begins each event."""
    opening = trail.to_json(first_keys).removesuffix("}")
    return func.substr(events.c.data, 1, len(opening)) == opening


def changes_of(connection: Connection, kind: str, key: str) -> list[trail.Event]:
    """Of one entry, oldest first."""
    is_own = _event_is_about(kind=kind, key=key)
    changes = select(events).where(events.c.kind == EventKind.RECORD, is_own).order_by(events.c.id)
    return list(trail.readable(connection.execute(changes)))


def altered_records(connection: Connection, kind: str = "") -> dict[tuple[str, str], str | None]:
    """The entries that differ from what the trail last says of them, with their digests as they now are."""
    changes = select(events.c.data).where(events.c.run_id.is_(None), events.c.kind == EventKind.RECORD)
    rows = select(records)
    if kind:
        changes = changes.where(_event_is_about(kind=kind))
        rows = rows.where(records.c.kind == kind)
    logged = map(trail.data_of, connection.execute(changes.order_by(events.c.id)))
    expected = {(str(data.get("kind")), str(data.get("key"))): data.get("digest") for data in logged}
    present = {(row.kind, row.key): trail.digest([row.data]) for row in connection.execute(rows)}
    return {
        entry: present.get(entry)
        for entry in sorted(expected.keys() | present.keys())
        if expected.get(entry) != present.get(entry)
    }


def save_record(connection: Connection, who: str, kind: str, key: str, data: dict[str, Any] | None) -> None:
    """None removes the entry."""
    old = load_record(connection, kind, key)
    if old == data and (kind, key) not in altered_records(connection, kind):
        return
    connection.execute(records.delete().where((records.c.kind == kind) & (records.c.key == key)))
    encoded = None if data is None else trail.to_json(data)
    if encoded:
        connection.execute(records.insert(), {"kind": kind, "key": key, "data": encoded})
    before = old or {}
    after = data or {}
    changed = [name for name in before | after if before.get(name) != after.get(name)]
    sides = {
        side: {name: "…" if name in _UNLOGGED else values[name] for name in changed if name in values}
        for side, values in (("old", before), ("new", after))
    }
    title = after.get("name") or before.get("name") or key
    event = {"kind": kind, "key": key, "title": title, **sides, "digest": encoded and trail.digest([encoded])}
    trail.log(connection, who, EventKind.RECORD, None, event)
