"""From labels of any hashable type to the dense numbers that the library takes, and back."""
import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from ._arrays import Array, objects
from ._keys import keys_of

SLICE = 1 << 18
"""No NumPy call on so many items keeps Ctrl-C waiting."""

UNKNOWN = np.uint32(0xFFFFFFFF)
LARGEST_SMALL = 1 << 22
NUMBERS = (int, float, np.integer, np.floating)


class Numbering:
    """Small whole numbers index a table. The first other label moves all into dictionaries."""

    def __init__(self, bipartite: bool) -> None:
        self.bipartite = bipartite
        self.count = 0
        self.groups: list[tuple[Array, bool]] = []
        """The labels in the order of their numbers, and whether they are targets."""
        self._tables = [np.empty(0, np.uint32), np.empty(0, np.uint32)]
        self._known: list[defaultdict[Any, int]] = []

    def number(self, labels: Array, target: bool) -> Array:
        """Of the same shape."""
        flat, side = labels.reshape(-1), target and self.bipartite
        numbers = np.empty(flat.size, np.uint32)
        for first in range(0, flat.size, SLICE):
            part = flat[first:first + SLICE]
            small = not self._known and self._are_small(part, flat.size)
            numbers[first:first + SLICE] = (self._by_table if small else self._by_hash)(part, side)
        return numbers.reshape(labels.shape)

    def find(self, labels: Array, target: bool) -> Array:
        """Their numbers, or UNKNOWN. None is added."""
        side = target and self.bipartite
        if self._known:
            known = self._known[side]
            return np.array([known.get(key, UNKNOWN) for key in keys_of(labels)], np.uint32)
        table, numbers = self._tables[side], np.full(len(labels), UNKNOWN)
        if labels.dtype.kind not in "iu":
            labels = np.array([int(key) if isinstance(key, NUMBERS) and 0 <= key < len(table)
                               and key == int(key) else -1 for key in keys_of(labels)], np.int64)
        inside = (labels >= 0) & (labels < len(table))
        numbers[inside] = table[labels[inside]]
        return numbers

    def _are_small(self, labels: Array, expected: int) -> bool:
        return bool(labels.dtype.kind in "iu" and labels.min() >= 0
                    and labels.max() < max(LARGEST_SMALL, 4 * (self.count + expected)))

    def _add(self, labels: Array, side: bool) -> None:
        if self.count + len(labels) > UNKNOWN:
            raise ValueError(f"the graph passes the limit of {UNKNOWN} vertices")
        self.groups.append((labels, side))
        self.count += len(labels)

    def _by_table(self, labels: Array, side: bool) -> Array:
        table, largest = self._tables[side], int(labels.max())
        if largest >= len(table):
            more = np.full(largest + 1 - len(table) + len(table) // 2, UNKNOWN)
            table = self._tables[side] = np.concatenate([table, more])
        numbers: Array = table[labels]
        if numbers.max() == UNKNOWN:
            new = np.unique(labels[numbers == UNKNOWN])
            table[new] = np.arange(self.count, self.count + len(new))
            self._add(new, side)
            numbers = table[labels]
        return numbers

    def _by_hash(self, labels: Array, side: bool) -> Array:
        if not self._known:
            counter = itertools.count()
            self._known = [defaultdict(counter.__next__), defaultdict(counter.__next__)]
            for earlier, its_side in self.groups:
                self._look_up(earlier, its_side)
        numbers = self._look_up(labels, side)
        fresh = np.flatnonzero(numbers >= self.count)
        if len(fresh):
            self._add(labels[fresh[np.unique(numbers[fresh], return_index=True)[1]]], side)
        return numbers

    def _look_up(self, labels: Array, side: bool) -> Array:
        return np.fromiter(map(self._known[side].__getitem__, keys_of(labels)), np.uint32,
                           len(labels))

    def since(self, group: int) -> Iterator[tuple[Array, bool]]:
        return iter(self.groups[group:])

    def sides(self) -> Array:
        """Whether each vertex is a target."""
        return np.repeat(np.array([side for _, side in self.groups], bool),
                         [len(labels) for labels, _ in self.groups])

    def labels_of(self, vertices: Array, target: bool) -> Array:
        """All are of that side, whose labels keep their type if they have one."""
        side = target and self.bipartite
        groups = [labels for labels, its_side in self.groups if its_side == side]
        # Times in a coarse unit may not fit a finer one.
        if len({labels.dtype if labels.dtype.kind in "mM" else labels.dtype.kind
                for labels in groups}) != 1:
            groups = [np.empty(0, object),
                      *(objects(labels) if labels.dtype.kind in "mM" else labels.astype(object)
                        for labels in groups)]
        place = np.cumsum(self.sides() == side) - 1
        return np.asarray(np.concatenate(groups)[place[vertices]])
