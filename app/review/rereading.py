"""Putting a single reading right after the run, or leaving it out. The stored row stays, and the trail has both."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from app.lab.lab import Lab
from app.review.amending import open_for_amending, store_amendment
from app.runs.run import Run
from app.runs.sheet_entries import store_as
from methods.frame.readings import Column, Reading
from methods.frame.settings import Setting
from methods.frame.sheet_record import SheetEntry
from resources.errors import InputError
from resources.i18n import Text, _, text
from resources.numbers import exact
from resources.units import COLUMN_UNITS
from storage import trail
from storage.runs import StoredReading
from storage.states import EventKind, Origin


def correctable_columns(run: Run, reading: StoredReading) -> list[Column]:
    """A file's row may be given a cell that it lacked. A measured reading stays with its part and its point."""
    if run.origin is Origin.FILE:
        used = {name for each in run.readings if not each.is_fact for name in each.values}
        return [column for column in run.method.columns if column.name in used]
    return [column for column in run.method.columns if column.kind == "number" and column.name in reading.values]


def unit_of(column: Column) -> str:
    return COLUMN_UNITS.get(column.unit, column.unit)


def spell_cell(value: Any) -> str:
    return exact(value) if isinstance(value, float) else str("" if value is None else value)


def correct_reading(lab: Lab, run_id: int, number: int, typed: Mapping[str, str], reason: str) -> None:
    """`number` is the reading's own, and `typed` has its cells by column."""
    run = open_for_amending(lab, run_id)
    reading = correctable_reading(run, number)
    columns = {column.name: column for column in correctable_columns(run, reading)}
    changes = []
    values = dict(reading.values)
    for name, cell in typed.items():
        if name not in columns:
            raise InputError(_("This reading has no column “{name}”", name=name))
        old = values.get(name)
        if cell.strip() != spell_cell(old) and (new := _parse(columns[name], cell)) != old:
            values[name] = new
            sides = {"column": Text(columns[name].label), "old": _stored(old), "new": _stored(new)}
            changes.append(
                text("{reading}, {column}: {old} → {new}. {why}", reading=_name(reading), why=reason, **sides)
            )
    if changes:
        corrected = Reading({name: value for name, value in values.items() if value is not None}, reading.line)
        _replace(lab, run, reading, corrected, changes, reason)


def strike_reading(lab: Lab, run_id: int, number: int, reason: str) -> None:
    run = open_for_amending(lab, run_id)
    reading = correctable_reading(run, number)
    _replace(
        lab, run, reading, None, [text("{reading} is left out. {why}", reading=_name(reading), why=reason)], reason
    )


def correctable_reading(run: Run, number: int) -> StoredReading:
    if not run.is_finished:
        raise InputError(_("The run is not finished."))
    reading = next((each for each in run.readings if each.number == number and not each.is_fact), None)
    if reading is None or number in run.superseded:
        raise InputError(_("This reading no longer counts"))
    if not run.slots.name_of(reading.number).startswith("#"):
        raise InputError(_("This reading comes from a sheet that was filled in by hand. Correct its cell there."))
    return reading


def _replace(lab: Lab, run: Run, old: StoredReading, new: Reading | None, changes: list[Text], reason: str) -> None:
    entry = SheetEntry(old.step, readings={run.slots.name_of(old.number): new}, reason=text("{note}", note=reason))
    about = {"step": old.step, "serial": old.values.get("serial", "")}
    events = [about | {"reason": asdict(change)} for change in changes]
    store_amendment(lab, run, store_as(entry, lab.who, trail.now()), EventKind.READING_CORRECTED, events, reason)


def _parse(column: Column, typed: str) -> Any:
    try:
        value = Setting(column.name, column.kind, None, column.label, bounds=column.plausible).parse(typed)
        if value is None and column.required and not column.blank_ok:
            raise InputError(_("Fill in this field"))
        if column.unit == "ohm" and value is not None and value <= 0:
            raise InputError(_("“{typed}” is not a number above zero", typed=typed))
    except InputError as error:
        raise InputError(f"{_(column.label)}: {error}") from None
    return value


def _stored(value: Any) -> str | Text:
    return text("{value:.12g}", value=value) if isinstance(value, float) else spell_cell(value) or "—"


def _name(reading: StoredReading) -> Text:
    return text("Row {row}", row=reading.line) if reading.line else text("Reading {number}", number=reading.number)
