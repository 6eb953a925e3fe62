"""The runner: steps in order, pause and stop, faults, and the one way out that always makes the bench safe."""

import logging
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress

from app.lab import Lab
from app.running.control import Control, Desk, Paused, RealClock, Stopped, VirtualClock
from app.running.journal import RunJournal
from app.running.rig import Rig
from app.running.simulation import CountingLive, SimulatedBench
from app.runs import Run
from instruments.operator import Operator, Prompt
from instruments.roles import Clock, InstrumentError, Kind
from methods.frame.live import Live
from methods.frame.progress import listening
from methods.frame.session import Overdue, PartFault, Session, Step
from resources.errors import UserError
from resources.i18n import Text, _, text
from storage.archive import ArchiveUnavailable
from storage.ownership import Ownership

# Thermostats keep regulating through a pause: they have controllers of their own, and cooling again takes hours.
LIVE_KINDS = (Kind.SOURCE, Kind.READOUT, Kind.OHMMETER)
ARCHIVE_RETRY_S = 0.5

log = logging.getLogger("kelvinbench")


def _verbatim(message: object) -> Text:
    return text("{note}", note=str(message))


class Runner:
    """Drives a run that this process owns. `app.running.starting` makes one."""

    def __init__(self, lab: Lab, run: Run, ownership: Ownership) -> None:
        self.run = run
        self.control = Control()
        self.desk = Desk(self.control)
        self.simulated = run.bench.simulated and SimulatedBench(run.method, run.planned, run.bench.simulated)
        self.live = CountingLive(self.simulated.world) if self.simulated else Live()
        self.journal = RunJournal(lab, run, ownership, self._wait_for_archive)
        # These may be replaced before the start.
        self.operator: Operator = self.desk
        self.clock: Clock = RealClock(self.control)
        self.on_message: Callable[[str], None] = lambda message: None
        if self.simulated:
            self.desk.understudy = self.simulated.technician
            self.set_speed(None)

        self.steps = run.steps
        self.step: Step | None = None
        self.state = "running"  # then paused and back; ending; at last the stored status
        self.messages: list[str] = []  # what the technician must know when it is over
        self.crash: BaseException | None = None
        self._ownership = ownership
        self._repeats = deque[tuple[str, str]]()
        self._break: Text = text("The run was cut off during this step")
        self._is_connected = self._sources_were_cut = False
        self._attempts, self._planned_parts = 0, len(run.parts)

    def set_speed(self, speed: float | None) -> None:
        assert self.simulated
        self.clock = VirtualClock(self.control, self.simulated.world, speed)

    def start(self) -> threading.Thread:
        worker = threading.Thread(target=self.drive, name=f"run {self.run.id}")
        worker.start()
        return worker

    def repeat(self, step_key: str, reason: str) -> None:
        """Measure a step again, as soon as the present one is over."""
        self._repeats.append((step_key, reason))

    def is_skipped(self, step: Step) -> bool:
        parts = [step.part] if step.part is not None else [] if step.key.startswith("next:") else self.journal.parts
        return bool(parts) and all(map(self.journal.is_set_aside, parts))

    def drive(self) -> None:
        """Finish, Stop, a signal and an exception all leave through the same clean-up."""
        run = self.run
        self.rig = Rig(run.method.roles(run.planned), run.bench, run.standards, self.operator, self.control)
        if self.simulated:
            self.rig.instruments |= self.simulated.devices
        self._session = Session(self.rig.instruments, run.standards, self.operator, self.clock, self.live, self.journal)
        status, reason = "interrupted", ""
        try:
            while self._advance():
                pass
            status = "finished"
        except (Stopped, KeyboardInterrupt):
            status = "stopped"
        except UserError as error:
            self._tell(reason := str(error))
        except BaseException as error:
            log.exception("Run %s ended in an unexpected error", run.id)
            self.crash, reason = error, _("An unexpected error")
        finally:
            self._end(status, reason)

    def _advance(self) -> bool:
        """Do the next thing, or deal with what stopped it. False when nothing is left."""
        try:
            try:
                return self._do_next_step()
            except PartFault as fault:
                self._handle_part_fault(fault)
            except (InstrumentError, Overdue) as fault:
                self._handle_fault(fault)
        except Paused:
            self._pause()
        return True

    def _do_next_step(self) -> bool:
        self.control.checkpoint()
        while self._repeats:
            self.journal.supersede(*self._repeats.popleft())
        self._connect()
        self.step = step = self._next_step()
        if step is None:
            return False
        self.journal.step, self._sources_were_cut = step.key, False
        if self.journal.has_readings(step.key):
            self.journal.supersede(step.key, self._break)
        self.live.say(None)
        plotted_count = self.live.plotted_count
        step.perform(self._session)
        if self._sources_were_cut:  # the archive's trouble switched them off in the middle
            self._interrupt(text("The archive was not available"))
            return True
        self._finish_step(was_plotted=self.live.plotted_count != plotted_count)
        return True

    def _next_step(self) -> Step | None:
        if len(self.journal.parts) != self._planned_parts:
            self.steps, self._planned_parts = self.run.steps, len(self.journal.parts)
        return next(
            (step for step in self.steps if step.key not in self.journal.done and not self.is_skipped(step)), None
        )

    def _finish_step(self, was_plotted: bool = True) -> None:
        failures = self.rig.make_safe(Kind.SOURCE)
        self.journal.finish_step(self.live.snapshot() if was_plotted else None)
        self._attempts = 0
        for role, failure in failures.items():  # the next part must not be connected to a live source
            raise InstrumentError(failure, role)

    def _connect(self) -> None:
        if self._is_connected:
            return
        self.live.say(text("Connecting to the instruments"))
        self.rig.open()
        for message in self.rig.ramp_down():
            self._tell(message)
            self.journal.note("found_on", what=message)
        for role, failure in self.rig.make_safe(Kind.SOURCE).items():
            raise InstrumentError(failure, role)
        identities = {} if self.simulated else {role: each.identity() for role, each in self.rig.instruments.items()}
        if any(identities.values()):
            self.journal.note("connected", identities=identities, what="; ".join(filter(None, identities.values())))
        self._is_connected = True

    def _interrupt(self, reason: Text) -> list[str]:
        """Make the sources safe, and forget what was steady: the step will start afresh."""
        self._break = reason
        self._session.memory.clear()
        failures = list(self.rig.make_safe(*LIVE_KINDS).values())
        self._is_connected &= not failures
        return failures

    def _pause(self) -> None:
        failures = self._interrupt(text("The run was paused during this step"))
        self.live.say(_verbatim(" ".join(failures)) if failures else text("Paused. The sources are off."))
        self.state = "paused"
        with self.control.shielded():
            self.journal.note("paused", step=self.journal.step, what=" ".join(failures))
            while self.control.is_pausing and not self.control.is_stopping:
                self.control.sleep(0.01)
        self.state = "running"

    def _ask_about_fault(self, message: object, failures: list[str], choices: dict[str, Text], **about: object) -> str:
        self.on_message(" ".join([str(message), *failures]))
        details = tuple(map(_verbatim, failures)) or (text("The sources are off. Everything saved so far is kept."),)
        key = "fault" if about else "bad_lead"
        answer = self.operator.ask(Prompt(key, _verbatim(message), "", (), details, choices, about, is_alarm=True))
        if answer.get("choice", "stop") == "stop":
            raise Stopped
        return str(answer["choice"])

    def _handle_fault(self, fault: UserError) -> None:
        failures = self._interrupt(_verbatim(fault))
        self.journal.note("fault", step=self.journal.step, what=" ".join([str(fault), *failures]))
        self._attempts += 1
        role = fault.role if isinstance(fault, InstrumentError) else ""
        choices = {"retry": text("Try again")}
        choices |= {"hand": text("Go on by hand")} if role and not self.simulated else {}
        choices |= {"skip": text("Skip this step")} if self.step and isinstance(fault, Overdue) else {}
        choices["stop"] = text("Stop the run")
        match self._ask_about_fault(fault, failures, choices, attempt=self._attempts, worth_trying=3):
            case "hand":
                self.rig.take_over(role)
                self._is_connected = False
                self.journal.note("by_hand", what=_(self.rig.roles[role].label))
            case "skip":
                self.journal.supersede(self.journal.step, _verbatim(fault))
                self._finish_step()

    def _handle_part_fault(self, fault: PartFault) -> None:
        assert self.step and self.step.part is not None
        serial = self.step.part
        if not self.journal.is_set_aside(serial):
            failures = self._interrupt(_verbatim(fault))
            choices = {"retry": text("Try again"), "set_aside": text("Set this part aside")}
            if self._ask_about_fault(f"{serial}: {fault}", failures, choices) == "retry":
                return
            self._session.set_aside(serial, fault.code)
        self._finish_step()

    def _wait_for_archive(self, error: ArchiveUnavailable, attempt: int) -> None:
        """The reading in hand waits in memory until it can be written."""
        if self.control.is_stopping:
            raise error
        self._sources_were_cut = bool(self.rig.of_kind(Kind.SOURCE))
        failures = list(self.rig.make_safe(Kind.SOURCE).values())
        choices = {"retry": text("Try again"), "stop": text("Stop the run")}
        try:
            self._ask_about_fault(error, failures, choices, attempt=attempt, worth_trying=60)
            self.control.sleep(ARCHIVE_RETRY_S)
        except Paused:
            self.control.is_pausing = False  # it is paused already, and must not drop the reading
        except Stopped:
            self.control.is_stopping = True
            raise

    def _tell(self, message: str) -> None:
        self.messages.append(message)
        self.on_message(message)

    def _end(self, status: str, reason: str) -> None:
        self.state = "ending"
        try:
            failures = list(self.rig.make_safe(*LIVE_KINDS, Kind.THERMOSTAT).values())
            self.rig.close()
            for failure in failures:
                self._tell(failure)
            self.live.say(text("Evaluating"))
            self.control.is_pausing = False
            if failures:
                self.journal.note("unsafe", what=" ".join(failures))
            with listening(lambda fraction: None):
                self.journal.close(status, reason)
        except (UserError, Stopped) as error:
            status = "interrupted"
            self._tell(str(error) or _("The end of the run could not be saved. It can be resumed."))
        except Exception as error:
            log.exception("Run %s could not be closed", self.run.id)
            status, self.crash = "interrupted", error
        finally:
            with suppress(UserError):
                self._ownership.release()
            self.state = status
