"""The thermometer's curve through its first series (11.6, 12.2.1)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, cast

import numpy as np

from methods.curves.its90 import TPW_K, reference_w
from methods.curves.platinum import PlatinumCurve, doubts, fit_deviation
from methods.curves.polynomial import Fit, PolynomialCurve, Shape, fit_polynomial
from methods.thermometer import tables
from methods.thermometer.errors import errors_mk, scatter_mk
from methods.thermometer.points import Point, Survey, shown_label
from methods.thermometer.settings import ThermometerSettings
from methods.thermometer.uncertainty import Node, Propagation
from resources.i18n import Text, text

GREATEST_DEVIATION = 0.15  # of ΔW/(W − 1); the least pure platinum of table 3 has 0.03
UNCONFIRMED_LIMITS = 5  # a left-out end point is extrapolated to, so it may well miss by a few permitted errors


@dataclass
class Calibration:
    """A thermometer's fitted curve, with its residuals."""

    curve: PlatinumCurve | PolynomialCurve
    values: dict[str, Any]
    residuals_mk: list[float]
    warnings: list[Text] = field(default_factory=list)
    workings: dict[str, Any] = field(default_factory=dict)
    is_absurd: bool = False  # no such thermometer has this curve, however small its residuals
    doubts: list[Text] = field(default_factory=list)  # of the warnings, those that call its points inconsistent
    purity_misses_mk: list[float] = field(default_factory=list)  # over the limit, at the points of series 0
    spare_residuals_mk: list[float] = field(default_factory=list)  # within the limit, at points that only test it

    def propagation(self, settings: ThermometerSettings, survey: Survey) -> Propagation:
        tpw, *nodes = (
            Node(point.t_k, point.r_ohm, scatter_mk(errors_mk(self.curve, point)))
            for point in (survey.tpws[0], *survey.fitted)
        )
        return Propagation(settings, self.curve, tuple(nodes), tpw, self.workings.get("leave_one_out_mk", ()))

    def is_usable(self, survey: Survey) -> bool:
        """Whether every reading has a temperature, and every point a slope."""
        if self.is_absurd:
            return False
        every_ohm = np.concatenate([point.each_ohm for point in survey.points])
        return bool(np.isfinite(self.curve.temperatures_k(every_ohm)).all()) and all(
            math.isfinite(self.curve.slope_ohm_per_k(point.r_ohm)) for point in survey.points
        )


def calibrate_platinum(settings: ThermometerSettings, survey: Survey) -> Calibration:
    rtpw_ohm = survey.tpws[0].r_ohm

    def deviation(name: str, is_below: bool) -> tuple[str, dict[str, float]]:
        points = [point for point in survey.fitted if (point.t_k < TPW_K) == is_below]
        return fit_deviation(name, [point.t_k for point in points], [point.r_ohm / rtpw_ohm for point in points])

    below = deviation("N2" if settings.range == "77-373" else "H2", True)
    above = deviation("In", False)
    curve = PlatinumCurve(rtpw_ohm=rtpw_ohm, below=below, above=above, limits_k=settings.range_k)
    t_k = [point.t_k for point in survey.fitted]
    r_ohm = [point.r_ohm for point in survey.fitted]
    residuals_mk = (1e3 * (curve.temperatures_k(np.array(r_ohm)) - t_k)).tolist()
    is_platinum = all(
        abs(r / rtpw_ohm - reference_w(t)) <= GREATEST_DEVIATION * abs(reference_w(t) - 1) + 1e-4
        for t, r in zip(t_k, r_ohm, strict=True)
    )
    is_absurd = not (is_platinum and curve.is_monotonic(min(r_ohm), max(r_ohm)))
    doubted = doubts(curve, t_k, r_ohm, settings.limit_mk)
    values = {"below": below[1], "above": above[1]}
    calibration = Calibration(curve, values, residuals_mk, [*doubted], is_absurd=is_absurd, doubts=doubted)
    for point, residual_mk in zip(survey.fitted, residuals_mk, strict=True):
        if abs(residual_mk) > settings.limit_mk:
            calibration.warnings.append(off_the_curve(point, residual_mk))
    _test_by_spare_points(settings, survey, calibration)
    return calibration


def off_the_curve(point: Point, apart_mk: float) -> Text:
    return text("{point} lies {apart:.1f} mK off the curve.", point=point.name_with_rows, apart=apart_mk)


def _test_by_spare_points(settings: ThermometerSettings, survey: Survey, calibration: Calibration) -> None:
    """An exact solve has no residuals, so points that were measured but not fitted are its only test."""
    curve = calibration.curve
    highest_k = max(each.t_k for each in survey.fitted)
    for point in survey.series(0) + survey.series(1):
        nearest = min(survey.fitted, key=lambda each: abs(each.t_k - point.t_k))
        is_beside = abs(nearest.t_k - point.t_k) <= 1
        is_inside = settings.range_k[0] <= point.t_k <= max(settings.range_k[1], highest_k) + 1.2  # 101 °C counts
        if point in survey.fitted or point in survey.repeated or not (is_inside or is_beside):
            continue
        apart_mk = 1e3 * (curve.temperature_k(point.r_ohm) - point.t_k)
        if not abs(apart_mk) > settings.limit_mk:
            if math.isfinite(apart_mk):
                calibration.spare_residuals_mk.append(apart_mk)
            continue
        (calibration.residuals_mk if point.series else calibration.purity_misses_mk).append(apart_mk)
        calibration.warnings.append(off_the_curve(point, apart_mk))
        spread_mk = sum(float(np.ptp(errors_mk(curve, each))) for each in (point, nearest))
        if is_beside and abs(apart_mk) > settings.limit_mk + spread_mk:
            survey.problems.append(
                text(
                    "{point} and {other} contradict each other: measure both again.",
                    point=point.name,
                    other=nearest.name,
                )
            )
        elif point.t_k > highest_k + 1:
            calibration.warnings.append(
                text("The curve is extrapolated there. Check the point, or add one near it to the first series.")
            )


