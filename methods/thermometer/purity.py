"""Relative resistance (11.3, 11.4, table 3)."""

import math

from methods.curves.base import CurveBase
from methods.curves.its90 import GALLIUM_K, MERCURY_K, reference_w
from methods.frame.results import Check, at_most, judge
from methods.thermometer import tables
from methods.thermometer.points import Survey
from methods.thermometer.settings import ThermometerSettings
from resources.i18n import N_, Text, text
from resources.units import ZERO_CELSIUS_K

LABELS = {"w_ga": N_("W(Ga)"), "w_hg": N_("W(Hg)"), "w_100": N_("W(100 °C)"), "w_4k2": N_("W(4.2 K)")}
CELLS_K = {"w_ga": GALLIUM_K, "w_hg": MERCURY_K}
BOILING_K = ZERO_CELSIUS_K + 100
TITLE = text("Relative resistance")


def measured_platinum_w(survey: Survey) -> dict[str, float]:
    rtpw_ohm = survey.tpws[0].r_ohm
    found = {}
    for name, cell_k in CELLS_K.items():
        if near := [point for point in survey.series(0) if abs(point.t_k - cell_k) <= 1]:
            # A comparison near the fixed point is carried to it along the reference function.
            scale = (reference_w(cell_k) - 1) / (reference_w(near[0].t_k) - 1)
            found[name] = 1 + (near[0].r_ohm / rtpw_ohm - 1) * scale
    near = [point for point in survey.series(0) if abs(point.t_k - BOILING_K) <= 1 + 1e-9]
    if len(near) >= 2 and 0.5 - 1e-9 <= abs(near[0].t_k - near[1].t_k) <= 1 + 1e-9:
        (w1, t1_k), (w2, t2_k) = ((point.r_ohm / rtpw_ohm, point.t_k) for point in near[:2])
        found["w_100"] = w1 + (w1 - w2) / (t1_k - t2_k) * (BOILING_K - t1_k)  # formula 1
    elif near:
        survey.problems.append(text("W(100 °C) needs two points within 100 ± 1 °C that are 0.5 to 1 K apart."))
    return found


def platinum_w_from_curve(survey: Survey, curve: CurveBase) -> dict[str, float]:
    found = {
        name: curve.resistance_ohm(cell_k) / survey.tpws[0].r_ohm
        for name, cell_k in CELLS_K.items()
        if any(abs(point.t_k - cell_k) <= 1 for point in survey.fitted)
    }
    return {name: w for name, w in found.items() if math.isfinite(w)}


def is_met_by_the_curve(settings: ThermometerSettings, curve: CurveBase, known: dict[str, float]) -> bool:
    """Whether platinum would meet table 3 with its measured W's read from the curve instead."""
    points_k = CELLS_K | {"w_100": BOILING_K}
    from_curve = {
        name: curve.resistance_ohm(t_k) / known["rtpw_ohm"] for name, t_k in points_k.items() if name in known
    }
    return purity_check(settings, from_curve).status == "pass"


def helium_w(survey: Survey, curve: CurveBase) -> dict[str, float]:
    """The first-series point nearest 4.2 K, carried there along the curve."""
    point = min(survey.fitted, key=lambda each: abs(each.t_k - 4.2))
    r_ohm = point.r_ohm + curve.resistance_ohm(4.2) - curve.resistance_ohm(point.t_k)
    return {"w_4k2": r_ohm / survey.tpws[0].r_ohm} if tables.AT_HELIUM.holds(point.t_k) and math.isfinite(r_ohm) else {}


def purity_check(settings: ThermometerSettings, known: dict[str, float]) -> Check:
    if settings.sensor == "rhfe":
        clause = "11.4"
        (low, high) = tables.RHFE_W[settings.grade]
        is_high = known.get("w_4k2", 0) > (low + high) / 2
        criteria = {"w_4k2": high if is_high else low}
    else:
        clause = "11.3"
        is_high = False
        criteria = tables.PLATINUM_W[settings.element, settings.grade]
    checks = []
    for name in sorted(known.keys() & criteria.keys()):
        w = known[name]
        limit = criteria[name]
        is_ceiling = is_high or name == "w_hg"
        status = judge(at_most(w, limit) if is_ceiling else at_most(limit, w))
        title = text("Relative resistance {name}", name=Text(LABELS[name]))
        checks.append(Check("relative_resistance", title, clause, status, w, limit, "≤" if is_ceiling else "≥"))
    if not checks:
        return Check("relative_resistance", TITLE, clause, "incomplete", notes=[text("Not measured.")])
    return next((check for check in checks if check.status == "pass"), checks[0])  # one is enough, 11.3.1
