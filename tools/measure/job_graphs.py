"""Assignment jobs as users bring them, with whole costs. Each is the same on every run.

A job's `size` multiplies its number of edges. Edges come a few rows at a time, so that making a
large job takes little memory.
"""
import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Array = NDArray[Any]
Edges = Iterator[Array]  # each of three columns: source, target and cost
CELLS_AT_ONCE = 1 << 20


def scaled(count: int, factor: float) -> int:
    return max(1, round(count * factor))


def by_rows(rows: int, columns: int, costs_of: Callable[[Array], Array]) -> Edges:
    """`costs_of` gives some rows of a table, with infinity where there is no edge."""
    step = max(1, CELLS_AT_ONCE // columns)
    for first in range(0, rows, step):
        costs = costs_of(np.arange(first, min(first + step, rows)))
        row, column = np.nonzero(np.isfinite(costs))
        yield np.stack([first + row, column, costs[row, column].round().astype(np.int64)], axis=1)


def scores(treated: int, controls: int, caliper: float, rng: Generator, size: float) -> Edges:
    """A study pairs by one score, in which the treated lie higher than the controls."""
    high, low = (rng.standard_normal(scaled(count, size**0.5)) for count in (treated, controls))

    def costs_of(rows: Array) -> Array:
        apart = np.abs(np.subtract.outer(high[rows] + 0.8, low))
        return np.asarray(np.where(apart < caliper, apart * 1e6, np.inf))

    return by_rows(len(high), len(low), costs_of)


def distances(sources: Array, targets: Array) -> Edges:
    """Points of the plane are complex numbers."""
    return by_rows(len(sources), len(targets),
                   lambda rows: np.asarray(1e5 * np.abs(sources[rows, None] - targets)))


def blob(rng: Generator, count: int) -> Array:
    return np.asarray(rng.standard_normal(count) + 1j * rng.standard_normal(count))


def in_unit_square(rng: Generator, count: int) -> Array:
    return np.asarray(rng.random(count) + 1j * rng.random(count))


def clouds(rng: Generator, size: float) -> Edges:
    """One cloud of points is moved onto a tighter one beside it, so near partners mislead."""
    count = scaled(2500, size**0.5)
    return distances(blob(rng, count), 0.7 * blob(rng, count) + (1.5 + 1.5j))


def depots(rng: Generator, size: float) -> Edges:
    """Customers cluster in 20 towns, which the 50 depots were not placed to suit."""
    count = scaled(100_000, size)
    towns, sites = in_unit_square(rng, 20), in_unit_square(rng, 50)
    return distances(rng.choice(towns, count) + 0.08 * blob(rng, count), sites)


def deadlines(rng: Generator, size: float) -> Edges:
    """A task may take no slot after its own, which forces every pair whatever it costs."""
    count = scaled(2000, size**0.5)
    return by_rows(count, count, lambda rows: np.where(
        np.greater_equal.outer(rows, np.arange(count)),
        rng.integers(1, 1_000_000, (len(rows), count)), np.inf))


def reviewers(rng: Generator, size: float) -> Edges:
    """Papers and people each have a few of 30 topics. The cost is 1 - cos of their mixtures."""
    def mixtures(count: int, breadth: float) -> Array:
        topics = rng.gamma(breadth, size=(scaled(count, size**0.5), 30))
        return np.asarray(topics / np.linalg.norm(topics, axis=1, keepdims=True))

    papers, people = mixtures(3000, 0.1), mixtures(2000, 0.2)
    return by_rows(len(papers), len(people), lambda rows: 1e4 * (1 - papers[rows] @ people.T))


def schools(rng: Generator, size: float) -> Edges:
    """Each pupil ranks 8 of 300 schools, drawn by a popularity with a heavy tail."""
    popularity = 0.2 + rng.pareto(1.5, 300)

    def costs_of(rows: Array) -> Array:
        waits = rng.exponential(1 / popularity, (len(rows), len(popularity)))
        ranks = np.full(waits.shape, np.inf)
        np.put_along_axis(ranks, waits.argsort(axis=1)[:, :8], np.arange(1, 9), axis=1)
        return ranks

    return by_rows(scaled(200_000, size), len(popularity), costs_of)


class Job(NamedTuple):
    edges: Callable[[Generator, float], Edges]
    capacities: list[tuple[int, int]]  # of the sources and the targets; a run for each
    targets_grow: bool = False  # in capacity, as there are no more of them in a larger job

    def capacities_at(self, size: float) -> list[tuple[int, int]]:
        return [(source, math.ceil(target * size) if self.targets_grow else target)
                for source, target in self.capacities]


JOBS = {
    "scores": Job(partial(scores, 1500, 6000, math.inf), [(1, 1), (3, 1)]),
    "scores-even": Job(partial(scores, 2500, 2500, math.inf), [(1, 1)]),
    "caliper": Job(partial(scores, 5000, 15_000, 0.15), [(1, 1), (2, 1)]),
    "clouds": Job(clouds, [(1, 1)]),
    "deadlines": Job(deadlines, [(1, 1), (20, 20)]),
    "reviewers": Job(reviewers, [(3, 5)]),
    "schools": Job(schools, [(1, 700)], targets_grow=True),
    "depots": Job(depots, [(1, 2000)], targets_grow=True),
}


def text_of(name: str, size: float) -> Iterator[bytes]:
    """Lines of `u v cost`."""
    for edges in JOBS[name].edges(np.random.default_rng(1), size):
        yield "".join(map("{} {} {}\n".format, *edges.T.tolist())).encode()
