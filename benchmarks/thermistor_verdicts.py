"""Thermistors on random benches: whether the propagated errors cover the truth, and whether the verdicts are right."""

import random
from collections import defaultdict
from statistics import fmean

import numpy as np

from benchmarks.benches import random_trial
from benchmarks.figures import Figure
from benchmarks.tally import Tally
from resources.errors import UserError

LIMITS_A_PART = 5
LIMIT_SPREAD = 0.05  # each limit is drawn this near the part's true value, so that many verdicts are close
UNCERTAINTIES = {
    "power_mw": "power_uncertainty_pct",
    "sensitivity_ohm_per_mw": "sensitivity_uncertainty_pct",
    "coupling": "coupling_uncertainty_pct",
    "resistance_ohm": "resistance_uncertainty_pct",
}
# Each method's name, and the bounds that a register would hold for the simulated instruments.
METHODS = {
    "power-sensitivity": (
        "Power and sensitivity",
        {"voltmeter_error_pct": 0.45, "ammeter_error_pct": 0.7, "bridge_error_pct": 0.08},
    ),
    "thermal-coupling": (
        "Thermal coupling",
        {
            "heater_current_error_pct": 0.3,
            "heater_voltage_error_pct": 0.25,
            "arm_error_pct": 0.08,
            "supply_error_pct": 0.3,
        },
    ),
    "cold-resistance": ("Cold resistance", {"bridge_error_pct": 0.08, "ohmmeter_error_pct": 0.05}),
}
CHAMBER_ERROR_MK = 30


def against_limits(trial, chance):
    """For some limits near the truth: whether the part really meets it, its verdict, and whether that was doubted."""
    for _limit in range(LIMITS_A_PART):
        name, true = chance.choice(list(trial.truth().items()))
        end, limit = chance.choice(("min", "max")), true * (1 + chance.uniform(-LIMIT_SPREAD, LIMIT_SPREAD))
        settings = trial.settings.model_copy(update={"limits": {f"{name}_{end}": limit}})
        result = trial.method.evaluate(settings, trial.journal.taken)
        is_doubted = any("verdict is in doubt" in warning.template for warning in result.warnings)
        yield (true >= limit) == (end == "min"), result.verdict, is_doubted


def judge(benches):
    for method_id, (title, bounds) in METHODS.items():
        every = Tally(f"{title}, limits within 5 % of the truth")
        undoubted = Tally("The same, counting a verdict with a warning of doubt as none")
        shares = defaultdict(list)  # the true error over the stated one
        for seed in range(benches):
            trial = random_trial(method_id, seed, chamber_error_mk=CHAMBER_ERROR_MK, **bounds)
            try:
                values = trial.run().item.values
            except UserError:  # the run gave up
                values = {}
            if not values:
                every.add(True, "incomplete", seed)
                undoubted.add(True, "incomplete", seed)
                continue
            for name in trial.truth().keys() & values.keys():
                shares[name].append(100 * abs(values[name] / trial.truth()[name] - 1) / values[UNCERTAINTIES[name]])
            for is_good, verdict, is_doubted in against_limits(trial, random.Random(seed)):
                every.add(is_good, verdict, seed)
                undoubted.add(is_good, "incomplete" if is_doubted else verdict, seed)
        for name, found in sorted(shares.items()):
            covered_pct = 100 * fmean(share <= 1 for share in found)
            yield Figure(f"{name}: within its error, of {len(found)}", covered_pct, "%", at_least=95)
            yield Figure(f"{name}: error over the 95th percentile", 1 / np.percentile(found, 95), at_most=1.5)
        yield every
        yield undoubted
