"""The U(T) that a bench and a plan of points will give, worked out on a typical thermometer before the run."""

import math
from collections.abc import Mapping
from dataclasses import replace

from methods.curves.its90 import TPW_K, reference_w
from methods.curves.platinum import PlatinumCurve
from methods.frame.equipment import END_ALLOWANCE_K, Equipment
from methods.frame.forecast import Forecast, Offer
from methods.frame.report import Report
from methods.thermometer import plan, profile_report, tables
from methods.thermometer.bounds import bounds_of
from methods.thermometer.calibration import fit_rhodium_iron
from methods.thermometer.profile import (
    Profile,
    Remedy,
    advice,
    find_remedy,
    further_nodes,
    make_profile,
    over_the_limit,
)
from methods.thermometer.purity import BOILING_K
from methods.thermometer.second_series import NOTABLE_RISK, WORTH_A_POINT, find_cure, risk_of_no_verdict
from methods.thermometer.settings import ThermometerSettings
from methods.thermometer.typical import typical_w
from methods.thermometer.uncertainty import Node, Propagation
from resources.i18n import _


def forecast(settings: ThermometerSettings, standards: Mapping[str, Equipment]) -> Forecast | None:
    """None while no error bound is known."""
    if not bounds_of(settings):
        return None
    propagation = _planned(settings)
    profile = make_profile(propagation)
    is_within_limit = profile.worst_mk <= settings.limit_mk
    remedy = offer = None
    if is_within_limit:
        summary = _(
            "The uncertainty of the curve stays within {worst:.1f} mK; {limit:g} mK is permitted.",
            worst=profile.worst_mk,
            limit=settings.limit_mk,
        )
    elif remedy := _instead_of_the_types_points(settings, profile):
        better = _("With the program's own points it would reach {worst:.1f} mK.", worst=remedy.profile.worst_mk)
        summary = f"{over_the_limit(settings, profile)} {better}"
        offer = Offer(_("Take the program's points"), {"points_k": ()})
    else:
        remedy = find_remedy(propagation, _reach_k(standards))
        summary = f"{over_the_limit(settings, profile)} {advice(settings, profile, remedy)}"
    risk = risk_of_no_verdict(propagation)
    if risk > NOTABLE_RISK:
        remedy, caution = _for_the_second_series(propagation, remedy, risk, _reach_k(standards))
        summary = f"{summary} {caution}"
    if remedy and remedy.points_k:
        points_k = tuple(sorted({*settings.points_k, *remedy.points_k}))
        offer = Offer(_("Add the points: {points}", points=remedy.listed), {"points_k": points_k})
    report = Report(
        tables=[profile_report.budget_table(profile)],
        figures=[replace(profile_report.profile_figure(settings, profile, remedy), title=_("Expected uncertainty"))],
        notes=[_("Worked out for a typical thermometer of this type, with no scatter in its readings.")],
    )
    values = {"worst_uncertainty_mk": profile.worst_mk, "worst_at_k": profile.worst_k, "limit_mk": settings.limit_mk}
    asked = {"uncertainty_mk": profile.at_mk(settings.uncertainty_k), "no_verdict_risk": risk}
    return Forecast(summary, is_within_limit, report, values | asked, offer)


def _for_the_second_series(
    propagation: Propagation, remedy: Remedy | None, risk: float, reach_k: tuple[float, float]
) -> tuple[Remedy | None, str]:
    """The remedy for U, with the points that make a verdict likelier, and what to say of it."""
    chosen = [node for node in further_nodes(propagation, reach_k) if remedy and node.t_k in remedy.points_k]
    cure = find_cure(propagation.with_nodes(chosen), reach_k)
    if chosen := [*chosen, *cure.nodes]:
        remedy = Remedy(tuple(sorted(node.t_k for node in chosen)), make_profile(propagation.with_nodes(chosen)))
    sentences = [
        _(
            "The standards' own errors may make the second series miss the curve. "
            "Up to {risk:.0f} % of sound thermometers would then get no verdict.",
            risk=100 * risk,
        )
    ]
    if remedy and cure.risk <= WORTH_A_POINT * risk:
        cured = _("Further points at {points} cut that to {risk:.1f} %.", points=remedy.listed, risk=100 * cure.risk)
        sentences.append(cured)
    if cure.risk > NOTABLE_RISK:
        sentences.append(_("Finer standards would lower it."))
    return remedy, " ".join(sentences)


def _planned(settings: ThermometerSettings) -> Propagation:
    slope = _assumed_slope(settings)
    rtpw_ohm = settings.nominal_ohm
    points_k = [float(point.window.nominal_k) for point in plan.first_series(settings)]
    nodes = tuple(Node(t_k, rtpw_ohm * (typical_w(settings, t_k) - slope) / (1 - slope)) for t_k in points_k)
    tpw = Node(TPW_K, rtpw_ohm)
    if settings.sensor == "rhfe":
        polynomials, fits = fit_rhodium_iron(points_k, [node.r_ohm for node in nodes])
        return Propagation(settings, polynomials, nodes, tpw, [1e3 * fit.leave_one_out_k for fit in fits])
    below = ("N2", {"m": slope}) if settings.range == "77-373" else ("H2", {"a": slope})
    curve = PlatinumCurve(rtpw_ohm=rtpw_ohm, below=below, above=("In", {"a": slope}), limits_k=settings.range_k)
    return Propagation(settings, curve, nodes, tpw)


def _assumed_slope(settings: ThermometerSettings) -> float:
    """ΔW/(W − 1). Wire is taken as pure, and platinum film as no purer than table 3 demands."""
    if (settings.sensor, settings.element) != ("platinum", "film"):
        return 0.0
    least_w = tables.PLATINUM_W["film", settings.grade]["w_100"]
    return (least_w - reference_w(BOILING_K)) / (least_w - 1)


def _instead_of_the_types_points(settings: ThermometerSettings, profile: Profile) -> Remedy | None:
    if settings.sensor != "rhfe" or not settings.points_k:
        return None
    proposed = make_profile(_planned(settings.model_copy(update={"points_k": ()})))
    return Remedy((), proposed) if proposed.worst_mk < 0.9 * profile.worst_mk else None


def _reach_k(standards: Mapping[str, Equipment]) -> tuple[float, float]:
    ranges_k = [each.range_k for role, each in standards.items() if role in ("reference", "cryostat") and each.range_k]
    low_k = max((low_k for low_k, _high_k in ranges_k), default=0.0)
    return low_k, min((high_k for _low_k, high_k in ranges_k), default=math.inf) + END_ALLOWANCE_K
