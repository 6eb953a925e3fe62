"""A curve fitted to points, and what to say when it does not follow them."""

import math
from contextlib import suppress
from typing import cast

import numpy as np

from methods.curves import callendar, platinum
from methods.curves.calculation import Calculation, Point
from methods.curves.callendar import CallendarCurve
from methods.curves.forms import CallendarForm, CurveForm, Its90Form, PolynomialForm, SteinhartHartForm
from methods.curves.its90 import TPW_K, Array
from methods.curves.plausibility import doubts_of
from methods.curves.polynomial import PolynomialCurve, Shape, fit_polynomial
from methods.curves.steinhart import fit_steinhart_hart
from methods.curves.typed import callendar_calculation, no_rtpw, platinum_calculation
from resources.errors import InputError
from resources.i18n import Text, _, text
from resources.units import ZERO_CELSIUS_K

MISS_SHARE = 1e-3  # of the points' span
CLEARLY_BETTER = 0.5
HIGHEST_TRIED_DEGREE = 12
NITROGEN_FROM_K = 75.0  # it boils at 75.7 K a mile above the sea
NEAR_ARGON_K = 91.0


def fitted_curve(form: CurveForm, points: list[Point]) -> Calculation:
    found = _fit(form, points)
    t_k, r_ohm = _columns(found.points)
    if _worst_k(found) > MISS_SHARE * np.ptp(t_k) and np.ptp(t_k) > 0:
        found.warnings.insert(0, _miss(found))
    if not isinstance(form, Its90Form) and not found.curve.is_monotonic(r_ohm.min(), r_ohm.max()):
        found.warnings.append(text("The curve is not monotonic: one of the points is probably wrong."))
    return found


def _fit(form: CurveForm, points: list[Point]) -> Calculation:
    if isinstance(form, Its90Form):
        return _its90(form, points)
    if isinstance(form, PolynomialForm):
        return _polynomial(form, points)
    t_k, r_ohm = _columns(points)
    if (distinct := min(len(np.unique(t_k.round(1))), len(np.unique(r_ohm)))) < 3:
        raise InputError(_("This curve needs three different points, and {found} were found", found=distinct))
    if isinstance(form, CallendarForm):
        r0_ohm, own = callendar.fit(t_k - ZERO_CELSIUS_K, r_ohm)
        c = own.c if callendar.fixes_c(t_k - ZERO_CELSIUS_K) else None
        span = {"t_min_k": float(t_k.min()), "t_max_k": float(t_k.max())}
        found = callendar_calculation(
            CallendarCurve.model_validate({"r0_ohm": r0_ohm, **own._asdict(), "c": c, **span})
        )
    else:
        curve = fit_steinhart_hart(t_k, r_ohm)
        found = Calculation(curve, curve.model_dump(include={"a", "b", "c"}))
    if not _take_residuals(found, points):
        raise InputError(_("No curve of this kind passes near these points: check their units, or try a polynomial"))
    return found


def _columns(points: list[Point]) -> tuple[Array, Array]:
    return np.array([point.t_k for point in points]), np.array([point.r_ohm for point in points])


def _take_residuals(found: Calculation, points: list[Point]) -> bool:
    """Whether the curve has a value at every point."""
    t_k, r_ohm = _columns(points)
    found.points = points
    found.residuals_mk = (1e3 * (found.curve.temperatures_k(r_ohm) - t_k)).tolist()
    return all(map(math.isfinite, found.residuals_mk))


def _worst_k(found: Calculation) -> float:
    return max(map(abs, found.residuals_mk)) / 1e3