@lru_cache(maxsize=64)  # a guided run asks for the same fit after each point of its second series
def _fit(form: Shape, t_k: tuple[float, ...], r_ohm: tuple[float, ...]) -> Fit:
    return fit_polynomial(form, t_k, r_ohm, tables.RHFE_DEGREES)


def _test_end_point(settings: ThermometerSettings, form: Shape, points: list[Point], end: Point) -> list[Text]:
    """A polynomial bends to its end point, so a slip there leaves no residual. The other points must predict it."""
    others = [point for point in points if point is not end]
    fit = _fit(form, tuple(each.t_k for each in others), tuple(each.r_ohm for each in others))
    distance_mk = 1e3 * abs(PolynomialCurve(pieces=(fit.polynomial,)).temperature_k(end.r_ohm) - end.t_k)
    if not UNCONFIRMED_LIMITS * settings.limit_mk < distance_mk < math.inf:
        return []
    return [
        text(
            "The other points do not confirm point {label} ({t:.3f} K): they put it {distance:.0f} mK away. "
            "Check it, or add points near it.",
            label=shown_label(end.label),
            t=end.t_k,
            distance=distance_mk,
        )
    ]


def fit_rhodium_iron(t_k: Sequence[float], r_ohm: Sequence[float]) -> tuple[PolynomialCurve, list[Fit]]:
    fits = []
    for form, (low_k, high_k) in tables.RHFE_SPANS_K.items():
        inside = [index for index, each in enumerate(t_k) if low_k <= each <= high_k]
        span_k = tuple(t_k[index] for index in inside)
        span_ohm = tuple(r_ohm[index] for index in inside)
        fits.append(_fit(cast(Shape, form), span_k, span_ohm))
    return PolynomialCurve(pieces=tuple(fit.polynomial for fit in fits), joint_k=tables.RHFE_JOINT_K), fits


def calibrate_rhodium_iron(settings: ThermometerSettings, survey: Survey) -> Calibration:
    measured_ohm = [point.r_ohm for point in survey.fitted]
    curve, fits = fit_rhodium_iron([point.t_k for point in survey.fitted], measured_ohm)
    warnings = []
    for fit, (form, (low_k, high_k)) in zip(fits, tables.RHFE_SPANS_K.items(), strict=True):
        points = [point for point in survey.fitted if low_k <= point.t_k <= high_k]
        worst = int(np.abs(fit.residuals_k).argmax())
        index, distance_k = fit.outlier or (worst, -float(fit.residuals_k[worst]))
        if 1e3 * abs(distance_k) > settings.limit_mk * (tables.WANDER_SHARE if fit.outlier else 1):
            warnings.append(
                text(
                    "Point {label} ({t:.3f} K) stands out by {distance:.1f} mK. "
                    "It was kept in the fit: measure it again.",
                    label=shown_label(points[index].label),
                    t=points[index].t_k,
                    distance=1e3 * distance_k,
                )
            )
        end = min(points, key=lambda point: point.t_k if form == "linear" else -point.t_k)
        if not (fit.outlier and points[fit.outlier[0]] is end):
            warnings += _test_end_point(settings, cast(Shape, form), points, end)
    if not (is_monotonic := curve.is_monotonic(min(measured_ohm), max(measured_ohm))):
        warnings.append(text("The curve is not monotonic: one of the points is probably wrong."))
    step_mk = 1e3 * (PolynomialCurve(pieces=curve.pieces[1:]).temperature_k(curve.joint_ohm) - tables.RHFE_JOINT_K)
    if abs(step_mk) > settings.limit_mk:
        warnings.append(text("The two polynomials differ by {step:.1f} mK at 29 K.", step=step_mk))
    # With no point that serves both, only the step shows that the polynomials fail between their points.
    is_bridged = any(all(low <= p.t_k <= high for low, high in tables.RHFE_SPANS_K.values()) for p in survey.fitted)
    is_absurd = not (is_monotonic and (math.isfinite(step_mk) if is_bridged else abs(step_mk) <= settings.limit_mk))
    workings = {"leave_one_out_mk": [1e3 * fit.leave_one_out_k for fit in fits], "step_mk": step_mk}
    values = {"polynomials": [piece.model_dump(mode="json") for piece in curve.pieces]}
    residuals_mk = [1e3 * float(residual) for fit in fits for residual in fit.residuals_k]
    # The first TPW is not fitted and comes before any cooling: a miss there is the curve's fault, not the part's.
    if abs(apart_mk := float(errors_mk(curve, survey.tpws[0]).mean())) > settings.limit_mk:
        residuals_mk.append(apart_mk)
        warnings.append(off_the_curve(survey.tpws[0], apart_mk))
    return Calibration(curve, values, residuals_mk, warnings, workings, is_absurd)
