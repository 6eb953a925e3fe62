"""The open tests: a button for each in the side bar, and the one call for a person."""

import html

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QFrame, QLabel, QSizePolicy

from resources.i18n import _
from ui.desktop.shell import Need, Standing
from ui.desktop.widgets.basics import Action, Button, attempt, button, column, keep_live, label, row, set_look

_NEED_MARKS = {Need.NOTHING: "", Need.A_LOOK: "✓ ", Need.AN_ANSWER: "● ", Need.HELP: "! "}


class _OneLine(QLabel):
    """Plain text that ends in an ellipsis where it does not fit."""

    def __init__(self, look: str = "") -> None:
        super().__init__()
        self.words = ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("look", look)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def say(self, words: str) -> None:
        self.words = " ".join(words.split())
        self.setText(self.fontMetrics().elidedText(self.words, Qt.TextElideMode.ElideRight, self.width()))

    def paintEvent(self, event: QPaintEvent) -> None:
        self.say(self.words)
        super().paintEvent(event)


class OpenTestButton(Button):
    """One open test: what it is, how it stands and how long it will take."""

    def __init__(self, show: Action, close: Action) -> None:
        super().__init__()
        self.setObjectName("test")
        self.setCheckable(True)
        keep_live(self)
        self.standing: Standing | None = None
        self._title = _OneLine()
        self._parts = _OneLine()
        self._state = _OneLine()
        self._left = label()
        self.close_button = button("×", close)
        self.close_button.setObjectName("close_test")
        self.close_button.setAccessibleName(_("Close"))
        self.close_button.setFixedSize(20, 18)
        heading = row(self._title, self.close_button, grow=self._title)
        heading.setSpacing(0)
        self.setLayout(column(heading, self._parts, self._state, self._left, margin=8, gap=1))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.clicked.connect(lambda: attempt(self, show))

    def sizeHint(self) -> QSize:
        layout = self.layout()
        assert layout
        return layout.totalSizeHint()

    def show_standing(self, standing: Standing) -> None:
        if standing == self.standing:
            return
        self.standing = standing
        self._title.say(standing.title)
        self._parts.say(standing.parts)
        self._parts.setVisible(bool(standing.parts))
        self._state.say(_NEED_MARKS[standing.need] + standing.state)
        self._left.setText(standing.time_left)
        self._left.setVisible(standing.is_running)
        self.close_button.setVisible(not standing.is_running)
        set_look(self._state, "calm" if standing.need is Need.NOTHING else "calling")
        self.setAccessibleName(f"{standing.name}: {standing.state}")
        self.setToolTip(f"<b>{html.escape(standing.name)}</b><br>{html.escape(standing.call or standing.state)}")
        self.updateGeometry()


class Call(QFrame):
    """Above every page: the most urgent of the tests that need a person and are not in view."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("call")
        keep_live(self)
        self._go: Action = lambda: None
        self.words = _OneLine()
        self._more = label(wrap=False)
        self._button = go = button(_("Go to this test"), lambda: self._go(), "primary")
        go.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        go.setToolTip("F6")
        self.setLayout(layout := row(self.words, self._more, go, grow=self.words))
        layout.setContentsMargins(16, 5, 16, 5)
        policy = go.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        go.setSizePolicy(policy)
        self.hide()

    def show_calls(self, out_of_view: list[tuple[Standing, Action]]) -> None:
        """It keeps its place while any test runs out of view, so that a call never moves the page under the mouse."""
        calling = [each for each in out_of_view if each[0].need is not Need.NOTHING]
        running = [standing.name for standing, _go in out_of_view if standing.is_running]
        self.setVisible(bool(calling or running))
        self._button.setVisible(bool(calling))
        self._more.setText(_("… and {count} more", count=len(calling) - 1) if len(calling) > 1 else "")
        if calling:
            standing, self._go = max(calling, key=lambda each: each[0].need)
            self.words.say(f"{standing.name}: {standing.call}")
            set_look(self, "urgent" if standing.need is Need.HELP else "")
        else:
            self._go = lambda: None
            self.words.say(_("Needing nobody now: {tests}", tests=" · ".join(running)))
            set_look(self, "calm")

    def answer(self) -> None:
        self._go()
