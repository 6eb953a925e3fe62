"""Thermometers on random benches: whether U(T) covers the true error, and whether the verdicts are right."""

import random
from collections import defaultdict
from dataclasses import replace
from statistics import fmean

import numpy as np

from benchmarks.benches import LAWS, random_trial
from benchmarks.figures import Figure
from benchmarks.tally import Tally
from instruments.simulated.block import Block
from instruments.simulated.reference import ReferenceLaw
from methods.thermometer.certificate import stored_curve
from methods.thermometer.profile import stored_profile
from methods.thermometer.simulation import certified_ohm
from resources.errors import UserError

DEFECTS = ("unstable", "unstable", "impure")
DRAWS_OF_EACH_LAW = 4


def shares_of_u(trial, item):
    """The curve's true error over its U, by the temperatures of the certificate's table."""
    profile, unheated_ohm = stored_profile(item), trial.bench.specimen(item.serial).resistance_ohm
    true_ohm = np.array([certified_ohm(trial.settings, unheated_ohm, t_k) for t_k in profile.table_k])
    errors_mk = 1e3 * np.abs(stored_curve(item).temperatures_k(true_ohm) - profile.table_k)
    return dict(zip(profile.table_k, errors_mk / profile.table_mk, strict=True))


def mistyped(trial, readings, chance):
    """The good thermometer's verdict with one wrong digit in one reading, from the first digit to the seventh."""
    readings = list(readings)
    index = chance.choice([index for index, each in enumerate(readings) if not each.is_fact])
    column = chance.choice(("r_ohm", "t_k"))
    digits = list(f"{readings[index].values[column]:.12e}")
    place = chance.choice((0, 2, 3, 4, 5, 6, 7))
    digits[place] = chance.choice([digit for digit in "123456789" if digit != digits[place]])
    readings[index] = replace(readings[index], values=readings[index].values | {column: float("".join(digits))})
    return trial.method.evaluate(trial.settings, readings).verdict


def kind_of(settings):
    if settings.sensor == "rhfe":
        return "rhodium-iron"
    return f"platinum {settings.element}"


def with_another_reference(trial, readings, law, seed):
    """The good thermometer's result, had the references' errors been drawn again under that law."""
    references = [role for role in ("reference", "reference_2") if role in trial.devices]
    other = Block(seed, trial.world.faults.model_copy(update={"reference_law": law}))
    laws = {
        role: [ReferenceLaw(block, role, trial.session.standards[role].error_mk) for block in (trial.world, other)]
        for role in references
    }

    def shifted(reading):
        if "reference_k" not in reading.values:
            return reading
        t_k = reading.values["t_k"]
        change_k = fmean(now.at(t_k) - before.at(t_k) for before, now in laws.values())
        return replace(reading, values=reading.values | {"t_k": t_k + change_k})

    return trial.method.evaluate(trial.settings, list(map(shifted, readings))).items[0]


def judge(benches):
    """Each bench measures a bad and a good thermometer. The good one's readings then serve again, spoilt two ways."""
    as_measured = Tally("Thermometers")
    with_a_slip = Tally("The good ones, with one digit mistyped")
    redrawn = Tally("The good ones, with the reference's error drawn again")
    shares = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))  # by kind, temperature and law
    for seed in range(benches):
        chance = random.Random(seed)
        trial = random_trial("thermometer", seed, serial="bad;good", defect=chance.choice(DEFECTS))
        try:
            bad, good = trial.run().result.items
        except UserError:  # the run gave up
            as_measured.add(False, "incomplete", seed)
            as_measured.add(True, "incomplete", seed)
            continue
        as_measured.add(False, bad.verdict, seed)
        as_measured.add(True, good.verdict, seed)
        readings = [each for each in trial.journal.taken if each.values.get("serial") != "bad"]
        with_a_slip.add(True, mistyped(trial, readings, chance), seed)
        for law in LAWS * DRAWS_OF_EACH_LAW:
            item = with_another_reference(trial, readings, law, chance.randrange(10**9))
            redrawn.add(True, item.verdict, seed)
            for t_k, share in shares_of_u(trial, item).items() if stored_profile(item) else ():
                shares[kind_of(trial.settings)][t_k][law].append(share)
    yield from (as_measured, with_a_slip, redrawn)
    for kind in sorted(shares):
        yield from figures(kind, shares[kind])


def figures(kind, shares):
    covered = {
        (t_k, law): 100 * np.mean(np.array(each) <= 1) for t_k, by_law in shares.items() for law, each in by_law.items()
    }
    t_k, law = min(covered, key=covered.get)
    where = f"{t_k:g} K, {law}, {len(shares[t_k][law])} runs"
    yield Figure(f"{kind}: least coverage ({where})", covered[t_k, law], "%", at_least=95)
    yield Figure(f"{kind}: mean coverage", fmean(covered.values()), "%", at_least=95)
    padding = {t_k: 1 / max(np.percentile(each, 95) for each in by_law.values()) for t_k, by_law in shares.items()}
    yield Figure(f"{kind}: U over the 95th percentile, median", float(np.median(list(padding.values()))), at_most=1.5)
    over = [f"{t_k:g} K: {padding[t_k]:.2g}" for t_k in sorted(padding) if padding[t_k] > 1.5]
    yield Figure(f"{kind}: the same, greatest ({'; '.join(over) or 'none over'})", max(padding.values()), at_most=1.5)
