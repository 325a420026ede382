"""Dense, sparse and labelled matrices as columns of edges, and the vertices that they declare."""
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from ._arrays import ROUNDED, Array, Options, is_rounded, label_array, weight_array
from ._columns import Columns, ignores_weights
from ._keys import keys_of
from ._numbering import SLICE
from ._session import doubt, interruptibly
from ._tables import Frame

FEW_VERTICES = 1 << 20


def is_sparse(data: Any) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(data))


def _is_undirected(matrix: Any) -> bool:
    if is_sparse(matrix):
        rows, columns = matrix.nonzero()
        return bool((rows <= columns).all() or (rows >= columns).all()
                    or (matrix.tocsr() != matrix.T.tocsr()).nnz == 0)
    corner = np.asarray(matrix[:1024, :1024], float)
    return bool(np.allclose(corner, corner.T, equal_nan=True)
                or not np.triu(corner, 1).any() or not np.tril(corner, -1).any())


def _summed(matrix: Any) -> Any:
    """Through CSR that is several times as fast, but needs memory for every row."""
    if matrix.format in ("csr", "csc") and matrix.has_canonical_format:
        return matrix.tocoo(copy=False)
    few_rows = matrix.shape[0] <= 4 * matrix.nnz
    entries = matrix.tocsr(copy=True) if few_rows else matrix.tocoo(copy=True)
    entries.sum_duplicates()
    return entries.tocoo(copy=False)


def of_sparse(matrix: Any, options: Options) -> Columns:
    """Entries at one place add up, as they do for SciPy."""
    entries = interruptibly(_summed, matrix)
    weights = weight_array(entries.data)
    return Columns(entries.row, entries.col, weights != 0 if ignores_weights(options) else weights)


def _places(labels: Array, axis: str) -> dict[Any, int]:
    places: dict[Any, int] = {}
    for place, key in enumerate(keys_of(labels)):
        if places.setdefault(key, place) != place:
            raise ValueError(f"{axis}s {places[key]} and {place} of the matrix have one label, "
                             f"{labels[place]}")
    return places


def _cells_of_frame(frame: Frame, options: Options) -> tuple[Array, list[Array]]:
    """And the labels of both axes. A first column of text stands in for an index of names."""
    names, rows = frame.names, None
    if names and not frame.names_its_rows():
        try:
            frame.weights(names[0])
        except TypeError:
            names, rows = names[1:], frame.labels(names[0])
    if rows is None and frame.index is not None:
        rows = label_array(frame.index, "the label in the index")
    elif rows is None:
        rows = np.arange(len(frame.weights(names[0])) if names else 0)
    cells, rounded = np.empty((len(rows), len(names)), order="F"), False
    for place, name in enumerate(names):
        cells[:, place] = column = frame.weights(name)
        rounded = rounded or is_rounded(column, cells[:, place])
    if rounded:
        doubt(ROUNDED, options)
    return cells, [rows, label_array(names, "a column's name")]


class Matrix:
    """As in a file, one whose rows and columns have the same labels is a graph on those."""

    def __init__(self, data: Any, options: Options) -> None:
        self._options = options
        self._labels: list[Array] | None = None
        if not isinstance(data, np.ndarray) and not is_sparse(data):
            data, self._labels = _cells_of_frame(Frame(data), options)
        if data.ndim != 2:
            raise ValueError(f"a matrix has two dimensions, not {data.ndim}")
        self._cells = data if is_sparse(data) else weight_array(data)
        self.shape: tuple[int, int] = data.shape
        self.is_sparse = is_sparse(data)
        self.is_vast = self._labels is None and sum(self.shape) > max(
            FEW_VERTICES, 4 * (data.nnz if self.is_sparse else data.size))
        """Whether its empty rows and columns are too many to list."""
        self.has_sides = self._decide_sides()

    def labels(self, targets: bool) -> Array:
        return self._labels[targets] if self._labels else np.arange(self.shape[targets])

    def _decide_sides(self) -> bool:
        cells, order = self._cells, None
        same = self.shape[0] == self.shape[1]
        if self._labels:
            rows, columns = _places(self._labels[0], "row"), _places(self._labels[1], "column")
            same = rows.keys() == columns.keys()
            order = [columns[key] for key in rows] if same and rows != columns else None
        if not same or "bipartite" in self._options:
            return bool(self._options.get("bipartite", True))
        if not interruptibly(_is_undirected, cells if order is None else cells[:, order]):
            doubt("this square matrix is neither symmetric nor triangular, but row i and column i "
                  "were read as one vertex; to assign rows to columns say bipartite=True, or else "
                  "bipartite=False", self._options)
        return False

    def pieces(self) -> Iterator[Columns]:
        if self.is_sparse:
            yield of_sparse(self._cells, self._options)
        elif self._cells.size:
            rows, columns = self.labels(False), self.labels(True)
            step = max(1, 4 * SLICE // len(columns))
            for first in range(0, len(rows), step):
                block = self._cells[first:first + step]
                yield Columns(rows[first:first + step, None], columns[None, :],
                              block != 0 if ignores_weights(self._options) else block)
