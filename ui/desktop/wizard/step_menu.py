"""What the technician can do with a step of a run under way. The rules themselves are in `app.runs.plan`."""

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QWidget, QWidgetAction

from app.running.runner import Runner
from methods.frame.session import Step
from resources.errors import UserError
from resources.i18n import _
from ui.desktop.pages.repeating import ask_to_repeat
from ui.desktop.widgets.basics import Action, attempt, label

EXPLANATION_WIDTH = 340


class StepMenu:
    """Choosing, postponing and repeating the steps of one run."""

    def __init__(self, wizard: QWidget, runner: Runner, require_log_in: Action) -> None:
        self._wizard = wizard
        self._runner = runner
        self._require_log_in = require_log_in

    def open(self, step: Step, place: QPoint) -> None:
        menu = QMenu(self._wizard)
        menu.setObjectName("step")
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        actions, explanation = self._offer(step)
        if explanation:
            words = label(explanation)
            words.setContentsMargins(12, 8, 12, 8)
            words.setParent(menu)
            words.ensurePolished()  # its height follows from the theme's font
            words.setFixedSize(EXPLANATION_WIDTH, words.heightForWidth(EXPLANATION_WIDTH))
            shown = QWidgetAction(menu)
            shown.setDefaultWidget(words)
            menu.addAction(shown)
        for title, action in actions.items():
            menu.addAction(title, partial(attempt, self._wizard, action))
        menu.popup(place)

    def _offer(self, step: Step) -> tuple[dict[str, Action], str]:
        """What may be done with it, and why the rest may not."""
        runner = self._runner
        now = runner.progress()
        plan = now.plan
        actions: dict[str, Action] = {}
        try:
            self._require_log_in()
            if step.key in plan.done:
                plan.reopened_by(step.key)
                return {_("Repeat…"): partial(self.ask_to_repeat, step.key)}, ""
            if plan.is_set_aside(step):
                return {}, _("Its part is set aside. To take it back, repeat the step in which that was done.")
            if step.key not in plan.postponed:
                actions[_("Postpone")] = partial(runner.postpone, step.key)
            plan.require_free(step.key)
        except UserError as refusal:
            return actions, str(refusal)
        if now.step and now.step.key == step.key:
            return actions, ""
        choices: dict[str, Action] = {_("Measure it now"): partial(runner.choose, step.key)}
        if now.step:
            choices[_("Measure it next")] = partial(runner.choose, step.key, at_once=False)
        return choices | actions, ""

    def ask_to_repeat(self, key: str = "") -> None:
        self._require_log_in()
        ask_to_repeat(self._wizard, self._runner.progress().plan, self._runner.repeat, key)
