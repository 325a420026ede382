"""The passes of a match, over files or over chunks."""
import ctypes
import time
import os
from functools import partial
from typing import Any

import numpy as np

from . import _files, _pairs, _rules
from ._arrays import Array, Options
from ._capacities import MINIMUMS, is_mapping
from ._edges import Chunk, Edges
from ._infeasible import explained, infeasible
from ._native import Fact, batch_of, library, pointer_to
from ._numbering import UNKNOWN, Numbering
from ._option_files import as_files
from ._result import Matching, Vertices, figures_of, joined, left_out_of, pairs_of, sides_of
from ._rows import locate
from ._session import ProgressOption, Session, interruptibly

WRITERS = {"output": library.sm_write_matching, "certificate": library.sm_write_certificate,
           "unmatched": library.sm_write_unmatched}
DATA_OPTIONS = ("source_column", "target_column", "weight_column", "format", "fold_labels")
MOST_REMEMBERED = 1 << 20


def given(options: Options) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def without(options: Options, *names: str) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name not in names}


def finish(session: Session, matcher: ctypes.c_void_p) -> ctypes.c_void_p:
    matching = session.handle(library.sm_matching_free)
    session.call(library.sm_matcher_finish, matcher, ctypes.byref(matching))
    return matching


def _named_in(source: ctypes.c_void_p, options: Options, vertices: Array) -> Vertices:
    labels, targets = _files.labels_of(source, vertices, bool(options.get("text_labels")))
    return Vertices(labels, sides_of(targets, library.sm_source_get(source, Fact.BIPARTITE)))


def _absent_from(source: ctypes.c_void_p, options: Options) -> list[tuple[Any, str | None, int]]:
    """Each label with a minimum that the source lacks, its side and the minimum."""
    labels, sides = _named_in(source, {"text_labels": True},
                              np.arange(library.sm_source_get(source, Fact.VERTICES)))
    absent = []
    for name, side in zip(MINIMUMS, ("source", "target", None)):
        value: Any = options.get(name)
        if isinstance(value, _files.PATH_TYPES) and os.path.isfile(value):
            rows: Any = zip(*(column.tolist() for column in _pairs.of_file(value, options, False)))
        else:
            rows = value.items() if is_mapping(value) else ()
        known = set(labels[sides == side] if side else labels)
        absent += [(label, side, int(float(count))) for label, count in rows
                   if str(label) not in known and str(count)[0] in "123456789"]
    return absent


def _named_by(numbering: Numbering, vertices: Array) -> Vertices:
    targets = numbering.sides()[vertices]
    labels = (numbering.labels_of(vertices[targets == side], side) for side in (False, True))
    return Vertices(joined(targets, *labels), sides_of(targets, numbering.bipartite))


def solve(session: Session, source: ctypes.c_void_p, paths: list[bytes],
          options: Options) -> ctypes.c_void_p:
    """Makes every pass over a source of files, and writes the outputs that the options ask for."""
    outputs: dict[str, ctypes.c_void_p] = {}
    inputs = [*paths, *(path for name in (*_rules.OPTIONS, "checkpoint")
                        if isinstance(path := options.get(name), _files.PATH_TYPES))]
    for name in filter(options.__contains__, WRITERS):
        outputs[name] = _files.open_output(session, options[name],
                                           [*inputs, *map(options.__getitem__, outputs)])
    matcher = session.create(library.sm_matcher_new, library.sm_matcher_free, session.options)
    with explained(matcher, partial(_named_in, source, options),
                   partial(_absent_from, source, options)):
        session.call(library.sm_matcher_drain, matcher, source)
        matching = finish(session, matcher)
    for name, output in outputs.items():
        session.call(WRITERS[name], output, matching, source)
        session.call(library.sm_output_seal, output)
    for output in outputs.values():
        session.call(library.sm_output_commit, output)
    session.call(library.sm_matcher_remove_checkpoint, matcher)
    return matching


def counts_of(source: ctypes.c_void_p) -> dict[str, Any]:
    facts = {fact.name.lower(): library.sm_source_get(source, fact) for fact in Fact}
    return {"vertices": facts["vertices"], "edges": facts["edges"],
            "dropped": {cause: facts["dropped_" + cause]
                        for cause in ("loops", "zero", "negative", "missing")}}


