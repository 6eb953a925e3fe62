"""Returning a run, and approving it.

Nothing slow happens under the write lock. Approval takes it to set numbers aside, then for each few megabytes of PDFs,
and at last to log them all as issued. Until that last moment the run is not approved and no document exists.
"""

import datetime
from collections.abc import Collection
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

from sqlalchemy import Connection

from app.documents.approving import Issue, plan_issue, set_documents
from app.lab import numbers, people
from app.lab.approval_rules import load_rules
from app.lab.lab import AccessLevel, Lab
from app.review.annulling import earlier_holders
from app.review.concerns import Concern, concerns
from app.review.guards import changed_meanwhile, require_reason, require_unchanged
from app.review.numbering import Reservation, give_back, reserve
from app.review.refusals import archive_obstacles, obstacles
from app.runs.finding import load_run, number_mark
from app.runs.recall import ANNULLED_DOCUMENT_MARK
from app.runs.run import Run
from app.workstation.gc_pause import gc_paused
from resources.errors import InputError, UserError
from resources.i18n import _
from storage import documents, search, trail
from storage import runs as stored
from storage.documents import NewDocument
from storage.ownership import Ownership
from storage.states import EventKind, Review
from storage.trail import Event

BYTES_PER_WRITE = 4_000_000
_MOST_REASONS = 10


@dataclass(frozen=True)
class Briefing:
    """All that the approver should know of a run."""

    run: Run
    obstacles: list[str]  # with the concerns that are bars
    concerns: list[Concern]  # those that may be accepted
    corrected: Run | None


def return_run(lab: Lab, run_id: int, comment: str) -> None:
    lab.require(AccessLevel.SUPERVISOR)
    require_reason(comment)
    run = load_run(lab, run_id)
    if not run.awaits_review:
        raise InputError(_("Run {run} does not await review", run=run_id))
    with lab.archive.writing() as connection:
        require_unchanged(connection, run)
        stored.change_run(connection, lab.who, run_id, EventKind.RETURNED, {"reason": comment}, review=Review.RETURNED)


def brief(lab: Lab, run: Run) -> Briefing:
    found = obstacles(run)
    if run.is_frozen or run.is_simulated:
        return Briefing(run, found, [], None)
    raised = concerns(lab, run)
    found += archive_obstacles(lab, run)
    found += [_("{concern} The laboratory's rules bar this.", concern=str(each)) for each in raised if each.is_bar]
    corrected = load_run(lab, run.corrects) if run.corrects else None
    found += corrected.damage if corrected else []
    return Briefing(run, found, [each for each in raised if not each.is_bar], corrected)


def approve(
    lab: Lab,
    run_id: int,
    password: str = "",
    seen: Run | None = None,
    *,
    acknowledged: Collection[Concern] | None = None,
    reissue_all: bool = False,
) -> list[Concern]:
    """Freeze the run, number its documents and store them. Returns the concerns, which the trail keeps.

    `seen` is the run as the supervisor read it. `acknowledged` must hold every concern; a script gives None instead,
    and is only warned.
    """
    lab.require(AccessLevel.SUPERVISOR)
    if lab.has_accounts:
        people.check_password(lab, lab.user, password)
    with lab.archive.reading() as connection:
        stored.load_run(connection, run_id)  # refuses a run that does not exist, before a lock is named after it
    # Two who approve one run at once would both set numbers aside, and one set would be wasted.
    ownership = Ownership(lab.archive, run_id)
    if not ownership.acquire(patience_s=0.5):
        raise InputError(_("Run {run} is being measured or approved in another window or process", run=run_id))
    try:
        with gc_paused():  # a full collection over a large batch would hold up a running test's Stop
            return _approve(lab, run_id, seen, acknowledged, reissue_all)
    finally:
        ownership.release()


def _approve(
    lab: Lab, run_id: int, seen: Run | None, acknowledged: Collection[Concern] | None, reissue_all: bool
) -> list[Concern]:
    lab.require_unaltered("lab", "details", "approval", "clock")
    run = load_run(lab, run_id)
    if seen:
        with lab.archive.reading() as connection:
            require_unchanged(connection, seen)
    briefing = brief(lab, run)
    reasons = list(briefing.obstacles)
    if acknowledged is not None:
        accepted = set(map(str, acknowledged))
        reasons += [
            _("Not acknowledged: {concern}", concern=c) for c in map(str, briefing.concerns) if c not in accepted
        ]
    if reasons:
        told = " ".join(reasons[:_MOST_REASONS])
        raise InputError(_("Run {run} cannot be approved. {reasons}", run=run_id, reasons=told))
    _Approval(lab, briefing, acknowledged is not None, reissue_all).carry_out()
    return briefing.concerns


