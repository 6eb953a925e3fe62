"""A file's readings, with the register's equipment behind them."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from app.importing.evaluate import Evaluated, evaluate_table, remember_choices
from app.lab import equipment
from app.lab.benches import Bench
from app.lab.lab import AccessLevel, Lab
from app.runs.instruments import carried_facts
from app.runs.run import read_run
from app.runs.saving import as_stored, create_run, store_result
from app.runs.spares import recalled_facts
from app.tables.grid import Grid
from app.tables.layout import Choice
from app.workstation.gc_pause import gc_paused
from methods.frame.method import Method
from methods.frame.readings import Reading
from methods.frame.settings import Settings
from resources.errors import InputError
from resources.i18n import _
from storage import runs as stored
from storage.states import EventKind, Origin, RunStatus


def evaluate_on_bench(
    lab: Lab,
    method: Method[Any],
    settings: Settings,
    grid: Grid,
    bench: Bench,
    choices: Mapping[str, Choice] | None = None,
) -> Evaluated:
    bench = bench.model_copy(update={"is_notebook": True})  # a file's readings, too, were taken earlier
    standards = equipment.standards_of(lab, method, settings, bench)
    equipment.require_valid(standards.values(), bench.day_of(settings))
    settings = equipment.equipped(method, settings, standards)
    evaluated = evaluate_table(method, settings, grid, choices, partial(recalled_facts, lab, method, settings))
    return replace(evaluated, standards=standards)


def import_table(
    lab: Lab,
    method: Method[Any],
    settings: Settings,
    grid: Grid,
    choices: Mapping[str, Choice],
    bench: Bench,
    is_example: bool = False,
) -> int:
    """The corrected columns are remembered once they have proved right. Returns the new run's id."""
    evaluated = evaluate_on_bench(lab, method, settings, grid, bench, choices)
    remember_choices(method.info.id, choices)
    if not is_example:
        evaluated = _with_histories(lab, evaluated)
    return save_evaluated(lab, evaluated, Origin.SIMULATED if is_example else Origin.FILE)


def _with_histories(lab: Lab, evaluated: Evaluated) -> Evaluated:
    """The serial numbers are known only once the file has been read."""
    method = evaluated.method
    facts = carried_facts(lab, method, evaluated.settings, [item.serial for item in evaluated.result.items])
    if not facts:
        return evaluated
    readings = [*evaluated.readings, *(Reading(fact.values, is_fact=True) for fact in facts)]
    result = method.evaluate(evaluated.settings, readings)
    result.warnings[:0] = evaluated.remarks
    return replace(evaluated, readings=readings, result=result)


MAX_STORED_PARTS = 100_000  # a run is stored and opened whole, at some 10 kB of memory a part


@gc_paused()
def save_evaluated(lab: Lab, evaluated: Evaluated, origin: Origin = Origin.FILE) -> int:
    """Store a file's readings and result, all or nothing."""
    lab.require(AccessLevel.TECHNICIAN)
    if (count := len(evaluated.result.items)) > MAX_STORED_PARTS:
        raise InputError(
            _(
                "A stored run holds at most {limit} parts, and this file has {count}. Split it.",
                limit=MAX_STORED_PARTS,
                count=count,
            )
        )
    event = {
        "source": evaluated.source.encode(errors="replace").decode(),
        "remarks": list(map(asdict, evaluated.remarks)),
    }
    with lab.archive.writing() as connection:
        run_id = create_run(
            connection, lab, evaluated.method, evaluated.settings, origin, standards=evaluated.standards, event=event
        )
        run = read_run(connection, run_id)
        stored.add_readings(connection, lab.who, run_id, map(as_stored, evaluated.readings))
        store_result(connection, lab.who, run, evaluated.result, EventKind.FINISHED, RunStatus.FINISHED)
    return run_id
