"""The whole `kelvinbench evaluate pairing --json` command, beside a plain numpy and rustworkx script."""

import json
import random
import subprocess
import sys
import time
from functools import partial

from benchmarks.figures import Figure
from benchmarks.timing import ROOT, medians
from methods.pairing.domain import DomainSettings
from methods.pairing.simulation import sensor
from resources.units import ZERO_CELSIUS_K

GUARD = 0.7  # that of the example part types


def write_batch(path, count):
    """The simulator's sensors, most of class A, in three baths."""
    chance, settings, lines = random.Random(count), DomainSettings(), ["serial,t_c,r_ohm"]
    for number in range(1, count + 1):
        resistance_ohm = sensor(settings, chance, 1.0).resistance_ohm
        lines += [f"{number:05},{t_c},{resistance_ohm(t_c + ZERO_CELSIUS_K):.5f}" for t_c in (0.02, 60.04, 99.97)]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def commands(path, guard=GUARD):
    return {
        "ours": ["-m", "ui.cli", "evaluate", "pairing", str(path), "--json", "--set", f"guard={guard}"],
        "script": ["-m", "benchmarks.children.plain_pairing", str(path), str(guard)],
    }


def run(arguments):
    began_s = time.perf_counter()
    printed = subprocess.run([sys.executable, *arguments], cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    taken_s, pairs = time.perf_counter() - began_s, json.loads(printed)["pairs"]
    return {"seconds": taken_s, "pairs": len(pairs), "usage": sum(pair["usage"] for pair in pairs) / len(pairs)}


def measure(folder, count=1000, repeats=5):
    for arguments in commands(write_batch(folder / "warm-up.csv", 20)).values():
        run(arguments)
    batch = commands(write_batch(folder / "batch.csv", count))
    ours, script = medians({name: partial(run, each) for name, each in batch.items()}, repeats, warm_up=0).values()
    yield Figure(f"Pairing {count:,} sensors", ours["seconds"], "s", ("plain script", script["seconds"]), 1)
    yield Figure("Pairs found", ours["pairs"], "", ("plain script", script["pairs"]), at_least=script["pairs"])
    yield Figure("Mean share of the limit used", ours["usage"], "", ("plain script", script["usage"]))


measure_largest = partial(measure, count=5000, repeats=1)
