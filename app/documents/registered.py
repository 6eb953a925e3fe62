"""A copy of a certificate or a notice that bears its number in ФГИС «Аршин». The stored PDF never changes."""

import datetime
import io
from collections.abc import Sequence
from typing import Any

from app.documents.issuing import merge_pdfs, reprint
from app.documents.typesetting import set_template
from app.lab.lab import Lab
from app.runs.issued import Issued
from app.runs.journal import Entry, entries_held_by
from app.runs.run import Run
from methods.frame.progress import report_progress
from resources.errors import InputError
from resources.i18n import LANGUAGES, N_, _, language

_LINE = N_("Record number in FGIS Arshin")


def full_number(number: str, is_fit: bool, cipher: str, day: datetime.date | None) -> str:
    """As the register spells a certificate's number: С-АБВ/18-07-2025/462546997. One typed so is kept."""
    if not (number.isdecimal() and cipher and day):
        return number
    return f"{'С' if is_fit else 'И'}-{cipher}/{day:%d-%m-%Y}/{number}"


def with_numbers(entries: Sequence[Entry]) -> list[Entry]:
    if found := [entry for entry in entries if entry.document.is_valid and entry.record and entry.record.number]:
        return found
    raise InputError(_("None of these is a certificate or a notice in force with a number from Arshin"))


def registered_copies(lab: Lab, run: Run, wanted: Sequence[Issued]) -> bytes:
    """Of those among `wanted` that are in force and have a number."""
    details = lab.details()
    entries = with_numbers(entries_held_by(lab, wanted))
    copies = []
    for done, entry in enumerate(entries):
        report_progress(done / len(entries))
        assert entry.record
        in_full = full_number(entry.record.number, entry.verdict == "pass", details.cipher, entry.day)
        with language(details.document_language):
            copies.append(_with_number(reprint(lab, run, [entry.document]), entry.record.number, in_full))
    return merge_pdfs(copies)


def _with_number(pdf: bytes, number: str, in_full: str) -> bytes:
    from pypdf import PdfReader, PdfWriter  # slow to import

    writer = PdfWriter()
    writer.append(io.BytesIO(pdf))
    words = {
        "notice": _("Copy with the number given by FGIS Arshin: {number}", number=in_full),
        "number": number,
        "lines": [_blank_line(page) for page in writer.pages],
    }
    overlay = PdfReader(io.BytesIO(set_template("registered.typ", words)))
    for page, marks in zip(writer.pages, overlay.pages, strict=True):
        page.merge_page(marks)
        page.compress_content_streams()
    copy = io.BytesIO()
    writer.write(copy)
    return copy.getvalue()


def _blank_line(page: Any) -> dict[str, Any] | None:
    """Where the label of the number's line begins, in points from the page's top left corner, and its size."""
    labels = set()
    for code in LANGUAGES:  # the document is in the language of its day
        with language(code):
            labels.add(" ".join(_(_LINE).split()))
    found = []

    def look(words: str, outer: list[float], inner: list[float], _font: object, size: float) -> None:
        if (label := " ".join(words.split())) in labels:
            x = inner[4] * outer[0] + inner[5] * outer[2] + outer[4]
            y = inner[4] * outer[1] + inner[5] * outer[3] + outer[5]
            scaled = size * abs(inner[0] * outer[0])
            found.append({"label": label, "x": x, "y": float(page.mediabox.height) - y, "size": scaled})

    page.extract_text(visitor_text=look)
    return found[0] if found else None
