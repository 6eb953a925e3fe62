"""What is still to be done in ФГИС «Аршин», and by when."""

import datetime
from dataclasses import dataclass
from functools import cache

from app.lab.deadlines import WorkingDays, load_deadlines
from app.lab.lab import Lab
from app.runs.journal import VERDICT_BY_KIND, Entry, Record, Reporting, entries_of_runs
from resources.i18n import N_, _
from storage.journal import runs_voided_since, unregistered_runs

_WAITING = (Reporting.UNSENT, Reporting.SENT, Reporting.REFUSED)
SOON_DAYS = 5


@dataclass(frozen=True)
class Queued:
    """A certificate or a notice that the register does not yet hold as it should."""

    entry: Entry
    record: Record
    deadline: datetime.date | None  # we know of none for a withdrawal
    days_left: int | None  # working days; below zero once it is late

    @property
    def is_to_send(self) -> bool:
        return self.record.state in (Reporting.UNSENT, Reporting.REFUSED)

    @property
    def is_late(self) -> bool:
        return self.days_left is not None and self.days_left < 0

    @property
    def is_urgent(self) -> bool:
        is_soon = self.days_left is None or self.days_left <= SOON_DAYS
        return is_soon or self.record.state is Reporting.REFUSED


def register_queue(lab: Lab, today: datetime.date | None = None) -> list[Queued]:
    """The most pressing first. A record stays until its number is entered, since a file may never be sent."""
    today = today or datetime.date.today()
    rules = load_deadlines(lab)
    if not rules.look_back_days:
        return []
    since = today - datetime.timedelta(days=rules.look_back_days)
    with lab.archive.reading() as connection:
        run_ids = unregistered_runs(connection, VERDICT_BY_KIND, since) | runs_voided_since(connection, since)
    entries = [entry for entry in entries_of_runs(lab, run_ids) if _last_day(entry) >= since]
    waiting = [(entry, entry.record) for entry in entries if entry.record and _is_open(entry, entry.record)]
    calendar = WorkingDays(rules.holidays)

    @cache
    def due(day: datetime.date, is_standard: bool) -> tuple[datetime.date, int]:
        deadline = calendar.after(day, rules.standard_days if is_standard else rules.instrument_days)
        return deadline, calendar.left(today, deadline)

    queue = [
        Queued(entry, record, *due(entry.day, _is_standard(entry, record)))
        if entry.document.is_valid
        else Queued(entry, record, None, None)
        for entry, record in waiting
    ]
    return sorted(queue, key=lambda each: each.deadline or datetime.date.min)


def _last_day(entry: Entry) -> datetime.date:
    """An old certificate that is annulled today must still be withdrawn."""
    return (entry.document.voided_at or entry.document.at).astimezone().date()


def _is_open(entry: Entry, record: Record) -> bool:
    if entry.document.is_valid:
        return record.state in _WAITING
    return record.state is Reporting.TO_WITHDRAW


def _is_standard(entry: Entry, record: Record) -> bool:
    """Where that is not known, it gets the standards' deadline, which is the earlier one."""
    if used_as := record.details.get("used_as"):
        return bool(used_as == "standard")
    return entry.is_standard is not False or bool(record.details.get("standard_number"))


def queue_summary(queue: list[Queued]) -> str:
    """For the first page."""
    counts = {
        N_("To be sent: {count}."): sum(each.is_to_send for each in queue),
        N_("Awaiting the reply: {count}."): sum(each.record.state is Reporting.SENT for each in queue),
        N_("To be withdrawn: {count}."): sum(each.record.state is Reporting.TO_WITHDRAW for each in queue),
        N_("Past the deadline: {count}."): sum(each.is_late for each in queue),
    }
    said = [_(words, count=count) for words, count in counts.items() if count]
    if ahead := [each for each in queue if each.deadline and not each.is_late]:
        said.append(
            _("Next deadline: {day}; working days left: {count}.", day=ahead[0].deadline, count=ahead[0].days_left)
        )
    return " ".join(said)
