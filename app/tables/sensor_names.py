"""A bath sheet's second row of headings, which names the sensor in each column of resistances."""

from itertools import zip_longest

from app.tables.headings import name_and_unit
from app.tables.sheet import Cell, is_fraction, shown
from app.tables.units import unit_symbol
from resources.units import OHM, base_of


def with_sensor_names(headings: list[str], cells: list[Cell], *, spanning: bool) -> list[str]:
    """The headings, with `101, Ω` for each `R, Ω` that these cells name. Empty unless the row does nothing else.

    If `spanning`, one heading may stand over several names, as a merged cell does.
    """
    named = list(headings)
    names = []
    shared = ""
    for index, (heading, cell) in enumerate(zip_longest(headings, cells, fillvalue="")):
        name = shown(cell)
        if name in ("", heading):
            continue
        shared = shared or shown(heading)
        unit = name_and_unit(shared)[1]
        is_under_it = heading == shared or (spanning and not heading)
        if not is_under_it or base_of(unit) != OHM or is_fraction(name) or unit_symbol(name[:40]):
            return []
        named += [""] * (index + 1 - len(named))
        named[index] = f"{name}, {unit}"
        names.append(name)
    has_other_headings = any(heading not in ("", shared) for heading in headings)
    return named if has_other_headings and len(set(names)) == len(names) > 1 else []
