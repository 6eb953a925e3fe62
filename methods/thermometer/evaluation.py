"""One thermometer's result: the operations of table 1, each as a check."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from methods.curves.base import CurveBase
from methods.frame.examination import judge_inspection, judge_insulation
from methods.frame.parts import Part
from methods.frame.readings import Reading
from methods.frame.results import Check, Item, at_most, condition, judge
from methods.frame.settings import describe
from methods.thermometer import attribution, errors, profile, purity, tables
from methods.thermometer.attribution import NO_CURVE
from methods.thermometer.bounds import bounds_of
from methods.thermometer.calibration import Calibration, calibrate_platinum, calibrate_rhodium_iron
from methods.thermometer.points import Point, Survey, repeat_name, survey_points
from methods.thermometer.rounding import too_few_digits
from methods.thermometer.settings import ThermometerSettings
from methods.thermometer.slips import find_slips, rough_rtpw_ohm, without_slips, worth_telling
from methods.thermometer.uncertainty import Propagation
from resources import units
from resources.i18n import Text, text


@dataclass(frozen=True)
class Assessment:
    """A thermometer's values and checks, with what they were made from."""

    item: Item
    survey: Survey
    calibration: Calibration | None
    warnings: list[Text]


def evaluate_part(part: Part[ThermometerSettings], warnings: list[Text]) -> Item:
    settings = part.settings
    assessment = assess(settings, part.readings)
    item = assessment.item
    item.serial = part.serial
    warnings += assessment.warnings + drift_cautions(settings, item)
    warnings += too_few_digits(
        settings, part.readings, assessment.survey.points, rough_rtpw_ohm(settings, part.readings)
    )
    if assessment.calibration and bounds_of(settings):
        _add_uncertainty(item, assessment.calibration.propagation(settings, assessment.survey), warnings)
    return item


def assess(settings: ThermometerSettings, readings: Sequence[Reading]) -> Assessment:
    """Every reading counts in the values. The checks are made a second time, to learn whether a slip decides one."""
    assessment = _assess_as_read(settings, readings)
    if slips := find_slips(settings, readings):
        otherwise = _assess_as_read(settings, without_slips(readings, slips))
        if not attribution.withhold_for_slips(assessment.item, otherwise.item.checks, slips):
            assessment.warnings.extend(worth_telling(settings, slips))
    return assessment


def _assess_as_read(settings: ThermometerSettings, readings: Sequence[Reading]) -> Assessment:
    item = Item("")
    warnings: list[Text] = []
    survey = survey_points(settings, readings)
    calibration, fit_check = _calibrate(settings, survey)
    curve = calibration.curve if calibration else None
    if survey.tpws:
        item.values["rtpw_ohm"] = survey.tpws[0].r_ohm
        _add_relative_resistances(item, settings, survey, curve, warnings)
    if calibration:
        item.values |= calibration.values
        item.workings |= calibration.workings | {"curve": calibration.curve.model_dump(mode="json")}
        warnings += calibration.warnings
        _add_conversions(item, settings, calibration.curve, warnings)
    item.workings["points"] = [_describe_point(settings, survey, curve, point) for point in survey.points]
    item.values["instability_mk"] = errors.instabilities_mk(settings, survey, curve)
    if survey.tpws and settings.previous_rtpw_ohm and (curve or settings.sensor == "platinum"):
        slope = errors.tpw_slope_ohm_per_k(item.values["rtpw_ohm"], curve)
        item.values["drift_mk"] = 1e3 * (item.values["rtpw_ohm"] - settings.previous_rtpw_ohm) / slope

    item.checks = [
        conditions_check(settings),
        judge_inspection(settings.inspection, settings.inspection_note, "10.1"),
        insulation_check(settings),
    ]
    item.checks.append(condition("points", text("Points and readings"), "11.6, 11.7", survey.problems))
    if settings.kind == "primary":
        item.checks.append(purity.purity_check(settings, item.values))
    item.checks += [_instability_check(settings, item, survey), _confidence_check(settings, item), fit_check]
    if calibration:
        attribution.withhold_for_the_curve(settings, item, calibration)
        attribution.withhold_for_a_wild_point(settings, item, survey, calibration.curve)
        attribution.withhold_for_the_bench(settings, item, survey, calibration)
        attribution.withhold_for_rounding(settings, item, survey, calibration.curve, readings)
    return Assessment(item, survey, calibration, warnings + _remarks(settings, survey))


