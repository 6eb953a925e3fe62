"""A table on the screen. Any of them can be filtered, printed and exported."""

import html
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QFont, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QHBoxLayout, QLineEdit, QMenu, QTableView, QToolTip, QWidget

from methods.frame.report import CHECK_STATUS_LABELS, Table
from methods.frame.results import VERDICT_LABELS
from resources.errors import InputError
from resources.i18n import _
from resources.letters import folded
from ui.desktop.theme import colours
from ui.desktop.widgets.basics import ENTER_KEYS, Action, Button, attempt, label, menu_button, row

if TYPE_CHECKING:
    from ui.desktop.widgets.lists import Listing

ROW_HEIGHT = 27
WIDEST_COLUMN = 420
NARROWEST_SENTENCE = 100
PADDING = 20
MEASURED_ROWS = 500
LONGEST_HEADING = 20  # letters on one line
LONGEST_WHOLE_CELL = 26  # letters. A state, a date or a number is never cut short
Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
T = TypeVar("T")


def _on_two_lines(heading: str) -> str:
    spaces = [index for index, letter in enumerate(heading) if letter == " "]
    if len(heading) <= LONGEST_HEADING or not spaces:
        return heading
    middle = min(spaces, key=lambda index: abs(2 * index - len(heading)))
    return f"{heading[:middle]}\n{heading[middle + 1 :]}"


def _texts(table: Table) -> list[str]:
    return [folded("\t".join(cells)) for cells in table.rows]


def _matching(texts: Sequence[str], typed: str) -> list[int]:
    """The rows that hold every word, in any letter case, and in Latin or look-alike Cyrillic letters."""
    words = folded(typed).split()
    return [place for place, text in enumerate(texts) if all(word in text for word in words)]