def _its90(form: Its90Form, points: list[Point]) -> Calculation:
    at_tpw = [point.r_ohm for point in points if abs(point.t_k - TPW_K) < 5e-4]
    rtpw_ohm = form.rtpw_ohm or (sum(at_tpw) / len(at_tpw) if at_tpw else None)
    if rtpw_ohm is None:
        raise no_rtpw()
    deviations = {}
    used: set[Point] = set()
    for ending, name in form.subranges.items():
        own = _points_of(name, points)
        deviations[ending] = platinum.fit_deviation(
            name, [point.t_k for point in own], [point.r_ohm / rtpw_ohm for point in own]
        )
        used.update(own)
    found = platinum_calculation(rtpw_ohm, deviations)
    if not _take_residuals(found, [point for point in points if point in used]):
        raise InputError(_("These points do not lie on a platinum curve: check rtpw_ohm and the units"))
    t_k, r_ohm = _columns(found.points)
    found.warnings = platinum.doubts(
        cast(platinum.PlatinumCurve, found.curve), t_k.tolist(), r_ohm.tolist(), form.limit_mk
    )
    if 1e3 * _worst_k(found) > form.limit_mk:
        worst = int(np.argmax(np.abs(found.residuals_mk)))
        found.warnings.append(_stands_out(found.points[worst], -found.residuals_mk[worst] / 1e3))
    if left_out := len(points) - len(found.points):
        found.warnings.append(text("Points outside the sub-range, left out: {count}", count=left_out))
    return found


def _points_of(subrange: str, points: list[Point]) -> list[Point]:
    """Those that belong in a sub-range's fit. A laboratory with no argon cell compares in liquid nitrogen instead."""
    own = [point for point in points if platinum.serves(subrange, point.t_k)]
    if subrange == "Ar" and not any(point.t_k < NEAR_ARGON_K for point in own):
        own += [point for point in points if NITROGEN_FROM_K <= point.t_k < NEAR_ARGON_K]
    return own


def _polynomial(form: PolynomialForm, points: list[Point]) -> Calculation:
    t_k, r_ohm = _columns(points)
    degrees = [form.degree] if form.degree else range(1, HIGHEST_TRIED_DEGREE + 1)
    fit = fit_polynomial(cast(Shape, form.form), t_k.tolist(), r_ohm.tolist(), degrees)
    curve = PolynomialCurve(pieces=(fit.polynomial,))
    found = Calculation(curve, fit.polynomial.model_dump(mode="json"), points, (1e3 * fit.residuals_k).tolist())
    if fit.outlier:
        found.warnings.append(_stands_out(points[fit.outlier[0]], fit.outlier[1]))
    return found


def _stands_out(point: Point, distance_k: float) -> Text:
    return text(
        "Row {row} ({t} K, {ohm} Ω) stands out by {distance:.4g} K. It was kept in the fit: check it.",
        row=point.line,
        t=point.t_k,
        ohm=point.r_ohm,
        distance=distance_k,
    )


def _miss(found: Calculation) -> Text:
    worst_k = _worst_k(found)
    row = found.points[int(np.argmax(np.abs(found.residuals_mk)))].line
    others_k = _other_forms(found.points)
    best = min(others_k, key=others_k.__getitem__, default=None)
    advice = text("No other form does much better: check the points.")
    if best and others_k[best] < CLEARLY_BETTER * worst_k:
        advice = text("The form “{form}” comes within {distance:.2g} K.", form=best, distance=round(others_k[best], 6))
    return text(
        "The curve misses its own points by up to {distance:.3g} K (row {row}). {advice}",
        distance=worst_k,
        row=row,
        advice=advice,
    )


def _other_forms(points: list[Point]) -> dict[str, float]:
    """The worst residual of each form that stays monotonic, by its name as it is typed."""
    forms: dict[str, CurveForm] = {
        "callendar": CallendarForm(),
        "steinhart-hart": SteinhartHartForm(),
        "polynomial, form=log": PolynomialForm(form="log"),
        "polynomial, form=linear": PolynomialForm(form="linear"),
    }
    r_ohm = _columns(points)[1]
    worst_k = {}
    for name, form in forms.items():
        with suppress(InputError):
            other = _fit(form, points)
            is_foreign = isinstance(other.curve, CallendarCurve) and doubts_of(other.curve)
            if other.curve.is_monotonic(r_ohm.min(), r_ohm.max()) and not is_foreign:
                terms = other.coefficients.get("coefficients")
                worst_k[f"{name}, degree={len(terms) - 1}" if terms else name] = _worst_k(other)
    return worst_k
