"""The thermometer's curve through its first series (11.6, 12.2.1)."""

import math
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np

from methods.curves.its90 import TPW_K, reference_w
from methods.curves.platinum import PlatinumCurve, doubts, fit_deviation
from methods.curves.polynomial import PolynomialCurve, Shape, fit_polynomial
from methods.thermometer import tables
from methods.thermometer.points import Survey
from methods.thermometer.settings import ThermometerSettings
from resources.i18n import Text, text

GREATEST_DEVIATION = 0.15  # of ΔW/(W − 1); the least pure platinum of table 3 has 0.03


@dataclass
class Calibration:
    curve: PlatinumCurve | PolynomialCurve
    values: dict[str, Any]
    residuals_mk: list[float]
    warnings: list[Text] = field(default_factory=list)
    workings: dict[str, Any] = field(default_factory=dict)
    is_absurd: bool = False  # no such thermometer has this curve, however small its residuals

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

    below, above = deviation("N2" if settings.range == "77-373" else "H2", True), deviation("In", False)
    curve = PlatinumCurve(rtpw_ohm=rtpw_ohm, below=below, above=above, limits_k=settings.range_k)
    t_k, r_ohm = [point.t_k for point in survey.fitted], [point.r_ohm for point in survey.fitted]
    residuals_mk = (1e3 * (curve.temperatures_k(np.array(r_ohm)) - t_k)).tolist()
    warnings = doubts(curve, t_k, r_ohm, settings.limit_mk)
    for point in survey.series(0):  # measured anyway, and the only test of the points at 234 and 303 K
        apart_mk = 1e3 * (curve.temperature_k(point.r_ohm) - point.t_k)
        if min(t_k) <= point.t_k <= max(t_k) + 1 and abs(apart_mk) > settings.limit_mk:
            warnings.append(text("{point} lies {apart:.1f} mK off the curve.", point=point.name, apart=apart_mk))
    is_platinum = all(
        abs(r / rtpw_ohm - reference_w(t)) <= GREATEST_DEVIATION * abs(reference_w(t) - 1) + 1e-4
        for t, r in zip(t_k, r_ohm, strict=True)
    )
    is_absurd = not (is_platinum and curve.is_monotonic(min(r_ohm), max(r_ohm)))
    return Calibration(curve, {"below": below[1], "above": above[1]}, residuals_mk, warnings, is_absurd=is_absurd)


def calibrate_rhodium_iron(settings: ThermometerSettings, survey: Survey) -> Calibration:
    fits, warnings = [], []
    for form, (low_k, high_k) in tables.RHFE_SPANS_K.items():
        points = [point for point in survey.fitted if low_k <= point.t_k <= high_k]
        t_k, r_ohm = [point.t_k for point in points], [point.r_ohm for point in points]
        fits.append(fit := fit_polynomial(cast(Shape, form), t_k, r_ohm, tables.RHFE_DEGREES))
        worst = int(np.abs(fit.residuals_k).argmax())
        index, distance_k = fit.outlier or (worst, -float(fit.residuals_k[worst]))
        if 1e3 * abs(distance_k) > settings.limit_mk * (tables.WANDER_SHARE if fit.outlier else 1):
            warnings.append(
                text(
                    "Point {label} ({t:.3f} K) stands out by {distance:.1f} mK. "
                    "It was kept in the fit: measure it again.",
                    label=points[index].label,
                    t=points[index].t_k,
                    distance=1e3 * distance_k,
                )
            )
    curve = PolynomialCurve(pieces=tuple(fit.polynomial for fit in fits), joint_k=tables.RHFE_JOINT_K)
    measured_ohm = [point.r_ohm for point in survey.fitted]
    if not curve.is_monotonic(min(measured_ohm), max(measured_ohm)):
        warnings.append(text("The curve is not monotonic: one of the points is probably wrong."))
    step_mk = 1e3 * (PolynomialCurve(pieces=curve.pieces[1:]).temperature_k(curve.joint_ohm) - tables.RHFE_JOINT_K)
    if abs(step_mk) > settings.limit_mk:
        warnings.append(text("The two polynomials differ by {step:.1f} mK at 29 K.", step=step_mk))
    # With no point that serves both, only the step shows that the polynomials fail between their points.
    is_bridged = any(all(low <= p.t_k <= high for low, high in tables.RHFE_SPANS_K.values()) for p in survey.fitted)
    is_absurd = not (math.isfinite(step_mk) if is_bridged else abs(step_mk) <= settings.limit_mk)
    workings = {"leave_one_out_mk": [1e3 * fit.leave_one_out_k for fit in fits], "step_mk": step_mk}
    values = {"polynomials": [piece.model_dump(mode="json") for piece in curve.pieces]}
    residuals_mk = [1e3 * float(residual) for fit in fits for residual in fit.residuals_k]
    return Calibration(curve, values, residuals_mk, warnings, workings, is_absurd)
