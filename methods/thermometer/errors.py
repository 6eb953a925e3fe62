"""Instability (12.1.1, 12.2.2) and the confidence error (12.1.2, 12.3)."""

import math
from collections.abc import Sequence
from functools import cache

from methods.curves.base import CurveBase
from methods.curves.its90 import TPW_K, Array, reference_slope_per_k
from methods.thermometer.bounds import bounds_of
from methods.thermometer.points import Point, Survey
from methods.thermometer.settings import ThermometerSettings


def errors_mk(curve: CurveBase, point: Point, scale: float = 1.0) -> Array:
    """The curve's temperature less the reference's, for each reading. This reduces a repeat to one temperature."""
    return 1e3 * (curve.temperatures_k(point.each_ohm * scale) - point.each_k)


def instabilities_mk(settings: ThermometerSettings, survey: Survey, curve: CurveBase | None) -> dict[str, float]:
    found = {}
    tpws = survey.tpws
    if curve:
        # Rhodium-iron compares W, not R (12.2.2).
        scale = tpws[0].r_ohm / tpws[-1].r_ohm if settings.sensor == "rhfe" else 1.0
        for key, (first, repeats) in survey.repeats.items():
            first_mk = errors_mk(curve, first).mean()
            found[key] = max((float(errors_mk(curve, again, scale).mean() - first_mk) for again in repeats), key=abs)
    if len(tpws) > 1 and (curve or settings.sensor == "platinum"):
        first_ohm = tpws[0].r_ohm
        change_ohm = max((point.r_ohm - first_ohm for point in tpws[1:]), key=abs)
        found["tpw"] = 1e3 * change_ohm / tpw_slope_ohm_per_k(first_ohm, curve)  # formula 2
    return found


def tpw_slope_ohm_per_k(rtpw_ohm: float, curve: CurveBase | None) -> float:
    return curve.slope_ohm_per_k(rtpw_ohm) if curve else rtpw_ohm * reference_slope_per_k(TPW_K)


@cache
def student_95(freedom: int) -> float:
    """t(0.975), by bisection on the distribution's closed form for whole degrees of freedom."""
    if freedom > 200:
        return 1.959964 + 2.372272 / freedom + 2.8225 / freedom**2
    low = 0.0
    high = math.pi / 2
    for _halving in range(50):
        angle = (low + high) / 2
        term = math.cos(angle) if freedom % 2 else 1.0
        total = 0.0
        for power in range(freedom % 2, freedom - 1, 2):
            total += term
            term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
        covered = (angle + math.sin(angle) * total) * 2 / math.pi if freedom % 2 else math.sin(angle) * total
        low, high = (angle, high) if covered < 0.95 else (low, angle)
    return math.sqrt(freedom) * math.tan(low)


def combine_mk(scatter_mk: float, count: int, bounds_mk: Sequence[float]) -> float:
    """Δ at P = 0.95 from the standard deviation of the mean and the systematic bounds, as in GOST R 8.736."""
    if len(bounds_mk) < 3:
        systematic_mk = sum(bounds_mk)
        sigma_mk = systematic_mk / math.sqrt(3)
    else:
        systematic_mk = 1.1 * math.hypot(*bounds_mk)
        sigma_mk = systematic_mk / (1.1 * math.sqrt(3))
    if scatter_mk + sigma_mk == 0:
        return 0.0
    random_mk = student_95(count - 1) * scatter_mk
    return (random_mk + systematic_mk) / (scatter_mk + sigma_mk) * math.hypot(scatter_mk, sigma_mk)


def confidence_error_mk(settings: ThermometerSettings, curve: CurveBase, point: Point, each_mk: Array) -> float | None:
    """From the point's `errors_mk`. None if it does not count, or has too few readings to show a scatter."""
    counted_series = (2,) if settings.sensor == "rhfe" else (1, 2)
    if point.series not in counted_series or len(point.each_ohm) < 2:
        return None
    systematic_mk = bounds_mk(settings, point.r_ohm, curve.slope_ohm_per_k(point.r_ohm))
    if point.series == 2:
        systematic_mk.append(abs(float(each_mk.mean())))
    return combine_mk(scatter_mk(each_mk), len(point.each_ohm), systematic_mk)


def scatter_mk(each_mk: Array) -> float:
    """The standard deviation of the mean of a point's errors. A single reading shows none."""
    count = len(each_mk)
    return float(each_mk.std(ddof=1)) / math.sqrt(count) if count > 1 else 0.0


def bounds_mk(settings: ThermometerSettings, r_ohm: float, slope_ohm_per_k: float) -> list[float]:
    return [bound.at_mk(r_ohm, slope_ohm_per_k) for bound in bounds_of(settings)]


def equipment_error_mk(settings: ThermometerSettings, r_ohm: float, slope_ohm_per_k: float) -> float:
    """The Δ that a perfect thermometer would be given."""
    return combine_mk(0.0, 2, bounds_mk(settings, r_ohm, slope_ohm_per_k))
