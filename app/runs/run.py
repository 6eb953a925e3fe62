"""A stored run as the rest of the program sees it."""

import datetime
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pydantic import TypeAdapter
from sqlalchemy import Connection

from app.lab.benches import Bench
from methods.frame.equipment import Equipment
from methods.frame.method import Method
from methods.frame.parts import overlay, stated_facts
from methods.frame.readings import Reading
from methods.frame.results import Item, Result
from methods.frame.session import Step
from methods.registry import load_method
from resources.errors import InputError
from resources.i18n import N_, Text, _
from storage import integrity, trail
from storage import runs as stored
from storage.runs import Altered, StoredReading
from storage.trail import Event

RUN_STATUS_LABELS = {
    "running": N_("Running"),
    "interrupted": N_("Interrupted"),
    "stopped": N_("Stopped"),
    "finished": N_("Finished"),
}
REVIEW_LABELS = {  # empty where there is nothing to review: the run is simulated or unfinished
    "pending": N_("Awaits review"),
    "returned": N_("Returned"),
    "approved": N_("Approved"),
    "replaced": N_("Replaced by a correction"),
}
ORIGIN_LABELS = {
    "guided": N_("Guided run"),
    "simulated": N_("Simulated"),
    "file": N_("From a file"),
    "spare": N_("From the archive's spares"),
}


def load_text(data: Any) -> Text:
    return TypeAdapter(Text).validate_python(data)


@dataclass(frozen=True)
class Issued:
    """A document that approval numbered and stored."""

    number: str
    kind: str
    serial: str
    at: datetime.datetime


@dataclass
class Run:
    id: int
    method: Method[Any]
    origin: str
    status: str
    review: str
    operator: str
    created_at: datetime.datetime
    software: dict[str, str]  # the version and checksum that calculated the stored result
    planned: Any  # the settings that it was started with
    serials: list[str]  # of the parts that its procedure measures
    bench: Bench
    standards: dict[str, Equipment]  # by role, as they stood in the register at the start
    readings: list[StoredReading]  # all of them, facts and superseded ones too
    history: list[Event]
    stored_result: dict[str, Any] | None
    corrects: int | None
    corrections: list[int]
    damage: list[str]

    def events(self, *kinds: str) -> list[Event]:
        return [event for event in self.history if event.kind in kinds]

    @property
    def is_simulated(self) -> bool:
        return self.origin == "simulated"

    @property
    def is_frozen(self) -> bool:
        return self.review in ("approved", "replaced")

    @property
    def steps(self) -> list[Step]:
        """Empty for a run that was not measured here."""
        return self.method.procedure(self.planned, self.serials) if self.serials else []

    @property
    def done_steps(self) -> set[str]:
        last = {event.data["step"]: event.kind for event in self.events("step_done", "superseded")}
        return {step for step, kind in last.items() if kind == "step_done"}

    @property
    def superseded(self) -> dict[int, Text]:
        """The reason, by the number of each reading that no longer stands."""
        by_step: dict[str, list[tuple[int, Text]]] = {}
        for event in self.events("superseded"):
            by_step.setdefault(event.data["step"], []).append((event.data["through"], load_text(event.data["reason"])))
        reasons = (
            (reading.number, next((why for through, why in by_step[reading.step] if reading.number <= through), None))
            for reading in self.readings
            if reading.step in by_step
        )
        return {number: reason for number, reason in reasons if reason}

    @property
    def reading_count(self) -> int:
        return sum(not reading.is_fact for reading in self.readings)

    def effective_readings(self) -> list[Reading]:
        """Rows in the procedure's order, so that a repeated point takes its own place; facts in the order stated."""
        superseded, place = self.superseded, {step.key: index for index, step in enumerate(self.steps)}
        standing = [reading for reading in self.readings if reading.number not in superseded]
        standing.sort(key=lambda reading: len(place) if reading.is_fact else place.get(reading.step, 0))
        expected = [Reading({"serial": serial}, is_fact=True) for serial in self.serials]
        return expected + [Reading(reading.values, reading.line, reading.is_fact) for reading in standing]

    def evaluate(self) -> Result:
        result = self.method.evaluate(self.planned, self.effective_readings())
        result.warnings[:0] = [
            load_text(each) for event in self.events("created") for each in event.data.get("remarks", ())
        ]
        return result

    @cached_property
    def result(self) -> Result:
        """As stored. A run that is under way or was cut off has none yet, and is evaluated as far as it got."""
        return Result.from_stored(self.stored_result) if self.stored_result else self.evaluate()

    @cached_property
    def settings(self) -> Any:
        """The planned ones, with what was stated about the whole run."""
        superseded = self.superseded
        facts = [Reading(r.values, is_fact=True) for r in self.readings if r.is_fact and r.number not in superseded]
        return overlay(self.planned, stated_facts(facts)[None])

    def settings_for(self, item: Item) -> Any:
        return overlay(self.planned, item.stated)

    def item(self, serial: str | None) -> Item:
        """With no serial number, the only part."""
        items = [item for item in self.result.items if serial is None or item.serial == serial]
        if not items or (serial is None and len(items) > 1):
            known = ", ".join(item.serial for item in self.result.items[:20])
            raise InputError(_("Name one of the parts of run {run}: {serials}", run=self.id, serials=known))
        return items[0]

    @property
    def approval(self) -> Event | None:
        """Its data holds `name`, the approver's, which is empty if no name was chosen."""
        return next(iter(self.events("approved")), None)

    @property
    def issued(self) -> list[Issued]:
        return [
            Issued(each.data["number"], each.data["kind"], each.data["serial"], each.at)
            for each in self.events("issued")
        ]

    def certificate_number(self, serial: str) -> str | None:
        return next((each.number for each in self.issued if (each.kind, each.serial) == ("certificate", serial)), None)

    @property
    def register_numbers(self) -> dict[str, str]:
        """The numbers that ФГИС «Аршин» gave, by serial number."""
        return {event.data["serial"]: event.data["number"] for event in self.events("registered")}

    def require_intact(self) -> None:
        if self.damage:
            raise Altered(self.id)


def read_run(connection: Connection, run_id: int) -> Run:
    try:
        row = stored.load_run(connection, run_id)
        method = load_method(row["method"])
        return Run(
            run_id,
            method,
            row["origin"],
            row["status"],
            row["review"],
            row["operator"],
            datetime.datetime.fromisoformat(row["created_at"]),
            row["software"],
            method.settings.model_validate(row["settings"]),
            row["parts"],
            Bench.model_validate(row["bench"]["bench"]),
            {role: Equipment.model_validate(data) for role, data in row["bench"]["standards"].items()},
            stored.load_readings(connection, run_id),
            trail.run_events(connection, run_id),
            row["result"],
            row["corrects"],
            stored.corrections_of(connection, run_id),
            [str(damage) for damage in integrity.check_run(connection, run_id)],
        )
    except (ValueError, KeyError, TypeError) as error:
        if integrity.check_run(connection, run_id):
            raise Altered(run_id) from error
        raise
