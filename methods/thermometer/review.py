"""Looking over each point as soon as it is measured, while the bench still stands at it."""

import math
from dataclasses import replace
from functools import partial

from instruments.operator import Prompt
from methods.curves.platinum import is_believable
from methods.frame.filling import revisit
from methods.frame.parts import Part, sort_into_parts
from methods.frame.readings import Reading
from methods.frame.results import Check
from methods.frame.session import ConditionNotMet, Session, Step
from methods.thermometer import errors, plan
from methods.thermometer.evaluation import Assessment, assess, drift_cautions
from methods.thermometer.points import Point, first_number, gather_points, group_readings, is_tpw_label
from methods.thermometer.rounding import too_few_digits
from methods.thermometer.settings import ThermometerSettings
from methods.thermometer.slips import find_slips, rough_rtpw_ohm, without_slips, worth_telling
from methods.thermometer.typical import typical_slope_per_k
from resources.i18n import Text, _, text

Findings = dict[str, Text]  # by a key that stays the same while the finding does
MEASURED_CHECKS = ("relative_resistance", "instability", "confidence_error")


def reviewed(settings: ThermometerSettings, step: Step) -> Step:
    """The same step, which then tells the technician of anything new that is wrong."""
    return replace(step, perform=partial(_perform_and_review, settings, step))


def _perform_and_review(settings: ThermometerSettings, step: Step, session: Session) -> None:
    step.perform(session)
    for part in sort_into_parts(settings, session.journal.readings(), row_is_part=False)[1]:
        if part.serial not in session.parts or step.part not in (None, part.serial) or not part.readings:
            continue
        fresh = sorted(group_readings(part.readings), key=first_number)[-1]
        found, has_failed = _of_the_checks(part) if _is_checkable(part, fresh) else ({}, False)
        known: Findings = {}
        if found:
            known = _of_the_checks(replace(part, readings=[each for each in part.readings if each not in fresh]))[0]
        if new := _of_the_point(part, fresh) + [finding for key, finding in found.items() if key not in known]:
            _ask(session, step, part.serial, new, has_failed)


def _ask(session: Session, step: Step, serial: str, findings: list[Text], has_failed: bool) -> None:
    choices = {"go_on": text("Go on as it is"), "again": text("Measure this point again")}
    if session.journal.sheet_entries(step.key):
        choices["correct"] = text("Correct the sheet")
    if has_failed:
        choices["set_aside"] = text("End its verification: it is unfit")
    instruction = text("Thermometer {serial}: look at this before you go on.", serial=serial)
    prompt = Prompt("review", instruction, details=tuple(findings), choices=choices, is_alarm=True)
    choice = session.ask(prompt)["choice"]
    if choice == "correct":
        revisit(session, step.key)
    if choice == "again":
        raise ConditionNotMet(_("The point is to be measured again. {cause}", cause=findings[0]))
    if choice == "set_aside":
        session.set_aside(serial, "unfit")


def _needs_no_curve(reading: Reading) -> bool:
    return reading.values["series"] == 0 or is_tpw_label(reading.values["point"])


def _has_a_curve(part: Part[ThermometerSettings]) -> bool:
    """A curve through a part of the first series would raise false alarms."""
    measured = {(each.values["series"], each.values["point"]) for each in part.readings}
    return all((1, point.label) in measured for point in plan.first_series(part.settings))


def _is_checkable(part: Part[ThermometerSettings], fresh: list[Reading]) -> bool:
    return _needs_no_curve(fresh[0]) or _has_a_curve(part)


def _of_the_checks(part: Part[ThermometerSettings]) -> tuple[Findings, bool]:
    """What the evaluation finds wrong with the readings so far, and whether the thermometer has failed by them."""
    settings = part.settings
    assessment = assess(settings, part.readings if _has_a_curve(part) else list(filter(_needs_no_curve, part.readings)))
    found = _of_the_curve(assessment)
    checks = [check for check in assessment.item.checks if check.id in MEASURED_CHECKS]
    found |= {str(check.title): _over_its_limit(check) for check in checks if _is_over(check)}
    found |= {caution.template: caution for caution in drift_cautions(settings, assessment.item)}
    return found, any(check.status == "fail" for check in checks)


def _of_the_curve(assessment: Assessment) -> Findings:
    fit = next(check for check in assessment.item.checks if check.id == "fit")
    doubts = assessment.calibration.warnings if assessment.calibration else []
    return {str(each): each for each in (*doubts, *(fit.notes if assessment.survey.can_fit else ()))}


def _of_the_point(part: Part[ThermometerSettings], fresh: list[Reading]) -> list[Text]:
    """What shows without a curve: a slip, too few digits, a figure that no platinum has, and too wide a scatter."""
    settings = part.settings
    rtpw_ohm = rough_rtpw_ohm(settings, part.readings)
    slips = find_slips(settings, fresh, rtpw_ohm)
    points = gather_points(without_slips(fresh, slips))
    found = worth_telling(settings, slips)
    if coarse := too_few_digits(settings, part.readings, points, rtpw_ohm):
        earlier = gather_points([each for each in part.readings if each not in fresh])
        if not too_few_digits(settings, part.readings, earlier, rtpw_ohm):  # it is said once
            found += coarse
    if settings.sensor != "platinum" or _has_a_curve(part):
        return found
    for point in points:
        if not is_believable(point.t_k, point.r_ohm / rtpw_ohm):
            found.append(text("{point} lies too far from platinum's curve: check it and the TPW.", point=point.name))
        if point.series and (error_mk := _rough_error_mk(settings, point, rtpw_ohm)) > settings.limit_mk:
            found.append(
                text(
                    "{point}: with this scatter the confidence error is {error:.1f} mK, more than {limit:g} mK.",
                    point=point.name,
                    error=error_mk,
                    limit=settings.limit_mk,
                )
            )
    return found


def _rough_error_mk(settings: ThermometerSettings, point: Point, rtpw_ohm: float) -> float:
    if (count := len(point.each_ohm)) < 2:
        return 0.0
    slope_ohm_per_k = rtpw_ohm * typical_slope_per_k(settings, point.t_k)
    apart_mk = 1e3 * (point.each_ohm / slope_ohm_per_k - point.each_k)
    scatter_mk = float(apart_mk.std(ddof=1)) / math.sqrt(count)
    return errors.combine_mk(scatter_mk, count, errors.bounds_mk(settings, point.r_ohm, slope_ohm_per_k))


def _is_over(check: Check) -> bool:
    if check.value is None or check.limit is None or check.status == "pass":
        return False
    return check.value > check.limit if check.relation == "≤" else check.value < check.limit


def _over_its_limit(check: Check) -> Text:
    value, limit = check.value, check.limit
    assert value is not None
    assert limit is not None
    fewest = 2 if check.unit else 6
    decimals = next((each for each in range(fewest, 9) if round(value, each) != round(limit, each)), fewest)

    def figure(number: float) -> Text | float:
        rounded = round(number, decimals)
        return text("{value:.7g} {unit}", value=rounded, unit=Text(check.unit)) if check.unit else rounded

    over = text(
        "{check}: {value}, required {relation} {limit}",
        check=check.title,
        value=figure(value),
        relation=check.relation,
        limit=figure(limit),
    )
    return text("{first}. {second}", first=over, second=check.notes[0]) if check.notes else over
