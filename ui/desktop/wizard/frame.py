"""The wizard's frame: its steps on the left, and the page in view."""

from collections.abc import Mapping

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QResizeEvent, QShowEvent

from app import review
from app.lab.lab import AccessLevel, NotAllowed
from app.running.runner import Runner
from app.running.starting import resume_run
from app.runs.labels import RUN_STATUS_LABELS
from methods.registry import load_method
from resources.errors import InputError
from resources.i18n import _
from storage.states import RunStatus
from ui.desktop.pages.run import open_run
from ui.desktop.shell import Need, Shell, Standing
from ui.desktop.theme import MARGIN
from ui.desktop.widgets.basics import Page, Slot, attempt, button, column, holder, label, row
from ui.desktop.widgets.dialogs import ask_reason
from ui.desktop.widgets.drafts import retype, typed_in
from ui.desktop.wizard.remembering import simulated_speed
from ui.desktop.wizard.running import RunningPage
from ui.desktop.wizard.setup import SetUpPage
from ui.desktop.wizard.spare import SparePage
from ui.desktop.wizard.standing import parts_words, running_standing
from ui.desktop.wizard.step_menu import StepMenu
from ui.desktop.wizard.steps import StepList

WIDTH_FOR_STEPS = 960  # on a narrower screen the page needs their room


class Wizard(Page):
    """One test, from its set-up to its result."""

    ended = Signal(object)  # the run's last RunProgress

    def __init__(self, shell: Shell, method_id: str) -> None:
        super().__init__()
        self._shell = shell
        self.method = load_method(method_id)
        self.steps = StepList()
        self._place = Slot()
        self.running: RunningPage | None = None
        self.run_id: int | None = None
        self._serials: tuple[str, ...] = ()
        self._status = RunStatus.FINISHED
        self._is_result_due = False  # it is opened only in view: opening it would disturb the work at another test
        self._is_result_unseen = False
        info = self.method.info
        self._annulment = ""  # the reason, while the run is being stopped for it
        self._annul_button = button(_("Started by mistake…"), self._ask_to_annul, "quiet")
        self._annul_button.hide()
        self._hint = label(_("Click a step to choose, postpone or repeat it."), "faint")
        self._hint.hide()
        self._left = left = holder(
            column(
                label(_(info.title), "heading"),
                label(_(info.standard), "faint"),
                self.steps,
                self._hint,
                self._annul_button,
                grow=self.steps,
                gap=4,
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

    def show_spares(self, serial: str = "", pipe: str = "") -> None:
        self.put(page := SparePage(self._shell, self.steps, self.show_result))
        if serial:
            page.propose(serial, pipe)

    def resume(self, run_id: int, repeats: Mapping[str, str] | None = None, next_part: str = "") -> None:
        self.follow(resume_run(self._shell.lab, run_id, repeats, next_part))

    def follow(self, runner: Runner) -> None:
        """Start the runner, and show it until it ends."""
        self._watch(runner)
        if runner.simulated:
            runner.set_speed(simulated_speed(self.method))
        runner.start()

    def _watch(self, runner: Runner) -> None:
        self.run_id = runner.run.id
        steering = StepMenu(self, runner, self._require_log_in)
        self.steps.follow(runner, steering.open)
        self._annul_button.show()
        self._hint.show()
        self.running = RunningPage(runner, steering.ask_to_repeat)
        self.running.ended.connect(lambda: self._run_ended(runner))
        self.put(self.running)

    def _require_log_in(self) -> None:
        """It does not ask the archive, which may be away."""
        if self.running and self.running.needs_log_in:
            raise NotAllowed(_("Log in to go on with this test. Pause and Stop work without that."))

    def _run_ended(self, runner: Runner) -> None:
        runner.wait()
        ended = runner.progress()
        self.running = None
        self._serials = ended.serials
        self._status = ended.status
        self._is_result_unseen = not self.isVisible()
        self._annul_button.hide()
        self._hint.hide()
        self.steps.let_go()
        if self._annulment:
            attempt(self, lambda: review.annul_run(self._shell.lab, runner.run.id, self._annulment))
        self.ended.emit(ended)
        self.show_result(runner.run.id)

    def _ask_to_annul(self) -> None:
        self._shell.lab.require(AccessLevel.TECHNICIAN)
        run_id = self.run_id

        def annul(reason: str) -> None:
            if self.running is None:
                raise InputError(_("The run has ended meanwhile. Annul it from its result page."))
            self._annulment = reason
            self.running.runner.stop()

        note = label(_("The test is stopped and its sources are switched off. It stays in the archive, as annulled."))
        ask_reason(self, _("Annul run {run}", run=run_id), _("Stop and annul"), annul, note)

    def show_result(self, run_id: int) -> None:
        self.run_id = run_id
        self._is_result_due = not self.isVisible()
        self.steps.reach_result()
        if self.isVisible():
            self._is_result_unseen = False
            open_run(self._shell, run_id, self.put, margin=0)

    def showEvent(self, event: QShowEvent) -> None:
        if self.run_id and self._is_result_due:
            self.show_result(self.run_id)

    @property
    def is_draft(self) -> bool:
        """Something was typed for a test that has not been started."""
        return self.run_id is None and self.page is self.set_up and self.set_up.is_touched

    @property
    def is_spent(self) -> bool:
        """Closing it would lose nothing."""
        return not (self.running or self.is_draft or self._is_result_unseen)

    def standing(self) -> Standing:
        title = _(self.method.info.short_title or self.method.info.title)
        if self.running:
            return running_standing(title, self.running.runner.progress())
        if self.run_id is None:
            return Standing(title, "", _("Not started") if self.page is self.set_up else _("Find a spare"))
        need = Need.A_LOOK if self._is_result_unseen else Need.NOTHING
        if need and self._status is RunStatus.INTERRUPTED:
            need = Need.HELP
        state = _(RUN_STATUS_LABELS[self._status])
        return Standing(title, parts_words(self._serials), state, need, state)

    def remade(self) -> "Wizard":
        """The same test in the present language and theme. This wizard must then be dropped."""
        for timer in self.findChildren(QTimer):
            timer.stop()
        new = Wizard(self._shell, self.method.info.id)
        new._serials = self._serials
        new._status = self._status
        new._annulment = self._annulment
        new._is_result_unseen = self._is_result_unseen
        if self.running:
            new._watch(self.running.runner)
            assert new.running
            new.running.take_typed_from(self.running)
        elif self.run_id:
            new.show_result(self.run_id)
        elif self.page is self.set_up:
            new.set_up.take_draft(self.set_up)
        else:
            new.show_spares()
            retype(new.page, typed_in(self.page))
        return new
