"""A batch: each sensor's curve, then the pairs."""

from typing import Any

import numpy as np

from methods.frame.parts import MAX_PARTS, Part
from methods.frame.results import Check, Item, Result, at_most
from methods.pairing import as_they_came, budget, sensors
from methods.pairing.matching import best_matching
from methods.pairing.sensors import coefficients_of
from methods.pairing.settings import PairingSettings
from methods.pairing.usage import ROUNDING, Candidates, acceptable_pairs, fine_usages
from resources.errors import InputError
from resources.i18n import Text, _, text


def evaluate_parts(settings: PairingSettings, parts: list[Part[PairingSettings]]) -> Result:
    for problem in settings.problems:
        raise InputError(str(problem))
    if len(parts) > MAX_PARTS:
        raise InputError(
            _("A batch takes at most {limit} sensors, and this one has {count}", limit=MAX_PARTS, count=len(parts))
        )
    readings = [reading for part in parts for reading in part.readings]
    given_pairs = as_they_came.pairs_in(readings)
    result = Result([sensors.calibrate_part(part) for part in parts])
    result.warnings = [
        text("{serial} is set aside. {reason}", serial=item.serial, reason=item.checks[0].notes[0])
        for item in result.items
        if not item.values
    ]
    result.warnings += sensors.repeat_warnings(parts) + sensors.digit_warnings(settings, parts)
    if as_they_came.names_only_pairs(readings):
        result.warnings.append(text("The file names pairs but no pipes (pipe), so the sensors were matched anew."))
    calibrated = [item for item in result.items if item.values]
    for item, name in zip(calibrated, sensors.classes(settings, coefficients_of(calibrated)), strict=True):
        item.values["class"] = name
    if outside := [item.serial for item in calibrated if item.values["class"] is None]:
        result.warnings.append(text("Outside class C: {serials}", serials=", ".join(outside)))
    own_settings = [part.settings for part, item in zip(parts, result.items, strict=True) if item.values]
    budgets = budget.assess(settings, own_settings, calibrated, settings.shares_reference)
    if given_pairs:
        pairs = as_they_came.judge_sensors(settings, given_pairs, result.items)
        result.warnings.append(
            text(
                "The pairs were judged as they came, and nothing was matched. "
                "Certificates and notices come from the job “Verify a pair” (pair-verification)."
            )
        )
    else:
        pairs = _pair_up(settings, [item for item in calibrated if _keeps_limits(settings, item)])
    result.extras = {
        "pairs": pairs,
        "unpaired": [item.serial for item in result.items if "partner" not in item.workings],
    }
    _report_budget(settings, result, budgets)
    return result


def _report_budget(settings: PairingSettings, result: Result, budgets: dict[str, budget.PairBudget]) -> None:
    """The batch's budget is the largest of a paired sensor. One that was not counted warns of the pairs at risk."""
    if not budgets:
        return
    paired = [budgets[item.serial] for item in result.items if item.values and "partner" in item.workings]
    largest = max(paired or budgets.values(), key=lambda each: each.share)
    if any(budget.SHARE in item.workings for item in result.items):
        result.extras["budget"] = largest.to_stored()
        result.warnings += budget.warnings(settings, largest)
    elif at_risk := _count_at_risk(result, budgets):
        result.warnings.append(_uncounted_warning(settings, largest, at_risk))


def _count_at_risk(result: Result, budgets: dict[str, budget.PairBudget]) -> int:
    return sum(
        pair["usage"] + max(budgets[pair["hot"]].share, budgets[pair["cold"]].share) > 1 + ROUNDING
        for pair in result.extras["pairs"]
        if pair.get("verdict", "pass") == "pass"
    )


def _uncounted_warning(settings: PairingSettings, largest: budget.PairBudget, at_risk: int) -> Text:
    return text(
        "What calibration method {method} assumes may take {share:.2f} of the limit. That was not counted, because no "
        "equipment of the register was named. Pairs that it could put over the limit: {count}.",
        method=settings.calibration,
        share=largest.share,
        count=at_risk,
    )


def _keeps_limits(settings: PairingSettings, item: Item) -> bool:
    """A sensor that fails a limit of its own must not take a good one as its partner."""
    for name, limit in settings.limits.items():
        value = item.values[name.rpartition("_")[0]]
        if not (at_most(limit, value) if name.endswith("_min") else at_most(value, limit)):
            return False
    return True


def _pair_up(settings: PairingSettings, items: list[Item]) -> list[dict[str, Any]]:
    curves = coefficients_of(items)
    if settings.fixed_pair and len(items) == 2:
        order = [[item.serial for item in items].index(serial) for serial in settings.fixed_pair]
        candidates = Candidates(np.array(order[:1]), np.array(order[1:]), np.zeros(1))
    else:
        candidates = acceptable_pairs(
            settings, curves, settings.guard - np.array([budget.share_of(item) for item in items])
        )
    chosen = best_matching(candidates.hot, candidates.cold, candidates.usage)
    hots = candidates.hot[chosen]
    colds = candidates.cold[chosen]
    usages = fine_usages(settings, curves[hots], curves[colds])
    if not settings.fixed_pair:
        # The matching weighs on a coarse grid, which can mistake the better of two nearly equal orders.
        turned = fine_usages(settings, curves[colds], curves[hots])
        hots, colds = np.where(turned < usages, (colds, hots), (hots, colds))
        usages = np.minimum(usages, turned)
    pairs: list[dict[str, Any]] = []
    for hot, cold, usage in zip(hots, colds, usages.tolist(), strict=True):
        room = settings.guard - budget.share_of(items[hot], items[cold])
        if usage > room + ROUNDING:
            continue
        pairs.append(as_they_came.pair_entry(items[hot], items[cold], usage))
        for own, other, pipe in ((hot, cold, "hot"), (cold, hot, "cold")):
            items[own].workings |= {"partner": items[other].serial, "pipe": pipe}
            items[own].checks.append(Check("usage", text("Share of the limit used"), "", "pass", usage, room))
    suitable = np.bincount(np.concatenate([candidates.hot, candidates.cold]), minlength=len(items))
    for item, count in zip(items, suitable.tolist(), strict=True):
        if "partner" not in item.workings:
            item.workings["suitable_partners"] = count
    return pairs
