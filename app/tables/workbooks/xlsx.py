"""XLSX, read as a stream.

No library keeps what the reader promises. The read-only mode of openpyxl does not see merged cells, needs a second
pass to tell a formula with no result from an empty cell, and builds a whole row before it can be counted, so a 34 kB
file can take 500 MB. Calamine shows errors as empty cells, and allocates the whole rectangle that a sheet claims.
"""

import posixpath
import re
from functools import lru_cache
from typing import NamedTuple

from app.tables import limits
from app.tables.sheet import Cell
from app.tables.workbooks.builder import (
    DamagedError,
    WorkbookBuilder,
    date_cell,
    error_cell,
    excel_format_kind,
    excel_number,
    uncalculated_cell,
)
from app.tables.workbooks.package import Attributes, Package, local_name

_RANGE = re.compile(r"\$?[A-Za-z]+\$?\d+:\$?[A-Za-z]+\$?\d+")
_DIGITS = "0123456789"
_ESCAPE = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")


class _Link(NamedTuple):
    id: str
    kind: str
    part: str


def workbook_part(package: Package) -> str:
    """Where the package says that its workbook is. Blank if it has none."""
    named = [link.part for link in _links(package, "") if link.kind == "officeDocument" and link.part.endswith(".xml")]
    for part in (*named, "xl/workbook.xml"):
        if part in package and any(tag == "sheets" for tag, _attributes in package.elements(part)):
            return part
    return ""


def read_xlsx(package: Package, workbook_name: str, builder: WorkbookBuilder) -> None:
    links = _links(package, workbook_name)
    by_id = {link.id: link for link in links}
    folder = posixpath.dirname(workbook_name)
    by_kind = {kind: posixpath.join(folder, f"{kind}.xml") for kind in ("sharedStrings", "styles")}
    by_kind |= {link.kind: link.part for link in links if link.part in package}
    strings = _SharedStrings()
    if by_kind["sharedStrings"] in package:
        package.parse(by_kind["sharedStrings"], strings.start, strings.end, strings.characters)
    formats = _format_kinds(package.elements(by_kind["styles"])) if by_kind["styles"] in package else {}
    workbook = package.elements(workbook_name)
    # Programs that cannot calculate save 0 as each formula's result, and ask the spreadsheet to calculate on opening.
    is_calculated = not any(attributes.get("fullCalcOnLoad") in ("1", "true") for _tag, attributes in workbook)
    for number, sheet in enumerate((attributes for tag, attributes in workbook if tag == "sheet"), 1):
        usual = _Link("", "worksheet", posixpath.join(folder, f"worksheets/sheet{number}.xml"))
        link = by_id.get(sheet.get("id", "")) if by_id else usual
        if link and link.kind == "worksheet" and sheet.get("state", "visible") == "visible":
            builder.start_sheet(sheet.get("name", ""))
            cells = _SheetCells(builder, strings.strings, formats, is_calculated)
            package.parse(link.part, cells.start, cells.end, cells.characters)
        elif link is None and sheet.get("id"):
            raise DamagedError


def _links(package: Package, source: str) -> list[_Link]:
    folder, name = posixpath.split(source)
    if (listing := posixpath.join(folder, "_rels", f"{name}.rels")) not in package:
        return []
    links = []
    for tag, link in package.elements(listing):
        if tag == "Relationship":
            target = link.get("Target", "").replace("\\", "/")
            part = posixpath.normpath(posixpath.join("/", folder, target)).lstrip("/")
            kind = link.get("Type", "").rpartition("/")[2]
            # Some writers give a target from the package's root without the leading slash.
            links.append(_Link(link.get("Id", ""), kind, part if part in package else target))
    return links


def _format_kinds(styles: list[tuple[str, Attributes]]) -> dict[str, str]:
    """By the number of a cell's style."""
    codes: dict[str, str] = {}
    kinds: dict[str, str] = {}
    in_cell_styles = False
    for tag, attributes in styles:
        if tag == "numFmt":
            codes.setdefault(attributes.get("numFmtId", ""), attributes.get("formatCode", ""))
        elif tag in ("cellXfs", "cellStyleXfs"):
            in_cell_styles = tag == "cellXfs"
        elif tag == "xf" and in_cell_styles:
            format_id = attributes.get("numFmtId") or "0"
            kinds[str(len(kinds))] = excel_format_kind(int(format_id), codes.get(format_id, ""))
    return kinds


@lru_cache(maxsize=1024)
def _column_index(typed: str) -> int:
    letters = typed.replace("$", "").upper()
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
        self._inline: str | None = None  # some writers give a cell both its own text and a value
        self._formula: str | None = None
        self._inside = ""
        self._in_phonetics = False

    def start(self, tag: str, attributes: Attributes) -> None:
        self._inside = tag = local_name(tag) if ":" in tag else tag
        if tag == "c":
            self._attributes = attributes
            self._value = ""
            self._inline = self._formula = None
            if reference := attributes.get("r"):
                self._line, self._index = _position(reference)
            else:
                self._index += 1
        elif tag == "row":
            self._line = int(attributes.get("r") or self._line + 1)
            self._index = -1
        elif tag == "f":
            self._formula = ""
        elif tag == "is":
            self._inline = ""
            self._in_phonetics = False
        elif tag == "rPh":
            self._in_phonetics = True
        elif tag == "mergeCell" and _RANGE.fullmatch(attributes.get("ref", "")):
            (first_line, index), (last_line, _last_index) = map(_position, attributes["ref"].split(":"))
            self._builder.merge_down(first_line, last_line, index)

    def characters(self, piece: str) -> None:
        if self._inside == "v" and len(self._value) < limits.MAX_LINE_BYTES:
            self._value += piece
        elif self._inside == "t" and not self._in_phonetics and len(self._inline or "") < limits.MAX_LINE_BYTES:
            self._inline = (self._inline or "") + piece
        elif self._inside == "f":
            self._formula = piece

    def end(self, tag: str) -> None:
        self._inside = ""
        if tag == "c" or tag.endswith(":c"):
            self._builder.put(self._line, self._index, self._cell())

    def _cell(self) -> Cell:
        kind = self._attributes.get("t") or "n"
        value = self._value.strip()
        if self._inline and (kind == "inlineStr" or not value):
            return _unescaped(self._inline)
        if not value:
            is_empty = self._formula is None or kind in ("str", "inlineStr")
            return "" if is_empty else uncalculated_cell(self._formula or "")
        if value == "0" and self._formula is not None and not self._is_calculated:
            return uncalculated_cell(self._formula)
        if kind == "n":
            return self._number(value)
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return "FALSE" if value.lower() in ("0", "false") else "TRUE"
        if kind == "e":
            return error_cell(value)
        return date_cell(value) if kind == "d" else _unescaped(value)

    def _number(self, value: str) -> Cell:
        try:
            number = float(value)
        except ValueError:  # text, or a number in the writer's own locale, in a cell of no stated type
            return _unescaped(value)
        return excel_number(number, self._formats.get(self._attributes.get("s", "0"), ""))
