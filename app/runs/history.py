"""The audit trail in words: one run's history, or the whole archive's."""

import datetime
from typing import Any

from app.lab.lab import Lab, LabDetails
from app.lab.people import Person
from app.runs.run import Run, load_text
from methods.frame.equipment import Equipment
from methods.frame.report import Table
from methods.frame.results import VERDICT_LABELS
from methods.frame.settings import Form, Setting, describe
from methods.registry import load_method, method_infos
from resources.i18n import N_, _, format_moment
from storage import trail
from storage.states import EventKind
from storage.trail import Event

EVENT_LABELS = {
    EventKind.CREATED: N_("Created"),
    EventKind.CONNECTED: N_("Instruments connected"),
    EventKind.FOUND_ON: N_("A source was found switched on, and was brought down"),
    EventKind.PAUSED: N_("Paused"),
    EventKind.FAULT: N_("Paused by a fault"),
    EventKind.BY_HAND: N_("Went on by hand"),
    EventKind.SUPERSEDED: N_("Readings superseded"),
    EventKind.POSTPONED: N_("Step postponed"),
    EventKind.CHOSEN: N_("Step chosen"),
    EventKind.SERIAL_CORRECTED: N_("Serial number corrected"),
    EventKind.PART_ADDED: N_("Part added"),
    EventKind.READING_CORRECTED: N_("Reading corrected"),
    EventKind.TIME_GAP: N_("A gap in time"),
    EventKind.INTERRUPTED: N_("Interrupted"),
    EventKind.STOPPED: N_("Stopped"),
    EventKind.RESUMED: N_("Resumed after a break"),
    EventKind.UNSAFE: N_("The safe state was not confirmed"),
    EventKind.FINISHED: N_("Finished"),
    EventKind.AMENDED: N_("Amended"),
    EventKind.WITHDRAWN: N_("Part withdrawn"),
    EventKind.RETURNED: N_("Returned"),
    EventKind.APPROVED: N_("Approved"),
    EventKind.ISSUED: N_("Document issued"),
    EventKind.REPLACED: N_("Replaced by a correction"),
    EventKind.ANNULLED: N_("Run annulled"),
    EventKind.DOCUMENT_ANNULLED: N_("Document annulled"),
    EventKind.DOCUMENT_REPLACED: N_("Document replaced"),
    EventKind.NUMBERS_RESERVED: N_("Numbers set aside for its documents"),
    EventKind.EXPORTED: N_("Exported"),
    EventKind.REGISTERED: N_("Register's number entered"),
    EventKind.RECORD: N_("List changed"),
    EventKind.RESTORED: N_("Archive restored from a backup"),
    EventKind.DAMAGE_ACCEPTED: N_("Damage accepted"),
}
# What a protocol must own up to.
BREAKS = (
    EventKind.FAULT,
    EventKind.BY_HAND,
    EventKind.SUPERSEDED,
    EventKind.READING_CORRECTED,
    EventKind.TIME_GAP,
    EventKind.SERIAL_CORRECTED,
    EventKind.INTERRUPTED,
    EventKind.STOPPED,
    EventKind.RESUMED,
    EventKind.UNSAFE,
    EventKind.AMENDED,
    EventKind.WITHDRAWN,
)
_LISTED_NUMBERS = 6
_RECORD_FORMS: dict[str, type[Form]] = {"standard": Equipment, "person": Person, "lab": LabDetails}
_CHANGED_WHOLE = {"password_hash": N_("Password"), "logo": N_("Logo"), "curve": N_("Curve"), "links": N_("Equipment")}


def _declared(data: dict[str, Any], run: Run | None) -> dict[str, Setting]:
    """The settings that an event's old and new values go by."""
    kind, _colon, method_id = data.get("kind", "").partition(":")
    if method_id in method_infos():
        return load_method(method_id).known_settings
    if form := _RECORD_FORMS.get(kind):
        return describe(form)
    return run.method.known_settings if run else {}


def _changes(data: dict[str, Any], run: Run | None) -> list[str]:
    old = data.get("old")
    new = data.get("new")
    if not isinstance(old, dict) or not isinstance(new, dict):
        return []
    known = _declared(data, run)
    changes = []
    for name in old | new:
        if not (old.get(name) or new.get(name)) or name == "key":
            continue
        if name in _CHANGED_WHOLE:
            changes.append(_("{name}: changed", name=_(_CHANGED_WHOLE[name])))
        elif name == "on":
            changes.append(_("Turn accounts on") if new.get(name) else _("Turn accounts off"))
        else:
            declared = known.get(name)
            sides = (
                declared.show(each) if declared else str(each or "") for each in (_plain(old, name), _plain(new, name))
            )
            changes.append(f"{_(declared.label if declared else name)}: {' → '.join(side or '—' for side in sides)}")
    return changes


def _plain(values: dict[str, Any], name: str) -> Any:
    value = values.get(name)
    return tuple(value) if isinstance(value, list) else value


def _summarise(numbers: list[str]) -> str:
    return ", ".join(numbers) if len(numbers) <= _LISTED_NUMBERS else f"{numbers[0]} … {numbers[-1]} ({len(numbers)})"


def _words(data: dict[str, Any], name: str) -> str:
    """In the current language, unless it was stored as plain words."""
    said = data.get(f"{name}_text") or data.get(name) or ""
    return str(load_text(said) if isinstance(said, dict) else said)


def _concerns(data: dict[str, Any]) -> str:
    """What an approver was told."""
    told = " ".join(str(load_text(each["words"])) for each in data.get("concerns", ()))
    if not told:
        return ""
    return (
        _("Acknowledged: {concerns}", concerns=told) if data["acknowledged"] else _("Warned: {concerns}", concerns=told)
    )


def _details(event: Event, run: Run | None, step_titles: dict[str, str]) -> str:
    data = event.data
    parts = [
        step_titles.get(data.get("step", ""), ""),
        *(str(data.get(name) or "") for name in ("title", "source", "format", "serial", "number")),
        _words(data, "what"),
        f"{data['old'] or '—'} → {data['new']}" if event.kind == EventKind.SERIAL_CORRECTED else "",
        *(_("Run {run}", run=data[name]) for name in ("corrects", "by") if name in data),
        _summarise(list(data.get("numbers") or data.get("successors") or ())),
        *_changes(data, run),
        _concerns(data),
        _words(data, "reason"),
        _(VERDICT_LABELS[data["verdict"]]) if event.kind == EventKind.FINISHED else "",
    ]
    return "; ".join(filter(None, parts))


def _event_row(event: Event, run: Run | None, step_titles: dict[str, str]) -> list[str]:
    moment = datetime.datetime.fromisoformat(event.data["happened_at"]) if "happened_at" in event.data else event.at
    return [format_moment(moment), event.who, _(EVENT_LABELS[event.kind]), _details(event, run, step_titles)]


def history_table(run: Run, kinds: tuple[EventKind, ...] = tuple(EVENT_LABELS)) -> Table:
    titles = {step.key: str(step.title) for step in run.steps}
    rows = [_event_row(event, run, titles) for event in run.events(*kinds)]
    return Table(_("History"), [_("When"), _("Who"), _("Event"), _("Details")], rows)


def audit_table(lab: Lab, limit: int = 2000) -> Table:
    with lab.archive.reading() as connection:
        events = trail.latest_events(connection, limit)
    rows = [[str(event.run_id or ""), *_event_row(event, None, {})] for event in events if event.kind in EVENT_LABELS]
    return Table(_("Audit trail"), [_("Run"), _("When"), _("Who"), _("Event"), _("Details")], rows)
