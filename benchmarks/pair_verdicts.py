"""Heat-meter pairs on random benches: matched pairs, verified pairs and direct ΔT, each against the truth."""

import random
from collections import Counter
from dataclasses import replace

import numpy as np

from benchmarks.benches import draw, random_trial
from benchmarks.figures import Figure
from benchmarks.tally import Tally
from benchmarks.trial import Trial
from methods.direct.formulas import scale_c
from methods.frame.readings import Reading
from methods.frame.session import ConditionNotMet
from methods.pair_verification.simulation import pair_of
from methods.pairing.matching import best_matching
from methods.pairing.simulation import sensor, sensor_of_curve
from methods.pairing.usage import acceptable_pairs, fine_usages
from resources.units import ZERO_CELSIUS_K


def rough_bath(chance):
    """Beyond the ordinary bench: a third of the baths are uneven by up to 100 mK, and a fifth move during a load."""
    faults = {}
    if chance.random() < 1 / 3:
        faults["gradient_k"] = 0.1 * chance.random() ** 2
    if chance.random() < 1 / 5:
        faults["load_drift_k_per_min"] = 0.5 * chance.uniform(-1, 1) ** 3
    return faults


def with_parts(trial, make):
    """The same bench with other parts, which are the same whenever they are asked for."""
    trial.bench.specimen = trial.world.make_specimen = make
    return trial


def finishes(trial):
    try:
        return not trial.problems() and bool(trial.run())
    except ConditionNotMet:
        return False


def batch_trial(seed):
    """The spread of A is up to four times the simulator's usual one, and that of B up to three times."""
    chance = random.Random(f"batch:{seed}")
    trial = random_trial("pairing", seed, rough_bath(chance))
    a_spread, b_spread = chance.uniform(1, 4), chance.uniform(1, 3)

    def make(serial):
        own = (sensor(trial.settings, random.Random(f"{seed}:{serial}"), each).truth for each in (a_spread, b_spread))
        wide_a, wide_b = own
        return sensor_of_curve(trial.settings, wide_a["r0_ohm"], wide_a["a"], wide_b["b"])

    return with_parts(trial, make)


def true_curves(trial, serials):
    return np.array([list(trial.bench.specimen(serial).truth.values()) for serial in serials]).reshape(-1, 3)


def judge_batches(benches):
    """A matching fails no pair, so its cost is counted as the pairs that perfect knowledge would have added."""
    tallies = {number: Tally(f"Pairing, method {number}") for number in (1, 2, 3, 4)}
    counts = Counter()
    for seed in range(benches):
        if not finishes(trial := batch_trial(seed)):
            counts["refused"] += 1
            continue
        settings, pairs = trial.settings, trial.result.extras["pairs"]
        tally = tallies[settings.calibration]
        hot, cold = (true_curves(trial, [pair[pipe] for pair in pairs]) for pipe in ("hot", "cold"))
        over = fine_usages(settings, hot, cold) > 1
        for is_over in over.tolist():
            tally.add(not is_over, "pass", seed)
        possible = acceptable_pairs(settings, true_curves(trial, trial.journal.serials), 1.0)
        for _missed in range(len(best_matching(possible.hot, possible.cold, possible.usage)) - int((~over).sum())):
            tally.add(True, "measured", seed)
        counts.update(passports=len(pairs), over=int(over.sum()))
    yield from tallies.values()
    yield Figure(f"Batches refused for their bench, of {benches}", counts["refused"])
    yield Figure("Pairs with a passport", counts["passports"])
    yield Figure("Of them, truly over the limit", 100 * counts["over"] / max(counts["passports"], 1), "%", at_most=1)


def verification_trial(seed):
    """Four pairs, which use from nothing to about twice their limit."""
    chance = random.Random(f"verification:{seed}")
    given, faults = draw("pairing", seed)
    given = {name: value for name, value in given.items() if name not in ("count", "calibration")}
    trial = Trial("pair-verification", seed, faults=faults | rough_bath(chance), serial="1;2;3;4", **given)

    def make(serial):
        own = random.Random(f"{seed}:{serial}")
        return pair_of(trial.settings, own, own.uniform(-2, 2))

    return with_parts(trial, make)


def judge_verifications(benches):
    tally = Tally("Verification of a pair")
    for seed in range(benches):
        if finishes(trial := verification_trial(seed)):
            for item in trial.result.items:
                tally.add(trial.truth(item)["usage"] <= 1, item.verdict, seed)
    yield tally


def direct_trial(seed):
    """Unmatched sensors of the simulator's usual spread, anywhere in the domain."""
    chance = random.Random(f"direct:{seed}")
    given, _faults = draw("direct-dt", seed)
    hot_c = round(chance.uniform(40, given["hot_max_c"]), 1)
    cold_c = chance.uniform(max(20, hot_c - 95), hot_c - given["dt_min_k"])
    trial = random_trial("direct-dt", seed, count_readings=1, hot_c=hot_c)

    def make(serial):
        pipe_c = cold_c if serial.endswith("/cold") else hot_c
        own = sensor(trial.settings, random.Random(f"{seed}:{serial}"), 1.0, pipe_c + ZERO_CELSIUS_K)
        return replace(own, findings=own.findings | {"scale_v": trial.settings.scale_v})

    return with_parts(trial, make)


def calibrated_curves(trial, seed):
    """The set's two sensors, calibrated by method 1 on that seed's pairing bench."""
    settings = trial.settings
    batch = random_trial(
        "pairing", seed, calibration=1, count=2, type=settings.type, r0_ohm=settings.r0_ohm, dt_min_k=10
    )
    pipes = dict(zip(batch.journal.serials, ("hot", "cold"), strict=True))
    with_parts(batch, lambda serial: replace(trial.bench.specimen(f"001/{pipes[serial]}"), held_at_k=None)).run()
    return {
        f"{pipes[item.serial]}_curve": {name: item.values[name] for name in ("r0_ohm", "a", "b")} | {"run": 1}
        for item in batch.result.items
    }


def judge_direct(benches):
    """A set is good where the circuit's C·ΔW is truly within the limit of the pipes' ΔT."""
    by_type, by_own = Tally("Direct ΔT, by the type's curve"), Tally("Direct ΔT, by own curves")
    for seed in range(benches):
        trial = direct_trial(seed).run()
        settings = trial.settings
        hot, cold = (trial.bench.specimen(f"001/{pipe}") for pipe in ("hot", "cold"))
        hot_w, cold_w = (each.resistance_ohm(each.held_at_k) / each.truth["r0_ohm"] for each in (hot, cold))
        dt_k = hot.held_at_k - cold.held_at_k
        error_k = scale_c(settings.nominal.a, settings.eta_mid) * (hot_w - cold_w) - dt_k
        is_good = bool(abs(error_k) <= settings.limit_k(dt_k))
        by_type.add(is_good, trial.item.verdict, seed)
        curves = Reading({"serial": "001", **calibrated_curves(trial, seed)}, is_fact=True)
        by_own.add(is_good, trial.method.evaluate(settings, [*trial.journal.taken, curves]).items[0].verdict, seed)
    yield from (by_type, by_own)


def judge(benches):
    yield from judge_batches(4 * benches)
    yield from judge_verifications(benches)
    yield from judge_direct(benches)
