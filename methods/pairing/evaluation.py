"""A batch: each sensor's curve, then the pairs."""

import numpy as np

from methods.curves.its90 import Array
from methods.frame.parts import MAX_PARTS, Part
from methods.frame.results import Check, Item, Result, at_most, condition
from methods.pairing import sensors
from methods.pairing.matching import best_matching
from methods.pairing.settings import PairingSettings
from methods.pairing.usage import ROUNDING, Candidates, acceptable_pairs, fine_usages
from resources.errors import InputError
from resources.i18n import _, text


def evaluate_parts(settings: PairingSettings, parts: list[Part[PairingSettings]]) -> Result:
    for problem in settings.problems:
        raise InputError(str(problem))
    if len(parts) > MAX_PARTS:
        raise InputError(
            _("A batch takes at most {limit} sensors, and this one has {count}", limit=MAX_PARTS, count=len(parts))
        )
    result = Result([calibrate_part(part) for part in parts])
    result.warnings = [
        text("{serial} is set aside. {reason}", serial=item.serial, reason=item.checks[0].notes[0])
        for item in result.items
        if not item.values
    ]
    calibrated = [item for item in result.items if item.values]
    curves = coefficients_of(calibrated)
    for item, name in zip(calibrated, sensors.classes(settings, curves), strict=True):
        item.values["class"] = name
    if outside := [item.serial for item in calibrated if item.values["class"] is None]:
        result.warnings.append(text("Outside class C: {serials}", serials=", ".join(outside)))
    eligible = [item for item in calibrated if _keeps_limits(settings, item)]
    pairs = _pair_up(settings, eligible)
    result.extras = {
        "pairs": pairs,
        "unpaired": [item.serial for item in result.items if "partner" not in item.workings],
    }
    return result


def coefficients_of(items: list[Item]) -> Array:
    return np.array([[item.values[name] for name in ("r0_ohm", "a", "b")] for item in items]).reshape(-1, 3)


def calibrate_part(part: Part[PairingSettings]) -> Item:
    settings = part.settings
    title = text("Points and readings")
    if problem := sensors.unusable(settings, part.rows):
        return Item(part.serial, checks=[condition("points", title, "", [problem])])
    points = [[row["t_c"], row["r_ohm"]] for row in part.rows if "t_c" in row and "r_ohm" in row]
    t_c, r_ohm = np.array(points).T
    r0_ohm, a, b = sensors.calibrate(settings, t_c, r_ohm)
    if not (r0_ohm > 0 and 2e-3 < a < 6e-3 and abs(b) < 1e-5) or sensors.has_slip(settings, (r0_ohm, a, b), t_c, r_ohm):
        problem = text("The points do not lie on one curve: check them for a slip in a digit or a unit.")
        return Item(part.serial, checks=[condition("points", title, "", [problem])])
    workings = {"points": points, "r0_is_nominal": not sensors.solves_r0(settings, t_c)}
    return Item(part.serial, {"r0_ohm": r0_ohm, "a": a, "b": b}, [condition("points", title, "")], workings=workings)


def _keeps_limits(settings: PairingSettings, item: Item) -> bool:
    """A sensor that fails a limit of its own must not take a good one as its partner."""
    for name, limit in settings.limits.items():
        value = item.values[name.rpartition("_")[0]]
        if not (at_most(limit, value) if name.endswith("_min") else at_most(value, limit)):
            return False
    return True


def _pair_up(settings: PairingSettings, items: list[Item]) -> list[dict[str, str | float]]:
    curves = coefficients_of(items)
    if settings.fixed_pair and len(items) == 2:
        order = [[item.serial for item in items].index(serial) for serial in settings.fixed_pair]
        candidates = Candidates(np.array(order[:1]), np.array(order[1:]), np.zeros(1))
    else:
        candidates = acceptable_pairs(settings, curves, settings.guard)
    chosen = best_matching(candidates.hot, candidates.cold, candidates.usage)
    hots = candidates.hot[chosen]
    colds = candidates.cold[chosen]
    usages = fine_usages(settings, curves[hots], curves[colds])
    if not settings.fixed_pair:
        # The matching weighs on a coarse grid, which can mistake the better of two nearly equal orders.
        turned = fine_usages(settings, curves[colds], curves[hots])
        hots, colds = np.where(turned < usages, (colds, hots), (hots, colds))
        usages = np.minimum(usages, turned)
    pairs: list[dict[str, str | float]] = []
    for hot, cold, usage in zip(hots, colds, usages.tolist(), strict=True):
        if usage > settings.guard + ROUNDING:
            continue
        pairs.append({"hot": items[hot].serial, "cold": items[cold].serial, "usage": usage})
        for own, other, pipe in ((hot, cold, "hot"), (cold, hot, "cold")):
            items[own].workings |= {"partner": items[other].serial, "pipe": pipe}
            items[own].checks.append(Check("usage", text("Share of the limit used"), "", "pass", usage, settings.guard))
    suitable = np.bincount(np.concatenate([candidates.hot, candidates.cold]), minlength=len(items))
    for item, count in zip(items, suitable.tolist(), strict=True):
        if "partner" not in item.workings:
            item.workings["suitable_partners"] = count
    return pairs
