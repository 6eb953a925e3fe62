"""The wizard's frame: its steps on the left, and the page in view."""

from typing import TYPE_CHECKING

from PySide6.QtGui import QResizeEvent

from app.running.runner import Runner
from app.running.starting import resume_run
from app.runs.run import Run
from methods.registry import load_method
from resources.i18n import _
from ui.desktop.pages.run import open_run
from ui.desktop.theme import MARGIN
from ui.desktop.widgets.basics import Page, Slot, column, holder, label, row, tell
from ui.desktop.wizard.running import RunningPage
from ui.desktop.wizard.setup import SetUpPage
from ui.desktop.wizard.steps import StepList

if TYPE_CHECKING:
    from ui.desktop.window import MainWindow

WIDTH_FOR_STEPS = 960  # on a narrower screen the page needs their room


class Wizard(Page):
    def __init__(self, window: "MainWindow", method_id: str) -> None:
        super().__init__()
        self.main_window, self.method = window, load_method(method_id)
        self.steps, self._place = StepList(), Slot()
        self.running: RunningPage | None = None
        info = self.method.info
        self._left = left = holder(
            column(
                label(_(info.title), "heading"), label(_(info.standard), "faint"), self.steps, grow=self.steps, gap=4
            )
        )
        left.setFixedWidth(214)
        left.hide()  # until the width is known, or it would widen the window
        self.lay_out(row(left, self._place, grow=self._place), margin=MARGIN - 4)
        self.set_up = SetUpPage(self)
        self.put(self.set_up)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._left.setVisible(self.width() >= WIDTH_FOR_STEPS)

    @property
    def page(self) -> Page:
        assert isinstance(self._place.content, Page)
        return self._place.content

    def put(self, page: Page) -> None:
        self._place.put(page)
        self.take_focus()

    def take_focus(self) -> None:
        if self.isVisible():
            self.page.setFocus()

    def help_topics(self) -> tuple[str, ...]:
        return (*self.page.help_topics(), self.method.info.id)

    @property
    def running_id(self) -> int | None:
        return self.running.runner.run.id if self.running else None

    def take_settings_of(self, run: Run) -> None:
        self.set_up.take_settings_of(run)

    def resume(self, run_id: int, repeats: dict[str, str] | None = None, next_part: str = "") -> None:
        self.follow(resume_run(self.main_window.lab, run_id, repeats, next_part))

    def follow(self, runner: Runner) -> None:
        self.running = RunningPage(self, runner)
        self.put(self.running)

    def stop(self) -> None:
        if self.running:
            self.running.runner.control.is_stopping = True

    def abandon(self) -> None:
        """Stop without anybody to answer, and wait until the bench is safe and the run is stored."""
        if self.running:
            self.running.runner.control.is_unattended = True
            self.stop()
            self.running.worker.join()

    def run_ended(self, runner: Runner) -> None:
        self.running, window = None, self.main_window
        window.show_wizard_state(_("Result"), needs_attention=not self.isVisible())
        if window.run_ended(bool(runner.messages or runner.crash)):
            return
        if runner.crash:
            window.report_crash()
        if runner.messages:
            tell(self, "\n".join(runner.messages))
        self.show_result(runner.run.id)

    def show_result(self, run_id: int) -> None:
        self.steps.reach_result()
        open_run(self.main_window, run_id, self.put, margin=0)
