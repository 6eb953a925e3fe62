"""Prices of the sensors that give the matching a head start. They decide its speed, and never its result."""

import numpy as np
from numpy.typing import NDArray


def assignment_prices(edges: NDArray[np.int64], count: int) -> NDArray[np.int64]:
    """Any two sensors' prices cover twice their weight, and most pairs of the best matching just reach it.

    They are the duals of an easier problem, in which each sensor takes one partner and is taken by one, not always the
    same. The Hungarian method solves that, by one shortest augmenting path a row.
    """
    firsts, seconds, weights = edges.T
    cost = np.zeros((count, count), dtype=np.int32)
    cost[firsts, seconds] = cost[seconds, firsts] = -weights
    of_row = np.zeros(count)
    of_column = cost.min(axis=0).astype(float)
    owner = np.full(count, -1)
    for start in range(count):
        distance = np.full(count, np.inf)
        came_from = np.full(count, -1)
        unvisited = of_column.copy()
        visited = dict[int, float]()
        tie_break = np.where(owner >= 0, 0.5, 0.0)  # costs are whole; among equals a free column ends the path at once
        row = start
        column = -1
        reached = 0.0
        while row >= 0:
            through = cost[row] - unvisited + (reached - of_row[row])
            is_nearer = through < distance
            distance[is_nearer], came_from[is_nearer] = through[is_nearer], column
            column = int((distance + tie_break).argmin())
            visited[column] = reached = distance[column]
            distance[column], unvisited[column], row = np.inf, -np.inf, owner[column]
        of_row[start] += reached
        for each, own_distance in list(visited.items())[:-1]:
            of_column[each] -= reached - own_distance
            of_row[owner[each]] += reached - own_distance
        while column >= 0:
            before = int(came_from[column])
            owner[column], column = owner[before] if before >= 0 else start, before
    return np.array(-of_row - of_column, dtype=np.int64)
