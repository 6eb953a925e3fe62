"""What can be done with a stored run, each with its dialog. The rules themselves are in `app`."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from app import review
from app.runs.plan import plan_of
from app.runs.run import Run
from app.runs.spares import needs_spare, proposed_survivor
from app.runs.traceability import promote
from methods.frame.parts import next_serial
from methods.frame.results import Item
from resources.errors import InputError
from resources.i18n import _
from storage.states import Review
from ui.desktop.pages.amending import Amendments
from ui.desktop.pages.approving import ask_to_approve
from ui.desktop.pages.repeating import ask_to_repeat
from ui.desktop.pages.serials import ask_to_correct_serial
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Action, label, tell
from ui.desktop.widgets.dialogs import Dialog, ask_reason
from ui.desktop.widgets.fields import Field


def ask_to_annul(shell: Shell, run: Run, then: Action) -> None:
    notes = [label(_("The run stays in the archive, marked as annulled. This cannot be undone."))]
    if count := sum(each.is_valid for each in run.documents):
        notes.append(label(_("Documents that will no longer be valid: {count}", count=count), "caution"))

    def annul(reason: str) -> None:
        dialog.close_after(_("Annulling"), partial(review.annul_run, shell.lab, run.id, reason), then)

    dialog = ask_reason(shell.window(), _("Annul run {run}", run=run.id), _("Annul"), annul, *notes)


@dataclass
class RunActions:
    """The actions that a run's page offers."""

    shell: Shell
    run: Run
    reopen: Action

    def available(self, item: Item | None) -> tuple[dict[str, Action], dict[str, Action]]:
        """The ones that get a button, and the rest."""
        run = self.run
        main: dict[str, Action] = {}
        more: dict[str, Action] = {}
        is_returned = run.review is Review.RETURNED
        if run.is_resumable:
            if run.is_unfinished:
                main[_("Resume")] = self._resume
            elif not run.corrects:
                (more if is_returned else main)[_("Next part")] = self._next_part
            (main if is_returned else more)[_("Repeat a step…")] = self._repeat
        if run.is_editable:
            amendments = Amendments(self.shell, run, self.reopen)
            (main if run.corrects else more)[_("Amend the particulars…")] = partial(amendments.particulars, item)
            if len(run.result.items) > 1:
                (main if run.method.verification else more)[_("Each instrument…")] = amendments.instruments
                more[_("Amend for all the parts…")] = partial(amendments.particulars, None)
            more[_("Correct a serial number…")] = partial(ask_to_correct_serial, self.shell, run, item, self.reopen)
            if not run.is_simulated:
                more[_("Change the equipment…")] = amendments.equipment
        if run.is_editable and item and run.may_withdraw(item):
            more[_("Withdraw this part…")] = partial(self._withdraw, item)
        if run.awaits_review:
            main[_("Return…")] = self._return
        if run.awaits_approval:
            main[_("Approve…")] = partial(ask_to_approve, self.shell, run, self.reopen)
        if run.is_correctable:
            main[_("Correct…")] = self._correct
        if run.is_approved and run.method.verification and item:
            more[_("Enter the register's number…")] = partial(self._register, item)
            if item.verdict == "pass" and run.method.verification.as_reference:
                more[_("Use as a reference thermometer")] = partial(self._promote, item)
        if item and needs_spare(run, item):
            main[_("Find a spare")] = partial(self.shell.find_spare, run.method.info.job_of, *proposed_survivor(item))
        if item and item.serial:
            more[_("All runs of this part")] = partial(self.shell.show_part, item.serial)
        for other in filter(None, (run.corrects, *run.corrections)):
            more[_("Open run {run}", run=other)] = partial(self.shell.show_run, other)
        if run.is_annullable:
            (main if run.is_unfinished else more)[_("Annul the run…")] = partial(
                ask_to_annul, self.shell, run, self.reopen
            )
        return main, more

    def _resume(self, repeats: dict[str, str] | None = None, next_part: str = "") -> None:
        self.shell.resume_run(self.run.method.info.id, self.run.id, repeats, next_part)

    def _next_part(self) -> None:
        run = self.run
        if not run.method.takes_next_part:
            self.shell.start_test(run.method.info.id, like=run)
            return
        serial = Field("serial", _("Scan or type the next serial number."))
        serial.type_in(next_serial(run.serials[-1]))

        def go_on() -> None:
            if not serial.typed.strip():
                raise InputError(_("Fill in this field"))
            self._resume(next_part=serial.typed.strip())

        note = label(_("It joins this lot, with the same settings."), "faint")
        Dialog(self.shell.window(), _("Next part"), serial, note, verb=_("Start"), action=go_on)
        serial.setFocus(Qt.FocusReason.TabFocusReason)  # selects the text, so that a scanner replaces it

    def _repeat(self) -> None:
        ask_to_repeat(self.shell.window(), plan_of(self.run), lambda step, reason: self._resume({step: reason}))

    def _withdraw(self, item: Item) -> None:
        def withdraw(reason: str) -> None:
            work = partial(review.withdraw, self.shell.lab, self.run.id, item.serial, reason)
            dialog.close_after(_("Evaluating"), work, self.reopen)

        dialog = ask_reason(
            self.shell.window(), _("Withdraw {serial} from the run", serial=item.serial), _("Withdraw"), withdraw
        )

    def _return(self) -> None:
        def send_back(comment: str) -> None:
            review.return_run(self.shell.lab, self.run.id, comment)
            self.reopen()

        ask_reason(self.shell.window(), _("Return the run to the technician"), _("Return"), send_back)

    def _correct(self) -> None:
        note = label(_("A copy of the run opens for amendment. Its approval replaces the documents that have changed."))

        def correct(reason: str) -> None:
            made: list[int] = []

            def work() -> None:
                made.append(review.start_correction(self.shell.lab, self.run.id, reason))

            dialog.close_after(_("Evaluating"), work, lambda: self.shell.show_run(made[0]))

        dialog = ask_reason(
            self.shell.window(), _("Correct run {run}", run=self.run.id), _("Make a correction"), correct, note
        )

    def _register(self, item: Item) -> None:
        number = Field("number", _("Register number"))
        number.type_in(self.run.register_numbers.get(item.serial, ""))

        def enter() -> None:
            review.enter_register_number(self.shell.lab, self.run.id, item.serial, number.typed)
            self.reopen()

        Dialog(self.shell.window(), _("The record's number in ФГИС «Аршин»"), number, verb=_("Save"), action=enter)

    def _promote(self, item: Item) -> None:
        standard = promote(self.shell.lab, self.run, item.serial)
        tell(
            self.shell.window(),
            _("{name} is in the equipment register, with its curve.", name=standard.title),
            QMessageBox.Icon.Information,
        )
