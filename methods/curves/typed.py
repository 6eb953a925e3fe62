"""A curve from its typed coefficients."""

from methods.curves.calculation import Calculation
from methods.curves.callendar import TYPES, CallendarCurve
from methods.curves.forms import MAX_DEGREE, CallendarForm, CurveForm, Its90Form, PolynomialForm, SteinhartHartForm
from methods.curves.platinum import SUBRANGES, Deviation, PlatinumCurve
from methods.curves.polynomial import Polynomial, PolynomialCurve
from methods.curves.steinhart import SteinhartHartCurve
from methods.frame.settings import require_rising
from resources.errors import InputError
from resources.i18n import _, text

_NOT_COEFFICIENTS = ("convert_ohm", "serial", "subrange", "subrange_above", "rtpw_ohm", "limit_mk", "form", "degree")
NOMINAL_R0_OHM = 100.0


def typed_coefficients(form: CurveForm) -> list[str]:
    """The names of those that were given."""
    defaults = type(form)()
    return [
        name
        for name, value in form
        if name not in (*_NOT_COEFFICIENTS, "notation") and value != getattr(defaults, name)
    ]


def typed_curve(form: CurveForm, printed: dict[str, str]) -> Calculation:
    """`printed` has the names that a certificate gives to settings."""
    if isinstance(form, Its90Form):
        return _its90(form, printed)
    if isinstance(form, PolynomialForm):
        return _polynomial(form)
    if isinstance(form, CallendarForm):
        return _callendar(form)
    if isinstance(form, SteinhartHartForm):
        return _steinhart_hart(form)
    raise InputError(_("Give the .340 or .cof file"))


def no_rtpw() -> InputError:
    return InputError(_("Give rtpw_ohm, the resistance at the triple point of water"))


def platinum_calculation(rtpw_ohm: float, deviations: dict[str, Deviation]) -> Calculation:
    """`deviations` go by the ending of their coefficients' names. The second rules above the triple point."""
    curve = PlatinumCurve.of(rtpw_ohm, deviations[""])
    if above := deviations.get("_above"):
        curve = PlatinumCurve(rtpw_ohm=rtpw_ohm, below=curve.below, above=above)
    named = {key + ending: value for ending, (_name, own) in deviations.items() for key, value in own.items()}
    return Calculation(curve, named)


def _its90(form: Its90Form, printed: dict[str, str]) -> Calculation:
    if form.rtpw_ohm is None:
        raise no_rtpw()
    typed = {name: getattr(form, name) for name in typed_coefficients(form)}
    deviations = {
        ending: (name, {key: typed.get(key + ending, 0.0) for key in SUBRANGES[name].terms})
        for ending, name in form.subranges.items()
    }
    found = platinum_calculation(form.rtpw_ohm, deviations)
    for stranger in sorted(typed.keys() - found.coefficients.keys()):
        key = stranger.removesuffix("_above")
        name = form.subranges.get(stranger.removeprefix(key), form.subranges[""])
        raise InputError(_("Sub-range {name} has no coefficient {key}", name=name, key=key))
    if missing := [printed.get(key, key) for key in found.coefficients if key not in typed]:
        if "subrange" not in form.model_fields_set:
            found.warnings.append(text("No sub-range is given, so {name} was taken.", name=form.subranges[""]))
        found.warnings.append(text("Not given, so taken as zero: {names}", names=", ".join(missing)))
    return found


def _polynomial(form: PolynomialForm) -> Calculation:
    if not 2 <= len(form.coefficients) <= MAX_DEGREE + 1:
        raise InputError(_("Give a file of points, or the polynomial's coefficients with A and B"))
    require_rising(form, "t_min_k", "t_max_k")
    polynomial = Polynomial(**form.model_dump(include=set(Polynomial.model_fields)))
    return Calculation(PolynomialCurve(pieces=(polynomial,)), polynomial.model_dump(mode="json"))


def _callendar(form: CallendarForm) -> Calculation:
    typed = {"r0_ohm": form.r0_ohm, "a": form.a, "b": form.b, "c": form.c}
    if (form.alpha, form.delta, form.beta) != (None, None, None):
        if form.alpha is None or form.delta is None or (form.a, form.b, form.c) != (None, None, None):
            raise InputError(_("Give either a, b and c, or alpha, delta and beta"))
        typed["a"] = form.alpha * (1 + form.delta / 100)
        typed["b"] = -form.alpha * form.delta / 1e4
        typed["c"] = None if form.beta is None else -form.alpha * form.beta / 1e8
    nominal = {"r0_ohm": NOMINAL_R0_OHM, "a": TYPES["pt385"].a, "b": TYPES["pt385"].b}
    given = {name: value for name, value in typed.items() if value is not None}
    found = callendar_calculation(CallendarCurve.model_validate(nominal | given))
    if missing := [name for name in nominal if name not in given]:
        found.warnings.append(text("Not given, so taken as a nominal Pt100's: {names}", names=", ".join(missing)))
    return found


def callendar_calculation(curve: CallendarCurve) -> Calculation:
    return Calculation(curve, {"r0_ohm": curve.r0_ohm, **curve.coefficients._asdict()})


def _steinhart_hart(form: SteinhartHartForm) -> Calculation:
    if form.a is None or form.b is None:
        raise InputError(_("Give a file of points, or the coefficients a, b and c"))
    require_rising(form, "t_min_k", "t_max_k")
    curve = SteinhartHartCurve(a=form.a, b=form.b, c=form.c or 0.0, t_min_k=form.t_min_k, t_max_k=form.t_max_k)
    found = Calculation(curve, curve.model_dump(include={"a", "b", "c"}))
    if form.c is None:
        found.warnings.append(text("Not given, so taken as zero: {names}", names="c"))
    return found
