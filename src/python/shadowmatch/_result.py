"""A matching, as the caller gets it."""
import ctypes
import importlib
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ._arrays import Array
from ._native import EDGE, copy_of, library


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

    def __len__(self) -> int:
        return len(self.weights)

    def to_pandas(self) -> Any:
        """A DataFrame with the columns source, target and weight."""
        return importlib.import_module("pandas").DataFrame(
            {"source": self.sources, "target": self.targets, "weight": self.weights})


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


def figures_of(matching: ctypes.c_void_p) -> dict[str, Any]:
    return {"weight": library.sm_matching_weight(matching),
            "lower_bound": library.sm_matching_lower_bound(matching),
            "upper_bound": library.sm_matching_upper_bound(matching),
            "gap": library.sm_matching_gap(matching),
            "possible_loss": library.sm_matching_possible_loss(matching),
            "optimal": library.sm_matching_is_optimal(matching),
            "unmatched": library.sm_matching_unused(matching)}
