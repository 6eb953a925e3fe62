"""The largest number of pairs and, among such matchings, the least total usage.

The solver holds the interpreter for as long as it runs. A large batch therefore goes to a process of its own (this
module, run as a program), so that the window stays alive and the work can be cancelled.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from methods.frame.progress import has_listener, report_progress
from methods.pairing.prices import assignment_prices
from resources import FOLDER
from resources.errors import UserError
from resources.i18n import _

WEIGHT_STEPS = 10**7  # the solver takes whole numbers
EDGES_IN_PROCESS = 10_000

Edges = NDArray[np.int64]  # rows of two sensors' indices and a weight


def best_matching(hot: NDArray[np.intp], cold: NDArray[np.intp], usage: NDArray[np.float64]) -> list[int]:
    """The indices of the chosen candidates."""
    edges = np.column_stack([hot, cold, np.rint((2 - usage) * WEIGHT_STEPS)]).astype(np.int64)
    return _solve_apart(edges) if len(edges) > EDGES_IN_PROCESS and has_listener() else _solve(edges)


def _solve(edges: Edges) -> list[int]:
    import rustworkx  # slow to import, and no other method needs it

    firsts, seconds, weights = edges.T
    count = int(edges[:, :2].max(initial=0)) + 1
    graph: rustworkx.PyGraph[None, int] = rustworkx.PyGraph()
    graph.add_nodes_from([None] * count)
    graph.add_edges_from(zip(firsts.tolist(), seconds.tolist(), range(len(edges)), strict=True))
    left_over = count - 2 * len(rustworkx.max_weight_matching(graph, max_cardinality=True))
    if left_over * count < len(edges):
        # A stand-in partner for each sensor that must be left over puts every sensor in every solution. Taking a
        # price off all of a sensor's weights then changes no choice, and good prices save the solver most of its work.
        prices = assignment_prices(edges, count)
        for stand_in in graph.add_nodes_from([None] * left_over):
            graph.add_edges_from([(sensor, stand_in, len(edges) + sensor) for sensor in range(count)])
        weights = np.concatenate([2 * weights - prices[firsts] - prices[seconds], prices.min() - prices])
        weights += 1 - weights.min()
    matched = rustworkx.max_weight_matching(graph, max_cardinality=True, weight_fn=weights.item)
    return sorted(graph.get_edge_data(*pair) for pair in matched if max(pair) < count)


def _solve_apart(edges: Edges) -> list[int]:
    with tempfile.TemporaryDirectory() as folder:
        exchange = Path(folder) / "edges.npy"
        np.save(exchange, edges)
        no_console = getattr(subprocess, "CREATE_NO_WINDOW", 0)
        with subprocess.Popen(
            [sys.executable, "-m", __name__, exchange], cwd=FOLDER.parent, creationflags=no_console
        ) as solver:
            try:
                while not _has_ended(solver):
                    report_progress(None)
            finally:
                solver.kill()
        if solver.returncode:
            raise UserError(_("The matching ended without a result; the computer may be short of memory"))
        chosen: list[int] = np.load(exchange).tolist()
        return chosen


def _has_ended(solver: "subprocess.Popen[bytes]") -> bool:
    try:
        solver.wait(0.1)
    except subprocess.TimeoutExpired:
        return False
    return True


if __name__ == "__main__":
    np.save(sys.argv[1], np.array(_solve(np.load(sys.argv[1])), dtype=np.int64))
