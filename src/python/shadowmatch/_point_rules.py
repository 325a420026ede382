"""Capacities and rules for tables of points in memory, by row and then by vertex."""
import ctypes
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ._arrays import Array, Options
from ._capacities import MINIMUMS, NAMES, is_sequence
from ._native import library, pointer_to
from ._numbering import UNKNOWN
from ._point_source import PointSource
from ._rules import Rules
from ._session import Session

ABSENT_PAIR = re.compile(r'forced pair "(\d+)" and "(\d+)" is not in')


def _by_label(points: PointSource, name: str, value: Any) -> Any:
    """A capacity or a minimum in any form but by position."""
    if not is_sequence(value):
        return value
    for_all = "_" not in name
    if for_all and len(points.tables) == 2:
        raise ValueError(f"a and b have different rows; give each {name} by position, as "
                         f"source_{name} and target_{name}")
    table, rows = points.side(name.startswith("target"))
    if np.shape(value) == table.labels.shape:
        rows = np.arange(len(value)) if for_all else rows
        value = np.asarray(value)[rows]
    elif for_all or np.shape(value) != rows.shape:
        raise ValueError(f"{name} has the shape {np.shape(value)}, but there are "
                         f"{len(table.labels if for_all else rows)} rows for it")
    if table.repeated_label():
        raise ValueError(f"{name} needs distinct labels, but {table.repeated_label()}")
    return dict(zip(table.labels[rows], np.asarray(value).tolist()))


class PointRules:
    def __init__(self, points: PointSource, options: Options) -> None:
        forms = {name: _by_label(points, name, options[name])
                 for name in NAMES + MINIMUMS if name in options}
        for name in forms:
            if "_" in name and not points.has_sides:
                raise ValueError(f"{name} needs two sides: give b, or group")
        self._points = points
        self._rules = Rules({**options, **forms}, points.has_sides, None, points.is_label)
        self._vertex_of = np.full(self._rules.named.count, UNKNOWN)
        for table in points.tables if self._rules.named.count else ():
            if table.repeated_label():
                raise ValueError(f"pairs need distinct labels, but {table.repeated_label()}")

    def give(self, session: Session, matcher: ctypes.c_void_p, rows: Array, targets: Array) -> None:
        """`rows` and `targets` are those of all vertices."""
        rules, vertex_of = self._rules, self._vertex_of
        limits = np.empty((2, len(rows)), np.uint32)
        for side in (False, True):
            vertices = np.flatnonzero(targets == side)
            table, own_rows = self._points.side(side)
            labels = table.labels[rows[vertices]]
            limits[:, vertices] = rules.limits(labels, side)
            # A capacity for a row that was dropped is no misspelling.
            rules.capacities.of(table.labels[own_rows], side)
            if rules.named.count:
                named = rules.named.find(labels, side)
                vertex_of[named[named != UNKNOWN]] = vertices[named != UNKNOWN]
        rules.give_limits(session, matcher, 0, limits)
        for pairs, call in ((rules.forbidden, library.sm_matcher_forbid),
                            (rules.forced, library.sm_matcher_force)):
            u, v = vertex_of[pairs.u], vertex_of[pairs.v]
            usable = (u != UNKNOWN) & (v != UNKNOWN) & (u != v)
            if pairs is rules.forced and not usable.all():
                raise pairs.fault(usable.argmin(), "does not name " + (
                    "a source and then a target" if self._points.has_sides else "two points"))
            if usable.any():
                session.call(call, matcher, pointer_to(u[usable]), pointer_to(v[usable]),
                             int(usable.sum()))
        rules.check_known(vertex_of != UNKNOWN)

    @contextmanager
    def in_own_terms(self) -> Iterator[None]:
        """Only the library can tell that a forced pair is no edge, and it names it by number."""
        try:
            yield
        except ValueError as error:
            found, forced = ABSENT_PAIR.search(str(error)), self._rules.forced
            if found:
                ends = np.sort([self._vertex_of[forced.u], self._vertex_of[forced.v]], axis=0).T
                for row in np.flatnonzero((ends == sorted(map(int, found.groups()))).all(axis=1)):
                    raise forced.fault(
                        row, "is ruled out by within, caliper or max_distance") from None
            raise