def labelled(source: ctypes.c_void_p, matching: ctypes.c_void_p,
             options: Options) -> dict[str, Any]:
    """The fields of a `Matching`, under the labels of the source's files."""
    pairs = pairs_of(matching)
    labels, targets = _files.labels_of(source, np.concatenate([pairs["u"], pairs["v"]]),
                                       bool(options.get("text_labels")))
    (u, v), swapped = labels.reshape(2, -1), targets[:len(pairs)]
    return {"sources": np.where(swapped, v, u), "targets": np.where(swapped, u, v),
            "weights": pairs["weight"].copy(), "rows": None, **figures_of(matching),
            "passes": library.sm_matching_passes(matching), **counts_of(source),
            "_ends": (pairs["u"].copy(), pairs["v"].copy()),
            "left_out": left_out_of(matching, library.sm_source_get(source, Fact.VERTICES),
                                    partial(_named_in, source, options))}


def _match_files(paths: list[bytes], options: Options, progress: ProgressOption) -> Matching:
    options = {"keep_ends": "unmatched" in options, **options, "keep_checkpoint": True}
    with as_files(without(options, *WRITERS)) as (settings, reword), \
            Session(settings, progress, reword) as session:
        source = _files.open_source(session, paths)
        return Matching(**labelled(source, solve(session, source, paths, options), options))


class _Feeder:
    """The library takes each chunk while Python makes the next."""

    def __init__(self, session: Session, edges: Edges, rules: _rules.Rules,
                 time_limit: float) -> None:
        self._session, self._edges, self._rules = session, edges, rules
        self._screen = _rules.Screen(rules)
        self._groups = self._vertices = 0
        self.matcher = session.create(library.sm_matcher_new, library.sm_matcher_free,
                                      session.options)
        self._deadline = time.monotonic() + time_limit
        """Just after the library's, which then takes a pass that is cut short."""
        self.any_swapped = False
        """Whether some row names its higher vertex first."""
        self.remembered: list[Chunk] | None = [] if edges.is_function else None
        """A function's chunks, while they are few, for the order of each pair."""
        if rules.bind:
            edges.admit_any_sign()
        if rules.forced:
            self._force()

    def _force(self) -> None:
        forced, edges = self._rules.forced, self._edges
        edges.number_declared()
        ends = [edges.numbering.number(forced.labels[end], bool(end)) for end in (0, 1)]
        self._session.call(library.sm_matcher_force, self.matcher, *map(pointer_to, ends),
                           len(forced))

    def _introduce_vertices(self) -> None:
        numbering, rules = self._edges.numbering, self._rules
        for labels, targets in numbering.since(self._groups):
            self._screen.introduce(labels, targets)
            rules.give_limits(self._session, self.matcher, self._vertices,
                              rules.limits(labels, targets))
            self._vertices += len(labels)
        self._groups = len(numbering.groups)

    def _check_unlisted(self) -> None:
        """The library is not told of a vast matrix's empty rows and columns. A few prove enough."""
        matrix, numbering = self._edges.matrix, self._edges.numbering
        if not matrix or not matrix.is_vast or not self._rules.minimums.in_effect:
            return
        for side, size in enumerate(matrix.shape if numbering.bipartite else [max(matrix.shape)]):
            labels = np.arange(min(size, numbering.count + 1))
            labels = labels[numbering.find(labels, bool(side)) == UNKNOWN]
            least = self._rules.minimums.look_up(labels, bool(side))
            if least.any():
                raise infeasible(labels[least > 0].tolist(),
                                 sides_of(np.array([side]), numbering.bipartite)[0],
                                 int(least.sum()), [], 0)

    def _remember(self, chunk: Chunk) -> None:
        if self._edges.numbering.bipartite or self._edges.count > MOST_REMEMBERED:
            self.remembered = None
        elif self.remembered is not None:
            self.remembered.append(chunk)
        if not self._edges.numbering.bipartite:
            self.any_swapped = self.any_swapped or bool((chunk.u > chunk.v).any())

    def make_pass(self) -> bool:
        """True if the goal needs another."""
        session, edges = self._session, self._edges
        first_pass, pushing, again = edges.passes == 0, None, ctypes.c_bool()
        for chunk in edges.chunks():
            if not first_pass and time.monotonic() >= self._deadline:
                break
            session.note_edges(chunk.first + len(chunk.u), edges.rows)
            session.wait(pushing)
            if first_pass:
                self._introduce_vertices()
                self._remember(chunk)
            pushing = session.start(library.sm_matcher_push, self.matcher,
                                    batch_of(*self._screen.allowed(*chunk[:3])))
        session.wait(pushing)
        if first_pass:
            self._introduce_vertices()
            self._screen.end_first_pass()
            self._check_unlisted()
            session.call(library.sm_matcher_add_vertices, self.matcher, edges.numbering.count)
        session.call(library.sm_matcher_end_pass, self.matcher, ctypes.byref(again))
        return again.value


