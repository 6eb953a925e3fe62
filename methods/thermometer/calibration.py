"""The thermometer's curve through its first series (11.6, 12.2.1)."""

import math
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np

from methods.curves.its90 import TPW_K
from methods.curves.platinum import PlatinumCurve, doubts, fit_deviation
from methods.curves.polynomial import PolynomialCurve, Shape, fit_polynomial
from methods.thermometer import tables
from methods.thermometer.points import Survey
from methods.thermometer.settings import ThermometerSettings
from resources.i18n import Text, text


@dataclass
class Calibration:
    curve: PlatinumCurve | PolynomialCurve
    values: dict[str, Any]
    residuals_mk: list[float]
    warnings: list[Text] = field(default_factory=list)
    workings: dict[str, Any] = field(default_factory=dict)

    def is_usable(self, survey: Survey) -> bool:
        return all(math.isfinite(self.curve.slope_ohm_per_k(r_ohm)) for p in survey.points for r_ohm in p.each_ohm)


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
    return Calibration(curve, {"below": below[1], "above": above[1]}, residuals_mk, warnings)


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
    workings = {"leave_one_out_mk": [1e3 * fit.leave_one_out_k for fit in fits], "step_mk": step_mk}
    values = {"polynomials": [piece.model_dump(mode="json") for piece in curve.pieces]}
    residuals_mk = [1e3 * float(residual) for fit in fits for residual in fit.residuals_k]
    return Calibration(curve, values, residuals_mk, warnings, workings if math.isfinite(step_mk) else {})
