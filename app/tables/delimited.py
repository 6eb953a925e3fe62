"""Text split into cells."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass

from app.tables import limits
from app.tables.sheet import ROWS_PER_REPORT, Cell, Progress, Row, Sheet, quoted
from resources.errors import InputError
from resources.i18n import _

SPACE = " "
WIDE_SPACE = "  "  # two or more, so that a cell may hold single ones
_SEPARATORS = ("\t", ";", "|", ",", WIDE_SPACE, SPACE)  # a tie goes to the first
_DECLARATION = re.compile(r'\s*"?sep=([^\w\r\n"])"?[;,\t ]*(?=[\r\n]|$)', re.IGNORECASE)
_SPACED_CELL = {
    SPACE: re.compile(r'"((?:[^"]|"")*)"(?!\S)|([^ \t\r\n]+)'),
    WIDE_SPACE: re.compile(r'"((?:[^"]|"")*)"(?!\S)|([^ \t\r\n]+(?: [^ \t\r\n]+)*)'),
}
_INVISIBLE = re.compile(r"[\ufeff\u200b\u200e\u200f\u2060]|\x1b\[[\d;]*m")  # the last is a terminal's colour


def split_every_way(content: str, guessed_encoding: str = "") -> list[Sheet]:
    """A sheet for each separator that may be meant. Only the headings can tell which one is."""
    content = _INVISIBLE.sub("", content)
    limits.check_extent(content.count("\n") or content.count("\r"))
    if declared := _DECLARATION.match(content):
        separators = [declared[1]]
        content = "\n" * declared[0].count("\n") + content[declared.end() :]
    else:
        separators = [separator for separator in _SEPARATORS if separator in content or separator == SPACE]
    data = content.encode("utf-8", "replace")
    return [DelimitedText(data, separator, guessed_encoding) for separator in separators]


@dataclass
class DelimitedText:
    """A CSV or similar text, as one sheet."""

    data: bytes  # split anew on each pass, so that the cells are never all in memory
    separator: str
    guessed_encoding: str
    name: str = ""

    def rows(self, progress: Progress | None = None) -> Iterator[Row]:
        split = self._split_at_spaces if self.separator in _SPACED_CELL else self._split_as_csv
        return (row for row in split(self._lines(progress)) if any(row[1]))

    def _lines(self, progress: Progress | None) -> Iterator[str]:
        buffer = io.BytesIO(self.data)
        stream = io.TextIOWrapper(buffer, encoding="utf-8")
        for number, line in enumerate(iter(lambda: stream.readline(limits.MAX_LINE_BYTES), ""), 1):
            if len(line) == limits.MAX_LINE_BYTES:
                raise InputError(
                    _("row {row} is longer than the limit of {limit} characters", row=number, limit=len(line))
                )
            if progress and number % ROWS_PER_REPORT == 0:
                progress(buffer.tell() / len(self.data))
            yield line

    def _split_at_spaces(self, lines: Iterator[str]) -> Iterator[Row]:
        for number, line in enumerate(lines, 1):
            found = _SPACED_CELL[self.separator].findall(line)
            cells: list[Cell] = [(bare or inside.replace('""', '"')).strip() for inside, bare in found]
            if cells and (last := found[-1][1]).startswith('"') and last.count('"') == 1:
                raise _unclosed_quote(number, last)
            yield number, cells

    def _split_as_csv(self, lines: Iterator[str]) -> Iterator[Row]:
        ran_out = False

        def watched_lines() -> Iterator[str]:
            nonlocal ran_out
            yield from lines
            ran_out = True

        # Not strict: that would refuse a title such as `"Etalon" works`.
        reader = csv.reader(watched_lines(), delimiter=self.separator, skipinitialspace=True)
        number = 1
        try:
            for cells in reader:
                if ran_out:
                    raise _unclosed_quote(number, cells[-1])
                if reader.line_num > number:
                    self._check_no_rows_swallowed(number, cells)
                yield number, [cell.strip() for cell in cells]
                number = reader.line_num + 1
        except csv.Error:
            raise InputError(_("row {row} opens a quotation mark that is never closed", row=number)) from None

    def _check_no_rows_swallowed(self, number: int, cells: list[str]) -> None:
        """Two stray quotation marks, such as ditto marks, make one cell of all the rows between them."""
        for cell in cells:
            for line in cell.split("\n")[1:]:
                parts = line.split(self.separator)
                if len(parts) >= max(2, len(cells)) and sum(part.strip()[:1].isdigit() for part in parts) >= 2:
                    raise _unclosed_quote(number, cell)


def _unclosed_quote(number: int, cell: str) -> InputError:
    return InputError(
        _(
            "row {row} has an unclosed quotation mark at “{typed}”: the mark is stray, or the file is cut off",
            row=number,
            typed=quoted(cell),
        )
    )
