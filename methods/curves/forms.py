"""Curves as the forms that they are typed in."""

from typing import Any

from methods.curves.calculator import calculate
from methods.curves.curve import Curve
from methods.curves.platinum import SUBRANGES, PlatinumCurve
from methods.curves.polynomial import PolynomialCurve
from resources.errors import InputError
from resources.i18n import _


def is_asked(subrange: str, name: str) -> bool:
    """Whether an ITS-90 form has this field for this sub-range."""
    chosen = next(each for key, each in SUBRANGES.items() if key.lower() == subrange)
    return name in ("subrange", "rtpw_ohm", *chosen.terms) or (name == "a_above" and chosen.high_k < 274)


def forms_of_curve(curve: Curve | None) -> tuple[str, list[dict[str, Any]]]:
    if curve is None:
        return "its90", []
    if isinstance(curve, PolynomialCurve):
        return curve.kind, [dict(piece) for piece in curve.pieces]
    if isinstance(curve, PlatinumCurve) and (main := curve.below or curve.above):
        above = {"a_above": curve.above[1].get("a")} if curve.above and curve.above != main else {}
        return curve.kind, [{"subrange": main[0].lower(), "rtpw_ohm": curve.rtpw_ohm, **main[1], **above}]
    return curve.kind, [dict(curve)]


def curve_from_forms(kind: str, typed: list[dict[str, str]]) -> Curve:
    """A coefficient that is left blank is refused: a forgotten one would pass for zero."""
    first, *others = typed
    if kind == "its90" and (blank := [name for name, text in first.items() if not text.strip() and name != "a_above"]):
        raise InputError(_("Fill in: {names}", names=", ".join(blank)))
    curves = [
        calculate(kind, each).curve for each in (first, *(each for each in others if each["coefficients"].strip()))
    ]
    if len(curves) == 1:
        return curves[0]
    colder, warmer = (piece for curve in curves if isinstance(curve, PolynomialCurve) for piece in curve.pieces)
    if not colder.t_min_k < warmer.t_min_k <= colder.t_max_k < warmer.t_max_k:
        raise InputError(_("The two polynomials must meet or overlap, the colder one first"))
    return PolynomialCurve(pieces=(colder, warmer))
