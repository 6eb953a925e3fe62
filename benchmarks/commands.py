"""`kelvinbench runs` and `show`, from the start of the process to its end, beside release 1.0 out of git's history."""

import io
import os
import subprocess
import sys
import tarfile
import time
from functools import partial

from benchmarks.figures import Figure
from benchmarks.timing import ROOT, medians

RELEASE = "cc13eca"
METHODS = ("cold-resistance", "thermometer")
COMMANDS = {"runs": ("runs",), "show, a thermistor": ("show", "1"), "show, a thermometer": ("show", "2")}


def call(source, home, *arguments):
    environment = os.environ | {"PYTHONPATH": str(source), "KELVINBENCH_HOME": str(home)}
    began_s = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "ui.cli", *arguments], cwd=source, env=environment, capture_output=True, check=True
    )
    return {"seconds": time.perf_counter() - began_s}


def measure(folder):
    packed = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(packed)) as release:
        release.extractall(folder / "release", filter="data")
    programs = {"now": partial(call, ROOT, folder / "now"), "then": partial(call, folder / "release", folder / "then")}
    for program in programs.values():
        for method in METHODS:
            program("simulate", method)
    for title, arguments in COMMANDS.items():
        now, then = medians({name: partial(each, *arguments) for name, each in programs.items()}, repeats=7).values()
        yield Figure(f"kelvinbench {title}", now["seconds"], "s", ("release 1.0", then["seconds"]), 2 / 3)