def _add_uncertainty(item: Item, propagation: Propagation, warnings: list[Text]) -> None:
    settings = propagation.settings
    found = profile.make_profile(propagation)
    item.workings["uncertainty"] = asdict(found)
    item.values["worst_uncertainty_mk"] = found.worst_mk
    item.values["uncertainty_mk"] = []
    low_k, high_k = settings.range_k
    for t_k in settings.uncertainty_k:
        is_inside = low_k <= t_k <= high_k + 0.5
        expanded_mk = float(propagation.expanded_mk(np.array([t_k]))[0]) if is_inside else math.nan
        item.values["uncertainty_mk"].append(expanded_mk if math.isfinite(expanded_mk) else None)
        if not math.isfinite(expanded_mk):
            warnings.append(text("{t:g} K is outside the range, so no U is given for it.", t=t_k))
    if found.worst_mk > settings.limit_mk:
        advice = profile.advice(settings, found, profile.find_remedy(propagation))
        warnings.append(text("{first} {second}", first=profile.over_the_limit(settings, found), second=advice))


def drift_cautions(settings: ThermometerSettings, item: Item) -> list[Text]:
    drift_mk = item.values.get("drift_mk", 0.0)
    limit_mk = settings.instability_limit_mk("tpw")
    if abs(drift_mk) <= limit_mk:
        return []
    return [
        text(
            "R(TPW) has moved by {drift:.1f} mK since the previous certificate, "
            "more than the {limit:g} mK that table 4 allows within one verification.",
            drift=drift_mk,
            limit=limit_mk,
        )
    ]


def cautions(settings: ThermometerSettings, item: Item) -> list[Text]:
    found = profile.stored_profile(item)
    over = [profile.over_the_limit(settings, found)] if found and found.worst_mk > settings.limit_mk else []
    return over + drift_cautions(settings, item)


def conditions_check(settings: ThermometerSettings) -> Check:
    problems = []
    for name, (low, high) in tables.AMBIENT_RANGES.items():
        declared = describe(ThermometerSettings)[name]
        value = getattr(settings, name)
        if value is None:
            problems.append(text("{name} is not given.", name=Text(declared.label)))
        elif not low <= value <= high:
            problems.append(
                text(
                    "{name} {value:g} {unit} is outside {low:g} to {high:g} {unit}.",
                    name=Text(declared.label),
                    value=float(value),
                    unit=Text(declared.unit),
                    low=low,
                    high=high,
                )
            )
    return condition("conditions", text("Conditions"), "7.1", problems)


def insulation_check(settings: ThermometerSettings) -> Check:
    least_mohm = tables.INSULATION_MOHM[settings.grade]
    return judge_insulation(settings.insulation_mohm, settings.insulation_above_mohm, least_mohm, "10.2")


def _calibrate(settings: ThermometerSettings, survey: Survey) -> tuple[Calibration | None, Check]:
    title = text("{title} (excluding the TPW and series 2)", title=text("Residuals of the curve"))
    clause = "12.2.1" if settings.sensor == "rhfe" else "11.6"
    if not survey.can_fit:
        return None, condition("fit", title, clause, [text("Points are missing, so no curve was fitted.")])
    calibration = (calibrate_rhodium_iron if settings.sensor == "rhfe" else calibrate_platinum)(settings, survey)
    if not calibration.is_usable(survey):
        problem = text("The points do not lie on one curve: check them for a slip in a digit or a unit.")
        return None, condition("fit", title, clause, [*calibration.warnings, problem])
    worst_mk = max(map(abs, calibration.residuals_mk + calibration.purity_misses_mk + calibration.spare_residuals_mk))
    limit_mk = settings.limit_mk
    problems = []
    if worst_mk > limit_mk:
        problems = calibration.warnings or [text("A residual is above the permitted error.")]
    figures = {"value": round(worst_mk, 6), "limit": limit_mk, "unit": units.MILLIKELVIN}
    return calibration, condition("fit", title, clause, problems, **figures)


def _add_relative_resistances(
    item: Item, settings: ThermometerSettings, survey: Survey, curve: CurveBase | None, warnings: list[Text]
) -> None:
    if settings.sensor == "rhfe":
        item.values |= purity.helium_w(survey, curve) if curve else {}
        return
    item.values |= purity.measured_platinum_w(survey)
    criteria = tables.PLATINUM_W[settings.element, settings.grade].keys()
    if curve and not criteria & item.values.keys():
        derived = {
            name: w for name, w in purity.platinum_w_from_curve(survey, curve).items() if name not in item.values
        }
        item.values |= derived
        item.workings["w_from_curve"] = list(derived)
        if settings.kind == "primary" and criteria & derived.keys():
            warnings.append(text("Deviation from 11.3: the relative resistance was read from the curve, not measured."))


def _add_conversions(item: Item, settings: ThermometerSettings, curve: CurveBase, warnings: list[Text]) -> None:
    item.values["converted_k"] = [curve.convert(r_ohm) for r_ohm in settings.convert_ohm]
    for r_ohm, t_k in zip(settings.convert_ohm, item.values["converted_k"], strict=True):
        if t_k is None:
            warnings.append(text("{ohm} Ω is outside the curve, and was not converted.", ohm=r_ohm))
        elif not curve.covers(t_k):
            warnings.append(text("{ohm} Ω lies beyond the calibrated range: extrapolated.", ohm=r_ohm))


