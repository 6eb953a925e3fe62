"""A curve from typed coefficients or fitted to a file's points: the `curve` command and the calculator page."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, cast

from methods.curves import platinum
from methods.curves.callendar import CallendarCurve
from methods.curves.curve import Curve
from methods.curves.its90 import TPW_K
from methods.curves.platinum import SUBRANGES, PlatinumCurve
from methods.curves.polynomial import Polynomial, PolynomialCurve, Shape, fit_polynomial
from methods.frame.readings import Column, Reading
from methods.frame.settings import Form, parse_form, setting
from resources import units
from resources.errors import InputError
from resources.i18n import N_, Text, _, text

COLUMNS = (
    Column("t_k", N_("Temperature"), "K", plausible=(0.01, 1300)),
    Column("r_ohm", N_("Resistance"), "ohm"),
)
CURVE_LABELS = {"its90": N_("ITS-90 (platinum)"), "polynomial": N_("Polynomial T(R)"), "callendar": N_("R0, A, B")}
MAX_DEGREE = 20


class CurveForm(Form):
    """What every kind of curve is asked."""

    convert_ohm: tuple[float, ...] = setting((), N_("Resistances to convert"), group="hidden", bounds=(1e-9, 1e12))


class Its90Form(CurveForm):
    """An ITS-90 curve as it is typed."""

    subrange: str = setting(
        "h2",
        N_("Sub-range"),
        units.KELVIN,
        choices={name.lower(): f"{name}: {each.low_k:.0f}–{each.high_k:.0f}" for name, each in SUBRANGES.items()},
    )
    rtpw_ohm: float | None = setting(None, N_("Resistance at the TPW"), units.OHM, bounds=(1e-3, 1e5))
    a: float | None = setting(None, "a")
    b: float | None = setting(None, "b")
    c: float | None = setting(None, "c")
    c1: float | None = setting(None, "c1")
    c2: float | None = setting(None, "c2")
    c3: float | None = setting(None, "c3")
    c4: float | None = setting(None, "c4")
    c5: float | None = setting(None, "c5")
    m: float | None = setting(None, "m")
    a_above: float | None = setting(None, N_("a above 273.16 K"))
    limit_mk: float = setting(5.0, N_("Permitted error"), units.MILLIKELVIN, group="hidden", bounds=(0, 1e4))

    @property
    def name(self) -> str:
        return next(name for name in SUBRANGES if name.lower() == self.subrange)


class PolynomialForm(CurveForm):
    """A polynomial as it is typed."""

    form: str = setting("linear", N_("Form"), choices={"linear": "(R − A)/B", "log": "ln((R − A)/B)"})
    degree: int | None = setting(None, N_("Degree"), group="hidden", bounds=(1, MAX_DEGREE))
    A: float = setting(0.0, "A", units.OHM)
    B: float = setting(1.0, "B", units.OHM, bounds=(1e-9, 1e12))
    coefficients: tuple[float, ...] = setting((), N_("Coefficients A0; A1; …"))
    t_min_k: float = setting(1.0, N_("Lowest temperature"), units.KELVIN, bounds=(0.01, 1300))
    t_max_k: float = setting(400.0, N_("Highest temperature"), units.KELVIN, bounds=(0.01, 1300))


class CallendarForm(CurveForm):
    """A Callendar curve as it is typed."""

    r0_ohm: float = setting(100.0, "R0", units.OHM, bounds=(1e-3, 1e5))
    a: float = setting(3.9083e-3, "A", bounds=(1e-3, 1e-2))
    b: float = setting(-5.775e-7, "B", bounds=(-1e-5, 1e-5))


FORMS: dict[str, type[CurveForm]] = {"its90": Its90Form, "polynomial": PolynomialForm, "callendar": CallendarForm}


@dataclass
class Calculation:
    """A fitted or given curve, with its residuals and conversions."""

    curve: Curve
    coefficients: dict[str, Any]
    points: list[Reading] = field(default_factory=list)
    residuals_mk: list[float] = field(default_factory=list)
    convert_ohm: tuple[float, ...] = ()
    converted_k: list[float] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)


def calculate(kind: str, given: Mapping[str, Any], points: list[Reading] | None = None) -> Calculation:
    form = parse_form(FORMS[kind], given)
    if isinstance(form, Its90Form):
        found = _fit_its90(form, points) if points else _typed_its90(form)
    elif isinstance(form, PolynomialForm):
        found = _fit_polynomial(form, points) if points else _typed_polynomial(form)
    else:
        if points:
            raise InputError(_("R0, A and B are fitted by the pairing method; here they can only be typed"))
        coefficients = form.model_dump(exclude={"convert_ohm"})
        found = Calculation(CallendarCurve(**coefficients), coefficients)
    found.convert_ohm = form.convert_ohm
    for r_ohm in form.convert_ohm:
        try:
            found.converted_k.append(t_k := found.curve.require_temperature_k(r_ohm))
        except InputError as error:
            raise InputError(f"convert_ohm: {error}") from None
        if not found.curve.covers(t_k):
            found.warnings.append(text("{ohm} Ω lies beyond the calibrated range: extrapolated.", ohm=r_ohm))
    return found


def convert(curve: Curve, number: float, unit: str) -> tuple[float, float, float]:
    """Resistance, temperature in kelvins and slope in Ω/K, from a resistance or from a temperature in K or °C."""
    if unit == units.OHM:
        if number <= 0:
            raise InputError(_("A resistance must be above zero"))
        r_ohm = number
        t_k = curve.require_temperature_k(number)
    else:
        t_k = number + (units.ZERO_CELSIUS_K if unit == units.CELSIUS else 0)
        r_ohm = curve.resistance_ohm(t_k)
        if math.isnan(r_ohm) or curve.convert(r_ohm) is None:
            low_k, high_k = curve.range_k
            raise InputError(_("{t} K is outside the curve ({low:.6g} to {high:.6g} K)", t=t_k, low=low_k, high=high_k))
    return r_ohm, t_k, curve.slope_ohm_per_k(r_ohm)


def _typed_its90(form: Its90Form) -> Calculation:
    if form.rtpw_ohm is None:
        raise InputError(_("Give rtpw_ohm, the resistance at the triple point of water"))
    terms = SUBRANGES[form.name].terms
    every = {key for subrange in SUBRANGES.values() for key in subrange.terms}
    typed = {key: value for key, value in form if key in every and value is not None}
    if strangers := sorted(typed.keys() - terms.keys()):
        raise InputError(_("Sub-range {name} has no coefficient {key}", name=form.name, key=strangers[0]))
    coefficients = {key: typed.get(key, 0.0) for key in terms}
    above = [("In", {"a": form.a_above})] if form.a_above is not None else []
    found = Calculation(PlatinumCurve.of(form.rtpw_ohm, (form.name, coefficients), *above), coefficients)
    if missing := [key for key in terms if key not in typed]:
        found.warnings.append(text("Not given, so taken as zero: {names}", names=", ".join(missing)))
    return found


def _fit_its90(form: Its90Form, points: list[Reading]) -> Calculation:
    at_tpw = [point.values["r_ohm"] for point in points if abs(point.values["t_k"] - TPW_K) < 5e-4]
    rtpw_ohm = form.rtpw_ohm or (sum(at_tpw) / len(at_tpw) if at_tpw else None)
    if rtpw_ohm is None:
        raise InputError(_("Give rtpw_ohm, the resistance at the triple point of water"))
    used = [point for point in points if platinum.serves(form.name, point.values["t_k"])]
    t_k, r_ohm = _columns(used)
    deviation = platinum.fit_deviation(form.name, t_k, [each / rtpw_ohm for each in r_ohm])
    curve = PlatinumCurve.of(rtpw_ohm, deviation)
    residuals_mk = [1e3 * (curve.temperature_k(r) - t) for t, r in zip(t_k, r_ohm, strict=True)]
    if any(map(math.isnan, residuals_mk)):
        raise InputError(_("These points do not lie on a platinum curve: check rtpw_ohm and the units"))
    found = Calculation(curve, deviation[1], used, residuals_mk)
    found.warnings = platinum.doubts(curve, t_k, r_ohm, form.limit_mk)
    if max(map(abs, residuals_mk)) > form.limit_mk:
        worst = max(range(len(used)), key=lambda index: abs(residuals_mk[index]))
        found.warnings.append(_stands_out(used[worst], -residuals_mk[worst] / 1e3))
    if len(used) < len(points):
        left_out = len(points) - len(used)
        found.warnings.append(text("Points outside the sub-range, left out: {count}", count=left_out))
    return found


def _typed_polynomial(form: PolynomialForm) -> Calculation:
    if not 2 <= len(form.coefficients) <= MAX_DEGREE + 1:
        raise InputError(_("Give a file of points, or the polynomial's coefficients with A and B"))
    polynomial = Polynomial(**form.model_dump(exclude={"degree", "convert_ohm"}))
    return Calculation(PolynomialCurve(pieces=(polynomial,)), polynomial.model_dump(mode="json"))


def _fit_polynomial(form: PolynomialForm, points: list[Reading]) -> Calculation:
    t_k, r_ohm = _columns(points)
    fit = fit_polynomial(cast(Shape, form.form), t_k, r_ohm, [form.degree] if form.degree else range(1, 13))
    curve = PolynomialCurve(pieces=(fit.polynomial,))
    found = Calculation(curve, fit.polynomial.model_dump(mode="json"), points, (1e3 * fit.residuals_k).tolist())
    if fit.outlier:
        found.warnings.append(_stands_out(points[fit.outlier[0]], fit.outlier[1]))
    if not curve.is_monotonic(min(r_ohm), max(r_ohm)):
        found.warnings.append(text("The curve is not monotonic: one of the points is probably wrong."))
    return found


def _columns(points: list[Reading]) -> tuple[list[float], list[float]]:
    return [point.values["t_k"] for point in points], [point.values["r_ohm"] for point in points]


def _stands_out(point: Reading, distance_k: float) -> Text:
    return text(
        "Row {row} ({t} K, {ohm} Ω) stands out by {distance:.4g} K. It was kept in the fit: check it.",
        row=point.line,
        t=point.values["t_k"],
        ohm=point.values["r_ohm"],
        distance=distance_k,
    )
