"""XLSX, read as a stream.

No library keeps what the reader promises. The read-only mode of openpyxl does not see merged cells, needs a second
pass to tell a formula with no result from an empty cell, and builds a whole row before it can be counted, so a 34 kB
file can take 500 MB. Calamine shows errors as empty cells, and allocates the whole rectangle that a sheet claims.
"""

import posixpath
import re
from functools import lru_cache

from app.tables import limits
from app.tables.sheet import Cell
from app.tables.workbooks.builder import (
    WorkbookBuilder,
    date_cell,
    error_cell,
    excel_format_kind,
    excel_number,
    uncalculated_cell,
)
from app.tables.workbooks.package import Attributes, Package, local_name

WORKBOOK_PART = "xl/workbook.xml"
_DIGITS = "0123456789"
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")


def read_xlsx(package: Package, builder: WorkbookBuilder) -> None:
    links = [link for tag, link in package.elements("xl/_rels/workbook.xml.rels") if tag == "Relationship"]
    by_id = {link["Id"]: _part_name(link["Target"]) for link in links}
    by_type = {link["Type"].rpartition("/")[2]: _part_name(link["Target"]) for link in links}
    strings = _SharedStrings()
    if by_type.get("sharedStrings", "") in package:
        package.parse(by_type["sharedStrings"], strings.start, strings.end, strings.characters)
    formats = _format_kinds(package.elements(by_type["styles"])) if by_type.get("styles", "") in package else {}
    workbook = package.elements(WORKBOOK_PART)
    # Programs that cannot calculate save 0 as each formula's result, and ask the spreadsheet to calculate on opening.
    is_calculated = not any(attributes.get("fullCalcOnLoad") in ("1", "true") for _tag, attributes in workbook)
    for tag, sheet in workbook:
        if tag == "sheet" and sheet.get("state", "visible") == "visible":
            builder.start_sheet(sheet["name"])
            cells = _SheetCells(builder, strings.strings, formats, is_calculated)
            package.parse(by_id[sheet["id"]], cells.start, cells.end, cells.characters)


def _part_name(target: str) -> str:
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _format_kinds(styles: list[tuple[str, Attributes]]) -> dict[str, str]:
    """By the number of a cell's style."""
    codes: dict[str, str] = {}
    kinds: dict[str, str] = {}
    in_cell_styles = False
    for tag, attributes in styles:
        if tag == "numFmt":
            codes.setdefault(attributes["numFmtId"], attributes.get("formatCode", ""))
        elif tag in ("cellXfs", "cellStyleXfs"):
            in_cell_styles = tag == "cellXfs"
        elif tag == "xf" and in_cell_styles:
            format_id = attributes.get("numFmtId", "0")
            kinds[str(len(kinds))] = excel_format_kind(int(format_id), codes.get(format_id, ""))
    return kinds


@lru_cache(maxsize=1024)
def _column_index(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,4}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - ord("@")) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _position(reference: str) -> tuple[int, int]:
    letters = reference.rstrip(_DIGITS)
    return int(reference[len(letters) :]), _column_index(letters)


def _unescaped(typed: str) -> str:
    return _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), typed).strip()


class _SharedStrings:
    def __init__(self) -> None:
        self.strings: list[str] = []
        self._pieces: list[str] = []
        self._in_text = self._in_phonetics = False

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = local_name(tag)
        self._in_phonetics |= tag == "rPh"
        self._in_text = tag == "t" and not self._in_phonetics

    def characters(self, piece: str) -> None:
        if self._in_text:
            self._pieces.append(piece)

    def end(self, tag: str) -> None:
        self._in_text = False
        if local_name(tag) == "si":
            limits.check_extent(0, 0, len(self.strings))
            self.strings.append(_unescaped("".join(self._pieces)))
            self._pieces = []
            self._in_phonetics = False


class _SheetCells:
    def __init__(
        self, builder: WorkbookBuilder, strings: list[str], formats: dict[str, str], is_calculated: bool
    ) -> None:
        self._is_calculated = is_calculated
        self._builder = builder
        self._strings = strings
        self._formats = formats
        self._line = 0
        self._index = -1
        self._attributes: Attributes = {}
        self._value = ""
        self._formula: str | None = None
        self._inside = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        self._inside = tag = local_name(tag) if ":" in tag else tag
        if tag == "c":
            self._attributes = attributes
            self._value = ""
            self._formula = None
            if "r" in attributes:
                self._line, self._index = _position(attributes["r"])
            else:
                self._index += 1
        elif tag == "row":
            self._line = int(attributes.get("r", self._line + 1))
            self._index = -1
        elif tag == "f":
            self._formula = ""
        elif tag == "mergeCell" and ":" in attributes["ref"]:
            (first_line, index), (last_line, _last_index) = map(_position, attributes["ref"].split(":"))
            self._builder.merge_down(first_line, last_line, index)

    def characters(self, piece: str) -> None:
        if self._inside in ("v", "t") and len(self._value) < limits.MAX_LINE_BYTES:
            self._value += piece
        elif self._inside == "f":
            self._formula = piece

    def end(self, tag: str) -> None:
        self._inside = ""
        if tag == "c" or tag.endswith(":c"):
            self._builder.put(self._line, self._index, self._cell())

    def _cell(self) -> Cell:
        kind = self._attributes.get("t", "n")
        value = self._value
        if not value:
            return "" if self._formula is None or kind == "str" else uncalculated_cell(self._formula)
        if value == "0" and self._formula is not None and not self._is_calculated:
            return uncalculated_cell(self._formula)
        if kind == "n":
            return excel_number(float(value), self._formats.get(self._attributes.get("s", "0"), ""))
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return "FALSE" if value == "0" else "TRUE"
        if kind == "e":
            return error_cell(value)
        return date_cell(value) if kind == "d" else _unescaped(value)
