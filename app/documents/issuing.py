"""Which documents a run has, making them as drafts, issuing them at approval, and reprinting them."""

import io
from collections.abc import Callable, Sequence

from app.documents.blocks import Document
from app.documents.certificate import certificate, notice
from app.documents.protocol import protocol
from app.documents.signed_sections import signed_section
from app.documents.stamping import stamped
from app.documents.stationery import Stationery
from app.documents.typesetting import typeset
from app.lab.lab import Lab, LabDetails
from app.runs.issued import Issued
from app.runs.run import Run
from methods.frame.report import explain
from methods.frame.results import Item
from resources import i18n
from resources.errors import InputError
from resources.i18n import N_, _
from storage import runs as stored

DOCUMENT_LABELS = {
    "certificate": N_("Certificate of verification"),
    "notice": N_("Notice of unfitness for use"),
    "protocol": N_("Protocol"),
}
KIND_BY_VERDICT = {"pass": "certificate", "fail": "notice"}
_OF_ONE_PART = {"certificate": certificate, "notice": notice}
_MOST_REASONS = 10


def available_documents(run: Run) -> dict[str, str]:
    """Labels by kind, the main document first."""
    if run.approval:
        kinds = {each.kind for each in run.documents}
    else:
        kinds = {
            "protocol",
            *(
                kind
                for kind, paper in run.method.extra_documents.items()
                if any(paper.sheets(run.settings, run.result))
            ),
        }
        if run.method.verification and run.is_finished:
            kinds |= {KIND_BY_VERDICT.get(item.verdict, "protocol") for item in run.result.items}
    return {kind: _(label) for kind, label in _labels(run).items() if kind in kinds}


def _labels(run: Run) -> dict[str, str]:
    common = DOCUMENT_LABELS if run.method.verification else {"protocol": DOCUMENT_LABELS["protocol"]}
    return common | {kind: paper.label for kind, paper in run.method.extra_documents.items()}


def make_document(
    lab: Lab, run: Run, kind: str | None = None, serial: str | None = None, language: str | None = None
) -> bytes:
    """An approved run's documents come from the archive as they were issued, whatever the language asked for."""
    run.require_intact()
    only = None if serial is None else run.item(serial)
    kind = kind or _main_kind(run, only)
    if kind not in _labels(run):
        known = ", ".join(_labels(run))
        raise InputError(_("Run {run} has no document “{kind}”. Known: {names}", run=run.id, kind=kind, names=known))
    items = _fitting_items(run, kind, only) if kind in _OF_ONE_PART else []
    if run.approval:
        return _reprint(lab, run, kind, only)
    details = lab.details()
    stationery = Stationery(run, details)
    with i18n.language(language or details.document_language):
        documents = [_OF_ONE_PART[kind](stationery, item) for item in items] or _of_the_run(stationery, kind, only)
        if documents:
            return typeset(documents, details)
    raise _nothing_to_print(run, kind)


def _main_kind(run: Run, only: Item | None) -> str:
    if not run.method.verification or not run.is_finished:
        return "protocol"
    verdicts = {item.verdict for item in ([only] if only else run.result.items)}
    return next((kind for verdict, kind in KIND_BY_VERDICT.items() if verdict in verdicts), "protocol")


def _of_the_run(stationery: Stationery, kind: str, only: Item | None = None) -> list[Document]:
    run = stationery.run
    if kind == "protocol":
        return [protocol(stationery, only)]
    sheets = list(run.method.extra_documents[kind].sheets(run.settings, run.result))
    wanted = [sheet for sheet in sheets if only is None or not sheet.serials or only.serial in sheet.serials]
    return [signed_section(stationery, sheet) for sheet in wanted]


def _nothing_to_print(run: Run, kind: str) -> InputError:
    return InputError(_("Run {run} has nothing to print as “{name}”", run=run.id, name=_(_labels(run)[kind])))


def _fitting_items(run: Run, kind: str, only: Item | None) -> list[Item]:
    asked = [only] if only else run.result.items
    fitting = [item for item in asked if KIND_BY_VERDICT.get(item.verdict) == kind]
    if fitting and run.is_finished:
        return fitting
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


def _reprint(lab: Lab, run: Run, kind: str, only: Item | None) -> bytes:
    wanted = [each for each in run.documents if each.kind == kind and (not only or each.covers(only.serial))]
    if not wanted:
        raise _nothing_to_print(run, kind)
    with lab.archive.reading() as connection:
        pdfs = [pdf for each in wanted if (pdf := stored.load_pdf(connection, each.number))]
    if len(pdfs) < len(wanted):
        raise stored.Altered(run.id)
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


def predecessor(replaced: Run | None, kind: str, serial: str) -> Issued | None:
    """The document that a correction's one replaces. A notice may replace a certificate, and the reverse."""
    kinds = _OF_ONE_PART if kind in _OF_ONE_PART else (kind,)
    issued = replaced.issued if replaced else []
    return next((each for each in issued if each.kind in kinds and each.serial == serial), None)


def issue_documents(
    run: Run, details: LabDetails, next_number: Callable[[str], str], replaced: Run | None
) -> list[tuple[str, str, str, bytes]]:
    """The number, kind, serial number and PDF of each document of a run that has just been approved."""
    protocol_number = next_number("protocol")

    def stationery(number: str, kind: str, serial: str = "") -> Stationery:
        return Stationery(run, details, number, protocol_number, predecessor(replaced, kind, serial))

    with i18n.language(details.document_language):
        made = [(protocol_number, "protocol", "", [protocol(stationery(protocol_number, "protocol"))])]
        for item in run.result.items if run.method.verification else ():
            if kind := KIND_BY_VERDICT.get(item.verdict):
                number = next_number(kind)
                made.append(
                    (number, kind, item.serial, [_OF_ONE_PART[kind](stationery(number, kind, item.serial), item)])
                )
        for kind, paper in run.method.extra_documents.items():
            if sheets := list(paper.sheets(run.settings, run.result)):
                own = stationery(next_number(kind), kind)
                made.append((own.number, kind, "", [signed_section(own, sheet) for sheet in sheets]))
        return [(number, kind, serial, typeset(documents, details)) for number, kind, serial, documents in made]
