"""Callendar–Van Dusen: R = R0·(1 + Aθ + Bθ²) from 0 to 850 °C, and R0·C·(θ − 100)·θ³ more from −200 to 0 °C."""

from typing import Any, Literal, NamedTuple

import numpy as np

from methods.curves.base import CurveBase
from methods.curves.its90 import Array
from resources.units import ZERO_CELSIUS_K

LOWEST_C = -200.0
HIGHEST_C = 850.0
OWN_C_BELOW_C = -50.0  # above it the C term is under 21 mK, too little to be told from B
OWN_C_POINTS = 4
_NEWTON_STEPS = 5  # the quadratic's root is 2.4 K off at −200 °C, and each step doubles the right digits


class Coefficients(NamedTuple):
    """A, B and C of a sensor or of a type."""

    a: float
    b: float
    c: float


TYPES = {
    "pt385": Coefficients(3.9083e-3, -5.775e-7, -4.183e-12),
    "p391": Coefficients(3.9690e-3, -5.841e-7, -4.330e-12),
    "p391-94": Coefficients(3.9692e-3, -5.829e-7, -4.330e-12),
}


def usual_c(a: float) -> float:
    """The C of the type whose A is nearest."""
    return min(TYPES.values(), key=lambda type_: abs(type_.a - a)).c


def cold_term(t_c: Any) -> Any:
    """What C multiplies: (θ − 100)·θ³ below 0 °C, and zero from there up."""
    below_c = (t_c - abs(t_c)) / 2  # unlike np.minimum, this leaves a plain float plain
    return (below_c - 100) * below_c * below_c * below_c


def relative_resistance(t_c: Any, a: Any, b: Any, c: Any = 0.0) -> Any:
    """W = R/R0. Numbers and arrays mix freely."""
    w = 1 + a * t_c + b * t_c**2
    return w + c * cold_term(t_c) if np.any(t_c < 0) else w


def slope_per_k(t_c: Any, a: Any, b: Any, c: Any = 0.0) -> Any:
    """dW/dθ."""
    below_c = (t_c - abs(t_c)) / 2
    return a + 2 * b * t_c + c * (4 * below_c - 300) * below_c * below_c


def temperature_c(w: Any, a: float, b: float, c: float = 0.0) -> Any:
    """The inverse of `relative_resistance`; NaN where there is none."""
    with np.errstate(all="ignore"):
        t_c = 2 * (w - 1) / (a + np.sqrt(a * a + 4 * b * (w - 1)))  # this form loses no digits when B is small
        if not c or not np.any(t_c < 0):
            return t_c
        for _step in range(_NEWTON_STEPS):
            t_c = t_c - (relative_resistance(t_c, a, b, c) - w) / slope_per_k(t_c, a, b, c)
        return np.where(np.abs(relative_resistance(t_c, a, b, c) - w) < 1e-9, t_c, np.nan)[()]


def fixes_c(t_c: Array) -> bool:
    """Whether these points give a sensor a C of its own: four different ones or more, one of them below −50 °C."""
    return bool(t_c.min() < OWN_C_BELOW_C) and len(np.unique(np.round(t_c))) >= OWN_C_POINTS


def fit(t_c: Array, r_ohm: Array, c: float | None = None) -> tuple[float, Coefficients]:
    """R0 and the coefficients by least squares, from three different points or more.

    Unless the points fix a C of their own, the curve takes `c`, or without one that of the nearest type.
    """
    hundreds = t_c / 100
    if fixes_c(t_c):
        r0_ohm, linear, square, cold = solve(r_ohm, np.ones_like(t_c), hundreds, hundreds**2, cold_term(t_c) / 1e8)
        return r0_ohm, Coefficients(linear / 100 / r0_ohm, square / 1e4 / r0_ohm, cold / 1e8 / r0_ohm)
    if c is None:
        c = usual_c(fit(t_c, r_ohm, TYPES["pt385"].c)[1].a)
    r0_ohm, linear, square = solve(r_ohm, 1 + c * cold_term(t_c), hundreds, hundreds**2)
    return r0_ohm, Coefficients(linear / 100 / r0_ohm, square / 1e4 / r0_ohm, c)


def solve(wanted: Array, *columns: Array) -> list[float]:
    """The factors of the columns whose sum comes nearest to what is wanted."""
    solution: list[float] = np.linalg.lstsq(np.column_stack(columns), wanted, rcond=None)[0].tolist()
    return solution


class CallendarCurve(CurveBase):
    """Industrial platinum, by R0 and its coefficients. Without a C of its own it takes that of the nearest type."""

    kind: Literal["callendar"] = "callendar"
    r0_ohm: float
    a: float
    b: float
    c: float | None = None
    t_min_k: float = ZERO_CELSIUS_K + LOWEST_C
    t_max_k: float = ZERO_CELSIUS_K + HIGHEST_C

    @property
    def coefficients(self) -> Coefficients:
        return Coefficients(self.a, self.b, usual_c(self.a) if self.c is None else self.c)

    @property
    def range_k(self) -> tuple[float, float]:
        return self.t_min_k, self.t_max_k

    @property
    def reach_k(self) -> tuple[float, float]:
        """The equation is platinum's own, so it holds beyond a sensor's calibrated points."""
        return ZERO_CELSIUS_K + LOWEST_C - 10, ZERO_CELSIUS_K + HIGHEST_C + 10

    @property
    def anchor_ohm(self) -> float:
        return 1.2 * self.r0_ohm

    def temperatures_k(self, r_ohm: Array) -> Array:
        t_c: Array = temperature_c(r_ohm / self.r0_ohm, *self.coefficients)
        return t_c + ZERO_CELSIUS_K
