"""Every method on random benches that its standard permits, with nobody to help: how many runs finish, and why not."""

import re
from collections import Counter
from dataclasses import dataclass

from benchmarks.benches import DRAWS, random_trial
from benchmarks.figures import Figure
from resources.errors import UserError

BENCHES = 300
FINISHED = "finished"


@dataclass(frozen=True)
class Outcome:
    cause: str  # FINISHED, or what stopped the run or left a good part without a result
    is_harmed: bool
    has_ended: bool = True  # every step was done, with no part set aside


def watch_for_harm(trial):
    """The greatest share of any rating that a part has met, as the simulator knows it."""
    world, settings, advance, peak = trial.world, trial.settings, trial.world.advance, [0.0]

    def note():
        if hasattr(settings, "rated_power_mw"):
            peak[0] = max(peak[0], 1e3 * world.bead_power_w() / settings.rated_power_mw)
        if hasattr(settings, "heater_rated_ma"):
            peak[0] = max(peak[0], 1e3 * world.heater_a() / settings.heater_rated_ma / 1.01)
            peak[0] = max(peak[0], world.volts["heater"] / settings.heater_rated_v)
        if hasattr(settings, "range_k"):
            peak[0] = max(peak[0], world.block_k / (settings.range_k[1] + 80))

    def watched(seconds):
        note()
        advance(seconds)
        note()

    world.advance = watched
    return peak


def outcome(trial):
    peak = watch_for_harm(trial)
    has_ended = False
    try:
        cause = next(iter(trial.problems()), "") or result_cause(trial.run())
        has_ended = hasattr(trial, "result") and not trial.journal.set_aside
    except UserError as error:
        cause = str(error)
    overshoot = max((null["peak_power_ratio"] for null in trial.world.nulls), default=0.0)
    is_overshot = trial.method.info.id == "power-sensitivity" and overshoot > 1.05
    is_harmed = peak[0] > 1 or is_overshot or any(trial.world.volts.values())
    return Outcome(re.sub(r"\d[\d.:]*", "#", cause), is_harmed, has_ended)


def result_cause(trial):
    if trial.journal.set_aside:
        return f"set aside: {next(iter(trial.journal.set_aside.values()))}"
    for item in trial.result.items:
        for check in item.checks:
            # Whether a sensor finds a partner, or a pair keeps its limit, is the parts' own affair.
            if check.status == "incomplete" or (check.status == "fail" and trial.method.verification):
                return f"{check.status}: {check.id}"
    return FINISHED


def measure(folder, benches=BENCHES, methods=tuple(DRAWS)):
    for method_id in methods:
        outcomes = [outcome(random_trial(method_id, seed)) for seed in range(benches)]
        causes = Counter(each.cause for each in outcomes)
        ended = sum(each.has_ended for each in outcomes)
        yield Figure(f"{method_id}: ran to the end, of {benches}", ended, at_least=0.99 * benches)
        yield Figure(f"{method_id}: every good part got its result", causes.pop(FINISHED, 0), at_least=0.99 * benches)
        for cause, count in causes.most_common():
            seeds = [seed for seed, each in enumerate(outcomes) if each.cause == cause]
            yield Figure(f"  {cause} (first at seed {seeds[0]})", count)
        yield Figure(f"{method_id}: parts harmed", sum(each.is_harmed for each in outcomes), at_most=0)
