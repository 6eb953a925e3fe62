"""A fitted or given curve, with what it was made from."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from methods.curves.curve import Curve
from resources.i18n import Text


class Point(NamedTuple):
    """One row of a file of points."""

    line: int
    t_k: float
    r_ohm: float


@dataclass
class Calculation:
    """A fitted or given curve, with its residuals and conversions."""

    curve: Curve
    coefficients: dict[str, Any]
    points: list[Point] = field(default_factory=list)
    residuals_mk: list[float] = field(default_factory=list)
    convert_ohm: tuple[float, ...] = ()
    converted_k: list[float] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)
