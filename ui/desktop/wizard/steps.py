"""The wizard's steps, ticked off."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget

from resources.i18n import _
from ui.desktop.theme import colours

MARKS = {"done": "✓", "now": "▸", "ahead": "·", "skipped": "–"}
AROUND = 60  # a batch may have thousands of steps; only those near the present one are listed

Line = tuple[str, str]  # a title and its key in MARKS


class StepList(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWordWrap(True)
        self.lines: list[Line] = []

    def show_lines(self, lines: list[Line], result: str = "ahead") -> None:
        self.lines, c = lines, colours()
        every = [*lines, (_("Result"), result)]
        now = next((index for index, (_title, state) in enumerate(every) if state == "now"), 0)
        first = max(now - AROUND, 0)
        self.clear()
        for title, state in every[first : now + AROUND]:
            self.addItem(f"{MARKS[state]}  {title}")
            item = self.item(self.count() - 1)
            item.setForeground(QColor({"done": c.good, "now": c.accent}.get(state, c.faint)))
            font = item.font()
            font.setBold(state == "now")
            item.setFont(font)
        self.scrollToItem(self.item(now - first), QListWidget.ScrollHint.PositionAtCenter)

    def reach_result(self) -> None:
        self.show_lines([(title, "done" if state == "now" else state) for title, state in self.lines], "now")
