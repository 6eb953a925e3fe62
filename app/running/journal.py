"""A running test's writes to the archive. Each is committed before the procedure goes on."""

import datetime
from collections import deque
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from typing import Any

from sqlalchemy import Connection

from app.lab.lab import Lab
from app.runs.run import Run
from app.runs.saving import as_stored, store_result, supersede
from methods.frame.live import Snapshot
from methods.frame.parts import stated_facts
from methods.frame.readings import Reading
from resources.errors import UserError
from resources.i18n import Text, _
from storage import runs as stored
from storage import trail
from storage.archive import ArchiveUnavailable
from storage.ownership import Ownership
from storage.states import EventKind, RunStatus


class Delayed(BaseException):
    """A reading was saved, but only after a wait with the sources off. Its step cannot go on from there."""


@dataclass
class _Write:
    change: Callable[[Connection], object]
    when_committed: Callable[[], object]
    last_event: tuple[int, str] | None = None  # the id and hash that the latest try gave to its last event


class RunJournal:
    """The one writer of a run under way."""

    def __init__(
        self, lab: Lab, run: Run, ownership: Ownership, on_trouble: Callable[[ArchiveUnavailable, int], None]
    ) -> None:
        """`on_trouble` returns when the write should be tried again, and raises to give it up."""
        self.run = run
        self.serials = run.serials
        self.step = ""
        self.saved_count = run.reading_count  # rises only after a commit
        self.done = frozenset(run.done_steps)
        self._archive = lab.archive
        self._who = lab.who
        self._ownership = ownership
        self._on_trouble = on_trouble
        superseded = run.superseded
        self._steps_with_readings = {reading.step for reading in run.readings if reading.number not in superseded}
        self.set_aside = self._find_set_aside()
        self._unwritten = deque[_Write]()  # a write that was given up gets another chance before the next one
        self._last_own_event = run.history[-1].id

    def _write(self, change: Callable[[Connection], object], then: Callable[[], object] = lambda: None) -> bool:
        self._unwritten.append(_Write(change, then))
        return self._flush()

    def _flush(self) -> bool:
        """Tells whether it had to wait."""
        attempt = 0
        while self._unwritten:
            try:
                self._commit(self._unwritten[0])
            except ArchiveUnavailable as error:
                self._on_trouble(error, attempt := attempt + 1)
            except Exception:
                self._unwritten.popleft()  # waiting will not mend this one
                raise
            else:
                self._unwritten.popleft().when_committed()
        return attempt > 0

    def _commit(self, write: _Write) -> None:
        self._ownership.confirm()
        with self._archive.writing() as connection:
            # A server may commit and then lose the connection before it can say so.
            is_written = write.last_event is not None and trail.has_event(connection, *write.last_event)
            if write.last_event and is_written:
                self._last_own_event = write.last_event[0]
            if self._ownership.was_lost:
                self._reclaim(connection)
            if not is_written:
                write.change(connection)
                write.last_event = trail.chain_end(connection)[:2]
            newest = trail.chain_end(connection)[0] if is_written or not write.last_event else write.last_event[0]
        self._ownership.was_lost = False
        self._last_own_event = newest

    def _reclaim(self, connection: Connection) -> None:
        """While the server was out of reach, the run had no owner: others may have marked it, or gone on with it."""
        since = [each.kind for each in trail.run_events(connection, self.run.id) if each.id > self._last_own_event]
        if set(since) - {EventKind.INTERRUPTED, EventKind.EXPORTED}:
            raise UserError(_("Another workstation has taken run {run} over", run=self.run.id))
        if EventKind.INTERRUPTED in since:
            stored.change_run(connection, self._who, self.run.id, EventKind.RESUMED, {}, status=RunStatus.RUNNING)

    def record(self, reading: Reading) -> None:
        if self._save(reading):
            raise Delayed

    def _save(self, reading: Reading) -> bool:
        new = replace(as_stored(reading, self.step), taken_at=trail.now())

        def saved() -> None:
            self.run.readings.append(new)
            self.saved_count += not new.is_fact
            self._steps_with_readings.add(new.step)
            if "set_aside" in new.values:
                self.set_aside = self.set_aside | {new.values["serial"]}

        return self._write(lambda connection: stored.add_readings(connection, self._who, self.run.id, [new]), saved)

    def readings(self) -> list[Reading]:
        return self.run.effective_readings()

    def _find_set_aside(self) -> frozenset[str]:
        return frozenset(
            serial
            for serial, facts in stated_facts(self.readings()).items()
            if serial is not None and facts.keys() & {"set_aside", "withdrawn"}
        )

    def is_set_aside(self, serial: str) -> bool:
        return serial in self.set_aside

    def add_part(self, serial: str) -> None:
        parts = [*self.serials, serial]
        event = {"serial": serial}
        self._write(
            lambda connection: stored.change_run(
                connection, self._who, self.run.id, EventKind.PART_ADDED, event, parts=parts
            ),
            lambda: self.serials.append(serial),
        )

    def note(self, kind: EventKind, **event: Any) -> None:
        self._write(lambda connection: trail.log(connection, self._who, kind, self.run.id, event))

    def has_readings(self, step: str) -> bool:
        return step in self._steps_with_readings

    def supersede(self, step: str, reason: Text | str) -> None:
        def change(connection: Connection) -> None:
            supersede(connection, self._who, self.run.id, step, reason)
            self.run.history = trail.run_events(connection, self.run.id)

        def superseded() -> None:
            self.done = self.done - {step}
            self._steps_with_readings.discard(step)
            self.set_aside = self._find_set_aside()

        self._write(change, superseded)

    def finish_step(self, shown: Snapshot | None) -> None:
        step = self.step

        def change(connection: Connection) -> None:
            trail.log(connection, self._who, EventKind.STEP_DONE, self.run.id, {"step": step})
            if shown and shown.gauge and len(shown.samples) > 1:
                stored.save_trace(connection, self.run.id, step, asdict(shown.gauge) | {"samples": shown.samples})

        def finished() -> None:
            self.done = self.done | {step}

        self._write(change, finished)

    def close(self, status: RunStatus, reason: str) -> None:
        """Store how the run ended, and its result as far as it got. The day of its last reading is its date."""
        self._flush()
        taken = [reading.taken_at for reading in self.run.readings if not reading.is_fact]
        if taken and self.run.planned.date is None:
            self.step = ""
            day = datetime.datetime.fromisoformat(max(taken)).astimezone().date().isoformat()
            dates = [each.values["date"] for each in self.run.readings if each.is_fact and "date" in each.values]
            if day not in dates:
                self._save(Reading({"date": day}, is_fact=True))
        result = self.run.evaluate()
        kind = EventKind(status)
        self._write(
            lambda connection: store_result(connection, self._who, self.run, result, kind, status, reason=reason)
        )
