"""How a running test stands, in the few words that the side bar has room for."""

import math

from app.running.forecast import time_left_words
from app.running.progress import Phase, RunProgress
from resources.i18n import _
from ui.desktop.shell import Need, Standing

SHOWN_SERIALS = 3


def parts_words(serials: list[str] | tuple[str, ...]) -> str:
    if len(serials) > SHOWN_SERIALS:
        return _("No. {serial}", serial=f"{serials[0]} … {serials[-1]} ({len(serials)})")
    return _("No. {serial}", serial="; ".join(serials)) if serials else ""


def running_standing(title: str, now: RunProgress) -> Standing:
    need = Need.NOTHING
    call = ""
    if now.question and now.question.wait_left_s:
        state = _("Settling")
    elif now.question:
        prompt = now.question.prompt
        need = Need.HELP if prompt.is_alarm else Need.AN_ANSWER
        state = _("Needs help") if prompt.is_alarm else _("Your turn")
        call = str(prompt.instruction)
    elif now.is_stopping or now.phase in (Phase.ENDING, Phase.ENDED):
        state = _("Ending")
    else:
        state = _("Paused") if now.phase is Phase.PAUSED else _("Measuring")
    return Standing(title, parts_words(now.serials), state, need, call, time_left=_time_left(now), is_running=True)


def _time_left(now: RunProgress) -> str:
    if now.question and now.question.wait_left_s:
        return _("Read in {minutes} min", minutes=math.ceil(now.question.wait_left_s / 60))
    return time_left_words(now.seconds_left) or _(
        "Steps done: {done} of {count}", done=len(now.done), count=len(now.steps)
    )
