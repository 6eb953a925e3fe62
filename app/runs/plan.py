"""Where each step of a run stands, and what its standard's order allows next."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from app.runs.run import Run
from methods.frame.parts import FAULTS, serials_set_aside
from methods.frame.session import Step
from resources.errors import InputError
from resources.i18n import Text, _, sentences, text
from storage.states import EventKind


class StepState(Enum):
    """How far a step has got."""

    AHEAD = auto()
    WAITING = auto()  # for a step that the standard puts before it
    POSTPONED = auto()
    SUPERSEDED = auto()  # it was done, and is to be measured again
    DONE = auto()
    DOUBTFUL = auto()  # done, with a reading that is flagged
    SKIPPED = auto()  # given up after a fault, or its part was set aside


def _share_a_part(one: Step, other: Step) -> bool:
    return one.part is None or other.part is None or one.part == other.part


@dataclass(frozen=True)
class Plan:
    """A run's steps at one moment. Its sets hold the steps' keys, but for `set_aside`."""

    steps: list[Step]
    serials: tuple[str, ...] = ()
    set_aside: frozenset[str] = frozenset()  # serial numbers
    done: frozenset[str] = frozenset()
    begun: frozenset[str] = frozenset()  # it was done or has readings, superseded or not
    skipped: frozenset[str] = frozenset()
    doubtful: frozenset[str] = frozenset()
    once_done: frozenset[str] = frozenset()  # whether or not it is done now
    due_again: frozenset[str] = frozenset()  # a repeat was asked for, and is not yet stored
    postponed: frozenset[str] = frozenset()
    chosen: str = ""  # the work goes on from this step

    def step(self, key: str) -> Step:
        if found := next((step for step in self.steps if step.key == key), None):
            return found
        raise InputError(_("Choose a step of this run"))

    def is_set_aside(self, step: Step) -> bool:
        """Every part that it is for has been set aside."""
        if step.part is not None:
            return step.part in self.set_aside
        if step.key.startswith("next:"):  # the lot may still get another part
            return False
        return bool(self.serials) and self.set_aside.issuperset(self.serials)

    @cached_property
    def unfinished(self) -> list[Step]:
        return [step for step in self.steps if step.key not in self.done and not self.is_set_aside(step)]

    @cached_property
    def _earliest(self) -> dict[str | None, Step]:
        """The unfinished step of the lowest stage, for each part and, under None, for the steps that all share."""
        earliest: dict[str | None, Step] = {}
        for step in self.unfinished:
            if step.order.stage < earliest.setdefault(step.part, step).order.stage:
                earliest[step.part] = step
        return earliest

    def awaited_by(self, step: Step) -> Step | None:
        """The unfinished step that the standard puts before this one."""
        parts = list(self._earliest) if step.part is None else [None, step.part]
        rivals = [self._earliest[part] for part in parts if part in self._earliest]
        first = min(rivals, key=lambda each: each.order.stage, default=step)
        return first if first.order.stage < step.order.stage else None

    def state(self, step: Step) -> StepState:
        if step.key in self.due_again:
            return StepState.SUPERSEDED
        if step.key in self.done:
            if step.key in self.skipped:
                return StepState.SKIPPED
            return StepState.DOUBTFUL if step.key in self.doubtful else StepState.DONE
        if self.is_set_aside(step):
            return StepState.SKIPPED
        if step.key in self.postponed:
            return StepState.POSTPONED
        if step.key in self.once_done:
            return StepState.SUPERSEDED
        return StepState.WAITING if self.awaited_by(step) else StepState.AHEAD

    def next_step(self) -> Step | None:
        """The chosen one, then repeats, then onwards from the chosen one. None if only postponed ones are free."""
        start = next((index for index, step in enumerate(self.steps) if step.key == self.chosen), 0)
        passed = {step.key for step in self.steps[:start]}
        free = [step for step in self.unfinished if step.key not in self.postponed and not self.awaited_by(step)]

        def turn(step: Step) -> tuple[bool, bool, bool]:
            return step.key != self.chosen, step.key not in self.once_done, step.key in passed

        return min(free, key=turn, default=None)

    def first_postponed(self) -> Step | None:
        return next(
            (step for step in self.unfinished if step.key in self.postponed and not self.awaited_by(step)), None
        )

    def require_unfinished(self, key: str) -> Step:
        step = self.step(key)
        if step.key in self.done or self.is_set_aside(step):
            raise InputError(_("“{step}” is over. It can only be repeated.", step=step.title))
        return step

    def require_free(self, key: str) -> None:
        """Refuse a step that cannot be measured now, and say why."""
        step = self.require_unfinished(key)
        if awaited := self.awaited_by(step):
            waits = _("“{step}” must wait for “{earlier}”.", step=step.title, earlier=awaited.title)
            raise InputError(sentences(waits, awaited.order.reason or ""))

    def reopened_by(self, key: str) -> list[Step]:
        """The later steps that must be measured again with this one. InputError if it is too late to repeat it."""
        step = self.step(key)
        order = step.order
        later = [
            other
            for other in self.steps
            if other.key in self.begun and order.comes_before(other.order) and _share_a_part(step, other)
        ]
        if later and order.is_baseline:
            late = _("“{step}” cannot be repeated after “{later}”.", step=step.title, later=later[0].title)
            raise InputError(sentences(late, order.reason or "", _("Correct a mistyped reading, or start a new run.")))
        return later

    def repeats(self, key: str, reason: Text | str) -> dict[str, Text | str]:
        """All that a repeat supersedes, each with its reason."""
        entailed = text("It follows “{step}”, which was repeated", step=self.step(key).title)
        return {key: reason} | {step.key: entailed for step in self.reopened_by(key)}


def plan_of(run: Run) -> Plan:
    """As the run's events and readings have it."""
    superseded = run.superseded
    standing = [reading for reading in run.readings if reading.number not in superseded]
    steps = run.steps
    done = frozenset(run.done_steps)
    once_done = frozenset(_steps_of(run, EventKind.STEP_DONE))
    given_up = set(_steps_of(run, EventKind.FAULT)) & set(_steps_of(run, EventKind.SUPERSEDED))
    given_up -= {reading.step for reading in standing}
    own_part = {step.key: step.part for step in steps}
    given_up |= {
        reading.step for reading in standing if reading.values.get("set_aside") in FAULTS and own_part.get(reading.step)
    }
    moves = run.events(EventKind.POSTPONED, EventKind.CHOSEN, EventKind.STEP_DONE)
    last_move = {event.data["step"]: event.kind for event in moves}
    return Plan(
        steps=steps,
        serials=tuple(run.serials),
        set_aside=serials_set_aside(run.effective_readings()),
        done=done,
        begun=once_done | {reading.step for reading in run.readings},
        skipped=done & given_up,
        doubtful=run.doubtful_steps,
        once_done=once_done,
        postponed=frozenset(step for step, kind in last_move.items() if kind is EventKind.POSTPONED),
        chosen=next(reversed(_steps_of(run, EventKind.CHOSEN)), ""),
    )


def _steps_of(run: Run, kind: EventKind) -> list[str]:
    return [event.data.get("step", "") for event in run.events(kind)]
