"""Any curve that a certificate may hold, as it is stored."""

from typing import Annotated, Any

from pydantic import Field, TypeAdapter

from methods.curves.callendar import CallendarCurve
from methods.curves.lakeshore import ChebyshevCurve, TableCurve
from methods.curves.platinum import PlatinumCurve
from methods.curves.polynomial import PolynomialCurve
from methods.curves.steinhart import SteinhartHartCurve

Curve = Annotated[
    PlatinumCurve | PolynomialCurve | CallendarCurve | SteinhartHartCurve | TableCurve | ChebyshevCurve,
    Field(discriminator="kind"),
]


def load_curve(stored: dict[str, Any]) -> Curve:
    return TypeAdapter(Curve).validate_python(stored)
