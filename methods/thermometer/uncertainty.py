"""U(T): how the errors of the calibration points reach the curve between and beyond them.

After the BIPM Guide to the ITS-90, part 5, sections 6.2 and 6.3, which we know at second hand.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.typing import NDArray

from methods.curves.its90 import TPW_K, Array, reference_slope_per_k
from methods.curves.platinum import SUBRANGES, Deviation, PlatinumCurve, residual_weights
from methods.curves.polynomial import PolynomialCurve
from methods.curves.trials import spread_over
from methods.frame.results import COVERAGE_FACTOR
from methods.thermometer import tables
from methods.thermometer.bounds import Bound, bounds_of
from methods.thermometer.settings import ThermometerSettings

NON_UNIQUENESS_MK = 0.2  # of ITS-90's seven-term function
NON_UNIQUENESS_FADES_W = 0.15  # within this of W = 1, where every thermometer agrees by definition
PURE_UB = 1.27e-5  # of the term that one coefficient leaves out: 1.5 mK at 150 K
PURE_SLOPE = 6e-4  # the greatest |ΔW/(W − 1)| of platinum that is pure by ITS-90
# Beyond that, u(b) grows with the slope at the rate that gives IEC 60751's platinum its own miss:
# 89 mK at 95 K, and 24 mK at 373 K.
UB_PER_SLOPE_BELOW = 0.09
UB_PER_SLOPE_ABOVE = 0.045


class Node(NamedTuple):
    """A fitted point."""

    t_k: float
    r_ohm: float
    scatter_mk: float = 0.0  # of its mean


@dataclass(frozen=True)
class Propagation:
    """A curve, the points that it was fitted to, and the equipment behind them."""

    settings: ThermometerSettings
    curve: PlatinumCurve | PolynomialCurve
    nodes: tuple[Node, ...]
    tpw: Node
    leave_one_out_mk: Sequence[float] = ()  # of each polynomial

    def with_nodes(self, further: Sequence[Node]) -> "Propagation":
        return replace(self, nodes=(*self.nodes, *further))

    def expanded_mk(self, t_k: Array) -> Array:
        """U at P = 0.95. NaN where the curve does not reach."""
        return expand(self.terms_mk(t_k))

    def terms_mk(self, t_k: Array) -> dict[str, Array]:
        """The standard uncertainty from each source, by the keys of `bounds.SOURCE_LABELS`."""
        r_ohm = self.resistances_ohm(t_k)
        if isinstance(self.curve, PlatinumCurve):
            shares, model_mk = self._of_platinum(self.curve, t_k, r_ohm)
        else:
            shares, model_mk = self._of_polynomials(self.curve, t_k, r_ohm)
        points = (*self.nodes, self.tpw)
        along_k, along_ohm = self._along
        slopes_ohm_per_k = np.interp([point.r_ohm for point in points], along_ohm, np.gradient(along_ohm, along_k))
        terms: dict[str, Array] = {}
        for bound in _with_references_averaged(_with_a_cell(bounds_of(self.settings))):
            at_points_mk = [
                bound.at_mk(point.r_ohm, slope) if bound.acts(point is self.tpw) else 0.0
                for point, slope in zip(points, slopes_ohm_per_k, strict=True)
            ]
            each_mk = shares * at_points_mk / math.sqrt(3)
            # The greater of the two covers any correlation of its errors, from none to full.
            term_mk = np.maximum(np.linalg.norm(each_mk, axis=1), np.abs(each_mk.sum(axis=1)))
            terms[bound.source] = np.hypot(terms.get(bound.source, 0.0), term_mk)
        scatter_mk = np.linalg.norm(shares * [point.scatter_mk for point in points], axis=1)
        return terms | {"scatter": scatter_mk, "model": model_mk}

    def resistances_ohm(self, t_k: Array) -> Array:
        """Near enough for the sensitivities."""
        along_k, along_ohm = self._along
        return np.exp(np.interp(np.log(t_k), np.log(along_k), np.log(along_ohm), left=np.nan, right=np.nan))

    @cached_property
    def _along(self) -> tuple[Array, Array]:
        """Temperatures and resistances on the curve's rising stretch, to some way beyond its points."""
        measured_ohm = [node.r_ohm for node in self.nodes]
        r_ohm = np.geomspace(0.85 * min(measured_ohm), 1.4 * max(measured_ohm), 1000)
        t_k = self.curve.temperatures_k(r_ohm)
        is_beyond = (r_ohm < min(measured_ohm))[:-1] | (r_ohm > max(measured_ohm))[1:]
        breaks = np.flatnonzero(is_beyond & ~((np.diff(t_k) > 0) & (t_k[:-1] > 0)))
        middle = len(r_ohm) // 2
        start = max(breaks[breaks < middle], default=-1) + 1
        end = min(breaks[breaks >= middle], default=len(r_ohm) - 1) + 1
        return t_k[start:end], r_ohm[start:end]

    def _of_platinum(self, curve: PlatinumCurve, t_k: Array, r_ohm: Array) -> tuple[Array, Array]:
        """The kelvins at each temperature for a kelvin at each point, the TPW last; and the model's own term."""
        w = r_ohm / curve.rtpw_ohm
        node_k = np.array([node.t_k for node in self.nodes])
        node_w = np.array([node.r_ohm for node in self.nodes]) / curve.rtpw_ohm
        slopes = np.array([reference_slope_per_k(each) for each in t_k])
        shares = np.zeros((len(t_k), len(node_k)))
        model_mk = np.zeros(len(t_k))
        for deviation, is_below in ((curve.below, True), (curve.above, False)):
            assert deviation
            here = (t_k < TPW_K) == is_below
            fitted = (node_k < TPW_K) == is_below
            terms = SUBRANGES[deviation[0]].terms.values()
            own = _fit_shares(
                np.column_stack([term(w[here]) for term in terms]),
                np.column_stack([term(node_w[fitted]) for term in terms]),
                residual_weights(deviation[0], node_k[fitted].tolist()),
            )
            shares[np.ix_(here, fitted)] = own
            if len(terms) > 1:
                model_mk[here] = NON_UNIQUENESS_MK * np.minimum((1 - w[here]) / NON_UNIQUENESS_FADES_W, 1)
            else:
                left_out = _next_term(is_below)
                missed_w = np.abs(left_out(w[here]) - own @ left_out(node_w[fitted]))
                model_mk[here] = 1e3 * self._ub(deviation, is_below) * missed_w / slopes[here]
        shares = np.column_stack([shares, 1 - shares.sum(axis=1)])
        node_slopes = [reference_slope_per_k(each) for each in (*node_k, TPW_K)]
        return shares * node_slopes / slopes[:, None], model_mk

    def _ub(self, deviation: Deviation, is_below: bool) -> float:
        if self.settings.type_ub is not None:
            return self.settings.type_ub
        (slope,) = deviation[1].values()
        return PURE_UB + max(abs(slope) - PURE_SLOPE, 0) * (UB_PER_SLOPE_BELOW if is_below else UB_PER_SLOPE_ABOVE)

    def _of_polynomials(self, curve: PolynomialCurve, t_k: Array, r_ohm: Array) -> tuple[Array, Array]:
        """As for platinum. The TPW is not fitted, and has no share."""
        node_k = np.array([node.t_k for node in self.nodes])
        node_ohm = np.array([node.r_ohm for node in self.nodes])
        shares = np.zeros((len(t_k), len(node_k) + 1))
        model_mk = np.zeros(len(t_k))
        for piece, left_out_mk in zip(curve.pieces, self.leave_one_out_mk, strict=True):
            here = (t_k <= tables.RHFE_JOINT_K) == (piece.form == "linear")
            low_k, high_k = tables.RHFE_SPANS_K[piece.form]
            fitted = np.flatnonzero((low_k <= node_k) & (node_k <= high_k))
            at_nodes = piece.variable(node_ohm[fitted])
            degree = len(piece.coefficients) - 1
            own = _fit_shares(
                chebvander(spread_over(piece.variable(r_ohm[here]), at_nodes), degree),
                chebvander(spread_over(at_nodes, at_nodes), degree),
                np.ones(len(fitted)),
            )
            shares[np.ix_(here, fitted)] = own
            # Beyond its points a polynomial's own miss grows as the points' errors do.
            model_mk[here] = left_out_mk * np.maximum(np.linalg.norm(own, axis=1), 1)
        return shares, model_mk


