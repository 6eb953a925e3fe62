"""ODS, read as a stream, so that empty cells repeated to the sheet's edge cost nothing.

Of the libraries, odfpy holds the whole document as a tree, and calamine shows errors as empty cells.
"""

import re

from app.tables import limits
from app.tables.sheet import Cell, shown
from app.tables.workbooks.builder import WorkbookBuilder, date_cell, error_cell, percent_cell, uncalculated_cell
from app.tables.workbooks.package import Attributes, Package

CONTENT_PART = "content.xml"
_ERROR = re.compile(r"#[¡¿]?[^\W\d_]|[^\W\d_]+:\d{3}$")  # in any language: #DIV/0!, #ЗНАЧ!, Err:502
_CELL_TAGS = ("table:table-cell", "table:covered-table-cell")
_NOT_CELL_TEXT = ("office:annotation", "draw:frame", "draw:custom-shape")


def read_ods(package: Package, builder: WorkbookBuilder) -> None:
    content = _Content(builder)
    package.parse(CONTENT_PART, content.start, content.end, content.characters)


class _Content:
    def __init__(self, builder: WorkbookBuilder) -> None:
        self._builder = builder
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._is_visible = False
        self._line = 1
        self._row_repeats = 1
        self._index = 0
        self._row: list[tuple[int, Cell]] = []
        self._merges: list[tuple[int, int, int]] = []
        self._attributes: Attributes = {}
        self._text = ""
        self._in_paragraph = False
        self._asides = 0  # open comments and drawings

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in _NOT_CELL_TEXT or self._asides:
            self._asides += tag in _NOT_CELL_TEXT
        elif tag in _CELL_TAGS:
            self._attributes = attributes
            self._text = ""
        elif tag == "text:p":
            self._in_paragraph = True
            self.characters("\n")
        elif tag == "table:table-row":
            self._row = []
            self._index = 0
            self._row_repeats = _count(attributes, "table:number-rows-repeated")
        elif tag in ("text:s", "text:tab", "text:line-break"):
            self.characters(" " * min(_count(attributes, "text:c"), 100))
        elif tag == "table:table":
            self._line = 1
            self._merges = []
            self._is_visible = attributes.get("table:style-name") not in self._hidden_styles
            if self._is_visible:
                self._builder.start_sheet(attributes.get("table:name", ""))
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def characters(self, piece: str) -> None:
        if self._in_paragraph and not self._asides and len(self._text) < limits.MAX_LINE_BYTES:
            self._text += piece

    def end(self, tag: str) -> None:
        if self._asides:
            self._asides -= tag in _NOT_CELL_TEXT
        elif tag == "text:p":
            self._in_paragraph = False
        elif self._is_visible and tag in _CELL_TAGS:
            self._end_cell(is_covered=tag != "table:table-cell")
        elif self._is_visible and tag == "table:table-row":
            self._end_row()
        elif tag == "table:table":
            for merge in self._merges:
                self._builder.merge_down(*merge)

    def _end_cell(self, is_covered: bool) -> None:
        repeats = _count(self._attributes, "table:number-columns-repeated")
        if not is_covered and (cell := self._cell()) != "":
            limits.check_extent(self._line, self._index + repeats)
            self._row += [(index, cell) for index in range(self._index, self._index + repeats)]
            if (rows := _count(self._attributes, "table:number-rows-spanned")) > 1:
                self._merges.append((self._line, self._line + rows - 1, self._index))
        self._index += repeats

    def _end_row(self) -> None:
        if self._row:
            for index, cell in self._row:
                self._builder.put(self._line, index, cell)
            self._builder.repeat_row(self._line, self._row_repeats - 1)
        self._line += self._row_repeats

    def _cell(self) -> Cell:
        attributes = self._attributes
        typed = self._text.strip()
        kind = attributes.get("office:value-type")
        if "error" in (kind, attributes.get("calcext:value-type")):
            return error_cell(typed or attributes.get("office:string-value", ""))
        if kind != "string" and _ERROR.match(typed):  # Excel saves an error as the number 0 with the error's text
            return error_cell(typed)
        if kind in ("float", "currency") and "office:value" in attributes:
            number = float(attributes["office:value"])
            is_padded = typed.isdigit() and typed.lstrip("0") == shown(number) != typed
            return typed if is_padded or typed.isalpha() else number  # LibreOffice may save TRUE as the number 1
        if kind == "percentage":
            return percent_cell(float(attributes["office:value"]))
        if kind in ("date", "time"):
            return date_cell(typed or attributes.get(f"office:{kind}-value", ""))
        # A formula that gave an empty text still has its empty paragraph.
        if "table:formula" in attributes and not self._text and kind != "string":
            return uncalculated_cell(attributes["table:formula"].removeprefix("of:"))
        return typed or attributes.get("office:string-value", "").strip()


def _count(attributes: Attributes, name: str) -> int:
    return max(int(attributes[name]), 1) if name in attributes else 1
