"""A platinum thermometer's own curve: the ITS-90 deviation functions ΔW = W − Wr, which take the measured W."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from methods.curves.base import CurveBase
from methods.curves.its90 import LOWEST_K, TPW_K, Array, reference_slope_per_k, reference_t_k, reference_w
from resources.errors import InputError
from resources.i18n import Text, _, text

BELIEVABLE_DEVIATION = 0.04  # of ΔW/(W − 1): industrial platinum has 0.02

Term = Callable[[Array], Array]


def _rise(power: int) -> Term:
    return lambda w: (w - 1) ** power


def _log(power: int) -> Term:
    def term(w: Array) -> Array:
        log_w = product = np.log(w)
        for _factor in range(power - 1):  # numpy's general power is slow for negative bases
            product = product * log_w
        return product

    return term


@dataclass(frozen=True)
class Subrange:
    """One sub-range of ITS-90, with its deviation function."""

    low_k: float
    high_k: float
    terms: dict[str, Term]
    formula: str


_A = {"a": _rise(1)}
_AB = {"a": _rise(1), "b": _rise(2)}
_A_TEXT = "a(W − 1)"
_AB_TEXT = "a(W − 1) + b(W − 1)²"
SUBRANGES = {
    "H2": Subrange(
        13.8033, TPW_K, _AB | {f"c{i}": _log(i + 2) for i in range(1, 6)}, f"{_AB_TEXT} + Σ cᵢ(ln W)ⁱ⁺², i = 1…5"
    ),
    "Ne": Subrange(24.5561, TPW_K, _AB | {f"c{i}": _log(i) for i in range(1, 4)}, f"{_AB_TEXT} + Σ cᵢ(ln W)ⁱ, i = 1…3"),
    "O2": Subrange(54.3584, TPW_K, _AB | {"c1": _log(2)}, f"{_AB_TEXT} + c₁(ln W)²"),
    "Ar": Subrange(83.8058, TPW_K, _A | {"b": lambda w: (w - 1) * np.log(w)}, f"{_A_TEXT} + b(W − 1) ln W"),
    "N2": Subrange(77.0, TPW_K, {"m": _rise(1)}, "m(W − 1)"),  # GOST R 8.854's own, with one nitrogen point
    "HgGa": Subrange(234.3156, 302.9146, _AB, _AB_TEXT),
    "Ga": Subrange(273.15, 302.9146, _A, _A_TEXT),
    "In": Subrange(273.15, 429.7485, _A, _A_TEXT),
    "Sn": Subrange(273.15, 505.078, _AB, _AB_TEXT),
    "Zn": Subrange(273.15, 692.677, _AB, _AB_TEXT),
    "Al": Subrange(273.15, 933.473, _AB | {"c": _rise(3)}, f"{_AB_TEXT} + c(W − 1)³"),
}

Deviation = tuple[str, dict[str, float]]  # a sub-range's name and its coefficients


def deviation_w(deviation: Deviation, w: Array) -> Array:
    name, coefficients = deviation
    return sum((value * SUBRANGES[name].terms[key](w) for key, value in coefficients.items()), np.zeros_like(w))


class PlatinumCurve(CurveBase):
    """A side that has no deviation function of its own borrows the other's slope, for readings just past the TPW."""

    kind: Literal["its90"] = "its90"
    rtpw_ohm: float
    below: Deviation | None = None
    above: Deviation | None = None
    limits_k: tuple[float, float] | None = None  # where a certificate states other ends than its sub-ranges

    @staticmethod
    def of(rtpw_ohm: float, *deviations: Deviation) -> "PlatinumCurve":
        below = next((each for each in deviations if SUBRANGES[each[0]].low_k < 273), None)
        above = next((each for each in deviations if SUBRANGES[each[0]].high_k > 274), None)
        return PlatinumCurve(rtpw_ohm=rtpw_ohm, below=below, above=above)

    @property
    def range_k(self) -> tuple[float, float]:
        low_k = SUBRANGES[self.below[0]].low_k if self.below else 273.15
        return self.limits_k or (low_k, SUBRANGES[self.above[0]].high_k if self.above else TPW_K)

    @property
    def anchor_ohm(self) -> float:
        return 0.999 * self.rtpw_ohm

    def temperatures_k(self, r_ohm: Array) -> Array:
        w = np.where(r_ohm > 0, r_ohm / self.rtpw_ohm, np.nan)
        wr = w.copy()
        for side, deviation in ((w < 1, self.below or self.above), (w > 1, self.above or self.below)):
            if deviation and side.any():
                wr[side] -= deviation_w(deviation, w[side])
        return reference_t_k(wr)


