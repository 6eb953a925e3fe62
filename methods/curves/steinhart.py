"""Steinhart–Hart, for thermistors: 1/T = a + b·ln R + c·ln³R."""

import math
from typing import Literal

import numpy as np

from methods.curves.base import CurveBase
from methods.curves.its90 import Array


class SteinhartHartCurve(CurveBase):
    """A thermistor's curve."""

    kind: Literal["steinhart-hart"] = "steinhart-hart"
    a: float
    b: float
    c: float
    t_min_k: float
    t_max_k: float

    @property
    def range_k(self) -> tuple[float, float]:
        return self.t_min_k, self.t_max_k

    @property
    def anchor_ohm(self) -> float:
        """At the middle of the range in 1/T. With a negative c the cubic has other roots, where R rises with T."""
        middle_per_k = (1 / self.t_min_k + 1 / self.t_max_k) / 2
        roots = np.roots([self.c, 0.0, self.b, self.a - middle_per_k])
        real = [float(root.real) for root in roots if abs(root.imag) < 1e-9 and abs(root.real) < 60]
        falling = [log_r for log_r in real if self.b + 3 * self.c * log_r**2 > 0]
        return math.exp(max(falling or real or [0.0]))

    def temperatures_k(self, r_ohm: Array) -> Array:
        log_r = np.log(np.where(r_ohm > 0, r_ohm, np.nan))
        per_k = self.a + self.b * log_r + self.c * log_r**3
        t_k: Array = 1 / np.where(per_k > 0, per_k, np.nan)
        return t_k


def fit_steinhart_hart(t_k: Array, r_ohm: Array) -> SteinhartHartCurve:
    """Least squares in 1/T, from three different points or more."""
    log_r = np.log(r_ohm)
    design = np.column_stack([np.ones_like(log_r), log_r, log_r**3])
    a, b, c = np.linalg.lstsq(design, 1 / t_k, rcond=None)[0].tolist()
    return SteinhartHartCurve(a=a, b=b, c=c, t_min_k=float(t_k.min()), t_max_k=float(t_k.max()))
