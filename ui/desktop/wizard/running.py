"""A test under way. The page only looks at the runner; the runner never touches a widget."""

import gc
import time
from dataclasses import replace
from functools import cache

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QApplication

from app.running.control import Question
from app.running.forecast import time_left_words
from app.running.progress import Phase, RunProgress
from app.running.runner import Runner
from instruments.sheet import FilledSheet
from resources.i18n import _
from ui.desktop.widgets.basics import Action, Banner, Page, Slot, button, card, keep_live, label, row, scrolling
from ui.desktop.widgets.drafts import retype, typed_in
from ui.desktop.widgets.sheet import SheetGrid
from ui.desktop.widgets.tasks import is_busy
from ui.desktop.widgets.traffic import show_traffic
from ui.desktop.wizard.prompt import PromptCard
from ui.desktop.wizard.sheet_card import SheetCard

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
        self.needs_log_in = False
        self.prompt: PromptCard | SheetCard | None = None
        self._sheet: SheetCard | None = None  # it outlives a pause, with anything that is not yet saved
        self._sheet_step = ""
        self._pasted_rest = ""
        self._drawn_revision = -1
        self._drawn_s = 0.0
        self._has_status = False
        self._watched: SheetGrid | None = None
        self._asked_s = time.monotonic()
        self._title = label(look="title")
        self.saved = label(look="faint", wrap=False)
        self._messages = Banner("caution")
        self._prompt_place = Slot()
        self.live = LiveView()
        self._sheet_place = Slot()
        self._watched_place = Slot()  # for the sheet that connected instruments are filling
        self._centre = scrolling(self._prompt_place, self._sheet_place, self.live, self._watched_place, grow=self.live)
        self._time_left = label(look="faint", wrap=False)
        self._pause = button(_("Pause"), self._toggle_pause)
        self._stop = button(_("Stop"), self._ask_to_stop, "danger")
        is_connected = not (runner.simulated or runner.run.bench.is_manual)
        traffic = [button(_("Traffic log"), lambda: show_traffic(self), "quiet")] if is_connected else []
        controls = row(
            self._pause, self._stop, button(_("Repeat a step…"), repeat), *traffic, None, self._time_left, self.saved
        )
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
        if isinstance(self.prompt, SheetCard):
            return ("sheet", "running")
        return (f"prompt:{self.prompt.question.prompt.key}", "running") if self.prompt else ("running",)

    def move_on(self) -> None:
        if self.prompt and self.prompt.isEnabled():
            self.prompt.move_on()

    def take_typed_from(self, former: "RunningPage") -> None:
        """A half-typed answer outlives a change of language."""
        question = self.runner.progress().question
        self._show_question(question, time.monotonic())
        self._pasted_rest = former._pasted_rest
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
        step_key = now.step.key if now.step else ""
        if now.question:
            self._sheet_step = step_key
        elif self.prompt is self._sheet and (now.phase is Phase.PAUSED or step_key != self._sheet_step):
            self._hide_sheet(now_s)
        title = now.step.title if now.step else _(self.runner.run.method.info.title)
        self._title.setText(str(self.prompt.grid.filled.sheet.title if isinstance(self.prompt, SheetCard) else title))
        self._time_left.setText(time_left_words(now.seconds_left))
        self._pause.setText(_("Continue") if now.is_pausing else _("Pause"))
        self._stop.setText(_("Stopping…") if now.is_stopping else _("Stop"))
        self.saved.setText(self._saved_words(now.saved_count))
        self._say_messages(now)
        is_due = now.live_revision != self._drawn_revision and now_s - self._drawn_s >= REDRAW_INTERVAL_S
        if is_due and self.isVisible():
            shown = self.runner.live_view()
            self._drawn_revision = shown.revision
            self._drawn_s = now_s
            self.live.show_snapshot(replace(shown, gauge=None) if self.runner.run.bench.is_manual else shown)
            self._has_status = shown.status is not None
            self._watch(shown.sheet)
        self.live.setVisible(self._needs_live_view())
        self._watched_place.setVisible(self.prompt is None)

    def _say_messages(self, now: RunProgress) -> None:
        """With nobody logged in, only what makes the bench safe may be answered."""
        is_for_safety = now.question is not None and now.question.prompt.key == "switch_off"
        is_locked = self.needs_log_in and not is_for_safety
        if is_locked and self._centre.isAncestorOf(self.window().focusWidget() or self):
            self.setFocus()  # Qt would pass the focus on to Pause
        self._centre.setEnabled(not is_locked)
        log_in = [_("Log in to go on with this test. Pause and Stop work without that.")] if is_locked else []
        self._messages.say("\n".join([*log_in, *now.messages]))

    def _saved_words(self, reading_count: int) -> str:
        if not isinstance(self.prompt, SheetCard):
            return _("Readings saved: {count}", count=reading_count)
        filled = self.prompt.grid.filled
        return _(
            "Cells saved: {count} of {total}", count=len(filled.values), total=len(filled.values) + len(filled.empty)
        )

    def _needs_live_view(self) -> bool:
        if self.prompt is None:
            return self._has_status or not self.runner.run.bench.is_manual
        is_about_an_instrument = isinstance(self.prompt, PromptCard) and self.prompt.question.prompt.about.get("role")
        return bool(is_about_an_instrument) and not self.runner.run.bench.is_manual

    def _watch(self, filled: FilledSheet | None) -> None:
        if filled and self._watched and self._watched.filled.sheet.key == filled.sheet.key:
            if self._watched.filled is not filled:
                self._watched.show_sheet(filled)
            return
        self._watched = SheetGrid(filled, is_read_only=True) if filled else None
        self._watched_place.put(card("", self._watched) if self._watched else None)

    def _show_question(self, question: Question | None, now_s: float) -> None:
        if question and not (self.prompt and self.prompt.question is question):
            self._call_attention(now_s, question.prompt.is_alarm)
            if question.prompt.sheet:
                self._show_sheet(question, question.prompt.sheet)
            else:
                self.prompt = PromptCard(question, self._centre)
                self._prompt_place.put(self.prompt)
                self._focus_prompt()
                self._sheet_place.hide()
        elif not question and self.prompt:
            self.prompt.retire()
            if now_s - self._asked_s > PROMPT_LINGERS_S and self.prompt is not self._sheet:
                self.prompt = None
                self._prompt_place.put(None)
        self._asked_s = now_s if question else self._asked_s

    def _show_sheet(self, question: Question, filled: FilledSheet) -> None:
        if self._sheet is None or not self._sheet.shows(filled):
            self._centre.setFocus()  # Qt would pass the focus on to Pause
            self._sheet = SheetCard(question, self._pasted_rest, self.runner.run.bench.is_notebook)
            self._sheet.left_over.connect(self._keep_pasted_rest)
            self._sheet_place.put(self._sheet)
        self.prompt = self._sheet
        self._sheet_place.show()
        self._prompt_place.put(None)
        self._sheet.take(question)

    def _hide_sheet(self, now_s: float) -> None:
        if self.prompt and now_s - self._asked_s > PROMPT_LINGERS_S:
            if self._sheet_place.isAncestorOf(self.window().focusWidget() or self):
                self._centre.setFocus()
            self.prompt = None
            self._sheet_place.hide()

    def _keep_pasted_rest(self, rest: str) -> None:
        self._pasted_rest = rest

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._focus_prompt()

    def _focus_prompt(self) -> None:
        if self.prompt and self.isVisible():
            self.prompt.take_focus()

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
