"""Any data but files as chunks of numbered edges, as often as they are needed."""
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from . import _columns
from ._columns import Columns, Options
from ._numbering import SLICE, Array, Numbering
from ._session import doubt

TEXT_OPTIONS = {"format", "delimiter", "decimal", "header", "comments", "quotes", "skip_rows",
                "missing", "numeric_labels", "decompress"}
LARGEST_EXACT = 1 << 53


class Chunk(NamedTuple):
    """Contiguous arrays of uint32, uint32 and float64, which the caller cannot change."""

    u: Array
    v: Array
    weights: Array
    first: int
    """How many rows came before."""
    usable: Array | None
    """Which of its rows these are, if not all."""

    def rows(self, places: Array) -> Array:
        return self.first + (places if self.usable is None else np.flatnonzero(self.usable)[places])


class Edges:
    def __init__(self, data: Any, options: Options) -> None:
        misplaced = sorted(TEXT_OPTIONS.intersection(options))
        if misplaced:
            raise TypeError(f"{misplaced[0]} applies only to files")
        self._options = options
        self._any_sign = not _columns.ignores_weights(options) and any(
            map(options.get, ("minimize", "most_pairs", "signed")))
        self._forbidden = np.inf if options.get("minimize") else -np.inf
        self._pieces: Callable[[], Iterable[Columns]]
        self._rounded = False
        self.table: Columns | None = None
        """If the data has rows to point at."""
        self.is_function = callable(data) and not _columns.is_instance(data, "networkx", "Graph")
        self.passes = self.rows = self.count = 0
        self.dropped: Counter[str] = Counter(loops=0, zero=0, negative=0, missing=0)
        is_matrix = isinstance(data, np.ndarray) or _columns.is_sparse(data)
        self.numbering = Numbering(_columns.has_sides(data, options) if is_matrix
                                   else bool(options.get("bipartite")))
        self._choose_pieces(data)

    def _choose_pieces(self, data: Any) -> None:
        options = self._options
        if self.is_function:
            self._pieces = lambda: (self._numbered(_columns.of_table(chunk, options))
                                    for chunk in data())
            return
        if isinstance(data, np.ndarray):
            self._pieces = lambda: map(self._numbered, _columns.of_dense(data, options))
            return
        if _columns.is_sparse(data):
            columns = _columns.of_sparse(data, options)
        elif _columns.is_instance(data, "networkx", "Graph"):
            key = (None if _columns.ignores_weights(options)
                   else options.get("weight_column", "weight"))
            columns = _columns.of_networkx(data, key, self.numbering.bipartite)
        elif _columns.is_table(data):
            columns = self.table = _columns.of_table(data, options)
        else:
            raise TypeError(
                f"cannot read edges from {type(data).__name__}: give paths, a tuple of arrays "
                "(u, v, w), a DataFrame, a matrix, a NetworkX graph, or a function that yields "
                "chunks each time it is called")
        stored = [self._numbered(columns)]
        self._pieces = lambda: stored

    def _numbered(self, columns: Columns) -> Columns:
        """And broadcast."""
        shapes = [column.shape for column in columns]
        lengths = {shape for shape in shapes if len(shape) == 1}
        try:
            shape = np.broadcast_shapes((1,), *shapes)
        except ValueError:
            shape = None
        if shape is None or len(lengths) > 1:
            raise ValueError(f"sources, targets and weights differ in shape: {shapes}")
        known, weights = self.numbering.count, columns.weights
        ends = [self.numbering.number(columns[end], bool(end)) for end in (0, 1)]
        if self.passes and self.numbering.count > known:
            raise ValueError(f"the input has changed: pass {self.passes + 1} has a label that the "
                             "first had not")
        if isinstance(weights, np.ma.MaskedArray):
            weights = np.where(weights.mask, self._forbidden, np.asarray(weights))
        return Columns(*(np.broadcast_to(column, shape) for column in (*ends, weights)))

    def chunks(self) -> Iterator[Chunk]:
        """One pass, without the edges that are of no use."""
        rows = 0
        for piece in self._pieces():
            length, size = len(piece.weights), piece.weights.size
            step = max(1, SLICE * length // max(1, size))
            for first in range(0, length if size else 0, step):
                u, v, weights = (column[first:first + step] for column in piece)
                yield self._screened(u.ravel(), v.ravel(), self._as_floats(weights), rows)
                rows += weights.size
        self.rows = rows
        self.passes += 1

    def _as_floats(self, weights: Array) -> Array:
        floats = np.array(weights, np.float64, order="C").reshape(-1)
        if (weights.dtype.kind in "iuO" and not self._rounded
                and np.abs(floats).max() >= LARGEST_EXACT
                and floats.tolist() != weights.ravel().tolist()):
            self._rounded = True
            doubt("weights beyond 2^53 were rounded to the nearest float", self._options)
        if self._options.get("abs"):
            floats = np.where(floats == self._forbidden, floats, np.abs(floats))
        if self._options.get("weights") == "f32":
            floats = floats.astype(np.float32).astype(np.float64)
        return floats

    def _screened(self, u: Array, v: Array, weights: Array, first: int) -> Chunk:
        drops = {}
        if not np.isfinite(weights).all():
            drops["missing"] = weights == self._forbidden
            bad = np.flatnonzero(~np.isfinite(weights) & ~drops["missing"])
            if len(bad):
                raise ValueError(f"edge {first + bad[0]}: the weight is {weights[bad[0]]}; only "
                                 f"{self._forbidden} stands for no edge")
        if not self.numbering.bipartite:
            drops["loops"] = u == v
        if not self._any_sign and weights.min() <= 0:
            drops.update(zero=weights == 0, negative=weights < 0)
        usable = None
        for reason, dropped in drops.items():
            if dropped.any():
                dropped = dropped if usable is None else dropped & usable
                usable = ~dropped if usable is None else usable & ~dropped
                self.dropped[reason] += 0 if self.passes else int(dropped.sum())
        if usable is not None:
            u, v, weights = u[usable], v[usable], weights[usable]
        self.count += 0 if self.passes else len(u)
        return Chunk(u, v, weights, first, usable)
