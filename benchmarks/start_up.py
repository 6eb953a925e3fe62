"""From the start of the process to the first painted window, beside PyMeasure's ManagedWindow and bare Qt."""

import subprocess
import sys
import time
from functools import partial

import psutil

from benchmarks.figures import Figure
from benchmarks.timing import MEGABYTE, ROOT, medians


def start(program):
    command, began_s = [sys.executable, "-m", "benchmarks.children.first_paint", program], time.perf_counter()
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as child:
        # On Windows a virtual environment's python is only a launcher, so the window's process names itself.
        process = psutil.Process(int(child.stdout.readline()))
        found = {"painted_s": time.perf_counter() - began_s, "painted_mb": process.memory_info().rss / MEGABYTE}
        print(file=child.stdin, flush=True)
        child.stdout.readline()
        found |= {"ready_s": time.perf_counter() - began_s, "ready_mb": process.memory_info().rss / MEGABYTE}
    return found


def measure(folder):
    programs = ("kelvinbench", "pymeasure", "bare_qt")
    ours, peer, bare = medians({name: partial(start, name) for name in programs}, repeats=7).values()
    yield Figure("First painted window", ours["painted_s"], "s", ("PyMeasure", peer["painted_s"]), 0.5)
    yield Figure("First painted window", ours["painted_s"], "s", ("bare Qt", bare["painted_s"]))
    yield Figure("Resident memory then", ours["painted_mb"], "MB", ("PyMeasure", peer["painted_mb"]), 0.6)
    yield Figure("Resident memory then", ours["painted_mb"], "MB", ("bare Qt", bare["painted_mb"]))
    yield Figure("Archive open, agenda filled", ours["ready_s"], "s", ("PyMeasure's window", peer["painted_s"]), 0.6)
    yield Figure("Resident memory then", ours["ready_mb"], "MB", ("PyMeasure's window", peer["painted_mb"]))
