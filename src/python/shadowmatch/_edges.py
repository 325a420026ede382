"""Any data but files as chunks of numbered edges, as often as they are needed."""
import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from . import _columns, _tables
from ._arrays import ROUNDED, Array, Options, is_instance, is_rounded
from ._columns import Columns
from ._matrices import Matrix, is_sparse
from ._numbering import SLICE, UNKNOWN, Numbering
from ._session import doubt

TEXT_OPTIONS = {"delimiter", "decimal", "header", "comments", "quotes", "skip_rows", "missing",
                "numeric_labels", "decompress"}
REMEDIES = {"fold_labels": "make the labels alike first, as with str.casefold",
            "weight_map": "replace the words first, as with Series.map"}


def _check_options(data: Any, options: Options) -> None:
    for name in sorted(TEXT_OPTIONS.intersection(options)):
        raise TypeError(f"{name} applies only to files")
    for name, remedy in REMEDIES.items():
        if options.get(name, False) is not False:
            raise TypeError(f"{name} applies only to files; {remedy}")
    if "format" not in options:
        return
    if options["format"] != "matrix":
        raise TypeError(f"format={options['format']!r} applies only to files")
    if not (_tables.is_frame(data) or isinstance(data, np.ndarray) or is_sparse(data)):
        raise TypeError(f"format='matrix' needs a DataFrame or a matrix, not {type(data).__name__}")
    for name in ("source_column", "target_column", "weight_column"):
        if name in options and not (name == "weight_column" and _columns.ignores_weights(options)):
            raise TypeError(f"{name} does not apply to format='matrix'")


def _crosses_own_labels(u: Array, v: Array, weights: Array) -> bool:
    """Whether these are rows against columns that share labels, and no symmetric matrix."""
    if u.ndim != 2 or not u.size:
        return False
    for rows, columns in (u, v), (v, u):
        if columns.shape[1] > 1 and (rows == rows[:, :1]).all() and (columns == columns[:1]).all():
            if np.array_equal(rows[:, 0], columns[0]):
                cells = weights.astype(float)
                return not np.allclose(cells, cells.T, equal_nan=True)
            return bool(np.isin(rows[:, 0], columns[0]).any())
    return False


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
        _check_options(data, options)
        self._options = options
        self._any_sign = not _columns.ignores_weights(options) and any(
            map(options.get, ("minimize", "most_pairs", "signed")))
        self._forbidden = np.inf if options.get("minimize") else -np.inf
        self._pieces: Callable[[], Iterable[Columns]]
        self._rounded = False
        self.table: Columns | None = None
        """If the data has rows to point at."""
        self.is_function = callable(data) and not is_instance(data, "networkx", "Graph")
        self.passes = self.rows = self.count = 0
        self.dropped: Counter[str] = Counter(loops=0, zero=0, negative=0, missing=0)
        is_matrix = isinstance(data, np.ndarray) or is_sparse(data) or "format" in options
        self.matrix = Matrix(data, options) if is_matrix else None
        self.numbering = Numbering(self.matrix.has_sides if self.matrix
                                   else bool(options.get("bipartite")))
        self._sides_in_doubt = not is_matrix and "bipartite" not in options
        self._declared: list[Array] = []
        """Sources and targets that are vertices even if they have no edge."""
        self._choose_pieces(data)

    def admit_any_sign(self) -> None:
        self._any_sign = not _columns.ignores_weights(self._options)

    def number_declared(self) -> None:
        for side, labels in enumerate(self._declared):
            self.numbering.number(labels, bool(side))

    def is_label(self, label: Array, target: bool) -> bool:
        """Before the first pass. A function is read until it shows the label."""
        self.number_declared()
        return any(self.numbering.find(label, target)[0] != UNKNOWN
                   for _ in itertools.chain([None], self._pieces() if self.is_function else ()))

    def _of_function(self, function: Any) -> Iterator[Columns]:
        for number, chunk in enumerate(function()):
            try:
                columns = _tables.of_table(chunk, self._options)
            except ValueError as error:
                raise ValueError(f"chunk {number}: {error}") from None
            yield self._numbered(columns)

    def _choose_pieces(self, data: Any) -> None:
        options, matrix = self._options, self.matrix
        if self.is_function:
            self._pieces = lambda: self._of_function(data)
            return
        if matrix:
            self._declared = [] if matrix.is_vast else [matrix.labels(False), matrix.labels(True)]
            if not matrix.is_sparse:
                pieces = matrix.pieces
                self._pieces = lambda: map(self._numbered, pieces())
                return
            columns = next(matrix.pieces())
        elif is_instance(data, "networkx", "Graph"):
            key = (None if _columns.ignores_weights(options)
                   else options.get("weight_column", "weight"))
            columns = _columns.of_networkx(data, key, self.numbering.bipartite)
            self._declared = [_columns.isolated_nodes(data, side) for side in (False, True)]
        elif isinstance(data, tuple) or _tables.is_frame(data):
            columns = self.table = _tables.of_table(data, options)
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
            present = np.where(weights.mask, 0, np.asarray(weights))
            self._doubt_rounding(present, present.astype(float))
            weights = np.where(weights.mask, self._forbidden, present)
        numbered = Columns(*(np.broadcast_to(column, shape) for column in (*ends, weights)))
        if self._sides_in_doubt and not self.passes and _crosses_own_labels(*numbered):
            self._sides_in_doubt = False
            doubt("these edges are rows against columns, but a row and a column with one label "
                  "were read as one vertex; to assign rows to columns say bipartite=True, or else "
                  "bipartite=False", self._options)
        return numbered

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
        if not self.passes:
            self.number_declared()
        self.rows = rows
        self.passes += 1

    def _doubt_rounding(self, weights: Array, floats: Array) -> None:
        if not self._rounded and is_rounded(weights, floats):
            self._rounded = True
            doubt(ROUNDED, self._options)

    def _as_floats(self, weights: Array) -> Array:
        floats = np.array(weights, np.float64, order="C")
        self._doubt_rounding(weights, floats)
        floats = floats.reshape(-1)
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
                source, target = (self.numbering.labels_of(end[bad[:1]], side)[0]
                                  for end, side in ((u, False), (v, True)))
                raise ValueError(f"edge {first + bad[0]}: the weight is {weights[bad[0]]} between "
                                 f"{source} and {target}; only {self._forbidden} stands for no "
                                 "edge")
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
