"""Putting a run right before it is approved. Nothing is overwritten: what is stated later is laid over the earlier."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from app.lab.certificates import as_certified_on
from app.lab.equipment import list_equipment
from app.lab.lab import AccessLevel, Lab
from app.review.guards import require_reason, require_unchanged
from app.review.reconverting import reconverted
from app.review.refusals import days_of
from app.runs.finding import load_run
from app.runs.run import Run
from app.runs.saving import store_result, stored_bench
from methods.frame.equipment import Equipment
from methods.frame.settings import Setting, Settings, parse_values
from resources.errors import InputError
from resources.i18n import _
from storage import runs as stored
from storage import trail
from storage.runs import StoredReading
from storage.states import EventKind

_NEVER_AMENDED = ("serial", "count", "scan")  # they list the parts


def is_particular(declared: Setting) -> bool:
    """It describes the part or the room. The other settings say how the part is judged."""
    return declared.amendable or declared.group == "paper"


def amendable(run: Run, of_one_part: bool = False) -> dict[str, Setting]:
    """How a part is judged can change only once it is measured, and part by part only in a verification."""

    def is_offered(name: str, declared: Setting) -> bool:
        if is_particular(declared):
            return True
        if name in _NEVER_AMENDED or declared.group == "hidden" or declared.guided_only or not run.is_finished:
            return False
        return not of_one_part or (run.method.verification is not None and name not in run.method.limit_settings)

    return {name: declared for name, declared in run.method.known_settings.items() if is_offered(name, declared)}


def amend(lab: Lab, run_id: int, serial: str | None, typed: Mapping[str, Any], reason: str) -> None:
    """For one part or for the whole run. The trail keeps the old and the new."""
    amend_parts(lab, run_id, {serial: typed}, reason)


def amend_parts(lab: Lab, run_id: int, typed: Mapping[str | None, Mapping[str, Any]], reason: str) -> None:
    """By serial number, with None for the whole run. They are stored together, or not at all."""
    run = open_for_amending(lab, run_id)
    facts = []
    events = []
    for serial, own in typed.items():
        is_whole = serial is None or len(run.result.items) == 1
        current = run.settings if serial is None and len(run.result.items) != 1 else run.settings_for(run.item(serial))
        wanted = _amended(run, current, parse_values(amendable(run, not is_whole), own))
        if fact := _difference(current, wanted):
            sides = _sides(run, current, wanted)
            if not all(is_particular(run.method.known_settings[name]) for name in sides["new"]):
                lab.require(AccessLevel.SUPERVISOR)
            facts.append(StoredReading(fact if is_whole else {"serial": serial, **fact}, is_fact=True))
            events.append({"serial": serial, **sides})
    if facts:
        store_amendment(lab, run, facts, EventKind.AMENDED, events, reason)


def _amended(run: Run, current: Settings, parsed: dict[str, Any]) -> Settings:
    """A setting that no longer applies, such as platinum's range for rhodium-iron, goes back to its default."""
    known = run.method.known_settings
    before = dict(current) | current.limits
    after = before | parsed
    kept = {
        name: value
        for name, value in after.items()
        if name not in known or known[name].applies(after) or not known[name].applies(before)
    }
    wanted: Settings = run.method.settings_of(kept)
    return wanted


def _difference(current: Settings, wanted: Settings) -> dict[str, Any]:
    old = current.model_dump(mode="json")
    return {name: value for name, value in wanted.model_dump(mode="json").items() if old[name] != value}


def _sides(run: Run, current: Settings, wanted: Settings) -> dict[str, dict[str, Any]]:
    old, new = (each.model_dump(mode="json") | each.limits for each in (current, wanted))
    changed = [name for name in run.method.known_settings if old.get(name) != new.get(name)]
    return {"old": {name: old.get(name) for name in changed}, "new": {name: new.get(name) for name in changed}}


