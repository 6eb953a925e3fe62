"""Waiting for a chamber, bath or cryostat. It is ready once it keeps within its standard's allowance."""

import itertools
import math
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass

from methods.frame.cycles import find_period_s
from methods.frame.session import ConditionNotMet, Session
from methods.frame.stalling import GAIN, Headway, time_to_settle_s
from resources import units
from resources.i18n import Text, _, text
from resources.numbers import duration, significant

SURVEY_S = 300.0  # the first look at a new temperature is never shorter
LONGEST_SURVEY_S = 2700.0  # time enough to find a cycle of twenty minutes
LONGEST_POLL_S = 10.0
SEARCH_EVERY_S = 45.0
STRAY_SHARE = 0.04  # of the readings, at either end, that are put down to noise
CYCLE_SHARE = 0.03  # of the allowance: a smaller cycle is not worth averaging
UNSETTLED = 3.0  # times the allowance: what came before such a swing says nothing of the cycle
NARROW = 0.97  # of the allowance: polls miss the peaks a little, so a figure that has only just come in must stay
STAY_S = 60.0
GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Allowance:
    """What a standard lets a thermostat do. Temperatures are in `unit`, kelvins or degrees Celsius."""

    span_k: float  # peak to peak, over the window or a whole cycle
    window_s: float
    target: float
    tolerance_k: float
    unit: str = units.KELVIN
    is_steered: bool = False  # the caller corrects the set point, so the wait may end outside the tolerance
    still_share: float = 0.04  # of the span, in a sixth of the survey: at a slower pace no cycle is looked for
    deadline_s: float = 8 * 3600.0


@dataclass(frozen=True)
class Ready:
    """What the wait saw over its last window, or over whole cycles where it saw any."""

    mean: float
    span_k: float = 0.0
    period_s: float | None = None


@dataclass(frozen=True)
class _Habit:
    """What an earlier wait learnt of the same thermostat."""

    target: float = math.nan
    period_s: float | None = None
    only_drifts: bool = False  # the longest survey found no cycle


class _Record:
    """The readings of one wait, by the time since its start."""

    def __init__(self) -> None:
        self.times_s: list[float] = []
        self.values: list[float] = []

    def start_of(self, length_s: float) -> int:
        return max(bisect_right(self.times_s, self.times_s[-1] - length_s) - 1, 0)

    def last(self, length_s: float, before_s: float = 0.0) -> list[float]:
        end = self.start_of(before_s) + 1
        return self.values[self.start_of(before_s + length_s) : end]

    def mean(self, length_s: float, before_s: float = 0.0) -> float:
        values = self.last(length_s, before_s)
        values = values[1:] or values  # both ends of a cycle are the same phase
        return sum(values) / len(values)

    def extremes(self, length_s: float, before_s: float = 0.0) -> tuple[float, float]:
        """The oldest reading is never a stray: it may be the tail of a settling."""
        values = self.last(length_s, before_s)
        oldest = values[0]
        values.sort()
        strays = int(STRAY_SHARE * len(values))
        return min(values[strays], oldest), max(values[-1 - strays], oldest)

    def span(self, length_s: float, before_s: float = 0.0) -> float:
        low, high = self.extremes(length_s, before_s)
        return high - low

    def noise(self, length_s: float) -> float:
        """The standard deviation of what third differences leave, which is nothing of a smooth course."""
        values = self.last(length_s)
        thirds = [abs(values[n] - 3 * values[n - 1] + 3 * values[n - 2] - values[n - 3]) for n in range(3, len(values))]
        return sum(thirds) / max(len(thirds), 1) / 3.57


