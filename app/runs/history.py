"""The audit trail in words: one run's history, or the whole archive's."""

import datetime
from dataclasses import dataclass, field
from typing import Any

from app.lab.approval_rules import CONCERN_LABELS, ApprovalRules
from app.lab.details import LabDetails
from app.lab.lab import Lab
from app.lab.people import Person
from app.lab.register_rules import RecordDetails, RegisterRules
from app.runs.run import Run
from app.runs.texts import load_text
from methods.frame.equipment import Equipment
from methods.frame.method import Method
from methods.frame.report import Table, in_unit
from methods.frame.results import VERDICT_LABELS
from methods.frame.serials import by_its_ends
from methods.frame.settings import Form, Setting, describe
from methods.registry import load_method, method_infos
from resources.i18n import N_, _, format_moment
from resources.numbers import exact
from storage import journal, trail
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
    EventKind.RECORD_REFUSED: N_("Arshin refused the record"),
    EventKind.RECORD_DESCRIBED: N_("Record for Arshin amended"),
    EventKind.RECORD_SETTLED: N_("Taken off the queue for Arshin"),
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
_WRITTEN_AT_ONCE = datetime.timedelta(minutes=1)
_RECORD_FORMS: dict[str, type[Form]] = {"standard": Equipment, "person": Person}
_OWN_RECORDS: dict[str, tuple[str, type[Form] | None]] = {  # the records of the kind "lab", by key
    "details": (N_("Laboratory"), LabDetails),
    "approval": (N_("Approval"), ApprovalRules),
    "register": (N_("FGIS Arshin"), RegisterRules),
    "accounts": (N_("People"), None),
    "clock": (N_("The clock is right"), None),
}
_CHANGED_WHOLE = {
    "password_hash": N_("Password"),
    "snils": N_("SNILS, for Rosaccreditation"),
    "logo": N_("Logo"),
    "curve": N_("Curve"),
    "links": N_("Equipment"),
    "posts": N_("Signatures"),
}
_UNDECLARED = {"name": N_("Name"), "bars": N_("Bars to approval")}
_FORMAT_NAMES = {
    "arshin": N_("FGIS Arshin"),
    "fsa": N_("Rosaccreditation"),
    "dcc": N_("Digital Calibration Certificate"),
}
_DOCUMENT_NAMES = {"certificate": N_("Certificate"), "notice": N_("Notice"), "protocol": N_("Protocol")}


@dataclass(frozen=True)
class _Context:
    """What an event's keys go by: its run's method, and the titles of its steps."""

    method: Method[Any] | None = None
    step_titles: dict[str, str] = field(default_factory=dict)
    copied_at: datetime.datetime | None = None  # when a correction was made, with copies of the earlier events


def _declared(event: Event, method: Method[Any] | None) -> dict[str, Setting]:
    """The settings that an event's old and new values go by."""
    if event.kind == EventKind.RECORD_DESCRIBED:
        return describe(RecordDetails)
    kind, _colon, method_id = event.data.get("kind", "").partition(":")
    if method_id in method_infos():
        return load_method(method_id).known_settings
    own_form = _OWN_RECORDS.get(event.data.get("key", ""), ("", None))[1] if kind == "lab" else None
    if form := own_form or _RECORD_FORMS.get(kind):
        return describe(form)
    return method.known_settings if method else {}


def _changes(event: Event, method: Method[Any] | None) -> list[str]:
    old = event.data.get("old")
    new = event.data.get("new")
    if not isinstance(old, dict) or not isinstance(new, dict):
        return []
    known = _declared(event, method)
    columns = {each.name: each.label for each in (*method.columns, *method.guided_columns)} if method else {}
    is_new_entry = event.kind == EventKind.RECORD and all(each is None for each in old.values())
    first_side = 1 if is_new_entry else 0  # a new entry has no old side to show
    changes = []
    for name in old | new:
        sides = _plain(old, name), _plain(new, name)
        if not any(sides) or sides[0] == sides[1]:
            continue
        if name in _CHANGED_WHOLE:
            changes.append(_("{name}: changed", name=_(_CHANGED_WHOLE[name])))
        elif name == "on":
            changes.append(_("Turn accounts on") if new.get(name) else _("Turn accounts off"))
        elif declared := known.get(name):
            shown = [declared.show(each) for each in sides[first_side:]]
            changes.append(_change(declared.label, [each and in_unit(each, declared.unit) for each in shown]))
        elif event.kind != EventKind.RECORD or name in _UNDECLARED:  # a record's other keys are the program's own
            changes.append(_change((_UNDECLARED | columns).get(name) or name, list(map(_spelt, sides[first_side:]))))
    return changes


