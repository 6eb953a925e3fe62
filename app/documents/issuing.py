"""A run's documents as PDF: drafts until it is approved, and from then on what was issued."""

import io
from collections.abc import Sequence
from functools import partial

from app.documents.blocks import Document
from app.documents.papers import DOCUMENT_LABELS, KIND_BY_VERDICT, Paper, family, kind_labels, papers_of
from app.documents.protocol import protocol
from app.documents.stamping import stamped
from app.documents.stationery import Stationery
from app.documents.typesetting import typeset
from app.lab.details import LabDetails
from app.lab.lab import Lab
from app.runs.issued import Issued
from app.runs.run import Run
from app.runs.shares import items_by_owner
from methods.frame.progress import report_progress
from methods.frame.report import explain
from methods.frame.results import Item
from resources import i18n
from resources.errors import InputError
from resources.i18n import _
from storage import runs as stored
from storage.documents import is_as_issued

_MOST_REASONS = 10
_DRAFTS_AT_ONCE = 50  # Typst holds all the pages of one file in memory


def available_documents(run: Run) -> dict[str, str]:
    """Labels by kind, the main document first."""
    if run.approval:
        kinds = {each.kind for each in run.documents}
    else:
        extra = run.method.extra_documents
        kinds = {"protocol", *(kind for kind, paper in extra.items() if any(paper.sheets(run.settings, run.result)))}
        if run.method.verification and run.is_finished:
            kinds |= {KIND_BY_VERDICT.get(item.verdict, "protocol") for item in run.result.items}
    return {kind: _(label) for kind, label in kind_labels(run).items() if kind in kinds}


def make_document(
    lab: Lab, run: Run, kind: str | None = None, serial: str | None = None, language: str | None = None
) -> bytes:
    """An approved run's documents come from the archive as they were issued, whatever the language asked for."""
    run.require_intact()
    only = None if serial is None else run.item(serial)
    kind = _known_kind(run, kind or _main_kind(run, only))
    if family(kind) == "certificate":
        _require_fitting_items(run, kind, only)
    if run.approval:
        return reprint(lab, run, issued_documents(run, kind, serial))
    details = lab.details()
    with i18n.language(language or details.document_language):
        papers = [paper for paper in papers_of(run, kind) if only is None or paper.covers(only.serial)]
        if papers:
            return _drafts(papers, details, only)
    raise _nothing_to_print(run, kind)


def issued_documents(run: Run, kind: str | None = None, serial: str | None = None) -> list[Issued]:
    """Those that `make_document` reprints."""
    kind = kind or _main_kind(run, None if serial is None else run.item(serial))
    wanted = [each for each in run.documents if each.kind == kind and (serial is None or each.covers(serial))]
    if not wanted:
        raise _nothing_to_print(run, kind)
    return wanted


def printing_warnings(run: Run, kind: str | None = None, serial: str | None = None) -> list[str]:
    """What one should know of the file that `make_document` gives."""
    found = [each.void_notice for each in issued_documents(run, kind, serial)] if run.approval else [run.annulment]
    if kind is None and serial is None and {"certificate", "notice"} <= available_documents(run).keys():
        found.append(_("The run has notices of unfitness too. They are printed with {option}.", option="--kind notice"))
    return list(filter(None, found))


def owners_documents(lab: Lab, run: Run, owner: str) -> bytes:
    """All that one customer gets, and nothing of anyone else's."""
    run.require_intact()
    owners = items_by_owner(run)
    if owner not in owners:
        known = "; ".join(owners)
        raise InputError(_("Run {run} has no owner “{name}”. Known: {names}", run=run.id, name=owner, names=known))
    if not run.approval:
        details = lab.details()
        with i18n.language(details.document_language):
            return _drafts([paper for paper in papers_of(run) if paper.owner == owner], details)
    own = {item.serial for item in owners[owner]}
    everyone = [item.serial for item in run.result.items]
    wanted = [each for each in run.documents if each.is_valid and own.issuperset(each.named_parts or everyone)]
    if not wanted:
        raise InputError(_("“{name}” has no document in force in run {run}", name=owner, run=run.id))
    return reprint(lab, run, wanted)


def _drafts(papers: Sequence[Paper], details: LabDetails, only: Item | None = None) -> bytes:
    def lay_out(paper: Paper) -> Document:
        own = partial(protocol, only=only) if paper.kind == "protocol" else paper.lay_out
        return own(Stationery(paper.run, details))

    pdfs = []
    for start in range(0, len(papers), _DRAFTS_AT_ONCE):
        report_progress(start / len(papers))
        pdfs.append(typeset(list(map(lay_out, papers[start : start + _DRAFTS_AT_ONCE])), details))
    return merge_pdfs(pdfs)


def _known_kind(run: Run, kind: str) -> str:
    if kind not in kind_labels(run):
        known = ", ".join(kind_labels(run))
        raise InputError(_("Run {run} has no document “{kind}”. Known: {names}", run=run.id, kind=kind, names=known))
    return kind


def _main_kind(run: Run, only: Item | None) -> str:
    if not run.method.verification or not run.is_finished:
        return "protocol"
    verdicts = {item.verdict for item in ([only] if only else run.result.items)}
    return next((kind for verdict, kind in KIND_BY_VERDICT.items() if verdict in verdicts), "protocol")


def _nothing_to_print(run: Run, kind: str) -> InputError:
    return InputError(_("Run {run} has nothing to print as “{name}”", run=run.id, name=_(kind_labels(run)[kind])))


def _require_fitting_items(run: Run, kind: str, only: Item | None) -> None:
    asked = [only] if only else run.result.items
    if run.is_finished and any(KIND_BY_VERDICT.get(item.verdict) == kind for item in asked):
        return
    reasons = [] if run.is_finished else [_("The run is not finished.")]
    for item in asked[:_MOST_REASONS]:
        unmet = [explain(check) for check in item.checks if check.status != "pass"]
        if item.verdict == "pass" and kind == "notice":
            unmet = [_("It passed, so it gets a certificate.")]
        reasons += [f"{item.serial}: {why}" if item.serial else why for why in unmet]
    told = " ".join(reason.removesuffix(".") + "." for reason in reasons[:_MOST_REASONS])
    raise InputError(
        _("“{name}” cannot be made for run {run}. {reasons}", name=_(DOCUMENT_LABELS[kind]), run=run.id, reasons=told)
    )


def reprint(lab: Lab, run: Run, wanted: Sequence[Issued]) -> bytes:
    """From the archive. One that is no longer in force is stamped so."""
    run.require_intact()
    pdfs = []
    with lab.archive.reading() as connection:
        for each in wanted:
            pdf = stored.load_pdf(connection, each.number)
            if pdf is None or (each.run_id != run.id and not is_as_issued(connection, each.run_id, each.number)):
                raise stored.Altered(each.run_id)
            pdfs.append(pdf)
    with i18n.language(lab.details().document_language):
        return merge_pdfs(list(map(stamped, pdfs, wanted)))


def merge_pdfs(pdfs: Sequence[bytes]) -> bytes:
    """One file for the printer. A single document keeps its very bytes."""
    if len(pdfs) == 1:
        return pdfs[0]
    from pypdf import PdfWriter

    writer = PdfWriter()
    merged = io.BytesIO()
    for pdf in pdfs:
        writer.append(io.BytesIO(pdf))
    writer.write(merged)
    return merged.getvalue()
