"""Where a bead will come to rest, from its course so far and the chamber's.

The bead follows the air with its own time constant, directly or through a holder, and the holder may still be settling:

    ln R = rest + g·air + h·(holder − air) + d·exp(−t/τ)

That is linear but for the holder's time constant τ. Each τ of a grid is fitted and weighed by how well it does, so the
doubt of the result includes what the record cannot yet tell apart.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

SLOW_HOLDER_S = 120.0
HOLDER_TIMES_S = np.geomspace(4.0, 2 * SLOW_HOLDER_S, 40)
LEAST_LOOKS = 7
LONGEST_STRETCH = 8.0  # of the bead's time constant, by the feedback of an unbalanced bridge
LEAST_RECORD_S = 14.0  # in a shorter one, a slow holder looks like the end of a quick one
QUICK_S = 12.0
SLOPE_SIGMA = 0.3  # the relative doubt of the slopes that are expected
SETTLING_SIGMA = 0.3  # of ln R: what a holder may still add when a record begins
QUICK_SIGMA = 0.1  # the same of the bead's own settling
HELD_SHARE = 0.5  # of the air's swing, that comes through the holder, give or take as much
LEAST_NOISE = 1e-5  # of ln R
CORRELATION = 2.0  # neighbouring residuals are alike, so they say less than their number
EXTRAPOLATION_SIGMA = 0.05  # of the settling that is still to come
LIKE_HOLDERS = 0.15  # of ln τ, from one record of a lot to the next
UNLIKE_SHARE = 0.01  # the chance that the next holder is nothing like the last

Vector = NDArray[np.float64]


class Rest(NamedTuple):
    """The ln R that a bead will keep, with its standard deviation."""

    log_r: float
    sigma: float
    holder_s: float  # the holder's likeliest time constant
    holder_odds: Vector  # of each of HOLDER_TIMES_S, for the next record


def noise_of(values: Sequence[float] | Vector) -> float:
    """The standard deviation of what is not a smooth course."""
    return float(np.abs(np.diff(values, 3)).mean()) / 3.57


class Course:
    """A record of ln R, the chamber, and the drive: the part of ln R that the supply's own wander should explain."""

    def __init__(self, time_constant_s: float, per_k: float, holder_odds: Vector | None) -> None:
        self.time_constant_s = time_constant_s
        self.per_k = per_k
        self.holder_odds = np.ones_like(HOLDER_TIMES_S) if holder_odds is None else holder_odds
        self._rows: list[tuple[float, float, float, float]] = []
        self._felt: list[tuple[float, float]] = []  # the chamber and the drive, as late as the bead feels them
        self._holders_k: list[Vector] = []

    def add(self, time_s: float, log_r: float, chamber_k: float, drive: float) -> None:
        self._rows.append((time_s, log_r, chamber_k, drive))

    def _catch_up(self) -> None:
        if not self._felt:
            self._felt.append(self._rows[0][2:])
            self._holders_k.append(np.full_like(HOLDER_TIMES_S, self._rows[0][2]))
        for index in range(len(self._felt), len(self._rows)):
            before, now = self._rows[index - 1 : index + 1]
            step_s = max(now[0] - before[0], 1e-6)
            air_k, drive = _follow(
                np.array(self._felt[-1]), np.array(before[2:]), np.array(now[2:]), step_s / self.time_constant_s
            )
            self._holders_k.append(_follow(self._holders_k[-1], self._felt[-1][0], air_k, step_s / HOLDER_TIMES_S))
            self._felt.append((air_k, drive))

    def rest(self, from_s: float, chamber_k: float, drive: float, hidden: float = 0.0) -> Rest | None:
        """By the looks since `from_s`, for this chamber and drive.

        A quick settling may be the bead's own, and then a slow holder may add `hidden` beneath it.
        """
        count = sum(row[0] >= from_s for row in self._rows)
        if count < LEAST_LOOKS or self._rows[-1][0] - from_s < LEAST_RECORD_S:
            return None
        self._catch_up()
        times_s, log_r, read_k, _drives = np.array(self._rows[-count:]).T
        air_k, drives = np.array(self._felt[-count:]).T
        since_s = times_s - times_s[0]
        settling = np.exp(-since_s / HOLDER_TIMES_S[:, None])
        quick = np.exp(-since_s / self.time_constant_s)
        may_be_the_bead = HOLDER_TIMES_S[:, None] < max(LONGEST_STRETCH * self.time_constant_s, QUICK_S)
        held_k = np.array(self._holders_k[-count:]).T - air_k
        # Each term is scaled to what is likely of it beforehand.
        terms = np.stack(
            np.broadcast_arrays(
                np.ones(count),
                SETTLING_SIGMA * settling,
                QUICK_SIGMA * quick,
                QUICK_SIGMA * quick * since_s / self.time_constant_s,
                hidden * may_be_the_bead * np.exp(-since_s / SLOW_HOLDER_S),
                SLOPE_SIGMA * self.per_k * (air_k - chamber_k),
                SLOPE_SIGMA * self.per_k * (read_k - air_k),
                SLOPE_SIGMA * (drives - drive),
                HELD_SHARE * self.per_k * held_k,
            ),
            axis=-1,
        )
        unexplained = log_r - log_r[-1] - self.per_k * (air_k - chamber_k + HELD_SHARE * held_k) - (drives - drive)
        least_noise = LEAST_NOISE + 0.2 * abs(self.per_k) * noise_of(read_k)
        sizes, variances, log_odds = _fit(terms, unexplained, least_noise)
        odds = self.holder_odds * np.exp(log_odds - log_odds.max())
        odds /= odds.sum()
        rest = float(odds @ sizes[:, 0])
        to_come = SETTLING_SIGMA * sizes[:, 1] * settling[:, -1]
        variance = odds @ (variances + (sizes[:, 0] - rest) ** 2 + (EXTRAPOLATION_SIGMA * to_come) ** 2)
        holder_s = math.exp(odds @ np.log(HOLDER_TIMES_S))
        return Rest(float(log_r[-1]) + rest, math.sqrt(variance), holder_s, _for_the_next(odds))


