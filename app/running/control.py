"""Pause and Stop, and the clocks and the window's operator at which a step notices them."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue

from app.running.gaps import GapWatch
from instruments.operator import Answer, Operator, Prompt
from instruments.simulated.world import World

POLL_S = 0.01


class Stopped(BaseException):
    """Not an Exception, so that no handler in a step or a driver can swallow it."""


class Paused(BaseException):
    """Raised at a checkpoint when the technician has asked for a pause."""


class Steered(BaseException):
    """Raised at a checkpoint when the technician has turned to another step."""


class TimeGap(BaseException):
    """Raised at a checkpoint when time has passed unseen. Nobody knows what the bench did meanwhile."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds


class Passed(BaseException):
    """Ends an alarm whose cause has gone by itself."""


@dataclass
class Control:
    """Plain flags, because a signal handler may set them while the same thread holds any lock."""

    is_stopping: bool = False
    is_pausing: bool = False
    is_steered: bool = False
    is_unattended: bool = False  # nobody is left to answer a prompt
    is_closing: bool = False  # the bench is safe, and only the last writes are left
    gaps: GapWatch = field(default_factory=GapWatch)
    _has_passed: Callable[[], bool] | None = None  # during an alarm
    _is_shielded: bool = False
    _defers_pause: bool = False

    def stop(self) -> None:
        self.is_stopping = True

    def checkpoint(self) -> None:
        if self._is_shielded:
            return
        if self.is_stopping:
            raise Stopped
        if self.wants_pause:
            raise Paused
        if self.is_steered and not self._defers_pause:
            raise Steered
        if has_passed := self._has_passed:
            with self.alarming(lambda: False):  # finding out may itself come to a checkpoint
                if has_passed():
                    raise Passed
        elif not self._defers_pause:
            self.require_no_gap()

    @property
    def wants_pause(self) -> bool:
        return self.is_pausing and not self._defers_pause

    def require_no_gap(self) -> None:
        if gap_s := self.gaps.take_gap_s():
            raise TimeGap(gap_s)

    @contextmanager
    def alarming(self, has_passed: Callable[[], bool]) -> Iterator[None]:
        """Any wait in it ends with Passed once the cause has gone. A gap in time is dealt with afterwards."""
        before = self._has_passed
        self._has_passed = has_passed
        try:
            yield
        finally:
            self._has_passed = before

    def sleep(self, seconds: float) -> None:
        end_s = time.monotonic() + seconds
        self.checkpoint()
        while (left_s := end_s - time.monotonic()) > 0:
            time.sleep(min(left_s, POLL_S))
            self.checkpoint()

    @contextmanager
    def shielded(self) -> Iterator[None]:
        """Making the bench safe is never cut short."""
        before = self._is_shielded
        self._is_shielded = True
        try:
            yield
        finally:
            self._is_shielded = before

    @contextmanager
    def deferring_pause(self) -> Iterator[None]:
        """For a wait that is itself a pause. Stop still ends it, and a request to pause outlasts it."""
        before = self._defers_pause
        self._defers_pause = True
        try:
            yield
        finally:
            self._defers_pause = before


@dataclass
class RealClock:
    """The computer's time, with waits that Stop and Pause interrupt."""

    control: Control

    def now_s(self) -> float:
        return time.monotonic()

    def sleep(self, seconds: float) -> None:
        self.control.sleep(seconds)


@dataclass
class VirtualClock:
    """The simulated bench's time, paced against the real one."""

    control: Control
    world: World
    speed: float | None  # times real time; None is as fast as it can
    _owed_s: float = 0.0

    def now_s(self) -> float:
        return self.world.now_s

    def sleep(self, seconds: float) -> None:
        self._owed_s += seconds / self.speed if self.speed else 0.0
        self.control.checkpoint()
        if self._owed_s >= POLL_S:  # shorter sleeps would each overrun
            owed_s = self._owed_s
            self._owed_s = 0.0
            self.control.sleep(owed_s)
        self.world.advance(seconds)


@dataclass(frozen=True, eq=False)
class Question:
    """A prompt that waits in the window for its answer."""

    prompt: Prompt
    suggested: Answer
    reply: "SimpleQueue[Answer]"
    asked_s: float = field(default_factory=time.monotonic)

    @property
    def wait_left_s(self) -> float:
        return max(self.asked_s + self.prompt.wait_s - time.monotonic(), 0.0)


class WindowOperator:
    """Where the worker leaves a prompt for the window and waits for the answer."""

    def __init__(self, control: Control) -> None:
        self.control = control
        self.question: Question | None = None
        self.simulated_technician: Operator | None = (
            None  # on the simulated bench: does the deed and suggests the answer
        )

    def ask(self, prompt: Prompt) -> Answer:
        self.control.checkpoint()
        suggested = self.simulated_technician.ask(prompt) if self.simulated_technician else {}
        self.question = question = Question(prompt, suggested, SimpleQueue())
        try:
            while True:
                try:
                    return {"choice": next(iter(prompt.choices), "")} | question.reply.get(timeout=POLL_S)
                except Empty:
                    self.control.checkpoint()
                    if self.control.is_unattended:
                        return {}
        finally:
            self.question = None
