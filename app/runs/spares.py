"""The archive's heat-meter sensors: a sensor's latest calibration, and a spare for one that has survived its pair."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection

from app.lab.lab import AccessLevel, Lab
from app.runs.finding import find_runs, load_run, part_mark
from app.runs.run import Run, read_run
from app.runs.saving import as_stored, create_run, store_result
from methods.frame.method import Method
from methods.frame.readings import Reading
from methods.frame.results import Item
from methods.frame.settings import Settings
from methods.pair_verification import INFO as VERIFICATION
from methods.pairing import INFO
from methods.pairing.spares import (
    UNPAIRED_MARK,
    is_interchangeable,
    is_spare,
    likely_survivor,
    new_pair_settings,
    pipe_of,
    rank_spares,
    readings_of,
    sensors_of,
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
    part: Item  # its item of that run: itself in a batch, or the pair that it was verified in

    @property
    def settings(self) -> Settings:
        return self.run.settings_for(self.part)


@dataclass(frozen=True)
class Offer:
    """A spare, with the share of the limit that the new pair would use."""

    spare: Sensor
    usage: float


class SensorFinder:
    """Finds sensors in batches and in verified pairs. Each run is read once, however many of its sensors are asked."""

    def __init__(self, lab: Lab) -> None:
        self._lab = lab
        self._sensors_by_run: dict[int, dict[str, list[Sensor]]] = {}

    def latest(self, serial: str, pipe: str = "") -> Sensor | None:
        """Its latest calibration; a real one before any simulated. The pipe tells apart two that bear one number."""
        searches = (
            RunFilter(method=INFO.id, status=RunStatus.FINISHED, mark=part_mark(serial)),
            RunFilter(serial, VERIFICATION.id, status=RunStatus.FINISHED),
        )
        runs = [run for wanted in searches for run in find_runs(self._lab, wanted) if not run.is_annulled]
        with self._lab.archive.reading() as connection:
            runs.sort(key=lambda run: (not run.is_simulated, _recency(connection, run.id)), reverse=True)
        for run in runs:
            found = self._sensors_of(run.id).get(part_mark(serial), [])
            if len(found) > 1 and not pipe:
                raise InputError(_("Both sensors of the pair bear this number, so choose the pipe"))
            if found:
                return next((sensor for sensor in found if pipe_of(sensor.item) == pipe), found[-1])
        return None

    def _sensors_of(self, run_id: int) -> dict[str, list[Sensor]]:
        if run_id not in self._sensors_by_run:
            found = self._sensors_by_run[run_id] = {}
            with suppress(Altered):
                run = load_run(self._lab, run_id)
                for part in run.result.items:
                    for item in (each for each in sensors_of(part) if each.values):
                        found.setdefault(part_mark(item.serial), []).append(Sensor(run, item, part))
        return self._sensors_by_run[run_id]


def find_survivor(lab: Lab, serial: str, pipe: str = "") -> Sensor:
    if not serial.strip() or (found := SensorFinder(lab).latest(serial, pipe)) is None:
        raise InputError(
            _(
                "Sensor “{serial}” has no calibration in the archive. Measure it or import its readings first.",
                serial=serial,
            )
        )
    return found


def needs_spare(run: Run, item: Item) -> bool:
    return run.method.info.id == VERIFICATION.id and run.is_finished and not run.is_annulled and item.verdict == "fail"


def proposed_survivor(item: Item) -> tuple[str, str]:
    """Its serial number and pipe; both empty where only the technician can know which sensor is sound."""
    survivor = likely_survivor(item)
    return (survivor.serial, pipe_of(survivor)) if survivor else ("", "")


def recalled_facts(lab: Lab, method: Method[Any], settings: Settings, serials: Iterable[str]) -> list[Reading]:
    """What the archive's real, intact calibrations tell a method of its parts."""
    finder = SensorFinder(lab)

    def find(serial: str, pipe: str) -> tuple[int, Settings, Item] | None:
        found = finder.latest(serial, pipe)
        if found is None or found.run.is_simulated or found.run.damage:
            return None
        return found.run.id, found.settings, found.item

    if method.recall is None:
        return []
    known = {serial: method.recall(settings, serial, find) for serial in dict.fromkeys(serials)}
    return [
        Reading({"serial": serial, **facts}, is_fact=True) for serial, facts in known.items() if any(facts.values())
    ]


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
                spares += [Sensor(run, item, item) for item in run.result.items if is_spare(item)]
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