def _follow(lagging: Vector, before: Vector | float, now: Vector | float, steps: Vector | float) -> Vector:
    """A first-order lag after so many of its time constants, while what it follows moves evenly."""
    gone = -np.expm1(-steps)
    return np.asarray(lagging + gone * (before - lagging) + (now - before) * (1 - gone / steps))


def _fit(terms: Vector, values: Vector, least_noise: float) -> tuple[Vector, Vector, Vector]:
    """For each τ: the terms' sizes, the variance of the first, and ln of the evidence. The noise is the best fit's."""
    across = terms.transpose(0, 2, 1)
    normal, pull = across @ terms, across @ values[..., None]
    count, width = terms.shape[1:]
    noise = least_noise
    for _pass in range(2):
        variance = (CORRELATION * noise) ** 2
        covariance = np.linalg.inv(normal / variance + np.eye(width))
        sizes = covariance @ pull / variance
        squares = ((values - (terms @ sizes)[..., 0]) ** 2).sum(axis=1)
        noise = max(math.sqrt(squares.min() / max(count - 6, 2)), least_noise)
    misfit = squares / variance + (sizes[..., 0] ** 2).sum(axis=1)
    return sizes[..., 0], np.abs(covariance[:, 0, 0]), (np.linalg.slogdet(covariance)[1] - misfit) / 2


def _for_the_next(odds: Vector) -> Vector:
    log_times = np.log(HOLDER_TIMES_S)
    spread = np.exp(-0.5 * ((log_times[:, None] - log_times) / LIKE_HOLDERS) ** 2) @ odds
    return np.asarray(spread / spread.sum() + UNLIKE_SHARE / len(odds))
