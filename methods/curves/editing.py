"""A stored curve as the forms that it is edited in, and back."""

from typing import Any

from methods.curves.calculator import calculate
from methods.curves.curve import Curve
from methods.curves.forms import FORMS, NO_SUBRANGE, subrange_name
from methods.curves.platinum import SUBRANGES, PlatinumCurve
from methods.curves.polynomial import PolynomialCurve
from methods.frame.report import heading
from methods.frame.settings import describe
from resources.errors import InputError
from resources.i18n import _

FIT_SETTINGS = ("subrange", "subrange_above", "rtpw_ohm", "form")
_MAY_BE_BLANK = {"callendar": ("c", "beta"), "polynomial": ("A", "B", "t_min_k", "t_max_k", "coefficients")}


def is_asked(subrange: str, subrange_above: str, name: str) -> bool:
    """Whether an ITS-90 form has this field for these sub-ranges."""
    first = SUBRANGES[subrange_name(subrange)]
    asked = ["subrange", "rtpw_ohm", *first.terms]
    if first.low_k < 273:
        asked.append("subrange_above")
        if subrange_above != NO_SUBRANGE:
            asked += [f"{key}_above" for key in SUBRANGES[subrange_name(subrange_above)].terms]
    return name in asked


def form_kind(curve: Curve) -> str:
    return "lakeshore" if curve.kind in ("table", "chebyshev") else curve.kind


def field_label(kind: str, name: str) -> str:
    """What the form of that kind of curve calls a coefficient."""
    declared = describe(FORMS[kind]).get(name)
    return heading(declared.label, declared.unit) if declared else name


def forms_of_curve(curve: Curve | None) -> tuple[str, list[dict[str, Any]]]:
    if curve is None:
        return "its90", []
    if isinstance(curve, PolynomialCurve):
        return curve.kind, [dict(piece) for piece in curve.pieces]
    if isinstance(curve, PlatinumCurve) and (first := curve.below or curve.above):
        values = {"subrange": first[0].lower(), "rtpw_ohm": curve.rtpw_ohm, **first[1]}
        if curve.above and curve.above != first:
            values["subrange_above"] = curve.above[0].lower()
            values |= {f"{key}_above": value for key, value in curve.above[1].items()}
        return curve.kind, [values]
    return form_kind(curve), [dict(curve)]


def curve_from_forms(kind: str, typed: list[dict[str, str]]) -> Curve:
    """A coefficient that is left blank is refused: a forgotten one would pass for zero."""
    first, *others = typed
    if blank := [name for name, text in first.items() if not text.strip() and name not in _MAY_BE_BLANK.get(kind, ())]:
        labels = [_("“{label}”", label=field_label(kind, name)) for name in blank]
        raise InputError(_("Fill in: {names}", names=", ".join(labels)))
    curves = [
        calculate(kind, each).curve for each in (first, *(each for each in others if each["coefficients"].strip()))
    ]
    if len(curves) == 1:
        return curves[0]
    colder, warmer = (piece for curve in curves if isinstance(curve, PolynomialCurve) for piece in curve.pieces)
    if not colder.t_min_k < warmer.t_min_k <= colder.t_max_k < warmer.t_max_k:
        raise InputError(_("The two polynomials must meet or overlap, the colder one first"))
    return PolynomialCurve(pieces=(colder, warmer))
