"""The journal: every issued document, whether it is still in force, and how it stands with ФГИС «Аршин»."""

import datetime
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, Row

from app.lab.lab import Lab
from app.runs.issued import Issued, documents_of
from methods.frame.progress import report_progress
from storage import journal as stored
from storage.runs import Altered
from storage.states import EventKind
from storage.trail import Event

VERDICT_BY_KIND = {"certificate": "pass", "notice": "fail"}
_LATER_EVENTS = (
    EventKind.REPLACED,
    EventKind.ANNULLED,
    EventKind.DOCUMENT_REPLACED,
    EventKind.DOCUMENT_ANNULLED,
    EventKind.EXPORTED,
    EventKind.REGISTERED,
    EventKind.RECORD_REFUSED,
    EventKind.RECORD_DESCRIBED,
    EventKind.RECORD_SETTLED,
)


class Reporting(StrEnum):
    """How a certificate or a notice stands with the state register."""

    UNSENT = "unsent"
    SENT = "sent"
    REFUSED = "refused"
    REGISTERED = "registered"
    TO_WITHDRAW = "to_withdraw"  # it went to the portal, and has since been replaced or annulled
    SETTLED = "settled"  # a supervisor took it off the queue


@dataclass
class Record:
    """A verification's record in the state register."""

    state: Reporting = Reporting.UNSENT
    number: str = ""
    refusal: str = ""
    batch: str = ""  # the last file that held it
    is_in_fsa_file: bool = False
    details: dict[str, Any] = field(default_factory=dict)  # what was said of it after approval


@dataclass(frozen=True)
class Entry:
    """One line of the journal."""

    document: Issued
    holders: list[int]  # the run that issued it, and each correction that kept it
    verifier: str
    verdict: str  # empty where the document has none of its own
    serials: str
    model: str
    owner: str
    day: datetime.date  # of the measurement
    valid_until: datetime.date | None
    is_standard: bool | None  # None for a document of release 1.0, which did not store it
    record: Record | None  # only a certificate or a notice has one

    @property
    def holder(self) -> int:
        """The run that answers for it today."""
        return self.holders[-1]

    @property
    def issued_on(self) -> datetime.date:
        return self.document.at.astimezone().date()


@dataclass(frozen=True)
class Dropped:
    """A number that was issued, and whose document a restore took out of the archive."""

    number: str
    restored_on: datetime.date


@dataclass(frozen=True)
class Journal:
    """The documents that were issued between two days, oldest first."""

    since: datetime.date | None
    until: datetime.date | None
    entries: list[Entry]
    dropped: list[Dropped]


def read_journal(lab: Lab, since: datetime.date | None = None, until: datetime.date | None = None) -> Journal:
    with lab.archive.reading() as connection:
        entries = _entries(connection, stored.events_between(connection, EventKind.ISSUED, since, until))
        restores = stored.events_between(connection, EventKind.RESTORED, since, until)
    present = {entry.document.number for entry in entries}
    dropped = {
        number: Dropped(number, event.at.astimezone().date())
        for event in restores
        for number in event.data.get("dropped_documents", ())
        if number not in present
    }
    return Journal(since, until, entries, list(dropped.values()))


def entries_of_runs(lab: Lab, run_ids: Collection[int], with_kept: bool = False) -> list[Entry]:
    """The documents that these runs issued. `with_kept` adds those of the runs that they correct."""
    with lab.archive.reading() as connection:
        wanted = stored.with_corrected(connection, run_ids) if with_kept else run_ids
        return _entries(connection, stored.events_of_runs(connection, wanted, [EventKind.ISSUED]))


def entries_held_by(lab: Lab, documents: Sequence[Issued]) -> list[Entry]:
    """The journal's lines for some of a run's documents."""
    numbers = {each.number for each in documents}
    entries = entries_of_runs(lab, {each.run_id for each in documents})
    return [entry for entry in entries if entry.document.number in numbers]


def _entries(connection: Connection, issuing: Sequence[Event]) -> list[Entry]:
    by_run: dict[int, list[Event]] = {}
    for event in issuing:
        by_run.setdefault(event.run_id or 0, []).append(event)
    lines = stored.run_lines(connection, by_run)
    later = _later_events(connection, by_run)
    entries = []
    for done, (run_id, own) in enumerate(by_run.items()):
        report_progress(done / len(by_run))
        if run_id in lines:  # the archive's check names a run that is missing
            particulars = _particulars(connection, run_id, own)
            for document in documents_of([*own, *later[run_id].events]):
                entries.append(_entry(document, particulars[document.number], lines[run_id], later))
    return entries


