"""A test under way. The page only looks at the runner; the runner never touches a widget."""

import gc
import time
from functools import cache
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QApplication

from app.running.control import Question
from app.running.runner import Runner
from app.workstation import preferences
from resources.errors import InputError
from resources.i18n import _
from ui.desktop.pages.reviewing import step_field
from ui.desktop.widgets.basics import Banner, Page, Slot, button, label, row, scrolling
from ui.desktop.widgets.dialogs import ask_reason
from ui.desktop.widgets.tasks import is_busy
from ui.desktop.widgets.traffic import show_traffic
from ui.desktop.wizard.prompt import PromptCard
from ui.desktop.wizard.steps import Line

if TYPE_CHECKING:
    from ui.desktop.wizard.frame import Wizard

LOOK_INTERVAL_MS = 25
REDRAW_INTERVAL_S = 0.1
PROMPT_LINGERS_S = 0.3  # the next instruction often follows at once, and the page should not jump in between
AWAY_AFTER_S = 20.0  # after so long without a question the technician has probably turned away


@cache
def _spare_the_collector() -> None:
    """Once, with the libraries loaded. A full collection holds every thread, and most of it would go over them."""
    gc.collect()
    gc.freeze()


class RunningPage(Page):
    def __init__(self, wizard: "Wizard", runner: Runner) -> None:
        from ui.desktop.wizard.live import LiveView  # pyqtgraph is slow to import

        _spare_the_collector()
        super().__init__()
        self._wizard, self.runner = wizard, runner
        self.prompt: PromptCard | None = None
        self._drawn_revision, self._drawn_s, self._asked_s = -1, 0.0, time.monotonic()
        self._listed: object = None
        self._title, self.saved, self._messages = (
            label(look="title"),
            label(look="faint", wrap=False),
            Banner("caution"),
        )
        self._prompt_place, self.live = Slot(), LiveView()
        self._centre = scrolling(self._prompt_place, self.live, grow=self.live)
        self._pause = button(_("Pause"), self._toggle_pause)
        self._stop = button(_("Stop"), self._ask_to_stop, "danger")
        traffic = [] if runner.simulated else [button(_("Traffic log"), lambda: show_traffic(self), "quiet")]
        controls = row(self._pause, self._stop, button(_("Repeat a step…"), self._repeat), *traffic, None, self.saved)
        simulated = [label(_("Simulated"), "caution", wrap=False)] if runner.simulated else []
        self.lay_out(
            row(self._title, *simulated, grow=self._title),
            self._messages,
            self._centre,
            controls,
            grow=self._centre,
            margin=0,
        )
        if runner.simulated:
            speeds = {"fastest": None, "real": 1.0}
            runner.set_speed(speeds.get(preferences.load().get("speed", ""), wizard.method.simulation.watching_speed))
        self._timer = QTimer(self, interval=LOOK_INTERVAL_MS)
        self._timer.timeout.connect(self._look)
        self._timer.start()
        self.worker = runner.start()

    def help_topics(self) -> tuple[str, ...]:
        return (f"prompt:{self.prompt.question.prompt.key}", "running") if self.prompt else ("running",)

    def move_on(self) -> None:
        if self.prompt and self.prompt.isEnabled():
            self.prompt.move_on()

    def _look(self) -> None:
        runner, now_s = self.runner, time.monotonic()
        if not self.worker.is_alive():
            if not is_busy():
                self._timer.stop()
                self._list_steps()
                self._call_attention(now_s)
                self._wizard.run_ended(runner)
            return
        self._show_question(runner.window_operator.question, now_s)
        self._list_steps()
        self._pause.setText(_("Continue") if runner.control.is_pausing else _("Pause"))
        self._stop.setText(_("Stopping…") if runner.control.is_stopping else _("Stop"))
        self.saved.setText(_("Readings saved: {count}", count=runner.journal.saved_count))
        self._messages.say("\n".join(runner.messages))
        if (
            runner.live.revision != self._drawn_revision
            and now_s - self._drawn_s >= REDRAW_INTERVAL_S
            and self.isVisible()
        ):
            shown = runner.live.snapshot()
            self._drawn_revision, self._drawn_s = shown.revision, now_s
            self.live.show_snapshot(shown)
        is_about_wiring = self.prompt is not None and not self.prompt.question.prompt.about.get("role")
        self.live.setVisible(not is_about_wiring)

    def _show_question(self, question: Question | None, now_s: float) -> None:
        if question and not (self.prompt and self.prompt.question is question):
            self._call_attention(now_s, question.prompt.is_alarm)
            self.prompt = PromptCard(question, self._centre)
            self._prompt_place.put(self.prompt)
            self._focus_prompt()
        elif not question and self.prompt:
            self.prompt.retire()
            if now_s - self._asked_s > PROMPT_LINGERS_S:
                self.prompt = None
                self._prompt_place.put(None)
        self._asked_s = now_s if question else self._asked_s
        state = _("Your turn") if question else _("Paused") if self.runner.state == "paused" else _("Measuring")
        self._wizard.main_window.show_wizard_state(state, needs_attention=question is not None)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._focus_prompt()

    def _focus_prompt(self) -> None:
        if self.prompt and self.isVisible():
            self.prompt.setFocus(Qt.FocusReason.TabFocusReason)  # selects the text, so that a scanner replaces it

    def _call_attention(self, now_s: float, is_alarm: bool = False) -> None:
        if is_alarm or now_s - self._asked_s > AWAY_AFTER_S:
            QApplication.alert(self.window())
            QApplication.beep()

    def _list_steps(self) -> None:
        runner = self.runner
        done, current = runner.journal.done, runner.step if self.worker.is_alive() else None
        if (state := (len(done), len(runner.steps), current and current.key)) == self._listed:
            return
        self._listed = state
        lines: list[Line] = [(_("Part and type"), "done"), (_("Bench"), "done")]
        for step in runner.steps:
            mark = (
                "now"
                if step is current
                else "done"
                if step.key in done
                else "skipped"
                if runner.is_skipped(step)
                else "ahead"
            )
            lines.append((str(step.title), mark))
        self._wizard.steps.show_lines(lines)
        self._title.setText(str(current.title) if current else _(runner.run.method.info.title))

    def _ask_to_stop(self) -> None:
        self._wizard.stop()
        self._stop.setText(_("Stopping…"))  # now: by the next look the worker may be busy with days of readings

    def _toggle_pause(self) -> None:
        self.runner.control.is_pausing = not self.runner.control.is_pausing
        if not self.runner.control.is_pausing:
            self.setFocus()  # or the next Enter would pause again

    def _repeat(self) -> None:
        runner = self.runner
        if not (done := [step for step in runner.steps if step.key in runner.journal.done]):
            raise InputError(_("No step is finished yet"))
        step = step_field(done, done[-1].key)
        note = label(_("It is measured again as soon as the present step is over."), "faint")

        def repeat(reason: str) -> None:
            if not self.worker.is_alive():
                raise InputError(_("The run has ended meanwhile. Repeat the step from its result page."))
            runner.repeat(step.typed, reason)

        ask_reason(self, _("Repeat a step"), _("Repeat"), repeat, step, note)
