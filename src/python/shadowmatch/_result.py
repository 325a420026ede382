"""A matching, as the caller gets it."""
import ctypes
import importlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ._arrays import Array, objects
from ._native import EDGE, checked, copy_of, library, pointer_to


class Vertices(NamedTuple):
    labels: Array
    sides: Array


def sides_of(targets: Array, bipartite: Any) -> Array:
    names = np.array(["source", "target"], object) if bipartite else np.full(2, None)
    return np.asarray(names[targets.astype(np.intp)])


def joined(targets: Array, of_sources: Array, of_targets: Array) -> Array:
    """The labels of both sides in one array. They keep their type only if they share it."""
    if not len(of_sources) or not len(of_targets):
        return of_targets if len(of_targets) else of_sources
    parts = [of_sources, of_targets]
    if of_sources.dtype != of_targets.dtype:
        parts = [objects(part) if part.dtype.kind in "mM" else part.astype(object)
                 for part in parts]
    labels = np.empty(len(targets), parts[0].dtype)
    labels[~targets], labels[targets] = parts
    return labels


@dataclass(frozen=True, eq=False)
class LeftOut:
    """The vertices with capacity that the matching leaves unused."""

    labels: Array
    sides: Array
    """Each is "source" or "target", or None without sides."""
    unused: Array

    def __len__(self) -> int:
        return len(self.labels)

    def to_pandas(self) -> Any:
        """A DataFrame with the columns label, side and unused."""
        return importlib.import_module("pandas").DataFrame(
            {"label": self.labels, "side": self.sides, "unused": self.unused})


def _set_numbers(ends: tuple[Array, Array]) -> Array:
    """Of each pair's connected component, from 0 in the order of the pairs."""
    vertices, places = np.unique(np.concatenate(ends), return_inverse=True)
    (u, v), root = places.reshape(2, -1), np.arange(len(vertices))
    while (root[u] != root[v]).any():
        np.minimum.at(root, np.maximum(root[u], root[v]), np.minimum(root[u], root[v]))
        while (root != root[root]).any():
            root = root[root]
    _, firsts, sets = np.unique(root[u], return_index=True, return_inverse=True)
    return np.asarray(np.argsort(np.argsort(firsts))[sets])


@dataclass(frozen=True, eq=False)
class Matching:
    """Pair i joins `sources[i]` and `targets[i]`, under the caller's labels."""

    sources: Array = field(repr=False)
    targets: Array = field(repr=False)
    weights: Array = field(repr=False)
    rows: Array | None = field(repr=False)
    """For a DataFrame or a tuple of arrays, the pairs' positions, rising: `table.iloc[rows]`."""
    weight: float
    lower_bound: float
    upper_bound: float
    """The optimum lies between the bounds. Under `minimize` both include any `unmatched_cost`."""
    gap: float
    """Their distance, as a share of the larger."""
    possible_loss: float
    """By how much another matching may be better, in the weights' own units. It is 0 if `optimal`,
    and infinite while pairs come first and their number is not settled."""
    optimal: bool
    passes: int
    """How often the edges were read."""
    unmatched: int
    """The vertices, or units of capacity, that are in no pair."""
    vertices: int
    edges: int
    dropped: dict[str, int] = field(repr=False)
    """The edges that were of no use, by cause: "loops", "zero", "negative" and "missing"."""
    left_out: LeftOut = field(repr=False, kw_only=True)
    """Who makes up `unmatched`."""
    _ends: tuple[Array, Array] = field(repr=False, kw_only=True)
    """The pairs by vertex, since two vertices may share a label."""

    def __len__(self) -> int:
        return len(self.weights)

    def to_pandas(self, sets: bool = False) -> Any:
        """A DataFrame with the columns source, target and weight.

        With `sets`, a column "set" numbers the matched sets from 0. Pairs that share a vertex, such
        as those of a case and its controls, are in one set.
        """
        return importlib.import_module("pandas").DataFrame(
            {"source": self.sources, "target": self.targets, "weight": self.weights,
             **({"set": _set_numbers(self._ends)} if sets else {})})


class Balance(NamedTuple):
    """A feature's standardised mean difference, of the sources from the targets."""

    before: float
    """Among all points."""
    after: float
    """Among the pairs."""


@dataclass(frozen=True, eq=False)
class PointMatching(Matching):
    """Its weights are distances."""

    features: list[Any] = field(repr=False)
    balance: dict[Any, Balance] = field(repr=False)
    """By feature; empty without sides."""


def pairs_of(matching: ctypes.c_void_p) -> Array:
    count = ctypes.c_size_t()
    address = library.sm_matching_edges(matching, ctypes.byref(count))
    pairs: Array = copy_of(address, count.value, EDGE)
    return pairs


def left_out_of(matching: ctypes.c_void_p, count: int,
                name: Callable[[Array], Vertices]) -> LeftOut:
    unused = np.zeros(count, np.uint32)
    checked(library.sm_matching_unused_of, matching, 0, count, pointer_to(unused))
    vertices = np.flatnonzero(unused)
    return LeftOut(*name(vertices), unused[vertices].astype(np.int64))


def figures_of(matching: ctypes.c_void_p) -> dict[str, Any]:
    return {"weight": library.sm_matching_weight(matching),
            "lower_bound": library.sm_matching_lower_bound(matching),
            "upper_bound": library.sm_matching_upper_bound(matching),
            "gap": library.sm_matching_gap(matching),
            "possible_loss": library.sm_matching_possible_loss(matching),
            "optimal": library.sm_matching_is_optimal(matching),
            "unmatched": library.sm_matching_unused(matching)}
