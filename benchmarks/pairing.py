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
PATIENCE_S = 600  # for the script on the largest batch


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


def run(arguments, patience_s=None):
    command, began_s = [sys.executable, *arguments], time.perf_counter()
    printed = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True, timeout=patience_s).stdout
    taken_s, pairs = time.perf_counter() - began_s, json.loads(printed)["pairs"]
    return {"seconds": taken_s, "pairs": len(pairs), "usage": sum(pair["usage"] for pair in pairs) / len(pairs)}


def beside_script(count, ours, script):
    yield Figure(f"Pairing {count:,} sensors", ours["seconds"], "s", ("plain script", script["seconds"]), 1)
    yield Figure("Pairs found", ours["pairs"], "", ("plain script", script["pairs"]), at_least=script["pairs"])
    yield Figure("Mean share of the limit used", ours["usage"], "", ("plain script", script["usage"]))


def measure(folder, count=1000):
    batch = commands(write_batch(folder / "batch.csv", count))
    yield from beside_script(count, **medians({name: partial(run, each) for name, each in batch.items()}, repeats=5))


def measure_largest(folder, count=5000):
    """Once each."""
    batch = commands(write_batch(folder / "batch.csv", count))
    ours = run(batch["ours"])
    try:
        yield from beside_script(count, ours, run(batch["script"], PATIENCE_S))
    except subprocess.TimeoutExpired:
        yield Figure(f"Pairing {count:,} sensors", ours["seconds"], "s", ("plain script, unfinished", PATIENCE_S), 1)
        yield Figure("Pairs found", ours["pairs"])
