"""Simulated bench time to a null, beside bisection on the same parts, with the same settling rule and tolerance."""

import math
import random
import statistics
from unittest.mock import patch

from benchmarks.figures import Figure
from benchmarks.trial import Trial
from methods.power import procedure
from methods.thermistors.bridge import NULL_TOLERANCE, Bridge, round_to

PARTS = 300


class Bisecting(Bridge):
    """It knows what our search knows: the type's ranges, and every try so far on this part."""

    def null_by_supply(self, target_ohm, model, clause):
        given, step_v = model.settings, self.session.source("supply").step_v
        weakest_w = model._power_w(target_ohm, given.cold_min_ohm, given.b_max_k, given.loss_min_mw_per_k / 1e3)
        strongest_w = model._power_w(target_ohm, given.cold_max_ohm, given.b_min_k, given.loss_max_mw_per_k / 1e3)
        too_cold_w = [power_w for power_w, log_r in model.tries if log_r > math.log(target_ohm)]
        too_hot_w = [power_w for power_w, log_r in model.tries if log_r < math.log(target_ohm)]
        # The margins are for real beads, which depart a little from the type's law.
        ends_w = max([0.9 * weakest_w, *too_cold_w]), min([1.1 * strongest_w, given.rated_power_mw / 1e3, *too_hot_w])
        low_v, high_v = (2 * math.sqrt(power_w * target_ohm) for power_w in ends_w)
        self._watch()
        while low_v < (middle_v := round_to((low_v + high_v) / 2, step_v)) < high_v:
            self.adjust(middle_v, target_ohm)
            bead_ohm = self._settled_ohm()
            model.observe((middle_v / (bead_ohm + target_ohm)) ** 2 * bead_ohm, bead_ohm)
            if abs(math.log(bead_ohm / target_ohm)) <= NULL_TOLERANCE:
                break
            low_v, high_v = (middle_v, high_v) if bead_ohm > target_ohm else (low_v, middle_v)
        self.session.live.balanced()
        return target_ohm


def nulls_of(bridge, seed):
    """The three nulls of one random part, each as the simulator saw it."""
    r_ohm = round(random.Random(seed).uniform(125, 300))
    trial = Trial("power-sensitivity", seed, r_ohm=r_ohm, r1_ohm=round(1.2 * r_ohm), r2_ohm=round(0.85 * r_ohm))
    world = trial.world

    class Timed(bridge):
        def null_by_supply(self, *arguments):
            began_s, target_ohm = world.now_s, super().null_by_supply(*arguments)
            off_pct = 100 * abs(world.bead_ohm() / world.arm_ohm - 1)
            world.nulls[-1] |= {"seconds": world.now_s - began_s, "off_pct": off_pct}
            return target_ohm

    with patch.object(procedure, "Bridge", Timed):
        assert trial.run().item.verdict == "measured"
    return world.nulls


def summary(bridge, parts):
    by_part = [nulls_of(bridge, seed) for seed in range(parts)]
    nulls = [null for each in by_part for null in each]
    return {
        "seconds": statistics.fmean(null["seconds"] for null in nulls),
        "first_seconds": statistics.fmean(each[0]["seconds"] for each in by_part),
        "settlings": statistics.fmean(null["settlings"] for null in nulls),
        "off_pct": max(null["off_pct"] for null in nulls),
        "peak": max(null["peak_power_ratio"] for null in nulls),
    }


def measure(folder, parts=PARTS):
    ours, bisection = summary(Bridge, parts), summary(Bisecting, parts)

    def figure(what, key, unit="", **target):
        return Figure(what, ours[key], unit, ("bisection", bisection[key]), **target)

    yield figure(f"Bench time a null, {parts} parts of 3 nulls", "seconds", "s", max_ratio=0.4)
    yield figure("Of these, a part's first null, from cold", "first_seconds", "s")
    yield figure("Changes of the supply or the arm, a null", "settlings")
    yield figure(
        "Worst true imbalance at a null", "off_pct", "%", at_most=max(100 * NULL_TOLERANCE, bisection["off_pct"])
    )
    yield figure("Worst peak power over the null's own", "peak")
