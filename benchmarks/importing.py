"""A lot's file read, evaluated and stored in the archive, at the usual size and at ten times that."""

import csv
import gc
import random
import tracemalloc
from contextlib import closing
from functools import partial

import openpyxl

from app.importing.save import import_table
from app.lab.benches import Bench
from app.lab.lab import Lab
from app.tables.grid import load_file
from benchmarks.figures import Figure
from benchmarks.timing import MEGABYTE, medians, seconds
from methods.registry import load_method

USUAL_ROWS = 1000


def write_lot(path, count):
    chance, rows = random.Random(count), [["serial", "r_ohm", "u_v", "r1_ohm", "u1_v", "r2_ohm", "u2_v"]]
    for number in range(count):
        u_v = round(chance.uniform(1.25, 1.35), 4)
        rows.append([f"T{number:06}", 150, u_v, 175, round(1.03 * u_v, 4), 125, round(0.964 * u_v, 4)])
    if path.suffix == ".csv":
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    else:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
    return path


def import_file(lab, path):
    method = load_method("power-sensitivity")
    return import_table(lab, method, method.parse_settings({}), load_file(path), {}, Bench())


def time_s(path):
    """Into a new archive each time, so that the earlier repeats weigh on nobody."""
    archive = path.with_suffix(".sqlite")
    with closing(Lab.open(str(archive))) as lab:
        gc.collect()
        taken_s = seconds(import_file, lab, path)
    archive.unlink()
    return taken_s


def peak_mb(path):
    """Only what the import allocates: the process's whole size would hide the growth behind the libraries."""
    with closing(Lab.open()) as lab:
        tracemalloc.start()
        try:
            import_file(lab, path)
            return tracemalloc.get_traced_memory()[1] / MEGABYTE
        finally:
            tracemalloc.stop()


def measure(folder, rows=USUAL_ROWS, repeats=5):
    for kind in ("csv", "xlsx"):
        usual, large = (write_lot(folder / f"{count}.{kind}", count) for count in (rows, 10 * rows))
        found_s = medians({path: partial(time_s, path) for path in (usual, large)}, repeats)
        what, base = f"{kind.upper()} of {10 * rows:,} parts", f"{rows:,} parts"
        yield Figure(f"{what}: time", found_s[large], "s", (base, found_s[usual]), 12)
        yield Figure(f"{what}: peak memory", peak_mb(large), "MB", (base, peak_mb(usual)), 12)
