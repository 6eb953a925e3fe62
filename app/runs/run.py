"""A stored run as the rest of the program sees it."""

import datetime
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sqlalchemy import Connection

from app.lab.benches import Bench
from app.runs import renaming
from app.runs.issued import Issued, Validity, documents_of
from app.runs.sheet_entries import Slots, follow_slots, is_entry, standing_entries
from app.runs.texts import load_text
from instruments.sheet import FilledSheet
from methods.frame.equipment import Equipment
from methods.frame.method import Method
from methods.frame.parts import FAULTS, overlay, stated_facts
from methods.frame.readings import Reading
from methods.frame.results import Item, Result
from methods.frame.session import Step
from methods.frame.settings import Settings
from methods.frame.sheet_record import SheetContext, SheetEntry, doubt_warnings, replay
from methods.frame.verification import VerificationSettings
from methods.registry import load_method
from resources.errors import InputError
from resources.i18n import Text, _
from storage import integrity, trail
from storage import runs as stored
from storage.runs import Altered, StoredReading
from storage.states import EventKind, Origin, Review, RunState, RunStatus
from storage.trail import Event


@dataclass
class Run(RunState):
    """One test of one or more parts, with all that the archive holds of it."""

    id: int
    method: Method[Any]
    origin: Origin
    status: RunStatus
    review: Review
    operator: str
    created_at: datetime.datetime
    software: dict[str, str]  # the version and checksum that calculated the stored result
    planned: Settings  # the settings that it was started with
    serials: list[str]  # of the parts that its procedure measures
    bench: Bench
    standards: dict[str, Equipment]  # by role, as they stood in the register at the start
    readings: list[StoredReading]  # all of them, facts and superseded ones too
    history: list[Event]
    stored_result: dict[str, Any] | None
    corrects: int | None
    corrections: list[int]  # without the annulled drafts of one
    damage: list[str]

    def events(self, *kinds: EventKind) -> list[Event]:
        return [event for event in self.history if event.kind in kinds]

    @property
    def is_guided(self) -> bool:
        """It was measured here, step by step, on a real or a simulated bench."""
        return bool(self.serials)

    @property
    def is_editable(self) -> bool:
        """It may be amended, and a part may be withdrawn."""
        return not (self.damage or self.is_frozen or self.is_running)

    @property
    def is_resumable(self) -> bool:
        """Measuring may go on: at its first unfinished step, with a repeat, or with a further part."""
        return self.is_editable and self.is_guided

    @property
    def is_correctable(self) -> bool:
        return self.is_approved and not self.corrections

    @property
    def is_annullable(self) -> bool:
        return not (self.is_annulled or self.is_running or self.corrections)

    def may_withdraw(self, item: Item) -> bool:
        return item.verdict == "incomplete" and any(other.serial != item.serial for other in self.result.items)

    @property
    def steps(self) -> list[Step]:
        """Empty for a run that was not measured here."""
        return self.method.procedure(self.planned, self.serials) if self.is_guided else []

    @property
    def done_steps(self) -> set[str]:
        last = {event.data["step"]: event.kind for event in self.events(EventKind.STEP_DONE, EventKind.SUPERSEDED)}
        return {step for step, kind in last.items() if kind == EventKind.STEP_DONE}

    @property
    def superseded(self) -> dict[int, Text]:
        """The reason, by the number of each reading that no longer stands."""
        return self._with_their_steps | self.slots.replaced

    @property
    def slots(self) -> Slots:
        return follow_slots(self.readings, self._with_their_steps)

    @property
    def _with_their_steps(self) -> dict[int, Text]:
        """The readings that were superseded when their step was started again."""
        by_step: dict[str, list[tuple[int, Text]]] = {}
        for event in self.events(EventKind.SUPERSEDED):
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
        slots = self.slots
        superseded = self._with_their_steps | slots.replaced
        place = {step.key: index for index, step in enumerate(self.steps)}
        standing = [reading for reading in self.readings if reading.number not in superseded and not is_entry(reading)]
        if slots.replaced:  # a corrected reading stands where the first one stood
            standing.sort(key=lambda reading: slots.places.get(reading.number, reading.number))
        standing.sort(key=lambda reading: len(place) if reading.is_fact else place.get(reading.step, 0))
        expected = [Reading({"serial": serial}, is_fact=True) for serial in self.serials]
        return expected + [
            Reading(each.values, each.line, each.is_fact, slots.places.get(each.number, each.number))
            for each in standing
        ]

    def sheet_entries(self) -> dict[str, list[SheetEntry]]:
        return standing_entries(self.readings, self._with_their_steps)

    def sheets(self) -> list[FilledSheet]:
        """Those that were filled in by hand, each judged by all that the run now holds."""
        if not (entries := self.sheet_entries()):
            return []
        readings = self.effective_readings()
        facts = stated_facts(readings)
        aside = {serial for serial, own in facts.items() if own.get("set_aside") in FAULTS or "withdrawn" in own}
        done = self.done_steps
        found: list[FilledSheet] = []
        for step in self.steps:
            if step.sheet and step.key in entries and not (found and step.key in found[-1].sheet.step_keys):
                standards = self.references_at(entries[step.key][0].number)
                context = SheetContext(self.serials, standards, self.bench.on_readout, lambda: readings)
                found.append(replay(step.sheet(context), lambda key: entries.get(key, ()), done, aside.__contains__))
        return found

    def references_at(self, number: int) -> dict[str, Equipment]:
        """The standards, with the references whose curves gave that reading where an amendment has cited others."""
        return self.standards | {role: each for through, role, each in self._former_references if number <= through}

    @cached_property
    def _former_references(self) -> list[tuple[int, str, Equipment]]:
        """Latest first, each with the last reading that went through its curve and was not converted again."""
        found: list[tuple[int, str, Equipment]] = []
        for data in (each.data for each in self.events(EventKind.AMENDED)):
            found = [each for each in found if each[1] not in data.get("reconverted", ())]
            for role, stored_entry in data.get("references", {}).items():
                found.insert(0, (data["through"], role, Equipment.model_validate(stored_entry)))
        return found

    @property
    def rests_on_other_curve(self) -> bool:
        """Some of its temperatures come from the curve of a reference that it no longer cites."""
        cited = {role: each.curve for role, each in self.standards.items()}
        return any(each.data.get("other_curve") for each in self.events(EventKind.AMENDED)) or any(
            each.curve not in (None, cited.get(role)) for _through, role, each in self._former_references
        )

    @property
    def doubtful_steps(self) -> frozenset[str]:
        return frozenset(
            filled.sheet.step_of(filled.sheet.by_key[key].part)
            for filled in self.sheets()
            for key in filled.findings.doubts
        )

    def evaluate(self) -> Result:
        result = self.method.evaluate(self.planned, self.effective_readings())
        result.warnings += [warning for filled in self.sheets() for warning in doubt_warnings(filled)]
        result.warnings[:0] = [
            load_text(each) for event in self.events(EventKind.CREATED) for each in event.data.get("remarks", ())
        ]
        return result

    @cached_property
    def result(self) -> Result:
        """As stored. A run that is under way or was cut off has none yet, and is evaluated as far as it got."""
        return Result.from_stored(self.stored_result) if self.stored_result else self.evaluate()

    @cached_property
    def settings(self) -> Settings:
        """The planned ones, with what was stated about the whole run."""
        superseded = self.superseded
        facts = [Reading(r.values, is_fact=True) for r in self.readings if r.is_fact and r.number not in superseded]
        return overlay(self.planned, stated_facts(facts)[None])

    def settings_for(self, item: Item) -> Settings:
        return overlay(self.planned, item.stated)

    def verification_settings(self, item: Item) -> VerificationSettings:
        """`settings_for`, where the method ends in a certificate."""
        settings = self.settings_for(item)
        assert isinstance(settings, VerificationSettings)
        return settings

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
        return next(iter(self.events(EventKind.APPROVED)), None)

    @property
    def annulment(self) -> str:
        """In words; empty unless it is annulled."""
        for event in self.events(EventKind.ANNULLED):
            day = event.at.astimezone().date()
            return _("The run was annulled on {day}. Reason: {reason}", day=day, reason=event.data["reason"])
        return ""

    @property
    def documents(self) -> list[Issued]:
        """Its own, and those of the run that it corrects which it left as they were."""
        return documents_of(self.history)

    @property
    def issued(self) -> list[Issued]:
        """The documents that its own approval numbered."""
        return [each for each in self.documents if each.run_id == self.id]

    def document(self, number: str) -> Issued:
        documents = self.documents
        for each in documents:
            if each.number == number.strip():
                return each
        known = ", ".join(each.number for each in documents[:20]) or "—"
        raise InputError(_("Run {run} has no document “{kind}”. Known: {names}", run=self.id, kind=number, names=known))

    def has_annulled(self, serial: str) -> bool:
        """Whether the part's own document is annulled."""
        return any(each.serial == serial != "" and each.validity is Validity.ANNULLED for each in self.documents)

    def certificate_number(self, serial: str) -> str | None:
        """Of the part's certificate, while that is in force."""
        own = (each for each in self.documents if (each.kind, each.serial) == ("certificate", serial))
        return next((each.number for each in own if each.is_valid), None)

    @property
    def register_numbers(self) -> dict[str, str]:
        """The numbers that ФГИС «Аршин» gave, by serial number. A certificate that a correction kept keeps its own."""
        kept: dict[str, str] = self.approval.data.get("registered", {}) if self.approval else {}
        return kept | {event.data["serial"]: event.data["number"] for event in self.events(EventKind.REGISTERED)}

    def require_intact(self) -> None:
        if self.damage:
            raise Altered(self.id)

    def require_editable(self) -> None:
        if self.is_editable:
            return
        self.require_intact()
        if self.is_annulled:
            raise InputError(_("Run {run} is annulled", run=self.id))
        if self.is_frozen:
            raise InputError(_("Run {run} is approved and frozen. Make a correction instead.", run=self.id))
        raise InputError(_("Run {run} is running", run=self.id))


def read_run(connection: Connection, run_id: int) -> Run:
    try:
        row = stored.load_run(connection, run_id)
        method = load_method(row["method"])
        planned = method.settings.model_validate(row["settings"])
        readings = stored.load_readings(connection, run_id)
        history = trail.run_events(connection, run_id)
        for correction in renaming.corrections_in(history):
            planned = renaming.replay(correction, planned, readings, history)
        return Run(
            id=run_id,
            method=method,
            origin=Origin(row["origin"]),
            status=RunStatus(row["status"]),
            review=Review(row["review"]),
            operator=row["operator"],
            created_at=datetime.datetime.fromisoformat(row["created_at"]),
            software=row["software"],
            planned=planned,
            serials=row["parts"],
            bench=Bench.model_validate(row["bench"]["bench"]),
            standards={role: Equipment.model_validate(data) for role, data in row["bench"]["standards"].items()},
            readings=readings,
            history=history,
            stored_result=row["result"],
            corrects=row["corrects"],
            corrections=stored.corrections_of(connection, run_id),
            damage=[str(damage) for damage in integrity.check_run(connection, run_id)],
        )
    except (ValueError, KeyError, TypeError) as error:
        if integrity.check_run(connection, run_id):
            raise Altered(run_id) from error
        raise
