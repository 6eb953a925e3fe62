"""Which documents a run has. Each is named here first, and laid out only when it is wanted."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from app.documents.blocks import Document
from app.documents.certificate import certificate, notice
from app.documents.protocol import protocol
from app.documents.signed_sections import signed_section
from app.documents.stationery import Stationery
from app.runs.issued import Issued
from app.runs.run import Run
from app.runs.shares import shares
from resources.i18n import N_

DOCUMENT_LABELS = {
    "certificate": N_("Certificate of verification"),
    "notice": N_("Notice of unfitness for use"),
    "protocol": N_("Protocol"),
}
KIND_BY_VERDICT = {"pass": "certificate", "fail": "notice"}
_OF_ONE_INSTRUMENT = {"certificate": certificate, "notice": notice}


@dataclass(frozen=True)
class Paper:
    """One document of a run, with a number of its own once the run is approved."""

    kind: str
    serial: str  # of its instrument or its pair; empty for a document of many parts
    parts: tuple[str, ...]  # the serial numbers that it speaks of; none stands for the whole run
    owner: str
    run: Run  # its owner's share
    lay_out: Callable[[Stationery], Document]

    def covers(self, serial: str) -> bool:
        return serial in self.parts or not self.parts


def kind_labels(run: Run) -> dict[str, str]:
    """Untranslated, for each kind that the run's method has, the main one first."""
    common = DOCUMENT_LABELS if run.method.verification else {"protocol": DOCUMENT_LABELS["protocol"]}
    return common | {kind: paper.label for kind, paper in run.method.extra_documents.items()}


def family(kind: str) -> str:
    """A notice may replace a certificate, and the reverse."""
    return "certificate" if kind in _OF_ONE_INSTRUMENT else kind


def papers_of(run: Run, kind: str | None = None) -> Iterator[Paper]:
    """Owner by owner, the protocol first. A method's own sheets are worded in the current language."""
    by_owner = shares(run)
    for owner, share in by_owner.items():
        everyone = tuple(item.serial for item in share.result.items) if len(by_owner) > 1 else ()
        if kind in (None, "protocol"):
            yield Paper("protocol", "", everyone, owner, share, protocol)
        for item in share.result.items if run.method.verification and run.is_finished else ():
            if (own := KIND_BY_VERDICT.get(item.verdict)) and kind in (None, own):
                lay_out = partial(_OF_ONE_INSTRUMENT[own], item=item)
                yield Paper(own, item.serial, (item.serial,), owner, share, lay_out)
        for extra, declared in run.method.extra_documents.items():
            for sheet in declared.sheets(share.settings, share.result) if kind in (None, extra) else ():
                lay_out = partial(signed_section, sheet=sheet)
                yield Paper(extra, "/".join(sheet.serials), sheet.serials or everyone, owner, share, lay_out)


def document_of(run: Run, kind: str, serial: str) -> Issued | None:
    """The run's document of that family which speaks of the part."""
    return next((each for each in run.documents if family(each.kind) == family(kind) and each.covers(serial)), None)
