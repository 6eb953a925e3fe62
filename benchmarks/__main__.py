"""`python -m benchmarks [NAME ...]`. Each benchmark gets a fresh process and a scratch home."""

import argparse
import importlib
import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil

from benchmarks.timing import ROOT

USUAL = (
    "start-up",
    "commands",
    "live-plot",
    "long-run",
    "null-search",
    "steady-point",
    "by-hand",
    "bench-time",
    "pairing",
    "its90",
    "archive",
    "journal",
    "importing",
    "approving",
)
SLOW = {
    "pairing-5000": ("benchmarks.pairing", "measure_largest"),
    "approving-5000": ("benchmarks.approving", "measure_largest"),
    "stop": ("benchmarks.stop", "measure"),
    "campaign": ("benchmarks.campaign", "main"),
    "slips": ("benchmarks.slips", "measure"),
    "verdicts": ("benchmarks.verdicts", "measure"),
    "random-benches": ("benchmarks.random_benches", "measure"),
}


def measure_here(name, folder):
    module, function = SLOW.get(name, (f"benchmarks.{name.replace('-', '_')}", "measure"))
    measure = getattr(importlib.import_module(module), function)
    if name == "campaign":  # it prints and judges its own counts
        sys.argv[1:] = []
        return measure()
    has_missed = False
    for figure in measure(folder):
        print(figure, flush=True)
        has_missed |= figure.is_met is False
    return int(has_missed)


def measure_apart(name):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        environment = os.environ | {"KELVINBENCH_HOME": str(Path(folder) / "home"), "PYTHONUTF8": "1"}
        environment["OPENBLAS_NUM_THREADS"] = "1"  # the program sets this for itself, so the peers get it too
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program is not compiled anew at each start
        if sys.platform == "linux" and not environment.keys() & {"DISPLAY", "WAYLAND_DISPLAY"}:
            environment.setdefault("QT_QPA_PLATFORM", "offscreen")
        command = [sys.executable, "-m", "benchmarks", "--here", folder, name]
        return subprocess.run(command, cwd=ROOT, env=environment).returncode


def main():
    known = f"by default {', '.join(USUAL)}; the slow ones, {', '.join(SLOW)}, run only when named"
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Exits with 1 if a target is missed.")
    parser.add_argument("names", metavar="NAME", nargs="*", help=known)
    parser.add_argument("--here", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in (*USUAL, *SLOW)]:
        parser.error(f"no benchmark is called {unknown[0]}: {known}")
    if options.here:
        return measure_here(options.names[0], options.here)
    memory_gib = psutil.virtual_memory().total / 2**30
    print(f"{platform.platform()}, {os.cpu_count()} cores, {memory_gib:.0f} GiB, Python {platform.python_version()}")
    unmet = []
    for name in options.names or USUAL:
        print(f"\n{name}", flush=True)
        unmet += [name] if measure_apart(name) else []
    print(f"\nMissed or failed: {', '.join(unmet)}" if unmet else "\nEvery target is met.")
    return int(bool(unmet))


if __name__ == "__main__":
    sys.exit(main())
