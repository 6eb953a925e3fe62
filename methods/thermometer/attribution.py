"""Only the thermometer may fail. A check that the bench or a slip may have failed is incomplete, with its cause."""

from collections.abc import Sequence

from methods.curves.base import CurveBase
from methods.frame.readings import Reading
from methods.frame.results import Check, Item, at_most
from methods.thermometer import errors, purity, tables
from methods.thermometer.bounds import bounds_of
from methods.thermometer.calibration import Calibration, off_the_curve
from methods.thermometer.points import Point, Survey
from methods.thermometer.rounding import Rounding
from methods.thermometer.second_series import miss_sigma_mk
from methods.thermometer.settings import ThermometerSettings
from methods.thermometer.slips import Slip
from resources.i18n import Text, text

NO_CURVE = text("It needs a sound curve.")
SLOPE_HOLDS_MK = 200.0  # with smaller residuals the curve still gives dR/dT, which is all that the TPW needs of it
EXPLAINED_SIGMAS = 3.0  # at 1.96, the bench alone would still condemn good thermometers now and then
ROUNDINGS_IN_AN_ERROR = 4.0  # the point's own, its flicker, and those that the curve carries from its neighbours
NO_THERMOMETER_SHIFTS_MK = 1000.0  # at one point, and then returns to its own R(TPW)


def _withhold(item: Item, check_id: str, *causes: Text) -> None:
    for check in item.checks:
        if check.id == check_id and check.status == "fail":
            check.status = "incomplete"
            check.notes = list(causes)


def withhold_for_the_curve(settings: ThermometerSettings, item: Item, calibration: Calibration) -> None:
    """A slip in one point must not condemn the part, so what rests on an unsound curve fails nothing."""
    if calibration.purity_misses_mk and purity.is_met_by_the_curve(settings, calibration.curve, item.values):
        _withhold(item, "relative_resistance", text("Its point is off the curve, and the curve meets the limit."))
    worst_mk = max(map(abs, calibration.residuals_mk))
    if worst_mk <= settings.limit_mk:
        return
    _withhold(item, "confidence_error", NO_CURVE)
    if settings.sensor == "rhfe" or item.workings.get("w_from_curve"):
        _withhold(item, "relative_resistance", NO_CURVE)
    at_tpw_mk = abs(item.values["instability_mk"].get("tpw", 0.0))
    if at_tpw_mk <= settings.instability_limit_mk("tpw") or worst_mk >= SLOPE_HOLDS_MK:
        _withhold(item, "instability", NO_CURVE)


def withhold_for_a_wild_point(settings: ThermometerSettings, item: Item, survey: Survey, curve: CurveBase) -> None:
    """A wrong decade or unit in all the readings of a point of the second series."""
    if abs(item.values["instability_mk"].get("tpw", 0.0)) > settings.instability_limit_mk("tpw"):
        return
    misses_mk = {point: float(errors.errors_mk(curve, point).mean()) for point in survey.series(2)}
    wild = [point for point, miss_mk in misses_mk.items() if abs(miss_mk) > NO_THERMOMETER_SHIFTS_MK]
    if len(wild) != 1:
        return
    cause = off_the_curve(wild[0], misses_mk[wild[0]]), text("That is too far for a shift: check it for a slip.")
    _withhold(item, "confidence_error", *cause)
    sound_mk = {
        key: change_mk
        for key, change_mk in item.values["instability_mk"].items()
        if key in survey.repeats and wild[0] not in survey.repeats[key][1]
    }
    if all(abs(change_mk) <= settings.instability_limit_mk(key) for key, change_mk in sound_mk.items()):
        _withhold(item, "instability", *cause)


def withhold_for_the_bench(settings: ThermometerSettings, item: Item, survey: Survey, calibration: Calibration) -> None:
    curve = calibration.curve
    over = [
        point
        for point, described in zip(survey.points, item.workings["points"], strict=True)
        if not at_most(described["error_mk"] or 0.0, settings.limit_mk)
    ]
    if not over:
        return
    alone_mk = {point: errors.equipment_error_mk(settings, point.r_ohm, _slope(curve, point)) for point in over}
    coarsest = max(over, key=alone_mk.__getitem__)
    if not at_most(alone_mk[coarsest], settings.limit_mk):
        cause = too_coarse(settings, coarsest.t_k, alone_mk[coarsest])
        _withhold(item, "confidence_error", cause, text("This bench cannot judge a thermometer of this grade."))
        if _may_be_the_bridge(settings, item, survey, curve):
            _withhold(item, "instability", cause)
    elif all(_is_steady(settings, curve, point) for point in over):
        if all(point.series != 2 or _is_miss_explained(settings, survey, calibration, point) for point in over):
            cause = text(
                "{point}: the standards' own errors can account for the excess. It takes finer standards to judge.",
                point=over[0].name,
            )
            _withhold(item, "confidence_error", cause)
        elif calibration.doubts and not any(point.is_tpw or point in survey.repeated for point in over):
            _withhold(item, "confidence_error", *calibration.doubts)


