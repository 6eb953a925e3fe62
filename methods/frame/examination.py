"""What a verification looks at before it measures: the instrument's state and its insulation."""

from dataclasses import replace
from typing import Any

from instruments.operator import Prompt
from methods.frame.results import Check, judge
from methods.frame.room import entry_for
from methods.frame.session import Session
from methods.frame.settings import Settings
from resources import units
from resources.i18n import N_, Text, text
from resources.numbers import Above

INSPECTION_OUTCOMES = {"pass": N_("Met"), "fail": N_("Not met")}


def noting_end_of_scale(given: Any) -> Any:
    """Settings with `insulation_above_mohm`, where the insulation was typed as >1000."""
    found = given.get("insulation_mohm")
    return given | {"insulation_above_mohm": found} if isinstance(found, Above) else given


def judge_inspection(outcome: str, note: str, clause: str = "") -> Check:
    title = text("Inspection and continuity")
    if not outcome:
        return Check("inspection", title, clause, "incomplete", notes=[text("Not recorded.")])
    notes = [text("{note}", note=note)] if note else []
    return Check("inspection", title, clause, judge(outcome == "pass"), notes=notes)


def judge_insulation(found_mohm: float | None, above_mohm: float | None, least_mohm: float, clause: str = "") -> Check:
    """`above_mohm` equals what was found where that was only the end of the megohmmeter's scale."""
    title = text("Insulation resistance")
    check = Check("insulation", title, clause, "incomplete", found_mohm, least_mohm, "≥", units.MEGAOHM)
    if found_mohm is None:
        check.notes.append(text("Not recorded."))
    elif found_mohm != above_mohm:
        check.status = judge(found_mohm >= least_mohm)
    elif found_mohm >= least_mohm:
        check.status = "pass"
        check.title = text("Insulation resistance, more than")
    else:
        check.notes.append(text("The megohmmeter's scale ends below the limit."))
    return check


def ask_insulation(
    session: Session, settings: Settings, serial: str, instruction: Text, least_mohm: float, clause: str = ""
) -> None:
    """A part whose insulation is too low is set aside. That ends its verification, so it takes two readings."""
    least = text("Required: at least {limit:g} MΩ.", limit=least_mohm)
    entry = entry_for(settings, "insulation_mohm")
    prompt = Prompt("examine", instruction, clause, (entry,), (least,), about={"serial": serial})
    for _reading in range(2):
        found = session.ask(prompt)[entry.key]
        found_mohm = None if found is None else float(found)
        above_mohm = found_mohm if isinstance(found, Above) else None
        is_too_low = judge_insulation(found_mohm, above_mohm, least_mohm).status == "fail"
        if not is_too_low:
            break
        again = text(
            "{found:g} MΩ makes {serial} unfit. Read the insulation again, and enter it.",
            found=float(found),
            serial=serial,
        )
        prompt = replace(prompt, instruction=again)
    session.state(serial=serial, insulation_mohm=found_mohm, insulation_above_mohm=above_mohm)
    if is_too_low:
        session.set_aside(serial, "unfit")
