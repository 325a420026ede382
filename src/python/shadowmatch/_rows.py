"""Finds the input rows that a matching's pairs came from. The library knows pairs only by their
ends and their weight."""
from collections.abc import Iterable

import numpy as np

from ._arrays import Array
from ._edges import Chunk
from ._session import interruptibly


def _keys(u: Array, v: Array) -> Array:
    return np.asarray(np.minimum(u, v).astype(np.uint64) << np.uint64(32) | np.maximum(u, v))


def locate(pairs: Array, vertices: int, chunks: Iterable[Chunk]) -> tuple[Array, Array]:
    """For each pair its first row, and whether that names its ends the other way round."""
    keys = _keys(pairs["u"], pairs["v"])
    order = interruptibly(np.argsort, keys)
    keys = keys[order]
    # Where no vertex is in two pairs, equal marks rule out nearly all rows at once.
    marks = np.arange(vertices, dtype=np.uint32)
    marks[pairs["v"]] = pairs["u"]
    disjoint = np.bincount(np.concatenate([pairs["u"], pairs["v"]])).max(initial=0) <= 1
    rows, swapped = np.full(len(pairs), -1), np.zeros(len(pairs), bool)
    for chunk in chunks if len(pairs) else ():
        places = (np.flatnonzero(marks[chunk.u] == marks[chunk.v]) if disjoint
                  else np.arange(len(chunk.u)))
        sought = _keys(chunk.u[places], chunk.v[places])
        found = np.minimum(np.searchsorted(keys, sought), len(keys) - 1)
        pair = order[found]
        right = ((keys[found] == sought) & (pairs["weight"][pair] == chunk.weights[places])
                 & (rows[pair] < 0))
        pair, first = np.unique(pair[right], return_index=True)
        places = places[right][first]
        rows[pair] = chunk.rows(places)
        swapped[pair] = chunk.u[places] != pairs["u"][pair]
    if (rows < 0).any():
        raise ValueError("the input has changed: a matched edge is no longer in it")
    return rows, swapped
