"""Finding a spare for a surviving heat-meter sensor among the archive's unpaired ones."""

from dataclasses import dataclass

from sqlalchemy import Connection

from app.lab.lab import AccessLevel, Lab
from app.runs.finding import find_runs, load_run, part_mark, runs_of_part
from app.runs.run import Run, read_run
from app.runs.saving import as_stored, create_run, store_result
from methods.frame.results import Item
from methods.frame.settings import Settings
from methods.pairing import INFO
from methods.pairing.spares import (
    UNPAIRED_MARK,
    is_interchangeable,
    is_spare,
    new_pair_settings,
    rank_spares,
    readings_of,
)
from methods.registry import load_method
from resources.errors import InputError
from resources.i18n import _
from storage import runs as stored
from storage import search
from storage.runs import Altered
from storage.search import RunFilter
from storage.states import EventKind, Origin, Review, RunStatus


@dataclass(frozen=True)
class Sensor:
    """A heat-meter sensor, with the run that calibrated it."""

    run: Run
    item: Item

    @property
    def settings(self) -> Settings:
        return self.run.settings_for(self.item)


@dataclass(frozen=True)
class Offer:
    """A spare, with the share of the limit that the new pair would use."""

    spare: Sensor
    usage: float


def find_survivor(lab: Lab, serial: str) -> Sensor:
    """Its latest calibration; a real one before any simulated."""
    found = [
        Sensor(run, item)
        for run, item in runs_of_part(lab, serial, INFO.id)
        if item.values and run.is_finished and not run.is_annulled
    ]
    if not found:
        raise InputError(
            _(
                "Sensor “{serial}” has no calibration in the archive. Measure it or import its readings first.",
                serial=serial,
            )
        )
    return min(found, key=lambda sensor: sensor.run.is_simulated)


def _recency(connection: Connection, run_id: int) -> tuple[int, int]:
    """A correction stands where its original stood: it says nothing new about where a sensor is now."""
    original = run_id
    while earlier := stored.corrected_run(connection, original):
        original = earlier
    return original, run_id


def _is_free(connection: Connection, spare: Sensor) -> bool:
    """Any later run of the sensor overtakes this one: it was paired there, or measured anew."""
    own = search.find_runs(connection, RunFilter(method=INFO.id, mark=part_mark(spare.item.serial)))
    own = [run for run in own if not run.is_annulled]
    others = [run.id for run in own if run.id != spare.run.id and run.is_simulated == spare.run.is_simulated]
    return all(_recency(connection, other) < _recency(connection, spare.run.id) for other in others)


def find_spares(lab: Lab, survivor: Sensor, pipe: str) -> list[Offer]:
    """Best first. Simulated sensors are offered to simulated ones only."""
    spares = []
    for summary in find_runs(lab, RunFilter(method=INFO.id, status=RunStatus.FINISHED, mark=UNPAIRED_MARK)):
        if (
            summary.is_simulated == survivor.run.is_simulated
            and not summary.is_annulled
            and summary.review is not Review.REPLACED
        ):
            try:
                run = load_run(lab, summary.id)
            except Altered:
                continue
            if not run.damage and is_interchangeable(run.settings, survivor.run.settings):
                spares += [Sensor(run, item) for item in run.result.items if is_spare(item)]
    own = part_mark(survivor.item.serial)
    with lab.archive.reading() as connection:
        spares = [spare for spare in spares if part_mark(spare.item.serial) != own and _is_free(connection, spare)]
    items = [spare.item for spare in spares]
    ranked = rank_spares(survivor.settings, survivor.item, pipe, items, [spare.settings for spare in spares])
    return [Offer(spares[index], usage) for index, usage in ranked]


def take_spare(lab: Lab, survivor: Sensor, pipe: str, spare: Sensor) -> int:
    """Record the new pair as a run of its own, with both sensors' readings, so that it has a passport."""
    lab.require(AccessLevel.TECHNICIAN)
    survivor.run.require_intact()
    spare.run.require_intact()
    pair = (survivor, spare) if pipe == "hot" else (spare, survivor)
    serials = tuple(sensor.item.serial for sensor in pair)
    settings = new_pair_settings(survivor.settings, serials)
    readings = [as_stored(reading) for sensor in pair for reading in readings_of(sensor.settings, sensor.item)]
    origin = Origin.SIMULATED if survivor.run.is_simulated else Origin.SPARE
    sources = ", ".join(_("Run {run}", run=run_id) for run_id in sorted({sensor.run.id for sensor in pair}))
    standards = {f"{role}:{spare.run.id}": each for role, each in spare.run.standards.items()} | survivor.run.standards
    with lab.archive.writing() as connection:
        if not _is_free(connection, spare):
            raise InputError(_("Sensor “{serial}” has just been taken for another pair", serial=spare.item.serial))
        run_id = create_run(
            connection,
            lab,
            load_method(INFO.id),
            settings,
            origin,
            standards=standards,
            readings=readings,
            event={"source": sources},
        )
        run = read_run(connection, run_id)
        store_result(connection, lab.who, run, run.evaluate(), EventKind.FINISHED, RunStatus.FINISHED)
    return run_id