class _Wait:
    """One wait: what has been seen, and what follows from it."""

    def __init__(self, allowance: Allowance, habit: _Habit, what: Text) -> None:
        self.allowance = allowance
        self.habit = habit
        self.what = what
        self.is_known = habit.target == allowance.target
        self.survey_s = max(allowance.window_s, SURVEY_S)
        self.period_s = habit.period_s if self.is_known else None
        self.record = _Record()
        self.now_s = 0.0
        self.left_s: float | None = None
        self.only_drifts = habit.only_drifts
        self._headway = Headway()
        self._calm_from_s: float | None = None
        self._searched_at_s = self._outside_at_s = -math.inf

    @property
    def length_s(self) -> float:
        if self.is_known:
            return self.allowance.window_s
        return max(self.allowance.window_s, self.period_s) if self.period_s else self.survey_s

    def take(self, time_s: float, value: float) -> Ready | None:
        self.now_s = time_s
        self.record.times_s.append(time_s)
        self.record.values.append(float(value))
        if time_s < self.length_s:
            self.left_s = None if self._excess(time_s) > 1 else self.length_s - time_s
            return None
        excess = self._excess(self.length_s)
        if excess > UNSETTLED:
            self._calm_from_s = None
        elif excess <= 1 and self._calm_from_s is None:
            self._calm_from_s = time_s - self.length_s
        if excess <= 1:
            self._headway.note(time_s, excess)
            self.left_s = None
            if excess > NARROW and time_s - self._outside_at_s < STAY_S:
                return None
            return self._ready() if self._is_understood() and self._excess(self.length_s) <= 1 else None
        self._outside_at_s = time_s
        self._foresee(excess)
        self._require_hope(excess)
        return None

    def _excess(self, length_s: float, before_s: float = 0.0) -> float:
        """The worst of its figures, as a share of what is allowed."""
        allowance = self.allowance
        low, high = self.record.extremes(length_s, before_s)
        miss_k = 0.0 if allowance.is_steered else max(high - allowance.target, allowance.target - low)
        return max((high - low) / allowance.span_k, miss_k / allowance.tolerance_k)

    def _ready(self) -> Ready:
        mean_s = self.length_s / 3
        if self.period_s:
            mean_s = min(self.period_s, self.now_s)
        return Ready(self.record.mean(mean_s), self.record.span(self.length_s), self.period_s)

    def _is_understood(self) -> bool:
        """It keeps the allowance. Is it known by now whether it cycles?"""
        if self.is_known or self.period_s:
            return True
        calm_s = self.now_s - (self._calm_from_s or 0.0)
        is_at_end = self._is_still() or self.habit.only_drifts or calm_s >= LONGEST_SURVEY_S
        if is_at_end or self.now_s - self._searched_at_s >= SEARCH_EVERY_S:
            self.period_s = self._search(calm_s)
        self.only_drifts = not self.period_s and (self.habit.only_drifts or calm_s >= LONGEST_SURVEY_S)
        return is_at_end or self.period_s is not None

    def _search(self, length_s: float) -> float | None:
        self._searched_at_s = self.now_s
        start = self.record.start_of(min(length_s, 1.5 * LONGEST_SURVEY_S))
        least_k = CYCLE_SHARE * self.allowance.span_k
        return find_period_s(self.record.times_s[start:], self.record.values[start:], least_k, self.habit.period_s)

    def _is_still(self) -> bool:
        sixth_s = self.survey_s / 6
        means = [self.record.mean(sixth_s, back * sixth_s) for back in range(4)]
        noise_k = self.record.noise(self.survey_s) / math.sqrt(len(self.record.last(sixth_s)))
        limit_k = self.allowance.still_share * self.allowance.span_k + 2 * noise_k
        return all(abs(later - earlier) <= limit_k for later, earlier in itertools.pairwise(means))

    def _foresee(self, excess: float) -> None:
        """Only a clear gain is extrapolated: a chance one would promise many hours."""
        before_s = min(SURVEY_S, self.now_s - self.length_s)
        earlier = self._excess(self.length_s, before_s)
        is_gaining = excess < GAIN * earlier
        self.left_s = time_to_settle_s((-before_s, earlier), (0.0, excess), 1.0) if is_gaining else None

    def _require_hope(self, excess: float) -> None:
        if self.now_s > self.allowance.deadline_s:
            raise self._refusal()
        if self._is_on_its_way():
            self._headway = Headway(self.now_s)
            return
        self._headway.note(self.now_s, excess)
        idle_s = self.now_s - self._headway.gained_at_s
        if idle_s >= SURVEY_S and self.now_s - self._searched_at_s >= 2 * SEARCH_EVERY_S:
            period_s = self._search(idle_s + self.survey_s)
            if period_s and self._cycles_too_widely(period_s):
                self.period_s = period_s
                raise self._refusal()
        if self._headway.is_stalled(self.now_s, self.length_s):
            self.period_s = self._search(idle_s)
            raise self._refusal()

    def _is_on_its_way(self) -> bool:
        """A thermostat may ramp for hours at one rate. That is headway if it will arrive by the deadline."""
        allowance = self.allowance
        misses_k = [abs(self.record.mean(SURVEY_S / 5, back * SURVEY_S) - allowance.target) for back in range(3)]
        gain_k = min(earlier - later for later, earlier in itertools.pairwise(misses_k))
        if misses_k[0] <= allowance.tolerance_k or gain_k <= 0:
            return False
        return self.now_s + SURVEY_S * (misses_k[0] - allowance.tolerance_k) / gain_k < allowance.deadline_s

    def _cycles_too_widely(self, period_s: float) -> bool:
        length_s = period_s * math.ceil(SURVEY_S / period_s)
        if self.now_s < 2 * length_s:
            return False
        later, earlier = self._excess(length_s), self._excess(length_s, length_s)
        return later > 1.05 and later - 1 > GAIN * (earlier - 1)

    def _refusal(self) -> ConditionNotMet:
        allowance = self.allowance
        length_s = min(max(self.survey_s, self.period_s or 0.0), self.now_s)
        low, high = self.record.extremes(length_s)
        figures = {"what": self.what, "seen": _kelvins(high - low), "allowed": _kelvins(allowance.span_k)}
        if high - low <= allowance.span_k:
            cause = _(
                "Not ready: {what}. It keeps between {low:.3f} and {high:.3f} {unit}, and the method needs "
                "{target:g} ± {tolerance:g} {unit}. Correct its set point.",
                what=self.what,
                low=low,
                high=high,
                unit=_(allowance.unit),
                target=allowance.target,
                tolerance=allowance.tolerance_k,
            )
        elif self.period_s and self.record.span(self.period_s) > allowance.span_k:
            cause = _(
                "Not ready: {what}. It cycles by {seen} peak to peak every {time}, and the method allows {allowed}. "
                "Tune its controller.",
                time=duration(self.period_s),
                **figures,
            )
        else:
            cause = _(
                "Not ready: {what}. It moves by {seen} in {time} and is not settling, and the method allows {allowed}.",
                time=duration(length_s),
                **figures,
            )
        return ConditionNotMet(cause)

    def status(self) -> Text:
        if self._calm_from_s is not None and self._excess(self.length_s) <= 1:
            return text("Within the allowance; watching for a cycle: {what}", what=self.what)
        return text("Waiting until steady: {what}", what=self.what)


