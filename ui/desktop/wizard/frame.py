"""The wizard's frame: its steps on the left, and the page in view."""

from collections.abc import Mapping

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent

from app.running.runner import Runner
from app.running.starting import resume_run
from methods.registry import load_method
from resources.i18n import _
from ui.desktop.pages.run import open_run
from ui.desktop.shell import Shell
from ui.desktop.theme import MARGIN
from ui.desktop.widgets.basics import Page, Slot, column, holder, label, row
from ui.desktop.wizard.remembering import simulated_speed
from ui.desktop.wizard.running import RunningPage
from ui.desktop.wizard.setup import SetUpPage
from ui.desktop.wizard.spare import SparePage
from ui.desktop.wizard.steps import StepList

WIDTH_FOR_STEPS = 960  # on a narrower screen the page needs their room


class Wizard(Page):
    """One test, from its set-up to its result."""

    state_changed = Signal(str, bool)  # in a word or two, and whether a person is needed
    ended = Signal(object)  # the run's last RunProgress

    def __init__(self, shell: Shell, method_id: str) -> None:
        super().__init__()
        self._shell = shell
        self.method = load_method(method_id)
        self.steps = StepList()
        self._place = Slot()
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
        self.set_up = SetUpPage(shell, self.method, self.steps, self.follow, self.show_result)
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

    def show_spares(self) -> None:
        self.put(SparePage(self._shell, self.steps, self.show_result))

    def resume(self, run_id: int, repeats: Mapping[str, str] | None = None, next_part: str = "") -> None:
        self.follow(resume_run(self._shell.lab, run_id, repeats, next_part))

    def follow(self, runner: Runner) -> None:
        """Start the runner, and show it until it ends."""
        self.running = RunningPage(runner, self.steps)
        self.running.state_changed.connect(self.state_changed)
        self.running.ended.connect(lambda: self._run_ended(runner))
        if runner.simulated:
            runner.set_speed(simulated_speed(self.method))
        runner.start()
        self.put(self.running)

    def _run_ended(self, runner: Runner) -> None:
        runner.wait()
        self.running = None
        self.state_changed.emit(_("Result"), not self.isVisible())
        self.ended.emit(runner.progress())
        if self.window().isVisible():  # the window may have been waiting for this to close
            self.show_result(runner.run.id)

    def show_result(self, run_id: int) -> None:
        self.steps.reach_result()
        open_run(self._shell, run_id, self.put, margin=0)