def change_equipment(lab: Lab, run_id: int, keys: Mapping[str, str], reason: str) -> None:
    """The register's key by role, with an empty one for none. Each has its certificate of the run's day."""
    run = open_for_amending(lab, run_id)
    labels = {role.name: role.label for role in run.method.roles(run.settings)}
    register = {each.key: each for each in list_equipment(lab)}
    if run.is_simulated or not keys.keys() <= labels.keys() or not set(keys.values()) <= {"", *register}:
        raise InputError(_("Choose the equipment from the register, for a role of a real run"))
    standards = {role: each for role, each in run.standards.items() if role not in keys}
    standards |= {role: as_certified_on(lab, register[key], days_of(run)[0]) for role, key in keys.items() if key}
    changed = [role for role in keys if run.standards.get(role) != standards.get(role)]
    if not changed:
        return
    event: dict[str, Any] = {
        side: {labels[role]: _cited(each.get(role)) for role in changed}
        for side, each in (("old", run.standards), ("new", standards))
    }
    readings, of_curves = _follow_curves(lab, run, {role: standards.get(role) for role in changed})
    was_equipped = run.method.equip(run.settings, run.standards)
    defaults = {name: type(run.settings).model_fields[name].default for name in was_equipped}
    wanted = run.settings.model_copy(update=defaults | dict(run.method.equip(run.settings, standards)))
    facts = [StoredReading(fact, is_fact=True)] if (fact := _difference(run.settings, wanted)) else []
    bench = stored_bench(run.bench, standards)
    equipped = replace(run, standards=standards)
    store_amendment(lab, equipped, [*readings, *facts], EventKind.AMENDED, [event | of_curves], reason, bench=bench)


def _cited(standard: Equipment | None) -> str:
    if standard is None:
        return ""
    return f"{standard.title} ({standard.certificate})" if standard.certificate else standard.title


def _follow_curves(
    lab: Lab, run: Run, changed: Mapping[str, Equipment | None]
) -> tuple[list[StoredReading], dict[str, Any]]:
    """The readings that the new references' curves give, and what the amendment's event must say of curves."""
    if not run.is_guided or not run.readings:
        return [], {}
    on_readout = changed.keys() & run.bench.on_readout.keys()
    with_curves = {role: new for role, new in changed.items() if role in on_readout and new and new.curve}
    readings = reconverted(run, with_curves, lab.who)
    event: dict[str, Any] = {"reconverted": sorted(with_curves)} if readings else {}
    if without_curves := (on_readout - with_curves.keys()) & run.standards.keys():
        # The sheets hold ohms, and a corrected cell must go through the same curve as its fellows.
        event["references"] = {role: run.standards[role].model_dump(mode="json") for role in without_curves}
        event["through"] = run.readings[-1].number
    in_degrees = ((run.standards.get(role), changed[role]) for role in changed.keys() - on_readout)
    event["other_curve"] = any(old and old.curve and old.curve != (new and new.curve) for old, new in in_degrees)
    return readings, event


def withdraw(lab: Lab, run_id: int, serial: str, reason: str) -> None:
    """Take a part that cannot be measured out of a lot, so that the rest can be approved. The protocol names it."""
    run = open_for_amending(lab, run_id)
    if not run.may_withdraw(run.item(serial)):
        raise InputError(_("Only an incomplete part can be withdrawn, and not the only one"))
    store_amendment(
        lab,
        run,
        [StoredReading({"serial": serial, "withdrawn": reason}, is_fact=True)],
        EventKind.WITHDRAWN,
        [{"serial": serial}],
        reason,
    )


def open_for_amending(lab: Lab, run_id: int) -> Run:
    lab.require(AccessLevel.TECHNICIAN)
    run = load_run(lab, run_id)
    run.require_editable()
    return run


def store_amendment(
    lab: Lab,
    run: Run,
    added: Sequence[StoredReading],
    kind: EventKind,
    events: Sequence[dict[str, Any]],
    reason: str,
    **columns: Any,
) -> None:
    """Calculate the run afresh with these further readings or facts, and store them with their events."""
    require_reason(reason)
    last_number = run.readings[-1].number if run.readings else 0
    stated = [replace(each, number=number) for number, each in enumerate(added, last_number + 1)]
    coming = [replace(run.history[-1], kind=kind, data=event) for event in events]
    amended = replace(run, readings=[*run.readings, *stated], history=[*run.history, *coming])
    result = amended.evaluate()  # a large batch takes long, so this is done before the archive is locked
    for item in result.items if run.method.verification else ():
        run.settings_for(item).check()  # what is stated of the whole run must agree with each instrument's own
    *earlier, last = ({"reason": reason} | event for event in events)
    with lab.archive.writing() as connection:
        require_unchanged(connection, run)
        stored.add_readings(connection, lab.who, run.id, stated)
        trail.log_each(connection, lab.who, kind, run.id, earlier)
        store_result(connection, lab.who, run, result, kind, run.status, columns, **last)
