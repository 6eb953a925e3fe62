"""Simulated bench time of a whole run on the ordinary bench, beside the same parts on the ideal one."""

import statistics

from benchmarks.benches import DRAWS
from benchmarks.figures import Figure
from benchmarks.trial import Trial

RUNS = 20
LOT = 8


def mean_minutes(method_id, preset, runs):
    given = {"count": LOT} if Trial(method_id).method.takes_next_part else {}
    trials = (Trial(method_id, seed, preset=preset, **given).run() for seed in range(runs))
    return statistics.fmean(trial.world.now_s for trial in trials) / 60


def measure(folder, runs=RUNS):
    for method_id in DRAWS:
        ideal = ("ideal bench", mean_minutes(method_id, "ideal", runs))
        yield Figure(f"{method_id}: a run", mean_minutes(method_id, "ordinary", runs), "min", ideal, max_ratio=1.3)
