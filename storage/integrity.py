"""Finding what was altered or removed outside the program."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import Connection, select

from resources.i18n import Text, text
from storage import runs as stored_runs
from storage import trail
from storage.records import altered_records, title_of
from storage.schema import documents, events, runs
from storage.states import EventKind
from storage.trail import data_of, digest


@dataclass(frozen=True)
class Damage:
    """One thing that was altered or removed outside the program."""

    run_id: int | None
    what: Text
    evidence: str = ""  # a digest of the thing as it now is, so that accepting it does not cover a later change
    is_accepted: bool = False

    def __str__(self) -> str:
        return str(text("Run {run}: {what}", run=self.run_id, what=self.what) if self.run_id else self.what)

    @property
    def key(self) -> str:
        """Stored in the event that accepts it."""
        return digest([self.run_id, self.evidence])[:32]


def file_damage(connection: Connection) -> Damage | None:
    """Nothing that is read from such a file can be trusted, so this damage cannot be accepted."""
    if connection.dialect.name != "sqlite":
        return None
    verdict = connection.exec_driver_sql("PRAGMA integrity_check").scalar()
    return None if verdict == "ok" else Damage(None, text("The file is damaged: {cause}", cause=str(verdict)))


def check_archive(connection: Connection, progress: Callable[[float], None] = lambda fraction: None) -> list[Damage]:
    if broken := file_damage(connection):
        return [broken]
    found = _check_chain(connection) + _check_records(connection)
    every = sorted(_expected_runs(connection))
    for done, run_id in enumerate(every):
        progress(done / len(every))
        found += check_run(connection, run_id)
    accepted = accepted_keys(connection)
    return [replace(damage, is_accepted=damage.key in accepted) for damage in found]


def accepted_keys(connection: Connection) -> set[str]:
    acceptances = trail.archive_events(connection, EventKind.DAMAGE_ACCEPTED)
    return {key for row in acceptances for key in data_of(row).get("keys", [])}


def _expected_runs(connection: Connection) -> set[int]:
    """Every number given so far, but for those that a restore dropped."""
    expected = set(range(1, trail.read_counter(connection, "run")[0] + 1))
    for row in trail.archive_events(connection, EventKind.RESTORED):
        first, last = data_of(row).get("skipped_runs", (1, 0))
        expected -= set(range(first, last + 1))
    named = {*connection.scalars(select(runs.c.id)), *connection.scalars(select(events.c.run_id).distinct())}
    return expected | (named - {None})


def distinct_lines(found: list[Damage]) -> list[Damage]:
    """One of each that reads the same."""
    return list({(str(damage), damage.is_accepted): damage for damage in found}.values())


def _own_hash(previous_hash: str, row: Any) -> str:
    return digest([previous_hash, *(getattr(row, name) for name in trail.HASHED)])


def _altered_event(previous_hash: str, row: Any) -> Damage:
    evidence = digest(["event", row.hash, _own_hash(previous_hash, row)])
    return Damage(row.run_id, text("an entry of the audit trail was altered"), evidence)


def _removed_events(run_id: int | None, last_removed: int) -> Damage:
    return Damage(run_id, text("entries of the audit trail were removed"), digest(["removed", last_removed]))


def gap_in_chain(run_id: int | None, id_before: int, id_after: int) -> list[Damage]:
    """One for each end, since either may move if more is removed."""
    gap = _removed_events(run_id, id_after - 1)
    return [gap, replace(gap, evidence=digest(["removed after", id_before]))]


def _check_chain(connection: Connection) -> list[Damage]:
    found = []
    last_id = 0
    last_hash = ""
    for row in connection.execute(select(events).order_by(events.c.id).execution_options(yield_per=2000)):
        if row.id != last_id + 1:
            found += gap_in_chain(row.previous_run_id, last_id, row.id)
        elif row.hash != _own_hash(last_hash, row):
            found.append(_altered_event(last_hash, row))
        last_id = row.id
        last_hash = row.hash
    end_id, end_hash, end_run_id = trail.chain_end(connection)
    if (end_id, end_hash) != (last_id, last_hash):
        found.append(_removed_events(end_run_id, end_id))
    return found


def _check_records(connection: Connection) -> list[Damage]:
    found = []
    for (kind, key), present in altered_records(connection).items():
        damage = record_damage(kind, key, present)
        if kind == "standard":  # the only list whose keys mean nothing to people
            name = title_of(connection, kind, key)
            damage = replace(damage, what=text("The register entry “{name}” was altered or removed", name=name))
        found.append(damage)
    return found


def record_damage(kind: str, key: str, present_digest: str | None) -> Damage:
    what = text("The entry “{key}” of the list “{kind}” was altered or removed", kind=kind, key=key)
    return Damage(None, what, digest(["record", kind, key, present_digest]))


def check_run(connection: Connection, run_id: int) -> list[Damage]:
    """One run against its own events; cheap enough to do whenever the run is opened."""
    row = connection.execute(select(runs).where(runs.c.id == run_id)).mappings().first()
    if row is None:
        return [Damage(run_id, text("it was removed"), "run")]
    before = events.alias("before")
    joined = events.outerjoin(before, before.c.id == events.c.id - 1)
    query = select(events, before.c.hash.label("previous_hash")).select_from(joined).where(events.c.run_id == run_id)
    own = connection.execute(query.order_by(events.c.id)).all()
    found = []
    for event in own:
        previous_hash = event.previous_hash or ""
        if (previous_hash or event.id == 1) and event.hash != _own_hash(previous_hash, event):
            found.append(_altered_event(previous_hash, event))
        if event.previous_hash is None and event.previous_run_id == run_id:
            found.append(_removed_events(run_id, event.id - 1))
    if (seal := stored_runs.seal_of(row)) != stored_runs.last_seal(connection, run_id):
        found.append(Damage(run_id, text("its settings, result or state were altered"), seal))
    readings = [tuple(reading) for reading in stored_runs.reading_rows(connection, run_id)]
    if not _readings_match(readings, [data_of(event) for event in own if event.kind == EventKind.READINGS]):
        found.append(Damage(run_id, text("its readings were altered, added to or removed"), digest(readings)))
    issues = [data_of(event) for event in own if event.kind == EventKind.ISSUED]
    # An approval stores its PDFs before it issues them. Until then they are nobody's documents.
    reservations = [data_of(event) for event in own if event.kind == EventKind.NUMBERS_RESERVED]
    unissued = set(reservations[-1].get("numbers", ())) if reservations and not issues else set()
    stored = select(documents).where(documents.c.run_id == run_id).execution_options(yield_per=100)
    kept = {
        each.number: stored_runs.document_digest(each.kind, each.serial, _as_bytes(each.pdf))
        for each in connection.execute(stored)
        if each.number not in unissued
    }
    if kept != {issue.get("number"): issue.get("digest") for issue in issues}:
        evidence = digest(["documents", *sorted(kept.items())])
        found.append(Damage(run_id, text("its documents were altered or removed"), evidence))
    return found


def _as_bytes(stored: Any) -> bytes:
    return stored if isinstance(stored, bytes) else b""


def _readings_match(rows: list[tuple[Any, ...]], sealings: list[dict[str, Any]]) -> bool:
    covered = 0
    for sealing in sealings:
        if sealing.get("first") != covered + 1 or not isinstance(last := sealing.get("last"), int):
            return False
        if digest(rows[covered:last]) != sealing.get("digest"):
            return False
        covered = last
    return covered == len(rows)
