"""Telling which kind of workbook a file is, and refusing a damaged one."""

import lzma
import zipfile
import zlib
from xml.parsers.expat import ExpatError

from app.tables.sheet import Progress, Sheet
from app.tables.workbooks.builder import DamagedError, WorkbookBuilder, Worksheet
from app.tables.workbooks.ods import CONTENT_PART, read_ods
from app.tables.workbooks.package import Package
from app.tables.workbooks.xls import read_xls
from app.tables.workbooks.xlsx import read_xlsx, workbook_part
from app.workstation.gc_pause import gc_paused
from resources.errors import InputError
from resources.i18n import _

_SIGNS_OF_DAMAGE = (
    *(DamagedError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, ExpatError),
    *(ValueError, LookupError, OverflowError, EOFError, OSError, RuntimeError),
)


@gc_paused()
def load_workbook(data: bytes, progress: Progress) -> list[Sheet]:
    builder = WorkbookBuilder()
    cancellations: list[Exception] = []

    def report(fraction: float) -> None:
        try:
            progress(fraction)
        except Exception as cancellation:
            cancellations.append(cancellation)  # whatever its class, it must not pass for damage
            raise

    try:
        _read(data, builder, report)
    except _SIGNS_OF_DAMAGE as error:
        if cancellations:
            raise
        raise InputError(
            _("the workbook is damaged, cut off or locked with a password: open it in a spreadsheet and save it again")
        ) from error
    return [*builder.sheets] or [Worksheet("")]


def _read(data: bytes, builder: WorkbookBuilder, progress: Progress) -> None:
    if not data.startswith(b"PK"):
        read_xls(data, builder, progress)
        return
    package = Package(data, progress)
    if workbook := workbook_part(package):
        read_xlsx(package, workbook, builder)
    elif CONTENT_PART in package:
        read_ods(package, builder)
    else:
        raise InputError(_("it is an archive or a document, not an XLSX, XLS or ODS workbook"))
