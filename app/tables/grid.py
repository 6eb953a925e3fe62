"""A file or a pasted text, loaded as cells."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from app.tables import limits
from app.tables.decoding import decode
from app.tables.delimited import split_every_way
from app.tables.sheet import Progress, Sheet
from resources.errors import InputError
from resources.i18n import _

__all__ = ["Grid", "Progress", "load_file", "load_pasted", "load_text", "naming"]

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


@dataclass(frozen=True)
class Grid:
    """A file's cells as text, sheet by sheet."""

    name: str
    sheets: list[Sheet]  # where the table may be: a workbook's sheets, or one text split at each likely separator


def load_file(path: Path, progress: Progress | None = None) -> Grid:
    """Load CSV, TSV, TXT, XLSX, XLS or ODS. The content decides which it is, since endings often lie."""
    report = progress or (lambda fraction: None)
    with naming(path.name):
        sheets = _sheets(_read(path), report)
    report(1.0)
    return Grid(path.name, sheets)


def load_text(path: Path) -> str:
    """For a file that is no table."""
    with naming(path.name):
        return decode(_read(path))[0]


def load_pasted(text: str) -> Grid:
    name = _("Pasted rows")
    with naming(name):
        limits.check_size(len(text))
        return Grid(name, split_every_way(text.rstrip("\0")))


@contextmanager
def naming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(_("{place}: {cause}", place=name, cause=str(error))) from None


def _read(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError(_("it is a folder, not a file"))
        limits.check_size(claimed := path.stat().st_size)
        with path.open("rb") as file:
            data = file.read(claimed + 1)  # a read reserves all that it asks for
            if len(data) > claimed:  # a pipe claims no size
                data += file.read(limits.MAX_FILE_BYTES - claimed)
    except FileNotFoundError:
        raise InputError(_("there is no such file in “{folder}”", folder=str(path.absolute().parent))) from None
    except OSError as error:
        raise InputError(_("it cannot be opened ({reason})", reason=error.strerror)) from None
    limits.check_size(len(data))
    return data


def _sheets(data: bytes, progress: Progress) -> list[Sheet]:
    if data.startswith((_ZIP, _COMPOUND_FILE)):
        from app.tables.workbooks.load import load_workbook  # a text file should not wait for this import

        return load_workbook(data, progress)
    content, guessed_encoding = decode(data)
    if content[:100].lstrip("\ufeff \r\n").lower().startswith(("<?xml", "<html", "<!doctype", "<table", "%pdf")):
        raise InputError(_("it is a web page, XML or PDF: open it in a spreadsheet and save it as XLSX or CSV"))
    return split_every_way(content, guessed_encoding)
