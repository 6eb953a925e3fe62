"""T(R) as polynomials in (R − A)/B or in its logarithm (GOST R 8.854, 12.2.1, formulas 3 and 4)."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.polynomial import Polynomial as PowerSeries
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict

from methods.curves.base import CurveBase
from methods.curves.its90 import Array, horner
from methods.curves.trials import find_outlier, spread_over, try_degree
from resources.errors import InputError
from resources.i18n import _

Shape = Literal["linear", "log"]

FORMULAS = {"linear": "T = Σ Aᵢ·((R − A)/B)ⁱ", "log": "T = Σ Aᵢ·(ln((R − A)/B))ⁱ"}
_SOUGHT_OHM = (1e-3, 1e9)
_SOUGHT_POINTS = 6000


class Polynomial(BaseModel):
    """T as a polynomial of scaled R or of its logarithm, over one range."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    form: Shape
    A: float
    B: float
    coefficients: tuple[float, ...]
    t_min_k: float
    t_max_k: float

    def variable(self, r_ohm: Array) -> Array:
        scaled = (r_ohm - self.A) / self.B
        return scaled if self.form == "linear" else np.log(np.where(scaled > 0, scaled, np.nan))

    def temperatures_k(self, r_ohm: Array) -> Array:
        t_k: Array = horner(self.coefficients, self.variable(r_ohm))
        return t_k

    def holds(self, r_ohm: Array) -> NDArray[np.bool_]:
        t_k = self.temperatures_k(r_ohm)
        return (t_k >= self.t_min_k) & (t_k <= self.t_max_k)

    def middle_ohm(self) -> float | None:
        """Halfway along the monotonic stretch that covers most of the range. Of equals, the longest in ln R."""
        r_ohm = np.geomspace(*_SOUGHT_OHM, _SOUGHT_POINTS)
        with np.errstate(all="ignore"):
            t_k = self.temperatures_k(r_ohm)
            directions = np.where(self.holds(r_ohm)[1:], np.sign(np.diff(t_k)), 0)
        parts = np.split(np.arange(1, len(r_ohm)), np.flatnonzero(np.diff(directions)) + 1)
        stretches = [part for part in parts if abs(directions[part[0] - 1]) == 1]
        if not stretches:
            return None
        most_k = max(np.ptp(t_k[part]) for part in stretches)
        best = max((part for part in stretches if np.ptp(t_k[part]) >= 0.9 * most_k), key=len)
        return float(r_ohm[best[np.argmin(np.abs(t_k[best] - (t_k[best[0]] + t_k[best[-1]]) / 2))]])


class PolynomialCurve(CurveBase):
    """One polynomial, or a colder and a warmer one that hand over in the middle of their overlap or at `joint_k`."""

    kind: Literal["polynomial"] = "polynomial"
    pieces: tuple[Polynomial, ...]
    joint_k: float | None = None

    @property
    def range_k(self) -> tuple[float, float]:
        return self.pieces[0].t_min_k, self.pieces[-1].t_max_k

    @cached_property
    def anchor_ohm(self) -> float:
        """A and B centre a fit on its points. A certificate's may not: a polynomial in R itself has A = 0 and B = 1."""
        first = self.pieces[0]
        centre_ohm = first.A if first.form == "linear" and first.A > 0 else first.A + first.B
        if first.holds(np.array([centre_ohm]))[0]:
            return centre_ohm
        return first.middle_ohm() or centre_ohm

    @cached_property
    def joint_ohm(self) -> float:
        colder, warmer = self.pieces
        joint_k = self.joint_k or (colder.t_max_k + warmer.t_min_k) / 2
        return PolynomialCurve(pieces=(colder,)).resistance_ohm(joint_k)

    def temperatures_k(self, r_ohm: Array) -> Array:
        each_k = [piece.temperatures_k(r_ohm) for piece in self.pieces]
        if len(each_k) == 1:
            return each_k[0]
        is_colder = (r_ohm <= self.joint_ohm) == (self.anchor_ohm <= self.joint_ohm)
        return np.where(is_colder, *each_k)


@dataclass(frozen=True)
class Fit:
    """A fitted polynomial, and how well it fits."""

    polynomial: Polynomial
    residuals_k: Array  # the curve less the measurement
    leave_one_out_k: float  # root mean square; infinite with no point to spare
    outlier: tuple[int, float] | None  # its index, and how far it lies from the curve through the others, in kelvins


def fit_polynomial(form: Shape, t_k: Sequence[float], r_ohm: Sequence[float], degrees: Iterable[int]) -> Fit:
    """Least squares in the Chebyshev basis, at whichever of the degrees predicts a left-out point best."""
    temperatures = np.array(t_k)
    resistances = np.array(r_ohm)
    wanted = sorted(degrees)
    distinct = len(set(r_ohm))
    if distinct <= wanted[0]:
        raise InputError(
            _(
                "A polynomial of degree {degree} needs {needed} different points, and {found} were found",
                degree=wanted[0],
                needed=wanted[0] + 1,
                found=distinct,
            )
        )
    low = min(r_ohm)
    high = max(r_ohm)
    # Short A and B are exact as printed.
    offset, scale = ((low + high) / 2, (high - low) / 2) if form == "linear" else (0.0, math.sqrt(low * high))
    frame = Polynomial(
        form=form,
        A=float(f"{offset:.7g}"),
        B=float(f"{scale:.7g}"),
        coefficients=(),
        t_min_k=min(t_k),
        t_max_k=max(t_k),
    )
    variable = frame.variable(resistances)
    x = spread_over(variable, variable)
    trials = [try_degree(x, temperatures, degree) for degree in wanted if degree < distinct]
    best = min(trials, key=lambda trial: trial.leave_one_out)
    powers = Chebyshev(best.coefficients, (variable.min(), variable.max())).convert(kind=PowerSeries).coef
    polynomial = frame.model_copy(update={"coefficients": tuple(map(float, powers))})
    return Fit(polynomial, best.residuals, best.leave_one_out, find_outlier(x, temperatures))
