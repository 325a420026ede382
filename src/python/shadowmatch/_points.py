"""Matching points by their distance."""
import ctypes
import itertools
import os
from collections import Counter
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from . import _capacities, _files, _rules
from ._arrays import Options
from ._edges import TEXT_OPTIONS
from ._infeasible import explained
from ._match import DATA_OPTIONS, WRITERS, counts_of, finish, given, labelled, solve, without
from ._native import Fact, library
from ._option_files import as_files
from ._point_rules import PointRules
from ._point_source import PointSource, Roles
from ._result import Balance, PointMatching, figures_of, left_out_of, pairs_of
from ._session import ProgressOption, Session

FILE_OPTIONS = {*TEXT_OPTIONS, *DATA_OPTIONS, *WRITERS} - {"missing"}
NULLS = ["", "NA", "N/A", "NaN", "nan", "null", "NULL"]


def _listed(names: Any) -> list[Any]:
    return list(names) if np.iterable(names) and not isinstance(names, str) else [names]


def _check(roles: Roles) -> None:
    """What the library would refuse in a file, but cannot see or name once columns are numbered."""
    if roles.features == []:
        raise ValueError("features is empty")
    for name, count in Counter(roles.features).items():
        if count > 1:
            raise ValueError(f"features names {name!r} more than once")
    for name, width in roles.caliper.items():
        if not 0 <= float(width) < np.inf:
            raise ValueError(f"the caliper of {name!r} is {width}, not a finite number from 0")
    if roles.group and roles.group[0] in roles.within:
        raise ValueError(f"group and within both name {roles.group[0]!r}, so no rows could pair")


def _features_of(source: ctypes.c_void_p) -> list[str]:
    names = (library.sm_source_feature(source, index) for index in itertools.count())
    return list(map(os.fsdecode, itertools.takewhile(lambda name: name is not None, names)))


def _balance_of(session: Session, source: ctypes.c_void_p,
                matching: ctypes.c_void_p) -> list[Balance]:
    balance, before, after = [], ctypes.c_double(), ctypes.c_double()
    sided = library.sm_source_get(source, Fact.BIPARTITE)
    for index in range(len(_features_of(source)) if sided else 0):
        session.call(library.sm_source_balance, source, matching, index, ctypes.byref(before),
                     ctypes.byref(after))
        balance.append(Balance(before.value, after.value))
    return balance


def _settings_for_files(roles: Roles, options: Options) -> dict[str, Any]:
    for names, mark in (roles.features or [], ","), ((roles.group or ())[:1], "="):
        for name in names:
            if mark in str(name):
                raise ValueError(f"for a file, give the column {name!r} by its number from 1, as "
                                 f"its name holds {mark!r}")
    missing = options.get("missing")
    return given({
        **options, "id_column": roles.id_column, "within": roles.within,
        "missing": (NULLS if missing else None) if isinstance(missing, bool) else missing,
        "features": roles.features and ",".join(map(str, roles.features)),
        "group": roles.group and "{}={}".format(*roles.group),
        "caliper": [f"{name}={width}" for name, width in roles.caliper.items()]})


def _match_files(paths: list[bytes], options: Options, progress: ProgressOption) -> PointMatching:
    with as_files(without(options, *WRITERS)) as (settings, reword), \
            Session(settings, progress, reword) as session:
        source = _files.open_source(session, paths)
        matching = solve(session, source, paths, options)
        features = _features_of(source)
        return PointMatching(**labelled(source, matching, options), features=features,
                             balance=dict(zip(features, _balance_of(session, source, matching))))


