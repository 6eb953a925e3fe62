"""The user's own word on a table's columns, as `HEADING=NAME[:UNIT]`."""

from collections.abc import Sequence

from app.tables.grid import Grid
from app.tables.headings import HeadingMatcher, name_and_unit
from app.tables.layout import Choice, plan_reading
from app.tables.sheet import listed
from app.tables.spelling import folded
from app.tables.units import unit_symbol, units_for
from methods.frame.readings import Column
from resources.errors import InputError
from resources.i18n import _


def typed_choices(grid: Grid, columns: Sequence[Column], typed: Sequence[str]) -> dict[str, Choice]:
    """By the headings that the file really has. A blank NAME leaves the column out."""
    if not typed:
        return {}
    meanings = {}
    for each in typed:
        heading, equals, meaning = each.rpartition("=")
        if not (equals and heading.strip()):
            raise InputError(_("--column needs HEADING=NAME[:UNIT], not “{typed}”", typed=each))
        meanings[heading.strip()] = meaning.strip()
    as_typed = {heading: _choice(columns, meaning, "") for heading, meaning in meanings.items()}
    headings = plan_reading(grid, columns, as_typed).headings
    found = {_find(grid, headings, heading): meaning for heading, meaning in meanings.items()}
    return {heading: _choice(columns, meaning, name_and_unit(heading)[1]) for heading, meaning in found.items()}


def _find(grid: Grid, headings: list[str], typed: str) -> str:
    if typed in headings:
        return typed
    if typed.isdecimal() and len(typed) < 6 and 1 <= int(typed) <= len(headings):
        return headings[int(typed) - 1]
    alike = [each for each in headings if folded(typed) in (folded(each), folded(name_and_unit(each)[0]))]
    if len(alike) == 1:
        return alike[0]
    cause = _("there is no one column “{typed}” among {headings}", typed=typed, headings=listed(headings))
    raise InputError(_("{place}: {cause}", place=grid.name, cause=cause))


def _choice(columns: Sequence[Column], meaning: str, heading_unit: str) -> Choice:
    """The unit is the typed one, else the heading's own, else the one that NAME implies."""
    name, _colon, typed_unit = meaning.partition(":")
    if name in ("", "-"):
        return Choice("", "")
    match = HeadingMatcher(columns).match(name.strip())
    if match is None or match.unknown_unit:
        known = ", ".join(column.name for column in columns)
        raise InputError(_("Unknown column “{name}”. Known: {names}", name=name, names=known))
    suitable = units_for(match.column)
    if not typed_unit.strip():
        return Choice(match.column.name, heading_unit if heading_unit in suitable else match.unit)
    if not (unit := unit_symbol(typed_unit)) or unit not in suitable:
        raise InputError(
            _(
                "The column {name} cannot be in “{typed}”. Use one of: {units}",
                name=match.column.name,
                typed=typed_unit,
                units=", ".join(suitable) or _("no unit"),
            )
        )
    return Choice(match.column.name, unit)
