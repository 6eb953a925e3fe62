"""How long steps usually take. A run starts from these figures, and corrects them by its own pace."""

from collections.abc import Mapping, Sequence

from methods.frame.session import Step

BRIEF_S = 30.0  # a step that only asks something


def kind_of(step: Step) -> str:
    return step.key.partition(":")[0]


def usual_by_kind(steps: Sequence[Step], times_s: Mapping[str, float]) -> list[float]:
    return [times_s.get(kind_of(step), BRIEF_S) for step in steps]


def usual_in_lot(steps: Sequence[Step], part_s: float, chamber_s: float = 600.0) -> list[float]:
    """The first part also waits for the chamber."""
    first = next((step for step in steps if kind_of(step) == "part"), None)
    times_s = usual_by_kind(steps, {"part": part_s})
    return [time_s + (chamber_s if step is first else 0.0) for step, time_s in zip(steps, times_s, strict=True)]


def usual_in_baths(steps: Sequence[Step], bath_s: float = 1200.0) -> list[float]:
    """The first sensor in a bath waits for it, and for the whole load's readings."""
    baths = [step.key.split(":")[1] if kind_of(step) == "bath" else "" for step in steps]
    return [bath_s if bath and bath != before else 1.0 for before, bath in zip(["", *baths], baths, strict=False)]
