"""One sensor's own curve by the paper's four methods, and its class."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from methods.curves.callendar import Coefficients, cold_term, fit, fixes_c, relative_resistance, solve, temperature_c
from methods.curves.its90 import Array
from methods.frame.doubts import last_digit
from methods.frame.parts import Part
from methods.frame.results import Item, condition
from methods.pairing.domain import DomainSettings
from methods.pairing.settings import (
    BATH_MOVED_K,
    NEAR_ZERO_C,
    WARM_C,
    CalibrationSettings,
    count_baths,
    distinct_baths_c,
)
from resources.i18n import Text, text

CLASSES = {"AA": (0.1, 0.0017), "A": (0.15, 0.002), "B": (0.3, 0.005), "C": (0.6, 0.01)}
BELIEVABLE_SHARE = 0.05  # of the nominal resistance; class C allows 0.5 %
DIGIT_SHARE = 0.2  # of the tightest limit: the most that the last digit of a resistance may be worth
SLIP_K = 0.3  # several times what a wrong B or a bath's unevenness leaves


def unusable(settings: CalibrationSettings, rows: Sequence[dict[str, Any]]) -> Text | None:
    """Why these points cannot give a curve."""
    points = [(row["t_c"], row["r_ohm"]) for row in rows if "t_c" in row and "r_ohm" in row]
    for t_c, r_ohm in points:
        nominal_ohm = settings.r0_ohm * relative_resistance(t_c, *settings.nominal)
        if abs(r_ohm / nominal_ohm - 1) > BELIEVABLE_SHARE:
            return text(
                "{ohm:.7g} Ω at {t:.2f} °C is far from the nominal {nominal:.5g} Ω: "
                "an open or shorted lead, or another R0.",
                ohm=r_ohm,
                t=t_c,
                nominal=nominal_ohm,
            )
    for row in rows:
        if row.get("moved_k", 0.0) > BATH_MOVED_K:
            return text(
                "At {t:.0f} °C the bath moved by {moved:.0f} mK while it was read. Repeat that step.",
                t=row["t_c"],
                moved=1e3 * row["moved_k"],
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


def solves_r0(settings: CalibrationSettings, t_c: Array) -> bool:
    return settings.calibration != 4 or bool((np.abs(t_c) < NEAR_ZERO_C).any())


def calibrate(settings: CalibrationSettings, t_c: Array, r_ohm: Array) -> tuple[float, Coefficients]:
    """R0 and the coefficients. C is the type's, unless method 1 has the points to fix it."""
    type_a, type_b, type_c = settings.nominal
    if settings.calibration == 1:
        return fit(t_c, r_ohm, type_c)
    cold = 1 + type_c * cold_term(t_c)
    if settings.calibration in (2, 3):
        b = settings.batch_b if settings.calibration == 3 and settings.batch_b else type_b
        r0_ohm, linear = solve(r_ohm, cold + b * t_c**2, t_c)
        return r0_ohm, Coefficients(linear / r0_ohm, b, type_c)
    rise = relative_resistance(t_c, type_a, type_b) - 1
    if solves_r0(settings, t_c):
        r0_ohm, scaled = solve(r_ohm, cold, rise)
    else:
        r0_ohm = settings.r0_ohm
        (scaled,) = solve(r_ohm - settings.r0_ohm * cold, rise)
    return r0_ohm, Coefficients(type_a * scaled / r0_ohm, type_b * scaled / r0_ohm, type_c)


def _is_one_curve(settings: CalibrationSettings, r0_ohm: float, own: Coefficients, t_c: Array, r_ohm: Array) -> bool:
    """Least squares would spread one wrong point over the whole curve. A nominal R0 leaves residuals of its own."""
    if not (r0_ohm > 0 and 2e-3 < own.a < 6e-3 and abs(own.b) < 1e-5):
        return False
    residuals_k = (r_ohm / r0_ohm - relative_resistance(t_c, *own)) / own.a
    return not solves_r0(settings, t_c) or bool(np.abs(residuals_k).max() <= SLIP_K)


