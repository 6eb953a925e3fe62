"""Waiting for a bead, and averaging it, while the chamber cycles and a slow holder may still be warming.

The type gives only the bead's own time constant. Any drift is therefore taken for the start of a slow holder's
settling, and the wait goes on until what such a holder could still add is small, or until the bead's course tells
well enough where it will rest.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from methods.frame.session import ConditionNotMet
from methods.thermistors.chamber import CYCLE_RMS, HOLDER_SHARE, Chamber
from methods.thermistors.course import SLOW_HOLDER_S, Course, Rest, noise_of
from methods.thermistors.uncertainty import LAW_SIGMA
from resources.i18n import _, text
from resources.numbers import duration

SETTLED = 0.001  # of ln R
FAR_SHARE = 0.005  # of the imbalance: a far-off try needs no fine wait
KNOWN_FAR_SHARE = 0.15  # the same, once earlier parts have shown that their holders take little
SLIGHT_HOLDER = 0.1
UNSEEN_POWER = 0.012  # the most that a holder, hidden by noise and cycling, may still add
TELLING_STEP = 0.3  # of the power at the null: a smaller change may hide a holder
HOLDER_MARGIN = 1.3
MEAN_SETTLED = 4e-4  # of ln R
FORESEEN = 5e-4  # of the power: the standard deviation within which a try's end must be foreseen
FORESEEN_FAR_SHARE = 0.01  # of the imbalance: what a far-off try may add to that
FORESEE_AGAIN = 1.12  # times the record's length
LAG_FAR_SHARE = 0.1
LAG_DOUBT = 0.25  # of what is foreseen: a real bead and holder depart from the fitted law
LONGEST_LAG = 0.02  # of the quantity measured: a result is not corrected by more
SHIFT_S = 20.0
NEGLIGIBLE_CYCLE = 0.002  # of the quantity measured, peak to peak
MEAN_DIGITS = 7  # a mean is recorded like a reading, with no digits that mean nothing
PATIENCE_S = 1800.0


class Look(NamedTuple):
    """The bead and its surroundings, read together."""

    log_r: float
    chamber_k: float
    power_w: float
    bridge_v: float = 1.0
    meter: float = 0.0  # the reading of the meter that the method records


@dataclass(frozen=True)
class Response:
    """How a bead's ln R answers its surroundings."""

    per_k: float
    per_log_power: float = 0.0  # zero where the bridge does not heat it

    @property
    def scale(self) -> float:
        """The change of ln R that goes with a unit relative change of the quantity measured."""
        return abs(self.per_log_power) or 1.0


@dataclass(frozen=True)
class Mean:
    """The mean of some looks, with the standard deviation of its ln R."""

    look: Look
    scatter: float = 0.0
    extras: tuple[float, ...] = ()
    pending: float = 0.0  # how far a slow holder may yet move ln R
    lag: float = 0.0  # how far ln R is foreseen to move, at the same power and in the same chamber

    @property
    def resting_log_r(self) -> float:
        return self.look.log_r + self.lag


class _Tail(NamedTuple):
    """The slow part of the last large change."""

    share: float = 0.0
    time_s: float = SLOW_HOLDER_S


def _still_to_come(drift: float, over_s: float, slowest_s: float) -> float:
    """What a settling that slow adds after this drift. A drift over a long time is never taken to be over."""
    return max(drift, 0.0) / math.expm1(min(over_s / slowest_s, 1.5))


def _course(chamber: Chamber, response: Response) -> Course:
    return Course(chamber.settings.time_constant_s, response.per_k, chamber.session.memory.get("holder_odds"))


