"""A running test's writes to the archive. Each is committed before the procedure goes on."""

import datetime
import time
from collections import deque
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from app.lab.lab import Lab
from app.running.control import POLL_S, Control, Stopped
from app.running.courier import Courier
from app.runs import kept
from app.runs.entries import Entry, in_any_language, superseding
from app.runs.run import Run
from app.runs.saving import as_stored, store_result
from app.runs.sheet_entries import correction_event, load_entry, store_as
from methods.frame.live import Snapshot
from methods.frame.parts import serials_set_aside
from methods.frame.readings import Reading
from methods.frame.session import Step
from methods.frame.sheet_record import SheetEntry
from resources.errors import UserError
from resources.i18n import Text, _
from storage import trail
from storage.archive import ArchiveUnavailable
from storage.ownership import Ownership
from storage.runs import StoredReading
from storage.states import EventKind, RunStatus
from storage.writer import Writer

KEEP_AFTER_S = 0.25
PATIENCE_S = 3.0  # a write that takes longer is an outage; a shorter delay does not disturb the step
PARTING_S = 2.0  # how long a stopped run waits for an archive that stores nothing


class Delayed(BaseException):
    """A reading was saved, but only after a wait with the sources off. Its step cannot go on from there."""


class RunJournal:
    """The one writer of a run under way. It hands entries to the courier, and waits with an ear for Stop and Pause."""

    def __init__(
        self, lab: Lab, run: Run, ownership: Ownership, control: Control, on_delay: Callable[[bool], None]
    ) -> None:
        """`on_delay` makes the sources safe. If it is told of an outage, it returns once `has_caught_up`."""
        self.run = run
        self.serials = run.serials
        self.step = ""
        self.saved_count = run.reading_count  # rises only after a commit
        self.done = frozenset(run.done_steps)
        self.begun = frozenset[str]()  # the steps that have recorded something in this stretch
        self._archive = lab.archive
        self._lab = lab
        self._control = control
        self._on_delay = on_delay
        last = run.history[-1]
        self._writer = writer = Writer(run.id, lab.who, last.id, last.at.isoformat(timespec="milliseconds"))
        self._courier = Courier(lab.archive, ownership, writer, control.stop)
        superseded = run.superseded
        self._steps_with_readings = {reading.step for reading in run.readings if reading.number not in superseded}
        self._sheet_entries = run.sheet_entries()
        self.doubtful = run.doubtful_steps
        self.set_aside = serials_set_aside(self.readings())
        self._sent = deque[tuple[Entry, Callable[[], object]]]()  # each with what to do once it is committed
        self._settled_count = 0

    @property
    def _who(self) -> str:
        """Another person may have taken the keyboard over. After a log-out the run is still the last one's."""
        return self._lab.user or self._writer.who

    def open(self) -> None:
        self._courier.start()

    def _write(self, entry: Entry, then: Callable[[], object] = lambda: None) -> bool:
        """Tells whether the sources were switched off meanwhile."""
        self._send(entry, then)
        return self._flush()

    def _send(self, entry: Entry, then: Callable[[], object] = lambda: None) -> None:
        self._writer.who = self._who
        self._sent.append((entry, then))
        self._courier.send(entry)

    def wait_until_stored(self) -> None:
        """Wait until all that was sent is stored."""
        if self._sent:
            self._flush()

    def _flush(self) -> bool:
        since_s = time.monotonic()
        is_kept = is_delayed = False
        while not self.has_caught_up(POLL_S):
            waited_s = time.monotonic() - since_s
            if waited_s > KEEP_AFTER_S and not is_kept:
                is_kept = True
                self._courier.keep_soon()
            if self._control.is_stopping:
                if not self._control.is_closing or waited_s > self._parting_s:
                    raise Stopped
            elif waited_s > PATIENCE_S or (self._control.wants_pause and not is_delayed):
                is_delayed = True
                self._on_delay(waited_s > PATIENCE_S)
        return is_delayed

    @property
    def _parting_s(self) -> float:
        """A large result takes a while to store even when all is well."""
        is_storing_result = self._courier.trouble is None and any(entry.store_result for entry, _then in self._sent)
        return 3 * PARTING_S if is_storing_result else PARTING_S

    def has_caught_up(self, timeout_s: float = 0.0) -> bool:
        is_over = self._courier.wait(timeout_s)
        self._settle()
        if self._courier.refusal:
            raise self._courier.refusal
        return is_over

    def _settle(self) -> None:
        while self._settled_count < self._courier.stored_count:
            self._settled_count += 1
            self._sent.popleft()[1]()

    @property
    def trouble(self) -> ArchiveUnavailable:
        """Why the journal is behind, as far as is known yet."""
        silent = _("The archive {name} is busy or does not answer", name=self._archive.name)
        return self._courier.trouble or ArchiveUnavailable(silent)

    def record(self, reading: Reading) -> None:
        if self._save(reading):
            raise Delayed
        self._control.require_no_gap()

    def _save(self, reading: Reading) -> bool:
        new = replace(as_stored(reading, self.step), taken_at=trail.now())
        trail.to_json(new.values)  # what cannot be stored is the step's error, and must not hold up later entries
        return self._write(Entry(EventKind.READINGS, asdict(new)), lambda: self._take_in(new))

    def _take_in(self, new: StoredReading) -> None:
        """Once it is committed."""
        new.number = self.run.readings[-1].number + 1 if self.run.readings else 1
        self.run.readings.append(new)
        self.saved_count += not new.is_fact
        self._steps_with_readings.add(new.step)
        if new.step not in self.begun:
            self.begun = self.begun | {new.step}
        if "set_aside" in new.values:
            self.set_aside = self.set_aside | {new.values["serial"]}

    def write_sheet(self, entries: list[SheetEntry]) -> None:
        for entry in entries:
            fact, *following = stored = store_as(entry, self._who, trail.now())
            data = asdict(fact) | {"following": [asdict(each) for each in following]}
            self._send(Entry(EventKind.READINGS, data), partial(self._take_in_sheet, stored))
            if entry.reason:
                self._send(Entry(EventKind.READING_CORRECTED, correction_event(entry)))
        is_delayed = self._flush()
        if any(entry.closes or entry.reason for entry in entries):
            self.doubtful = self.run.doubtful_steps
        if is_delayed:
            raise Delayed

    def _take_in_sheet(self, stored: list[StoredReading]) -> None:
        for reading in stored:
            self._take_in(reading)
        self._sheet_entries.setdefault(stored[0].step, []).append(load_entry(stored[0]))

    def sheet_entries(self, step: str) -> list[SheetEntry]:
        return self._sheet_entries.get(step, [])

    def sheet_steps(self) -> list[Step]:
        return [step for step in self.run.steps if step.key in self._sheet_entries]

    def readings(self) -> list[Reading]:
        return self.run.effective_readings()

    def is_set_aside(self, serial: str) -> bool:
        return serial in self.set_aside

    def add_part(self, serial: str) -> None:
        entry = Entry(EventKind.PART_ADDED, {"serial": serial, "parts": [*self.serials, serial]})
        self._write(entry, lambda: self.serials.append(serial))

    def note(self, kind: EventKind, **event: Any) -> None:
        self._write(Entry(kind, in_any_language(event)))

    def note_later(self, kind: EventKind, **event: Any) -> None:
        """Without waiting for the archive."""
        self._send(Entry(kind, {"happened_at": trail.now()} | in_any_language(event)))

    def has_readings(self, step: str) -> bool:
        return step in self._steps_with_readings

    def supersede(self, step: str, reason: Text | str) -> None:
        self.supersede_later(step, reason)
        self._flush()

    def supersede_later(self, step: str, reason: Text | str) -> None:
        def superseded() -> None:
            # The earlier events stay as they were read, with corrected serial numbers in their steps' keys.
            known = self.run.history
            self.run.history = known + [each for each in self._courier.history or () if each.id > known[-1].id]
            self.done = self.done - {step}
            self._steps_with_readings.discard(step)
            self._sheet_entries.pop(step, None)
            self.set_aside = serials_set_aside(self.readings())

        self._send(superseding(step, reason), superseded)

    def finish_step(self, shown: Snapshot | None) -> None:
        step = self.step
        data: dict[str, Any] = {"step": step}
        if shown and shown.gauge and len(shown.samples) > 1:
            data["trace"] = asdict(shown.gauge) | {"samples": shown.samples}

        def finished() -> None:
            self.done = self.done | {step}

        self._write(Entry(EventKind.STEP_DONE, data), finished)

    def close(self, status: RunStatus, reason: str) -> None:
        """Store how the run ended, and its result as far as it got. The day of its last reading is its date."""
        ending = Entry(EventKind(status), in_any_language({"reason": reason}))
        try:
            self._flush()
            self._state_date()
        except Stopped:
            self._send(ending)
            raise
        result = self.run.evaluate()
        ending.store_result = lambda connection: store_result(
            connection, self._writer.who, self.run, result, ending.kind, status, **ending.data
        )
        self._write(ending)

    def _state_date(self) -> None:
        taken = [reading.taken_at for reading in self.run.readings if not reading.is_fact]
        if taken and self.run.planned.date is None:
            self.step = ""
            day = datetime.datetime.fromisoformat(max(taken)).astimezone().date().isoformat()
            dates = [each.values["date"] for each in self.run.readings if each.is_fact and "date" in each.values]
            if day not in dates:
                self._save(Reading({"date": day}, is_fact=True))

    def leave(self) -> str:
        """Give the run's lock back, and keep what is not stored. Returns what the technician must know of that."""
        try:
            return self._keep_rest()
        except OSError as error:
            self._settle()
            lost = "; ".join(trail.to_json(entry.data["values"]) for entry, _then in self._sent if entry.is_reading)
            message = _("The end of the run could not be saved. It can be resumed.")
            if lost:
                message += " " + _("Write these readings down: {readings} ({cause})", readings=lost, cause=error)
            return message
        finally:
            self._courier.dismiss(PARTING_S)

    def _keep_rest(self) -> str:
        self._settle()
        if isinstance(self._courier.refusal, UserError):
            if any(entry.is_reading for entry, _then in self._sent) and (path := self._courier.keep()):
                return _("The readings that could not be stored are in {file}", file=str(kept.set_apart(path)))
        elif path := self._courier.keep():
            kept.store_when_back(self._archive, path)
            return _(
                "The archive did not take the end of the run. Nothing is lost: it is kept on this computer, "
                "and is stored when the archive is back. The run can then be resumed."
            )
        return ""
