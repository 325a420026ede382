"""Capacities by label, or by position in a matrix."""
import csv
import operator
import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ._arrays import Array, Options
from ._keys import key_of, keys_of
from ._matrices import Matrix
from ._numbering import Numbering
from ._session import doubt

NAMES = ("source_capacity", "target_capacity", "capacity")


def is_mapping(value: Any) -> bool:
    """A dictionary or a pandas Series."""
    return hasattr(value, "items")


def is_sequence(value: Any) -> bool:
    return not is_mapping(value) and np.ndim(value) > 0


def _is_index(label: Any, size: int) -> bool:
    return isinstance(label, (int, np.integer)) and 0 <= int(label) < size


def _count(value: Any, place: str = "capacity") -> int:
    is_float = isinstance(value, (float, np.floating))
    whole = (int(value) if value.is_integer() else -1) if is_float else operator.index(value)
    if not 0 <= whole < 1 << 32:
        raise ValueError(f"{place} is {value}, not a whole number from 0 to {(1 << 32) - 1}")
    return whole


def _by_label(name: str, items: Iterable[tuple[Any, Any]]) -> dict[Any, int]:
    counts: dict[Any, int] = {}
    for label, value in items:
        count = _count(value, f"{name} of {label!r}")
        if counts.setdefault(key_of(label), count) != count:
            raise ValueError(f"{name} has two different values for {label!r}")
    return counts


def _by_position(name: str, values: Any, matrix: Matrix | None) -> dict[Any, int]:
    if not matrix:
        raise TypeError(f"{name} goes by position only for a matrix; give a mapping from labels, "
                        "such as dict(enumerate(capacities))")
    if name == "capacity" and matrix.has_sides:
        raise ValueError("rows and columns are different vertices here; give capacities by "
                         "position as source_capacity and target_capacity")
    targets = name == "target_capacity"
    if np.shape(values) != (matrix.shape[targets],):
        raise ValueError(f"{name} has the shape {np.shape(values)}, but the matrix has "
                         f"{matrix.shape[targets]} {'columns' if targets else 'rows'}")
    return _by_label(name, zip(keys_of(matrix.labels(targets)), np.asarray(values).tolist()))


@contextmanager
def as_files(options: Options) -> Iterator[Options]:
    """The options with a temporary file for each mapping, as files' labels are the library's."""
    for name in NAMES:
        if is_sequence(options.get(name)):
            raise TypeError(f"{name} for a file is a number, a path or a mapping from labels")
    mappings = [name for name in NAMES if is_mapping(options.get(name))]
    if not mappings:
        yield options
        return
    with tempfile.TemporaryDirectory() as folder:
        paths = {name: os.path.join(folder, name) for name in mappings}
        for name, path in paths.items():
            with open(path, "w", encoding="utf-8", errors="surrogateescape", newline="") as file:
                csv.writer(file, delimiter="\t", quoting=csv.QUOTE_NONNUMERIC).writerows(
                    [("label", "capacity"),
                     *((str(label), _count(count)) for label, count in options[name].items())])
        yield {**options, **paths}


class Capacities:
    """For the vertices of any other data, as they appear."""

    def __init__(self, options: Options, bipartite: bool, matrix: Matrix | None) -> None:
        self._options, self._matrix = options, matrix
        self._given: dict[str, Any] = {}
        for name in filter(options.__contains__, NAMES):
            value = options[name]
            if isinstance(value, (str, os.PathLike)):
                raise TypeError(f"{name} is a number or a mapping, unless the edges are in files")
            if name != "capacity" and not bipartite:
                raise ValueError(f"{name} needs bipartite=True")
            if is_mapping(value):
                self._given[name] = _by_label(name, value.items())
            elif is_sequence(value):
                self._given[name] = _by_position(name, value, matrix)
            else:
                self._given[name] = _count(value, name)
        self._unseen = {name: set(value) for name, value in self._given.items()
                        if is_mapping(value)}
        self.in_effect = any(value != 1 for value in self._given.values())

    def _of_side(self, targets: bool) -> Any:
        return self._given.get(NAMES[targets], self._given.get("capacity", 1))

    def of(self, labels: Array, targets: bool) -> Array:
        keys = keys_of(labels)
        for name in (NAMES[targets], "capacity"):
            self._unseen.get(name, set()).difference_update(keys)
        given = self._of_side(targets)
        if not is_mapping(given):
            return np.full(len(keys), given, np.uint32)
        return np.array([given.get(label, 1) for label in keys], np.uint32)

    def unlisted(self, numbering: Numbering) -> tuple[int, int]:
        """The empty rows and columns of a vast matrix, and their capacity in all."""
        if not self._matrix or not self._matrix.is_vast:
            return 0, 0
        sizes = self._matrix.shape if numbering.bipartite else (max(self._matrix.shape),)
        vertices = units = 0
        for targets, size in enumerate(sizes):
            listed = [labels for labels, side in numbering.groups if side == targets]
            empty, given = size - sum(map(len, listed)), self._of_side(bool(targets))
            vertices += empty
            units += empty if is_mapping(given) else empty * given
            if is_mapping(given):
                others = given.keys() - {key for labels in listed for key in labels.tolist()}
                units += sum(given[key] - 1 for key in others if _is_index(key, size))
        return vertices, units

    def doubt_unseen(self) -> None:
        for name, labels in self._unseen.items():
            if self._matrix and self._matrix.is_vast:
                size = dict(zip(NAMES, (*self._matrix.shape, max(self._matrix.shape))))[name]
                labels = {label for label in labels if not _is_index(label, size)}
            if labels:
                doubt(f"{name} has {len(labels)} labels without an edge, such as "
                      f"{min(labels, key=repr)!r}", self._options)
        self._unseen = {}
