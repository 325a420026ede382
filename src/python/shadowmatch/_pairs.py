"""The pairs that `forbid` and `force` name, in any form, as two columns of labels."""
from collections.abc import Callable
from typing import Any

import numpy as np

from . import _files
from ._arrays import Array, Options, label_array
from ._session import Session
from ._tables import Frame, is_frame

NAMES = ("forbid", "force")
IsLabel = Callable[[Array, bool], bool]
"""Whether the graph has the one label of an array, as a source or else as a target."""


def _of_frame(name: str, frame: Frame, options: Options) -> list[Any]:
    columns = [options.get("source_column"), options.get("target_column")]
    if not all(column in frame.names for column in columns):
        columns = frame.names[:2]
    if len(columns) < 2:
        raise ValueError(f"{name} needs two columns, but has only {columns}")
    return list(map(frame.column, columns))


def _of_rows(name: str, pairs: Any) -> list[Any]:
    if not np.iterable(pairs) or hasattr(pairs, "items"):
        raise TypeError(f"{name} is a list of pairs, an array, a frame or a path, not "
                        f"{type(pairs).__name__}")
    rows = list(pairs)
    for place, row in enumerate(rows):
        if isinstance(row, (str, bytes)) or not hasattr(row, "__len__") or len(row) != 2:
            raise ValueError(f"{name} row {place}: {row!r} is not a pair of labels")
    return [[first for first, _ in rows], [second for _, second in rows]]


def _columns(name: str, pairs: Any, options: Options) -> list[Any]:
    if is_frame(pairs) and len(getattr(pairs, "shape", (0, 0))) == 2:
        return _of_frame(name, Frame(pairs), options)
    if isinstance(pairs, np.ndarray) and pairs.ndim == 2:
        if pairs.shape[1] != 2 or pairs.dtype == bool:
            raise ValueError(f"{name} is an array of {pairs.dtype} in the shape {pairs.shape}, not "
                             "two columns of labels; for a mask give np.argwhere(mask)")
        return list(np.asanyarray(pairs).T)
    # As for edges, a tuple of arrays is columns.
    if isinstance(pairs, tuple) and len(pairs) == 2 and all(
            isinstance(column, (list, range)) or hasattr(column, "__array__")
            for column in pairs):
        return list(pairs)
    return _of_rows(name, pairs)


def of_file(path: _files.Path, options: Options, guesses_header: bool) -> list[Array]:
    settings = {"format": "edgelist", "bipartite": True, "source_column": 1, "target_column": 2,
                "weight_column": "none", **({} if guesses_header else {"header": False})}
    with Session(settings, None) as session:
        source = _files.open_source(session, _files.paths_of(path))
        batches = list(_files.batches_of(session, source))
        return [_files.labels_of(source, np.concatenate([[], *(batch[end] for batch in batches)]),
                                 bool(options.get("text_labels")))[0] for end in (0, 1)]


def _without_header(ends: list[Array], is_label: IsLabel) -> list[Array]:
    """As for the program, a first row of words that are no labels of the graph is a header."""
    is_header = len(ends[0]) > 1 and not any(
        any(map(str.isdigit, str(labels[0]))) or is_label(labels[:1], bool(end))
        for end, labels in enumerate(ends))
    return [labels[is_header:] for labels in ends]


def read_pairs(name: str, options: Options, is_label: IsLabel | None = None) -> list[Array]:
    pairs = options.get(name, [])
    if isinstance(pairs, _files.PATH_TYPES):
        # A header that is taken for a forbidden pair does no harm, while the reverse would.
        ends = of_file(pairs, options, guesses_header=name == "force")
        return _without_header(ends, is_label) if name == "force" and is_label else ends
    columns = _columns(name, pairs, options)
    try:
        ends = list(map(label_array, columns))
    except ValueError as error:
        raise ValueError(f"{name} {error}") from None
    if ends[0].ndim != 1 or ends[0].shape != ends[1].shape:
        raise ValueError(f"the columns of {name} have the shapes {[end.shape for end in ends]}")
    return ends
