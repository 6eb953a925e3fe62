"""The dialog that repeats a step. It says beforehand what else the standard then wants measured again."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from app.runs.plan import Plan
from methods.frame.serials import in_brief
from resources.errors import InputError
from resources.i18n import _, sentences
from ui.desktop.widgets.basics import Banner, Combo, label
from ui.desktop.widgets.dialogs import ask_reason
from ui.desktop.widgets.fields import Field

LISTED_STEPS = 12


def ask_to_repeat(parent: QWidget, plan: Plan, repeat: Callable[[str, str], object], chosen: str = "") -> None:
    """`repeat` takes the step's key and the reason."""
    if not (done := [step for step in plan.steps if step.key in plan.done]):
        raise InputError(_("No step is finished yet"))
    steps = Combo({step.key: str(step.title) for step in done}, chosen or done[-1].key)
    entailed = Banner("caution")

    def explain() -> None:
        try:
            later = in_brief([str(step.title) for step in plan.reopened_by(steps.chosen)], LISTED_STEPS)
        except InputError as refusal:
            entailed.say(str(refusal), "bad")
            dialog.main_button.setEnabled(False)
        else:
            dialog.main_button.setEnabled(True)
            again = _("These are then measured again too: {steps}.", steps=later)
            entailed.say(sentences(again, plan.step(steps.chosen).order.reason or "") if later else "", "caution")

    steps.on_change(explain)
    dialog = ask_reason(
        parent,
        _("Repeat a step"),
        _("Repeat"),
        lambda reason: repeat(steps.chosen, reason),
        Field("step", _("Step"), editor=steps),
        entailed,
        label(_("Its present readings stay in the archive, marked as superseded."), "faint"),
        width=560,
    )
    explain()
