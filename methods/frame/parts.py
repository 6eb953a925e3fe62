"""Sorting a run's readings by the part that they belong to."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from methods.frame.readings import Reading
from methods.frame.settings import Settings
from resources.errors import InputError
from resources.i18n import N_, _

S = TypeVar("S", bound=Settings)

MAX_PARTS = 5000

# A fault may lie in the fixture as well as in the part, so it leaves the part incomplete and never fails it.
FAULTS = {
    "open": N_("The circuit is open. Check the part's leads and contacts, then repeat."),
    "short": N_("The circuit is shorted. Check the part's leads and contacts, then repeat."),
    "out_of_reach": N_("The null is out of reach of the source, the arm or the type's maximum power."),
    "no_null": N_("The bridge does not settle at a null. Check the contacts, the chamber and the part's type."),
    "heater_open": N_("The heater's circuit is open. Check its leads, then repeat."),
    "heater_short": N_("The heater's circuit is shorted. Check its leads, then repeat."),
}


@dataclass(slots=True)
class Part(Generic[S]):
    """One thing under test, with its readings, as an evaluation receives it."""

    serial: str
    settings: S  # the run's, with what was stated about this part laid over them
    rows: list[dict[str, Any]] = field(default_factory=list)
    stated: dict[str, Any] = field(default_factory=dict)
    readings: list[Reading] = field(default_factory=list)  # the one that began each row


def overlay(settings: S, stated: dict[str, Any]) -> S:
    known = {name: value for name, value in stated.items() if name in type(settings).model_fields}
    return type(settings).model_validate(dict(settings) | known) if known else settings


def stated_facts(readings: Iterable[Reading]) -> dict[str | None, dict[str, Any]]:
    """The latest facts by serial number; those about the whole run under None."""
    facts: dict[str | None, dict[str, Any]] = {None: {}}
    for reading in readings:
        if reading.is_fact:
            values = dict(reading.values)
            serial = values.pop("serial", None)
            for own in facts.values() if serial is None else ():  # the later word about the whole run prevails
                for name in values:
                    own.pop(name, None)
            facts.setdefault(serial, {}).update(values)
    return facts


def serials_set_aside(readings: Iterable[Reading]) -> frozenset[str]:
    """The parts that are measured no further: those set aside, and those withdrawn."""
    facts = stated_facts(readings)
    return frozenset(
        serial for serial, own in facts.items() if serial is not None and own.keys() & {"set_aside", "withdrawn"}
    )


def sort_into_parts(settings: S, readings: list[Reading], row_is_part: bool) -> tuple[S, list[Part[S]]]:
    """The settings with the run's facts laid over them, and the parts in the order of their first reading.

    Where a row is a whole part, a guided run's readings fill one row between them, and a reading that repeats a column
    starts the next.
    """
    facts = stated_facts(readings)
    common = overlay(settings, facts[None])
    parts: list[Part[S]] = []
    latest: dict[str, Part[S]] = {}
    for reading in readings:
        if reading.is_fact and "serial" not in reading.values:
            continue
        serial = reading.values.get("serial", settings.serial)
        values = reading.values
        part = latest.get(serial)
        repeats = row_is_part and not reading.is_fact and part and part.rows and _collides(part.rows[0], reading)
        if part is None or repeats:
            own = facts.get(serial, {})
            part = latest[serial] = Part(serial, overlay(common, own), [], facts[None] | own)
            parts.append(part)
        if reading.is_fact:
            continue
        if row_is_part and part.rows:
            part.rows[0] = part.rows[0] | values
        else:
            part.rows.append(values)
            part.readings.append(reading)
    if not any(reading.line for reading in readings):  # a guided run names all its parts before it reads any
        places = {serial: place for place, serial in enumerate(latest)}
        parts.sort(key=lambda part: places[part.serial])
    return common, parts


def _collides(row: dict[str, Any], reading: Reading) -> bool:
    return bool(reading.line or (row.keys() & reading.values.keys()) - {"serial"})


def next_serial(serial: str) -> str:
    """Count up the last number in it, and keep its leading zeros."""
    last_number = re.compile(r"[0-9]{1,18}(?=[^0-9]*$)")
    counted, found = last_number.subn(lambda digits: str(int(digits[0]) + 1).zfill(len(digits[0])), serial, count=1)
    return counted if found else f"{serial}-2"


def list_serials(typed: str, count: int = 1) -> list[str]:
    """The typed serial numbers, counted up from the last until there are `count`."""
    serials = [serial.strip() for serial in typed.split(";") if serial.strip()] or ["001"]
    while len(serials) < count:
        serials.append(next_serial(serials[-1]))
    if len(serials) > MAX_PARTS:
        raise InputError(_("One run takes at most {count} parts", count=MAX_PARTS))
    if len(set(serials)) < len(serials):
        twice = next(serial for serial in serials if serials.count(serial) > 1)
        raise InputError(_("Serial number “{serial}” is given twice", serial=twice))
    return serials