def residual_weights(name: str, t_k: Sequence[float]) -> Array:
    """Below the TPW the slope spans a factor of twenty, so the residuals are weighed as temperatures."""
    is_cold = SUBRANGES[name].high_k <= TPW_K
    return np.array([1 / reference_slope_per_k(each) if is_cold else 1.0 for each in t_k])


def is_believable(t_k: float, w: float) -> bool:
    """Whether any platinum has that W there."""
    wr = reference_w(t_k)
    return abs(w - wr) <= BELIEVABLE_DEVIATION * abs(wr - 1) + 2e-3


def fit_deviation(name: str, t_k: Sequence[float], w: Sequence[float]) -> Deviation:
    """Exact with as many points as coefficients; with more, least squares."""
    terms = SUBRANGES[name].terms
    distinct = len({round(each, 0) for each in t_k if abs(each - TPW_K) > 0.5})
    if distinct < len(terms):
        raise InputError(
            _(
                "Sub-range {name} needs {needed} points besides the triple point of water, and {found} were found",
                name=name,
                needed=len(terms),
                found=distinct,
            )
        )
    measured = np.array(w)
    weights = residual_weights(name, t_k)
    design = np.column_stack([term(measured) for term in terms.values()]) * weights[:, None]
    scales = np.maximum(np.abs(design).max(axis=0), 1e-300)
    wanted = (measured - [reference_w(each) for each in t_k]) * weights
    solution = np.linalg.lstsq(design / scales, wanted, rcond=None)[0] / scales
    return name, dict(zip(terms, map(float, solution), strict=True))


def doubts(curve: PlatinumCurve, t_k: Sequence[float], r_ohm: Sequence[float], limit_mk: float) -> list[Text]:
    """An exact solve has no residuals, so a bad point shows only in the curve's shape."""
    found = []
    if not curve.is_monotonic(min(*r_ohm, curve.anchor_ohm), max(*r_ohm, curve.rtpw_ohm)):
        found.append(text("The curve is not monotonic: one of the points is probably wrong."))
    if not all(is_believable(t, r / curve.rtpw_ohm) for t, r in zip(t_k, r_ohm, strict=True)):
        found.append(text("The points lie too far from pure platinum's curve: check the resistance at the TPW."))
    warm = [(t, r / curve.rtpw_ohm) for t, r in zip(t_k, r_ohm, strict=True) if 83 < t < 272]
    if curve.below and curve.below[0] in ("H2", "Ne", "O2") and len({round(t) for t, _w in warm}) >= 2:
        argon = PlatinumCurve.of(curve.rtpw_ohm, fit_deviation("Ar", *zip(*warm, strict=True)))
        grid_ohm = curve.rtpw_ohm * np.linspace(min(w for _t, w in warm), 1, 100)
        apart_mk = 1e3 * np.nan_to_num(np.abs(curve.temperatures_k(grid_ohm) - argon.temperatures_k(grid_ohm))).max()
        if apart_mk > limit_mk:
            found.append(
                text(
                    "The curve differs from the argon sub-range's by {apart:.1f} mK, more than {limit:g} mK: "
                    "the points are inconsistent.",
                    apart=float(apart_mk),
                    limit=float(limit_mk),
                )
            )
    return found


def serves(name: str, t_k: float) -> bool:
    """Whether a point belongs in a sub-range's fit."""
    subrange = SUBRANGES[name]
    is_hydrogen_point = name == "Ne" and LOWEST_K <= t_k <= 14.3
    return is_hydrogen_point or max(subrange.low_k - 1, LOWEST_K) <= t_k <= subrange.high_k + 1
