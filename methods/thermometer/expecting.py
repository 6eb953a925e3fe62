"""What a thermometer should read at a point, from its type and from its readings so far. It only catches slips."""

import math
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from methods.curves.its90 import LOWEST_K, TPW_K, reference_w
from methods.thermometer.plan import typical_rhfe_ohm
from methods.thermometer.settings import ThermometerSettings

NOMINAL_SHARE = 0.25  # how far R at the TPW may lie from the type's nominal resistance
PURE_SHARE, INDUSTRIAL_SHARE = 0.002, 0.04  # of W − 1: how far W may lie from the reference function
EMF_OHM_MA = 0.02  # 20 µV: a reading in one direction of the current may be off by so much


@dataclass(frozen=True)
class Expectation:
    """A rough curve of one thermometer near one point."""

    resistance_ohm: Callable[[float], float]
    tolerance_ohm: float
    slope_ohm_per_k: float
    rtpw_ohm: float | None  # given where the scale's own reference function applies
    first: tuple[float, float] | None  # the temperature and resistance of the measurement that this one repeats

    def span_ohm(self, low_k: float, high_k: float) -> tuple[float, float]:
        return max(self.resistance_ohm(low_k) - self.tolerance_ohm, 0.0), self.resistance_ohm(
            high_k
        ) + self.tolerance_ohm

    def from_scale_mk(self, t_k: float, r_ohm: float) -> float | None:
        return self.rtpw_ohm and 1e3 * (r_ohm - self.rtpw_ohm * _platinum_w(t_k)) / self.slope_ohm_per_k

    def from_first_mk(self, t_k: float, r_ohm: float) -> float | None:
        if self.first is None:
            return None
        return 1e3 * ((r_ohm - self.first[1]) / self.slope_ohm_per_k - (t_k - self.first[0]))


def _platinum_w(t_k: float) -> float:
    return reference_w(min(max(t_k, LOWEST_K), 1200.0))


def _rhodium_iron_w(t_k: float) -> float:
    return typical_rhfe_ohm(t_k) / typical_rhfe_ohm(TPW_K)


def _medians(rows: list[dict[str, Any]]) -> dict[tuple[int, str], tuple[float, float]]:
    """Each point's first measurement at its first current, by series and label."""
    points: dict[tuple[int, str], list[dict[str, Any]]] = {}
    for row in rows:
        points.setdefault((row["series"], row["point"]), []).append(row)
    return {
        point: (statistics.median(row["t_k"] for row in own[:5]), statistics.median(row["r_ohm"] for row in own[:5]))
        for point, own in points.items()
    }


def expect(
    settings: ThermometerSettings, series: int, label: str, t_k: float, is_repeat: bool, rows: list[dict[str, Any]]
) -> Expectation:
    """`rows` are all of this thermometer's."""
    points = _medians(rows)
    first = points.get((1, label)) if is_repeat else None
    water = points.pop((1, "TPW"), None) if is_repeat or label != "TPW" else None
    others = [point for key, point in points.items() if key != (series, label) and key[1] != "TPW"]
    w = _rhodium_iron_w if settings.sensor == "rhfe" else _platinum_w
    rtpw_ohm = water[1] if water else settings.nominal_ohm
    scale = 1.0
    a = 0.0
    if water is None:
        tolerance_ohm = NOMINAL_SHARE * rtpw_ohm * max(w(t_k), 0.05)
    elif label == "TPW":
        tolerance_ohm = 1e-4 * rtpw_ohm
    elif settings.sensor == "rhfe":
        near_k, near_ohm = min([water, *others], key=lambda point: abs(math.log(w(point[0]) / w(t_k))))
        scale = near_ohm / (rtpw_ohm * w(near_k))
        tolerance_ohm = scale * rtpw_ohm * w(t_k) * min(0.003 + 0.35 * abs(math.log(w(near_k) / w(t_k))), 0.6)
    else:
        a, share = _impurity(settings, rtpw_ohm, others)
        tolerance_ohm = rtpw_ohm * (share * abs(w(t_k) - 1) + 1e-4)
    if settings.reverse_current:
        tolerance_ohm += EMF_OHM_MA / settings.currents_ma[0]

    def resistance_ohm(at_k: float) -> float:
        return scale * rtpw_ohm * (w(at_k) + a * (w(at_k) - 1))

    slope_ohm_per_k = (resistance_ohm(t_k + 0.01) - resistance_ohm(t_k - 0.01)) / 0.02
    on_scale = rtpw_ohm if water and settings.sensor == "platinum" else None
    return Expectation(resistance_ohm, tolerance_ohm, slope_ohm_per_k, on_scale, first)


def _impurity(settings: ThermometerSettings, rtpw_ohm: float, others: list[tuple[float, float]]) -> tuple[float, float]:
    """Platinum's ΔW is close to a(W − 1). Returns a as the other points show it, and how well that is known."""
    shown = [
        (r_ohm / rtpw_ohm - _platinum_w(t_k)) / (_platinum_w(t_k) - 1) for t_k, r_ohm in others if abs(t_k - TPW_K) > 10
    ]
    believable = [a for a in shown if abs(a) < 2 * INDUSTRIAL_SHARE]
    if not believable:
        return 0.0, PURE_SHARE if settings.element == "wire" and settings.grade < 3 else INDUSTRIAL_SHARE
    a = statistics.median(believable)
    return a, 0.5 * abs(a) + 5e-4