class _Approval:
    """One attempt. Should it lose the run's lock with its connection, a later attempt takes over and this one fails."""

    def __init__(self, lab: Lab, briefing: Briefing, is_acknowledged: bool, reissue_all: bool) -> None:
        self._lab = lab
        self._run = briefing.run
        self._corrected = briefing.corrected
        self._rules = load_rules(lab)
        self._details = self._rules.signed_by(lab.user, lab.details())
        self._issue = plan_issue(self._run, self._details, self._corrected, reissue_all)
        self._event = {
            "name": lab.user,
            "concerns": [{"kind": each.kind, "words": asdict(each.words)} for each in briefing.concerns],
            "acknowledged": is_acknowledged,
            **_carried_over(self._issue, self._corrected),
        }
        self._reservation = Reservation()
        self._own_event = 0

    def carry_out(self) -> None:
        now = datetime.datetime.fromisoformat(trail.now())
        self._reserve(now.astimezone().date())
        try:
            approval = Event(0, self._run.id, now, self._lab.who, EventKind.APPROVED, self._event)
            issued, unstored = self._set_documents(approval)
            with self._lab.archive.writing() as connection:
                self._commit(connection, issued, unstored)
        except BaseException:
            with suppress(UserError):  # the next attempt clears up
                self._withdraw()
            raise
        numbers.remember(self._lab.archive)

    def _reserve(self, day: datetime.date) -> None:
        with self._lab.archive.writing() as connection:
            require_unchanged(connection, self._run)
            documents.drop_unissued(connection, self._run.id)
            numbers.catch_up(self._lab.archive, connection)
            self._reservation = reserve(connection, self._issue.new, self._rules, day, self._details.cipher)
            event = {"numbers": self._reservation.numbers}
            trail.log(connection, self._lab.who, EventKind.NUMBERS_RESERVED, self._run.id, event)
            self._own_event = trail.chain_end(connection)[0]

    def _is_latest_attempt(self, connection: Connection) -> bool:
        events = trail.run_events(connection, self._run.id)
        return [each.id for each in events if each.kind == EventKind.NUMBERS_RESERVED][-1:] == [self._own_event]

    def _require_in_charge(self, connection: Connection) -> None:
        require_unchanged(connection, self._run)
        if not self._is_latest_attempt(connection):
            raise changed_meanwhile(self._run)

    def _set_documents(self, approval: Event) -> tuple[list[dict[str, Any]], list[NewDocument]]:
        """The events that will issue them, and the last few, which are stored together with those events."""
        issued = []
        unstored: list[NewDocument] = []
        for document in set_documents(self._issue, self._reservation.numbers, self._details, approval):
            issued.append(document.event())
            unstored.append(document)
            if sum(len(each.pdf) for each in unstored) > BYTES_PER_WRITE:
                with self._lab.archive.writing() as connection:
                    self._require_in_charge(connection)
                    documents.store_pdfs(connection, self._run.id, unstored)
                unstored = []
        return issued, unstored

    def _commit(self, connection: Connection, issued: list[dict[str, Any]], unstored: list[NewDocument]) -> None:
        who = self._lab.who
        run = self._run
        self._require_in_charge(connection)
        documents.store_pdfs(connection, run.id, unstored)
        if documents.count_pdfs(connection, run.id) != len(issued):
            raise changed_meanwhile(run)
        stored.change_run(connection, who, run.id, EventKind.APPROVED, self._event, review=Review.APPROVED)
        trail.log_each(connection, who, EventKind.ISSUED, run.id, issued)
        if self._corrected:
            self._replace(connection, self._corrected)

    def _replace(self, connection: Connection, corrected: Run) -> None:
        who = self._lab.who
        require_unchanged(connection, corrected)
        new = self._reservation.numbers
        retired = self._issue.retired
        successors = {old.number: "" if place is None else new[place] for old, place in retired}
        event = {"by": self._run.id, "successors": successors}
        stored.change_run(connection, who, corrected.id, EventKind.REPLACED, event, review=Review.REPLACED)
        for earlier in earlier_holders(connection, corrected, (old for old, _place in retired)):
            trail.log(connection, who, EventKind.DOCUMENT_REPLACED, earlier, event)
        for number in _carried_over(self._issue, corrected)["registered"].values():
            search.add_mark(connection, self._run.id, number_mark("register", number))
        if not all(each.is_valid for each in self._issue.kept):
            search.add_mark(connection, self._run.id, ANNULLED_DOCUMENT_MARK)

    def _withdraw(self) -> None:
        """Nothing is given back if the commit went through and only its answer was lost."""
        with self._lab.archive.writing() as connection:
            if self._is_latest_attempt(connection):
                documents.drop_unissued(connection, self._run.id)  # refused once the run is frozen
                give_back(connection, self._reservation)


def _carried_over(issue: Issue, corrected: Run | None) -> dict[str, Any]:
    """The documents that a correction leaves as they are, and the register's numbers that go with them."""
    if corrected is None:
        return {}
    serials = {each.serial for each in issue.kept}
    return {
        "kept": [each.to_stored() for each in issue.kept],
        "registered": {serial: number for serial, number in corrected.register_numbers.items() if serial in serials},
    }
