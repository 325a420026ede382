"""Capacities by label."""
import csv
import operator
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ._columns import Options
from ._numbering import Array
from ._session import doubt

NAMES = ("source_capacity", "target_capacity", "capacity")


def is_mapping(value: Any) -> bool:
    """A dictionary or a pandas Series."""
    return hasattr(value, "items")


def _count(value: Any) -> int:
    whole = int(value) if isinstance(value, float) and value.is_integer() else operator.index(value)
    if not 0 <= whole < 1 << 32:
        raise ValueError(f"capacity {value!r} is not a whole number from 0 to {(1 << 32) - 1}")
    return whole


@contextmanager
def as_files(options: Options) -> Iterator[Options]:
    """The options with a temporary file for each mapping, as files' labels are the library's."""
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

    def __init__(self, options: Options, bipartite: bool) -> None:
        self._options = options
        self._given: dict[str, Any] = {}
        for name in filter(options.__contains__, NAMES):
            value = options[name]
            if isinstance(value, (str, os.PathLike)):
                raise TypeError(f"{name} is a number or a mapping, unless the edges are in files")
            if name != "capacity" and not bipartite:
                raise ValueError(f"{name} needs bipartite=True")
            self._given[name] = ({label: _count(count) for label, count in value.items()}
                                 if is_mapping(value) else _count(value))
        self._unseen = {name: set(value) for name, value in self._given.items()
                        if is_mapping(value)}
        self.in_effect = any(value != 1 for value in self._given.values())

    def of(self, labels: Array, targets: bool) -> Array:
        keys = labels.tolist()
        for name in (NAMES[targets], "capacity"):
            self._unseen.get(name, set()).difference_update(keys)
        given = self._given.get(NAMES[targets], self._given.get("capacity", 1))
        if not is_mapping(given):
            return np.full(len(keys), given, np.uint32)
        return np.array([given.get(label, 1) for label in keys], np.uint32)

    def doubt_unseen(self) -> None:
        for name, labels in self._unseen.items():
            if labels:
                doubt(f"{name} has {len(labels)} labels without an edge, such as "
                      f"{min(labels, key=repr)!r}", self._options)
        self._unseen = {}
