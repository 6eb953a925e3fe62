"""Approving a batch of sensors, which gets a passport for each pair: the peak memory, and the write lock."""

import json
import subprocess
import sys
import time
from contextlib import closing, suppress

import psutil

from app.importing.save import import_table
from app.lab.benches import Bench
from app.lab.lab import Lab
from app.tables.grid import load_file
from benchmarks.figures import Figure
from benchmarks.pairing import GUARD, write_batch
from benchmarks.timing import MEGABYTE, ROOT
from methods.registry import load_method


def in_a_child(*arguments):
    """What it printed, with its peak memory, which is looked at every 10 ms."""
    command = [sys.executable, "-m", "benchmarks.children.approve", *map(str, arguments)]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as child:
        process, peak = psutil.Process(child.pid), 0
        while child.poll() is None:
            with suppress(psutil.Error):  # on Windows, the interpreter is the child of an environment's launcher
                peak = max(peak, *(each.memory_info().rss for each in [process, *process.children()]))
            time.sleep(0.01)
        return json.loads(child.stdout.read()) | {"peak_mb": peak / MEGABYTE}


def measure(folder, count=1000, most_mb=600):
    method, archive = load_method("pairing"), folder / f"{count}.sqlite"
    grid = load_file(write_batch(folder / "batch.csv", count))
    with closing(Lab.open(str(archive))) as lab:
        run_id = import_table(lab, method, method.parse_settings({"guard": str(GUARD)}), grid, {}, Bench())
    opened, approved = (in_a_child(archive, run_id, deed) for deed in ("open", "approve"))
    what = f"Approving {count:,} sensors"
    yield Figure(
        f"{what}: peak memory", approved["peak_mb"], "MB", ("opening the run", opened["peak_mb"]), at_most=most_mb
    )
    whole = ("the whole approval", approved["seconds"])
    yield Figure("Longest hold of the write lock", max(approved["locks_s"]), "s", whole, at_most=1)
    yield Figure("All its holds together", sum(approved["locks_s"]), "s", whole)
    yield Figure("Documents issued", approved["documents"])
    yield Figure("The archive afterwards", archive.stat().st_size / MEGABYTE, "MB")


def measure_largest(folder):
    yield from measure(folder, 5000, 1000)
