"""Runs, their readings, traces and issued documents. Every write leaves its event in the trail."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, exists, func, select

from resources.errors import InputError, UserError
from resources.i18n import _
from storage import trail
from storage.batches import batches
from storage.frozen import require_allowed_change, require_unfrozen
from storage.schema import documents, events, readings, runs, traces
from storage.states import EventKind, Review
from storage.trail import digest, to_json

# Format 0001's columns. A later column must not join them, or the seals already stored would no longer match.
SEALED = (
    *("id", "method", "origin", "status", "review", "verdict", "operator", "day", "created_at", "corrects"),
    *("serials", "model", "owner", "software", "settings", "parts", "bench", "result"),
)
READING_FIELDS = ("number", "step", "taken_at", "is_fact", "line", "data")
_JSON_COLUMNS = ("software", "settings", "parts", "bench", "result")
_READINGS_PER_EVENT = 5000
_MAX_ID = 2**31 - 1


class Altered(UserError):
    """The run no longer matches its audit trail."""

    def __init__(self, run_id: int) -> None:
        super().__init__(_("Run {run} was altered outside the program, and cannot be used", run=run_id))


@dataclass(slots=True)
class StoredReading:
    """A reading or a fact, with its step, time and number in the run."""

    values: dict[str, Any]
    is_fact: bool = False
    line: int = 0
    step: str = ""
    taken_at: str = ""
    number: int = 0


def _encoded(fields: dict[str, Any]) -> dict[str, Any]:
    return {
        name: to_json(value) if name in _JSON_COLUMNS and value is not None else value for name, value in fields.items()
    }


def _row(connection: Connection, run_id: int) -> dict[str, Any]:
    row = (
        connection.execute(select(runs).where(runs.c.id == run_id)).mappings().first()
        if 0 < run_id <= _MAX_ID
        else None
    )
    if row is None:
        raise InputError(_("There is no run {run} in the archive", run=run_id))
    return dict(row)


def seal_of(row: Any) -> str:
    return digest(row[name] for name in SEALED)


def last_seal(connection: Connection, run_id: int) -> str | None:
    sealing = select(events.c.seal).where((events.c.run_id == run_id) & (events.c.seal != ""))
    seal: str | None = connection.scalar(sealing.order_by(events.c.id.desc()).limit(1))
    return seal


def create_run(connection: Connection, who: str, fields: dict[str, Any], event: dict[str, Any]) -> int:
    run_id = trail.next_number(connection, "run")
    row = {"id": run_id, "created_at": trail.now(), "corrects": None, "result": None} | _encoded(fields)
    connection.execute(runs.insert(), row)
    trail.log(connection, who, EventKind.CREATED, run_id, event, seal_of(row))
    return run_id


def change_run(
    connection: Connection, who: str, run_id: int, kind: EventKind, event: dict[str, Any], /, **changes: Any
) -> None:
    row = _row(connection, run_id)
    encoded = _encoded(changes)
    if seal_of(row) != last_seal(connection, run_id):  # sealing it anew would hide the alteration
        raise Altered(run_id)
    require_allowed_change(row, changes)
    connection.execute(runs.update().where(runs.c.id == run_id), encoded)
    trail.log(connection, who, kind, run_id, event, seal_of(row | encoded))


def load_run(connection: Connection, run_id: int) -> dict[str, Any]:
    row = _row(connection, run_id)
    return row | {name: json.loads(row[name]) for name in _JSON_COLUMNS if row[name] is not None}


def corrections_of(connection: Connection, run_id: int) -> list[int]:
    """A correction that was annulled before its approval never took effect, and is left out."""
    was_approved = exists().where(events.c.run_id == runs.c.id, events.c.kind == EventKind.APPROVED)
    standing = (runs.c.corrects == run_id) & ((runs.c.review != Review.ANNULLED) | was_approved)
    return list(connection.scalars(select(runs.c.id).where(standing).order_by(runs.c.id)))


def corrected_run(connection: Connection, run_id: int) -> int | None:
    earlier: int | None = connection.scalar(
        select(runs.c.corrects).where(runs.c.id == run_id, runs.c.corrects < run_id)
    )
    return earlier


def last_reading_number(connection: Connection, run_id: int) -> int:
    return connection.scalar(select(func.max(readings.c.number)).where(readings.c.run_id == run_id)) or 0


def add_readings(connection: Connection, who: str, run_id: int, new: Iterable[StoredReading]) -> None:
    """Numbers and dates each reading that lacks them, in place."""
    require_unfrozen(connection, run_id)
    number = last_reading_number(connection, run_id)
    moment = trail.now()
    for some in batches(new, _READINGS_PER_EVENT):
        rows = []
        for reading in some:
            reading.number = number = number + 1
            reading.taken_at = reading.taken_at or moment
            rows.append(
                (number, reading.step, reading.taken_at, reading.is_fact, reading.line, to_json(reading.values))
            )
        connection.execute(
            readings.insert(), [dict(zip(READING_FIELDS, row, strict=True), run_id=run_id) for row in rows]
        )
        trail.log(
            connection, who, EventKind.READINGS, run_id, {"first": rows[0][0], "last": number, "digest": digest(rows)}
        )


def reading_rows(connection: Connection, run_id: int) -> Sequence[Any]:
    columns = (readings.c[name] for name in READING_FIELDS)
    return connection.execute(select(*columns).where(readings.c.run_id == run_id).order_by(readings.c.number)).all()


def load_readings(connection: Connection, run_id: int) -> list[StoredReading]:
    return [
        StoredReading(json.loads(data), is_fact, line, step, taken_at, number)
        for number, step, taken_at, is_fact, line, data in reading_rows(connection, run_id)
    ]


def save_trace(connection: Connection, run_id: int, step: str, trace: dict[str, Any]) -> None:
    require_unfrozen(connection, run_id)
    connection.execute(traces.delete().where((traces.c.run_id == run_id) & (traces.c.step == step)))
    connection.execute(traces.insert(), {"run_id": run_id, "step": step, "data": to_json(trace)})


def load_trace(connection: Connection, run_id: int, step: str) -> dict[str, Any] | None:
    data = connection.scalar(select(traces.c.data).where((traces.c.run_id == run_id) & (traces.c.step == step)))
    return dict(json.loads(data)) if data else None


def document_digest(kind: str, serial: str, pdf: bytes) -> str:
    return digest([kind, serial, hashlib.sha256(pdf).hexdigest()])


def load_pdf(connection: Connection, number: str) -> bytes | None:
    pdf: bytes | None = connection.scalar(select(documents.c.pdf).where(documents.c.number == number))
    return pdf
