"""Which power to try next: a bead's law, fitted to the tries so far under the type's ranges.

ln R = ln R0 + B·(1/(T0 + P/δ) − 1/T0). The search aims below the predicted power by the prediction's own doubt, so it
comes from below and lands as soon as the tries pin the law down.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from methods.thermistors.settings import HeatedSettings

DOUBT_SIGMAS = 2.0
ALLOWED_OVERSHOOT = 1.02
READING_SIGMA = 2e-4  # of ln R
MISFIT_SIGMA = 0.001  # of ln R, for each unit of ln R between a try and the target: real beads depart from the law
WEAKEST_SHARE = 0.95
HOTTEST_K = 1500.0

Vector = NDArray[np.float64]


@dataclass
class BeadModel:
    """What the tries so far say of a bead, and the power to try next."""

    settings: HeatedSettings
    tries: list[tuple[float, float]] = field(default_factory=list)  # (power in W, ln R)

    def observe(self, power_w: float, resistance_ohm: float) -> None:
        self.tries.append((power_w, math.log(resistance_ohm)))

    def aim(self, target_ohm: float) -> tuple[float, float]:
        """The power to try, in watts, and the slope d ln R / d ln P at the target."""
        law, covariance = self._fit(math.log(target_ohm))
        power_w = self._power_w(target_ohm, *np.exp(law).tolist())
        gradient = self._predict(law, np.array([power_w]))[1][0]
        slope = -gradient[2]
        nearest = min((abs(log_r - math.log(target_ohm)) for _power, log_r in self.tries), default=0.0)
        doubt = math.sqrt(gradient @ covariance @ gradient + (MISFIT_SIGMA * nearest) ** 2) / -slope
        caution = ALLOWED_OVERSHOOT * math.exp(-DOUBT_SIGMAS * min(doubt, 1.0))
        if not self.tries:
            # Nothing is known of this part yet, so it is taken for the type's weakest. A type whose weakest is at
            # the target even when cold still needs a first try that can be read.
            given = self.settings
            weakest_w = self._power_w(target_ohm, given.cold_min_ohm, given.b_max_k, given.loss_min_mw_per_k / 1e3)
            caution = min(caution, max(WEAKEST_SHARE * weakest_w / power_w, caution / 4))
        return power_w * min(caution, 1.0), float(slope)

    def _power_w(self, target_ohm: float, cold_ohm: float, b_k: float, loss_w_per_k: float) -> float:
        chamber_k = self.settings.chamber_k
        hot_k = 1 / max(1 / chamber_k + math.log(target_ohm / cold_ohm) / b_k, 1 / HOTTEST_K)
        return loss_w_per_k * max(hot_k - chamber_k, 0.01)

    def _predict(self, law: Vector, powers_w: Vector) -> tuple[Vector, Vector]:
        """ln R at these powers, and its derivatives by ln R0, ln B and ln δ."""
        b_k = math.exp(law[1])
        overheat_k = powers_w / math.exp(law[2])
        hot_k = self.settings.chamber_k + overheat_k
        fall = b_k * (1 / hot_k - 1 / self.settings.chamber_k)
        return law[0] + fall, np.column_stack([np.ones_like(fall), fall, b_k * overheat_k / hot_k**2])

    def _fit(self, log_target: float) -> tuple[Vector, Vector]:
        given = self.settings
        ranges = np.log(
            [
                (given.cold_min_ohm, given.cold_max_ohm),
                (given.b_min_k, given.b_max_k),
                (given.loss_min_mw_per_k / 1e3, given.loss_max_mw_per_k / 1e3),
            ]
        )
        prior = ranges.mean(axis=1)
        information = prior_information = np.diag(np.maximum((ranges[:, 1] - ranges[:, 0]) / 2.8, 0.1) ** -2)
        law = prior.copy()
        if self.tries:
            powers_w, log_r = np.array(self.tries).T
            weights = (READING_SIGMA + MISFIT_SIGMA * np.abs(log_r - log_target)) ** -2
            for _iteration in range(60):
                predicted, slopes = self._predict(law, powers_w)
                information = prior_information + slopes.T @ (weights[:, None] * slopes)
                pull = slopes.T @ (weights * (log_r - predicted)) + prior_information @ (prior - law)
                step = np.linalg.solve(information, pull)
                law += step * min(1.0, 0.3 / max(np.abs(step).max(), 1e-12))
                if np.abs(step).max() < 1e-7:
                    break
        return law, np.linalg.inv(information)
