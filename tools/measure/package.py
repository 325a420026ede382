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


def with_forbidden_cells(random: Any, rows: int, columns: int) -> Any:
    forbidden = random.random((rows, columns)) < 0.5
    np.fill_diagonal(forbidden, False)
    return np.where(forbidden, np.inf, random.random((rows, columns)))


def with_sentinels(random: Any, rows: int, columns: int) -> Any:
    costs = random.random((rows, columns))
    costs[:rows // 2, columns // 4:] = 1e30
    return costs


COSTS: dict[str, Callable[[Any, int, int], Any]] = {
    "Random": lambda random, *shape: random.random(shape),
    "All equal": lambda random, *shape: np.ones(shape),
    "Ten values": lambda random, *shape: random.integers(0, 10, shape).astype(float),
    "Geometric": lambda random, *shape: distance.cdist(*(random.random((n, 2)) for n in shape)),
    "One score": lambda random, *shape: distance.cdist(*(random.random((n, 1)) for n in shape)),
    "Products": lambda random, *shape: np.outer(*(np.arange(1.0, n + 1) for n in shape)),
    "Half forbidden": with_forbidden_cells,
    "Sentinels": with_sentinels,
}
SHAPES = [(8, 8), (30, 30), (100, 100), (500, 500), (2000, 2000), (20, 200_000), (200_000, 20)]


def dense_cell(kind: str, shape: tuple[int, int]) -> str:
    """The best of the turns, in processor time. Small matrices come in a series of different ones,
    or the processor would learn their branches."""
    random = np.random.default_rng(1)
    series = [COSTS[kind](random, *shape) for _ in range(max(1, 200_000 // (shape[0] * shape[1])))]

    def timed(function: Any) -> tuple[float, float]:
        start = time.process_time()
        for costs in series:
            pairs = function(costs)
        return (time.process_time() - start) / len(series), series[-1][pairs].sum()

    turns = [(timed(shadowmatch.linear_sum_assignment), timed(optimize.linear_sum_assignment))
             for _ in range(REPEATS if len(series) == 1 else 3 * REPEATS)]
    (ours, total), (theirs, their_total) = (min(turn[side] for turn in turns) for side in (0, 1))
    if abs(total - their_total) > 1e-9 * abs(their_total):
        raise SystemExit(f"{kind}, {shape}: the optima differ")
    amount, unit = (ours * 1e6, "µs") if ours < 0.9995e-3 else (ours * 1e3, "ms")
    return f"**{theirs / ours:.1f}** ({amount:.3g} {unit})"


def measure_dense() -> None:
    heading("Costs", *(f"{rows:,} × {columns:,}" for rows, columns in SHAPES))
    for kind in COSTS:
        row(kind, *(dense_cell(kind, shape) for shape in SHAPES))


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
    for section in (beside_networkx, beside_sparse):
        section(np.random.default_rng(1))
    measure_dense()
