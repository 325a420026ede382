"""Tuples of arrays, and the tables of pandas, Arrow and Polars, as columns of edges."""
from typing import Any

import numpy as np

from ._arrays import Array, Options, is_instance, label_array, weight_array
from ._columns import Columns, ignores_weights
from ._session import doubt

END_NAMES = [("source", "target"), ("src", "dst"), ("from", "to"), ("u", "v"), ("i", "j"),
             ("row", "col"), ("row", "column"), ("node1", "node2"), ("left", "right")]
WEIGHT_NAMES = ("weight", "w", "cost", "score", "similarity", "distance", "value")
AS_MATRIX = "for a table of weights, with its index against its columns, say format='matrix'"


def _is_arrow(data: Any) -> bool:
    return hasattr(data, "column_names") and hasattr(data, "column")


def _is_read_by_column(data: Any) -> bool:
    return (is_instance(data, "pandas", "DataFrame") or _is_arrow(data)
            or hasattr(data, "get_column"))


def is_frame(data: Any) -> bool:
    return _is_read_by_column(data) or hasattr(data, "to_pandas")


class Frame:
    """A table of any of the libraries."""

    def __init__(self, table: Any) -> None:
        table = table if _is_read_by_column(table) else table.to_pandas()
        self._table = table
        self.index: Any = None
        """The rows' labels, if they have any."""
        if is_instance(table, "pandas", "DataFrame"):
            self.names, self.index = list(table.columns), table.index
            self._get = table.__getitem__
        elif _is_arrow(table):
            # A table that came from pandas holds the index as further columns.
            notes = getattr(getattr(table, "schema", None), "pandas_metadata", None) or {}
            stored = [name for name in table.column_names if name in notes.get("index_columns", ())]
            self.names = [name for name in table.column_names if name not in stored]
            self.index = table.column(stored[0]) if len(stored) == 1 else None
            self._get = table.column
        else:
            self.names, self._get = list(table.columns), table.get_column

    def column(self, name: Any) -> Any:
        if self.names.count(name) > 1:
            raise ValueError(f"several columns are named {name!r}")
        return self._get(name)

    def _flat(self, name: Any, convert: Any, role: str) -> Array:
        array: Array = convert(self.column(name), f"{role} in column {name!r}")
        if array.ndim != 1:
            raise ValueError(f"column {name!r} has several values in each row")
        return array

    def labels(self, name: Any) -> Array:
        return self._flat(name, label_array, "the label")

    def weights(self, name: Any) -> Array:
        return self._flat(name, weight_array, "the weights")

    def names_its_rows(self) -> bool:
        """Row numbers do not count, unless they were made by a pivot."""
        return self.index is not None and (
            np.asarray(self.index).dtype.kind not in "iu"
            or getattr(self._table.columns, "name", None) is not None)


def _choose_columns(names: list[Any], options: Options) -> tuple[list[Any], bool]:
    """The source, the target and any weight; and whether the first two were taken by position."""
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
                         f"target_column and weight_column, which may be 'none'; {AS_MATRIX}")
    chosen = [rest.pop(0) if end is None else end for end in ends]
    if not ignores_weights(options):
        chosen += rest if weight is None else [weight]
    return chosen, lacking == 2


def _are_numbers(labels: Array) -> bool:
    return labels.dtype.kind in "iuf" or (labels.dtype == object and len(labels) > 0 and all(
        isinstance(label, (int, np.integer)) for label in labels))


def _has_fractions(labels: Array) -> bool:
    return labels.dtype.kind == "f" and bool((labels != np.floor(labels)).any())


def _doubt_ends(frame: Frame, names: list[Any], ends: list[Array], options: Options) -> None:
    """For ends that only their position spoke for."""
    if not all(map(_are_numbers, ends)):
        return
    both = f"{names[0]!r} and {names[1]!r}"
    if frame.names_its_rows() or any(map(_has_fractions, ends)):
        doubt(f"the numbers in {both} were read as labels; {AS_MATRIX}, for coordinates use "
              "match_points, and for edges say source_column and target_column", options)
    elif "bipartite" not in options and isinstance(names[0], str) and (ends[0] == ends[1]).any():
        doubt(f"{both} may number different things, but equal numbers were read as one vertex, and "
              "rows with two equal ones dropped as loops; to keep them apart say bipartite=True, "
              "or else bipartite=False", options)


def _of_frame(frame: Frame, options: Options) -> Columns:
    names, by_position = _choose_columns(frame.names, options)
    ends = [frame.labels(name) for name in names[:2]]
    if by_position:
        _doubt_ends(frame, names, ends, options)
    return Columns(ends[0], ends[1], frame.weights(names[2]) if names[2:] else np.ones(()))


def _of_tuple(table: tuple[Any, ...], options: Options) -> Columns:
    ends = label_array(table[0], "the source"), label_array(table[1], "the target")
    if all(map(_has_fractions, ends)) or (len(table) == 2 and all(
            end.ndim == 2 and min(end.shape) > 1 and _are_numbers(end.ravel()) for end in ends)):
        doubt("the first two arrays look like coordinates, but each number was read as a label; "
              "to pair points by distance use match_points, or else give flat arrays of integers "
              "or strings", options)
    nones = [row for given, end in zip(table, ends) if isinstance(given, (list, tuple))
             and end.dtype == object for row, label in enumerate(given) if label is None]
    if len(nones) > 1:
        doubt(f"row {min(nones)}: None stands {len(nones)} times, and was read as a label; if it "
              "means that there is none, drop such rows first", options)
    weighted = len(table) == 3 and not ignores_weights(options)
    return Columns(*ends, weight_array(table[2]) if weighted else np.ones(()))


def of_table(table: Any, options: Options) -> Columns:
    if is_frame(table):
        return _of_frame(Frame(table), options)
    if not isinstance(table, tuple) or len(table) not in (2, 3):
        raise TypeError("edges come as a DataFrame, or as a tuple of arrays (u, v, w) or (u, v)")
    return _of_tuple(table, options)
