"""Columns of sources, targets and weights, which all data becomes; and a NetworkX graph as such."""
from typing import Any, NamedTuple

import numpy as np

from ._arrays import Array, Options, label_array, objects, weight_array


class Columns(NamedTuple):
    """They broadcast against each other."""

    sources: Array
    targets: Array
    weights: Array


def ignores_weights(options: Options) -> bool:
    return isinstance(options.get("weight_column"), str) and options["weight_column"] == "none"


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
                   weight_array([edge[2].get(key, 1) for edge in edges]))


def isolated_nodes(graph: Any, targets: bool) -> Array:
    """Those whose attribute "bipartite" is 1 are the targets."""
    return label_array([node for node, side in graph.nodes(data="bipartite")
                        if not graph.degree(node) and (side == 1) == targets])
