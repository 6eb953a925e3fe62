"""A run's sheets as the archive holds them: each entry is a fact, followed by the readings that it gives."""

from collections.abc import Collection, Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

from app.runs.texts import load_text
from methods.frame.sheet_record import SheetEntry
from resources.i18n import Text, text
from storage.runs import StoredReading

MARK = "sheet"  # the one key of such a fact


def is_entry(reading: StoredReading) -> bool:
    return reading.is_fact and MARK in reading.values


def store_as(entry: SheetEntry, who: str, at: str) -> list[StoredReading]:
    """They are written together, in this order."""
    given = {slot: reading for slot, reading in entry.readings.items() if reading}
    data = {
        "cells": dict(entry.cells),
        "slots": list(given),
        "emptied": [slot for slot in entry.readings if slot not in given],
        "reason": entry.reason and asdict(entry.reason),
        "why": entry.why and asdict(entry.why),
        "closes": entry.closes,
        "early_s": entry.early_s,
        "has_waited": entry.has_waited,
        "who": who,
    }
    fact = StoredReading({MARK: {name: each for name, each in data.items() if each}}, True, 0, entry.step, at)
    return [fact, *(StoredReading(each.values, each.is_fact, each.line, entry.step, at) for each in given.values())]


def correction_event(entry: SheetEntry) -> dict[str, Any]:
    assert entry.reason
    return {"step": entry.step, "reason": asdict(entry.reason)} | ({"serial": entry.part} if entry.part else {})


def _text(data: Any) -> Text | None:
    return load_text(data) if data else None


def load_entry(fact: StoredReading) -> SheetEntry:
    data = fact.values[MARK]
    return SheetEntry(
        step=fact.step,
        cells=data.get("cells", {}),
        reason=_text(data.get("reason")),
        why=_text(data.get("why")),
        closes=data.get("closes", False),
        early_s=data.get("early_s", 0.0),
        has_waited=data.get("has_waited", False),
        who=data.get("who", ""),
        at=fact.taken_at,
        number=fact.number,
    )


def standing_entries(readings: Iterable[StoredReading], superseded: Collection[int]) -> dict[str, list[SheetEntry]]:
    """By step. The correction of a reading that no sheet gave is not among them."""
    found: dict[str, list[SheetEntry]] = {}
    for reading in readings:
        if is_entry(reading) and reading.number not in superseded:
            entry = load_entry(reading)
            if entry.cells or not entry.reason:
                found.setdefault(entry.step, []).append(entry)
    return found


@dataclass
class Slots:
    """Which readings took the place of which. All go by their numbers."""

    replaced: dict[int, Text] = field(default_factory=dict)  # with the reason
    places: dict[int, int] = field(default_factory=dict)  # the first reading in the same slot
    names: dict[int, str] = field(default_factory=dict)  # each one's slot

    def name_of(self, number: int) -> str:
        """A reading that no sheet gave has a slot of its own."""
        return self.names.get(number, f"#{number}")


def follow_slots(readings: Iterable[StoredReading], superseded: Collection[int]) -> Slots:
    """`superseded` are those of the steps that were started again."""
    slots = Slots()
    holders: dict[tuple[str, str], int] = {}
    firsts: dict[tuple[str, str], int] = {}
    for fact in readings:
        if not is_entry(fact) or fact.number in superseded:
            continue
        data = fact.values[MARK]
        for slot in (*data.get("slots", ()), *data.get("emptied", ())):
            if slot.startswith("#") and (fact.step, slot) not in firsts:
                holders[fact.step, slot] = firsts[fact.step, slot] = int(slot[1:])
            if old := holders.pop((fact.step, slot), None):
                slots.replaced[old] = _text(data.get("reason")) or text("Completed by a later cell of its sheet")
        for offset, slot in enumerate(data.get("slots", ()), 1):
            number = holders[fact.step, slot] = fact.number + offset
            slots.places[number] = firsts.setdefault((fact.step, slot), number)
            slots.names[number] = slot
    return slots
