"""Time to a null on the ordinary bench, beside bisection on the same parts, with the same wait and tolerance."""

import math
import random
import statistics
from unittest.mock import patch

from benchmarks.figures import Figure
from benchmarks.trial import Trial
from instruments.specimen import solve
from methods.power import procedure
from methods.thermistors.bridge import round_to
from methods.thermistors.nulling import SupplySearch

PARTS = 300


class Bisecting(SupplySearch):
    """It knows what our search knows: the type's ranges, the supply's line, and every try so far on this part."""

    def null(self, arm_ohm, clause):
        bridge, model = self.bridge, self.model
        given, step_v = model.settings, bridge.session.source("supply").step_v
        target_ohm = arm_ohm - bridge.series_ohm
        weakest_w = model.power_w(target_ohm, given.cold_min_ohm, given.b_max_k, given.loss_min_mw_per_k / 1e3)
        strongest_w = model.power_w(target_ohm, given.cold_max_ohm, given.b_min_k, given.loss_max_mw_per_k / 1e3)
        too_cold_w = [each.power_w for each in model.tries if each.log_r > math.log(target_ohm)]
        too_hot_w = [each.power_w for each in model.tries if each.log_r < math.log(target_ohm)]
        # The margins are for real beads, which depart a little from the type's law.
        ends_w = max([0.8 * weakest_w, *too_cold_w]), min([1.1 * strongest_w, given.rated_power_mw / 1e3, *too_hot_w])
        low_v, high_v = (self._supply_v(power_w, arm_ohm, target_ohm) for power_w in ends_w)
        bridge.watch()
        while low_v < (middle_v := round_to((low_v + high_v) / 2, step_v)) < high_v:
            step = min(abs(1 - (bridge.supply_v / middle_v) ** 2), 1.0)
            response = model.aim(target_ohm).response
            bridge.adjust(middle_v, arm_ohm)
            mean = bridge.settled(self.chamber, response, step)
            self.observe(mean)
            offset = self.offset(mean, response)
            if abs(offset) <= self.tolerance(mean):
                break
            low_v, high_v = (middle_v, high_v) if offset > 0 else (low_v, middle_v)
        bridge.session.live.balanced()


def lasting_imbalance_pct(trial):
    """How far from balance the bead would stay, once its holder had warmed, in the chamber's mean temperature."""
    world = trial.world
    null_ohm = world.arm_ohm - world.faults.lead_ohm
    lasting_k = solve(world.bead.loss_w, world.bead_power_w(), 0.0, 600.0) + world.target_k
    return 100 * abs(world.bead.resistance_ohm(lasting_k) / null_ohm - 1)


def nulls_of(search, seed, preset):
    """The three nulls of one random part, each as the simulator saw it."""
    r_ohm = round(random.Random(seed).uniform(125, 300))
    points = {"r_ohm": r_ohm, "r1_ohm": round(1.2 * r_ohm), "r2_ohm": round(0.85 * r_ohm)}
    trial = Trial("power-sensitivity", seed, preset=preset, **points)
    world = trial.world

    class Timed(search):
        def null(self, arm_ohm, clause):
            began_s = world.now_s
            super().null(arm_ohm, clause)
            off_pct = lasting_imbalance_pct(trial)
            world.nulls[-1] |= {"seconds": world.now_s - began_s, "off_pct": off_pct}

    with patch.object(procedure, "SupplySearch", Timed):
        assert trial.run().item.verdict == "measured"
    return world.nulls


def summary(bridge, parts, preset="ordinary"):
    by_part = [nulls_of(bridge, seed, preset) for seed in range(parts)]
    nulls = [null for each in by_part for null in each]
    return {
        "seconds": statistics.fmean(null["seconds"] for null in nulls),
        "first_seconds": statistics.fmean(each[0]["seconds"] for each in by_part),
        "settlings": statistics.fmean(null["settlings"] for null in nulls),
        "off_pct": max(null["off_pct"] for null in nulls),
        "peak": max(null["peak_power_ratio"] for null in nulls),
    }


def measure(folder, parts=PARTS):
    ours, bisection = summary(SupplySearch, parts), summary(Bisecting, parts)

    def figure(what, key, unit="", **target):
        return Figure(what, ours[key], unit, ("bisection", bisection[key]), **target)

    yield figure(f"Bench time a null, {parts} parts of 3 nulls", "seconds", "s", max_ratio=0.4)
    yield figure("Of these, a part's first null, from cold", "first_seconds", "s")
    yield figure("Changes of the supply or the arm, a null", "settlings")
    yield figure("Worst lasting imbalance at a null", "off_pct", "%")
    yield figure("Worst peak power over the null's own", "peak", at_most=1.05)