def expand(terms_mk: dict[str, Array]) -> Array:
    expanded_mk: Array = COVERAGE_FACTOR * np.linalg.norm(list(terms_mk.values()), axis=0)
    return expanded_mk


def _fit_shares(terms_here: NDArray[np.floating], terms_at_points: NDArray[np.floating], weights: Array) -> Array:
    """f = φ·pinv(X): each point's share in the value of a weighted least-squares fit."""
    design = terms_at_points * weights[:, None]
    scales = np.abs(design).max(axis=0)
    shares: Array = (terms_here / scales) @ np.linalg.pinv(design / scales) * weights
    return shares


def _next_term(is_below: bool) -> Callable[[Array], Array]:
    """The term that ITS-90's next wider sub-range adds to a(W − 1)."""
    return SUBRANGES["Ar" if is_below else "Sn"].terms["b"]


def _with_a_cell(bounds: list[Bound]) -> list[Bound]:
    """No water point is exact, so a cell whose bound is not known counts as table 2's."""
    if any(bound.source == "water_cell" for bound in bounds):
        return bounds
    return [*bounds, Bound("water_cell", tables.WATER_CELL_MK)]


def _with_references_averaged(bounds: list[Bound]) -> list[Bound]:
    """Rhodium-iron takes the mean of two references (11.7.3), whose errors are taken as half correlated.

    U then still covers one uniform error that both share, since that needs k = 1.65 and not 1.96.
    """
    pair = [bound for bound in bounds if bound.source in ("reference", "reference_2")]
    if {bound.source for bound in pair} != {"reference", "reference_2"}:
        return bounds
    first, second = (np.array(bound[1:]) for bound in pair)
    mean = Bound("reference", *(np.sqrt(first**2 + first * second + second**2) / 2).tolist())
    return [mean, *(bound for bound in bounds if bound not in pair)]