def withhold_for_rounding(
    settings: ThermometerSettings, item: Item, survey: Survey, curve: CurveBase, readings: Sequence[Reading]
) -> None:
    """A bridge with too few digits, or a spreadsheet that saved only those it showed."""
    if item.verdict != "fail":
        return
    rounding = Rounding(readings)
    rounded_mk = {point: 1e3 * rounding.bound_ohm(point) / abs(_slope(curve, point)) for point in survey.points}
    coarsest = max(rounded_mk, key=rounded_mk.__getitem__)
    if item.values.get("confidence_error_mk", 0.0) <= settings.limit_mk + ROUNDINGS_IN_AN_ERROR * rounded_mk[coarsest]:
        _withhold(item, "confidence_error", rounding.worth(coarsest, _slope(curve, coarsest)))
    causes = []
    for key, change_mk in item.values["instability_mk"].items():
        point = _first_of(survey, key)
        excess_mk = abs(change_mk) - settings.instability_limit_mk(key)
        if excess_mk > 2 * rounded_mk[point]:
            return
        if excess_mk > 0:
            causes.append(rounding.worth(point, _slope(curve, point)))
    _withhold(item, "instability", *causes)


def _first_of(survey: Survey, key: str) -> Point:
    """The first measurement of a point of table 4."""
    return survey.tpws[0] if key == "tpw" else survey.repeats[key][0]


def too_coarse(settings: ThermometerSettings, t_k: float, error_mk: float) -> Text:
    return text(
        "At {t:.4g} K the standards' errors alone give {error:.1f} mK, more than {limit:g} mK.",
        t=float(t_k),
        error=error_mk,
        limit=settings.limit_mk,
    )


def _slope(curve: CurveBase, point: Point) -> float:
    return curve.slope_ohm_per_k(point.r_ohm)


def _is_steady(settings: ThermometerSettings, curve: CurveBase, point: Point) -> bool:
    """Whether its scatter is no more than the standard allows the cryostat, or too little to reach the limit."""
    count = len(point.each_ohm)
    scatter_mk = errors.scatter_mk(errors.errors_mk(curve, point))
    bounds_mk = errors.bounds_mk(settings, point.r_ohm, _slope(curve, point))
    is_slight = errors.combine_mk(scatter_mk, count, []) <= tables.WANDER_SHARE * settings.limit_mk
    return is_slight or errors.combine_mk(scatter_mk, count, bounds_mk) <= settings.limit_mk


def _is_miss_explained(settings: ThermometerSettings, survey: Survey, calibration: Calibration, point: Point) -> bool:
    """Whether a point of the second series lies within what the equipment may do to the curve and to the point."""
    curve = calibration.curve
    if not curve.covers(point.t_k):
        return False
    propagation = calibration.propagation(settings, survey)
    sigma_mk = miss_sigma_mk(propagation, point.t_k, point.r_ohm, _slope(curve, point), point.is_tpw)
    miss_mk = abs(float(errors.errors_mk(curve, point).mean()))
    return miss_mk <= EXPLAINED_SIGMAS * sigma_mk


def _may_be_the_bridge(settings: ThermometerSettings, item: Item, survey: Survey, curve: CurveBase) -> bool:
    """Whether every change is within its limit plus what the bridge may add to each of two measurements."""
    for key, change_mk in item.values["instability_mk"].items():
        point = _first_of(survey, key)
        bridge_mk = sum(bound.of_resistance_mk(point.r_ohm, _slope(curve, point)) for bound in bounds_of(settings))
        if abs(change_mk) > settings.instability_limit_mk(key) + 2 * bridge_mk:
            return False
    return True


def withhold_for_slips(item: Item, without_them: Sequence[Check], slips: Sequence[Slip]) -> bool:
    """`without_them` are the checks as they would be with no slips. Returns whether the slips matter to any."""
    otherwise = {check.id: check.status for check in without_them}
    changed = [check for check in item.checks if check.status != otherwise[check.id]]
    if not changed:
        return False
    for check in changed:
        if check.status != "incomplete":
            check.status = "incomplete"
            check.notes = [text("It turns on a doubtful reading.")]
    points = next(check for check in item.checks if check.id == "points")
    points.status = "incomplete"
    points.notes[:0] = [*(slip.message for slip in slips), text("Correct the reading, or measure the point again.")]
    return True
