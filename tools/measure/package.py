"""The Python package beside NetworkX and SciPy."""
import argparse
import importlib
import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from harness import BUILD, REPEATS, heading, row

sys.path.insert(0, str(BUILD / "src/python"))
networkx, optimize, sparse, csgraph, distance, shadowmatch = map(importlib.import_module, [
    "networkx", "scipy.optimize", "scipy.sparse", "scipy.sparse.csgraph", "scipy.spatial.distance",
    "shadowmatch"])


def beside(work: str, theirs: Any, data: Any, value: Callable[[Any], Any],
           repeats: int = REPEATS) -> None:
    def timed(function: Any) -> tuple[float, float]:
        start = time.monotonic()
        result = function(data)
        return time.monotonic() - start, value(result)

    turns = [(timed(getattr(shadowmatch, theirs.__name__)), timed(theirs)) for _ in range(repeats)]
    if any(abs(ours[1] - other[1]) > 1e-9 * abs(other[1]) for ours, other in turns):
        raise SystemExit(f"{work}: the optima differ")
    ratios = sorted(other[0] / ours[0] for ours, other in turns)
    row(work, *(f"{statistics.median(turn[side][0] for turn in turns):.3g}" for side in (0, 1)),
        f"**{statistics.median(ratios):.2f}** ({ratios[0]:.2f}-{ratios[-1]:.2f})")


def beside_networkx(random: Any) -> None:
    graph = networkx.gnm_random_graph(1500, 15000, seed=1)
    for _, _, attributes in graph.edges(data=True):
        attributes["weight"] = random.random()
    beside("`max_weight_matching`, 1,500 vertices, 15,000 edges", networkx.max_weight_matching,
           graph, lambda pairs: sum(graph.edges[pair]["weight"] for pair in pairs))


def beside_sparse(random: Any) -> None:
    size, degree = 50_000, 20
    columns = random.integers(0, size, (size, degree))
    columns[:, 0] = random.permutation(size)
    matrix = sparse.csr_matrix((random.integers(1, 1_000_000, size * degree).astype(float),
                                (np.repeat(np.arange(size), degree), columns.ravel())))
    beside("`min_weight_full_bipartite_matching`, 50,000 square, 20 a row",
           csgraph.min_weight_full_bipartite_matching, matrix, lambda pairs: matrix[pairs].sum())


def beside_dense(random: Any) -> None:
    for size in (100, 2000, 8000):
        for kind in ("random", "geometric"):
            costs = (random.random((size, size)) if kind == "random"
                     else distance.cdist(*random.random((2, size, 2))))
            beside(f"`linear_sum_assignment`, {size:,} square, {kind}",
                   optimize.linear_sum_assignment, costs, lambda pairs: costs[pairs].sum())


def beside_easy(random: Any) -> None:
    for shape, costs in [("2,000 square, all equal", np.ones((2000, 2000))),
                         ("20 × 200,000, random", random.random((20, 200_000)))]:
        beside(f"`linear_sum_assignment`, {shape}", optimize.linear_sum_assignment, costs,
               lambda pairs: costs[pairs].sum())


def assign_points(size: int) -> None:
    sources, targets = np.random.default_rng(1).random((2, size, 2))
    numbers = np.arange(size)

    def distances() -> Iterator[tuple[Any, Any, Any]]:
        for first in range(0, size, 32):
            rows = numbers[first:first + 32]
            yield rows[:, None], numbers[None, :], distance.cdist(sources[rows], targets)

    start = time.monotonic()
    result = shadowmatch.match(distances, bipartite=True, minimize=True)
    row(f"{size:,} to {size:,}", len(result), result.optimal, result.passes,
        f"{time.monotonic() - start:.0f}",
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6:.0f}")


def measure(_: argparse.Namespace) -> None:
    # First, and in a process of its own, as the others leave a high peak behind.
    heading("Points", "Pairs", "Optimal", "Passes", "Seconds", "Peak MB")
    child = multiprocessing.get_context("fork").Process(target=assign_points, args=[30_000])
    child.start()
    child.join()
    heading("Work", "Seconds", "The namesake's", "Times as fast (range)")
    for section in (beside_networkx, beside_sparse, beside_dense, beside_easy):
        section(np.random.default_rng(1))
