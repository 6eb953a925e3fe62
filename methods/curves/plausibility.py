"""Whether a curve can be a real sensor's. A slipped exponent or sign still gives smooth and credible numbers."""

import math

import numpy as np

from methods.curves.callendar import CallendarCurve
from methods.curves.curve import Curve
from methods.curves.platinum import BELIEVABLE_DEVIATION, SUBRANGES, Deviation, PlatinumCurve, deviation_w
from methods.curves.polynomial import PolynomialCurve
from methods.curves.steinhart import SteinhartHartCurve
from resources.i18n import Text, text

# Wide enough for every platinum from α = 0.00375 to the purest. They are our own choice, not a standard's.
PLATINUM = {"A": (3.75e-3, 4.05e-3), "B": (-7.5e-7, -4e-7), "C": (-1.5e-11, -1e-12)}
THERMISTOR = {"a": (-5e-3, 5e-3), "b": (5e-5, 1e-3), "c": (-5e-7, 3e-6)}
PURER_THAN_PURE = 1e-3  # of ΔW/(W − 1)
PURE_VARIATION = 4e-4  # how far ΔW/(W − 1) may vary over a sub-range; impure platinum adds a share of its size
IMPURE_VARIATION = 0.25
PURE_STEP = 2e-4  # how far it may differ between two sub-ranges on either side of the triple point: 6 mK at gallium
BESIDE_TPW_W = (0.85, 1.1)
THERMISTOR_BEND = 0.07  # how much B may change for each unit of ln R; usual beads have 0.01 to 0.04


def doubts_of(curve: Curve) -> list[Text]:
    if isinstance(curve, PlatinumCurve):
        return [
            text("No platinum has the coefficients of sub-range {name}: check their exponents and signs.", name=each[0])
            for each in _deviations(curve)
            if not _is_platinum(each)
        ] or _doubts_of_joint(curve)
    if isinstance(curve, CallendarCurve):
        given = {"A": curve.a, "B": curve.b} | ({"C": curve.c} if curve.c else {})
        return [
            text("No platinum has {name} = {value:.6g}: check its exponent and sign.", name=name, value=value)
            for name, value in _outside(given, PLATINUM).items()
        ]
    if isinstance(curve, SteinhartHartCurve):
        unusual = _outside({"a": curve.a, "b": curve.b, "c": curve.c}, THERMISTOR)
        if not unusual and _bend(curve) > THERMISTOR_BEND:
            unusual = {"c": curve.c}
        return [
            text("No usual thermistor has {name} = {value:.6g}: check its exponent and sign.", name=name, value=value)
            for name, value in unusual.items()
        ]
    if isinstance(curve, PolynomialCurve) or _reaches_its_ends(curve):  # a typed polynomial's range is a default
        return []
    return [text("The curve is not monotonic: one of its coefficients is probably wrong.")]


def _outside(given: dict[str, float], bounds: dict[str, tuple[float, float]]) -> dict[str, float]:
    return {name: value for name, value in given.items() if not bounds[name][0] <= value <= bounds[name][1]}


def _bend(curve: SteinhartHartCurve) -> float:
    """|d ln B / d ln R| in the middle of the range, where 1/B = b + 3c·ln²R."""
    log_r = math.log(curve.anchor_ohm)
    inverse_b = curve.b + 3 * curve.c * log_r**2
    return abs(6 * curve.c * log_r / inverse_b) if inverse_b else math.inf


def _doubts_of_joint(curve: PlatinumCurve) -> list[Text]:
    """Both sub-ranges describe one wire, so they must agree on how pure it is."""
    if len(sides := _deviations(curve)) < 2:
        return []
    shares = [deviation_w(side, np.array([w]))[0] / (w - 1) for side, w in zip(sides, BESIDE_TPW_W, strict=True)]
    if abs(shares[0] - shares[1]) <= PURE_STEP + IMPURE_VARIATION * min(map(abs, shares)):
        return []
    return [
        text(
            "Sub-ranges {below} and {above} do not describe the same platinum: check the exponent and sign of each a.",
            below=sides[0][0],
            above=sides[1][0],
        )
    ]


def _reaches_its_ends(curve: Curve) -> bool:
    return all(math.isfinite(curve.resistance_ohm(t_k)) for t_k in curve.range_k)


def _deviations(curve: PlatinumCurve) -> list[Deviation]:
    sides = [curve.below] if curve.below == curve.above else [curve.below, curve.above]
    return [each for each in sides if each]


def _is_platinum(deviation: Deviation) -> bool:
    """Impurity lowers W − 1 by nearly the same share at every temperature."""
    subrange = SUBRANGES[deviation[0]]
    alone = PlatinumCurve.of(1.0, deviation)
    ends_w = [alone.resistance_ohm(t_k) for t_k in (subrange.low_k, subrange.high_k)]
    if not all(map(math.isfinite, ends_w)) or ends_w[0] >= ends_w[1]:
        return False
    w = np.geomspace(ends_w[0], ends_w[1], 200)
    w = w[np.abs(w - 1) > 1e-3]
    if not w.size:
        return False
    share = deviation_w(deviation, w) / (w - 1)
    is_even = np.ptp(share) <= PURE_VARIATION + IMPURE_VARIATION * np.abs(share).min()
    return bool(is_even and share.min() >= -BELIEVABLE_DEVIATION and share.max() <= PURER_THAN_PURE)
