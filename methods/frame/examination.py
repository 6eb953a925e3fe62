"""What a verification looks at before it measures: the instrument's state and its insulation."""

from typing import Any

from methods.frame.results import Check, judge
from resources import units
from resources.i18n import N_, text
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
