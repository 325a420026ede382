"""Heavy matchings of graphs far larger than memory, up to the proved optimum.

`match` takes files, arrays, tables, matrices, NetworkX graphs, and edges that are never stored.
`match_points` pairs the rows of tables by their distance.
Four more functions stand in for their namesakes in NetworkX and SciPy.
"""
from ._assignment import linear_sum_assignment
from ._edgefile import read_edge_file, write_edge_file
from ._infeasible import InfeasibleError
from ._match import match
from ._namesakes import (max_weight_matching, min_weight_full_bipartite_matching,
                         min_weight_matching)
from ._native import library as _library
from ._points import match_points
from ._result import Balance, LeftOut, Matching, PointMatching
from ._session import InputWarning, Progress

__version__: str = _library.sm_version().decode()

__all__ = ["Balance", "InfeasibleError", "InputWarning", "LeftOut", "Matching", "PointMatching",
           "Progress", "linear_sum_assignment", "match", "match_points", "max_weight_matching",
           "min_weight_full_bipartite_matching", "min_weight_matching",
           "read_edge_file", "write_edge_file"]
