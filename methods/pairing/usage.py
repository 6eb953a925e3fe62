"""How much of its limit a pair uses: |E|/limit where the working domain makes it worst."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from methods.curves.its90 import Array
from methods.frame.progress import report_progress
from methods.pairing.domain import DomainSettings
from methods.pairing.sensors import errors_k

CORNER_STEPS, COARSE_STEPS, FINE_STEPS = 1, 12, 72  # each grid holds the nodes of the one before
COARSE_DOUBT = 0.03  # the coarse grid misses less of a smooth peak than this share
ROUNDING = 1e-10  # a usage that equals the guard meets it, whatever binary fractions make of it
Indices = NDArray[np.intp]


class UsageGrid:
    """Each sensor's error as the hot one and as the cold one, already divided by the limit."""

    def __init__(self, settings: DomainSettings, sensors: Array, steps: int) -> None:
        hot_c, dt_k = settings.grid(steps)
        limit_k = settings.limit_k(dt_k)
        self.as_hot = errors_k(settings, sensors, hot_c) / limit_k
        self.as_cold = errors_k(settings, sensors, hot_c - dt_k) / limit_k


class FineGrid:
    """The grid that decides, laid out once for any number of pairs."""

    def __init__(self, settings: DomainSettings) -> None:
        self._settings = settings
        hot_c, dt_k = settings.grid(FINE_STEPS)
        self._levels_c, self._level = np.unique(hot_c, return_inverse=True)
        self._cold_c = hot_c - dt_k
        self._limit_k = settings.limit_k(dt_k)

    def usages(self, hot: Array, cold: Array) -> Array:
        found = np.empty(len(hot))
        for start in range(0, len(hot), 8):
            some = slice(start, start + 8)
            of_hot_k = errors_k(self._settings, hot[some], self._levels_c)[:, self._level]
            error_k = of_hot_k - errors_k(self._settings, cold[some], self._cold_c)
            found[some] = (np.abs(error_k) / self._limit_k).max(axis=1)
        return found


def fine_usages(settings: DomainSettings, hot: Array, cold: Array) -> Array:
    """For the pairs (hot[i], cold[i]), whose rows are R0, A, B."""
    return FineGrid(settings).usages(hot, cold)


@dataclass(frozen=True)
class Candidates:
    """The pairs that keep the limit, with the share of it that each uses."""

    hot: Indices
    cold: Indices
    usage: Array


def acceptable_pairs(settings: DomainSettings, sensors: Array, room: Array | float) -> Candidates:
    """Every two sensors that can serve together, each in its better order.

    The corners of the domain rule most pairs out, a coarse grid weighs the rest, and the fine one decides those that
    lie near the guard. `room` is the usage that each sensor allows its pair, and the lesser of the two counts.
    """
    rooms = np.broadcast_to(room, len(sensors)) + ROUNDING
    corners, coarse = (UsageGrid(settings, sensors, steps) for steps in (CORNER_STEPS, COARSE_STEPS))
    fine = FineGrid(settings)
    corners_hot = corners.as_hot
    corners_cold = np.ascontiguousarray(corners.as_cold.T)
    count = len(sensors)
    usage = np.full((count, count), np.inf, dtype=np.float32)
    for hot in range(count):
        report_progress(hot / count)
        near = np.flatnonzero(np.abs(corners_cold - corners_hot[hot][:, None]).max(axis=0) <= rooms[hot])
        guard = np.minimum(rooms[near], rooms[hot])
        found = np.abs(coarse.as_cold[near] - coarse.as_hot[hot]).max(axis=1)
        doubtful = np.flatnonzero((found <= guard) & (found > guard * (1 - COARSE_DOUBT)))
        if len(doubtful):
            found[doubtful] = fine.usages(sensors[[hot] * len(doubtful)], sensors[near[doubtful]])
        usage[hot, near] = np.where(found <= guard, found, np.inf)
    np.fill_diagonal(usage, np.inf)
    is_better = (usage < usage.T) | (np.triu(usage == usage.T) & np.isfinite(usage))
    hots, colds = np.nonzero(is_better)
    return Candidates(hots, colds, usage[hots, colds].astype(float))