def _describe_point(
    settings: ThermometerSettings, survey: Survey, curve: CurveBase | None, point: Point
) -> dict[str, Any]:
    described = {
        "series": point.series,
        "label": point.label,
        "is_tpw": point.is_tpw,
        "is_fitted": point in survey.fitted,
        "count": len(point.each_ohm),
        "currents_ma": list(point.currents_ma),
        "t_k": point.t_k,
        "r_ohm": point.r_ohm,
        "wander_mk": point.wander_mk,
        "references_apart_mk": point.references_apart_mk,
    }
    if curve is None:
        return described | dict.fromkeys(("spread_mk", "scatter_mk", "residual_mk", "error_mk"))
    each_mk = errors.errors_mk(curve, point)
    return described | {
        "spread_mk": float(np.ptp(each_mk)),
        "scatter_mk": errors.scatter_mk(each_mk),
        "residual_mk": float(each_mk.mean()),
        "error_mk": errors.confidence_error_mk(settings, curve, point, each_mk),
    }


def _instability_check(settings: ThermometerSettings, item: Item, survey: Survey) -> Check:
    untested = survey.untested
    found = {key: change_mk for key, change_mk in item.values["instability_mk"].items() if key not in untested}
    clause = "12.2.2" if settings.sensor == "rhfe" else "12.1.1"
    check = Check("instability", text("Instability"), clause, "incomplete", unit=units.MILLIKELVIN)
    needed = {"77-373": {"tpw"}, "1.5-303": {"tpw", "4.2"}}.get(settings.range, {"tpw", "13.8", "24.5"})
    if found:
        worst = max(found, key=lambda key: abs(found[key]) / settings.instability_limit_mk(key))
        check.value = abs(found[worst])
        check.limit = settings.instability_limit_mk(worst)
        check.title = text("Instability ({place})", place=repeat_name(worst))
        check.status = judge(at_most(check.value, check.limit))
    if check.status != "fail" and untested:
        check.status = "incomplete"
        check.notes = [
            text(
                "{point} and its repeat have no cooling between them in that order, and test nothing. "
                "Do the cycle again.",
                point=first.name_with_rows,
            )
            for first in untested.values()
        ]
    elif check.status != "fail" and not needed <= found.keys():
        repeated = {*survey.repeats, "tpw"} if len(survey.tpws) > 1 else set(survey.repeats)
        check.status = "incomplete"
        check.notes = [NO_CURVE if needed <= repeated else text("A repeat is missing.")]
    return check


def _confidence_check(settings: ThermometerSettings, item: Item) -> Check:
    clause = "12.3" if settings.sensor == "rhfe" else "12.1.2"
    check = Check("confidence_error", text("Confidence error"), clause, "incomplete", None, settings.limit_mk)
    check.unit = units.MILLIKELVIN
    each_mk = [point["error_mk"] for point in item.workings["points"] if point["error_mk"] is not None]
    if not bounds_of(settings):
        check.notes.append(text("No systematic error bounds are given."))
    elif not each_mk or not all(map(math.isfinite, each_mk)):
        check.notes.append(NO_CURVE)
    else:
        check.value = item.values["confidence_error_mk"] = max(each_mk)
        check.status = judge(at_most(check.value, settings.limit_mk))
    return check


def _remarks(settings: ThermometerSettings, survey: Survey) -> list[Text]:
    remarks = []
    low_pct, high_pct = tables.INSULATION_HUMIDITY_PCT
    if settings.humidity_pct is not None and not low_pct <= settings.humidity_pct <= high_pct:
        remarks.append(text("Clause 10.2 asks for 45 to 75 % humidity while the insulation is measured."))
    if settings.sensor == "rhfe" and len(survey.fitted) > tables.RHFE_POINT_COUNT[1]:
        remarks.append(
            text("The first series has {count} points; the standard asks for 45 to 60.", count=len(survey.fitted))
        )
    apart_mk = max((abs(point.references_apart_mk or 0) for point in survey.points), default=0.0)
    if apart_mk > settings.limit_mk:
        remarks.append(text("The two reference thermometers disagree by up to {apart:.1f} mK.", apart=apart_mk))
    first_ma = {point.currents_ma[0] for point in survey.points if point.currents_ma}
    if (
        first_ma
        and settings.current_ma
        and not any(math.isclose(each, settings.current_ma, rel_tol=0.05) for each in first_ma)
    ):
        remarks.append(text("The readings' current is not the stated {current:g} mA.", current=settings.current_ma))
    return remarks
