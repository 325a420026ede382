"""Files as sources, and their labels."""
import ctypes
import os
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ._arrays import Array, objects
from ._native import Batch, copy_of, library, pointer_to
from ._numbering import SLICE
from ._session import Session

Path = str | bytes | os.PathLike[Any]
PATH_TYPES = (str, bytes, os.PathLike)
TEXT_ROOM = 1 << 20


def _encoded(path: Path) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise ValueError("embedded null byte")
    return encoded


def paths_of(data: Any) -> list[bytes]:
    """Empty for any other data."""
    items = data if isinstance(data, (list, tuple)) else [data]
    if all(isinstance(item, PATH_TYPES) for item in items):
        return list(map(_encoded, items))
    return []


def open_source(session: Session, paths: list[bytes]) -> ctypes.c_void_p:
    return session.create(library.sm_source_open, library.sm_source_close,
                          (ctypes.c_char_p * len(paths))(*paths), len(paths), session.options)


def batches_of(session: Session, source: ctypes.c_void_p) -> Iterator[tuple[Array, Array, Array]]:
    batch = Batch()
    while True:
        session.call(library.sm_source_next, source, ctypes.byref(batch))
        if not batch.count:
            return
        yield (copy_of(batch.u, batch.count, np.uint32), copy_of(batch.v, batch.count, np.uint32),
               copy_of(batch.weight, batch.count, np.float64))


def open_output(session: Session, path: Path, others: Iterable[Path]) -> ctypes.c_void_p:
    """It replaces the file only when it is committed."""
    for other in others:
        if os.path.realpath(_encoded(path)) == os.path.realpath(_encoded(other)):
            raise ValueError(
                f"{os.fsdecode(path)}: the output would overwrite an input or another output")
    return session.create(library.sm_output_open, library.sm_output_close, _encoded(path))


def labels_of(source: ctypes.c_void_p, vertices: Array, as_text: bool) -> tuple[Array, Array]:
    """And whether each is a target. Plain whole numbers are integers, unless `as_text`."""
    vertices = np.ascontiguousarray(vertices, np.uint32)
    numbers, targets = np.empty(len(vertices), np.int64), np.empty(len(vertices), bool)
    room, texts, done = ctypes.create_string_buffer(TEXT_ROOM), [], 0
    while done < len(vertices):
        size = ctypes.c_size_t(TEXT_ROOM)
        done += library.sm_python_labels(
            source, pointer_to(vertices[done:]), min(len(vertices) - done, SLICE),
            pointer_to(numbers[done:]), pointer_to(targets[done:]), room, ctypes.byref(size))
        texts += room.raw[:size.value].decode("utf-8", "surrogateescape").split("\0")[:-1]
    if not texts and not as_text:
        return numbers, targets
    labels = (numbers.astype(str) if as_text else numbers).astype(object)
    labels[numbers < 0] = objects(texts)
    return labels, targets
