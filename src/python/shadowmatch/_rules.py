"""Rules for data in memory. The library knows only numbers there, so whatever can name a label or
a row is checked here."""
import ctypes
from typing import Any

import numpy as np

from . import _pairs
from ._arrays import Array, Options
from ._capacities import MINIMUMS, NAMES, Capacities
from ._infeasible import infeasible
from ._matrices import Matrix
from ._native import library, pointer_to
from ._numbering import UNKNOWN, Numbering
from ._session import Session, doubt

OPTIONS = (*NAMES, *MINIMUMS, *_pairs.NAMES)
SCATTER = np.uint64(0x9E3779B97F4A7C15)


def _item(labels: Array, place: Any) -> Any:
    return labels[place:place + 1].tolist()[0]


class Pairs:
    """Those of one option. Their ends have the numbers that `Rules.named` gives."""

    def __init__(self, name: str, options: Options, named: Numbering,
                 is_label: _pairs.IsLabel) -> None:
        self._name, self._bipartite = name, named.bipartite
        self.labels = _pairs.read_pairs(name, options, is_label)
        self.u, self.v = (named.number(self.labels[end], bool(end)) for end in (0, 1))
        self._keys, self.rows = np.unique(self._keys_of(self.u, self.v), return_index=True)
        """The first row of each distinct pair."""
        bits = (16 * len(self._keys) + 1).bit_length()
        self._shift, self._marks = np.uint64(64 - bits), np.zeros(1 << bits, bool)
        self._marks[self._slots(self._keys)] = True

    def __len__(self) -> int:
        return len(self.u)

    def _keys_of(self, u: Array, v: Array) -> Array:
        if not self._bipartite:
            u, v = np.minimum(u, v), np.maximum(u, v)
        return np.asarray(u.astype(np.uint64) << np.uint64(32) | v)

    def _slots(self, keys: Array) -> Array:
        return np.asarray(keys * SCATTER >> self._shift).view(np.int64)

    def among(self, u: Array, v: Array) -> tuple[Array, Array]:
        """The places of the edges that are such pairs, and the first row of each."""
        keys = self._keys_of(u, v)
        # The marks spare most edges the search.
        places = np.flatnonzero(self._marks[self._slots(keys)])
        found = np.minimum(np.searchsorted(self._keys, keys[places]), len(self._keys) - 1)
        right = self._keys[found] == keys[places]
        return places[right], self.rows[found[right]]

    def fault(self, row: Any, what: str) -> ValueError:
        pair = tuple(_item(labels, row) for labels in self.labels)
        return ValueError(f"{self._name} row {row}: the pair {pair!r} {what}")


class Rules:
    """With the capacities, against which they are checked."""

    def __init__(self, options: Options, bipartite: bool, matrix: Matrix | None,
                 is_label: _pairs.IsLabel) -> None:
        self._options, self._bipartite = options, bipartite
        self.capacities = Capacities(options, bipartite, matrix)
        self.minimums = Capacities(options, bipartite, matrix, MINIMUMS)
        self.named = Numbering(bipartite)
        """The labels in the pairs, which need not be the graph's."""
        self.forbidden, self.forced = (Pairs(name, options, self.named, is_label)
                                       for name in _pairs.NAMES)
        self.bind = self.minimums.in_effect or len(self.forced) > 0
        self._check_forced()

    def _check_forced(self) -> None:
        forced = self.forced
        if not forced:
            return
        for row, other in zip(*self.forbidden.among(forced.u, forced.v)):
            raise forced.fault(row, f"is forbidden too, by forbid row {other}")
        for row in np.flatnonzero(forced.u == forced.v):
            raise forced.fault(row, "is a loop, and so no edge")
        capacities = np.concatenate([self.capacities.look_up(*group)
                                     for group in self.named.groups])
        rows = np.sort(forced.rows)
        ends = np.stack([forced.u[rows], forced.v[rows]], axis=1)
        loads = np.bincount(ends.ravel(), minlength=len(capacities))
        for vertex in np.flatnonzero(loads > capacities):
            capacity, (places, sides) = capacities[vertex], np.nonzero(ends == vertex)
            row, earlier = rows[places[capacity]], rows[places[:capacity]]
            label = _item(forced.labels[sides[capacity]], row)
            raise forced.fault(row, f"is one too many for {label!r}, whose capacity is {capacity}"
                               + (f"; see also row {earlier[-1]}" if capacity else ""))

    def limits(self, labels: Array, targets: bool) -> tuple[Array, Array]:
        """The minimums and the capacities of these vertices."""
        least, most = self.minimums.of(labels, targets), self.capacities.of(labels, targets)
        for place in np.flatnonzero(least > most):
            raise ValueError(f"{self.minimums.name_for(targets)} of {_item(labels, place)!r} is "
                             f"{least[place]}, but its capacity is {most[place]}")
        if not self._bipartite and least.max(initial=0) > 1:
            raise ValueError(f"minimum of {_item(labels, least.argmax())!r} is {least.max()}, but "
                             "without sides only 0 and 1 can be solved exactly")
        return least, most

    def give_limits(self, session: Session, matcher: ctypes.c_void_p, first: int,
                    limits: Any) -> None:
        """Those of the vertices from `first` on."""
        for kind, setter, counts in zip(
                (self.minimums, self.capacities),
                (library.sm_matcher_set_minimums, library.sm_matcher_set_capacities), limits):
            if kind.in_effect:
                session.call(setter, matcher, first, len(counts), pointer_to(counts))

    def check_known(self, known: Array) -> None:
        """Once all vertices have had their limits. `known` tells which named labels are theirs."""
        self.capacities.doubt_unseen()
        forbidden = self.forbidden
        if forbidden and not (known[forbidden.u] | known[forbidden.v]).any():
            doubt(str(forbidden.fault(0, "names no label of the graph, and nor does any other, so "
                                         "nothing is forbidden")), self._options)
        for name, wanted in self.minimums.unseen_with_counts():
            side = name.split("_")[0] if "_" in name else None
            raise infeasible(list(wanted), side, sum(wanted.values()), [], 0)


class Screen:
    """Holds chunks of edges against the pairs. A function may show a label at any time, whereas
    the library wants all forbidden pairs before the first edge."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._named = np.empty(0, np.uint32)
        self._count = 0
        self._found = np.zeros(len(rules.forced), bool)

    def introduce(self, labels: Array, targets: bool) -> None:
        """The next vertices."""
        if self._rules.named.count:
            first, self._count = self._count, self._count + len(labels)
            if self._count > len(self._named):
                self._named = np.resize(self._named, self._count * 3 // 2)
            self._named[first:self._count] = self._rules.named.find(labels, targets)

    def allowed(self, u: Array, v: Array, weights: Array) -> tuple[Array, Array, Array]:
        rules = self._rules
        if not self._found.all():
            self._found[rules.forced.among(self._named[u], self._named[v])[1]] = True
        if not rules.forbidden:
            return u, v, weights
        kept = np.ones(len(u), bool)
        kept[rules.forbidden.among(self._named[u], self._named[v])[0]] = False
        return u[kept], v[kept], weights[kept]

    def end_first_pass(self) -> None:
        forced, named = self._rules.forced, self._named[:self._count]
        for row in np.sort(forced.rows[~self._found[forced.rows]]):
            raise forced.fault(row, "is not an edge of the graph")
        self._found[:] = True
        known = np.zeros(self._rules.named.count, bool)
        known[named[named != UNKNOWN]] = True
        self._rules.check_known(known)
