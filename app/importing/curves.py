"""A curve from a user's file: points to fit, or a Lake Shore curve."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from app.tables.choosing import typed_choices
from app.tables.grid import Grid, load_file, load_text, naming
from app.tables.reader import read_table
from app.tables.remarks import owning_up_to
from methods.curves import calculator
from methods.curves.calculation import Calculation
from methods.curves.lakeshore_text import read_lakeshore
from resources.errors import InputError
from resources.i18n import _


def curve_from_file(kind: str, given: Mapping[str, Any], path: Path, columns: Sequence[str] = ()) -> Calculation:
    if kind != "lakeshore":
        return curve_from_table(kind, given, load_file(path), columns)
    content = load_text(path)
    with naming(path.name):
        curve = read_lakeshore(content)
    return calculator.use_file_curve(curve, given)


def curve_from_table(kind: str, given: Mapping[str, Any], grid: Grid, columns: Sequence[str] = ()) -> Calculation:
    table = read_table(grid, calculator.COLUMNS, typed_choices(grid, calculator.COLUMNS, columns))
    with owning_up_to(table.assumptions):
        if not table.columns & {"r_ohm", "w"}:
            groups = f"t_k + r_ohm {_('or')} t_k + w"
            raise InputError(_("{file}: these columns are needed: {columns}", file=grid.name, columns=groups))
        found = calculator.calculate(kind, given, table.readings)
    found.warnings[:0] = table.warnings
    return found
