"""A run's history, readings and equipment as tables for people: the same in the window and in the protocol."""

import datetime
from typing import Any

from app.lab import Lab, LabDetails
from app.people import Person
from app.runs import Run, load_text
from methods.frame.report import Figure, Series, Table, heading, in_unit
from methods.frame.results import VERDICTS
from methods.frame.settings import Form, Setting, describe
from methods.frame.standards import Standard
from methods.registry import load_method, method_infos
from resources import units
from resources.i18n import N_, _, format_date, format_moment
from resources.numbers import exact
from storage import runs as stored
from storage import trail
from storage.trail import Event

EVENTS = {
    "created": N_("Created"),
    "connected": N_("Instruments connected"),
    "found_on": N_("A source was found switched on, and was brought down"),
    "paused": N_("Paused"),
    "fault": N_("Paused by a fault"),
    "by_hand": N_("Went on by hand"),
    "superseded": N_("Readings superseded"),
    "part_added": N_("Part added"),
    "interrupted": N_("Interrupted"),
    "stopped": N_("Stopped"),
    "resumed": N_("Resumed after a break"),
    "unsafe": N_("The safe state was not confirmed"),
    "finished": N_("Finished"),
    "amended": N_("Amended"),
    "withdrawn": N_("Part withdrawn"),
    "returned": N_("Returned"),
    "approved": N_("Approved"),
    "issued": N_("Document issued"),
    "replaced": N_("Replaced by a correction"),
    "exported": N_("Exported"),
    "registered": N_("Register's number entered"),
    "record": N_("List changed"),
    "restored": N_("Archive restored from a backup"),
}
# What a protocol must own up to.
BREAKS = ("fault", "by_hand", "superseded", "interrupted", "stopped", "resumed", "unsafe", "amended", "withdrawn")
_RECORD_FORMS: dict[str, type[Form]] = {"standard": Standard, "person": Person, "lab": LabDetails}
_CHANGED_WHOLE = {"password_hash": N_("Password"), "logo": N_("Logo"), "curve": N_("Curve"), "links": N_("Equipment")}
_COLUMN_UNITS = {"ohm": units.OHM, "V": units.VOLT, "A": N_("A"), "mA": units.MILLIAMPERE, "K": units.KELVIN}
_EXTRA_COLUMNS = {
    "reference_k": (N_("Reference thermometer"), units.KELVIN),
    "reference_ohm": (N_("Reference thermometer"), units.OHM),
    "reference_2_k": (N_("Second reference thermometer"), units.KELVIN),
    "reference_2_ohm": (N_("Second reference thermometer"), units.OHM),
    "supply_v": (N_("Supply voltage"), units.VOLT),
}


def _declared(data: dict[str, Any], run: Run | None) -> dict[str, Setting]:
    """The settings that an event's old and new values go by."""
    kind, _colon, method_id = data.get("kind", "").partition(":")
    if method_id in method_infos():
        return load_method(method_id).known_settings
    if form := _RECORD_FORMS.get(kind):
        return describe(form)
    return run.method.known_settings if run else {}


def _changes(data: dict[str, Any], run: Run | None) -> list[str]:
    old, new = data.get("old"), data.get("new")
    if not isinstance(old, dict) or not isinstance(new, dict):
        return []
    known, changes = _declared(data, run), []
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
            changes.append(f"{_(declared.label) if declared else name}: {' → '.join(side or '—' for side in sides)}")
    return changes


def _plain(values: dict[str, Any], name: str) -> Any:
    value = values.get(name)
    return tuple(value) if isinstance(value, list) else value


def _details(event: Event, run: Run | None, step_titles: dict[str, str]) -> str:
    data = event.data
    reason = data.get("reason", "")
    parts = [
        step_titles.get(data.get("step", ""), ""),
        *(str(data.get(name) or "") for name in ("title", "source", "format", "serial", "number", "what")),
        *(_("Run {run}", run=data[name]) for name in ("corrects", "by") if name in data),
        *_changes(data, run),
        str(load_text(reason)) if isinstance(reason, dict) else reason,
        _(VERDICTS[data["verdict"]]) if event.kind == "finished" else "",
    ]
    return "; ".join(filter(None, parts))


def _event_row(event: Event, run: Run | None, step_titles: dict[str, str]) -> list[str]:
    moment = datetime.datetime.fromisoformat(event.data["happened_at"]) if "happened_at" in event.data else event.at
    return [format_moment(moment), event.who, _(EVENTS[event.kind]), _details(event, run, step_titles)]


