"""Writing an edge file from any data, and reading one in chunks."""
import ctypes
from collections.abc import Iterator
from typing import Any

import numpy as np

from . import _files
from ._arrays import Array, texts_of
from ._edges import Edges
from ._match import DATA_OPTIONS, given, without
from ._native import Fact, batch_of, library
from ._session import ProgressOption, Session


def _spelled(labels: Array) -> bytes:
    texts = texts_of(labels)
    joined = "\0".join(texts)
    if joined.count("\0") >= len(texts):
        raise ValueError("a label of an edge file cannot hold a NUL")
    return joined.encode("utf-8", "surrogateescape")


def _write_edges(session: Session, edges: Edges, output: ctypes.c_void_p) -> None:
    writer = session.create(library.sm_edge_writer_new, library.sm_edge_writer_free, output,
                            session.options)
    groups, adding = 0, None

    def add_new_labels() -> None:
        nonlocal groups
        for labels, targets in edges.numbering.since(groups):
            session.call(library.sm_edge_writer_add_labels, writer, _spelled(labels), len(labels),
                         targets)
            groups += 1

    for chunk in edges.chunks():
        session.note_edges(chunk.first + len(chunk.u), 0)
        session.wait(adding)
        add_new_labels()
        adding = session.start(library.sm_edge_writer_add, writer, batch_of(*chunk[:3]))
    session.wait(adding)
    add_new_labels()
    session.call(library.sm_edge_writer_finish, writer)


def _edges_of(data: Any, options: dict[str, Any]) -> Edges:
    if options.get("merge", "none") == "none":
        return Edges(data, options)
    # Rows of any sign count, and only their result is rounded.
    edges = Edges(data, without(options, "weights"))
    edges.admit_any_sign()
    return edges


def write_edge_file(data: Any, path: _files.Path, *, progress: ProgressOption = None,
                    **options: Any) -> None:
    """Write any `data` that `match` takes as an edge file, in one pass.

    The options are those of ``shadowmatch convert``; ``signed=True`` keeps weights of zero or less.
    ``merge="sum"``, ``"max"``, ``"min"`` or ``"mean"`` writes one edge for each pair, within
    `memory`, and keeps what does not fit in the folder `scratch`.
    A label is stored as ``str(label)``, and two that differ but are spelled alike are an error. An
    old file at `path` is replaced only on success.
    """
    options, paths = given(options), _files.paths_of(data)
    edges = None if paths else _edges_of(data, options)
    if edges:
        options = {**without(options, *DATA_OPTIONS), "bipartite": edges.numbering.bipartite}
    with Session(options, progress) as session:
        output = _files.open_output(session, path, paths)
        if edges:
            _write_edges(session, edges, output)
        else:
            session.call(library.sm_write_edge_file, output, _files.open_source(session, paths))
        session.call(library.sm_output_commit, output)


class _Labels:
    """Those of a source's vertices so far, in an array that grows by halves."""

    def __init__(self, source: ctypes.c_void_p, as_text: bool) -> None:
        self._source, self._as_text = source, as_text
        self._all: Array = np.empty(0, np.int64)
        self._count = 0

    def up_to_date(self) -> Array:
        count = library.sm_source_get(self._source, Fact.VERTICES)
        if count > self._count:
            new = _files.labels_of(self._source, np.arange(self._count, count), self._as_text)[0]
            if count > len(self._all):
                self._all = np.resize(self._all, max(count, len(self._all) * 3 // 2))
            if new.dtype == object:
                self._all = self._all.astype(object, copy=False)
            self._all[self._count:count], self._count = new, count
        return self._all


def read_edge_file(path: _files.Path, *, progress: ProgressOption = None,
                   **options: Any) -> Iterator[tuple[Array, Array, Array]]:
    """Yield the edges of a file in stored order, as arrays ``(u, v, w)`` of up to 65,536.

    Labels that are plain whole numbers are integers and the others are strings, or all are strings
    with ``text_labels=True``. The file is known to be whole only once the iterator has ended. Any
    other input that `match` reads will do too.
    """
    options = {"signed": True, **given(options)}
    with Session(options, progress) as session:
        source = _files.open_source(session, _files.paths_of(path))
        labels = _Labels(source, bool(options.get("text_labels")))
        for u, v, weights in _files.batches_of(session, source):
            known = labels.up_to_date()
            yield known[u], known[v], weights
