"""One sensor's own curve by the paper's four methods, and its class."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from methods.curves.callendar import relative_resistance, temperature_c
from methods.curves.its90 import Array
from methods.pairing.domain import TYPES, DomainSettings
from methods.pairing.settings import NEAR_ZERO_C, WARM_C, PairingSettings, count_baths
from resources.i18n import Text, text

CLASSES = {"AA": (0.1, 0.0017), "A": (0.15, 0.002), "B": (0.3, 0.005), "C": (0.6, 0.01)}
BELIEVABLE_SHARE = 0.05  # of the nominal resistance; class C allows 0.5 %
SLIP_K = 0.3  # several times what a wrong B or a bath's unevenness leaves

Coefficients = tuple[float, float, float]  # R0, A, B


def unusable(settings: PairingSettings, rows: Sequence[dict[str, Any]]) -> Text | None:
    """Why these points cannot give a curve."""
    points = [(row["t_c"], row["r_ohm"]) for row in rows if "t_c" in row and "r_ohm" in row]
    for t_c, r_ohm in points:
        nominal_ohm = settings.r0_ohm * relative_resistance(t_c, *TYPES[settings.type])
        if abs(r_ohm / nominal_ohm - 1) > BELIEVABLE_SHARE:
            return text(
                "{ohm:.7g} Ω at {t:.2f} °C is far from the nominal {nominal:.5g} Ω: "
                "an open or shorted lead, or another R0.",
                ohm=r_ohm,
                t=t_c,
                nominal=nominal_ohm,
            )
    baths = count_baths([t_c for t_c, _r in points])
    if len(points) < settings.points_needed:
        return text("Too few points: {found} of {needed}.", found=len(points), needed=settings.points_needed)
    if baths < settings.points_needed:
        return text(
            "Two baths are at one temperature: {found} different ones of {needed}.",
            found=baths,
            needed=settings.points_needed,
        )
    if settings.calibration == 4 and max(t_c for t_c, _r in points) < WARM_C:
        return text("Method 4 needs a point near 100 °C.")
    return None


def solves_r0(settings: PairingSettings, t_c: Array) -> bool:
    return settings.calibration != 4 or bool((np.abs(t_c) < NEAR_ZERO_C).any())


def calibrate(settings: PairingSettings, t_c: Array, r_ohm: Array) -> Coefficients:
    type_a, type_b = TYPES[settings.type]
    if settings.calibration == 1:
        r0_ohm, linear, square = _solve(r_ohm, np.ones_like(t_c), t_c / 100, (t_c / 100) ** 2)
        return r0_ohm, linear / 100 / r0_ohm, square / 1e4 / r0_ohm
    if settings.calibration in (2, 3):
        b = settings.batch_b if settings.calibration == 3 and settings.batch_b else type_b
        r0_ohm, linear = _solve(r_ohm, 1 + b * t_c**2, t_c)
        return r0_ohm, linear / r0_ohm, b
    rise = relative_resistance(t_c, type_a, type_b) - 1
    if solves_r0(settings, t_c):
        r0_ohm, scaled = _solve(r_ohm, np.ones_like(t_c), rise)
    else:
        r0_ohm = settings.r0_ohm
        (scaled,) = _solve(r_ohm - settings.r0_ohm, rise)
    return r0_ohm, type_a * scaled / r0_ohm, type_b * scaled / r0_ohm


def has_slip(settings: PairingSettings, curve: Coefficients, t_c: Array, r_ohm: Array) -> bool:
    """Least squares would spread one wrong point over the whole curve. A nominal R0 leaves residuals of its own."""
    r0_ohm, a, b = curve
    residuals_k = (r_ohm / r0_ohm - relative_resistance(t_c, a, b)) / a
    return solves_r0(settings, t_c) and bool(np.abs(residuals_k).max() > SLIP_K)


def _solve(wanted: Array, *columns: Array) -> list[float]:
    solution: list[float] = np.linalg.lstsq(np.column_stack(columns), wanted, rcond=None)[0].tolist()
    return solution


def errors_k(settings: DomainSettings, sensors: Array, t_c: Array) -> Array:
    """e(θ): what a calculator with the nominal curve reads too high. A row of `sensors` is R0, A, B."""
    r0_ohm, a, b = sensors.T[:, :, None]
    w = r0_ohm / settings.r0_ohm * relative_resistance(t_c, a, b)
    errors: Array = temperature_c(w, *TYPES[settings.type]) - t_c
    return errors


def classes(settings: DomainSettings, sensors: Array) -> list[str | None]:
    """The best class that each sensor keeps over the working range."""
    t_c = np.linspace(settings.cold_min_c, settings.hot_max_c, 41)
    errors = np.abs(errors_k(settings, sensors, t_c))
    kept = {name: np.max(errors - rise * t_c, axis=1) <= base + 1e-9 for name, (base, rise) in CLASSES.items()}
    return [next((name for name in CLASSES if kept[name][index]), None) for index in range(len(sensors))]
