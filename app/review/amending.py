"""Putting a run right before it is approved."""

from collections.abc import Mapping
from typing import Any

from app.lab.lab import AccessLevel, Lab
from app.review.guards import require_reason, require_unchanged
from app.runs.finding import load_run
from app.runs.run import Run
from app.runs.saving import store_result
from methods.frame.settings import Setting, parse_values
from resources.errors import InputError
from resources.i18n import _
from storage import runs as stored
from storage.runs import StoredReading
from storage.states import EventKind


def amendable(run: Run) -> dict[str, Setting]:
    return {name: declared for name, declared in run.method.known_settings.items() if declared.amendable}


def amend(lab: Lab, run_id: int, serial: str | None, typed: Mapping[str, Any], reason: str) -> None:
    """Put particulars right, for one part or for the whole run. The trail keeps the old and the new."""
    lab.require(AccessLevel.TECHNICIAN)
    run = load_run(lab, run_id)
    run.require_editable()
    current = run.settings if serial is None else run.settings_for(run.item(serial))
    wanted = type(current).model_validate(dict(current) | parse_values(amendable(run), typed))
    old = current.model_dump(mode="json")
    new = wanted.model_dump(mode="json")
    if changed := [name for name in typed if old[name] != new[name]]:
        sides = {"old": {name: old[name] for name in changed}, "new": {name: new[name] for name in changed}}
        _state(lab, run, serial, sides["new"], EventKind.AMENDED, sides, reason)


def withdraw(lab: Lab, run_id: int, serial: str, reason: str) -> None:
    """Take a part that cannot be measured out of a lot, so that the rest can be approved. The protocol names it."""
    run = load_run(lab, run_id)
    if not run.may_withdraw(run.item(serial)):
        raise InputError(_("Only an incomplete part can be withdrawn, and not the only one"))
    _state(lab, run, serial, {"withdrawn": reason}, EventKind.WITHDRAWN, {}, reason)


def _state(
    lab: Lab, run: Run, serial: str | None, facts: dict[str, Any], kind: EventKind, event: dict[str, Any], reason: str
) -> None:
    lab.require(AccessLevel.TECHNICIAN)
    run.require_editable()
    require_reason(reason)
    fact = StoredReading(facts if serial is None else {"serial": serial, **facts}, is_fact=True)
    run.readings.append(fact)
    result = run.evaluate()  # a large batch takes long, so this is done before the archive is locked
    with lab.archive.writing() as connection:
        require_unchanged(connection, run)
        stored.add_readings(connection, lab.who, run.id, [fact])
        store_result(connection, lab.who, run, result, kind, run.status, serial=serial, reason=reason, **event)
