"""A sheet on the running page. It stays while its cells are asked for, one question after another."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QFrame, QWidget

from app.running.control import Question
from instruments.operator import Answer, Prompt
from instruments.sheet import FilledSheet
from resources.i18n import _
from ui.desktop.widgets.basics import (
    Action,
    Banner,
    Button,
    LayoutItem,
    Slot,
    button,
    column,
    holder,
    label,
    menu_button,
    reveal,
    row,
)
from ui.desktop.widgets.dialogs import confirm
from ui.desktop.widgets.fields import Field
from ui.desktop.widgets.flow import Flow
from ui.desktop.widgets.sheet import SheetGrid
from ui.desktop.wizard.countdown import Countdown
from ui.desktop.wizard.prompt import schematic

SCHEMATIC_SIZE = (325, 150)
MOST_SET_ASIDE = 30
_OWN_CHOICES = ("enter", "again", "set_aside", "waited")  # those that get no plain button


class SheetCard(QFrame):
    """Typing never waits for the archive: entered cells go with the next question that comes."""

    left_over = Signal(str)

    def __init__(self, question: Question, block: str = "", is_notebook: bool = False) -> None:
        """`block` is what an earlier sheet left of a pasted notebook."""
        super().__init__()
        filled = question.prompt.sheet
        assert filled
        self.setProperty("look", "card")
        self.question = question
        self.is_waiting = False
        self.buttons: dict[str, Button] = {}
        self.grid = SheetGrid(filled)
        self.reason = Field("reason", _("Reason for a correction"))
        self.reason.setVisible(filled.is_closed)
        self._block = block
        self._is_notebook = is_notebook
        self._sent: dict[str, float | None] = {}
        self._pressed: Answer | None = None  # it waits for the cells that were entered before it
        self._offered: object = None
        self._is_leaving = False
        self._hint = label(look="faint")
        self._refusal = Banner()
        self._countdown = Countdown(question, partial(self.answer, "waited"), self._ask_to_start_again)
        self._bar = Slot()
        self.grid.entered.connect(self._send)
        self.grid.moved.connect(self._show_hint)
        self.grid.left_over.connect(self._keep_block)
        parts = (*self._heading(question.prompt, filled), self._countdown, self.grid, self._hint)
        self.setLayout(column(*parts, self.reason, self._refusal, self._bar, *self._wiring(filled), margin=14, gap=8))

    def _heading(self, prompt: Prompt, filled: FilledSheet) -> list[LayoutItem]:
        sheet = filled.sheet
        clause = [label(_("Clause {clause}", clause=sheet.clause), "faint", wrap=False)] if sheet.clause else []
        if filled.is_closed:
            return [label(str(prompt.instruction), "instruction")]
        if self._is_notebook:
            return [label(_("Type the readings from the notebook, or paste them with Ctrl+V."), "instruction")]
        instruction = label(str(sheet.instruction), "instruction")
        details = [label(" ".join(map(str, sheet.details)))] if sheet.details else []
        return [row(instruction, *clause, grow=instruction), *details]

    def _wiring(self, filled: FilledSheet) -> list[LayoutItem]:
        """A sheet of several thermometers follows a screen that has shown it."""
        drawn = filled.sheet.schematic
        if drawn is None or len(filled.sheet.columns) > 1 or self._is_notebook or filled.is_closed:
            return []
        picture = schematic(drawn.name)
        picture.setFixedSize(*SCHEMATIC_SIZE)
        legend = label(_(drawn.legend), "faint")
        return [row(picture, legend, grow=legend)]

    def shows(self, filled: FilledSheet) -> bool:
        mine = self.grid.filled
        return (mine.sheet.key, mine.is_closed) == (filled.sheet.key, filled.is_closed)

    def take(self, question: Question) -> None:
        """The next question about the same sheet."""
        filled = question.prompt.sheet
        assert filled
        self.question = question
        self.is_waiting = True
        self._refusal.say(" ".join(map(str, question.prompt.details)))
        if question.prompt.details:  # they would be refused for ever
            self.grid.unsaved = {key: value for key, value in self.grid.unsaved.items() if key not in self._sent}
        self.grid.show_sheet(filled)
        self._show_buttons()
        self._countdown.take(question)
        self._show_hint()
        self._send()
        self._settle_focus()

    def _has_focus(self) -> bool:
        focused = self.window().focusWidget()
        return (
            bool(focused and focused.isVisible() and self.isAncestorOf(focused))
            or QApplication.activePopupWidget() is not None
        )

    def take_focus(self) -> None:
        """A doubt is put before the typist, so that a habitual Enter does not keep it."""
        grid = self.grid
        findings = grid.filled.findings
        if self._lacks_reason() or (grid.focused and grid.editors[grid.focused.key].is_changed):
            return
        if "read" in self.buttons:
            self.buttons["read"].setFocus()
        elif grid.focus_next():
            return
        elif findings.doubts or findings.alerts or (grid.filled.is_closed and not self.reason.typed):
            cells = grid.filled.sheet.cells
            grid.focus(next((cell for cell in cells if cell.key in findings.doubts), cells[0]))
        elif self.buttons:
            (first := next(iter(self.buttons.values()))).setFocus()
            reveal(first)

    def _show_hint(self) -> None:
        cell = self.grid.focused
        is_needed = cell and cell.key not in self.grid.filled.values and not self._is_notebook
        if "read" in self.buttons:
            self._hint.setText(str(self.question.prompt.instruction))
        else:
            self._hint.setText(str(cell.hint or "") if cell and is_needed else "")

    def _show_buttons(self) -> None:
        prompt = self.question.prompt
        offered = (dict(prompt.choices), self.grid.filled.shut, self._block)
        if offered == self._offered:
            return
        self._offered = offered
        findings = self.grid.filled.findings
        is_plain = not (findings.doubts or findings.alerts)
        self.buttons = {
            key: button(str(title), partial(self.answer, key), self._look_of(key, is_plain))
            for key, title in prompt.choices.items()
            if key not in _OWN_CHOICES and not (self._is_notebook and key == "help")
        }
        others: list[QWidget] = []
        if self._block and self.grid.filled.empty:
            rows = len(self._block.splitlines())
            others.append(
                button(
                    _("Paste the rest (lines: {count})", count=rows), lambda: self.grid.paste(self._block), "primary"
                )
            )
        if earlier := prompt.about.get("earlier"):
            opening = {str(title): partial(self.answer, "earlier", step=key) for key, title in earlier.items()}
            others.append(menu_button(_("Earlier sheets"), opening))
        if more := self._more():
            others.append(menu_button(_("More"), more))
        self._bar.put(holder(Flow([*self.buttons.values(), *others])))

    def _look_of(self, choice: str, is_plain: bool) -> str:
        return "primary" if choice in ("read", "back") or (choice == "next" and is_plain) else ""

    def _more(self) -> dict[str, Action]:
        choices = self.question.prompt.choices
        filled = self.grid.filled
        more: dict[str, Action] = {}
        if "enter" in choices:
            more[_("Paste")] = lambda: self.grid.paste(QApplication.clipboard().text(), self.grid.focused)
        if "again" in choices:
            more[str(choices["again"])] = self._ask_to_start_again
        parts = dict.fromkeys(cell.part for cell in filled.sheet.cells if cell.part and cell.key not in filled.shut)
        for part in list(parts)[:MOST_SET_ASIDE] if "set_aside" in choices else ():
            question = _("Set {serial} aside? It is measured no further, and its result is incomplete.", serial=part)
            setting_aside = partial(self.answer, "set_aside", part=part)
            more[_("{serial} gives no reading: set it aside", serial=part)] = partial(
                confirm, self, question, _("Set this part aside"), setting_aside
            )
        return more

    def _ask_to_start_again(self) -> None:
        question = _("Empty this sheet? Its readings stay in the archive, marked as superseded.")
        confirm(self, question, _("Start again"), partial(self.answer, "again"))

    def _keep_block(self, rest: str) -> None:
        self._block = rest
        self._is_leaving = True
        self.left_over.emit(rest)

    def move_on(self) -> None:
        if self.reason.editor.hasFocus():
            self._is_leaving = True
            self._send()
            self._settle_focus()
        elif not self.grid.enter():
            self._is_leaving = True
            self._settle_focus()

    def _settle_focus(self) -> None:
        """Where Enter leads from the last cell depends on what the saved sheet shows."""
        if self.is_waiting and self.isVisible() and (self._is_leaving or not self._has_focus()):
            self._is_leaving = False
            self.take_focus()

    def answer(self, choice: str, **more: str) -> None:
        if cell := self.grid.focused:
            self.grid.commit(cell)
        if choice in ("next", "back", "earlier") and (self.grid.refused or self._lacks_reason()):
            self.grid.focus_next()
            return
        if choice in ("next", "read", "help") and (self.grid.unsaved or not self.is_waiting):
            return  # it would answer a question that nobody has seen yet
        self._pressed = {"choice": choice, **more}
        self._is_leaving = True  # a button that goes away would leave the cursor in the first cell
        self._send()

    def _lacks_reason(self) -> bool:
        lacks = self.grid.filled.is_closed and bool(self.grid.unsaved) and not self.reason.typed.strip()
        if lacks:
            self._refusal.say(_("Give a reason: it goes into the run's history"))
            self.reason.setFocus(Qt.FocusReason.OtherFocusReason)
            reveal(self.reason)
        return lacks

    def _send(self) -> None:
        if not self.is_waiting or self._lacks_reason():
            return
        self._sent = dict(self.grid.unsaved)
        if self._sent:
            answer: Answer = {"cells": self._sent, "reason": self.reason.typed}
        elif self._pressed:
            answer = self._pressed
            self._pressed = None
        else:
            return
        self.is_waiting = False
        self.question.reply.put(answer)

    def retire(self) -> None:
        """Its question has gone. What is typed meanwhile waits for the next."""
        self.is_waiting = False
