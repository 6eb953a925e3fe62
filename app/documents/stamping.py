"""A copy of a replaced or annulled document, marked so on every page. The stored PDF never changes."""

import io

from app.documents.typesetting import set_template
from app.runs.issued import Issued
from resources.i18n import _

_LONGEST_NOTICE = 280  # two lines, above the page's own text


def stamped(pdf: bytes, document: Issued) -> bytes:
    """One that is in force keeps its very bytes."""
    if document.is_valid:
        return pdf
    from pypdf import PdfReader, PdfWriter  # slow to import

    notice = document.void_notice
    if len(notice) > _LONGEST_NOTICE:
        notice = notice[:_LONGEST_NOTICE] + "…"
    stamp = PdfReader(io.BytesIO(set_template("stamp.typ", {"word": _("NOT VALID"), "notice": notice}))).pages[0]
    writer = PdfWriter()
    writer.append(io.BytesIO(pdf))
    for page in writer.pages:
        page.merge_page(stamp)
        page.compress_content_streams()
    copy = io.BytesIO()
    writer.write(copy)
    return copy.getvalue()
