"""What a face may know of a run under way."""

from dataclasses import dataclass
from enum import Enum, auto

from app.running.control import Question
from app.runs.plan import Plan
from methods.frame.session import Step
from storage.states import RunStatus


class Phase(Enum):
    """What the runner is doing."""

    MEASURING = auto()
    PAUSED = auto()
    ENDING = auto()
    ENDED = auto()


@dataclass(frozen=True)
class RunProgress:
    """One look at a run. It is cheap to take, and safe to read on any thread."""

    phase: Phase
    status: RunStatus  # how it ended, once it has
    plan: Plan
    step: Step | None  # the one in hand
    saved_count: int  # readings that are committed to the archive
    question: Question | None
    is_pausing: bool
    is_stopping: bool
    live_revision: int  # changes whenever the live view does
    messages: tuple[str, ...]  # what the technician must know when it is over
    crash: BaseException | None
    seconds_left: float | None  # for the whole run, on the bench's clock; None while it cannot be told

    @property
    def steps(self) -> list[Step]:
        return self.plan.steps

    @property
    def done(self) -> frozenset[str]:
        """The keys of the finished steps."""
        return self.plan.done

    @property
    def serials(self) -> tuple[str, ...]:
        return self.plan.serials