class _Model(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.table = Table("", [], [])
        self.shown: Sequence[int] = ()  # the places of the rows that pass the filter
        self.headings: list[str] = []  # the table's, with the long ones on two lines
        self._struck_font = QFont()
        self._struck_font.setStrikeOut(True)
        self.row_colours: dict[int, str] = {}
        c = colours()
        by_outcome = {"pass": c.good, "fail": c.bad, "incomplete": c.caution}
        self._word_colours = {
            _(words[key]): colour
            for words in (VERDICT_LABELS, CHECK_STATUS_LABELS)
            for key, colour in by_outcome.items()
        }

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.shown)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.table.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        is_heading = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return self.headings[section] if is_heading else None

    def data(self, index: Index, role: int = 0) -> Any:
        place = self.shown[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            return self.table.rows[place][index.column()]
        if place in self.table.struck:
            is_reason = index.column() == len(self.table.headings) - 1
            if role == Qt.ItemDataRole.FontRole and not is_reason:
                return self._struck_font
            if role == Qt.ItemDataRole.ForegroundRole:
                return QColor(colours().faint)
        if role == Qt.ItemDataRole.ForegroundRole:
            colour = self.row_colours.get(place) or self._word_colours.get(self.table.rows[place][index.column()])
            return QColor(colour) if colour else None
        return None


class TableView(QTableView):
    """A read-only table whose columns fit their text. A row is known by its place in the whole table."""

    filtered = Signal()

    def __init__(self, table: Table | None = None, when_empty: str = "", on_open: Action | None = None) -> None:
        super().__init__()
        self._model = _Model(self)
        self._on_open = on_open
        self.when_empty = when_empty
        self.title = ""  # on paper, for a table that has none of its own
        self.whole: Callable[[], Table] | None = None  # where only the first rows are loaded; called on a thread
        self.listing: Callable[[], Listing] = self._listing  # what is printed and exported
        self._typed = ""
        self._texts: list[str] | None = None
        self.setModel(self._model)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        if on_open:
            self.doubleClicked.connect(lambda _index: attempt(self, on_open))
        if table:
            self.show_table(table)

    @property
    def table(self) -> Table:
        return self._model.table

    def show_table(self, table: Table, row_colours: dict[int, str] | None = None) -> None:
        self._model.beginResetModel()
        self._model.table = table
        self._model.headings = [_on_two_lines(heading) for heading in table.headings]
        self._model.row_colours = row_colours or {}
        self._texts = None
        self._end_reset()
        self._fit_columns()

    def filter_by(self, typed: str) -> None:
        self._model.beginResetModel()
        self._typed = typed.strip()
        self._end_reset()

    def _end_reset(self) -> None:
        self._model.shown = range(len(self.table.rows))
        if self._typed:
            self._texts = self._texts or _texts(self.table)
            self._model.shown = _matching(self._texts, self._typed)
        self._model.endResetModel()
        self.filtered.emit()

    @property
    def shown_rows(self) -> Sequence[int]:
        return self._model.shown

    def tools(self, *others: QWidget) -> QHBoxLayout:
        """The line to put above it: the filter, any further widgets, and the menu that prints and exports."""
        editor = QLineEdit(placeholderText=_("Filter: any words or numbers of a row"), clearButtonEnabled=True)
        editor.setObjectName("filter")
        editor.textChanged.connect(self.filter_by)
        count = label(look="faint", wrap=False)

        def show_count() -> None:
            total = f"{len(self.table.rows)}{'+' if self.whole else ''}"
            shown = len(self.shown_rows)
            count.setText(
                _("{shown} of {total}", shown=shown, total=total) if self._typed else _("Rows: {total}", total=total)
            )

        self.filtered.connect(show_count)
        show_count()
        return row(editor, count, *others, self.list_button(), grow=editor)

    def list_button(self) -> Button:
        return menu_button(_("List"), self._list_actions())

    def _list_actions(self) -> dict[str, Action]:
        return {
            _("Print the list…"): partial(self._hand_out, ""),
            _("Save for Excel…"): partial(self._hand_out, "xlsx"),
            _("Save as CSV…"): partial(self._hand_out, "csv"),
        }

    def _hand_out(self, suffix: str) -> None:
        from ui.desktop.widgets import lists  # with its dialogs, it is slow to import

        if suffix:
            lists.export_list(self, self.listing(), suffix)
        else:
            lists.print_list(self, self.listing())

    def titled(self, title: str) -> str:
        """A filtered list says so on paper."""
        return _("{title} (filter: {typed})", title=title, typed=self._typed) if self._typed else title

    def _listing(self) -> "Listing":
        loaded = self.table
        whole = self.whole
        typed = self._typed
        title = self.titled(self.title or loaded.title or _("List"))

        def make() -> tuple[Table, None]:
            table = whole() if whole else loaded
            places = _matching(_texts(table), typed)
            struck = frozenset(index for index, place in enumerate(places) if place in table.struck)
            return replace(table, title=title, rows=[table.rows[place] for place in places], struck=struck), None

        return make

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for title, action in ({_("Copy"): self._copy} | self._list_actions()).items():
            menu.addAction(title, partial(attempt, self, action))
        menu.popup(event.globalPos())

    def _copy(self) -> None:
        QApplication.clipboard().setText("\n".join("\t".join(self.table.rows[place]) for place in self.chosen_rows()))

    def _fit_columns(self) -> None:
        """By the text of the first and last rows. Where they do not all fit, sentences give way, never a heading."""
        self.ensurePolished()
        measure = self.fontMetrics().horizontalAdvance
        sample = [*self.table.rows[:MEASURED_ROWS], *self.table.rows[-5:]]
        wanted = []
        least = []
        for index in range(len(self.table.headings)):
            cells = sorted({cells[index] for cells in sample}, key=len)
            whole = [cell for cell in cells if len(cell) <= LONGEST_WHOLE_CELL]
            of_cells = max(map(measure, whole[-8:]), default=0) + PADDING
            # Where sentences are cut anyway, a short one among them must not push the last column out of sight.
            gives_way = len(whole) < len(cells) and index < len(self.table.headings) - 1
            least.append(max(0 if gives_way else of_cells, self.horizontalHeader().sectionSizeHint(index)))
            wanted.append(max([least[-1], of_cells, *(measure(cell) + PADDING for cell in cells[-8:])]))

        def widths(cap: int) -> list[int]:
            return [max(low, min(high, cap)) for low, high in zip(least, wanted, strict=True)]

        cap = max([WIDEST_COLUMN, *wanted[-1:]])
        while cap > NARROWEST_SENTENCE and sum(widths(cap)) > self.viewport().width():
            cap -= 10
        for index, width in enumerate(widths(cap)):
            self.setColumnWidth(index, width)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_columns()

    def viewportEvent(self, event: Any) -> bool:
        if event.type() == event.Type.ToolTip and (index := self.indexAt(event.pos())).isValid():
            QToolTip.showText(event.globalPos(), f"<qt>{html.escape(index.data())}</qt>", self)
            return True
        return super().viewportEvent(event)

    def at_most(self, rows: int) -> "TableView":
        """Be exactly as tall as the rows, and scroll only past this many."""
        self.ensurePolished()
        header_height = self.horizontalHeader().sizeHint().height()
        height = header_height + ROW_HEIGHT * max(min(len(self.table.rows), rows), 1) + 4
        bar = self.horizontalScrollBar()
        self.setFixedHeight(height)
        bar.rangeChanged.connect(
            lambda _low, high: self.setFixedHeight(height + bar.sizeHint().height() if high > 0 else height)
        )
        return self

    def chosen_rows(self) -> list[int]:
        selection = self.selectionModel().selection()
        spans = (selection.at(index) for index in range(selection.count()))
        lines = {line for span in spans for line in range(span.top(), span.bottom() + 1)}
        return [self._model.shown[line] for line in sorted(lines)]

    def chosen(self, things: Sequence[T]) -> T:
        """The thing in the selected row."""
        if not (rows := self.chosen_rows()):
            raise InputError(_("Choose a row of the table first"))
        return things[rows[0]]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS and self._on_open:
            self.selectRow(self.currentIndex().row())
            attempt(self, self._on_open)
        elif event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.shown_rows:
            words = _("No row matches the filter.") if self.table.rows else self.when_empty
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(colours().faint))
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, words)
