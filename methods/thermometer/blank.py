"""The points of a verification as a table to fill in, in the order of measuring."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from methods.frame.blank import Blank
from methods.frame.report import Table, heading
from methods.thermometer import measuring, tables
from methods.thermometer.plan import second_series
from methods.thermometer.procedure import procedure
from methods.thermometer.settings import ThermometerSettings
from resources import units
from resources.i18n import N_, _
from resources.numbers import exact

COLUMNS = ("serial", "series", "point", "t_k", "r_ohm", "current_ma")
THERMOMETERS_ACROSS = 4  # on paper, a cell must hold nine handwritten digits


class _Point(NamedTuple):
    title: str
    series: int
    label: str
    t_k: float | None  # of a fixed point


def _points(settings: ThermometerSettings) -> Iterator[_Point]:
    last_series = 2 if second_series(settings) else 1
    cells = {
        "tpw-start": (1, measuring.WATER),
        "ga": (0, measuring.GALLIUM),
        "hg": (0, measuring.MERCURY),
        "tpw-between": (1, measuring.WATER),
        "tpw-end": (last_series, measuring.WATER),
    }
    for step in procedure(settings, ["any"]):
        kind, *rest = step.key.split(":")
        if kind in cells:
            series, cell = cells[kind]
            yield _Point(str(step.title), series, _("TPW") if cell is measuring.WATER else cell.label, cell.t_k)
        elif kind == "point":
            # With its unit, or a spreadsheet would take 24.5 for a date.
            yield _Point(str(step.title), int(rest[0]), _("{t:g} K", t=float(rest[1])), None)


def lay_out(settings: ThermometerSettings, serials: Sequence[str]) -> Blank:
    readings = [current for current in settings.currents_ma for _each in range(tables.READINGS_PER_POINT)]
    sections = []
    asked = [_("Serial number"), _("Inspection and continuity"), heading(N_("Insulation resistance"), units.MEGAOHM)]
    printed = [Table(_("Inspection and insulation"), asked, [[serial, "", ""] for serial in serials])]
    for point in _points(settings):
        known = {"series": point.series, "point": point.label, "t_k": point.t_k}
        if point.t_k:  # one thermometer at a time stands in a cell
            order = [(serial, current) for serial in serials for current in readings]
        else:
            order = [(serial, current) for current in readings for serial in serials]
        rows = [known | {"serial": serial, "current_ma": round(current, 6)} for serial, current in order]
        sections.append((point.title, rows))
        for first in range(0, len(serials), THERMOMETERS_ACROSS):
            printed.append(_on_paper(point, readings, serials[first : first + THERMOMETERS_ACROSS]))
    return Blank(COLUMNS, sections, printed)


def _on_paper(point: _Point, currents_ma: Sequence[float], serials: Sequence[str]) -> Table:
    headings = [heading(N_("Current"), units.MILLIAMPERE), heading(N_("Temperature"), units.KELVIN)]
    headings += [f"{_('No. {serial}', serial=serial or '_' * 8)}, {_(units.OHM)}" for serial in serials]
    t_k = exact(point.t_k) if point.t_k else ""
    return Table(point.title, headings, [[exact(round(each, 3)), t_k, *[""] * len(serials)] for each in currents_ma])
