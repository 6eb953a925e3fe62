"""A run's readings, equipment and settings as tables for people: the same in the window and in the protocol."""

import datetime
from collections.abc import Iterator, Sequence

from app.lab.lab import Lab
from app.runs.run import Run
from app.runs.texts import load_text
from methods.frame.equipment import Equipment
from methods.frame.report import Figure, Series, Table, heading, in_unit
from methods.frame.room import ROOM_SETTINGS
from resources import units
from resources.i18n import N_, _, format_date, format_moment
from resources.numbers import exact
from storage import runs as stored
from storage.runs import StoredReading
from storage.states import EventKind, Origin


def readings_table(run: Run, only: Sequence[StoredReading] | None = None) -> Table:
    """Every digit that was stored, and the reason beside each superseded reading."""
    readings = [reading for reading in (run.readings if only is None else only) if not reading.is_fact]
    numbers = {reading.number for reading in readings}
    superseded = {number: reason for number, reason in run.superseded.items() if number in numbers}
    known = {
        column.name: (column.label, units.COLUMN_UNITS.get(column.unit, column.unit))
        for column in (*run.method.columns, *run.method.guided_columns)
    }
    words = {column.name: column.words for column in (*run.method.columns, *run.method.guided_columns)}
    used = {name for reading in readings for name in reading.values}
    columns = {name: label for name, label in known.items() if name in used}
    is_file = run.origin is Origin.FILE
    rows = [
        [
            str(reading.line) if is_file else format_moment(datetime.datetime.fromisoformat(reading.taken_at)),
            *(
                exact(value) if isinstance(value := reading.values.get(name, ""), float) else str(words[name](value))
                for name in columns
            ),
            *([str(superseded.get(reading.number, ""))] if superseded else []),
        ]
        for reading in readings
    ]
    headings = [_("Row") if is_file else _("When"), *(heading(*label) for label in columns.values())]
    if superseded:
        headings.append(_("Superseded because"))
    struck = frozenset(place for place, reading in enumerate(readings) if reading.number in superseded)
    return Table(_("Readings"), headings, rows, struck)


def error_bounds(standard: Equipment) -> str:
    bounds = (
        (standard.error_mk, units.MILLIKELVIN),
        (standard.error_pct, units.PERCENT),
        (standard.error_ohm, units.OHM),
    )
    return "; ".join(in_unit(f"±{exact(bound)}", unit) for bound, unit in bounds if bound)


def equipment_table(run: Run) -> Table:
    identities = {
        role: name for event in run.events(EventKind.CONNECTED) for role, name in event.data["identities"].items()
    }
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
        elif role.kind and run.is_guided:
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


def settings_table(run: Run, with_limits: bool = True) -> Table:
    values = dict(run.settings)
    rows = []
    for name, declared in run.method.known_settings.items():
        is_relevant = declared.applies(values) and not (declared.guided_only and not run.is_guided)
        if is_relevant and (shown := declared.show(values.get(name))) and name not in ("serial", "count", "scan"):
            rows.append([_(declared.label), in_unit(shown, declared.unit)])
    if with_limits:
        rows += _limits(run)
    return Table(_("Parameters"), [_("Setting"), _("Value")], rows + _daily_rooms(run))


def _limits(run: Run) -> Iterator[list[str]]:
    for value in run.method.values:
        limits = {sign: run.settings.limits.get(f"{value.name}_{end}") for sign, end in (("≥", "min"), ("≤", "max"))}
        if ends := {sign: exact(limit) for sign, limit in limits.items() if limit is not None}:
            span = " … ".join(ends.values()) if len(ends) == 2 else " ".join(*ends.items())
            yield [_("{name}: limit", name=_(value.label)), in_unit(span, value.unit)]


def _daily_rooms(run: Run) -> list[list[str]]:
    """Where the room was recorded on several days. The settings hold the last."""
    superseded = run.superseded
    rooms = [
        each
        for each in run.readings
        if each.step == "room" and each.number not in superseded and set(ROOM_SETTINGS) <= each.values.keys()
    ]
    known = run.method.known_settings
    return [
        [
            _("Conditions on {day}", day=datetime.datetime.fromisoformat(room.taken_at).astimezone().date()),
            "; ".join(in_unit(exact(room.values[name]), known[name].unit) for name in ROOM_SETTINGS),
        ]
        for room in (rooms if len(rooms) > 1 else [])
    ]


def trace_figure(lab: Lab, run: Run, step_key: str) -> Figure | None:
    """What the live view last showed in that step."""
    with lab.archive.reading() as connection:
        trace = stored.load_trace(connection, run.id, step_key)
    if trace is None:
        return None
    start_s = trace["samples"][0][0]
    times_min = [(t - start_s) / 60 for t, _v in trace["samples"]]
    values = [value for _t, value in trace["samples"]]
    series = [Series("", times_min, values)]
    series += [Series("", [0, times_min[-1]], [edge, edge], "limit") for edge in trace["band"] or ()]
    quantity = str(load_text(trace["quantity"]))
    return Figure(quantity, heading(N_("Time"), units.MINUTE), f"{quantity}, {_(trace['unit'])}", series)
