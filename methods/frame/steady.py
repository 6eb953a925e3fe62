"""Waiting for a part to settle, in a cell or a bridge: no longer than it takes, nor less than the standard asks."""

import math
import statistics
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from methods.frame.session import ConditionNotMet, Session
from methods.frame.stalling import Headway, time_to_settle_s
from resources.i18n import Text, _, text
from resources.numbers import duration, significant

SAMPLES_PER_WINDOW = 20
NOISE_GUARD = 2.0  # spans of the noise
LONG_WINDOWS = 4  # a readout too noisy to show the drift in one window shows it in so many
LEAST_SHARE = 0.4  # of the limit: a noisy bench must still be able to get there


@dataclass(frozen=True)
class Stability:
    """When a quantity counts as steady, and how long to wait for that."""

    drift: float  # the most that the quantity may change over the window
    window_s: float
    deadline_s: float
    minimum_s: float = 0.0
    band: tuple[float, float] = (-math.inf, math.inf)
    relative_drift: float = 0.0  # more drift allowed in proportion to the value: a far-off try needs no fine wait
    unit: str = ""


def wait_until_steady(session: Session, read: Callable[[], float], stability: Stability, what: Text) -> float:
    """Poll until the trend over the last window is within the limit, and return the last reading.

    The trend is a fitted line, so noise does not hold the wait up. The departures from it are bounded too, or the
    top of an overshoot or the tail of a fast settling would pass for a steady point. Noise can also hide some of the
    trend, so it comes off the limit: otherwise the first lucky poll would take the point early.
    """
    clock = session.clock
    window_s = stability.window_s
    start_s = clock.now_s()
    window: deque[tuple[float, float]] = deque()
    long_window: deque[tuple[float, float]] = deque(maxlen=LONG_WINDOWS * SAMPLES_PER_WINDOW)
    earlier: tuple[float, float] | None = None
    headway = Headway()
    while True:
        value = read()
        elapsed_s = clock.now_s() - start_s
        window.append((elapsed_s, value))
        long_window.append((elapsed_s, value))
        while len(window) > 3 and elapsed_s - window[1][0] >= window_s:
            window.popleft()
        left_s: float | None = max(stability.minimum_s - elapsed_s, window_s - (elapsed_s - window[0][0]), 0.0)
        if len(window) > 2 and elapsed_s - window[0][0] >= window_s * (1 - 1e-9):
            times_s, values = zip(*window, strict=True)
            drift = abs(statistics.linear_regression(times_s, values).slope) * window_s
            limit = stability.drift + stability.relative_drift * abs(value)
            noise = _noise_span(values)
            allowed = max(limit - NOISE_GUARD * noise, LEAST_SHARE * limit)
            in_band = stability.band[0] <= min(values) and max(values) <= stability.band[1]
            is_quiet = drift <= allowed and _bow(values) <= allowed and max(values) - min(values) - noise <= allowed
            if not is_quiet and noise > limit and len(long_window) == long_window.maxlen:
                is_quiet = _most_drift(long_window, window_s) <= limit
            if is_quiet and in_band and elapsed_s >= stability.minimum_s:
                return value
            if not (is_quiet and in_band):
                settling_s = time_to_settle_s(earlier, (elapsed_s, drift), allowed)
                left_s = None if settling_s is None else max(settling_s, stability.minimum_s - elapsed_s)
            earlier = (elapsed_s, drift)
            moved = max(drift, max(values) - min(values) - noise)
            headway.note(elapsed_s, moved / allowed)
            is_late = elapsed_s > stability.deadline_s + stability.minimum_s
            if not is_quiet and (is_late or headway.is_stalled(elapsed_s, window_s)):
                raise _refusal(what, moved, limit, stability)
        if elapsed_s > stability.deadline_s + stability.minimum_s:
            raise ConditionNotMet(_("{what} did not become steady within {time}", what=what, time=duration(elapsed_s)))
        session.live.say(text("Waiting until steady: {what}", what=what), left_s)
        clock.sleep(window_s / SAMPLES_PER_WINDOW)


def _most_drift(record: Sequence[tuple[float, float]], window_s: float) -> float:
    """The most that a long, noisy record may move in a window. Infinite unless it is a line and white noise."""
    times_s, values = zip(*record, strict=True)
    slope, intercept = statistics.linear_regression(times_s, values)
    scatter = statistics.stdev(value - intercept - slope * time_s for time_s, value in record)
    if scatter > _noise_span(values) / 5:  # white noise gives a sixth
        return math.inf
    slope_sigma = scatter / (statistics.pstdev(times_s) * math.sqrt(len(values)))
    return float((abs(slope) + 2 * slope_sigma) * window_s)


def _refusal(what: Text, moved: float, limit: float, stability: Stability) -> ConditionNotMet:
    seen, allowed = (f"{significant(figure, 2)} {_(stability.unit)}".strip() for figure in (moved, limit))
    return ConditionNotMet(
        _(
            "Not ready: {what}. It moves by {seen} in {time} and is not settling, and the method allows {allowed}.",
            what=what,
            seen=seen,
            time=duration(stability.window_s),
            allowed=allowed,
        )
    )


def _bow(values: tuple[float, ...]) -> float:
    """How far the middle third of the window lies from its two ends."""
    third = len(values) // 3
    return abs(statistics.fmean(values[third:-third]) - statistics.fmean(values[:third] + values[-third:]))


def _noise_span(values: tuple[float, ...]) -> float:
    """How much of the window's span its noise explains.

    A smooth trend leaves the third differences near zero, and white noise seldom spans 1.7 times their mean.
    """
    thirds = [abs(a - 3 * b + 3 * c - d) for a, b, c, d in zip(*(values[shift:] for shift in range(4)), strict=False)]
    return 1.7 * statistics.fmean(thirds or [0.0])
