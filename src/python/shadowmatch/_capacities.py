"""Capacities and minimums by label, or by position in a matrix."""
import operator
import os
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ._arrays import Array, Options
from ._keys import key_of, keys_of
from ._matrices import Matrix
from ._numbering import Numbering
from ._session import doubt

NAMES = ("source_capacity", "target_capacity", "capacity")
MINIMUMS = ("source_minimum", "target_minimum", "minimum")


def is_mapping(value: Any) -> bool:
    """A dictionary or a pandas Series."""
    return hasattr(value, "items")


def is_sequence(value: Any) -> bool:
    return not is_mapping(value) and np.ndim(value) > 0


def _is_index(label: Any, size: int) -> bool:
    return isinstance(label, (int, np.integer)) and 0 <= int(label) < size


def count_of(value: Any, place: str) -> int:
    is_float = isinstance(value, (float, np.floating))
    whole = (int(value) if value.is_integer() else -1) if is_float else operator.index(value)
    if not 0 <= whole < 1 << 32:
        raise ValueError(f"{place} is {value}, not a whole number from 0 to {(1 << 32) - 1}")
    return whole


def _by_label(name: str, items: Iterable[tuple[Any, Any]]) -> dict[Any, int]:
    counts: dict[Any, int] = {}
    for label, value in items:
        count = count_of(value, f"{name} of {label!r}")
        if counts.setdefault(key_of(label), count) != count:
            raise ValueError(f"{name} has two different values for {label!r}")
    return counts


def _by_position(name: str, values: Any, matrix: Matrix | None) -> dict[Any, int]:
    kind = name.split("_")[-1]
    if not matrix:
        raise TypeError(f"{name} goes by position only for a matrix; give a mapping from labels, "
                        "such as dict(enumerate(values))")
    if name == kind and matrix.has_sides:
        raise ValueError(f"rows and columns are different vertices here; give each {kind} by "
                         f"position, as source_{kind} and target_{kind}")
    targets = name.startswith("target")
    if np.shape(values) != (matrix.shape[targets],):
        raise ValueError(f"{name} has the shape {np.shape(values)}, but the matrix has "
                         f"{matrix.shape[targets]} {'columns' if targets else 'rows'}")
    return _by_label(name, zip(keys_of(matrix.labels(targets)), np.asarray(values).tolist()))


class Capacities:
    """For the vertices of data in memory, as they appear. Minimums take the same forms."""

    def __init__(self, options: Options, bipartite: bool, matrix: Matrix | None,
                 names: tuple[str, str, str] = NAMES) -> None:
        self._options, self._matrix, self._names = options, matrix, names
        self._usual = int(names == NAMES)
        self._given: dict[str, Any] = {}
        for name in filter(options.__contains__, names):
            value = options[name]
            if isinstance(value, (str, os.PathLike)):
                raise TypeError(f"{name} is a number or a mapping, unless the edges are in files")
            if name != names[2] and not bipartite:
                raise ValueError(f"{name} needs bipartite=True")
            if is_mapping(value):
                self._given[name] = _by_label(name, value.items())
            elif is_sequence(value):
                self._given[name] = _by_position(name, value, matrix)
            else:
                self._given[name] = count_of(value, name)
        self._unseen = {name: set(value) for name, value in self._given.items()
                        if is_mapping(value)}
        self.in_effect = any(value != self._usual for value in self._given.values())

    def name_for(self, targets: bool) -> str:
        return self._names[targets if self._names[targets] in self._given else 2]

    def _of_side(self, targets: bool) -> Any:
        return self._given.get(self.name_for(targets), self._usual)

    def look_up(self, labels: Array, targets: bool) -> Array:
        given = self._of_side(targets)
        if not is_mapping(given):
            return np.full(len(labels), given, np.uint32)
        return np.array([given.get(label, self._usual) for label in keys_of(labels)], np.uint32)

    def of(self, labels: Array, targets: bool) -> Array:
        """For labels that are the graph's."""
        for name in (self._names[targets], self._names[2]):
            if self._unseen.get(name):
                self._unseen[name].difference_update(keys_of(labels))
        return self.look_up(labels, targets)

    def unseen_with_counts(self) -> Iterator[tuple[str, dict[Any, int]]]:
        """By option, the labels that it gives more than 0, and that the graph lacks."""
        for name, labels in self._unseen.items():
            counts = {label: count for label, count in self._given[name].items()
                      if count and label in labels}
            if counts:
                yield name, counts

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
