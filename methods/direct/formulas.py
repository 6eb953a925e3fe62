"""The paper's formulas 2 to 5."""

from typing import Any

import numpy as np

from methods.curves.callendar import relative_resistance
from methods.curves.its90 import Array
from methods.pairing.domain import DomainSettings


def scale_c(a: float, eta_mid: float) -> float:
    """C in Δθ ≈ C·ΔW (4)."""
    return (1 + eta_mid) / a


def paper_correction_k(hot_c: float, dt_k: float, eta_mid: float, b_over_a: float) -> float:
    """Formula 5, as the paper's table 5 lists it: an approximate correction, opposite in sign to the error."""
    xi = b_over_a * (2 * hot_c - dt_k)
    return (-xi / (1 + xi) - eta_mid) * dt_k


def usage_map(settings: DomainSettings, eta_mid: float, hot_c: Any, dt_k: Any) -> Array:
    """|C·ΔW − Δθ| over its limit."""
    a, b, _c = settings.nominal
    difference_w = relative_resistance(hot_c, a, b) - relative_resistance(hot_c - dt_k, a, b)
    usage: Array = np.abs(scale_c(a, eta_mid) * difference_w - dt_k) / settings.limit_k(dt_k)
    return usage


def worst_usage(settings: DomainSettings, eta_mid: float) -> float:
    return float(usage_map(settings, eta_mid, *settings.grid(48)).max())


def best_eta_mid(settings: DomainSettings) -> float:
    """The worst usage is convex in η_mid, so cutting thirds off finds its minimum."""
    low = -0.02
    high = 0.1
    for _cut in range(40):
        left = (2 * low + high) / 3
        right = (low + 2 * high) / 3
        low, high = (low, right) if worst_usage(settings, left) < worst_usage(settings, right) else (left, high)
    return round((low + high) / 2, 6)
