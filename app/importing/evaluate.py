"""Readings from a table, through the method's one evaluation. It needs no archive."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from app.tables.grid import Grid
from app.tables.layout import Choice
from app.tables.reader import read_table
from app.tables.remarks import owning_up_to
from app.workstation import preferences
from app.workstation.gc_pause import gc_paused
from methods.frame.equipment import Equipment
from methods.frame.method import Method
from methods.frame.progress import report_progress
from methods.frame.readings import Reading
from methods.frame.results import Result
from methods.frame.settings import Settings
from resources.errors import InputError
from resources.i18n import Text, _, text


@dataclass(frozen=True)
class Evaluated:
    """A file's readings and their result, not yet stored."""

    method: Method[Any]
    settings: Settings
    source: str
    readings: list[Reading]
    remarks: list[Text]  # about the file itself; they lead the result's warnings
    result: Result
    standards: Mapping[str, Equipment] = field(default_factory=dict)

    @property
    def reading_count(self) -> int:
        return sum(not reading.is_fact for reading in self.readings)


def remembered_choices(method_id: str) -> dict[str, Choice]:
    return {
        heading: Choice(*choice) for heading, choice in preferences.load().get("columns", {}).get(method_id, {}).items()
    }


def remember_choices(method_id: str, choices: Mapping[str, Choice]) -> None:
    own = {heading: [choice.column, choice.unit] for heading, choice in choices.items()}
    preferences.remember(columns=preferences.load().get("columns", {}) | {method_id: own})


@gc_paused()
def evaluate_table(
    method: Method[Any],
    settings: Settings,
    grid: Grid,
    choices: Mapping[str, Choice] | None = None,
    recall: Callable[[Iterable[str]], list[Reading]] = lambda serials: [],
) -> Evaluated:
    """`recall` gives the facts that an archive knows of these parts."""
    table = read_table(grid, method.columns, choices, report_progress)
    if method.either_columns and not any(table.columns.issuperset(group) for group in method.either_columns):
        groups = f" {_('or')} ".join(" + ".join(group) for group in method.either_columns)
        raise InputError(_("{file}: these columns are needed: {columns}", file=grid.name, columns=groups))
    if any("serial" in row.values for row in table.readings) and (
        blank := next((row for row in table.readings if "serial" not in row.values), None)
    ):
        raise InputError(_("{file}, row {row}: the serial number (serial) is empty", file=grid.name, row=blank.line))
    if settings.serial and any(row.values.get("serial", settings.serial) != settings.serial for row in table.readings):
        table.warnings.append(
            text("The file has serial numbers of its own, so “{serial}” was not used.", serial=settings.serial)
        )
    with owning_up_to(table.assumptions):
        readings = method.gather_rows(table.readings)
        readings += recall(row.values.get("serial", settings.serial) for row in readings)
        result = method.evaluate(settings, readings)
    result.warnings[:0] = table.warnings
    return Evaluated(method, settings, grid.name, readings, table.warnings, result)
