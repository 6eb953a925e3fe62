"""Waiting for a bead, and averaging it, while the chamber cycles and a slow holder may still be warming.

The type gives only the bead's own time constant. Any drift is therefore taken for the start of a slow holder's
settling, and the wait goes on until what such a holder could still add is small.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from methods.frame.session import ConditionNotMet
from methods.thermistors.chamber import CYCLE_RMS, HOLDER_SHARE, Chamber
from resources.i18n import _, text
from resources.numbers import duration

SLOW_HOLDER_S = 120.0
SETTLED = 0.001  # of ln R
FAR_SHARE = 0.005  # of the imbalance: a far-off try needs no fine wait
KNOWN_FAR_SHARE = 0.15  # the same, once earlier parts have shown that their holders take little
SLIGHT_HOLDER = 0.1
UNSEEN_POWER = 0.012  # the most that a holder, hidden by noise and cycling, may still add
TELLING_STEP = 0.3  # of the power at the null: a smaller change may hide a holder
HOLDER_MARGIN = 1.3
MEAN_SETTLED = 4e-4  # of ln R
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


class _Tail(NamedTuple):
    """The slow part of the last large change."""

    share: float = 0.0
    time_s: float = SLOW_HOLDER_S


def _still_to_come(drift: float, over_s: float, slowest_s: float) -> float:
    """What a settling that slow adds after this drift. A drift over a long time is never taken to be over."""
    return max(drift, 0.0) / math.expm1(min(over_s / slowest_s, 1.5))


def _noise(values: Sequence[float]) -> float:
    """The standard deviation of what is not a smooth course."""
    return float(np.abs(np.diff(values, 3)).mean()) / 3.57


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
    while True:
        look = read()
        elapsed_s = session.clock.now_s() - start_s
        outside = response.per_k * look.chamber_k + 2 * response.per_log_power * math.log(look.bridge_v)
        rows.append((elapsed_s, look.log_r - outside, outside, *look))
        count = max(sum(row[0] >= 0.6 * elapsed_s for row in rows) // 2, 3)
        if len(rows) >= 2 * count + 2 and elapsed_s >= 5 * time_constant_s:
            window = np.array(rows[-2 * count :])
            earlier, later = window[:count].mean(axis=0), window[count:].mean(axis=0)
            over_s, drift = later[0] - earlier[0], abs(later[1] - earlier[1])
            noise = _noise(window[:, 1].tolist())
            # A holder shields the bead from quick swings of the air, so the chamber explains a drift only in part.
            blur = 0.7 * abs(later[2] - earlier[2]) + 2 * noise * math.sqrt(2 / count)
            seen = _still_to_come(drift - blur, over_s, slowest_s)
            possible = holder_share * step * response.scale * math.exp(-elapsed_s / slowest_s)
            unseen = min(_still_to_come(drift + blur, over_s, slowest_s), possible)
            # Noise can cancel a drift for some seconds, so a holder that has been seen is waited for in any case.
            unseen = max(unseen, tail.share * step * response.scale * math.exp(-elapsed_s / tail.time_s))
            slack = far_share * min(abs(look.log_r - wanted_log_r), 1.0)
            if seen <= SETTLED + slack and unseen <= UNSEEN_POWER * response.scale + slack:
                cycle = CYCLE_RMS * chamber.span_k * response.per_k
                hidden = unseen + chamber.span_k * abs(response.per_k) + 3 * noise
                _learn_holder(chamber, rows, step, hidden, response)
                scatter = math.hypot(noise, 0.5 * float(window[:, 2].std()), cycle)
                return Mean(Look(*later[3:].tolist()), scatter, pending=unseen)
            if elapsed_s > PATIENCE_S + 100 * time_constant_s:
                raise _unsettled(drift, over_s)
        session.live.say(text("Waiting until steady: {what}", what=text("bridge")))
        session.clock.sleep(max(time_constant_s / 2, elapsed_s / 20))


def _learn_holder(
    chamber: Chamber, rows: list[tuple[float, ...]], step: float, hidden: float, response: Response
) -> None:
    """Remember what share of a large change came slowly, and a bound on it. A lot's parts have like holders."""
    change = min(abs(rows[-1][3] - rows[0][3]), step * response.scale)
    if change < TELLING_STEP * response.scale:
        return
    memory = chamber.session.memory
    quick = next((row for row in rows if row[0] >= 12 * chamber.settings.time_constant_s), rows[-1])
    slow = abs(rows[-1][3] - quick[3])
    bound = HOLDER_MARGIN * (slow + hidden) / change * math.exp(quick[0] / SLOW_HOLDER_S)
    memory["holder_share"] = min(memory.get("holder_share", HOLDER_SHARE), bound)
    memory["holder_tail"] = _Tail(min(slow / change, HOLDER_SHARE), min(rows[-1][0] / 4, SLOW_HOLDER_S))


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
    interval_s = window_s / max(12, math.ceil(window_s / 5))
    start_s = session.clock.now_s()
    rows: list[tuple[float, ...]] = []
    while True:
        look = read()
        elapsed_s = session.clock.now_s() - start_s
        outside = response.per_k * look.chamber_k + response.per_log_power * math.log(look.power_w)
        rows.append((elapsed_s, look.log_r - outside, outside, *look, *read_extras()))
        shift_s = min(max(SHIFT_S, (elapsed_s - window_s) / 2), SLOW_HOLDER_S)
        if elapsed_s >= window_s + SHIFT_S and len(rows) > 4:
            record = np.array(rows)
            earlier, later = (_mean_until(record, end_s, window_s) for end_s in (elapsed_s - shift_s, elapsed_s))
            drift = abs(later[1] - earlier[1])
            count = window_s / elapsed_s * len(rows)
            noise = _noise(record[-max(round(count), 5) :, 1].tolist()) * math.sqrt(2 / count)
            blur = 2 * noise * math.sqrt(min(shift_s / window_s, 1)) + 0.7 * abs(later[2] - earlier[2])
            if (
                _still_to_come(drift - blur, shift_s, max(SLOW_HOLDER_S, time_constant_s))
                <= MEAN_SETTLED * response.scale
            ):
                means = [float(f"{each:.{MEAN_DIGITS}g}") for each in later[3:]]
                mean = Mean(Look(*means[:5]), math.hypot(noise, drift, left_out), tuple(means[5:]))
                chamber.confirm(mean.look.chamber_k)
                return mean
            if elapsed_s > PATIENCE_S + 100 * time_constant_s + 3 * window_s:
                raise _unsettled(drift, shift_s)
        left_s = window_s + SHIFT_S - elapsed_s
        session.live.say(text("Averaging the bead and the chamber together"), left_s if left_s > 0 else None)
        session.clock.sleep(interval_s)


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
