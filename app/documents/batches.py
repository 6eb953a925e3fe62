"""Printing several runs at once. Whatever is left out is named."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from app.documents.issuing import make_document, merge_pdfs, reprint
from app.documents.papers import KIND_BY_VERDICT, family
from app.documents.registered import registered_copies, with_numbers
from app.lab.lab import Lab
from app.runs.finding import load_run
from app.runs.journal import Entry
from app.runs.run import Run
from methods.frame.progress import report_progress
from resources.errors import InputError, UserError
from resources.i18n import _


@dataclass
class Batch:
    """One file for the printer, and what it lacks."""

    pdf: bytes = b""
    left_out: list[str] = field(default_factory=list)


def print_runs(lab: Lab, run_ids: Sequence[int]) -> Batch:
    """Every certificate and notice in force; of a run that has none to give, its protocol."""
    batch = Batch()
    printed: set[str] = set()  # a correction and its original share the documents that were kept
    pdfs = []
    for done, run_id in enumerate(run_ids):
        report_progress(done / len(run_ids))
        reasons: list[str] = []
        try:
            pdfs += _main_documents(lab, load_run(lab, run_id), printed, reasons)
        except UserError as error:
            reasons.append(str(error))
        batch.left_out += [_("Run {run}: {what}", run=run_id, what=reason) for reason in reasons]
    if not pdfs:
        raise InputError("\n".join([_("There is nothing to print."), *batch.left_out]))
    batch.pdf = merge_pdfs(pdfs)
    return batch


def print_entries(lab: Lab, entries: Sequence[Entry], with_number: bool = False) -> bytes:
    """Lines of the journal, as they were issued. `with_number` gives the copies of those that Arshin has numbered."""
    numbers: dict[int, set[str]] = {}
    for entry in with_numbers(entries) if with_number else entries:
        numbers.setdefault(entry.holder, set()).add(entry.document.number)
    pdfs = []
    for done, (run_id, own) in enumerate(numbers.items()):
        report_progress(done / len(numbers))
        run = load_run(lab, run_id)
        documents = [each for each in run.documents if each.number in own]
        pdfs.append((registered_copies if with_number else reprint)(lab, run, documents))
    return merge_pdfs(pdfs)


def _main_documents(lab: Lab, run: Run, printed: set[str], left_out: list[str]) -> list[bytes]:
    run.require_intact()
    if run.approval:
        documents = run.documents
        main = [each for each in documents if family(each.kind) == "certificate"]
        main = main or [each for each in documents if each.kind == "protocol"]
        main = [each for each in main if each.number not in printed]
        printed.update(each.number for each in main)
        left_out += [each.void_notice for each in main if not each.is_valid]
        return [reprint(lab, run, [each]) for each in main if each.is_valid]
    if run.is_annulled:
        left_out.append(run.annulment)
        return []
    items = run.result.items if run.method.verification and run.is_finished else []
    kinds = [kind for verdict, kind in KIND_BY_VERDICT.items() if any(item.verdict == verdict for item in items)]
    left_out += [
        _("{serial} is incomplete, and has neither a certificate nor a notice", serial=item.serial or "—")
        for item in items
        if kinds and item.verdict not in KIND_BY_VERDICT
    ]
    return [make_document(lab, run, kind) for kind in kinds or ["protocol"]]
