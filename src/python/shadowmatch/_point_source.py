"""Tables of points in memory as a source of the library, and its vertices as the caller's rows.

The library gets only complete rows, and only numbers. Options name its columns by position, so the
caller's names may be of any type and hold any character.
"""
import ctypes
import re
from typing import Any, NamedTuple

import numpy as np

from . import _files
from ._arrays import Array, Options
from ._native import PointColumn, PointRows, library
from ._point_columns import PointTable
from ._result import Vertices, joined, sides_of
from ._session import Session, doubt

PLACEHOLDER = re.compile(r'(?:column )?"(?P<column><\d+ [a-z ]*>)"'
                         r"|<(?P<table>[ab])>(?:: row (?P<row>\d+))?")
LIKE_AN_ID = re.compile(r"(?i:(.*[_ .])?id|index|unnamed: 0)|.*[a-z]I[dD]")


class Roles(NamedTuple):
    """What the options say of the columns."""

    id_column: Any
    features: list[Any] | None
    group: tuple[Any, Any] | None
    within: list[Any]
    caliper: dict[Any, Any]


def _default_features(tables: list[PointTable], roles: Roles) -> list[Any]:
    named = [roles.id_column, *(roles.group or ())[:1], *roles.within, *roles.caliper]
    found = [[name for name in table.names if name not in named and table.is_numeric(name)
              and not LIKE_AN_ID.fullmatch(str(name))] for table in tables]
    for own, other, title in (found[0], found[-1], "a"), (found[-1], found[0], "b"):
        for name in set(own).difference(other):
            raise ValueError(f"the features differ: only {title} has a numeric column {name!r}; "
                             "say which to use with features")
    if not found[0]:
        raise ValueError(f"no numeric column is left to measure distance by, of {tables[0].names}; "
                         "name some with features")
    return found[0]


class PointSource:
    def __init__(self, inputs: list[Any], roles: Roles, options: Options) -> None:
        missing = options.get("missing", False)
        words = [] if isinstance(missing, bool) else np.array(missing, object).ravel().tolist()
        self.tables = [PointTable(data, f"{title}: " * (len(inputs) - 1), roles.id_column, words)
                       for data, title in zip(inputs, "ab")]
        self._roles = roles
        self._check_labels(options)
        self.features = (_default_features(self.tables, roles) if roles.features is None
                         else roles.features)
        self._names = [*self.features, *roles.caliper, *roles.within, *(roles.group or ())[:1]]
        strata: list[dict[Any, int]] = [{} for _ in roles.within]
        self._columns = [[*map(table.numbers, [*self.features, *roles.caliper]),
                          *map(table.codes, roles.within, strata),
                          *([table.has_value(*roles.group)] if roles.group else [])]
                         for table in self.tables]
        self._kept = [self._complete_rows(table, columns, missing is not False)
                      for table, columns in zip(self.tables, self._columns)]
        self.dropped = sum(len(table.labels) for table in self.tables) - sum(map(len, self._kept))
        self.has_sides = len(inputs) == 2 or roles.group is not None

    def _check_labels(self, options: Options) -> None:
        for fault in filter(None, map(PointTable.repeated_label, self.tables)):
            if self._roles.id_column is not None:
                raise ValueError(f"{fault}, in column {self._roles.id_column!r}")
            doubt(f"{fault}, so the result cannot tell them apart; use reset_index or id_column",
                  options)

    def _complete_rows(self, table: PointTable, columns: list[Array], drops: bool) -> Array:
        absent = np.zeros(len(table.labels), bool)
        for name, column in zip(self._names, columns):
            absent |= np.isnan(column)
            if not drops and absent.any():
                raise ValueError(f"{table.place(int(absent.argmax()), name)}: the value is "
                                 "missing; to drop such rows say missing=True")
        return np.flatnonzero(~absent)

    def settings(self) -> dict[str, Any]:
        """The features come first, and are the columns that these leave."""
        places = iter(range(len(self.features) + 1, len(self._names) + 1))
        return {"caliper": [f"{next(places)}={width}" for width in self._roles.caliper.values()],
                "within": [next(places) for _ in self._roles.within],
                **{"group": f"{place}=1" for place in places}, "id_column": len(self._names) + 1}

    def name_of(self, placeholder: str) -> Any:
        return self._names[int(placeholder[1:].split()[0])]

    def open(self, session: Session) -> ctypes.c_void_p:
        """A point's label is its place among the complete rows of all tables."""
        # The library tells latitude from longitude by these words.
        names = [f"<{place} {' '.join(re.findall('lat|lon|lng', str(name).lower()))}>".encode()
                 for place, name in enumerate(self._names)] + [b"label"]
        tables = (PointRows * len(self.tables))()
        arrays = []
        for side, (columns, kept) in enumerate(zip(self._columns, self._kept)):
            usable = [column if len(kept) == len(column) and column.flags.aligned
                      and column.strides[0] > 0 else column[kept] for column in columns]
            usable.append(np.arange(len(kept), dtype=float) + side * len(self._kept[0]))
            arrays.append(usable)
            tables[side] = PointRows(f"<{'ab'[side]}>".encode(), len(kept), len(names), (
                PointColumn * len(names))(*(
                    PointColumn(name, column.ctypes.data, column.strides[0] // column.itemsize)
                    for name, column in zip(names, usable))))
        # After Ctrl-C the call may outlive this frame.
        setattr(tables, "arrays", arrays)
        return session.create(library.sm_source_points, library.sm_source_close, tables,
                              len(tables), session.options)

    def in_own_terms(self, message: str) -> str:
        """The library counts the rows that it was given, from 1."""
        def replace(found: re.Match[str]) -> str:
            if found["column"]:
                return f"column {self.name_of(found['column'])!r}"
            side = "ab".index(found["table"])
            if found["row"]:
                return self.tables[side].place(self._kept[side][int(found["row"]) - 1])
            return found["table"] if len(self.tables) == 2 else "the table"

        return PLACEHOLDER.sub(replace, message)

    def rows_of(self, source: ctypes.c_void_p, vertices: Array) -> tuple[Array, Array]:
        """Each vertex's position in its own table, and whether it is a target."""
        places, targets = _files.labels_of(source, vertices, False)
        return np.concatenate(self._kept)[places], targets

    def named(self, rows: Array, targets: Array, vertices: Array) -> Vertices:
        """`rows` and `targets` are what `rows_of` gives for all vertices."""
        rows, targets = rows[vertices], targets[vertices]
        labels = (self.tables[-side].labels[rows[targets == side]] for side in (0, 1))
        return Vertices(joined(targets, *labels), sides_of(targets, self.has_sides))

    def is_label(self, label: Array, target: bool) -> bool:
        return label[0] in self.tables[-target].labels.tolist()

    def side(self, targets: bool) -> tuple[PointTable, Array]:
        """Its table and its rows there, with those that were dropped."""
        table = self.tables[-targets]
        if self._roles.group:
            return table, np.flatnonzero(self._columns[0][-1] != targets)
        return table, np.arange(len(table.labels))
