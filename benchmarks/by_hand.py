"""Screens and typed numbers on a bench that is worked wholly by hand, beside release 1.0's on the same parts."""

import itertools
from dataclasses import dataclass

from benchmarks.figures import Figure
from benchmarks.trial import Trial

ROOM = 3  # temperature, humidity, pressure


@dataclass(frozen=True)
class Job:
    name: str
    method: str
    given: dict
    asked_for: int  # the numbers that the standard records
    old_screens: int  # release 1.0's prompts and their required numbers, counted by the same simulated technician
    old_numbers: int
    most_screens: int | None = None


# Each thermometer: its insulation and 5 readings in each of 3 cells. Then 12 points of 5 rows, each with the reference.
THERMOMETER_NUMBERS = ROOM + 3 * (1 + 3 * 5) + 12 * 5 * (1 + 3)
NO_LEADS = {"measure_leads": "no"}
JOBS = (
    Job("three thermometers", "thermometer", {"serial": "1;2;3"}, THERMOMETER_NUMBERS, 352, 329, 40),
    Job("power and sensitivity", "power-sensitivity", NO_LEADS | {"null_meter": "pointer"}, ROOM + 1 + 3, 26, 13, 4),
    Job("thermal coupling", "thermal-coupling", NO_LEADS, ROOM + 1 + 4, 29, 16),
    Job("cold resistance", "cold-resistance", NO_LEADS, ROOM + 1 + 1, 13, 8),
    Job("pairing four sensors", "pairing", {"count": 4}, ROOM + 3 * 4 * 2, 33, 30, 10),
    Job("direct ΔT, five readings", "direct-dt", {}, ROOM + 2 + 5 * 2, 12, 15),
)


def count(job):
    """A sheet is one screen for as long as it stays in view."""
    prompts = Trial(job.method, hand=True, preset="ordinary", **job.given).run().prompts
    screens = itertools.groupby(prompts, lambda prompt: prompt.sheet.sheet.key if prompt.sheet else id(prompt))
    numbers = sum(entry.kind == "number" and entry.required for prompt in prompts for entry in prompt.entries)
    return sum(1 for _screen in screens), numbers


def measure(folder):
    for job in JOBS:
        screens, numbers = count(job)
        yield Figure(f"{job.name}: screens", screens, "", ("release 1.0", job.old_screens), at_most=job.most_screens)
        yield Figure(f"{job.name}: typed numbers", numbers, "", ("release 1.0", job.old_numbers), at_most=job.asked_for)