def _label_pairs(pairs: Array, edges: Edges,
                 feeder: _Feeder) -> tuple[Array, Array, Array, Array | None]:
    """Sources, targets, the order of the pairs, and rows."""
    numbering = edges.numbering
    if edges.table:
        rows = locate(pairs, numbering.count, edges.chunks())[0]
        order = interruptibly(np.argsort, rows)
        shape = np.broadcast_shapes((1,), *(column.shape for column in edges.table))
        # Not through .flat, which garbles long strings of StringDType in NumPy 2.0 to 2.4.
        places = np.unravel_index(rows[order], shape) if len(rows) else (rows,) * len(shape)
        ends = [np.broadcast_to(column, shape)[places] for column in edges.table[:2]]
        return ends[0], ends[1], order, rows[order]
    if feeder.any_swapped:
        swapped = locate(pairs, numbering.count, feeder.remembered or edges.chunks())[1]
    else:
        swapped = numbering.sides()[pairs["u"]]
    u, v = np.where(swapped, pairs["v"], pairs["u"]), np.where(swapped, pairs["u"], pairs["v"])
    order = interruptibly(np.lexsort, (v, u))
    return (numbering.labels_of(u[order], False), numbering.labels_of(v[order], True),
            order, None)


def _leave_out(figures: dict[str, Any], units: int, options: Options) -> None:
    """Counts capacity that the library was not told of. It moves both bounds alike."""
    figures["unmatched"] += units
    cost = float(options.get("unmatched_cost", 0))
    if units and 0 < cost < np.inf:
        width = figures["upper_bound"] - figures["lower_bound"]
        bounds = {name: figures[name] + cost * units for name in ("lower_bound", "upper_bound")}
        figures.update(bounds, gap=width and width / max(abs(bound) for bound in bounds.values()))


def _match_edges(edges: Edges, options: Options, progress: ProgressOption) -> Matching:
    rules = _rules.Rules(options, edges.numbering.bipartite, edges.matrix, edges.is_label)
    settings = {**without(options, *DATA_OPTIONS, *_rules.OPTIONS),
                "bipartite": edges.numbering.bipartite}
    name = partial(_named_by, edges.numbering)
    with Session(settings, progress) as session:
        feeder = _Feeder(session, edges, rules, float(options.get("time_limit", "inf")))
        with explained(feeder.matcher, name):
            while feeder.make_pass():
                pass
            matching = finish(session, feeder.matcher)
        pairs, figures, passes = pairs_of(matching), figures_of(matching), edges.passes
        left_out = left_out_of(matching, edges.numbering.count, name)
    sources, targets, order, rows = _label_pairs(pairs, edges, feeder)
    unlisted, units = rules.capacities.unlisted(edges.numbering)
    _leave_out(figures, units, options)
    return Matching(sources, targets, pairs["weight"][order], rows, **figures, left_out=left_out,
                    _ends=(pairs["u"][order], pairs["v"][order]),
                    passes=edges.passes if edges.is_function else passes,
                    vertices=edges.numbering.count + unlisted, edges=edges.count,
                    dropped=dict(edges.dropped))


def match(data: Any, *, progress: ProgressOption = None, **options: Any) -> Matching:
    """Find a heavy matching, and prove how close to the optimum it is.

    Parameters
    ----------
    data
        A path or a list of them; a tuple of arrays ``(u, v, w)``; a table of pandas, Arrow or
        Polars; a SciPy sparse or NumPy matrix; a NetworkX graph; or a function that returns an
        iterable of tuples or tables, and is called once a pass.
    progress
        True to show it on standard error, or a function that takes a `Progress`. What that raises
        ends the run.
    **options
        The long options of ``shadowmatch match``, with underscores: ``exact=True``, ``gap=0.001``,
        ``minimize=True``, ``most_pairs=True``, ``bipartite=True``, ``capacity=3`` and so on.
        `refine` is on unless it is False. A capacity may be a mapping from labels, or for a
        matrix an array. ``format="matrix"`` reads a DataFrame as its index against its columns.
        A minimum takes the forms of a capacity. `forbid` and `force` take a list of pairs, an
        array or a frame of two columns, a tuple of two arrays, or a path.

    Raises
    ------
    InfeasibleError
        If no matching obeys the rules. It is a ValueError.
    ValueError
        For bad data or a bad option, and if a function yields other edges in a later pass.
    OSError, MemoryError
        If the system is at fault.

    Examples
    --------
    >>> match((["a", "b", "c"], ["b", "c", "d"], [2, 3, 2]), exact=True).weight
    4.0
    """
    options = {"refine": True, **given(options)}
    paths = _files.paths_of(data)
    if paths:
        return _match_files(paths, options, progress)
    for name in filter(options.__contains__, (*WRITERS, "checkpoint")):
        raise TypeError(f"{name} needs the edges in a file, which write_edge_file makes")
    return _match_edges(Edges(data, options), options, progress)
