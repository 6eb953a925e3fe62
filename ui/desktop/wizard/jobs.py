"""A wizard that has several jobs offers them above its first page."""

from functools import partial

from methods.frame.info import MethodInfo
from methods.registry import method_infos
from resources.i18n import _
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Action, LayoutItem, button, row

SPARE_JOB = "spare"


def job_buttons(shell: Shell, own: MethodInfo, current: str) -> list[LayoutItem]:
    family = own.job_of or own.id
    jobs: dict[str, tuple[str, Action]] = {}
    for info in (each for each in method_infos().values() if family in (each.id, each.job_of)):
        jobs[info.id] = (_(info.job_title), partial(shell.start_test, info.id))
        if info.has_spares:
            jobs[SPARE_JOB] = (_("Find a spare"), partial(shell.find_spare, info.id))
    if len(jobs) < 2:
        return []
    buttons = {key: button(title, action) for key, (title, action) in jobs.items()}
    buttons[current].setCheckable(True)
    buttons[current].setChecked(True)
    return [row(*buttons.values(), None)]
