"""Lake Shore's two kinds of curve: a table of breakpoints (.340), and Chebyshev series by ranges (.cof)."""

import math
from typing import Literal

import numpy as np
from numpy.polynomial import chebyshev
from pydantic import BaseModel, ConfigDict

from methods.curves.base import CurveBase
from methods.curves.its90 import Array


def _as_units(r_ohm: Array, is_log: bool) -> Array:
    return np.log10(np.where(r_ohm > 0, r_ohm, np.nan)) if is_log else r_ohm


class TableCurve(CurveBase):
    """Straight lines between breakpoints. The end lines go on, so that a reading just outside is flagged, not lost."""

    kind: Literal["table"] = "table"
    units: tuple[float, ...]  # rising: ohms, or their decimal logarithms
    t_k: tuple[float, ...]
    is_log: bool = False

    @property
    def range_k(self) -> tuple[float, float]:
        return min(self.t_k), max(self.t_k)

    @property
    def anchor_ohm(self) -> float:
        middle = len(self.units) // 2
        units = (self.units[middle - 1] + self.units[middle]) / 2
        return 10**units if self.is_log else units

    def temperatures_k(self, r_ohm: Array) -> Array:
        wanted = _as_units(r_ohm, self.is_log)
        units = np.array(self.units)
        t_k = np.array(self.t_k)
        after = np.clip(np.searchsorted(units, wanted), 1, len(units) - 1)
        slope = (t_k[after] - t_k[after - 1]) / (units[after] - units[after - 1])
        found_k: Array = t_k[after - 1] + slope * (wanted - units[after - 1])
        return found_k


class ChebyshevRange(BaseModel):
    """T = Σ C(i)·Tᵢ(x), where x runs from −1 to 1 as Z runs from `z_lower` to `z_upper`. Z is R or log₁₀ R."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    is_log: bool
    z_lower: float
    z_upper: float
    low_ohm: float
    high_ohm: float
    coefficients: tuple[float, ...]

    def temperatures_k(self, r_ohm: Array) -> Array:
        x = (2 * _as_units(r_ohm, self.is_log) - self.z_lower - self.z_upper) / (self.z_upper - self.z_lower)
        return np.asarray(chebyshev.chebval(x, self.coefficients), dtype=np.float64)


class ChebyshevCurve(CurveBase):
    """Several ranges. A resistance takes the first whose limits hold it, or else the nearest."""

    kind: Literal["chebyshev"] = "chebyshev"
    ranges: tuple[ChebyshevRange, ...]

    @property
    def span_ohm(self) -> tuple[float, float]:
        return min(each.low_ohm for each in self.ranges), max(each.high_ohm for each in self.ranges)

    @property
    def range_k(self) -> tuple[float, float]:
        ends_k = self.temperatures_k(np.array(self.span_ohm))
        return float(ends_k.min()), float(ends_k.max())

    @property
    def anchor_ohm(self) -> float:
        middle = self.ranges[len(self.ranges) // 2]
        return math.sqrt(middle.low_ohm * middle.high_ohm)

    def temperatures_k(self, r_ohm: Array) -> Array:
        outside_ohm = [np.abs(r_ohm - np.clip(r_ohm, each.low_ohm, each.high_ohm)) for each in self.ranges]
        each_k = np.array([each.temperatures_k(r_ohm) for each in self.ranges])
        t_k: Array = each_k[np.argmin(outside_ohm, axis=0), np.arange(len(r_ohm))]
        return t_k
