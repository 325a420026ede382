"""Stand-ins for functions of NetworkX and SciPy, with their arguments, results and errors.

Where several matchings are optimal, these may choose another than their namesakes.
"""
import importlib
from typing import Any

import numpy as np

from ._arrays import Array
from ._columns import of_networkx
from ._match import match
from ._matrices import is_sparse, of_sparse
from ._result import Matching
from ._session import warn, warn_of_loss


def _optimum(data: Any, **options: Any) -> Matching:
    result = match(data, exact=True, **options)
    if not result.optimal:
        warn_of_loss(result.gap, result.possible_loss)
    return result


def _pairs_of_graph(graph: Any, weight: Any, backend: Any,
                    **options: Any) -> set[tuple[Any, Any]]:
    if backend not in (None, "networkx"):
        raise ImportError(f"the backend {backend!r} is not available through shadowmatch")
    if graph.is_directed() or graph.is_multigraph():
        kind = "directed" if graph.is_directed() else "multigraph"
        raise importlib.import_module("networkx").NetworkXNotImplemented(
            f"not implemented for {kind} type")
    result = _optimum(tuple(of_networkx(graph, weight, sided=False)), bipartite=False, **options)
    return set(zip(result.sources.tolist(), result.targets.tolist()))


def max_weight_matching(G: Any, maxcardinality: bool = False, weight: Any = "weight", *,
                        backend: Any = None) -> set[tuple[Any, Any]]:
    """The heaviest matching of an undirected graph, as a set of pairs of nodes.

    With `maxcardinality`, the heaviest of those with the most pairs. `weight` names the attribute,
    and an edge without it weighs 1. As ``networkx.max_weight_matching``.
    """
    return _pairs_of_graph(G, weight, backend, most_pairs=bool(maxcardinality))


def min_weight_matching(G: Any, maxcardinality: Any = None, weight: Any = "weight", *,
                        backend: Any = None) -> set[tuple[Any, Any]]:
    """The lightest of the matchings with the most pairs, as a set of pairs of nodes.

    As ``networkx.min_weight_matching``, whose second parameter is `maxcardinality` before version
    3 and `weight` from then on. Either may stand there.
    """
    is_switch = isinstance(maxcardinality, (bool, np.bool_)) or (
        isinstance(maxcardinality, (int, float, np.number))
        and not any(maxcardinality in attributes for *_, attributes in G.edges(data=True)))
    if is_switch and not maxcardinality:
        raise importlib.import_module("networkx").NetworkXError(
            "maxcardinality=False makes no sense for a matching of minimum weight")
    key = weight if maxcardinality is None or is_switch else maxcardinality
    return _pairs_of_graph(G, key, backend, minimize=True)


def _assign(data: Any, shape: tuple[int, ...], maximize: bool,
            infeasible: str) -> tuple[Array, Array]:
    result = _optimum(data, bipartite=True, **{"most_pairs" if maximize else "minimize": True})
    if len(result) < min(shape):
        raise ValueError(infeasible)
    rows, columns = result.sources.astype(np.intp), result.targets.astype(np.intp)
    order = np.argsort(rows)
    return rows[order], columns[order]


def min_weight_full_bipartite_matching(biadjacency: Any = None, maximize: bool = False, *,
                                       biadjacency_matrix: Any = None) -> tuple[Array, Array]:
    """The cheapest assignment of a sparse matrix, as sorted rows and the column of each.

    Explicit zeros are no edges, with a warning. Raises ValueError if the shorter side cannot be
    assigned in full. As ``scipy.sparse.csgraph.min_weight_full_bipartite_matching``, whose older
    versions call the matrix `biadjacency_matrix`.
    """
    if (biadjacency is None) == (biadjacency_matrix is None):
        raise TypeError("give one matrix, as biadjacency")
    matrix = biadjacency_matrix if biadjacency is None else biadjacency
    if not is_sparse(matrix) or matrix.format not in ("csr", "csc", "coo"):
        raise TypeError("graph must be in CSC, CSR, or COO format.")
    entries = of_sparse(matrix, {})
    present = entries.weights != 0
    if not present.all():
        warn("explicit zero weights are removed before matching", UserWarning)
    return _assign(tuple(column[present] for column in entries), matrix.shape, maximize,
                   "no full matching exists")
