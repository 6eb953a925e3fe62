"""A running test's writes to the archive. Each is committed before the procedure goes on."""

import datetime
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

from sqlalchemy import Connection

from app.lab import Lab
from app.recording import as_stored, store_result, supersede
from app.runs import Run
from methods.frame.live import Snapshot
from methods.frame.parts import stated_facts
from methods.frame.readings import Reading
from resources.i18n import Text
from storage import runs as stored
from storage import trail
from storage.archive import ArchiveUnavailable
from storage.ownership import Ownership


class RunJournal:
    def __init__(
        self, lab: Lab, run: Run, ownership: Ownership, on_trouble: Callable[[ArchiveUnavailable, int], None]
    ) -> None:
        """`on_trouble` returns when the write should be tried again, and raises to give it up."""
        self.run, self.parts = run, run.parts
        self.step = ""
        self.saved_count = run.reading_count  # rises only after a commit
        self.done = run.done_steps
        self._archive, self._who, self._ownership, self._on_trouble = lab.archive, lab.who, ownership, on_trouble
        superseded = run.superseded
        self._standing_steps = {reading.step for reading in run.readings if reading.number not in superseded}
        self._set_aside = self._find_set_aside()

    def _write(self, change: Callable[[Connection], object]) -> None:
        attempt = 0
        while True:
            try:
                self._ownership.confirm()
                with self._archive.writing() as connection:
                    change(connection)
                return
            except ArchiveUnavailable as error:
                self._on_trouble(error, attempt := attempt + 1)

    def record(self, reading: Reading) -> None:
        new = replace(as_stored(reading, self.step), taken_at=trail.now())
        self._write(lambda connection: stored.add_readings(connection, self._who, self.run.id, [new]))
        self.run.readings.append(new)
        self.saved_count += not reading.is_fact
        self._standing_steps.add(self.step)
        if "set_aside" in reading.values:
            self._set_aside = self._set_aside | {reading.values["serial"]}

    def readings(self) -> list[Reading]:
        return self.run.standing_readings()

    def _find_set_aside(self) -> set[str | None]:
        return {
            serial
            for serial, facts in stated_facts(self.readings()).items()
            if facts.keys() & {"set_aside", "withdrawn"}
        }

    def is_set_aside(self, serial: str) -> bool:
        return serial in self._set_aside

    def add_part(self, serial: str) -> None:
        parts, event = [*self.parts, serial], {"serial": serial}
        self._write(
            lambda connection: stored.change_run(connection, self._who, self.run.id, "part_added", event, parts=parts)
        )
        self.parts.append(serial)

    def note(self, kind: str, **event: Any) -> None:
        self._write(lambda connection: trail.log(connection, self._who, kind, self.run.id, event))

    def has_readings(self, step: str) -> bool:
        return step in self._standing_steps

    def supersede(self, step: str, reason: Text | str) -> None:
        def change(connection: Connection) -> None:
            supersede(connection, self._who, self.run.id, step, reason)
            self.run.history = trail.run_events(connection, self.run.id)

        self._write(change)
        self.done = self.done - {step}
        self._standing_steps.discard(step)
        self._set_aside = self._find_set_aside()

    def finish_step(self, shown: Snapshot | None) -> None:
        def change(connection: Connection) -> None:
            trail.log(connection, self._who, "step_done", self.run.id, {"step": self.step})
            if shown and shown.gauge and len(shown.samples) > 1:
                stored.save_trace(connection, self.run.id, self.step, asdict(shown.gauge) | {"samples": shown.samples})

        self._write(change)
        self.done = self.done | {self.step}

    def close(self, status: str, reason: str) -> None:
        """Store how the run ended, and its result as far as it got. The day of its last reading is its date."""
        taken = [reading.taken_at for reading in self.run.readings if not reading.is_fact]
        if taken and self.run.planned.date is None:
            self.step, day = "", datetime.datetime.fromisoformat(max(taken)).astimezone().date().isoformat()
            dates = [each.values["date"] for each in self.run.readings if each.is_fact and "date" in each.values]
            if day not in dates:
                self.record(Reading({"date": day}, is_fact=True))
        result, event = self.run.evaluate(), {"reason": reason}
        self._write(lambda connection: store_result(connection, self._who, self.run, result, status, event, status))
