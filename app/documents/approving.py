"""What an approval issues, and setting those documents one at a time."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from app.documents.papers import Paper, family, papers_of
from app.documents.stationery import Stationery
from app.documents.typesetting import typeset
from app.lab.details import LabDetails
from app.lab.register_rules import is_usually_standard
from app.runs.issued import Issued
from app.runs.renaming import corrections_in, first_serials
from app.runs.run import Run
from methods.frame.progress import report_progress
from resources import i18n
from storage.documents import NewDocument
from storage.states import EventKind, Review
from storage.trail import Event

_AFTER_APPROVAL = (EventKind.APPROVED, EventKind.REGISTERED)


@dataclass(frozen=True)
class Issue:
    """The documents to be numbered and, for a correction, what becomes of the earlier ones."""

    new: list[Paper]
    kept: list[Issued] = field(default_factory=list)  # they would read the same
    retired: list[tuple[Issued, int | None]] = field(default_factory=list)  # each with its successor's place in `new`
    replaces: dict[int, Issued] = field(default_factory=dict)  # what a new one cites, by its place in `new`


def plan_issue(run: Run, details: LabDetails, corrected: Run | None = None, reissue_all: bool = False) -> Issue:
    with i18n.language(details.document_language):
        papers = list(papers_of(run))
        if corrected is None:
            return Issue(papers)
        same = {} if reissue_all else _unchanged(papers, corrected, details)
    new = [paper for paper in papers if _identity(paper) not in same]
    kept = {each.number: each for each in same.values()}
    issue = Issue(new, list(kept.values()))
    places: dict[tuple[str, str | None], list[int]] = {}  # by family and part; under None, the whole family
    for place, paper in enumerate(new):
        for part in (None, *(paper.parts or [""])):
            places.setdefault((family(paper.kind), part), []).append(place)
    names = {old: new for new, old in first_serials(corrections_in(run.history)).items()}
    for old in corrected.documents:
        if old.number not in kept and old.is_valid:
            parts = old.named_parts
            wanted: list[str | None] = ["", *(names.get(part, part) for part in parts)] if parts else [None]
            successors = sorted({place for part in wanted for place in places.get((family(old.kind), part), ())})
            issue.retired.append((old, next(iter(successors), None)))
            for place in successors:
                issue.replaces.setdefault(place, old)
    return issue


def _identity(document: Paper | Issued) -> tuple[str, str | tuple[str, ...]]:
    return document.kind, document.serial or tuple(filter(None, document.parts))


def _unchanged(papers: Sequence[Paper], corrected: Run, details: LabDetails) -> dict[object, Issued]:
    """Both runs are laid out by today's program, so that only what they say can differ."""
    issued = {_identity(each): each for each in corrected.documents}
    before = {_identity(paper): paper for paper in papers_of(_as_draft(corrected))}
    same: dict[object, Issued] = {}
    for done, paper in enumerate(papers):
        report_progress(done / len(papers))
        identity = _identity(paper)
        if identity in issued and identity in before:
            old, new = (each.lay_out(Stationery(each.run, details)).blocks for each in (before[identity], paper))
            if old == new:
                same[identity] = issued[identity]
    return same


def _as_draft(run: Run) -> Run:
    draft = copy.copy(run)  # unlike `replace`, it keeps the result that has been read
    draft.review = Review.PENDING
    draft.history = [event for event in run.history if event.kind not in _AFTER_APPROVAL]
    return draft


def _as_approved(run: Run, approval: Event) -> Run:
    approved = copy.copy(run)
    approved.review = Review.APPROVED
    approved.history = [*run.history, approval]
    return approved


def set_documents(issue: Issue, numbers: Sequence[str], details: LabDetails, approval: Event) -> Iterator[NewDocument]:
    """As they will stand once `approval` is in the trail. Only one is in memory at a time."""
    protocols = {each.owner: each.number for each in issue.kept if each.kind == "protocol"}
    any_protocol = next(iter(protocols.values()), "")  # release 1.0 stored no owner with its documents
    numbered = list(zip(issue.new, numbers, strict=True))
    protocols |= {paper.owner: number for paper, number in numbered if paper.kind == "protocol"}
    shares = {paper.owner: paper.run for paper in issue.new}
    approved = {owner: _as_approved(share, approval) for owner, share in shares.items()}
    for place, (paper, number) in enumerate(numbered):
        report_progress(place / len(numbered))
        protocol_number = protocols.get(paper.owner, any_protocol)
        stationery = Stationery(approved[paper.owner], details, number, protocol_number, issue.replaces.get(place))
        with i18n.language(details.document_language):
            pdf = typeset([paper.lay_out(stationery)], details)
        yield NewDocument(number, paper.kind, paper.serial, pdf, paper.parts, paper.owner, _particulars(paper, details))


def _particulars(paper: Paper, details: LabDetails) -> dict[str, Any]:
    verification = paper.run.method.verification
    if verification is None or family(paper.kind) != "certificate":
        return {"model": paper.run.settings.model} if paper.run.settings.model else {}
    settings = paper.run.verification_settings(paper.run.item(paper.serial))
    until = settings.valid_until if paper.kind == "certificate" else None
    return {
        "model": settings.model,
        "day": settings.date and settings.date.isoformat(),
        "valid_until": until and until.isoformat(),
        "is_standard": is_usually_standard(details, settings, verification.as_reference is not None),
    }
