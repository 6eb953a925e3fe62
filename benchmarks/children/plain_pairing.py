"""What a programmer would write for one batch of Pt100: `python plain_pairing.py FILE.csv GUARD`.

It has the program's aim, the most pairs and then the least total usage of the EN 1434 limit, and its two grids, so its
accuracy is the same. It checks no input, and finds no classes.
"""

import csv
import json
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import rustworkx

R0, A, B = 100.0, 3.9083e-3, -5.775e-7


def error_k(curves, t_c):
    w = (curves[:, :1] + curves[:, 1:2] * t_c + curves[:, 2:] * t_c**2) / R0
    return 2 * (w - 1) / (A + np.sqrt(A * A + 4 * B * (w - 1))) - t_c


def shares(curves, steps):
    """Each sensor's error over the limit, as the hot one and as the cold one: hot 40 to 100 °C, cold from 20 °C."""
    hot_c = np.linspace(40, 100, steps + 1)[:, None]
    dt_k = 3 + (hot_c - 20 - 3) * np.linspace(0, 1, steps + 1) ** 1.5
    limit_k = (0.005 * dt_k + 0.03 * 3).ravel()
    return error_k(curves, (hot_c + 0 * dt_k).ravel()) / limit_k, error_k(curves, (hot_c - dt_k).ravel()) / limit_k


def pair_up(path, guard):
    points = defaultdict(list)
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            points[row["serial"]].append((float(row["t_c"]), float(row["r_ohm"])))
    serials = list(points)
    curves = np.array([np.polyfit(*zip(*each, strict=True), 2)[::-1] for each in points.values()])

    (as_hot, as_cold), (fine_hot, fine_cold) = shares(curves, 12), shares(curves, 72)
    usage = np.empty((len(serials), len(serials)))
    for hot, row in enumerate(usage):
        row[:] = np.abs(as_cold - as_hot[hot]).max(axis=1)
        near = np.flatnonzero((row <= guard) & (row > 0.97 * guard))
        row[near] = np.abs(fine_cold[near] - fine_hot[hot]).max(axis=1)

    better = np.minimum(usage, usage.T)
    firsts, seconds = np.nonzero(np.triu(better <= guard, 1))
    weights = np.rint((2 - better[firsts, seconds]) * 1e7).astype(int)
    graph = rustworkx.PyGraph()
    graph.add_nodes_from(serials)
    graph.add_edges_from(list(zip(firsts.tolist(), seconds.tolist(), weights.tolist(), strict=True)))
    pairs = []
    for pair in rustworkx.max_weight_matching(graph, max_cardinality=True, weight_fn=int):
        used, hot, cold = min((np.abs(fine_hot[h] - fine_cold[c]).max(), h, c) for h, c in (pair, pair[::-1]))
        pairs.append({"hot": serials[hot], "cold": serials[cold], "usage": used})
    return pairs


if __name__ == "__main__":
    print(json.dumps({"pairs": pair_up(Path(sys.argv[1]), float(sys.argv[2]))}))
