"""Which of a table's columns is which: recognised from the headings, or chosen by the user."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from app.tables.grid import Grid
from app.tables.header import Header, HeaderFinder, has_number
from app.tables.headings import Match
from app.tables.inference import infer_by_units
from app.tables.preamble import units_stated
from app.tables.sheet import is_fraction, shown
from app.tables.units import units_for
from methods.frame.readings import Column
from resources.i18n import _

__all__ = ["Choice", "Layout", "Plan", "plan_reading", "recognise", "units_for"]

SAMPLE_ROWS = 30


@dataclass(frozen=True)
class Choice:
    """What one heading is taken to mean."""

    column: str  # "" ignores the heading
    unit: str


@dataclass(frozen=True)
class Layout:
    """A file's preview: its headings, their meanings and a few rows."""

    headings: list[str]  # none is blank and no two are alike, so each can be remembered
    choices: list[Choice]
    sample: list[list[str]]


@dataclass(frozen=True)
class Plan:
    """How a file will be read."""

    header: Header
    headings: list[str]
    matches: list[Match | None]  # one for each heading
    other_sheets: list[Header]  # those of a workbook that are not empty


def recognise(grid: Grid, columns: Sequence[Column], remembered: Mapping[str, Choice] | None = None) -> Layout:
    """The best guess, for a preview. What is missing or ambiguous in it is refused only by `read_table`."""
    plan = plan_reading(grid, columns, remembered or {})
    width = len(plan.headings)
    sample = [[*map(shown, cells[:width]), *[""] * (width - len(cells))] for _line, cells in plan.header.below]
    return Layout(plan.headings, [_choice(match) for match in plan.matches], sample[:SAMPLE_ROWS])


def plan_reading(grid: Grid, columns: Sequence[Column], remembered: Mapping[str, Choice]) -> Plan:
    chosen = _chosen_matches(columns, remembered)
    finder = HeaderFinder(columns, [heading for heading, match in chosen.items() if match])
    headers = [finder.find(sheet) for sheet in grid.sheets]
    header = max(headers, key=lambda candidate: candidate.rank)
    headings = _distinct(header.headings)
    matches = [
        chosen[heading] if heading in chosen else finder.matcher.match(typed)
        for heading, typed in zip(headings, header.headings, strict=True)
    ]
    matches = [None if _tells_nothing(match, header, index) else match for index, match in enumerate(matches)]
    settled = [index for index, heading in enumerate(headings) if heading in chosen]
    names = [typed or heading for heading, typed in zip(headings, header.headings, strict=True)]
    matches = [_with_stated_unit(match, header) for match in infer_by_units(names, matches, columns, settled)]
    taken = {match.column for match in matches if match and not _is_doubtful(match)}
    matches = [None if match and _is_doubtful(match) and match.column in taken else match for match in matches]
    others = [other for other in headers if other is not header and other.sheet.name and other.below]
    return Plan(header, headings, matches, others)


def _chosen_matches(columns: Sequence[Column], remembered: Mapping[str, Choice]) -> dict[str, Match | None]:
    """Choices that were made for another method's table are left out."""
    by_name = {column.name: column for column in columns}
    chosen: dict[str, Match | None] = {}
    for heading, choice in remembered.items():
        if not choice.column:
            chosen[heading] = None
        elif (column := by_name.get(choice.column)) and choice.unit in ("", *units_for(column)):
            chosen[heading] = Match(column, choice.unit)
    return chosen


def _tells_nothing(match: Match | None, header: Header, index: int) -> bool:
    """An optional `Sensor` that never changes may be the sensors' type, and one with fractions their readings."""
    if match is None or match.column.required or not match.is_last_resort:
        return False
    names = {shown(cells[index]) for _line, cells in header.below if index < len(cells) and has_number(cells)} - {""}
    return len(names) < 2 or any(map(is_fraction, names))


def _with_stated_unit(match: Match | None, header: Header) -> Match | None:
    """Where the heading has no unit, a line above the table may."""
    if match is None or match.unit or match.unknown_unit or not match.column.unit:
        return match
    stated = units_stated(header.above, match.column)
    if not stated:
        return match
    unit, line = next(iter(stated.items()))
    if len(stated) > 1 or unit not in units_for(match.column):
        return replace(match, unknown_unit=" / ".join(stated), unit_line=line)
    return replace(match, unit=unit, unit_line=line)


def _is_doubtful(match: Match) -> bool:
    """Such a heading gives way to a clear one: `№` to `Зав. №`, and `t, min` to `T, K`."""
    return match.is_last_resort or bool(match.unknown_unit)


def _distinct(headings: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    distinct = []
    for number, typed in enumerate(headings, 1):
        heading = typed or _("Column {number}", number=number)
        seen[heading] += 1
        distinct.append(heading if seen[heading] == 1 else f"{heading} #{seen[heading]}")
    return distinct


def _choice(match: Match | None) -> Choice:
    if match is None or match.unknown_unit:
        return Choice("", "")
    return Choice(match.column.name, match.unit or units_for(match.column)[0])
