"""The wait for a steady point on the ordinary bench, beside the shortest fixed wait that serves the slowest part.

The simulator's truth is the judge: a point is early if the true temperature moved over the last window by more than
the rule allows.
"""

import random
import statistics
from dataclasses import dataclass
from unittest.mock import patch

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from benchmarks.figures import Figure
from benchmarks.trial import Trial
from methods.frame import thermometry
from methods.frame.ready import wait_until_ready
from methods.frame.steady import wait_until_steady
from methods.thermometer import measuring

PARTS = 300
TIME_CONSTANTS_S = (30, 300)
STEP_S = 5.0


@dataclass(frozen=True)
class Wait:
    taken_s: float
    minimum_s: float
    drift_share: float  # the true change over the last window, as a share of the allowed one
    needed_s: float  # when the point truly became steady


def watched_wait(seed, in_water):
    """The real step of a verification, in the water cell or at the nitrogen point of the cryostat."""
    trial = Trial("thermometer", seed, preset="ordinary", range="77-373")
    world, settings, waits = trial.world, trial.settings, []
    world.block_time_constant_s = tau_s = random.Random(seed).uniform(*TIME_CONSTANTS_S)

    def note(allowed_k, window_s, minimum_s):
        left_k = world.settled_k - world.target_k
        if in_water:  # here the wait watches the thermometer itself, which lags behind its well
            left_k *= 1 + trial.bench.specimen("001").time_constant_s / tau_s
        # The settling is exponential, so its whole course follows from any one moment.
        times_s = np.arange(0.0, world.now_s + 20 * tau_s, STEP_S)
        true_k = left_k * np.exp((world.now_s - times_s) / tau_s)
        if not in_water:
            true_k += [world.disturbance_k(time_s) for time_s in times_s]
        steps = round(window_s / STEP_S)
        shares = np.ptp(sliding_window_view(true_k, steps + 1), axis=1) / allowed_k
        ends_s = times_s[steps:]
        needed_s = max(ends_s[shares > 1].max(initial=0.0) + STEP_S, minimum_s)
        waits.append(Wait(world.now_s, minimum_s, float(np.interp(world.now_s, ends_s, shares)), float(needed_s)))

    def in_cell(session, read, rule, what):
        value = wait_until_steady(session, read, rule, what)
        note(rule.drift / 1e3, rule.window_s, measuring.WATER.stability.minimum_s)
        return value

    def in_cryostat(session, read, allowance, what):
        ready = wait_until_ready(session, read, allowance, what)
        note(allowance.span_k, allowance.window_s, allowance.window_s)
        return ready

    with (
        patch.object(measuring, "wait_until_steady", in_cell),
        patch.object(thermometry, "wait_until_ready", in_cryostat),
    ):
        key = "tpw-start:001" if in_water else "point:1:77.5"
        next(step for step in trial.method.procedure(settings, ["001"]) if step.key == key).perform(trial.session)
    (wait,) = waits
    return wait


def measure(folder, parts=PARTS):
    for place, in_water in (("Water cell", True), ("Cryostat at 77 K", False)):
        waits = [watched_wait(seed, in_water) for seed in range(parts)]
        mean_min, fixed_min = statistics.fmean(w.taken_s for w in waits) / 60, max(w.needed_s for w in waits) / 60
        shortest_min, minimum_min = min(w.taken_s for w in waits) / 60, waits[0].minimum_s / 60
        yield Figure(f"{place}: mean wait of {parts} parts", mean_min, "min", ("fixed wait", fixed_min), 1)
        yield Figure(f"{place}: shortest wait", shortest_min, "min", at_least=minimum_min)
        yield Figure(f"{place}: points taken early", sum(w.drift_share > 1 for w in waits), at_most=0)
        yield Figure(f"{place}: worst true drift over the allowed", max(w.drift_share for w in waits))
