"""False passes, false fails and the coverage of the stated errors, on random benches.

`python -m benchmarks.verdicts [--benches N] [FAMILY ...]` runs a part of it.
"""

import argparse
import importlib

from benchmarks.tally import HEADING, Tally

BENCHES = 200
# Each module's `judge(benches)` yields a Tally for each of its rows, and a Figure for each of its figures.
FAMILIES = {
    "thermometer": "benchmarks.thermometer_verdicts",
    "thermistors": "benchmarks.thermistor_verdicts",
    "pairs": "benchmarks.pair_verdicts",
}


def measure(folder, benches=BENCHES, families=FAMILIES):
    tallies = []
    for family in families:
        for found in importlib.import_module(FAMILIES[family]).judge(benches):
            if isinstance(found, Tally):
                tallies.append(found)
            else:
                yield found
    print("", HEADING, *(tally.row for tally in tallies), sep="\n", flush=True)
    for tally in tallies:
        if tally.false_seeds:
            print(f"{tally.name}: false verdicts at the seeds {sorted(set(tally.false_seeds))[:20]}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.verdicts")
    parser.add_argument("families", metavar="FAMILY", nargs="*", help=", ".join(FAMILIES))
    parser.add_argument("--benches", type=int, default=BENCHES)
    options = parser.parse_args()
    for figure in measure(None, options.benches, options.families or FAMILIES):
        print(figure, flush=True)
