"""How large a table may be. Each limit is far above real use."""

from resources.errors import InputError
from resources.i18n import _

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 400 * MEGABYTE  # a million rows of five cells are about 250 MB of XML
MAX_ROWS = 1_000_000
MAX_COLUMNS = 1024
MAX_CELLS = 10_000_000
MAX_LINE_BYTES = 100_000
HEAD_ROWS = 200  # the header is sought among this many filled rows


def check_size(size_bytes: int) -> None:
    if size_bytes > MAX_FILE_BYTES:
        raise InputError(_("it is larger than the limit of {limit} MB", limit=MAX_FILE_BYTES // MEGABYTE))


def check_extent(rows: int, columns: int = 0, cells: int = 0) -> None:
    if rows > MAX_ROWS + HEAD_ROWS:
        raise InputError(_("it reaches row {row}, past the limit of {limit} rows", row=rows, limit=MAX_ROWS))
    if columns > MAX_COLUMNS:
        raise InputError(
            _("it reaches column {column}, past the limit of {limit} columns", column=columns, limit=MAX_COLUMNS)
        )
    if cells > MAX_CELLS:
        raise InputError(_("it spans more than the limit of {limit} cells", limit=MAX_CELLS))
