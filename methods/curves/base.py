"""What every curve can do once it can turn resistances into temperatures."""

import math
from abc import ABC, abstractmethod

import numpy as np
from pydantic import BaseModel, ConfigDict

from methods.curves.its90 import Array
from resources.errors import InputError
from resources.i18n import _

# Ever longer steps from the anchor. A polynomial in R itself may be anchored at 1 Ω and used at 10 kΩ.
_STEPS_LOG_R = np.concatenate([np.linspace(0, 3, 300) ** 2, np.linspace(9.1, 16, 70)])


class CurveBase(BaseModel, ABC):
    """A relation between resistance and temperature, over a range."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @property
    @abstractmethod
    def range_k(self) -> tuple[float, float]:
        """Where the curve holds."""

    @property
    def reach_k(self) -> tuple[float, float]:
        """How far it may be extrapolated."""
        low_k, high_k = self.range_k
        return 0.8 * low_k, 1.3 * high_k

    @property
    @abstractmethod
    def anchor_ohm(self) -> float:
        """A resistance well inside the range."""

    @abstractmethod
    def temperatures_k(self, r_ohm: Array) -> Array:
        """NaN where the curve has no value."""

    def temperature_k(self, r_ohm: float) -> float:
        return float(self.temperatures_k(np.array([r_ohm]))[0])

    def slope_ohm_per_k(self, r_ohm: float) -> float:
        below_k, above_k = self.temperatures_k(np.array([r_ohm * (1 - 1e-5), r_ohm * (1 + 1e-5)]))
        return float(2e-5 * r_ohm / (above_k - below_k)) if above_k != below_k else math.nan

    def covers(self, t_k: float) -> bool:
        low_k, high_k = self.range_k
        return low_k - min(0.5, 0.03 * low_k) <= t_k <= high_k + 0.5

    def convert(self, r_ohm: float) -> float | None:
        """The temperature, or None far outside the range, where a fitted curve gives plausible nonsense."""
        t_k = self.temperature_k(r_ohm)
        low_k, high_k = self.reach_k
        is_near = low_k <= t_k <= high_k
        return t_k if is_near and math.isclose(self.resistance_ohm(t_k), r_ohm, rel_tol=1e-3) else None

    def resistance_ohm(self, t_k: float) -> float:
        """The inverse, on the monotonic stretch around the anchor; NaN if that does not reach the temperature."""
        anchor = math.log(self.anchor_ohm)
        rises = self.slope_ohm_per_k(self.anchor_ohm) > 0
        direction = 1 if (t_k > self.temperature_k(self.anchor_ohm)) == rises else -1
        log_r = anchor + direction * _STEPS_LOG_R
        for _zoom in range(5):
            with np.errstate(all="ignore"):
                missing_k = (t_k - self.temperatures_k(np.exp(log_r))) * direction * (1 if rises else -1)
            ahead = missing_k > 0  # a NaN ends the stretch too
            if ahead.all():
                return math.nan
            end = max(int(np.argmin(ahead)), 1)
            log_r = np.linspace(log_r[end - 1], log_r[end], 300)
        r_ohm = math.exp(log_r[0])
        # Where two polynomials meet there is a small step, and a temperature inside it belongs to the joint.
        return r_ohm if abs(self.temperature_k(r_ohm) - t_k) < 0.1 else math.nan

    def require_temperature_k(self, r_ohm: float) -> float:
        if (t_k := self.convert(r_ohm)) is None:
            low_k, high_k = self.range_k
            raise InputError(
                _("{ohm} Ω is outside the curve ({low:.6g} to {high:.6g} K)", ohm=r_ohm, low=low_k, high=high_k)
            )
        return t_k

    def is_monotonic(self, low_ohm: float, high_ohm: float) -> bool:
        steps_k = np.diff(self.temperatures_k(np.geomspace(low_ohm, high_ohm, 400)))
        return bool((steps_k > 0).all() or (steps_k < 0).all())
