"""A table with a row for each instrument of a run, in which its own particulars are typed."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QAbstractItemModel, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QCompleter,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from methods.frame.report import heading
from methods.frame.settings import Setting
from resources.errors import InputError
from resources.i18n import _
from ui.desktop.theme import colours
from ui.desktop.widgets.table import ROW_HEIGHT, Index

Rows = Mapping[str, Mapping[str, str]]  # by serial number, then by setting
_WIDTHS = {"owner": 210, "year": 90, "interval_months": 110}
_USUAL_WIDTH = 140


def offer_names(editor: QLineEdit, names: Sequence[str]) -> None:
    """Any piece of a name brings it up, so that one owner is not spelt in two ways."""
    completer = QCompleter(list(names), editor)
    completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
    completer.setFilterMode(Qt.MatchFlag.MatchContains)
    editor.setCompleter(completer)


class _Editors(QStyledItemDelegate):
    def __init__(self, table: "InstrumentTable") -> None:
        super().__init__(table)
        self._table = table

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        declared = self._table.columns[index.column()]
        if not declared.choices and declared.name != "owner":
            editor = QLineEdit(parent)
            editor.setStyleSheet("padding: 0 4px; min-height: 0; border-radius: 0")
            return editor
        combo = QComboBox(parent)
        combo.setStyleSheet("QComboBox { padding: 0 4px; min-height: 0; border-radius: 0 }")
        names = [_(shown) for shown in declared.choices.values()] or self._table.owners()
        combo.addItems(["", *names])
        combo.setEditable(not declared.choices)
        if line := combo.lineEdit():
            offer_names(line, names)
        return combo

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        editor.setProperty("currentText" if isinstance(editor, QComboBox) else "text", index.data())

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        model.setData(index, editor.property("currentText" if isinstance(editor, QComboBox) else "text").strip())


class InstrumentTable(QTableWidget):
    """Cells can be pasted from a spreadsheet. One pasted value fills every selected cell."""

    changed = Signal()

    def __init__(self, columns: Mapping[str, Setting], owners: Sequence[str]) -> None:
        super().__init__(0, len(columns))
        self.columns = list(columns.values())
        self.serials: list[str] = []
        self._known_owners = owners
        self.setObjectName("instruments")
        self.setItemDelegate(_Editors(self))
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setEditTriggers(QTableWidget.EditTrigger.AllEditTriggers & ~QTableWidget.EditTrigger.CurrentChanged)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT + 2)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.ensurePolished()
        measure = self.horizontalHeader().fontMetrics().horizontalAdvance
        titles = [_in_two_lines(heading(each.label, each.unit)) for each in self.columns]
        self.setHorizontalHeaderLabels(titles)
        for place, (declared, title) in enumerate(zip(self.columns, titles, strict=True)):
            needed = max(map(measure, title.split("\n"))) + 28
            self.setColumnWidth(place, max(needed, _WIDTHS.get(declared.name, _USUAL_WIDTH)))
        self.itemChanged.connect(self._on_edit)

    def show_rows(self, rows: Rows) -> None:
        self.blockSignals(True)
        self.serials = list(rows)
        self.setRowCount(len(rows))
        self.setVerticalHeaderLabels([_("No. {serial}", serial=serial or "—") for serial in rows])
        for line, typed in enumerate(rows.values()):
            for place, declared in enumerate(self.columns):
                self.setItem(line, place, QTableWidgetItem(_shown(declared, typed.get(declared.name, ""))))
        self.blockSignals(False)

    def fit_rows(self, most: int) -> None:
        bar = self.horizontalScrollBar().sizeHint().height()
        rows = (ROW_HEIGHT + 2) * min(self.rowCount(), most)
        self.setFixedHeight(self.horizontalHeader().sizeHint().height() + rows + bar + 6)

    def cell(self, serial: str, name: str) -> QTableWidgetItem:
        place = [each.name for each in self.columns].index(name)
        return self._cell(self.serials.index(serial), place)

    def _cell(self, line: int, place: int) -> QTableWidgetItem:
        cell = self.item(line, place)
        assert cell is not None
        return cell

    def typed(self) -> dict[str, dict[str, str]]:
        for editor in self.viewport().findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
            if editor.isVisible():  # a cell that is still being typed in
                self.commitData(editor)
        return {
            serial: {each.name: _key(each, self._cell(line, place).text()) for place, each in enumerate(self.columns)}
            for line, serial in enumerate(self.serials)
        }

    def owners(self) -> list[str]:
        """The archive's, and those that were just typed."""
        place = [each.name for each in self.columns].index("owner")
        typed = {self._cell(line, place).text() for line in range(self.rowCount())}
        return sorted({*self._known_owners, *typed} - {""}, key=str.casefold)

    def require_valid(self) -> None:
        """Takes the user to the first wrong cell."""
        for line, (serial, typed) in enumerate(self.typed().items()):
            for place, declared in enumerate(self.columns):
                if problem := _problem(declared, typed[declared.name]):
                    self.setCurrentCell(line, place)
                    self.setFocus()
                    raise InputError(f"{_('No. {serial}', serial=serial)}, {_(declared.label)}: {problem}")

    def _on_edit(self, cell: QTableWidgetItem) -> None:
        declared = self.columns[cell.column()]
        problem = _problem(declared, _key(declared, cell.text()))
        self.blockSignals(True)
        cell.setData(Qt.ItemDataRole.ForegroundRole, QColor(colours().bad) if problem else None)
        self.blockSignals(False)
        self.changed.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste(QApplication.clipboard().text())
        elif event.matches(QKeySequence.StandardKey.Delete):
            self.paste("")
        else:
            super().keyPressEvent(event)

    def paste(self, copied: str) -> None:
        lines = [line.split("\t") for line in copied.splitlines()] or [[""]]
        if len(lines) == len(lines[0]) == 1:
            for cell in self.selectedItems():
                cell.setText(lines[0][0].strip())
            return
        first_line, first_place = max(self.currentRow(), 0), max(self.currentColumn(), 0)
        for line, words in zip(range(first_line, self.rowCount()), lines, strict=False):
            for place, word in zip(range(first_place, self.columnCount()), words, strict=False):
                self._cell(line, place).setText(word.strip())


def _in_two_lines(title: str) -> str:
    spaces = [place for place, letter in enumerate(title) if letter == " "]
    if not spaces:
        return title
    middle = min(spaces, key=lambda place: abs(place - len(title) / 2))
    return f"{title[:middle]}\n{title[middle + 1 :]}"


def _shown(declared: Setting, typed: str) -> str:
    return next((_(shown) for key, shown in declared.choices.items() if str(key) == typed), typed)


def _key(declared: Setting, words: str) -> str:
    return next((str(key) for key, shown in declared.choices.items() if _(shown).casefold() == words.casefold()), words)


def _problem(declared: Setting, typed: str) -> str:
    try:
        declared.parse(typed)
    except InputError as error:
        return str(error)
    return ""
