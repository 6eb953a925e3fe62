"""What is kept of a sheet. Its entries are only ever added, and the present cells follow from them."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from instruments.sheet import Correction, FilledSheet, Sheet, Statement
from methods.frame.equipment import Equipment
from methods.frame.readings import Reading
from resources.errors import InputError
from resources.i18n import Text, _, text
from resources.numbers import duration


@dataclass(frozen=True)
class SheetEntry:
    """One write to a step's sheet: some cells, and the readings that they complete or change."""

    step: str
    cells: Mapping[str, float | None] = field(default_factory=dict)  # None empties a cell
    readings: Mapping[str, Reading | None] = field(default_factory=dict)  # by slot; each replaces the one there
    reason: Text | None = None  # of a correction, naming the cell and both values
    why: Text | None = None  # the technician's share of that
    part: str | None = None  # whose cell was corrected
    closes: bool = False
    early_s: float = 0.0  # what was left of the sheet's wait when these cells were first entered
    has_waited: bool = False  # the technician states that the part was in place for the whole wait
    who: str = ""
    at: str = ""
    number: int = 0  # among the run's readings, once it is stored


@dataclass(frozen=True)
class SheetContext:
    """What a sheet may be laid out and judged by. A finished run can give the same."""

    serials: Sequence[str]
    standards: Mapping[str, Equipment]
    on_readout: Mapping[str, int]  # by role, the channels of the references that are read in ohms, through their curves
    readings: Callable[[], list[Reading]]


def replay(
    sheet: Sheet,
    entries_of: Callable[[str], Sequence[SheetEntry]],
    done: Collection[str],
    set_aside: Callable[[str], bool],
) -> FilledSheet:
    values: dict[str, float] = {}
    corrections = []
    early_s: dict[str, float] = {}
    statements = []
    is_closed = True
    for step in sheet.step_keys:
        entries = entries_of(step)
        is_closed &= step in done or any(entry.closes for entry in entries)
        for entry in entries:
            if entry.has_waited:
                statements.append(Statement(entry.who, entry.at))
                early_s.clear()
            for key, value in entry.cells.items():
                if key in values and entry.why:
                    corrections.append(Correction(key, values[key], value, entry.who, entry.at, entry.why))
                values.pop(key, None)
                if value is not None and key in sheet.by_key:
                    values[key] = value
                    if entry.early_s and sheet.by_key[key].needs_settling:
                        early_s[key] = entry.early_s
                else:
                    early_s.pop(key, None)
    shut = frozenset(
        cell.key
        for cell in sheet.cells
        if (cell.part is not None and set_aside(cell.part))
        or (cell.key not in values and sheet.step_of(cell.part) in done)
    )
    first_early = [key for key in early_s if key not in shut][:1]
    untimely = {key: _too_early(sheet, early_s[key]) for key in first_early}
    return FilledSheet(
        sheet, values, tuple(corrections), shut, is_closed=is_closed, untimely=untimely, statements=tuple(statements)
    )


def _too_early(sheet: Sheet, early_s: float) -> Text:
    return text(
        "Entered too early: the wait is {minutes:g} min, and {time} of it was left.",
        minutes=sheet.settling_s / 60,
        time=duration(early_s),
    )


def entries_for(
    filled: FilledSheet,
    changes: Mapping[str, float | None],
    why: str = "",
    is_measured: bool = False,
    early_s: float = 0.0,
) -> list[SheetEntry]:
    """The writes that put these values in their cells. New cells go together; each correction stands alone."""
    sheet = filled.sheet
    changed = {key: value for key, value in changes.items() if filled.values.get(key) != value}
    for key, value in () if is_measured else changed.items():
        _require_acceptable(filled, key, value, why)
    fresh: dict[str, dict[str, float | None]] = {}
    for key in (key for key in changed if key not in filled.values):
        fresh.setdefault(sheet.step_of(sheet.by_key[key].part), {})[key] = changed[key]
    values = dict(filled.values)
    new = (SheetEntry(step, cells, early_s=early_s) for step, cells in fresh.items())
    entries = [entry for each in new for entry in _apply(sheet, values, each)]
    for key in (key for key in changed if key in filled.values):
        cell = sheet.by_key[key]
        stated = text("{note}", note=why.strip()) if why.strip() else text("Corrected while the sheet was open")
        reason = correction_reason(sheet.name(cell), values[key], changed[key], cell.unit, stated)
        entry = SheetEntry(sheet.step_of(cell.part), {key: changed[key]}, reason=reason, why=stated, part=cell.part)
        entries += _apply(sheet, values, entry)
    return entries


def correction_reason(name: Text, old: float, new: float | None, unit: str, why: Text) -> Text:
    shown = "—" if new is None else text("{value:.12g}", value=float(new))
    return text(
        "{name}: {old:.12g} → {new} {unit}. {why}", name=name, old=float(old), new=shown, unit=Text(unit), why=why
    )


def _require_acceptable(filled: FilledSheet, key: str, value: float | None, why: str) -> None:
    cell = filled.sheet.by_key.get(key)
    if cell is None or key in filled.shut:
        raise InputError(_("This cell takes no value"))
    if filled.is_closed and value is None:
        raise InputError(_("Fill in this field"))
    if filled.is_closed and not why.strip():
        raise InputError(_("Give a reason: it goes into the run's history"))
    if value is not None:
        cell.parse(repr(float(value)), {})


def _apply(sheet: Sheet, values: dict[str, float], entry: SheetEntry) -> list[SheetEntry]:
    """Change the values in place, and give the entry the readings that differ for it.

    A cell may also bear on another part's reading. That one goes in an entry of its own step.
    """
    before = _readings(sheet, values)
    for key, value in entry.cells.items():
        values.pop(key, None)
        if value is not None:
            values[key] = value
    after = _readings(sheet, values)
    by_step: dict[str, dict[str, Reading | None]] = {entry.step: {}}
    for slot, reading in (before | after).items():
        if before.get(slot) != after.get(slot):
            by_step.setdefault(sheet.step_of(reading.values.get("serial")), {})[slot] = after.get(slot)
    own = replace(entry, readings=by_step.pop(entry.step))
    return [own, *(SheetEntry(step, readings=readings) for step, readings in by_step.items())]


def _readings(sheet: Sheet, values: Mapping[str, float]) -> dict[str, Reading]:
    facts: Iterable[tuple[str, dict[str, Any]]] = sheet.facts(values).items()
    rows = {slot: Reading(row) for slot, row in sheet.readings(values).items()}
    return rows | {slot: Reading(fact, is_fact=True) for slot, fact in facts}


def doubt_warnings(filled: FilledSheet) -> list[Text]:
    """One for each part that has a doubtful cell, and one for the cells that all parts share."""
    sheet = filled.sheet
    first: dict[str | None, Text] = {}
    for cell in sheet.cells:
        if (doubt := filled.findings.doubts.get(cell.key)) and cell.part not in first:
            first[cell.part] = text(
                "A doubtful reading was kept. {title}; {cell}: {value:.12g} {unit}. {doubt}",
                title=sheet.title,
                cell=sheet.name(cell),
                value=float(filled.values[cell.key]),
                unit=Text(cell.unit),
                doubt=doubt,
            )
    return [
        each if part is None else text("{serial}: {warning}", serial=part, warning=each) for part, each in first.items()
    ]