def _particulars(connection: Connection, run_id: int, issuing: Sequence[Event]) -> dict[str, dict[str, Any]]:
    """By number. Release 1.0 stored none with a certificate or a notice, so those come from its instrument."""
    found = {event.data["number"]: dict(event.data) for event in issuing}
    bare = {own["serial"]: own for own in found.values() if own["kind"] in VERDICT_BY_KIND and "day" not in own}
    if not bare:
        return found
    from app.runs.stored_instruments import stored_instruments  # it loads the methods, which the home page seldom needs

    with suppress(Altered, ValueError):  # the archive's check names a run that cannot be read
        for settings, item in stored_instruments(connection, run_id):
            if own := bare.get(item.serial):
                until = settings.valid_until if own["kind"] == "certificate" else None
                own["model"] = settings.model
                own["owner"] = settings.owner
                own["day"] = settings.date and settings.date.isoformat()
                own["valid_until"] = until and until.isoformat()
    return found


class _Afterwards:
    """What happened to a run after its approval. A batch has thousands of such events, so they are kept by part."""

    def __init__(self, run_id: int) -> None:
        self.run_id = run_id
        self.events: list[Event] = []
        self.replaced: Event | None = None
        self._by_serial: dict[str | None, list[Event]] = {}  # under None, those about the whole run

    def add(self, event: Event) -> None:
        self.events.append(event)
        if event.kind == EventKind.REPLACED:
            self.replaced = event
        for serial in event.data.get("records") or [event.data.get("serial")]:
            self._by_serial.setdefault(serial, []).append(event)

    def about(self, serial: str) -> list[Event]:
        return [*self._by_serial.get(serial, ()), *self._by_serial.get(None, ())]


def _later_events(connection: Connection, run_ids: Collection[int]) -> dict[int, _Afterwards]:
    """Of these runs and of all their corrections."""
    found: dict[int, _Afterwards] = {}
    wanted = set(run_ids)
    while wanted:
        found |= {run_id: _Afterwards(run_id) for run_id in wanted}
        for event in stored.events_of_runs(connection, wanted, _LATER_EVENTS):
            found[event.run_id or 0].add(event)
        wanted = {replaced.data["by"] for run_id in wanted if (replaced := found[run_id].replaced)} - found.keys()
    return found


def _holders(document: Issued, later: dict[int, _Afterwards]) -> Iterator[_Afterwards]:
    """Its own run, and each correction that kept it. Release 1.0 kept none, and names no successors."""
    holder = later[document.run_id]
    yield holder
    while holder.replaced and document.number not in holder.replaced.data.get("successors", [document.number]):
        holder = later[holder.replaced.data["by"]]
        yield holder


def _entry(document: Issued, issued: dict[str, Any], line: Row[Any], later: dict[int, _Afterwards]) -> Entry:
    holders = list(_holders(document, later))
    record = None
    if document.kind in VERDICT_BY_KIND:
        record = _record(document, [event for holder in holders for event in holder.about(document.serial)])
    until = issued.get("valid_until")
    return Entry(
        document=document,
        holders=[holder.run_id for holder in holders],
        verifier=line.operator,
        verdict=VERDICT_BY_KIND.get(document.kind, "" if document.named_parts else line.verdict),
        serials=document.serial or "; ".join(document.parts) or line.serials,
        model=issued.get("model", line.model),
        owner=issued.get("owner", line.owner),
        day=datetime.date.fromisoformat(issued.get("day") or line.day),
        valid_until=datetime.date.fromisoformat(until) if until else None,
        is_standard=issued.get("is_standard"),
        record=record,
    )


def _record(document: Issued, events: list[Event]) -> Record:
    record = Record()
    is_withdrawn = False
    for event in sorted(events, key=lambda each: each.id):
        data = event.data
        match event.kind:
            case EventKind.EXPORTED if data["format"] == "arshin":
                record.batch = data.get("batch", "")
                record.refusal = ""
                record.state = Reporting.REGISTERED if record.number else Reporting.SENT
            case EventKind.EXPORTED if data["format"] == "fsa":
                record.is_in_fsa_file = True
            case EventKind.REGISTERED:
                record.state = Reporting.REGISTERED
                record.number = data["number"]
            case EventKind.RECORD_REFUSED if not record.number:
                record.state = Reporting.REFUSED
                record.refusal = data["reason"]
            case EventKind.RECORD_DESCRIBED:
                record.details |= data["new"]
            case EventKind.RECORD_SETTLED:
                record.state = Reporting.SETTLED
                is_withdrawn = data.get("withdrawn", False)
    is_on_portal = record.state is Reporting.SENT or bool(record.number)
    if not document.is_valid and is_on_portal and not is_withdrawn:
        record.state = Reporting.TO_WITHDRAW
    return record
