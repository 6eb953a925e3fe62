"""The chance that the equipment alone makes the second series miss the curve, which leaves no verdict."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from methods.thermometer import errors, plan
from methods.thermometer.bounds import bounds_of
from methods.thermometer.profile import further_nodes
from methods.thermometer.typical import typical_slope_per_k
from methods.thermometer.uncertainty import Node, Propagation

NOTABLE_RISK = 0.05
SLIGHT_RISK = 0.01  # a cure aims at this
MOST_POINTS = 3
WORTH_A_POINT = 0.7  # it must cut the risk to this share


@dataclass(frozen=True)
class Cure:
    """Further points of the first series, and the risk that they leave."""

    nodes: tuple[Node, ...]
    risk: float


def miss_sigma_mk(propagation: Propagation, t_k: float, r_ohm: float, slope_ohm_per_k: float, is_tpw: bool) -> float:
    """What the equipment may do to the curve and to a point that is held against it, as a standard uncertainty."""
    terms_mk = propagation.terms_mk(np.array([t_k]))
    of_curve_mk = [float(each[0]) for source, each in terms_mk.items() if source != "scatter"]
    of_point_mk = [
        bound.at_mk(r_ohm, slope_ohm_per_k) / math.sqrt(3)
        for bound in bounds_of(propagation.settings)
        if bound.acts(is_tpw)
    ]
    return math.hypot(*of_curve_mk, *of_point_mk)


def risk_of_no_verdict(propagation: Propagation) -> float:
    """For a sound thermometer, if the errors at different temperatures have nothing in common. Repeats share theirs."""
    settings = propagation.settings
    chance_of_verdict = 1.0
    for point in plan.second_series(settings):
        if point.is_repeat:
            continue
        t_k = float(point.window.nominal_k)
        r_ohm = float(propagation.resistances_ohm(np.array([t_k]))[0])
        slope_ohm_per_k = settings.nominal_ohm * typical_slope_per_k(settings, t_k)
        room_mk = _room_mk(errors.bounds_mk(settings, r_ohm, slope_ohm_per_k), settings.limit_mk)
        sigma_mk = miss_sigma_mk(propagation, t_k, r_ohm, slope_ohm_per_k, is_tpw=False)
        chance_of_verdict *= 2 * NormalDist(0, sigma_mk).cdf(room_mk) - 1
    return 1 - chance_of_verdict


def _room_mk(bounds_mk: list[float], limit_mk: float) -> float:
    """The greatest miss that keeps the confidence error within the limit."""
    misses_mk = np.linspace(0, limit_mk, 101).tolist()
    return max((each for each in misses_mk if errors.combine_mk(0.0, 2, [*bounds_mk, each]) <= limit_mk), default=0.0)


def find_cure(propagation: Propagation, reach_k: tuple[float, float]) -> Cure:
    """It has no points where the risk is slight, or where none is worth measuring."""
    cure = Cure((), risk_of_no_verdict(propagation))
    candidates = further_nodes(propagation, reach_k)
    while len(cure.nodes) < MOST_POINTS and cure.risk > SLIGHT_RISK:
        choices = [(*cure.nodes, node) for node in candidates if node not in cure.nodes]
        tried = [Cure(nodes, risk_of_no_verdict(propagation.with_nodes(nodes))) for nodes in choices]
        best = min(tried, key=lambda each: each.risk, default=cure)
        if best.risk > WORTH_A_POINT * cure.risk:
            break
        cure = best
    return cure
