"""Tables, matrices and graphs as columns of sources, targets and weights.

pandas, SciPy and NetworkX are never imported: whoever has one of their objects has done so.
"""
import sys
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ._numbering import SLICE, Array, label_array, objects
from ._session import doubt, interruptibly

Options = Mapping[str, Any]

END_NAMES = [("source", "target"), ("src", "dst"), ("from", "to"), ("u", "v"), ("i", "j"),
             ("row", "col"), ("row", "column"), ("node1", "node2"), ("left", "right")]
WEIGHT_NAMES = ("weight", "w", "cost", "score", "similarity", "distance", "value")


class Columns(NamedTuple):
    """They broadcast against each other."""

    sources: Array
    targets: Array
    weights: Array


def is_instance(data: Any, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(data, getattr(sys.modules[module], name))


def is_sparse(data: Any) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(data))


def is_table(data: Any) -> bool:
    return (isinstance(data, tuple) or is_instance(data, "pandas", "DataFrame")
            or hasattr(data, "to_pandas"))


def ignores_weights(options: Options) -> bool:
    return isinstance(options.get("weight_column"), str) and options["weight_column"] == "none"


def _weight_array(weights: Any) -> Array:
    array: Array = np.asanyarray(weights)
    if array.dtype.kind not in "biufO" or (
            array.dtype == object and {str, bytes} & set(map(type, array.flat))):
        raise TypeError(f"weights must be real numbers, not {array.dtype}")
    return array


def _choose_columns(frame: Any, options: Options) -> tuple[list[Any], bool]:
    """The source, the target and any weight; and whether the first two were taken by position."""
    names = list(frame.columns)
    known = {name.lower(): name for name in reversed(names) if isinstance(name, str)}
    ends = [options.get("source_column"), options.get("target_column")]
    weight = options.get("weight_column")
    for name in [*ends, None if ignores_weights(options) else weight]:
        if name is not None and name not in names:
            raise KeyError(f"there is no column {name!r} among {names}")
    for pair in END_NAMES:
        if all(name in known for name in pair):
            ends = [known[name] if end is None else end for end, name in zip(ends, pair)]
    if weight is None:
        named = [known[name] for name in WEIGHT_NAMES if name in known and known[name] not in ends]
        weight = named[0] if len(named) == 1 or "weight" in known else None
    rest = [name for name in names if name not in ends and name != weight]
    lacking = ends.count(None)
    spare = len(rest) - lacking
    if spare < 0 or (lacking and spare > (weight is None or ignores_weights(options))) or (
            weight is None and spare > 1):
        raise ValueError(f"cannot tell the edges' columns among {names}; say source_column, "
                         "target_column and weight_column, which may be 'none'")
    chosen = [rest.pop(0) if end is None else end for end in ends]
    if not ignores_weights(options):
        chosen += rest if weight is None else [weight]
    return chosen, lacking == 2


def _of_frame(frame: Any, options: Options) -> Columns:
    (source, target, *weight), by_position = _choose_columns(frame, options)
    sources, targets = label_array(frame[source]), label_array(frame[target])
    if (by_position and "bipartite" not in options and isinstance(source, str)
            and sources.dtype.kind in "iu" and targets.dtype.kind in "iu"
            and (sources == targets).any()):
        doubt(f"{source!r} and {target!r} may number different things, but equal numbers were read "
              "as one vertex, and rows with two equal ones dropped as loops; to keep them apart "
              "say bipartite=True, or else bipartite=False", options)
    if not weight:
        return Columns(sources, targets, np.ones(()))
    column = frame[weight[0]]
    nullable = column.dtype.kind in "biuf" and not isinstance(column.dtype, np.dtype)
    return Columns(sources, targets,
                   _weight_array(column.to_numpy(float, na_value=np.nan) if nullable else column))


def of_table(table: Any, options: Options) -> Columns:
    """A tuple of arrays, a DataFrame, or what converts to one, as Arrow's batches do."""
    if is_instance(table, "pandas", "DataFrame"):
        return _of_frame(table, options)
    if hasattr(table, "to_pandas"):
        return _of_frame(table.to_pandas(), options)
    if not isinstance(table, tuple) or len(table) not in (2, 3):
        raise TypeError("edges come as a DataFrame, or as a tuple of arrays (u, v, w) or (u, v)")
    weighted = len(table) == 3 and not ignores_weights(options)
    return Columns(label_array(table[0]), label_array(table[1]),
                   _weight_array(table[2]) if weighted else np.ones(()))


def has_sides(matrix: Any, options: Options) -> bool:
    """As for a matrix in a file, a square one is a graph on its indices."""
    if matrix.ndim != 2:
        raise ValueError(f"a matrix has two dimensions, not {matrix.ndim}")
    rows, columns = matrix.shape
    if rows != columns or "bipartite" in options:
        return bool(options.get("bipartite", True))
    if not interruptibly(_is_undirected, matrix):
        doubt("this square matrix is neither symmetric nor triangular, but row i and column i were "
              "read as one vertex; to assign rows to columns say bipartite=True, or else "
              "bipartite=False", options)
    return False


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
    weights = _weight_array(entries.data)
    return Columns(entries.row, entries.col, weights != 0 if ignores_weights(options) else weights)


def of_dense(matrix: Array, options: Options) -> Iterator[Columns]:
    weights = _weight_array(matrix if np.ma.isMaskedArray(matrix)  # type: ignore[no-untyped-call]
                            else np.asarray(matrix))
    rows, columns = map(np.arange, weights.shape)
    step = max(1, 4 * SLICE // max(1, len(columns)))
    for first in range(0, len(rows) if len(columns) else 0, step):
        block = weights[first:first + step]
        yield Columns(rows[first:first + step, None], columns[None, :],
                      block != 0 if ignores_weights(options) else block)


def of_networkx(graph: Any, key: Any, sided: bool) -> Columns:
    """An edge without the attribute `key` weighs 1.

    With sides, arcs run from sources to targets. Undirected edges start where the attribute
    "bipartite" is 0, as NetworkX's own generators set it.
    """
    edges = list(graph.edges(data=True))
    sources, targets = (objects([edge[end] for edge in edges]) for end in (0, 1))
    if sided and not graph.is_directed():
        side = dict(graph.nodes(data="bipartite"))
        sides = [objects([side[node] for node in nodes]) for nodes in (sources, targets)]
        if not set(zip(*sides)) <= {(0, 1), (1, 0)}:
            raise ValueError("with bipartite=True, each edge must join a node whose attribute "
                             "'bipartite' is 0 to one where it is 1")
        swapped = sides[0] == 1
        sources, targets = np.where(swapped, targets, sources), np.where(swapped, sources, targets)
    return Columns(label_array(sources.tolist()), label_array(targets.tolist()),
                   _weight_array([edge[2].get(key, 1) for edge in edges]))