def history_table(run: Run, kinds: tuple[str, ...] = tuple(EVENTS)) -> Table:
    titles = {step.key: str(step.title) for step in run.steps}
    rows = [_event_row(event, run, titles) for event in run.events(*kinds)]
    return Table(_("History"), [_("When"), _("Who"), _("Event"), _("Details")], rows)


def audit_table(lab: Lab, limit: int = 2000) -> Table:
    with lab.archive.reading() as connection:
        events = trail.latest_events(connection, limit)
    rows = [[str(event.run_id or ""), *_event_row(event, None, {})] for event in events if event.kind in EVENTS]
    return Table(_("Audit trail"), [_("Run"), _("When"), _("Who"), _("Event"), _("Details")], rows)


def readings_table(run: Run) -> Table:
    """Every digit that was stored, and the reason beside each superseded reading."""
    readings, superseded = [reading for reading in run.readings if not reading.is_fact], run.superseded
    known = {column.name: (column.label, _COLUMN_UNITS.get(column.unit, column.unit)) for column in run.method.columns}
    used = {name for reading in readings for name in reading.values}
    columns = {name: label for name, label in (known | _EXTRA_COLUMNS).items() if name in used}
    is_file = run.origin == "file"
    rows = [
        [
            str(reading.line) if is_file else format_moment(datetime.datetime.fromisoformat(reading.taken_at)),
            *(
                exact(value) if isinstance(value := reading.values.get(name, ""), float) else str(value)
                for name in columns
            ),
            *([str(superseded.get(reading.number, ""))] if superseded else []),
        ]
        for reading in readings
    ]
    headings = [_("Row") if is_file else _("When"), *(heading(*label) for label in columns.values())]
    return Table(_("Readings"), headings + [_("Superseded because")] * bool(superseded), rows)


def error_bounds(standard: Standard) -> str:
    bounds = (
        (standard.error_mk, units.MILLIKELVIN),
        (standard.error_pct, units.PERCENT),
        (standard.error_ohm, units.OHM),
    )
    return "; ".join(in_unit(f"±{exact(bound)}", unit) for bound, unit in bounds if bound)


def equipment_table(run: Run) -> Table:
    identities = {role: name for event in run.events("connected") for role, name in event.data["identities"].items()}
    rows = []
    for role in run.method.roles(run.planned):
        if standard := run.standards.get(role.name):
            grade = "" if standard.grade is None else str(standard.grade)
            due = format_date(standard.due) if standard.due else ""
            rows.append(
                [
                    _(role.label),
                    standard.title,
                    standard.registration,
                    grade,
                    error_bounds(standard),
                    standard.certificate,
                    due,
                ]
            )
        elif role.kind and run.parts:
            name = _("Simulated") if run.is_simulated else identities.get(role.name) or _("By hand")
            rows.append([_(role.label), name, "", "", "", "", ""])
    headings = [
        _("Purpose"),
        _("Equipment"),
        _("Registration number"),
        _("Grade"),
        _("Error bound"),
        _("Certificate"),
        _("Valid until"),
    ]
    return Table(_("Equipment"), headings, rows)


def settings_table(run: Run) -> Table:
    values = dict(run.settings) | run.settings.limits
    rows = []
    for name, declared in run.method.known_settings.items():
        is_relevant = declared.applies(values) and not (declared.guided_only and not run.parts)
        if is_relevant and (shown := declared.show(values.get(name))) and name not in ("serial", "count", "scan"):
            bound = "" if name not in run.settings.limits else "≥ " if name.endswith("_min") else "≤ "
            rows.append([_(declared.label), in_unit(bound + shown, declared.unit)])
    return Table(_("Settings"), [_("Setting"), _("Value")], rows)


def trace_figure(lab: Lab, run: Run, step_key: str) -> Figure | None:
    """What the live view last showed in that step."""
    with lab.archive.reading() as connection:
        trace = stored.load_trace(connection, run.id, step_key)
    if trace is None:
        return None
    start_s = trace["samples"][0][0]
    times_min, values = [(t - start_s) / 60 for t, _v in trace["samples"]], [value for _t, value in trace["samples"]]
    series = [Series("", times_min, values)]
    series += [Series("", [0, times_min[-1]], [edge, edge], "limit") for edge in trace["band"] or ()]
    quantity = str(load_text(trace["quantity"]))
    return Figure(quantity, heading(N_("Time"), units.MINUTE), f"{quantity}, {_(trace['unit'])}", series)
