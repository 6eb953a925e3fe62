"""A curve as a short table that an instrument interpolates linearly."""

import math
from dataclasses import dataclass

import numpy as np

from methods.curves.curve import Curve
from methods.curves.its90 import Array

DIGITS = 6  # all that the instrument keeps of a number
_CANDIDATES = 8000
_TOLERANCES_K = (1e-5, 10.0)
_HALVINGS = 12


@dataclass(frozen=True)
class Breakpoints:
    """The rows of an interpolation table."""

    units: list[float]  # rising: ohms, or their decimal logarithms
    t_k: list[float]
    error_k: float  # the most that interpolation departs from the curve, rounding included


def _rounded(values: Array) -> Array:
    return np.array([float(f"{value:.{DIGITS}g}") for value in values])


def _longest_chords(units: Array, true_k: Array, kept_k: Array, tolerance_k: float, most: int) -> list[int] | None:
    """Each chord reaches as far as the tolerance lets it. None if more than `most` points are needed."""

    def fits(start: int, end: int) -> bool:
        span = slice(start, end + 1)
        slope = (kept_k[end] - kept_k[start]) / (units[end] - units[start])
        return bool(np.abs(kept_k[start] + slope * (units[span] - units[start]) - true_k[span]).max() <= tolerance_k)

    chosen = [0]
    while chosen[-1] < len(units) - 1:
        if len(chosen) == most:
            return None
        reached = chosen[-1] + 1
        beyond = len(units)
        while beyond - reached > 1:
            middle = (reached + beyond) // 2
            reached, beyond = (middle, beyond) if fits(chosen[-1], middle) else (reached, middle)
        chosen.append(reached)
    return chosen


def place_breakpoints(curve: Curve, most: int, is_log: bool = False) -> Breakpoints | None:
    """The table whose largest error is least. None if the curve is not monotonic over its range."""
    ends_ohm = [curve.resistance_ohm(t_k) for t_k in curve.range_k]
    if not all(map(math.isfinite, ends_ohm)):
        return None
    outward = 1 + 10.0 ** ((3 if is_log else 1) - DIGITS)  # rounding must not leave an end outside the table
    r_ohm = np.geomspace(min(ends_ohm) / outward, max(ends_ohm) * outward, _CANDIDATES)
    units = np.unique(_rounded(np.log10(r_ohm) if is_log else r_ohm))
    true_k = curve.temperatures_k(10**units if is_log else units)
    kept_k = _rounded(true_k)
    (tight_k, loose_k) = _TOLERANCES_K
    chosen = [0, len(units) - 1]
    for _halving in range(_HALVINGS):
        tolerance_k = math.sqrt(tight_k * loose_k)
        if found := _longest_chords(units, true_k, kept_k, tolerance_k, most):
            chosen = found
            loose_k = tolerance_k
        else:
            tight_k = tolerance_k
    steps_k = np.diff(kept_k[chosen])
    if not (np.isfinite(true_k).all() and ((steps_k > 0).all() or (steps_k < 0).all())):
        return None
    error_k = float(np.abs(np.interp(units, units[chosen], kept_k[chosen]) - true_k).max())
    return Breakpoints(units[chosen].tolist(), kept_k[chosen].tolist(), error_k)
