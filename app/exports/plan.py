"""What a format is asked for, and what it answers."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from app.lab.lab import Lab
from app.runs.run import Run
from methods.frame.results import Item
from resources.errors import InputError
from resources.i18n import _
from storage.runs import StoredReading
from storage.states import Review


@dataclass(frozen=True)
class Request:
    """The runs to be exported, or one part of them."""

    lab: Lab
    runs: list[Run]
    serial: str | None = None
    parts: Mapping[int, Collection[str]] = field(default_factory=dict)  # by run, where only some are wanted
    settings: Mapping[str, str] = field(default_factory=dict)  # the format's own, as typed

    def items(self, run: Run) -> list[Item]:
        items = [item for item in run.result.items if self.serial in (None, item.serial)]
        return [item for item in items if item.serial in self.parts[run.id]] if run.id in self.parts else items

    def require_finished(self) -> None:
        if unfinished := [run for run in self.runs if not run.is_finished]:
            raise InputError(" ".join(_("Run {run} is not finished.", run=run.id) for run in unfinished))


@dataclass(frozen=True)
class PlannedFile:
    """`tag` tells it from the export's other files; one with no tag takes the very name that was asked for."""

    tag: str
    content: Callable[[], bytes]  # made only when it is written, so that the warnings come quickly


@dataclass(frozen=True)
class Plan:
    """The files that an export will write, and what it warns of."""

    files: list[PlannedFile]
    warnings: list[str] = field(default_factory=list)
    logged: dict[int, dict[str, Any]] | None = None  # what each run's history is to note; None names every run


def rows_of(run: Run, serial: str | None) -> list[StoredReading]:
    """A part's readings, or everyone's. A file that names no parts is all of one part."""
    return [
        reading
        for reading in run.readings
        if not reading.is_fact and (serial is None or reading.values.get("serial", serial) == serial)
    ]


def about(run: Run, item: Item, words: str) -> str:
    return _("Run {run}, part {serial}: {words}", run=run.id, serial=item.serial or "—", words=words)


def status_warnings(run: Run) -> list[str]:
    """Why the run's figures are not the laboratory's last word."""
    if run.is_simulated:
        return [_("Run {run} is simulated, and is marked so in the file.", run=run.id)]
    if run.is_annulled:
        return [_("Run {run} is annulled.", run=run.id)]
    if run.review is Review.REPLACED:
        return [_("Run {run} has been replaced by a correction.", run=run.id)]
    return [] if run.is_frozen else [_("Run {run} is not approved.", run=run.id)]
