"""A curve as a few Chebyshev series, each over a range of resistance."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from methods.curves.curve import Curve
from methods.curves.lakeshore import ChebyshevRange

TOLERANCE_K = 2e-5
MOST_RANGES = 8
HIGHEST_ORDER = 11
_SAMPLES = 600
_LOG_FROM_RATIO = 5.0


@dataclass(frozen=True)
class Series:
    """The ranges, and the most that they depart from the curve."""

    ranges: list[ChebyshevRange]
    error_k: float


def fit_ranges(curve: Curve) -> Series | None:
    """The worst range is halved until all are close enough. None if the curve is not monotonic over its range."""
    ends_ohm = sorted(curve.resistance_ohm(t_k) for t_k in curve.range_k)
    if not np.isfinite(ends_ohm).all() or not curve.is_monotonic(*ends_ohm):
        return None
    fits = [_fit_range(curve, *ends_ohm)]
    while len(fits) < MOST_RANGES and (worst := max(fits, key=lambda fit: fit.error_k)).error_k > TOLERANCE_K:
        [split] = worst.ranges
        middle_ohm = float(np.sqrt(split.low_ohm * split.high_ohm))
        place = fits.index(worst)
        fits[place : place + 1] = [
            _fit_range(curve, split.low_ohm, middle_ohm),
            _fit_range(curve, middle_ohm, split.high_ohm),
        ]
    return Series([fit.ranges[0] for fit in fits], max(fit.error_k for fit in fits))


def _fit_range(curve: Curve, low_ohm: float, high_ohm: float) -> Series:
    """At the lowest order that is close enough."""
    is_log = high_ohm / low_ohm > _LOG_FROM_RATIO
    z_lower, z_upper = np.log10([low_ohm, high_ohm]).tolist() if is_log else (low_ohm, high_ohm)
    x = np.cos(np.linspace(0, np.pi, _SAMPLES))
    z = z_lower + (x + 1) / 2 * (z_upper - z_lower)
    t_k = curve.temperatures_k(10**z if is_log else z)
    for order in range(1, HIGHEST_ORDER + 1):
        coefficients = chebyshev.chebfit(x, t_k, order)
        if (error_k := float(np.abs(chebyshev.chebval(x, coefficients) - t_k).max())) <= TOLERANCE_K:
            break
    fitted = ChebyshevRange(
        is_log=is_log,
        z_lower=z_lower,
        z_upper=z_upper,
        low_ohm=low_ohm,
        high_ohm=high_ohm,
        coefficients=tuple(coefficients.tolist()),
    )
    return Series([fitted], error_k)
