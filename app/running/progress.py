"""What a face may know of a run under way."""

from dataclasses import dataclass
from enum import Enum, auto

from app.running.control import Question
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
    steps: list[Step]
    step: Step | None  # the one in hand
    done: frozenset[str]  # the keys of the finished steps
    set_aside: frozenset[str]  # serial numbers
    serials: tuple[str, ...]
    saved_count: int  # readings that are committed to the archive
    question: Question | None
    is_pausing: bool
    is_stopping: bool
    live_revision: int  # changes whenever the live view does
    messages: tuple[str, ...]  # what the technician must know when it is over
    crash: BaseException | None

    def is_skipped(self, step: Step) -> bool:
        """Every part that it is for has been set aside."""
        if step.part is not None:
            return step.part in self.set_aside
        if step.key.startswith("next:"):  # the lot may still get another part
            return False
        return bool(self.serials) and self.set_aside.issuperset(self.serials)
