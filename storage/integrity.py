"""Finding what was altered or removed outside the program."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, select

from resources.i18n import Text, text
from storage import runs as stored_runs
from storage import trail
from storage.schema import documents, events, records, runs
from storage.states import EventKind
from storage.trail import digest


@dataclass(frozen=True)
class Damage:
    """One thing that was altered or removed outside the program."""

    run_id: int | None
    what: Text

    def __str__(self) -> str:
        return str(text("Run {run}: {what}", run=self.run_id, what=self.what) if self.run_id else self.what)


def check_archive(connection: Connection, progress: Callable[[float], None] = lambda fraction: None) -> list[Damage]:
    found = []
    if (
        connection.dialect.name == "sqlite"
        and (verdict := connection.exec_driver_sql("PRAGMA integrity_check").scalar()) != "ok"
    ):
        return [Damage(None, text("The file is damaged: {cause}", cause=str(verdict)))]
    found += _check_chain(connection) + _check_records(connection)
    named = {*connection.scalars(select(runs.c.id)), *connection.scalars(select(events.c.run_id).distinct())} - {None}
    every = sorted(named | set(range(1, trail.read_counter(connection, "run")[0] + 1)))
    for done, run_id in enumerate(every):
        progress(done / len(every))
        found += check_run(connection, run_id)
    return list({str(damage): damage for damage in found}.values())


def _own_hash(previous_hash: str, row: Any) -> str:
    return digest([previous_hash, *(getattr(row, name) for name in trail.HASHED)])


def _check_chain(connection: Connection) -> list[Damage]:
    found = []
    last_id = 0
    last_hash = ""
    removed = text("entries of the audit trail were removed")
    altered = text("an entry of the audit trail was altered")
    for row in connection.execute(select(events).order_by(events.c.id).execution_options(yield_per=2000)):
        if row.id != last_id + 1:
            found.append(Damage(row.previous_run_id, removed))
        elif row.hash != _own_hash(last_hash, row):
            found.append(Damage(row.run_id, altered))
        last_id = row.id
        last_hash = row.hash
    end_id, end_hash, end_run_id = trail.chain_end(connection)
    if (end_id, end_hash) != (last_id, last_hash):
        found.append(Damage(end_run_id, removed))
    return found


def _data(row: Any) -> dict[str, Any]:
    try:
        return dict(json.loads(row.data))
    except (ValueError, TypeError):
        return {}  # the chain names it


def _check_records(connection: Connection) -> list[Damage]:
    changes = map(
        _data, connection.execute(select(events.c.data).where(events.c.kind == EventKind.RECORD).order_by(events.c.id))
    )
    expected = {(data.get("kind"), data.get("key")): data.get("digest") for data in changes}
    present = {(row.kind, row.key): digest([row.data]) for row in connection.execute(select(records))}
    return [
        Damage(
            None, text("The entry “{key}” of the list “{kind}” was altered or removed", kind=str(kind), key=str(key))
        )
        for kind, key in expected.keys() | present.keys()
        if expected.get((kind, key)) != present.get((kind, key))
    ]


def check_run(connection: Connection, run_id: int) -> list[Damage]:
    """One run against its own events; cheap enough to do whenever the run is opened."""
    row = connection.execute(select(runs).where(runs.c.id == run_id)).mappings().first()
    if row is None:
        return [Damage(run_id, text("it was removed"))]
    before = events.alias("before")
    joined = events.outerjoin(before, before.c.id == events.c.id - 1)
    query = select(events, before.c.hash.label("previous_hash")).select_from(joined).where(events.c.run_id == run_id)
    own = connection.execute(query.order_by(events.c.id)).all()
    problems = []
    chained = [event for event in own if event.previous_hash or event.id == 1]
    if any(event.hash != _own_hash(event.previous_hash or "", event) for event in chained):
        problems.append(text("an entry of the audit trail was altered"))
    if any(event.previous_hash is None and event.previous_run_id == run_id for event in own):
        problems.append(text("entries of the audit trail were removed"))
    if stored_runs.seal_of(row) != stored_runs.last_seal(connection, run_id):
        problems.append(text("its settings, result or state were altered"))
    if not _readings_match(connection, run_id, [_data(event) for event in own if event.kind == EventKind.READINGS]):
        problems.append(text("its readings were altered, added to or removed"))
    issued = {_data(event).get("number"): _data(event).get("digest") for event in own if event.kind == EventKind.ISSUED}
    kept = connection.execute(select(documents).where(documents.c.run_id == run_id))
    if issued != {
        each.number: stored_runs.document_digest(each.kind, each.serial, _as_bytes(each.pdf)) for each in kept
    }:
        problems.append(text("its documents were altered or removed"))
    return [Damage(run_id, problem) for problem in problems]


def _as_bytes(stored: Any) -> bytes:
    return stored if isinstance(stored, bytes) else b""


def _readings_match(connection: Connection, run_id: int, sealings: list[dict[str, Any]]) -> bool:
    rows = [tuple(row) for row in stored_runs.reading_rows(connection, run_id)]
    covered = 0
    for sealing in sealings:
        if sealing.get("first") != covered + 1 or not isinstance(last := sealing.get("last"), int):
            return False
        if digest(rows[covered:last]) != sealing.get("digest"):
            return False
        covered = last
    return covered == len(rows)
