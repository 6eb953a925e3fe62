"""The runner: steps in order, pause and stop, faults, and the one way out that always makes the bench safe."""

import logging
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress

from app.lab.lab import Lab
from app.running.alarms import Alarms, verbatim
from app.running.control import POLL_S, Control, Paused, RealClock, Stopped, VirtualClock, WindowOperator
from app.running.journal import Delayed, RunJournal
from app.running.open_bench import OpenBench
from app.running.simulation import CountingLive, SimulatedBench
from app.runs.run import Run
from instruments.operator import Operator
from instruments.roles import Clock, InstrumentError, Kind
from methods.frame.live import Live
from methods.frame.progress import listening
from methods.frame.session import ConditionNotMet, PartFault, Session, Step
from resources.errors import InputError, UserError
from resources.i18n import Text, _, text
from storage.archive import ArchiveUnavailable
from storage.ownership import Ownership

# Thermostats keep regulating through a pause: they have controllers of their own, and cooling again takes hours.
LIVE_KINDS = (Kind.SOURCE, Kind.READOUT, Kind.OHMMETER)
ARCHIVE_RETRY_S = 0.5

log = logging.getLogger("kelvinbench")


class Runner:
    """Drives a run that this process owns. `app.running.starting` makes one."""

    def __init__(self, lab: Lab, run: Run, ownership: Ownership) -> None:
        self.run = run
        self.control = Control()
        self.window_operator = WindowOperator(self.control)
        choice = run.bench.simulated
        self.simulated = SimulatedBench(run.method, run.planned, choice, len(run.readings)) if choice else None
        self.live = CountingLive(self.simulated.world) if self.simulated else Live()
        self.journal = RunJournal(lab, run, ownership, self._wait_for_archive)
        self.open_bench = OpenBench(
            run.method.roles(run.planned), run.bench, run.standards, self.window_operator, self.control
        )
        # These may be replaced before the start.
        self.operator: Operator = self.window_operator
        self.clock: Clock = RealClock(self.control)
        self.on_message: Callable[[str], None] = lambda message: None
        if self.simulated:
            self.open_bench.instruments |= self.simulated.devices
            self.window_operator.simulated_technician = self.simulated.technician
            self.set_speed(None)
        endings = run.events("interrupted", "stopped", "finished")
        self.open_bench.may_be_left_on = bool(endings) and endings[-1].kind != "finished"

        self.steps = run.steps
        self.step: Step | None = None
        self.state = "running"  # then paused and back; ending; at last the stored status
        self.messages: list[str] = []  # what the technician must know when it is over
        self.crash: BaseException | None = None
        self._ownership = ownership
        self._repeats, self._repeats_lock = deque[tuple[str, str]](), threading.Lock()
        self._break: Text = text("The run was cut off during this step")
        self._is_connected = False
        self._attempts, self._planned_parts = 0, len(run.serials)

    def set_speed(self, speed: float | None) -> None:
        """It may be changed while the run goes on."""
        assert self.simulated
        if isinstance(self.clock, VirtualClock):
            self.clock.speed = speed
        else:
            self.clock = VirtualClock(self.control, self.simulated.world, speed)

    def start(self) -> threading.Thread:
        worker = threading.Thread(target=self.drive, name=f"run {self.run.id}")
        worker.start()
        return worker

    def repeat(self, step_key: str, reason: str) -> None:
        """Measure a step again, as soon as the present one is over. InputError if it is too late for that."""
        if not reason.strip() or step_key not in {step.key for step in self.steps}:
            raise InputError(_("Choose a step of this run, and give a reason for repeating it"))
        with self._repeats_lock:
            if self.state not in ("running", "paused"):
                raise InputError(_("The run has just ended. Open it, and repeat the step from there."))
            self._repeats.append((step_key, reason))

    def is_skipped(self, step: Step) -> bool:
        parts = [step.part] if step.part is not None else [] if step.key.startswith("next:") else self.journal.serials
        return bool(parts) and all(map(self.journal.is_set_aside, parts))

    def drive(self) -> None:
        """Finish, Stop, a signal and an exception all leave through the same clean-up."""
        self.open_bench.operator = self.operator
        self._alarms = Alarms(self.operator, self.control, self._announce)
        self._session = Session(
            self.open_bench.instruments, self.run.standards, self.operator, self.clock, self.live, self.journal
        )
        status, reason = "interrupted", ""
        try:
            self._work()
            status = "finished"
        except (Stopped, KeyboardInterrupt):
            status = "stopped"
        except UserError as error:
            self._tell(reason := str(error))
        except BaseException as error:
            log.exception("Run %s ended in an unexpected error", self.run.id)
            self.crash, reason = error, _("An unexpected error")
        finally:
            self._end(status, reason)

    def _work(self) -> None:
        """One loop for steps and for trouble, because dealing with one trouble may bring another."""
        trouble: BaseException | None = None
        while self.state != "ending":
            present, trouble = trouble, None
            try:
                match present:
                    case Paused():
                        self._pause()
                    case PartFault():
                        self._handle_part_fault(present)
                    case InstrumentError() | ConditionNotMet():
                        self._handle_fault(present)
                    case _:
                        self._do_next_step()
            except (Paused, Delayed, PartFault, InstrumentError, ConditionNotMet) as raised:
                trouble = raised

    def _do_next_step(self) -> None:
        self._connect()  # before the checkpoint: even a run that is stopped at once switches off what was left on
        self.control.checkpoint()
        self._note_repeats()
        self.step = step = self._next_step()
        if step is None:
            with self._repeats_lock:
                self.state = "running" if self._repeats else "ending"
            return
        self.journal.step = step.key
        if self.journal.has_readings(step.key):
            self.journal.supersede(step.key, self._break)
        self.live.say(None)
        plotted_count = self.live.plotted_count
        step.perform(self._session)
        self._finish_step(was_plotted=self.live.plotted_count != plotted_count)

    def _note_repeats(self) -> None:
        while self._repeats:
            self.journal.supersede(*self._repeats.popleft())

    def _next_step(self) -> Step | None:
        if len(self.journal.serials) != self._planned_parts:
            self.steps, self._planned_parts = self.run.steps, len(self.journal.serials)
        return next(
            (step for step in self.steps if step.key not in self.journal.done and not self.is_skipped(step)), None
        )

    def _finish_step(self, was_plotted: bool = True) -> None:
        failures = self.open_bench.make_safe(Kind.SOURCE)
        self.journal.finish_step(self.live.snapshot() if was_plotted else None)
        self._attempts = 0
        for role, failure in failures.items():  # the next part must not be connected to a live source
            raise InstrumentError(failure, role)

    def _connect(self) -> None:
        if self._is_connected:
            return
        self.live.say(text("Connecting to the instruments"))
        found_on, errors = self.open_bench.bring_sources_down()
        for message in found_on:
            self._tell(message)
            self.journal.note("found_on", what=message)
        if errors:
            raise errors[0]
        self.open_bench.open()
        identities = (
            {} if self.simulated else {role: each.identity() for role, each in self.open_bench.instruments.items()}
        )
        if any(identities.values()):
            self.journal.note("connected", identities=identities, what="; ".join(filter(None, identities.values())))
        self._is_connected = True

    def _interrupt(self, reason: Text) -> list[str]:
        """Make the sources safe, and forget what was steady: the step will start afresh."""
        self._break = reason
        self._session.memory.clear()
        unsafe = list(self.open_bench.make_safe(*LIVE_KINDS).values())
        self._is_connected &= not unsafe
        return unsafe

    def _pause(self) -> None:
        unsafe = self._interrupt(text("The run was paused during this step"))
        self.journal.note("paused", step=self.journal.step, what=" ".join(unsafe))
        self.live.say(verbatim(" ".join(unsafe)) if unsafe else text("Paused. The sources are off."))
        self.state = "paused"
        with self.control.deferring_pause():
            while self.control.is_pausing:
                self.control.sleep(POLL_S)
        self.state = "running"

    def _handle_fault(self, fault: UserError) -> None:
        unsafe = self._interrupt(verbatim(fault))
        self.journal.note("fault", step=self.journal.step, what=" ".join([str(fault), *unsafe]))
        self._attempts += 1
        role = fault.role if isinstance(fault, InstrumentError) and not self.simulated else ""
        may_skip = self.step is not None and isinstance(fault, ConditionNotMet)
        match self._alarms.about_fault(fault, unsafe, self._attempts, hand=bool(role), skip=may_skip):
            case "hand":
                self.open_bench.take_over(role)
                self._is_connected = False
                self.journal.note("by_hand", what=_(self.open_bench.roles[role].label))
            case "skip":
                self.journal.supersede(self.journal.step, verbatim(fault))
                self._finish_step()

    def _handle_part_fault(self, fault: PartFault) -> None:
        assert self.step and self.step.part is not None
        serial = self.step.part
        if not self.journal.is_set_aside(serial):
            if self._alarms.about_part(serial, fault, self._interrupt(verbatim(fault))) == "retry":
                return
            with suppress(Delayed):  # nothing more is measured in this step
                self._session.set_aside(serial, fault.code)
        self._finish_step()

    def _wait_for_archive(self, error: ArchiveUnavailable, attempt: int) -> None:
        """Returns when the write should be tried again."""
        unsafe = [] if self.state == "ending" else self._interrupt(text("The archive was not available"))
        self.live.say(verbatim(error))
        with self.control.deferring_pause():
            self._alarms.about_archive(error, unsafe, attempt)
            self.control.sleep(ARCHIVE_RETRY_S)

    def _announce(self, message: str) -> None:
        try:
            self.on_message(message)
        except Exception:  # a terminal that has hung up must not keep the run from being closed
            log.exception("Could not show: %s", message)

    def _tell(self, message: str) -> None:
        if message not in self.messages:
            self.messages.append(message)
            self._announce(message)

    def _end(self, status: str, reason: str) -> None:
        with self._repeats_lock:
            self.state = "ending"
        self.control.is_stopping |= status == "stopped"  # whoever chose Stop is not asked again
        try:
            unsafe = list(self.open_bench.make_safe(*LIVE_KINDS, Kind.THERMOSTAT).values())
            for failure in unsafe:
                self._tell(failure)
            self.open_bench.close()
            self.live.say(text("Evaluating"))
            if unsafe:
                self.journal.note("unsafe", what=" ".join(unsafe))
            self._note_repeats()  # they are then done when the run is resumed
            with listening(lambda fraction: None):
                self.journal.close(status, reason)
        except (UserError, Stopped) as error:
            status = "interrupted"
            self._tell(str(error) or _("The end of the run could not be saved. It can be resumed."))
        except Exception as error:
            log.exception("Run %s could not be closed", self.run.id)
            status, self.crash = "interrupted", self.crash or error
        finally:
            self._ownership.release()
            self.state = status