def _match_tables(points: PointSource, options: Options, progress: ProgressOption) -> PointMatching:
    rules = PointRules(points, options)
    settings = {**without(options, "missing", *_rules.OPTIONS), **points.settings()}
    with Session(settings, progress, points.in_own_terms) as session:
        source = points.open(session)
        matcher = session.create(library.sm_matcher_new, library.sm_matcher_free, session.options)
        rows, targets = points.rows_of(source, np.arange(counts_of(source)["vertices"]))
        name = partial(points.named, rows, targets)
        rules.give(session, matcher, rows, targets)
        with rules.in_own_terms(), explained(matcher, name):
            session.call(library.sm_matcher_drain, matcher, source)
            matching = finish(session, matcher)
        pairs, counts = pairs_of(matching), counts_of(source)
        counts["dropped"]["missing"] = points.dropped
        u, v = pairs["u"], pairs["v"]
        swapped = targets[u] if points.has_sides else rows[u] > rows[v]
        u, v = rows[np.where(swapped, v, u)], rows[np.where(swapped, u, v)]
        order = np.lexsort((v, u))
        features = list(map(points.name_of, _features_of(source)))
        return PointMatching(
            points.tables[0].labels[u[order]], points.tables[-1].labels[v[order]],
            pairs["weight"][order], None, **figures_of(matching), **counts,
            left_out=left_out_of(matching, len(rows), name),
            _ends=(pairs["u"][order], pairs["v"][order]),
            passes=library.sm_matching_passes(matching), features=features,
            balance=dict(zip(features, _balance_of(session, source, matching))))


def match_points(a: Any, b: Any = None, *, features: Any = None, metric: str | None = None,
                 group: tuple[Any, Any] | None = None, within: Any = None,
                 caliper: Mapping[Any, float] | None = None, max_distance: float | None = None,
                 id_column: Any = None, progress: ProgressOption = None,
                 **options: Any) -> PointMatching:
    """Pair as many points as possible, at the least total distance. The pairs are never stored.

    Parameters
    ----------
    a, b
        Each row is a point: of an array, a list, a table of pandas, Arrow or Polars, or the file
        at a path. An array of one dimension is one score. `a` holds the sources and `b` the
        targets. Without `b` or `group`, the rows of `a` are paired with each other.
    features
        The columns to measure distance by; by default, every numeric one that no other argument
        names and that is not named like an id. An array's columns go by position, from 0.
    metric
        "euclidean" (the default), "sqeuclidean", "manhattan", "cosine", "mahalanobis", or
        "haversine", which takes latitude and longitude in degrees and gives kilometres.
    group
        ``(column, value)``: the rows with this value are the sources, and the others the targets.
    within
        A column, or a list of them. Only rows with the same values there may pair.
    caliper
        ``{column: width}``: only rows that differ by at most this much there may pair.
    max_distance
        Only rows at most this far apart may pair.
    id_column
        The labels. By default they are a frame's index, or else positions from 0.
    progress, **options
        As for `match`: ``source_capacity=3``, ``unmatched_cost=1.5``, ``gap=0.001`` and so on. A
        capacity or a minimum may be a number, a mapping from labels, or an array by position.
        `forbid` and `force` take pairs of labels, and ``spread="source"`` gives each source a
        first partner before any gets a second.
        ``missing=True`` drops the rows that lack a value, which are else an error.

    Raises
    ------
    InfeasibleError
        If no matching obeys the rules. It is a ValueError.
    ValueError
        For bad data, with its row from 0 and its column, and for a bad option.
    KeyError
        For a column that a table in memory does not have.
    OSError, MemoryError
        If the system is at fault.

    Examples
    --------
    >>> match_points([0, 10], [9, 2, 20]).targets.tolist()
    [1, 0]
    """
    if group is not None and not (isinstance(group, (tuple, list)) and len(group) == 2):
        raise TypeError(f"group is a column and a value, such as ('treat', 1), not {group!r}")
    if group is not None and b is not None:
        raise ValueError("group splits one input, but there are two")
    if caliper is not None and not _capacities.is_mapping(caliper):
        raise TypeError("caliper maps columns to widths, such as {'age': 3}; to limit the distance "
                        "itself say max_distance")
    roles = Roles(id_column, None if features is None else _listed(features), group,
                  [] if within is None else _listed(within),
                  {} if caliper is None else dict(caliper.items()))
    _check(roles)
    options = given({"points": True, "metric": metric, "max_distance": max_distance, **options})
    inputs = [a] if b is None else [a, b]
    paths = _files.paths_of(inputs)
    if paths:
        return _match_files(paths, _settings_for_files(roles, options), progress)
    if any(_files.paths_of([data]) for data in inputs):
        raise TypeError("a and b must both be paths, or both be in memory")
    for name in sorted(FILE_OPTIONS.intersection(options)):
        raise TypeError(f"{name} applies only to files")
    return _match_tables(PointSource(inputs, roles, options), options, progress)
