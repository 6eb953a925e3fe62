"""The runner: steps in order, pause and stop, faults, and the one way out that always makes the bench safe."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import asdict

from app.lab.lab import Lab
from app.running.alarms import PASSED, Alarms
from app.running.control import (
    POLL_S,
    Control,
    Paused,
    RealClock,
    Steered,
    Stopped,
    TimeGap,
    VirtualClock,
    WindowOperator,
)
from app.running.forecast import Forecast
from app.running.journal import Delayed, RunJournal
from app.running.notebook import NotebookOperator
from app.running.open_bench import OpenBench
from app.running.progress import Phase, RunProgress
from app.running.recalling import RecallingSession
from app.running.reservation import Reservation, run_name
from app.running.room_again import ask_room_again
from app.running.simulation import CountingLive, SimulatedBench
from app.running.steering import Steering
from app.running.underway import Underway, listed
from app.runs.renaming import first_serials
from app.runs.run import Run
from app.workstation.awake import staying_awake
from instruments.operator import Operator
from instruments.roles import Clock, InstrumentError, Kind, NoReply
from methods.frame.live import Live, Snapshot
from methods.frame.progress import listening
from methods.frame.serials import in_brief
from methods.frame.session import ConditionNotMet, PartFault
from resources.errors import UserError
from resources.i18n import Text, _, as_text, sentences, text
from resources.numbers import duration
from storage.ownership import Ownership
from storage.states import EventKind, RunStatus

# Thermostats keep regulating through a pause: they have controllers of their own, and cooling again takes hours.
LIVE_KINDS = (Kind.SOURCE, Kind.READOUT, Kind.OHMMETER)
ARCHIVE_RETRY_S = 0.5
LINK_RETRY_S = 5.0
MOST_RECOVERIES = 10  # in one step; a link that fails so often needs a person

log = logging.getLogger("kelvinbench")


class Runner:
    """Drives one run that this process owns. `app.running.starting` makes it, and any number may work at once.

    A face calls the verbs, from any thread, and looks through `progress` and `live_view`.
    """

    def __init__(self, lab: Lab, run: Run, ownership: Ownership, reservation: Reservation) -> None:
        self.run = run
        self._reservation = reservation
        reservation.name_holder(run_name(run.id, run.method.info.title, in_brief(run.serials, 4)))
        self._control = Control()
        self._window_operator = WindowOperator(self._control)
        options = run.bench.simulated
        self.simulated = SimulatedBench(run.method, run.planned, options, len(run.readings)) if options else None
        self._live = CountingLive(self.simulated.world) if self.simulated else Live()
        self._journal = RunJournal(lab, run, ownership, self._control, self._wait_for_archive)
        roles = run.method.roles(run.planned)
        self._open_bench = OpenBench(roles, run.bench, run.standards, self._window_operator, self._control)
        # These may be replaced before the start.
        self.operator: Operator = self._window_operator
        self.clock: Clock = RealClock(self._control)
        self.on_message: Callable[[str], None] = lambda message: None
        if self.simulated:
            self.simulated.first_serials = first_serials(run.history)
            self._open_bench.instruments |= self.simulated.devices
            self._window_operator.simulated_technician = self.simulated.technician
            self.set_speed(None)
        endings = run.events(EventKind.INTERRUPTED, EventKind.STOPPED, EventKind.FINISHED)
        self._open_bench.may_be_left_on = bool(endings) and endings[-1].kind is not EventKind.FINISHED

        self._steering = Steering(self._journal, self._control)
        self._forecast = Forecast(run.method, run.planned)
        self._phase = Phase.MEASURING
        self._status = RunStatus.RUNNING
        self._messages: list[str] = []
        self._crash: BaseException | None = None
        self._ownership = ownership
        self._worker = threading.Thread(target=self.drive, name=f"run {run.id}")
        self._break: Text = text("The run was cut off during this step")
        self._is_connected = False
        self._is_attended = True  # somebody has just started the run, or let it go on
        self._attempts = 0

    def start(self) -> None:
        """Drive the run on a thread of its own."""
        self._worker.start()

    def wait(self, timeout_s: float | None = None) -> bool:
        """Wait for that thread, and tell whether it is over."""
        self._worker.join(timeout_s)
        return not self._worker.is_alive()

    def pause(self) -> None:
        self._control.is_pausing = True

    def resume(self) -> None:
        self._control.is_pausing = False

    def stop(self) -> None:
        """The technician may still be asked to switch a hand-set source off."""
        self._control.is_stopping = True

    def abandon(self) -> None:
        """Stop, with nobody left to answer."""
        self._control.is_unattended = True
        self._control.is_stopping = True

    def choose(self, step_key: str, *, at_once: bool = True) -> None:
        """Go on from this step, at once or after the present one. InputError if the standard's order forbids it."""
        self._steering.choose(step_key, at_once=at_once)

    def postpone(self, step_key: str) -> None:
        """Leave a step until it is chosen, or until nothing else can be measured."""
        self._steering.postpone(step_key)

    def repeat(self, step_key: str, reason: str) -> None:
        """Measure a step again, with those that depend on it. InputError if it is too late for that."""
        self._steering.repeat(step_key, reason)

    def set_speed(self, speed: float | None) -> None:
        """Of a simulated run. It may be changed while the run goes on."""
        assert self.simulated
        if isinstance(self.clock, VirtualClock):
            self.clock.speed = speed
        else:
            self.clock = VirtualClock(self._control, self.simulated.world, speed)

    def attend(self, make_operator: Callable[[Control], Operator]) -> None:
        """Before the start: put the questions to an operator other than the window's."""
        self.operator = make_operator(self._control)

    def progress(self) -> RunProgress:
        return RunProgress(
            phase=self._phase,
            status=self._status,
            plan=self._steering.plan,
            step=self._steering.step,
            saved_count=self._journal.saved_count,
            question=self._window_operator.question,
            is_pausing=self._control.is_pausing,
            is_stopping=self._control.is_stopping,
            live_revision=self._live.revision,
            messages=tuple(self._messages),
            crash=self._crash,
            seconds_left=self._seconds_left(),
        )

    def _seconds_left(self) -> float | None:
        """A bench that is worked wholly by hand goes at the technician's pace, which nobody can foretell."""
        if self._phase is not Phase.MEASURING or self.run.bench.is_manual:
            return None
        return self._forecast.seconds_left(self.clock.now_s(), self._live.seconds_left)

    def live_view(self) -> Snapshot:
        return self._live.snapshot()

    def drive(self) -> None:
        """Finish, Stop, a signal and an exception all leave through the same clean-up."""
        awake = nullcontext() if self.simulated else staying_awake(_("Run {run} is running", run=self.run.id))
        with listed(Underway(self.run.id, self._control)), awake:
            self._drive()

    def _drive(self) -> None:
        if self.run.bench.is_notebook:
            self.operator = NotebookOperator(self.operator)
        self._open_bench.operator = self.operator
        self._alarms = Alarms(self.operator, self._control, self._announce)
        self._session = RecallingSession(
            self._open_bench.instruments, self.run.standards, self.operator, self.clock, self._live, self._journal
        )
        self._session.is_notebook = self.run.bench.is_notebook
        status = RunStatus.INTERRUPTED
        reason = ""
        self._journal.open()
        try:
            self._control.gaps.start()
            self._work()
            status = RunStatus.FINISHED
        except (Stopped, KeyboardInterrupt):
            status = RunStatus.STOPPED
        except UserError as error:
            self._tell(reason := str(error))
        except BaseException as error:
            log.exception("Run %s ended in an unexpected error", self.run.id)
            self._crash = error
            reason = _("An unexpected error")
        finally:
            self._end(status, reason)

    def _work(self) -> None:
        """One loop for steps and for trouble, because dealing with one trouble may bring another."""
        trouble: BaseException | None = None
        while self._phase is not Phase.ENDING:
            present = trouble
            trouble = None
            try:
                match present:
                    case Paused():
                        self._pause()
                    case Steered():
                        self._leave_step()
                    case TimeGap():
                        self._handle_gap(present)
                    case PartFault():
                        self._handle_part_fault(present)
                    case InstrumentError() | ConditionNotMet():
                        self._handle_fault(present)
                    case _:
                        self._do_next_step()
            except (Paused, Steered, Delayed, TimeGap, PartFault, InstrumentError, ConditionNotMet) as raised:
                trouble = raised

    def _do_next_step(self) -> None:
        self._connect()  # before the checkpoint: even a run that is stopped at once switches off what was left on
        self._control.checkpoint()
        for refusal in self._steering.send_changes():
            self._tell(refusal)
        self._journal.wait_until_stored()
        step = self._steering.take_step()
        if step is None:
            if self._steering.is_over:
                self._phase = Phase.ENDING
            else:
                self._live.say(None)
                self._steering.ask_about_postponed(self.operator)
            return
        if self._is_attended or any(each.by_hand for each in self._open_bench.instruments.values()):
            ask_room_again(self._journal, self._session)
        self._is_attended = False
        if step.key != self._journal.step:
            self._session.end_step()  # what was obeyed for one step is no answer for another
        self._journal.step = step.key
        if self._journal.has_readings(step.key) and not self._journal.sheet_entries(step.key):  # a sheet goes on
            self._journal.supersede(step.key, self._break)
            self._control.checkpoint()  # the archive may have taken long, and a pause been asked for meanwhile
        self._live.say(None)
        self._live.show_sheet(None)
        self._session.restart_step()
        plotted_count = self._live.plotted_count
        self._forecast.begin(self.progress().plan, step, self.clock.now_s())
        step.perform(self._session)
        self._forecast.finish(self.clock.now_s())
        self._finish_step(was_plotted=self._live.plotted_count != plotted_count)

    def _finish_step(self, was_plotted: bool = True, is_skipped: bool = False) -> None:
        failures = self._open_bench.make_safe(Kind.SOURCE)
        self._session.end_step()
        self._journal.finish_step(self._live.snapshot() if was_plotted else None)
        if is_skipped:
            self._steering.note_skipped(self._journal.step)
        self._attempts = 0
        for role, failure in failures.items():  # the next part must not be connected to a live source
            raise NoReply(failure, role)

    def _connect(self) -> None:
        if self._is_connected:
            return
        self._live.say(text("Connecting to the instruments"))
        found_on, errors = self._open_bench.bring_sources_down()
        for message in found_on:
            self._tell(message)
            self._journal.note(EventKind.FOUND_ON, what=message)
        if errors:
            raise errors[0]
        self._open_bench.open()
        identities = (
            {} if self.simulated else {role: each.identity() for role, each in self._open_bench.instruments.items()}
        )
        if any(identities.values()):
            self._journal.note(
                EventKind.CONNECTED, identities=identities, what="; ".join(filter(None, identities.values()))
            )
        self._is_connected = True

    def _interrupt(self, reason: Text) -> list[str]:
        """Make the sources safe, and forget what was steady: the step will start afresh."""
        self._break = reason
        self._session.forget_conditions()
        unsafe = list(self._open_bench.make_safe(*LIVE_KINDS).values())
        self._is_connected &= not unsafe
        return unsafe

    def _pause(self) -> None:
        unsafe = self._interrupt(text("The run was paused during this step"))
        self._session.forget_all()
        with self._control.deferring_pause():
            self._journal.note(EventKind.PAUSED, step=self._journal.step, what=sentences(*unsafe))
            self._live.say(as_text(sentences(*unsafe)) if unsafe else text("Paused. The sources are off."))
            self._phase = Phase.PAUSED
            self._is_attended = True
            while self._control.is_pausing:
                self._control.sleep(POLL_S)
        self._phase = Phase.MEASURING

    def _leave_step(self) -> None:
        self._control.is_steered = False
        self._attempts = 0
        self._interrupt(text("This step was left for another"))
        self._session.forget_all()

    def _handle_gap(self, gap: TimeGap) -> None:
        reason = text("The computer slept, or its clock was set, during this step")
        unsafe = self._interrupt(reason)
        what = sentences(duration(gap.seconds), *unsafe)
        self._journal.note(
            EventKind.TIME_GAP, step=self._journal.step, reason=asdict(reason), what=what, gap_s=round(gap.seconds, 1)
        )

    def _watch_link(self, role: str) -> Callable[[], bool]:
        """Tells whether the role's instrument is back, asking it only now and then."""
        due_s = time.monotonic() + LINK_RETRY_S

        def is_back() -> bool:
            nonlocal due_s
            if time.monotonic() < due_s:
                return False
            answers = self._open_bench.answers_again(role)
            due_s = time.monotonic() + LINK_RETRY_S
            return answers

        return is_back

    def _handle_fault(self, fault: UserError) -> None:
        unsafe = self._interrupt(as_text(fault))
        # The alarm must not wait for the archive.
        self._journal.note_later(EventKind.FAULT, step=self._journal.step, what=sentences(str(fault), *unsafe))
        if isinstance(fault, ConditionNotMet) and any(
            each.closes for each in self._journal.sheet_entries(self._journal.step)
        ):
            self._journal.supersede_later(self._journal.step, as_text(fault))  # or a retry would find nothing to do
        self._attempts += 1
        role = fault.role if isinstance(fault, InstrumentError) and not self.simulated else ""
        may_skip = self._steering.step is not None and isinstance(fault, ConditionNotMet)
        may_pass = role and self._attempts <= MOST_RECOVERIES and self._open_bench.is_link_fault(fault)
        has_passed = self._watch_link(role) if may_pass else None
        choice = self._alarms.about_fault(
            fault, unsafe, self._attempts, hand=bool(role), skip=may_skip, has_passed=has_passed
        )
        if choice != PASSED:
            self._session.forget_all()
        match choice:
            case "hand":
                self._open_bench.take_over(role)
                self._is_connected = False
                self._journal.note(EventKind.BY_HAND, what=_(self._open_bench.roles[role].label))
            case "skip":
                self._journal.supersede(self._journal.step, as_text(fault))
                self._finish_step(is_skipped=True)

    def _handle_part_fault(self, fault: PartFault) -> None:
        step = self._steering.step
        if step is None or step.part is None:  # the shorted leads, say: there is no part to set aside
            raise ConditionNotMet(*fault.args)
        serial = step.part
        if not self._journal.is_set_aside(serial):
            unsafe = self._interrupt(as_text(fault))
            self._session.forget_all()
            if self._alarms.about_part(serial, fault, unsafe) == "retry":
                return
            with suppress(Delayed):  # nothing more is measured in this step
                self._session.set_aside(serial, fault.code)
        self._finish_step(is_skipped=True)

    def _wait_for_archive(self, is_outage: bool) -> None:
        """A write is late, or a pause cannot wait for it. After an outage, returns when all is stored."""
        if not is_outage:
            self._interrupt(text("The run was paused during this step"))
            return
        unsafe = [] if self._phase is Phase.ENDING else self._interrupt(text("The archive was not available"))
        if self._phase is not Phase.ENDING:
            what = sentences(str(self._journal.trouble), *unsafe)
            self._journal.note_later(EventKind.FAULT, step=self._journal.step, what=what)
        attempt = 0
        with self._control.deferring_pause():
            while not self._journal.has_caught_up():
                attempt += 1
                self._live.say(as_text(self._journal.trouble))
                self._alarms.about_archive(self._journal.trouble, unsafe, attempt, self._journal.has_caught_up)
                retry_at_s = time.monotonic() + ARCHIVE_RETRY_S
                while not self._journal.has_caught_up(POLL_S) and time.monotonic() < retry_at_s:
                    self._control.checkpoint()
        self._live.say(None)

    def _announce(self, message: str) -> None:
        try:
            self.on_message(message)
        except Exception:  # a terminal that has hung up must not keep the run from being closed
            log.exception("Could not show: %s", message)

    def _tell(self, message: str) -> None:
        if message not in self._messages:
            self._messages.append(message)
            self._announce(message)

    def _end(self, status: RunStatus, reason: str) -> None:
        self._steering.close()
        self._phase = Phase.ENDING
        self._control.is_stopping |= status == RunStatus.STOPPED  # whoever chose Stop is not asked again
        try:
            unsafe = list(self._open_bench.make_safe(*LIVE_KINDS, Kind.THERMOSTAT).values())
            for failure in unsafe:
                self._tell(failure)
            self._open_bench.close()
            self._control.is_closing = True
            self._live.say(text("Evaluating"))
            if unsafe:
                self._journal.note_later(EventKind.UNSAFE, what=sentences(*unsafe))
            self._steering.send_changes()  # they then hold when the run is resumed
            with listening(lambda fraction: None), self._control.deferring_pause():
                self._journal.close(status, reason)
        except Stopped:
            status = RunStatus.INTERRUPTED
        except UserError as error:
            status = RunStatus.INTERRUPTED
            self._tell(str(error))
        except Exception as error:
            log.exception("Run %s could not be closed", self.run.id)
            status = RunStatus.INTERRUPTED
            self._crash = self._crash or error
        finally:
            self._control.gaps.stop()
            self._reservation.release()
            if message := self._journal.leave():
                self._tell(message)
            self._steering.catch_up()
            self._status = status
            self._phase = Phase.ENDED
