"""A sheet's cells, with each doubt and refusal under its row. It shows and takes text, and works nothing out."""

import datetime

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QGridLayout, QLabel, QLineEdit, QSizePolicy, QWidget

from instruments.sheet import Cell, Correction, FilledSheet, Statement, is_block
from resources.errors import InputError
from resources.i18n import _, format_moment
from resources.quantities import alternatives
from ui.desktop.widgets.basics import VERDICT_LOOKS, Banner, Combo, column, label, reveal, row, set_look
from ui.desktop.widgets.units import chosen_units, unit_choice

CELL_WIDTHS = (100, 140)
TOTAL_WIDTH = 108
TASK_WIDTH = 440
SHOWN_CORRECTIONS = 6
MOST_COLUMNS_WITH_NOTES = 4
_ARROWS = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}


def _signed(words: str, deed: Correction | Statement) -> str:
    when = format_moment(datetime.datetime.fromisoformat(deed.at))
    return f"{words} ({', '.join(filter(None, (deed.who, when)))})"


class CellEditor(QLineEdit):
    """One cell."""

    left = Signal()
    stepped = Signal(int)  # so many rows down
    pasted = Signal(str)

    def __init__(self, cell: Cell, name: str) -> None:
        super().__init__()
        self.cell = cell
        self.shown = ""  # the text of its value, which it holds until somebody types
        self.setObjectName(f"cell:{cell.key}")
        self.setAccessibleName(name)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)  # its Paste would put a block in one cell
        self.setMinimumWidth(CELL_WIDTHS[0])
        self.setMaximumWidth(CELL_WIDTHS[1])

    @property
    def is_changed(self) -> bool:
        return self.text().strip() != self.shown

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste) and is_block(QApplication.clipboard().text()):
            self.pasted.emit(QApplication.clipboard().text())
        elif event.key() in _ARROWS:
            self.stepped.emit(_ARROWS[Qt.Key(event.key())])
        elif event.key() == Qt.Key.Key_Escape and self.is_changed:
            self.setText(self.shown)
            self.left.emit()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        # Half a number must not be entered because its typist looked at another window.
        if event.reason() not in (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason):
            self.left.emit()