def settle(chamber: Chamber, read: Callable[[], Look], response: Response, step: float, wanted_log_r: float) -> Mean:
    """Wait out a change that was the share `step` of the bead's present heating."""
    session = chamber.session
    time_constant_s = chamber.settings.time_constant_s
    holder_share = chamber.holder_share
    far_share = FAR_SHARE if holder_share > SLIGHT_HOLDER else KNOWN_FAR_SHARE
    tail = session.memory.get("holder_tail", _Tail())
    slowest_s = max(SLOW_HOLDER_S, time_constant_s)
    start_s = session.clock.now_s()
    rows: list[tuple[float, ...]] = []
    course = _course(chamber, response)
    foresee_at_s = 0.0
    while True:
        look = read()
        elapsed_s = session.clock.now_s() - start_s
        drive = 2 * response.per_log_power * math.log(look.bridge_v)
        course.add(elapsed_s, look.log_r, look.chamber_k, drive)
        outside = response.per_k * look.chamber_k + drive
        rows.append((elapsed_s, look.log_r - outside, outside, *look))
        count = max(sum(row[0] >= 0.6 * elapsed_s for row in rows) // 2, 3)
        if len(rows) >= 2 * count + 2 and elapsed_s >= 5 * time_constant_s:
            window = np.array(rows[-2 * count :])
            earlier, later = window[:count].mean(axis=0), window[count:].mean(axis=0)
            over_s, drift = later[0] - earlier[0], abs(later[1] - earlier[1])
            noise = noise_of(window[:, 1])
            # A holder shields the bead from quick swings of the air, so the chamber explains a drift only in part.
            blur = 0.7 * abs(later[2] - earlier[2]) + 2 * noise * math.sqrt(2 / count)
            seen = _still_to_come(drift - blur, over_s, slowest_s)
            possible = holder_share * step * response.scale * math.exp(-elapsed_s / slowest_s)
            unseen = min(_still_to_come(drift + blur, over_s, slowest_s), possible)
            # Noise can cancel a drift for some seconds, so a holder that has been seen is waited for in any case.
            unseen = max(unseen, tail.share * step * response.scale * math.exp(-elapsed_s / tail.time_s))
            far = min(abs(look.log_r - wanted_log_r), 1.0)
            slack = far_share * far
            is_settled = seen <= SETTLED + slack and unseen <= UNSEEN_POWER * response.scale + slack
            cycle = CYCLE_RMS * chamber.span_k * response.per_k
            scatter = math.hypot(noise, 0.5 * float(window[:, 2].std()), cycle)
            mean = Mean(Look(*later[3:].tolist()), scatter, pending=unseen)
            blurred = chamber.span_k * abs(response.per_k) + 3 * noise
            if unseen > SETTLED and (is_settled or elapsed_s >= foresee_at_s):
                foresee_at_s = FORESEE_AGAIN * elapsed_s
                drive = 2 * response.per_log_power * math.log(mean.look.bridge_v)
                rest = course.rest(0.3 * elapsed_s, mean.look.chamber_k, drive, possible)
                enough = max(FORESEEN * response.scale + FORESEEN_FAR_SHARE * far, unseen / 2 if is_settled else 0.0)
                if rest and _is_foreseen(rest, mean.look, enough, LONGEST_LAG * response.scale + LAG_FAR_SHARE * far):
                    lag = rest.log_r - mean.look.log_r
                    mean = replace(mean, pending=2 * rest.sigma + LAG_DOUBT * abs(lag), lag=lag)
                    session.memory["holder_odds"] = rest.holder_odds
                    _learn_holder(chamber, rows, step * response.scale, mean, blurred, response, rest.holder_s)
                    return mean
            if is_settled:
                _learn_holder(chamber, rows, step * response.scale, mean, blurred, response, elapsed_s / 4)
                return mean
            if elapsed_s > PATIENCE_S + 100 * time_constant_s:
                raise _unsettled(drift, over_s)
        session.live.say(text("Waiting until steady: {what}", what=text("bridge")))
        session.clock.sleep(max(time_constant_s / 2, elapsed_s / 20))


def _is_foreseen(rest: Rest, look: Look, most_sigma: float, longest_lag: float) -> bool:
    return rest.sigma <= most_sigma and abs(rest.log_r - look.log_r) <= longest_lag


def _learn_holder(
    chamber: Chamber,
    rows: list[tuple[float, ...]],
    expected: float,
    mean: Mean,
    blurred: float,
    response: Response,
    holder_s: float,
) -> None:
    """Remember what share of a large change of ln R came slowly, and a bound on it. A lot's parts have like holders."""
    change = min(abs(rows[-1][3] - rows[0][3]), expected)
    if change < TELLING_STEP * response.scale:
        return
    memory = chamber.session.memory
    quick = next((row for row in rows if row[0] >= 12 * chamber.settings.time_constant_s), rows[-1])
    slow = abs(rows[-1][3] - quick[3]) + abs(mean.lag)
    bound = HOLDER_MARGIN * (slow + mean.pending + blurred) / change * math.exp(quick[0] / SLOW_HOLDER_S)
    memory["holder_share"] = min(memory.get("holder_share", HOLDER_SHARE), bound)
    memory["holder_tail"] = _Tail(min(slow / change, HOLDER_SHARE), min(holder_s, SLOW_HOLDER_S))


def average(
    chamber: Chamber,
    read: Callable[[], Look],
    response: Response,
    read_extras: Callable[[], tuple[float, ...]] = tuple,
) -> Mean:
    """Average over a whole cycle of the chamber, once that mean has stopped moving.

    A cycle too small to matter is not waited for, and counts as scatter.
    """
    session = chamber.session
    time_constant_s = chamber.settings.time_constant_s
    cycle = chamber.span_k * abs(response.per_k)
    window_s = max(SHIFT_S, 3 * time_constant_s)
    left_out = CYCLE_RMS * cycle if chamber.period_s else 0.0
    if chamber.period_s and cycle > NEGLIGIBLE_CYCLE * response.scale:
        window_s = chamber.period_s * math.ceil(window_s / chamber.period_s)
        left_out = 0.0
    least_s = max(SHIFT_S, 3 * time_constant_s) + SHIFT_S
    course = _course(chamber, response)
    foresee_at_s = least_s
    start_s = session.clock.now_s()
    rows: list[tuple[float, ...]] = []
    while True:
        look = read()
        elapsed_s = session.clock.now_s() - start_s
        outside = response.per_k * look.chamber_k + response.per_log_power * math.log(look.power_w)
        rows.append((elapsed_s, look.log_r - outside, outside, *look, *read_extras()))
        course.add(elapsed_s, look.log_r, look.chamber_k, response.per_log_power * math.log(look.power_w))
        shift_s = min(max(SHIFT_S, (elapsed_s - window_s) / 2), SLOW_HOLDER_S)
        if elapsed_s >= window_s + SHIFT_S and len(rows) > 4:
            record = np.array(rows)
            earlier, later = (_mean_until(record, end_s, window_s) for end_s in (elapsed_s - shift_s, elapsed_s))
            drift = abs(later[1] - earlier[1])
            count = window_s / elapsed_s * len(rows)
            noise = noise_of(record[-max(round(count), 5) :, 1]) * math.sqrt(2 / count)
            blur = 2 * noise * math.sqrt(min(shift_s / window_s, 1)) + 0.7 * abs(later[2] - earlier[2])
            if (
                _still_to_come(drift - blur, shift_s, max(SLOW_HOLDER_S, time_constant_s))
                <= MEAN_SETTLED * response.scale
            ):
                if hidden := _hidden_lag(course, Look(*later[3:8]), elapsed_s, response):
                    return _confirmed(chamber, later, hidden.sigma, hidden.log_r - later[3])
                return _confirmed(chamber, later, math.hypot(noise, drift, left_out))
            if elapsed_s > PATIENCE_S + 100 * time_constant_s + 3 * window_s:
                raise _unsettled(drift, shift_s)
        if elapsed_s >= foresee_at_s:
            foresee_at_s = FORESEE_AGAIN * elapsed_s
            if mean := _foreseen_mean(chamber, course, np.array(rows), response):
                return mean
        left_s = window_s + SHIFT_S - elapsed_s
        session.live.say(text("Averaging the bead and the chamber together"), left_s if left_s > 0 else None)
        session.clock.sleep(min(max(least_s / 24, elapsed_s / 60), window_s / 12, 5.0))


def _foreseen_mean(chamber: Chamber, course: Course, record: np.ndarray, response: Response) -> Mean | None:
    """The mean of a part of a cycle or of a settling, once the bead's course tells well enough what it lacks."""
    elapsed_s = record[-1, 0]
    means = _mean_until(record, elapsed_s, 0.75 * elapsed_s)
    look = Look(*means[3:8])
    # The result is reduced to the nominal temperature by a slope that is known only roughly.
    off_k = min(abs(look.chamber_k - usual_k) for usual_k in (chamber.mean_k, chamber.settings.chamber_k))
    if LAW_SIGMA * abs(response.per_k) * off_k > CYCLE_RMS * NEGLIGIBLE_CYCLE * response.scale:
        return None
    rest = _rest_at(course, look, elapsed_s, response)
    if rest is None or not _is_foreseen(rest, look, MEAN_SETTLED * response.scale, LONGEST_LAG * response.scale):
        return None
    chamber.session.memory["holder_odds"] = rest.holder_odds
    return _confirmed(chamber, means, rest.sigma, rest.log_r - look.log_r)


def _hidden_lag(course: Course, look: Look, elapsed_s: float, response: Response) -> Rest | None:
    """A slow holder can hide in the chamber's wander, and still show in the bead's whole course."""
    rest = _rest_at(course, look, elapsed_s, response)
    if rest is None:
        return None
    least = max(2 * rest.sigma, MEAN_SETTLED * response.scale)
    return rest if least < abs(rest.log_r - look.log_r) <= LONGEST_LAG * response.scale else None


def _rest_at(course: Course, look: Look, elapsed_s: float, response: Response) -> Rest | None:
    from_s = max(elapsed_s / 4 - SHIFT_S, 0.0)
    return course.rest(from_s, look.chamber_k, response.per_log_power * math.log(look.power_w))


def _confirmed(chamber: Chamber, means: np.ndarray, scatter: float, lag: float = 0.0) -> Mean:
    rounded = [float(f"{each:.{MEAN_DIGITS}g}") for each in means[3:]]
    mean = Mean(Look(*rounded[:5]), scatter, tuple(rounded[5:]), lag=float(lag))
    chamber.confirm(mean.look.chamber_k)
    return mean


def _mean_until(record: np.ndarray, end_s: float, length_s: float) -> np.ndarray:
    """Each column's mean over time, however unevenly the instruments answered."""
    times_s = end_s - length_s * (np.arange(96) + 0.5) / 96
    return np.array([np.interp(times_s, record[:, 0], column).mean() for column in record.T])


def _unsettled(drift: float, over_s: float) -> ConditionNotMet:
    return ConditionNotMet(
        _(
            "The thermistor's resistance still moves by {drift:.2g} % in {time}, and the chamber does not explain it. "
            "Check the contacts, the source and the type's time constant.",
            drift=100 * drift,
            time=duration(over_s),
        )
    )
