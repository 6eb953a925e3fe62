"""Which power to try next: a bead's law, fitted to the tries so far under the type's ranges.

ln R = ln R0 + B·(1/(T + P/δ) − 1/T0). The search aims below the predicted power by the prediction's own doubt, so it
comes from below and lands as soon as the tries pin the law down.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from methods.thermistors.settings import HeatedSettings
from methods.thermistors.settling import Response

DOUBT_SIGMAS = 2.0
ALLOWED_OVERSHOOT = 1.02
READING_SIGMA = 2e-4  # of ln R
MISFIT_SIGMA = 0.002  # of ln R, for each unit of ln R between a try and the target: real beads depart from the law
METER_SIGMA = 0.003
WEAKEST_SHARE = 0.9
HOTTEST_K = 1500.0

Vector = NDArray[np.float64]


class Try(NamedTuple):
    """One settled state of the bead."""

    power_w: float
    log_r: float
    chamber_k: float
    sigma: float  # of ln R
    mismatch: float = 0.0  # how many times the meter's relative error shows in ln R; nothing at balance


@dataclass(frozen=True)
class Aim:
    """The power to try next, how the bead is expected to behave at the target, and the law fitted so far."""

    power_w: float
    response: Response
    overheat_k: float
    cold_ohm: float
    b_k: float
    loss_w_per_k: float


@dataclass
class BeadModel:
    """What the tries so far say of a bead in a chamber with this mean temperature."""

    settings: HeatedSettings
    chamber_k: float
    tries: list[Try] = field(default_factory=list)

    def aim(self, target_ohm: float) -> Aim:
        law, covariance = self._fit(math.log(target_ohm))
        cold_ohm, b_k, loss_w_per_k = np.exp(law[:3]).tolist()
        power_w = self.power_w(target_ohm, cold_ohm, b_k, loss_w_per_k)
        gradient = self._predict(law, np.array([power_w]), np.array([self.chamber_k]), np.zeros(1))[1][0]
        slope = -float(gradient[2])
        nearest = min((abs(each.log_r - math.log(target_ohm)) for each in self.tries), default=0.0)
        doubt = math.sqrt(gradient @ covariance @ gradient + (MISFIT_SIGMA * nearest) ** 2) / -slope
        caution = ALLOWED_OVERSHOOT * math.exp(-DOUBT_SIGMAS * min(doubt, 1.0))
        if not self.tries:
            # Nothing is known of this part yet, so it is taken for the type's weakest. A type whose weakest is at
            # the target even when cold still needs a first try that can be read.
            given = self.settings
            weakest_w = self.power_w(target_ohm, given.cold_min_ohm, given.b_max_k, given.loss_min_mw_per_k / 1e3)
            caution = min(caution, max(WEAKEST_SHARE * weakest_w / power_w, caution / 4))
        overheat_k = power_w / loss_w_per_k
        return Aim(
            power_w * min(caution, 1.0), Response(slope / overheat_k, slope), overheat_k, cold_ohm, b_k, loss_w_per_k
        )

    def power_w(self, target_ohm: float, cold_ohm: float, b_k: float, loss_w_per_k: float) -> float:
        hot_k = 1 / max(1 / self.settings.chamber_k + math.log(target_ohm / cold_ohm) / b_k, 1 / HOTTEST_K)
        return loss_w_per_k * max(hot_k - self.chamber_k, 0.01)

    def _predict(self, law: Vector, powers_w: Vector, chambers_k: Vector, mismatches: Vector) -> tuple[Vector, Vector]:
        """ln R at these powers, and its derivatives by ln R0, ln B, ln δ and the meter's error."""
        b_k = math.exp(law[1])
        overheat_k = powers_w / math.exp(law[2])
        hot_k = chambers_k + overheat_k
        fall = b_k * (1 / hot_k - 1 / self.settings.chamber_k)
        slopes = np.array([np.ones_like(fall), fall, b_k * overheat_k / hot_k**2, mismatches]).T
        return law[0] + fall + law[3] * mismatches, slopes

    def _fit(self, log_target: float) -> tuple[Vector, Vector]:
        given = self.settings
        ranges = np.log(
            [
                (given.cold_min_ohm, given.cold_max_ohm),
                (given.b_min_k, given.b_max_k),
                (given.loss_min_mw_per_k / 1e3, given.loss_max_mw_per_k / 1e3),
            ]
        )
        prior = np.append(ranges.mean(axis=1), 0.0)
        prior_sigmas = np.append(np.maximum((ranges[:, 1] - ranges[:, 0]) / 2.8, 0.1), METER_SIGMA)
        information = prior_information = np.diag(prior_sigmas**-2)
        law = prior.copy()
        if self.tries:
            powers_w, log_r, chambers_k, sigmas, mismatches = np.array(self.tries).T
            weights = (READING_SIGMA + sigmas + MISFIT_SIGMA * np.abs(log_r - log_target)) ** -2
            for _iteration in range(60):
                predicted, slopes = self._predict(law, powers_w, chambers_k, mismatches)
                information = prior_information + slopes.T @ (weights[:, None] * slopes)
                pull = slopes.T @ (weights * (log_r - predicted)) + prior_information @ (prior - law)
                step = np.linalg.solve(information, pull)
                law += step * min(1.0, 0.3 / max(np.abs(step).max(), 1e-12))
                if np.abs(step).max() < 1e-5:
                    break
        return law, np.linalg.inv(information)
