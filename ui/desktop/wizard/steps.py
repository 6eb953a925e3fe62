"""The wizard's steps, ticked off."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from resources.i18n import _
from ui.desktop.theme import colours

MARKS = {"done": "✓", "now": "●", "ahead": "○", "skipped": "–"}
AROUND = 60  # a batch may have thousands of steps; only those near the present one are listed

Line = tuple[str, str]  # a title and its key in MARKS


def _mark(state: str) -> QIcon:
    c = colours()
    picture = QPixmap(48, 48)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        font = painter.font()
        font.setPixelSize(36 if state == "done" else 26)
        painter.setFont(font)
        painter.setPen(QColor({"done": c.good, "now": c.accent}.get(state, c.faint)))
        painter.drawText(picture.rect(), Qt.AlignmentFlag.AlignCenter, MARKS[state])
    icon = QIcon(picture)
    icon.addPixmap(picture, QIcon.Mode.Selected)
    return icon


class StepList(QListWidget):
    """The list of steps beside a wizard."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWordWrap(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.lines: list[Line] = []

    def show_lines(self, lines: list[Line], result: str = "ahead") -> None:
        self.lines = lines
        c = colours()
        every = [*lines, (_("Result"), result)]
        now = next((index for index, (_title, state) in enumerate(every) if state == "now"), 0)
        first = max(now - AROUND, 0)
        self.clear()
        marks = {state: _mark(state) for state in MARKS}
        for title, state in every[first : now + AROUND]:
            item = QListWidgetItem(marks[state], title, self)
            item.setForeground(QColor({"done": c.ink, "now": c.accent}.get(state, c.faint)))
            if state == "now":
                item.setSelected(True)
        self.scrollToItem(self.item(now - first), QListWidget.ScrollHint.PositionAtCenter)

    def reach_result(self) -> None:
        self.show_lines([(title, "done" if state == "now" else state) for title, state in self.lines], "now")
