"""A test under way. The page only looks at the runner; the runner never touches a widget."""

import gc
import time
from functools import cache

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QApplication

from app.running.control import Question
from app.running.progress import Phase
from app.running.runner import Runner
from resources.i18n import _
from ui.desktop.widgets.basics import Action, Banner, Page, Slot, button, keep_live, label, row, scrolling
from ui.desktop.widgets.drafts import retype, typed_in
from ui.desktop.widgets.tasks import is_busy
from ui.desktop.widgets.traffic import show_traffic
from ui.desktop.wizard.prompt import PromptCard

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
    """The instruction, the live view and the controls of one run."""

    ended = Signal()

    def __init__(self, runner: Runner, repeat: Action) -> None:
        from ui.desktop.wizard.live import LiveView  # pyqtgraph is slow to import

        _spare_the_collector()
        super().__init__()
        keep_live(self)
        self.runner = runner
        self.prompt: PromptCard | None = None
        self._drawn_revision = -1
        self._drawn_s = 0.0
        self._asked_s = time.monotonic()
        self._title = label(look="title")
        self.saved = label(look="faint", wrap=False)
        self._messages = Banner("caution")
        self._prompt_place = Slot()
        self.live = LiveView()
        self._centre = scrolling(self._prompt_place, self.live, grow=self.live)
        self._pause = button(_("Pause"), self._toggle_pause)
        self._stop = button(_("Stop"), self._ask_to_stop, "danger")
        traffic = [] if runner.simulated else [button(_("Traffic log"), lambda: show_traffic(self), "quiet")]
        controls = row(self._pause, self._stop, button(_("Repeat a step…"), repeat), *traffic, None, self.saved)
        simulated = [label(_("Simulated"), "caution", wrap=False)] if runner.simulated else []
        self.lay_out(
            row(self._title, *simulated, grow=self._title),
            self._messages,
            self._centre,
            controls,
            grow=self._centre,
            margin=0,
        )
        self._timer = QTimer(self, interval=LOOK_INTERVAL_MS)
        self._timer.timeout.connect(self._look)
        self._timer.start()

    def help_topics(self) -> tuple[str, ...]:
        return (f"prompt:{self.prompt.question.prompt.key}", "running") if self.prompt else ("running",)

    def move_on(self) -> None:
        if self.prompt and self.prompt.isEnabled():
            self.prompt.move_on()

    def take_typed_from(self, former: "RunningPage") -> None:
        """A half-typed answer outlives a change of language."""
        question = self.runner.progress().question
        self._show_question(question, time.monotonic())
        if self.prompt and former.prompt and former.prompt.question is question:
            retype(self.prompt, typed_in(former.prompt))

    def _look(self) -> None:
        now = self.runner.progress()
        now_s = time.monotonic()
        if now.phase is Phase.ENDED:
            if not is_busy():
                self._timer.stop()
                self._call_attention(now_s)
                self.ended.emit()
            return
        self._show_question(now.question, now_s)
        self._title.setText(str(now.step.title) if now.step else _(self.runner.run.method.info.title))
        self._pause.setText(_("Continue") if now.is_pausing else _("Pause"))
        self._stop.setText(_("Stopping…") if now.is_stopping else _("Stop"))
        self.saved.setText(_("Readings saved: {count}", count=now.saved_count))
        self._messages.say("\n".join(now.messages))
        is_due = now.live_revision != self._drawn_revision and now_s - self._drawn_s >= REDRAW_INTERVAL_S
        if is_due and self.isVisible():
            shown = self.runner.live_view()
            self._drawn_revision = shown.revision
            self._drawn_s = now_s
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

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._focus_prompt()

    def _focus_prompt(self) -> None:
        if self.prompt and self.isVisible():
            self.prompt.setFocus(Qt.FocusReason.TabFocusReason)  # selects the text, so that a scanner replaces it

    def _call_attention(self, now_s: float, is_alarm: bool = False) -> None:
        if is_alarm or now_s - self._asked_s > AWAY_AFTER_S:
            QApplication.alert(self.window())
            QApplication.beep()

    def _ask_to_stop(self) -> None:
        self.runner.stop()
        self._stop.setText(_("Stopping…"))  # now: by the next look the worker may be busy with days of readings

    def _toggle_pause(self) -> None:
        if self.runner.progress().is_pausing:
            self.runner.resume()
            self.setFocus()  # or the next Enter would pause again
        else:
            self.runner.pause()
