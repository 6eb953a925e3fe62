"""Finding and loading runs. One whose process has died is marked as interrupted on the way."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from app.lab.lab import Lab
from app.runs.kept import store_kept
from methods.frame.results import Item
from storage import runs as stored
from storage import search
from storage.archive import ArchiveUnavailable
from storage.ownership import Ownership
from storage.runs import Altered
from storage.search import RunFilter, RunSummary
from storage.states import EventKind, RunStatus

if TYPE_CHECKING:
    from app.runs.run import Run


def load_run(lab: Lab, run_id: int) -> "Run":
    from app.runs.run import read_run  # numpy and pydantic are slow to import, and a list does without them

    orphans = _mark_interrupted(lab)
    with lab.archive.reading() as connection:
        run = read_run(connection, run_id)
    return replace(run, status=RunStatus.INTERRUPTED) if run_id in orphans and run.is_running else run


def find_runs(lab: Lab, wanted: RunFilter, limit: int | None = None, before: int | None = None) -> list[RunSummary]:
    orphans = _mark_interrupted(lab)
    with lab.archive.reading() as connection:
        found = search.find_runs(connection, wanted, limit, before)
    return [
        replace(run, status=RunStatus.INTERRUPTED) if run.id in orphans and run.is_running else run for run in found
    ]


def part_mark(serial: str) -> str:
    return f"part:{search.serial_key(serial)}"


def runs_of_part(lab: Lab, serial: str, method_id: str = "") -> Iterator[tuple["Run", Item]]:
    """Newest first. A run that can no longer be read is passed over here; the archive's check names it."""
    for summary in find_runs(lab, RunFilter(method=method_id, mark=part_mark(serial))):
        with suppress(Altered):
            run = load_run(lab, summary.id)
            own = [item for item in run.result.items if part_mark(item.serial) == part_mark(serial)]
            if own:
                yield run, own[-1]


def _mark_interrupted(lab: Lab) -> set[int]:
    """A run that says it is running while nobody owns it was cut off. Returns those that could not be marked so."""
    store_kept(lab.archive)
    with lab.archive.reading() as connection:
        running = [run.id for run in search.find_runs(connection, RunFilter(status=RunStatus.RUNNING))]
    unmarked = set()
    for run_id in running:
        if (ownership := Ownership(lab.archive, run_id)).acquire():
            try:
                with lab.archive.writing() as connection:
                    if stored.load_run(connection, run_id)["status"] == RunStatus.RUNNING:
                        stored.change_run(
                            connection, lab.who, run_id, EventKind.INTERRUPTED, {}, status=RunStatus.INTERRUPTED
                        )
            except (ArchiveUnavailable, Altered, ValueError):
                unmarked.add(run_id)
            finally:
                ownership.release()
    return unmarked


def standard_mark(key: str) -> str:
    return f"standard:{key}"


def number_mark(name: str, number: str) -> str:
    """Of a sticker's or a register's number, however it was typed."""
    return f"{name}:{search.serial_key(number)}"
