"""Documents into one PDF/A."""

from collections.abc import Iterator, Sequence
from typing import Any

from app.documents import glyphs
from app.documents.blocks import Document
from app.documents.engine import Refused, compile_pdf
from app.documents.logo import logo_bytes
from app.documents.typography import compose_all
from app.lab.details import LabDetails
from resources.errors import UserError
from resources.i18n import _, current_language


def _attempts(data: dict[str, Any]) -> Iterator[tuple[dict[str, Any], bool]]:
    """The data, and whether the computer's own fonts may help. Without them, every computer prints alike."""
    data = glyphs.with_codes(data, list(filter(glyphs.is_unseen, glyphs.characters_of(data))))
    yield data, False
    foreign = glyphs.lacking(glyphs.characters_of(data), with_system_fonts=False)
    yield glyphs.with_codes(data, glyphs.lacking(foreign, with_system_fonts=True)), True
    yield glyphs.with_codes(data, foreign), False


def typeset(documents: Sequence[Document], details: LabDetails) -> bytes:
    logo = list(logo_bytes(details.logo))
    data = {
        "title": documents[0].name,
        "author": details.name or "Kelvinbench",
        "page_words": _("Page {page} of {pages}"),
        "documents": [vars(document) | {"end": _("End of document")} for document in documents],
    }
    return set_template("document.typ", data, logo=logo)


def set_template(template: str, words: dict[str, Any], **pictures: list[int]) -> bytes:
    cause = ""
    for printable, with_system_fonts in _attempts(compose_all(words) | {"language": current_language()}):
        try:
            return compile_pdf(template, printable | pictures, with_system_fonts)
        except Refused as error:
            cause = str(error)
    raise UserError(_("The document could not be typeset: {cause}", cause=cause))
