"""What is noted of a verification's record in ФГИС «Аршин» after approval. No stored document changes."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import Connection

from app.lab.lab import AccessLevel, Lab
from app.lab.register_rules import RecordDetails
from app.review.guards import require_reason, require_unchanged
from app.runs.finding import load_run, number_mark
from app.runs.journal import Entry, Reporting, entries_of_runs
from methods.frame.settings import describe, parse_values
from resources.errors import InputError
from resources.i18n import _
from storage import search, trail
from storage.states import EventKind

_LONGEST_NUMBER = 64


def enter_register_number(lab: Lab, run_id: int, serial: str | None, number: str) -> None:
    lab.require(AccessLevel.SUPERVISOR)
    run = load_run(lab, run_id)
    number = number.strip()
    if not run.approval or not run.method.verification or not number:
        raise InputError(_("A register's number belongs to an approved verification, and cannot be empty"))
    if len(number) > _LONGEST_NUMBER:
        raise InputError(_("The text is longer than {count} characters", count=_LONGEST_NUMBER))
    own = run.item(serial).serial
    if clashes := number_clashes(lab, [(run_id, own, number)], may_pass_on=True):
        raise InputError(clashes[0])
    with lab.archive.writing() as connection:
        require_unchanged(connection, run)
        log_number(connection, lab.who, run_id, own, number, run.register_numbers.get(own, ""))


def log_number(
    connection: Connection, who: str, run_id: int, serial: str, number: str, old: str, source: str = ""
) -> None:
    event = {"serial": serial, "number": number, "old": old} | ({"source": source} if source else {})
    trail.log(connection, who, EventKind.REGISTERED, run_id, event)
    search.add_mark(connection, run_id, number_mark("register", number))


def number_clashes(lab: Lab, wanted: Sequence[tuple[int, str, str]], may_pass_on: bool = False) -> list[str]:
    """For each run, serial number and register's number: whose it is, if it is another record's.

    A person may pass a number on, from a void document or within one instrument. A reply that did so is an old one.
    """
    marks = [number_mark("register", number) for _run, _serial, number in wanted]
    with lab.archive.reading() as connection:
        run_ids = search.runs_with_marks(connection, marks)
    owners = {
        number_mark("register", entry.record.number): (entry.holder, entry.document.serial)
        for entry in entries_of_runs(lab, run_ids | {run_id for run_id, _serial, _number in wanted}, with_kept=True)
        if entry.record and entry.record.number and (entry.document.is_valid or not may_pass_on)
    }
    clashes = []
    for mark, (run_id, serial, number) in zip(marks, wanted, strict=True):
        holder, other = owners.setdefault(mark, (run_id, serial))
        if other != serial or (holder != run_id and not may_pass_on):
            clashes.append(
                _("The number {number} belongs to {serial} of run {run}", number=number, serial=other, run=holder)
            )
    return clashes


def describe_records(lab: Lab, entries: Sequence[Entry], typed: Mapping[str, Any]) -> None:
    """The fields of `RecordDetails` that are named; the others stay as each record has them."""
    lab.require(AccessLevel.SUPERVISOR)
    values = parse_values(describe(RecordDetails), typed)
    RecordDetails(**values).check()
    if len(entries) > 1 and (values.get("standard_number") or values.get("inventory_number")):
        raise InputError(_("One number cannot be given to several instruments"))
    with lab.archive.writing() as connection:
        for entry in entries:
            assert entry.record
            present = dict(RecordDetails(**entry.record.details))
            if new := {name: value for name, value in values.items() if value != present[name]}:
                event = {"serial": entry.document.serial, "old": {name: present[name] for name in new}, "new": new}
                trail.log(connection, lab.who, EventKind.RECORD_DESCRIBED, entry.holder, event)


def settle_records(lab: Lab, entries: Sequence[Entry], reason: str) -> None:
    """Take them off the queue: they need no report, or have been withdrawn on the portal."""
    lab.require(AccessLevel.SUPERVISOR)
    require_reason(reason)
    with lab.archive.writing() as connection:
        for entry in entries:
            assert entry.record
            event = {"serial": entry.document.serial, "number": entry.document.number, "reason": reason.strip()}
            is_withdrawn = entry.record.state is Reporting.TO_WITHDRAW
            trail.log(connection, lab.who, EventKind.RECORD_SETTLED, entry.holder, event | {"withdrawn": is_withdrawn})
