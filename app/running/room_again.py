"""A run that goes on into another day has its room recorded again."""

import datetime

from app.running.journal import RunJournal
from methods.frame.room import ROOM_SETTINGS
from methods.frame.session import Session

ROOM_STEP = "room"


def ask_room_again(journal: RunJournal, session: Session) -> None:
    """Call it between steps, and only while somebody is at the bench: an unattended run must not wait at midnight."""
    run = journal.run
    if run.is_simulated or run.bench.is_notebook or ROOM_STEP not in journal.done:
        return
    stated = (each for each in reversed(run.readings) if each.step == ROOM_STEP and ROOM_SETTINGS[0] in each.values)
    latest = next(stated, None)
    if latest and datetime.datetime.fromisoformat(latest.taken_at).astimezone().date() < datetime.date.today():
        journal.step = ROOM_STEP
        session.memory["is_later_day"] = True
        next(step for step in run.steps if step.key == ROOM_STEP).perform(session)
