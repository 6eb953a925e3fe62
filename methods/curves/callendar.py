"""An industrial platinum sensor from 0 °C up: R = R0·(1 + Aθ + Bθ²)."""

from typing import Any, Literal

import numpy as np

from methods.curves.base import CurveBase
from methods.curves.its90 import Array
from resources.units import ZERO_CELSIUS_K


def relative_resistance(t_c: Any, a: Any, b: Any) -> Any:
    return 1 + a * t_c + b * t_c**2


def temperature_c(w: Any, a: float, b: float) -> Any:
    """The root in the form that loses no digits when B is small."""
    with np.errstate(invalid="ignore"):
        return 2 * (w - 1) / (a + np.sqrt(a * a + 4 * b * (w - 1)))


class CallendarCurve(CurveBase):
    """Industrial platinum, by R0 and its coefficients."""

    kind: Literal["callendar"] = "callendar"
    r0_ohm: float
    a: float
    b: float

    @property
    def range_k(self) -> tuple[float, float]:
        return ZERO_CELSIUS_K, ZERO_CELSIUS_K + 660

    @property
    def anchor_ohm(self) -> float:
        return 1.2 * self.r0_ohm

    def temperatures_k(self, r_ohm: Array) -> Array:
        t_c: Array = temperature_c(r_ohm / self.r0_ohm, self.a, self.b)
        return t_c + ZERO_CELSIUS_K
