"""A wizard that has several jobs offers them above its first page."""

from functools import partial
from typing import TYPE_CHECKING

from methods.pairing import INFO as PAIRING
from methods.registry import method_infos
from resources.i18n import _
from ui.desktop.widgets.basics import Action, LayoutItem, button, row

if TYPE_CHECKING:
    from ui.desktop.wizard.frame import Wizard

SPARE_JOB = "spare"


def job_buttons(wizard: "Wizard", current: str) -> list[LayoutItem]:
    window, family = wizard.main_window, wizard.method.info.job_of or wizard.method.info.id
    jobs: dict[str, tuple[str, Action]] = {}
    for info in (each for each in method_infos().values() if family in (each.id, each.job_of)):
        jobs[info.id] = (_(info.job_title), partial(window.start_wizard, info.id))
        if info is PAIRING:
            jobs[SPARE_JOB] = (_("Find a spare"), partial(window.start_wizard, info.id, _show_spares))
    if len(jobs) < 2:
        return []
    buttons = {key: button(title, action) for key, (title, action) in jobs.items()}
    buttons[current].setCheckable(True)
    buttons[current].setChecked(True)
    return [row(*buttons.values(), None)]


def _show_spares(wizard: "Wizard") -> None:
    from ui.desktop.wizard.spare import SparePage

    wizard.put(SparePage(wizard))
