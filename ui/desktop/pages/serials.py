"""The dialog that corrects a part's serial number."""

from functools import partial

from app import review
from app.runs.run import Run
from methods.frame.results import Item
from resources.i18n import _
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Action, Combo, label
from ui.desktop.widgets.dialogs import ask_reason
from ui.desktop.widgets.fields import Field, FieldGrid


def ask_to_correct_serial(shell: Shell, run: Run, item: Item | None, then: Action) -> None:
    parts = Combo({each.serial: each.serial or "—" for each in run.result.items}, item and item.serial)
    new = Field("serial", _("The right number"))
    notes = [label(_("The old number stays in the run's history and in its protocol."), "faint")]
    if run.method.verification:
        taken = _("What was taken from the old number's last verification does not change. Check the particulars.")
        notes.append(label(taken, "faint"))

    def correct(reason: str) -> None:
        work = partial(review.correct_serial, shell.lab, run.id, parts.chosen, new.typed, reason)
        dialog.close_after(_("Evaluating"), work, then)

    fields = FieldGrid([Field("part", _("Serial number"), editor=parts), new], 2)
    dialog = ask_reason(shell.window(), _("Correct a serial number"), _("Save"), correct, fields, *notes)
    new.setFocus()
