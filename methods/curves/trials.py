"""Least squares at one degree, and the search for a point that does not belong with the others."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev

from methods.curves.its90 import Array

OUTLIER_SIGMAS = 7.0
OUTLIER_FLOOR_K = 0.001
MIN_SPARE_POINTS = 4  # with fewer, the scatter that an outlier is held against is itself too uncertain
HIGHEST_DEGREE = 15  # above any that is printed, so that a curve's own misfit does not pass for a bad point


@dataclass(frozen=True)
class Trial:
    """One least-squares fit, kept to be compared with others."""

    projection: Array  # of the values, on the orthonormal basis
    residuals: Array
    freedom: Array  # 1 − leverage: the share of a point's own error that is left in its residual
    triangle: Array

    @cached_property
    def coefficients(self) -> Array:
        """In the Chebyshev basis."""
        return np.asarray(np.linalg.lstsq(self.triangle, self.projection, rcond=None)[0], dtype=np.float64)

    @property
    def spare_points(self) -> int:
        return len(self.residuals) - len(self.projection)

    @property
    def leave_one_out(self) -> float:
        return float(np.sqrt(np.mean((self.residuals / self.freedom) ** 2))) if self.spare_points > 0 else math.inf

    def predict(self, x: float) -> tuple[float, float]:
        """The value at x, and the standard deviation of a new point about it."""
        row = chebyshev.chebvander(x, len(self.projection) - 1)[0]
        leverage = (np.linalg.lstsq(self.triangle.T, row, rcond=None)[0] ** 2).sum()
        variance = self.residuals @ self.residuals / self.spare_points
        return float(row @ self.coefficients), math.sqrt(variance * (1 + leverage))


def try_degree(x: Array, y: Array, degree: int) -> Trial:
    """`x` spans −1 to 1."""
    return _trial(*np.linalg.qr(chebyshev.chebvander(x, degree)), y)


def _trial(basis: Array, triangle: Array, y: Array) -> Trial:
    projection = basis.T @ y
    freedom = np.maximum(1 - (basis**2).sum(axis=1), 1e-14)
    return Trial(projection, basis @ projection - y, freedom, triangle)


def spread_over(x: Array, span: Array) -> Array:
    """The scale on which `span` runs from −1 to 1."""
    scaled: Array = (2 * x - span.min() - span.max()) / np.ptp(span)
    return scaled


def find_outlier(x: Array, t_k: Array) -> tuple[int, float] | None:
    """The index of the point that stands out, and how far it lies from the curve through the others, in kelvins."""
    trials = _every_degree(spread_over(x, x), t_k)
    # A fit bends to an end point, which hides its residual.
    suspects = {int(np.argmax(each.residuals**2 / each.freedom)) for each in trials} | {x.argmin(), x.argmax()}
    sigmas, distance_k, index = max((*_judge(x, t_k, int(index)), int(index)) for index in suspects)
    return (index, distance_k) if sigmas > OUTLIER_SIGMAS and abs(distance_k) > OUTLIER_FLOOR_K else None


def _every_degree(x: Array, y: Array) -> list[Trial]:
    """The factors of a lower degree are the first columns of the highest degree's."""
    highest = min(HIGHEST_DEGREE, len(set(x.tolist())) - 1 - MIN_SPARE_POINTS)
    if highest < 1:
        return []
    basis, triangle = np.linalg.qr(chebyshev.chebvander(x, highest))
    return [_trial(basis[:, :terms], triangle[:terms, :terms], y) for terms in range(2, highest + 2)]


def _judge(x: Array, t_k: Array, index: int) -> tuple[float, float]:
    other_x = np.delete(x, index)
    other_k = np.delete(t_k, index)
    if not (np.ptp(other_x) and np.ptp(other_k)):
        return 0.0, 0.0
    x = spread_over(x, other_x)
    y = spread_over(t_k, other_k)
    kelvins_per_unit = float(np.ptp(other_k)) / 2
    sigmas, distance = _against_others(x, y, index)
    is_out_of_order = abs(x[index]) > max(abs(y[index]), 1) + 0.5 or abs(x[index]) > 1 > abs(y[index])
    if sigmas <= OUTLIER_SIGMAS and is_out_of_order:
        # A slip in a resistance can put it where no polynomial reaches. Its temperature then says where it should be.
        sigmas, distance = _against_others(y, x, index)
        distance *= -float(np.sign(np.delete(x, index) @ (other_k - other_k.mean())))
    return sigmas, distance * kelvins_per_unit


def _against_others(x: Array, y: Array, index: int) -> tuple[float, float]:
    """A point's distance from the others' best fit: in units of that fit's doubt at the point, and as it is."""
    trials = _every_degree(np.delete(x, index), np.delete(y, index))
    if not trials or abs(x[index]) > 1e3:
        return 0.0, 0.0
    best = min(range(len(trials)), key=lambda degree: trials[degree].leave_one_out)
    predicted, scatter = trials[best].predict(x[index])
    # Where the fit extrapolates, the neighbouring degrees part from it by about as much as the truth may.
    misfit = max(abs(each.predict(x[index])[0] - predicted) for each in trials[max(best - 1, 0) : best + 2])
    distance = float(y[index]) - predicted
    # Few spare points can lie close to a curve by chance.
    doubt = math.hypot(scatter * (1 + 4 / trials[best].spare_points), misfit, 1e-12)
    return abs(distance) / doubt, distance
