"""Assigns the rows of one .npy file to those of another, which has no fewer, with SciPy or POT.

Prints the seconds from the arrays to the answer, and the total distance.
"""
import importlib
import sys
import time
from typing import Any

import numpy as np


def by_scipy(optimize: Any, costs: Any) -> float:
    return float(costs[optimize.linear_sum_assignment(costs)].sum())


def by_pot(ot: Any, costs: Any) -> float:
    """Transport must balance, so one more row takes the spare columns at no cost."""
    rows, columns = costs.shape
    supply = np.ones(rows)
    if columns > rows:
        supply, costs = np.append(supply, columns - rows), np.vstack([costs, np.zeros(columns)])
    return float(ot.emd2(supply, np.ones(columns), costs, numItermax=2**31 - 1))


def main() -> None:
    name, solve = {"SciPy": ("scipy.optimize", by_scipy), "POT": ("ot", by_pot)}[sys.argv[1]]
    module, distance = map(importlib.import_module, (name, "scipy.spatial.distance"))
    a, b = map(np.load, sys.argv[2:])
    start = time.monotonic()
    total = solve(module, distance.cdist(a, b))
    print(time.monotonic() - start, total)


if __name__ == "__main__":
    main()
