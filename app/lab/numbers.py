"""Keeping document numbers from being given twice, when an archive is restored, copied or put back by hand."""

from collections.abc import Iterable

from sqlalchemy import Connection

from app.workstation import ledger
from app.workstation.ledger import KnownArchive
from storage import trail
from storage.archive import Archive


def known_numbers(name: str, lineage: str, entries: Iterable[KnownArchive]) -> dict[str, int]:
    """The last numbers given by the archive of this name, or by any copy of the same archive."""
    related = [each for each in entries if each.name == name or (lineage and each.lineage == lineage)]
    return ledger.highest(*(each.numbers for each in related))


def raise_counters(connection: Connection, given: dict[str, int]) -> None:
    present = trail.document_counters(connection)
    for name, number in given.items():
        if number > present.get(name, 0):
            trail.write_counter(connection, name, number)


def catch_up(archive: Archive, connection: Connection) -> None:
    """Call it in the transaction that takes numbers."""
    raise_counters(connection, known_numbers(archive.name, trail.lineage(connection), ledger.every_entry()))


def remember(archive: Archive) -> None:
    """Call it once documents are issued."""
    with archive.reading() as connection:
        given = trail.document_counters(connection)
        lineage = trail.lineage(connection)
    ledger.update(archive.name, given, **({"lineage": lineage} if lineage else {}))