def _kelvins(span_k: float) -> str:
    if span_k < 0.1:
        return f"{significant(1e3 * span_k, 3)} {_(units.MILLIKELVIN)}"
    return f"{significant(span_k, 3)} {_(units.KELVIN)}"


def wait_until_ready(session: Session, read: Callable[[], float], allowance: Allowance, what: Text) -> Ready:
    """Poll until the thermostat keeps the allowance and its cycle, if it has one, is known.

    ConditionNotMet gives the figures seen and needed, as soon as they have stopped improving.
    """
    key = f"habit:{what.template}"
    wait = _Wait(allowance, session.memory.get(key, _Habit()), what)
    start_s = session.clock.now_s()
    poll_s = min(allowance.window_s / 20, LONGEST_POLL_S)
    while True:
        value = read()
        if ready := wait.take(session.clock.now_s() - start_s, value):
            target = math.nan if allowance.is_steered else allowance.target
            session.memory[key] = _Habit(target, ready.period_s or wait.habit.period_s, wait.only_drifts)
            return ready
        session.live.say(wait.status(), wait.left_s)
        # Uneven polls keep a quick cycle from passing for a slow one.
        session.clock.sleep(poll_s * (0.7 + 0.6 * (GOLDEN * len(wait.record.values) % 1)))
