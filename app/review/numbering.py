"""Document numbers. They are set aside under the write lock, so that the documents can be set outside it."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field

from sqlalchemy import Connection

from app.documents.papers import Paper
from app.lab.approval_rules import ApprovalRules, names_the_year, spell_number
from storage import trail
from storage.documents import taken_numbers


@dataclass(frozen=True)
class Reservation:
    """Numbers that belong to one attempt at approval, and to no other."""

    numbers: list[str] = field(default_factory=list)  # one for each paper, in order
    counters: dict[str, tuple[int, int]] = field(default_factory=dict)  # each one's value before and after


def _series(paper: Paper, rules: ApprovalRules) -> tuple[str, str]:
    """Its counter's letters, and its pattern. Certificates and notices are counted together."""
    if paper.kind in ("certificate", "notice"):
        return "", rules.certificate_pattern if paper.kind == "certificate" else rules.notice_pattern
    return ("PS", rules.passport_pattern) if paper.serial else ("P", rules.protocol_pattern)


def reserve(
    connection: Connection, papers: Sequence[Paper], rules: ApprovalRules, day: datetime.date, cipher: str
) -> Reservation:
    """A pattern that names the year counts from 1 each year. A number that is in use is passed over."""
    patterns = [_series(paper, rules) for paper in papers]
    names = [f"document:{letters}{day.year if names_the_year(pattern) else ''}" for letters, pattern in patterns]
    before = {name: trail.read_counter(connection, name)[0] for name in set(names)}
    counts = dict(before)
    numbers: dict[int, str] = {}
    while wanting := [place for place in range(len(papers)) if place not in numbers]:
        offered = {}
        for place in wanting:
            counts[names[place]] += 1
            offered[place] = spell_number(patterns[place][1], counts[names[place]], day, cipher)
        taken = taken_numbers(connection, offered.values()) | set(numbers.values())
        for place, number in offered.items():
            if number not in taken:
                numbers[place] = number
                taken.add(number)
    for name, count in counts.items():
        trail.write_counter(connection, name, count)
    in_order = [numbers[place] for place in range(len(papers))]
    return Reservation(in_order, {name: (before[name], counts[name]) for name in counts})


def give_back(connection: Connection, reservation: Reservation) -> None:
    """Of an attempt that issued nothing. Where somebody has counted on since, the numbers stay unused for good."""
    for name, (before, after) in reservation.counters.items():
        if trail.read_counter(connection, name)[0] == after:
            trail.write_counter(connection, name, before)
