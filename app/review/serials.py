"""Correcting a part's serial number. The readings stay as stored, and the history keeps the old number."""

from dataclasses import replace
from typing import Any

from app.lab.lab import AccessLevel, Lab
from app.review.guards import require_reason, require_unchanged
from app.runs import renaming
from app.runs.finding import load_run
from app.runs.run import Run
from app.runs.saving import store_result
from app.runs.spares import recalled_facts
from resources.errors import InputError
from resources.i18n import _
from storage import runs as stored
from storage.runs import StoredReading
from storage.states import EventKind, Origin


def correct_serial(lab: Lab, run_id: int, old: str, new: str, reason: str) -> None:
    lab.require(AccessLevel.TECHNICIAN)
    run = load_run(lab, run_id)
    run.require_editable()
    if run.origin is Origin.SPARE:
        raise InputError(_("This pair's sensors come from other runs. Annul it, and correct the number there."))
    run.item(old)
    new = _checked(run, new)
    require_reason(reason)
    serials = [new if each == old else each for each in run.serials]
    pairs = zip(run.steps, replace(run, serials=serials).steps, strict=True)
    steps = {before.key: after.key for before, after in pairs if before.key != after.key}
    correction = {"old": old, "new": new, "steps": steps, "through": run.readings[-1].number if run.readings else 0}
    renamed = replace(run, serials=serials, history=list(run.history), stored_result=None)
    coming = replace(run.history[-1], id=run.history[-1].id + 1, data=correction)
    renamed.planned = renaming.replay(coming, run.planned, renamed.readings, renamed.history)
    recalled = _recalled_anew(lab, run, new)
    renamed.readings = [*renamed.readings, *recalled]
    result = renamed.evaluate()  # a large batch takes long, so this is done before the archive is locked
    with lab.archive.writing() as connection:
        require_unchanged(connection, run)
        stored.add_readings(connection, lab.who, run_id, recalled)
        for before, after in steps.items():
            if trace := stored.load_trace(connection, run_id, before):
                stored.save_trace(connection, run_id, after, trace)
        event: dict[str, Any] = correction | {"reason": reason}
        store_result(
            connection, lab.who, renamed, result, EventKind.SERIAL_CORRECTED, run.status, {"parts": serials}, **event
        )


def _recalled_anew(lab: Lab, run: Run, serial: str) -> list[StoredReading]:
    """What the archive told of the wrong number, such as a sensor's own curve, is not this part's."""
    if run.method.recall is None or run.is_simulated:
        return []
    facts = {"serial": serial, **run.method.recall(run.planned, serial, lambda sensor, pipe: None)}
    for found in recalled_facts(lab, run.method, run.planned, [serial]):
        facts |= found.values
    return [StoredReading(facts, is_fact=True, number=run.readings[-1].number + 1 if run.readings else 1)]


def _checked(run: Run, typed: str) -> str:
    new = str(run.method.known_settings["serial"].parse(typed))
    if not new or ";" in new:
        raise InputError(_("Give one serial number, without a semicolon"))
    if new in {*run.serials, *(reading.values.get("serial") for reading in run.readings), run.planned.serial}:
        raise InputError(_("This run already has a part numbered “{serial}”", serial=new))
    return new
