"""Issued documents. A PDF is stored first, under a number set aside for it, and counts once its event is logged."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Connection, func, select

from storage.batches import batches
from storage.frozen import require_unfrozen
from storage.runs import document_digest
from storage.schema import documents, events
from storage.states import EventKind


@dataclass(frozen=True)
class NewDocument:
    """A document that has been set, and is not yet issued."""

    number: str
    kind: str
    serial: str
    pdf: bytes
    parts: tuple[str, ...] = ()
    owner: str = ""
    particulars: dict[str, Any] = field(default_factory=dict)  # for the journal, which opens no run

    def event(self) -> dict[str, Any]:
        digest = document_digest(self.kind, self.serial, self.pdf)
        named = {"number": self.number, "kind": self.kind, "serial": self.serial}
        return named | {"parts": self.parts, "owner": self.owner, **self.particulars, "digest": digest}


def store_pdfs(connection: Connection, run_id: int, new: Sequence[NewDocument]) -> None:
    require_unfrozen(connection, run_id)
    rows = [{"number": each.number, "kind": each.kind, "serial": each.serial, "pdf": each.pdf} for each in new]
    if rows:
        connection.execute(documents.insert(), [row | {"run_id": run_id} for row in rows])


def drop_unissued(connection: Connection, run_id: int) -> None:
    """What an approval that never came about left behind. A run that is not frozen has no other documents."""
    require_unfrozen(connection, run_id)
    connection.execute(documents.delete().where(documents.c.run_id == run_id))


def count_pdfs(connection: Connection, run_id: int) -> int:
    return connection.scalar(select(func.count()).where(documents.c.run_id == run_id)) or 0


def issuing_run(connection: Connection, number: str) -> int | None:
    """The run that stored a document of this number. Only its events say whether that was issued."""
    run_id: int | None = connection.scalar(select(documents.c.run_id).where(documents.c.number == number))
    return run_id


def is_as_issued(connection: Connection, run_id: int, number: str) -> bool:
    """For a document that is printed from another run than its own, which was not checked on opening."""
    row = connection.execute(select(documents).where(documents.c.number == number)).first()
    if row is None or not isinstance(row.pdf, bytes):
        return False
    digest = document_digest(row.kind, row.serial, row.pdf)
    issuing = (events.c.run_id == run_id) & (events.c.kind == EventKind.ISSUED) & events.c.data.contains(digest)
    return connection.scalar(select(events.c.id).where(issuing).limit(1)) is not None


def taken_numbers(connection: Connection, numbers: Iterable[str]) -> set[str]:
    taken: set[str] = set()
    for some in batches(numbers):
        taken.update(connection.scalars(select(documents.c.number).where(documents.c.number.in_(some))))
    return taken
