"""Each pair as one instrument: its state, its insulation, its two sensors' curves and its error in Δθ."""

from dataclasses import replace
from typing import Any

from methods.frame.examination import judge_inspection, judge_insulation
from methods.frame.parts import Part
from methods.frame.readings import Reading
from methods.frame.results import Check, Item, Result, condition
from methods.pair_verification.settings import PairVerificationSettings, too_few_baths
from methods.pairing import as_they_came, budget, sensors
from methods.pairing.names import PIPE_ORDER, pair_serial, sensor_serials
from methods.pairing.settings import count_baths
from resources.errors import InputError
from resources.i18n import Text, text


def gather_rows(rows: list[Reading]) -> list[Reading]:
    """A file's rows name sensors, and a run's part is the pair. Without the column `pair`, `serial` is the pair's."""
    if not (pairs := as_they_came.pairs_in(rows)):
        return [_of_pair(row, row.values["serial"], as_they_came.pipe_in(row)) for row in rows]
    serials = {serial: pair_serial(pair.hot, pair.cold) for pair in pairs for serial in (pair.hot, pair.cold)}
    pipes = {getattr(pair, pipe): pipe for pair in pairs if pair.hot != pair.cold for pipe in PIPE_ORDER}
    return [
        _of_pair(row, serials[row.values["serial"]], pipes.get(row.values["serial"]) or as_they_came.pipe_in(row))
        for row in rows
    ]


def _of_pair(row: Reading, serial: str, pipe: str) -> Reading:
    return replace(row, values=row.values | {"serial": serial, "pipe": pipe})


def evaluate_parts(settings: PairVerificationSettings, parts: list[Part[PairVerificationSettings]]) -> Result:
    for problem in settings.problems:
        raise InputError(str(problem))
    result = Result([evaluate_pair(part) for part in parts])
    result.extras = {"pairs": [pair_entry(item) for item in result.items]}
    warnings = (
        warning
        for part, item in zip(parts, result.items, strict=True)
        if "budget" in item.workings
        for warning in budget.warnings(part.settings, budget.PairBudget(**item.workings["budget"]))
    )
    result.warnings = list({str(each): each for each in warnings}.values())
    result.warnings += sensors.repeat_warnings(parts) + sensors.digit_warnings(settings, parts)
    return result


def pair_entry(item: Item) -> dict[str, Any]:
    hot, cold = sensor_serials(item.serial)
    share = {budget.SHARE: item.values[budget.SHARE]} if budget.SHARE in item.values else {}
    usage = item.values.get("usage")
    return {"pair": item.serial, "hot": hot, "cold": cold, "usage": usage, **share, "verdict": item.verdict}


def evaluate_pair(part: Part[PairVerificationSettings]) -> Item:
    settings = part.settings
    item = Item(part.serial, checks=[judge_inspection(settings.inspection, settings.inspection_note)])
    if settings.least_insulation_mohm:
        item.checks.append(insulation_check(settings))
    hot, cold = (
        sensors.calibrate_part(Part(serial, settings, [row for row in part.rows if row.get("pipe") == pipe]))
        for serial, pipe in zip(sensor_serials(part.serial), PIPE_ORDER, strict=True)
    )
    calibrated = [sensor for sensor in (hot, cold) if sensor.values]
    budgets = [budget.assess(settings, [settings], [sensor])[sensor.serial] for sensor in calibrated]
    for sensor, pipe in zip((hot, cold), PIPE_ORDER, strict=True):
        if sensor.values:
            (sensor.values["class"],) = sensors.classes(settings, sensors.coefficients_of([sensor]))
            sensor.workings |= {"pipe": pipe, "deviation_k": as_they_came.deviation_k(settings, sensor)}
            item.values |= {f"{pipe}_{name}": value for name, value in sensor.values.items()}
    item.workings["sensors"] = [
        {"serial": sensor.serial, "values": sensor.values, "workings": sensor.workings} for sensor in calibrated
    ]
    usage, checks = as_they_came.judge_pair(settings, hot, cold)
    if usage is None:
        item.checks += checks
        return item
    item.values |= {"usage": usage, "deviation_k": max(each.workings["deviation_k"] for each in calibrated)}
    if budget.is_counted(settings):
        item.values[budget.SHARE] = budget.share_of(hot, cold)
        item.workings["budget"] = max(budgets, key=lambda each: each.share).to_stored()
    if problems := _bath_problems(settings, calibrated):  # too few baths can neither pass a pair nor condemn it
        item.checks.append(condition("points", text("Points and readings"), "", problems))
    else:
        item.checks += [_decided(settings, check, budget.share_of(hot, cold)) for check in checks]
    return item


def insulation_check(settings: PairVerificationSettings) -> Check:
    return judge_insulation(settings.insulation_mohm, settings.insulation_above_mohm, settings.least_insulation_mohm)


def _bath_problems(settings: PairVerificationSettings, calibrated: list[Item]) -> list[Text]:
    baths = min(count_baths(t_c for t_c, _r_ohm in sensor.workings["points"]) for sensor in calibrated)
    return [too_few_baths(baths, settings.least_baths)] if baths < settings.least_baths else []


def _decided(settings: PairVerificationSettings, check: Check, share: float) -> Check:
    """A laboratory may refuse a doubtful pair, but not on a bench that could have accepted none."""
    is_doubtful = check.id == "usage" and check.status == "incomplete"
    return (
        replace(check, status="fail")
        if is_doubtful and settings.in_doubt == "fail" and share < settings.guard
        else check
    )
