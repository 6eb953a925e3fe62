"""A file's readings, with the register's equipment behind them."""

import datetime
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from app import equipment
from app.benches import Bench
from app.evaluating import Evaluated, evaluate_table, remember_choices
from app.lab import Lab
from app.recording import save_evaluated
from app.tables.grid import Grid
from app.tables.layout import Choice
from methods.frame.method import Method


def evaluate_on_bench(
    lab: Lab, method: Method[Any], settings: Any, grid: Grid, bench: Bench, choices: Mapping[str, Choice] | None = None
) -> Evaluated:
    standards = equipment.standards_of(lab, method, settings, bench)
    equipment.require_valid(standards.values(), settings.date or datetime.date.today())
    # A guided run that is given no current uses 1 mA. What a file was measured with is not ours to assume.
    own = {name: value for name, value in method.equip(settings, standards).items() if name != "current_ma"}
    return replace(evaluate_table(method, settings.model_copy(update=own), grid, choices), standards=standards)


def import_table(
    lab: Lab,
    method: Method[Any],
    settings: Any,
    grid: Grid,
    choices: Mapping[str, Choice],
    bench: Bench,
    is_example: bool = False,
) -> int:
    """The corrected columns are remembered once they have proved right. Returns the new run's id."""
    evaluated = evaluate_on_bench(lab, method, settings, grid, bench, choices)
    remember_choices(method.info.id, choices)
    return save_evaluated(lab, evaluated, "simulated" if is_example else "file")