class SheetGrid(QWidget):
    """What is entered waits in `unsaved` until a later state of the sheet holds it."""

    entered = Signal()
    moved = Signal()
    left_over = Signal(str)  # the lines of a pasted block that belong to later sheets

    def __init__(self, filled: FilledSheet, is_read_only: bool = False) -> None:
        super().__init__()
        self.filled = filled
        self.unsaved: dict[str, float | None] = {}
        self.refused: dict[str, str] = {}
        self._is_read_only = is_read_only
        self._units = chosen_units()
        self._unit_choices: list[tuple[str, Combo]] = []
        sheet = filled.sheet
        self.editors = {cell.key: self._make_editor(cell) for cell in sheet.cells}
        self._notes = {cell.key: label(look="faint", wrap=False) for cell in sheet.cells}
        self._remarks = [label() for _row in sheet.rows]
        self._totals: dict[tuple[int, int], QLabel] = {}
        self._alerts = Banner("caution")
        self._outcome = Banner("note")
        self._outcome.setObjectName("verdict")
        self._corrections = label(look="faint")
        self._grid = QGridLayout()
        self._lay_out()
        self.setLayout(column(self._grid, self._alerts, self._outcome, self._corrections, gap=6))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        for earlier, later in zip(sheet.cells, sheet.cells[1:], strict=False):
            self.setTabOrder(self.editors[earlier.key], self.editors[later.key])
        self.show_sheet(filled)

    def _make_editor(self, cell: Cell) -> CellEditor:
        editor = CellEditor(cell, str(self.filled.sheet.name(cell)))
        editor.left.connect(lambda: self.commit(cell))
        editor.stepped.connect(lambda rows: self._step(cell, rows))
        editor.pasted.connect(lambda block: self.paste(block, cell))
        return editor

    def _lay_out(self) -> None:
        """Each column of the sheet takes two of the grid, for its cells and their notes; each row likewise."""
        sheet = self.filled.sheet
        grid = self._grid
        grid.setHorizontalSpacing(6)
        grid.setVerticalSpacing(3 if sheet.column_unit(0) else 8)
        width = 2 * len(sheet.columns) + 2
        grid.setColumnStretch(width - 1, 1)
        for index, title in enumerate(sheet.columns):
            unit = sheet.column_unit(index)
            has_choice = len(alternatives(unit)) > 1
            words = label(f"{title}, {_(unit)}" if unit and not has_choice else str(title), "faint")
            heading = row(words, self._unit_widget(unit), None) if has_choice else row(words)
            grid.addLayout(heading, 0, 1 + 2 * index, 1, 2, Qt.AlignmentFlag.AlignBottom)
        for index, title in enumerate(sheet.rows):
            grid.addWidget(words := label(str(title), wrap=len(str(title)) > 30), 1 + 2 * index, 0)
            words.setMinimumWidth(TASK_WIDTH if words.wordWrap() else 0)
            grid.addWidget(self._remarks[index], 2 + 2 * index, 0, 1, width)
        for cell in sheet.cells:
            grid.addWidget(self.editors[cell.key], 1 + 2 * cell.row, 1 + 2 * cell.column)
            own_unit = [] if sheet.column_unit(cell.column) else [self._unit_widget(cell.unit)]
            grid.addLayout(row(*own_unit, self._notes[cell.key], None), 1 + 2 * cell.row, 2 + 2 * cell.column)

    def _unit_widget(self, unit: str) -> QWidget:
        if len(alternatives(unit)) == 1:
            return label(_(unit), wrap=False)
        choice = unit_choice(unit)
        choice.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        choice.on_change(lambda: self._take_unit(unit, choice.chosen))
        self._unit_choices.append((unit, choice))
        return choice

    def _take_unit(self, unit: str, shown: str) -> None:
        self._units[unit] = shown
        for other_unit, choice in self._unit_choices:
            if other_unit == unit:
                choice.choose(shown)
        for key in list(self.refused):
            self.commit(self.editors[key].cell)
        self.show_sheet(self.filled)
        self.focus_next()

    def show_sheet(self, filled: FilledSheet) -> None:
        self.filled = filled
        self.unsaved = {key: value for key, value in self.unsaved.items() if filled.values.get(key) != value}
        findings = filled.findings
        has_notes = len(filled.sheet.columns) <= MOST_COLUMNS_WITH_NOTES
        for key, editor in self.editors.items():
            self._show_cell(editor)
            note = str(findings.notes.get(key, ""))
            self._notes[key].setText(note if has_notes else "")
            editor.setToolTip(note)
        for index, remark in enumerate(self._remarks):
            self._show_remark(index, remark)
        self._show_totals()
        self._alerts.say("\n".join(map(str, findings.alerts)))
        self._outcome.say(
            str(findings.outcome or ""), "note" if findings.doubts else VERDICT_LOOKS.get(findings.verdict, "note")
        )
        lines = [_signed(str(filled.sheet.waited_words), each) for each in filled.statements[-1:]]
        lines += [_signed(filled.describe(each, self._units), each) for each in filled.corrections[-SHOWN_CORRECTIONS:]]
        self._corrections.setText("\n".join(lines))
        self._corrections.setVisible(bool(lines))

    def _show_cell(self, editor: CellEditor) -> None:
        cell = editor.cell
        shown = self.filled.spell(cell, self._units)
        if cell.key in self.unsaved:
            value = self.unsaved[cell.key]
            shown = "" if value is None else cell.spell(value, self._units)
        if not editor.is_changed and editor.text() != shown:
            is_selected = editor.hasSelectedText()
            editor.setText(shown)
            if is_selected:
                editor.selectAll()
        editor.shown = shown
        editor.setReadOnly(self._is_read_only or not self.filled.may_type(cell))
        editor.setFocusPolicy(Qt.FocusPolicy.NoFocus if editor.isReadOnly() else Qt.FocusPolicy.StrongFocus)
        set_look(editor, self._look(cell))

    def _look(self, cell: Cell) -> str:
        if cell.key in self.refused:
            return "refused"
        if cell.key in self.unsaved:
            return "unsaved"
        if cell.key in self.filled.findings.doubts:
            return "doubtful"
        if any(each.cell == cell.key for each in self.filled.corrections):
            return "corrected"
        return "cell" if self.filled.may_type(cell) or cell.key in self.filled.values else "shut"

    def _show_remark(self, index: int, remark: QLabel) -> None:
        sheet = self.filled.sheet
        doubts = {key: str(doubt) for key, doubt in self.filled.findings.doubts.items() if key not in self.unsaved}
        reasons = doubts | self.refused
        own = [cell for cell in sheet.cells if cell.row == index and cell.key in reasons]
        columns: dict[str, list[str]] = {}  # by reason
        for cell in own:
            columns.setdefault(reasons[cell.key], []).append(str(sheet.columns[cell.column]))
        is_named = len(sheet.columns) > 1
        lines = [f"{'; '.join(names)}: {reason}" if is_named else reason for reason, names in columns.items()]
        remark.setText("\n".join(f"↑ {line}" for line in lines))
        remark.setVisible(bool(lines))
        set_look(remark, "error" if any(cell.key in self.refused for cell in own) else "doubt")

    def _show_totals(self) -> None:
        sheet = self.filled.sheet
        for line, total in enumerate(self.filled.findings.totals):
            figures = [self.filled.spell_total(total, index, self._units) for index in range(len(sheet.columns))]
            for index, words in enumerate([str(total.title), *figures]):
                if (line, index) not in self._totals:
                    made = self._totals[line, index] = label(
                        look="total" if index else "faint", wrap=not index and len(sheet.columns) > 2
                    )
                    made.setMinimumWidth(TOTAL_WIDTH if made.wordWrap() else 0)
                    place = (2 * len(sheet.rows) + 1 + line, max(2 * index - 1, 0))
                    self._grid.addWidget(
                        made, *place, Qt.AlignmentFlag.AlignRight if index else Qt.AlignmentFlag.AlignLeft
                    )
                self._totals[line, index].setText(words)

    @property
    def focused(self) -> Cell | None:
        editor = self.window().focusWidget()
        return editor.cell if isinstance(editor, CellEditor) and self.isAncestorOf(editor) else None

    def commit(self, cell: Cell) -> bool:
        """Enter what is typed in the cell. Text that is refused stays there, with the reason under it."""
        was_refused = self.refused.pop(cell.key, None)
        is_changed = self.editors[cell.key].is_changed
        if is_changed:
            self._take(cell)
        if is_changed or was_refused:
            self.show_sheet(self.filled)
            self.entered.emit()
        return cell.key not in self.refused

    def _take(self, cell: Cell) -> None:
        editor = self.editors[cell.key]
        typed = editor.text().strip()
        try:
            if not typed and self.filled.is_closed:
                raise InputError(_("Fill in this field"))
            self.unsaved[cell.key] = cell.parse(typed, self._units) if typed else None
            editor.shown = typed
        except InputError as error:
            self.refused[cell.key] = str(error)

    def enter(self) -> bool:
        """Commit the cell in hand and go to the next in the order of measuring. False if none is left to go to."""
        cell = self.focused
        if cell and not self.commit(cell):
            self.editors[cell.key].selectAll()
            return True
        if cell and not self.editors[cell.key].shown:
            return True  # a doubled Enter must not send the next number to the wrong column
        return self.focus_next(cell)

    def focus_next(self, after: Cell | None = None) -> bool:
        cells = list(self.filled.sheet.cells)
        start = cells.index(after) + 1 if after else 0
        for cell in cells[start:] + cells[:start]:
            editor = self.editors[cell.key]
            if not editor.isReadOnly() and (cell.key in self.refused or not editor.shown):
                self.focus(cell)
                return True
        return False

    def focus(self, cell: Cell) -> None:
        editor = self.editors[cell.key]
        editor.setFocus()
        editor.selectAll()  # so that typing replaces the text, also where the cursor was there already
        reveal(editor)
        self.moved.emit()

    def _step(self, cell: Cell, rows: int) -> None:
        if other := self.filled.sheet.by_place.get((cell.row + rows, cell.column)):
            self.focus(other)

    def paste(self, block: str, start: Cell | None = None) -> None:
        """From the given cell, or else from the first empty one."""
        start = start or next(iter(self.filled.empty), self.filled.sheet.cells[0])
        if self._is_read_only:
            return
        try:
            placed, rest = self.filled.place_block(start, block)
        except InputError as error:
            self.refused[start.key] = str(error)
            self.show_sheet(self.filled)
            return
        for key, typed in placed.items():
            self.refused.pop(key, None)
            self.editors[key].setText(typed)
            self._take(self.editors[key].cell)
        self.show_sheet(self.filled)
        self.left_over.emit(rest)
        self.focus_next()
        self.entered.emit()