def calibrate_part(part: Part[Any]) -> Item:
    """A sensor's item with its curve, or with no values and the reason."""
    settings: CalibrationSettings = part.settings
    title = text("Points and readings")
    if problem := unusable(settings, part.rows):
        return Item(part.serial, checks=[condition("points", title, "", [problem])])
    points = [[row["t_c"], row["r_ohm"]] for row in part.rows if "t_c" in row and "r_ohm" in row]
    t_c, r_ohm = np.array(points).T
    r0_ohm, own = calibrate(settings, t_c, r_ohm)
    if not _is_one_curve(settings, r0_ohm, own, t_c, r_ohm):
        problem = text("The points do not lie on one curve: check them for a slip in a digit or a unit.")
        return Item(part.serial, checks=[condition("points", title, "", [problem])])
    values = {"r0_ohm": r0_ohm, "a": own.a, "b": own.b}
    if settings.calibration == 1 and fixes_c(t_c):
        values["c"] = own.c
    workings = {"points": points, "r0_is_nominal": not solves_r0(settings, t_c)}
    if moved_k := max(row.get("moved_k", 0.0) for row in part.rows):
        workings["moved_k"] = moved_k
    return Item(part.serial, values, [condition("points", title, "")], workings=workings)


def repeat_warnings(parts: Sequence[Part[Any]]) -> list[Text]:
    repeated_c = distinct_baths_c(row["t_c"] for part in parts for row in part.rows if row.get("attempt", 1) > 1)
    return [
        text("At {t:.0f} °C the bath moved during a load, so the load was read again.", t=float(round(t_c)))
        for t_c in repeated_c
    ]


def digit_warnings(settings: DomainSettings, parts: Sequence[Part[Any]]) -> list[Text]:
    """Rounded resistances make two sensors look more alike than they are, or less."""
    each_ohm = {row["r_ohm"] for part in parts for row in part.rows if "r_ohm" in row}
    digit_ohm = last_digit(each_ohm)
    worth_k = digit_ohm / (settings.r0_ohm * settings.nominal.a)
    limit_k = settings.limit_k(settings.dt_min_k)
    if not each_ohm or worth_k <= DIGIT_SHARE * limit_k:
        return []
    return [
        text(
            "No resistance is given more finely than {digit:g} Ω. That is {worth:.0f} mK, "
            "and the limit at the least ΔT is {limit:.0f} mK. Read more digits.",
            digit=digit_ohm,
            worth=1e3 * worth_k,
            limit=1e3 * limit_k,
        )
    ]


def coefficients_of(items: Sequence[Item]) -> Array:
    """A row of R0, A and B for each. The working domain lies above 0 °C, where C has no part."""
    return np.array([[item.values[name] for name in ("r0_ohm", "a", "b")] for item in items]).reshape(-1, 3)


def errors_k(settings: DomainSettings, sensors: Array, t_c: Array) -> Array:
    """e(θ): what a calculator with the nominal curve reads too high. A row of `sensors` is R0, A, B."""
    r0_ohm, a, b = sensors.T[:, :, None]
    w = r0_ohm / settings.r0_ohm * relative_resistance(t_c, a, b)
    errors: Array = temperature_c(w, *settings.nominal[:2]) - t_c
    return errors


def classes(settings: DomainSettings, sensors: Array) -> list[str | None]:
    """The best class that each sensor keeps over the working range."""
    t_c = np.linspace(settings.cold_min_c, settings.hot_max_c, 41)
    errors = np.abs(errors_k(settings, sensors, t_c))
    kept = {name: np.max(errors - rise * t_c, axis=1) <= base + 1e-9 for name, (base, rise) in CLASSES.items()}
    return [next((name for name in CLASSES if kept[name][index]), None) for index in range(len(sensors))]
