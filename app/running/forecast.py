"""The time left for a whole run."""

import statistics
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from app.runs.plan import Plan
from methods.frame.method import Method
from methods.frame.pace import kind_of
from methods.frame.session import Step
from methods.frame.settings import Settings
from resources.i18n import _

Sort = tuple[str, float | None]  # steps of one kind and one usual time are expected to take alike


@dataclass(frozen=True)
class _Outlook:
    sort: Sort
    started_s: float
    own_s: float | None
    later_s: float | None


class Forecast:
    """A step is expected to take as long as its like took in this run, and until then as long as is usual."""

    def __init__(self, method: Method[Any], settings: Settings) -> None:
        self._method = method
        self._settings = settings
        self._taken_s: dict[Sort, list[float]] = defaultdict(list)
        self._steps: Sequence[Step] = ()
        self._usual_s: dict[str, float] = {}
        self._outlook: _Outlook | None = None

    def begin(self, plan: Plan, begun: Step, now_s: float) -> None:
        steps = plan.steps
        waiting = [begun, *(step for step in plan.unfinished if step.key != begun.key)]
        if steps is not self._steps:
            self._steps = steps
            usual_s = self._method.usual_times_s(self._settings, steps)
            self._usual_s = dict(zip((step.key for step in steps), usual_s, strict=False))
        sorts = [(kind_of(step), self._usual_s.get(step.key)) for step in waiting]
        expected_s = {sort: self._expected_s(sort) for sort in set(sorts)}
        later_s = [time_s for sort in sorts[1:] if (time_s := expected_s[sort]) is not None]
        is_known = len(later_s) == len(sorts) - 1
        self._outlook = _Outlook(sorts[0], now_s, expected_s[sorts[0]], sum(later_s) if is_known else None)

    def finish(self, now_s: float) -> None:
        if self._outlook:
            self._taken_s[self._outlook.sort].append(now_s - self._outlook.started_s)

    def _expected_s(self, sort: Sort) -> float | None:
        """The lower median, so that one question left overnight does not stretch all the rest."""
        times_s, usual_s = self._taken_s[sort], sort[1]
        if len(times_s) < 2 and usual_s is not None:
            times_s = [*times_s, usual_s]
        return statistics.median_low(times_s) if times_s else None

    def seconds_left(self, now_s: float, wait_left_s: float | None) -> float | None:
        """None while there is nothing to go by. Any thread may ask."""
        outlook = self._outlook
        if outlook is None or outlook.own_s is None or outlook.later_s is None:
            return None
        return outlook.later_s + max(outlook.own_s - (now_s - outlook.started_s), wait_left_s or 0.0)


def time_left_words(seconds: float | None) -> str:
    """No finer than a forecast deserves: minutes, and from an hour up tens of them."""
    if seconds is None:
        return ""
    if seconds < 3570:
        return _("About {minutes} min to go", minutes=max(round(seconds / 60), 1))
    hours, minutes = divmod(10 * round(seconds / 600), 60)
    if not minutes or hours >= 10:
        return _("About {hours} h to go", hours=round(seconds / 3600))
    return _("About {hours} h {minutes} min to go", hours=hours, minutes=minutes)
