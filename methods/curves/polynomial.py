"""T(R) as polynomials in (R − A)/B or in its logarithm (GOST R 8.854, 12.2.1, formulas 3 and 4)."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.polynomial import Polynomial as PowerSeries
from pydantic import BaseModel, ConfigDict

from methods.curves.base import CurveBase
from methods.curves.its90 import Array, horner
from methods.curves.trials import find_outlier, spread_over, try_degree
from resources.errors import InputError
from resources.i18n import _

Shape = Literal["linear", "log"]

FORMULAS = {"linear": "T = Σ Aᵢ·((R − A)/B)ⁱ", "log": "T = Σ Aᵢ·(ln((R − A)/B))ⁱ"}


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


class PolynomialCurve(CurveBase):
    """One polynomial, or a colder and a warmer one that hand over in the middle of their overlap or at `joint_k`."""

    kind: Literal["polynomial"] = "polynomial"
    pieces: tuple[Polynomial, ...]
    joint_k: float | None = None

    @property
    def range_k(self) -> tuple[float, float]:
        return self.pieces[0].t_min_k, self.pieces[-1].t_max_k

    @property
    def anchor_ohm(self) -> float:
        first = self.pieces[0]
        if first.form == "log":
            return first.A + first.B
        return first.A if first.A > 0 else first.A + first.B

    @cached_property
    def joint_ohm(self) -> float:
        colder, warmer = self.pieces
        joint_k = self.joint_k or (colder.t_max_k + warmer.t_min_k) / 2
        return PolynomialCurve(pieces=(colder,)).resistance_ohm(joint_k)

    def temperatures_k(self, r_ohm: Array) -> Array:
        each_k: list[Array] = [horner(piece.coefficients, piece.variable(r_ohm)) for piece in self.pieces]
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
