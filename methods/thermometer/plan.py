"""Which points a guided run measures, in the standard's order."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from methods.thermometer import tables
from methods.thermometer.settings import ThermometerSettings
from methods.thermometer.tables import Window

POINTS_PER_SPAN = 27


@dataclass(frozen=True)
class Planned:
    """One comparison point of the plan."""

    series: int
    window: Window
    is_repeat: bool = False

    @property
    def label(self) -> str:
        return f"{self.window.nominal_k:g}"


def typical_rhfe_ohm(t_k: float) -> float:
    """A smooth curve within 1.5 % of a maker's typical 27 Ω sensor."""
    phonons = math.pow(t_k / 96.26, 2.311)
    return 1.154 + 0.950 * math.log1p(t_k / 3.027) + 0.08687 * t_k * phonons / (1 + phonons)


@cache
def proposed_rhfe_points_k() -> tuple[float, ...]:
    """Chebyshev nodes of each polynomial's variable: even steps make the error between points much larger."""
    points_k: list[float] = []
    for low_k, high_k, is_log in ((1.5, 29.8, False), (28.2, 303.0, True)):
        grid_k = np.geomspace(low_k, high_k, 500)
        variable = np.array([math.log(r) if is_log else r for r in map(typical_rhfe_ohm, grid_k)])
        share = (1 - np.cos(np.linspace(0, math.pi, POINTS_PER_SPAN))) / 2
        points_k += np.interp(variable[0] + share * np.ptp(variable), variable, grid_k).round(2).tolist()
    return tuple(points_k)


def _rhfe_windows(settings: ThermometerSettings) -> list[Window]:
    points_k = sorted(set(settings.points_k or proposed_rhfe_points_k()))
    windows = {t_k: Window(t_k, min(max(0.01 * t_k, 0.05), 0.5) if not 27 < t_k < 31 else 0.15) for t_k in points_k}
    for needed in (tables.AT_HELIUM, tables.AT_77):
        del windows[min(windows, key=lambda t_k: abs(t_k - needed.nominal_k))]
        windows[needed.nominal_k] = needed
    return [windows[t_k] for t_k in sorted(windows)]


def first_series(settings: ThermometerSettings) -> list[Planned]:
    if settings.sensor == "rhfe":
        return [Planned(1, window) for window in _rhfe_windows(settings)]
    further = further_windows(settings)
    windows = [*_standard_windows(settings), *further]
    if any(window.nominal_k < 273 for window in further):  # after the first point, the cryostat only warms
        windows[1:] = sorted(windows[1:], key=lambda window: window.nominal_k)
    return [Planned(1, window) for window in windows]


def _standard_windows(settings: ThermometerSettings) -> tuple[Window, ...]:
    below = (tables.AT_NITROGEN,) if settings.range == "77-373" else tables.PLATINUM_BELOW
    return (*below, tables.AT_303)


def further_windows(settings: ThermometerSettings) -> list[Window]:
    """Platinum's points beyond the standard's own."""
    return [
        Window(t_k, 0.2 if t_k < 30 else 0.5)
        for t_k in sorted(set(settings.points_k))
        if not any(window.holds(t_k) for window in _standard_windows(settings))
    ]


def second_series(settings: ThermometerSettings) -> list[Planned]:
    if settings.sensor == "rhfe":
        return [Planned(2, window, True) for window in (_rhfe_windows(settings)[0], tables.AT_HELIUM, tables.AT_77)]
    if settings.range == "77-373":
        return []
    return [Planned(2, window, window in tables.PLATINUM_BELOW) for window in tables.PLATINUM_SECOND]


def boiling_points() -> list[Planned]:
    """Two within 100 ± 1 °C, which these windows keep 0.5 to 1 K apart (11.3.2)."""
    return [Planned(0, Window(372.78, 0.11)), Planned(0, Window(373.53, 0.11))]
