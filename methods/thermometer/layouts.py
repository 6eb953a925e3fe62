"""The sheet of each kind of point, with its instruction."""

from collections.abc import Sequence
from typing import Any

from instruments.sheet import Sheet
from methods.frame.method import Role
from methods.frame.reference_column import ReferenceColumn, part_channels
from methods.frame.sheet_record import SheetContext
from methods.frame.thermometry import (
    COMPARISON_SCHEMATIC,
)
from methods.thermometer import tables
from methods.thermometer.measuring import (
    CELL_SCHEMATIC,
    IN_THE_WELL,
    WATER,
    Cell,
    allowed_k,
    highest_ohm,
    reference_roles,
)
from methods.thermometer.plan import Planned
from methods.thermometer.settings import ThermometerSettings
from methods.thermometer.sheet import PointTable, Spot
from resources import units
from resources.i18n import Text, text

BESIDE_A_READING = text("Beside a reading stands its distance from the others, in mK.")


def _lay_out(
    settings: ThermometerSettings,
    spot: Spot,
    serials: Sequence[str],
    roles: Sequence[Role],
    context: SheetContext,
    **words: Any,
) -> Sheet:
    channels = dict(zip(context.serials, part_channels(context, settings.channels, len(context.serials)), strict=False))
    references = [ReferenceColumn.of(context, role, units.KELVIN) for role in roles]
    table = PointTable(settings, spot, context, references, {serial: channels[serial] for serial in serials})
    return Sheet(
        rows=table.row_titles,
        columns=[column.title for column in table.columns],
        cells=table.cells(highest_ohm(settings)),
        readings=table.readings,
        judge=table.judge,
        **words,
    )


def cell_sheet(
    settings: ThermometerSettings, key: str, title: Text, cell: Cell, series: int, serial: str, context: SheetContext
) -> Sheet:
    rule = cell.stability
    settling_s = max(rule.minimum_s, rule.window_s)
    stay = text("Keep the thermometer in the cell for at least {minutes:g} min.", minutes=settling_s / 60)
    steady = text(
        "Begin once the reading moves by no more than {drift:g} mK in {window:g} min.",
        drift=rule.drift,
        window=rule.window_s / 60,
    )
    spot = Spot(series, cell.label, (cell.t_k, cell.t_k), cell is WATER and not key.startswith("tpw-start"))
    immersion = {"cell_k": cell.t_k, "is_cycled": key.startswith("tpw-end")}
    return _lay_out(
        settings,
        spot,
        [serial],
        (),
        context,
        key=key,
        title=title,
        instruction=text("Put thermometer {serial} in the cell: {cell}.", serial=serial, cell=cell.name),
        clause=cell.clause,
        details=(*IN_THE_WELL, stay, steady, BESIDE_A_READING),
        schematic=CELL_SCHEMATIC,
        deeds=(("immerse", immersion), ("wait", {"seconds": max(rule.minimum_s, 3 * rule.window_s)})),
        settling_s=settling_s,
    )


def comparison_sheet(
    settings: ThermometerSettings, key: str, title: Text, clause: str, planned: Planned, context: SheetContext
) -> Sheet:
    low_k, high_k = allowed_k(planned, context)
    instruction = text(
        "Bring the block to between {low:.2f} and {high:.2f} K ({low_c:.2f} to {high_c:.2f} °C) by the reference.",
        low=low_k,
        high=high_k,
        low_c=low_k - units.ZERO_CELSIUS_K,
        high_c=high_k - units.ZERO_CELSIUS_K,
    )
    steady = text(
        "During the readings the temperature may wander by {limit:g} mK at most.",
        limit=tables.WANDER_SHARE * settings.limit_mk,
    )
    spot = Spot(planned.series, planned.label, (low_k, high_k), planned.is_repeat)
    words = {
        "key": key,
        "title": title,
        "instruction": instruction,
        "clause": clause,
        "details": (steady, BESIDE_A_READING),
    }
    return _lay_out(
        settings, spot, context.serials, reference_roles(settings), context, schematic=COMPARISON_SCHEMATIC, **words
    )
