"""The laboratory's logo, kept in its details as base64."""

import base64
from functools import lru_cache
from pathlib import Path

from app.documents.engine import Refused, compile_pdf
from resources.errors import InputError
from resources.i18n import _

MOST_KILOBYTES = 500  # every stored document carries a copy
_SIGNATURES = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff")


def _is_printable(picture: bytes) -> bool:
    if not picture.startswith(_SIGNATURES):
        return False
    try:
        compile_pdf("trial.typ", {"characters": [], "picture": list(picture)})
    except Refused:
        return False
    return True


def logo_from_file(path: Path | str) -> str:
    """The value for `LabDetails.logo`."""
    try:
        with Path(path).open("rb") as file:
            picture = file.read(1024 * MOST_KILOBYTES + 1)
    except OSError as error:
        raise InputError(_("{file} cannot be read: {cause}", file=str(path), cause=error.strerror or "")) from error
    if len(picture) > 1024 * MOST_KILOBYTES:
        raise InputError(_("{file} is larger than {size} KB: save a smaller logo", file=str(path), size=MOST_KILOBYTES))
    if not _is_printable(picture):
        raise InputError(_("{file} is not a PNG or JPEG picture that can be printed", file=str(path)))
    return base64.b64encode(picture).decode("ascii")


@lru_cache(maxsize=1)
def logo_bytes(stored: str) -> bytes:
    try:
        picture = base64.b64decode(stored, validate=True)
    except ValueError:
        picture = b""
    if stored and not _is_printable(picture):
        raise InputError(_("The laboratory's logo cannot be printed: choose it again in the settings"))
    return picture
