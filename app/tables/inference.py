"""What a heading that names nothing known can still mean, by its unit."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from app.tables.headings import Match, name_and_unit
from app.tables.units import units_for
from app.tables.vocabulary import is_summary
from methods.frame.readings import Column

RESISTANCE = "r_ohm"
_REFERENCE = re.compile(r"(?:^|[\W_R])(?:ref|std|(?:эт|обр)(?:$|[\W_]))|standard|sprt|этал|образцов", re.IGNORECASE)
# What is worked out from readings has their unit too.
_DERIVED = re.compile(
    r"(?i:uncert|error|deviat|residual|correction|toleran|delta|погрешн|неопред|отклон|поправк|допуск|разност)"
    r"|[Δ∆±]|^d[RTt]\b|^1/|\b(?:[Ll]og|ln|lg)(?:10|\b)"
)
_SET_POINT = re.compile(r"set.?p(?:oin)?t|\bset\b|target|nominal|уставк|задан|номинал", re.IGNORECASE)


def infer_by_units(
    headings: Sequence[str], matches: Sequence[Match | None], columns: Sequence[Column], settled: Collection[int] = ()
) -> list[Match | None]:
    """The matches, with those that the units decide. `settled` are the headings that the user has explained."""
    found = list(matches)
    stated = {
        index: name_and_unit(heading)
        for index, (heading, match) in enumerate(zip(headings, matches, strict=True))
        if index not in settled and (match is None or match.unknown_unit) and _may_be_readings(heading)
    }

    def in_unit_of(column: Column) -> dict[int, Match]:
        suitable = units_for(column)
        return {
            index: Match(column, unit, is_inferred=True) for index, (_name, unit) in stated.items() if unit in suitable
        }

    named = {match.column for match in matches if match and not match.unknown_unit}
    temperature = next((column for column in columns if column.required and column.unit in ("K", "°C")), None)
    if temperature and temperature not in named:
        candidates = in_unit_of(temperature)
        measured = {index: match for index, match in candidates.items() if not _SET_POINT.search(headings[index])}
        if len(candidates := measured or candidates) == 1:
            found = [candidates.get(index, match) for index, match in enumerate(found)]
    resistance = next((column for column in columns if column.name == RESISTANCE), None)
    if resistance is None:
        return found
    candidates = {index: match for index, match in in_unit_of(resistance).items() if not _is_reference(headings[index])}
    has_resistance = any(column.unit == "ohm" or column.name == "w" for column in named)
    if temperature and any(column.name == "serial" for column in columns) and not _has_serial(matches):
        beside_known = [candidates.get(index, match) for index, match in enumerate(found)]
        chosen_alone = any(_is_resistance(found[index]) for index in settled)
        if sensors := _as_sensors(headings, found if chosen_alone or has_resistance else beside_known):
            return sensors
    if not has_resistance and len(candidates) == 1:
        found = [candidates.get(index, match) for index, match in enumerate(found)]
    return found


def _may_be_readings(heading: str) -> bool:
    name, _unit = name_and_unit(heading)
    has_two_units = name != heading and bool(name_and_unit(name)[1])  # as in `r_ohm (kΩ)`
    return not (has_two_units or _DERIVED.search(name) or is_summary(name))


def _is_reference(heading: str) -> bool:
    """The reference thermometer's own resistance often stands beside the sensors'."""
    return bool(_REFERENCE.search(heading))


def _is_resistance(match: Match | None) -> bool:
    return match is not None and match.column.name == RESISTANCE and not match.unknown_unit


def _has_serial(matches: Sequence[Match | None]) -> bool:
    return any(match and match.column.name == "serial" and not match.is_last_resort for match in matches)


def _as_sensors(headings: Sequence[str], matches: Sequence[Match | None]) -> list[Match | None]:
    """Each of several resistances as a sensor named by its heading. Empty unless the names differ."""
    names = {index: name_and_unit(headings[index])[0] for index, match in enumerate(matches) if _is_resistance(match)}
    if len(names) < 2 or len(set(names.values())) < len(names):
        return []
    sensors: list[Match | None] = []
    for index, match in enumerate(matches):
        if match and index in names:
            sensors.append(replace(match, sensor=names[index]))
        else:
            sensors.append(None if match and match.column.name == "serial" else match)  # № counts the rows here
    return sensors
