"""The wizard's steps. Each state has its own sign and words, so that none is told by colour alone."""

import html
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QColor, QIcon, QKeyEvent, QPainter, QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from app.running.runner import Runner
from app.runs.plan import Plan, StepState
from methods.frame.session import Step
from resources.i18n import N_, _
from ui.desktop.theme import colours
from ui.desktop.widgets.basics import ENTER_KEYS, keep_live

AROUND = 150  # a batch may have thousands of steps; only those near the present one are listed
LOOK_INTERVAL_MS = 100


class Look(NamedTuple):
    """How a state is drawn."""

    sign: str
    colour: str  # its name in the theme
    words: str = ""  # untranslated; said after the title


LOOKS: dict[StepState | None, Look] = {
    None: Look("●", "accent"),
    StepState.AHEAD: Look("○", "ink"),
    StepState.WAITING: Look("·", "faint"),
    StepState.POSTPONED: Look("»", "caution", N_("postponed")),
    StepState.SUPERSEDED: Look("↻", "caution", N_("to be repeated")),
    StepState.DONE: Look("✓", "good"),
    StepState.DOUBTFUL: Look("?", "caution", N_("doubtful")),
    StepState.SKIPPED: Look("×", "bad", N_("skipped")),
}
Line = tuple[str, StepState | None]  # a title and its state; None is the step in hand


def _sign(look: Look) -> QIcon:
    picture = QPixmap(48, 48)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        font = painter.font()
        font.setPixelSize(28 if look.sign in "●○" else 42)
        font.setBold(True)
        painter.setFont(font)
        painter.setPen(QColor(getattr(colours(), look.colour)))
        painter.drawText(picture.rect(), Qt.AlignmentFlag.AlignCenter, look.sign)
    icon = QIcon(picture)
    icon.addPixmap(picture, QIcon.Mode.Selected)
    return icon


class StepList(QListWidget):
    """The list of steps beside a wizard. While a run goes on, a click on a step opens its menu."""

    def __init__(self) -> None:
        super().__init__()
        keep_live(self)
        self.setAccessibleName(_("Step"))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWordWrap(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.lines: list[Line] = []
        self._runner: Runner | None = None
        self._open_menu: Callable[[Step, QPoint], object] = lambda step, place: None
        self._listed: tuple[Plan | None, Step | None] = (None, None)
        self._steps: dict[int, Step] = {}  # by row
        self._timer = QTimer(self, interval=LOOK_INTERVAL_MS)
        self._timer.timeout.connect(self._look)
        self.itemClicked.connect(self._open)

    def follow(self, runner: Runner, open_menu: Callable[[Step, QPoint], object]) -> None:
        self._runner = runner
        self._open_menu = open_menu
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self._look()
        self._timer.start()

    def let_go(self) -> None:
        """The run has ended, and no step is in hand."""
        assert self._runner
        self._timer.stop()
        self.show_plan(self._runner.progress().plan, None)
        self._runner = None
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.viewport().unsetCursor()

    def _look(self) -> None:
        assert self._runner
        now = self._runner.progress()
        if now.plan is not self._listed[0] or now.step is not self._listed[1]:
            self.show_plan(now.plan, now.step)

    def show_plan(self, plan: Plan, current: Step | None) -> None:
        self._listed = (plan, current)
        place = next((index for index, step in enumerate(plan.steps) if current and step.key == current.key), None)
        steps = plan.steps[max((place or 0) - AROUND, 0) : (place or 0) + AROUND]
        before: list[Line] = [(_("Part and type"), StepState.DONE), (_("Bench"), StepState.DONE)]
        in_hand = current.key if current else None
        self.show_lines(
            before + [(str(each.title), None if each.key == in_hand else plan.state(each)) for each in steps]
        )
        self._steps = dict(enumerate(steps, len(before)))
        for index, step in self._steps.items():
            if step.key not in plan.done and (awaited := plan.awaited_by(step)):
                waits = _("“{step}” must wait for “{earlier}”.", step=step.title, earlier=awaited.title)
                self.item(index).setToolTip(f"<qt>{html.escape(waits)}</qt>")

    def show_lines(self, lines: list[Line], result: StepState | None = StepState.AHEAD) -> None:
        self.lines = lines
        self._steps = {}
        c = colours()
        every = [*lines, (_("Result"), result)]
        scrolled = self.verticalScrollBar().value()
        self.clear()
        signs = {state: _sign(look) for state, look in LOOKS.items()}
        inks = {None: c.accent, StepState.WAITING: c.faint, StepState.SKIPPED: c.faint}
        in_hand = None
        for title, state in every:
            words = _(LOOKS[state].words)
            item = QListWidgetItem(signs[state], f"{title} — {words}" if words else title, self)
            item.setForeground(QColor(inks.get(state, c.ink)))
            if state is None:
                in_hand = item
                font = self.font()
                font.setBold(True)
                item.setFont(font)
        if in_hand:
            self.scrollToItem(in_hand, QListWidget.ScrollHint.PositionAtCenter)
        else:
            self.verticalScrollBar().setValue(scrolled)

    def reach_result(self) -> None:
        self.show_lines([(title, state or StepState.DONE) for title, state in self.lines], None)

    def _open(self, item: QListWidgetItem) -> None:
        if self._runner and (step := self._steps.get(self.row(item))):
            self._open_menu(step, self.viewport().mapToGlobal(self.visualItemRect(item).bottomLeft()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (*ENTER_KEYS, Qt.Key.Key_Space) and self.currentItem():
            self._open(self.currentItem())
        else:
            super().keyPressEvent(event)