def _change(label: str, sides: list[str]) -> str:
    return f"{_(label)}: {' → '.join(side or '—' for side in sides)}"


def _spelt(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(_(CONCERN_LABELS.get(each, str(each))) for each in value)
    return exact(value) if isinstance(value, float) else str(value or "")


def _plain(values: dict[str, Any], name: str) -> Any:
    value = values.get(name)
    return tuple(value) if isinstance(value, list) else value


def _summarise(numbers: list[str]) -> str:
    return by_its_ends(numbers, _LISTED_NUMBERS, ", ")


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


def _subject(event: Event, method: Method[Any] | None) -> str:
    """The list, the export or the document that an event is about."""
    data = event.data
    if event.kind == EventKind.ISSUED:
        extra = method.extra_documents.get(data["kind"]) if method else None
        return _(extra.label_of_one if extra else _DOCUMENT_NAMES.get(data["kind"], ""))
    if data.get("kind") == "lab":
        return _(_OWN_RECORDS.get(data["key"], (data["title"],))[0])
    return _(_FORMAT_NAMES.get(data["format"], data["format"])) if "format" in data else str(data.get("title") or "")


def _details(event: Event, context: _Context) -> str:
    data = event.data
    dropped = data.get("dropped_documents")
    parts = [
        context.step_titles.get(data.get("step", ""), ""),
        _subject(event, context.method),
        *(str(data.get(name) or "") for name in ("source", "file", "serial", "number")),
        _words(data, "what"),
        f"{data['old'] or '—'} → {data['new']}" if event.kind == EventKind.SERIAL_CORRECTED else "",
        *(_("Run {run}", run=data[name]) for name in ("corrects", "by") if name in data),
        _summarise(list(data.get("numbers") or data.get("successors") or data.get("records") or ())),
        _("Documents dropped: {numbers}", numbers=_summarise(dropped)) if dropped else "",
        *_changes(event, context.method),
        _("temperatures converted again") if data.get("reconverted") else "",
        _concerns(data),
        _words(data, "reason"),
        _(VERDICT_LABELS[data["verdict"]]) if event.kind == EventKind.FINISHED else "",
    ]
    return "; ".join(dict.fromkeys(filter(None, parts)))


def _event_row(event: Event, context: _Context, is_in_trail: bool = False) -> list[str]:
    """A run's history tells when a thing happened. The trail tells when it was written, so its times never go back."""
    happened = datetime.datetime.fromisoformat(event.data["happened_at"]) if "happened_at" in event.data else event.at
    note = ""
    if context.copied_at and happened < context.copied_at:
        note = _("Copied from the corrected run, where it is of {when}", when=format_moment(happened))
    elif is_in_trail and event.at - happened > _WRITTEN_AT_ONCE:
        note = _("It happened on {when}", when=format_moment(happened))
    moment = event.at if note else happened
    details = "; ".join(filter(None, (note, _details(event, context))))
    return [format_moment(moment), event.who, _(EVENT_LABELS[event.kind]), details]


def history_table(run: Run, kinds: tuple[EventKind, ...] | None = None) -> Table:
    """With `kinds`, for a protocol: that tells of the measurement, and so reads the same in a correction."""
    copied_at = run.created_at if run.corrects and kinds is None else None
    context = _Context(run.method, {step.key: str(step.title) for step in run.steps}, copied_at)
    rows = [_event_row(event, context) for event in run.events(*(kinds or EVENT_LABELS))]
    return Table(_("History"), [_("When"), _("Who"), _("Event"), _("Details")], rows)


def audit_table(
    lab: Lab, limit: int | None = 2000, since: datetime.date | None = None, until: datetime.date | None = None
) -> Table:
    """Newest first."""
    with lab.archive.reading() as connection:
        events = [event for event in trail.latest_events(connection, limit, since, until) if event.kind in EVENT_LABELS]
        lines = journal.run_lines(connection, {event.run_id for event in events if event.run_id})
    rows = []
    for event in events:
        context = _Context()
        if line := lines.get(event.run_id or 0):
            method = load_method(line.method) if _needs_method(event) and line.method in method_infos() else None
            context = _Context(method, {}, datetime.datetime.fromisoformat(line.created_at) if line.corrects else None)
        rows.append([str(event.run_id or ""), *_event_row(event, context, is_in_trail=True)])
    return Table(_("Audit trail"), [_("Run"), _("When"), _("Who"), _("Event"), _("Details")], rows)


def _needs_method(event: Event) -> bool:
    """A method is slow to load, and most events read without it."""
    if event.kind == EventKind.ISSUED:
        return event.data["kind"] not in _DOCUMENT_NAMES
    return isinstance(event.data.get("new"), dict)
