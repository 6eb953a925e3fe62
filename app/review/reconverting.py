"""Temperatures that a reference gave through its curve, converted again when the run cites another curve."""

import statistics
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from app.runs.run import Run
from app.runs.sheet_entries import store_as
from methods.frame.equipment import Equipment
from methods.frame.readings import Reading
from methods.frame.sheet_record import SheetEntry
from resources.errors import InputError
from resources.i18n import _, text
from resources.units import ZERO_CELSIUS_K
from storage import trail
from storage.runs import StoredReading


def reconverted(run: Run, references: Mapping[str, Equipment], who: str) -> list[StoredReading]:
    """What supersedes the run's readings, had its bridge read these references. Each has a curve."""
    slots = run.slots
    superseded = run.superseded
    roles = [role.name for role in run.method.roles(run.settings)]
    by_step: dict[str, list[StoredReading]] = {}
    for reading in run.readings:
        if reading.is_fact or reading.number in superseded:
            continue
        earlier = run.references_at(slots.places.get(reading.number, reading.number))
        values = reading.values
        for role, new in references.items():
            if earlier[role].curve != new.curve:
                values = values | _temperatures(values, role, roles, earlier[role], new)
        if values != reading.values:
            by_step.setdefault(reading.step, []).append(replace(reading, values=values))
    stored = []
    for step, own in by_step.items():
        by_slot = {slots.name_of(each.number): Reading(each.values, each.line) for each in own}
        entry = SheetEntry(step, readings=by_slot, reason=text("The reference's curve was changed"))
        fact, *rows = store_as(entry, who, trail.now())
        stored += [fact, *(replace(row, taken_at=each.taken_at) for row, each in zip(rows, own, strict=True))]
    return stored


def _temperatures(
    row: Mapping[str, Any], role: str, roles: Collection[str], old: Equipment, new: Equipment
) -> dict[str, float]:
    """A comparison keeps each reference's resistance. A bath's row keeps `t_c`, which the old curve turns back."""
    if f"{role}_ohm" in row:
        own = {f"{role}_k": round(_temperature_k(new, row[f"{role}_ohm"]), 9)}
        each_k = [t_k for name in roles if (t_k := {**row, **own}.get(f"{name}_k"))]
        return own | {"t_k": round(statistics.fmean(each_k), 9)}
    if "t_c" in row and old.curve:
        r_ohm = old.curve.resistance_ohm(row["t_c"] + ZERO_CELSIUS_K)
        return {"t_c": round(_temperature_k(new, r_ohm) - ZERO_CELSIUS_K, 9)}
    return {}


def _temperature_k(reference: Equipment, r_ohm: float) -> float:
    assert reference.curve
    if (t_k := reference.curve.convert(r_ohm)) is None:
        raise InputError(_("{name}: {ohm} Ω is outside its curve", name=reference.title, ohm=round(r_ohm, 6)))
    return t_k
