"""The C library, through ctypes, which releases the GIL for each call."""
import ctypes
import errno
import os
from ctypes import c_bool, c_char_p, c_double, c_int, c_size_t, c_uint32, c_uint64, c_void_p
from enum import IntEnum
from importlib import resources
from typing import Any

import numpy as np

SYSTEM_FAILURE = 3
EDGE = np.dtype([("u", np.uint32), ("v", np.uint32), ("weight", np.float64)])
PHASES = ("reading", "generating", "solving", "verifying", "merging")


class Fact(IntEnum):
    VERTICES = 0
    EDGES = 1
    DROPPED_LOOPS = 3
    DROPPED_ZERO = 4
    DROPPED_NEGATIVE = 5
    BIPARTITE = 6
    DROPPED_MISSING = 10


class Notice(IntEnum):
    UNDERSTOOD = 0
    WARNING = 1
    PASS = 3


class Error(ctypes.Structure):
    _fields_ = [("status", c_int), ("message", ctypes.c_char * 2044)]


class Batch(ctypes.Structure):
    _fields_ = [("count", c_size_t), ("u", c_void_p), ("v", c_void_p), ("weight", c_void_p)]


class PointColumn(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("numbers", c_void_p), ("stride", c_size_t),
                ("texts", c_char_p)]


class PointRows(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("rows", c_size_t), ("column_count", c_size_t),
                ("columns", ctypes.POINTER(PointColumn))]


class Infeasibility(ctypes.Structure):
    _fields_ = [("need", c_uint64), ("room", c_uint64), ("needy_count", c_size_t),
                ("partner_count", c_size_t), ("needy", c_void_p), ("partners", c_void_p)]


class Watch(ctypes.Structure):
    _fields_ = [(name, c_uint64) for name in ("cancelled", "phase", "done", "total")]


NoticeCallback = ctypes.CFUNCTYPE(None, c_void_p, c_int, c_char_p)

# After an editable install, built files do not lie beside the modules.
with resources.as_file(resources.files(__package__) / "libshadowmatch-python.so") as _path:
    library: Any = ctypes.CDLL(str(_path))


def _declare(result: Any, arguments: list[Any], *names: str) -> None:
    for name in names:
        function = getattr(library, "sm_" + name)
        function.restype, function.argtypes = result, arguments


_P = c_void_p
_declare(c_char_p, [], "version")
_declare(None, [_P], "options_free", "source_close", "matcher_free", "matching_free",
         "output_close", "edge_writer_free")
_declare(None, [_P, _P], "python_watch")
_declare(None, [_P, NoticeCallback, _P], "options_on_notice")
_declare(c_char_p, [_P, c_size_t], "source_feature")
_declare(c_uint64, [_P, c_int], "source_get")
_declare(c_size_t, [_P, _P, c_size_t, _P, _P, _P, _P], "python_labels")
_declare(_P, [_P, _P], "matching_edges")
_declare(c_double, [_P], "matching_weight", "matching_lower_bound", "matching_upper_bound",
         "matching_gap", "matching_possible_loss")
_declare(c_uint64, [_P], "matching_passes", "matching_unused")
_declare(c_bool, [_P], "matching_is_optimal")
_declare(c_bool, [_P, _P, c_size_t], "matcher_infeasibility")
# These return a status, and end with an error.
_declare(c_int, [_P] * 2, "options_new", "output_seal", "output_commit", "edge_writer_finish",
         "matcher_remove_checkpoint")
_declare(c_int, [_P] * 3, "source_next", "matcher_new", "matcher_push", "matcher_drain",
         "matcher_end_pass", "matcher_finish", "output_open", "write_edge_file", "edge_writer_add")
_declare(c_int, [_P] * 4, "options_set", "write_matching", "write_certificate", "write_unmatched",
         "edge_writer_new")
_declare(c_int, [_P, _P, c_size_t, _P, _P], "source_open", "source_points")
_declare(c_int, [_P, _P, c_size_t, _P, _P, _P], "source_balance")
_declare(c_int, [_P, c_uint64, _P], "matcher_add_vertices")
_declare(c_int, [_P, c_uint32, c_size_t, _P, _P], "matcher_set_capacities", "matcher_set_minimums",
         "matching_unused_of")
_declare(c_int, [_P, _P, _P, c_size_t, _P], "matcher_forbid", "matcher_force")
_declare(c_int, [_P, _P, c_size_t, c_bool, _P], "edge_writer_add_labels")


def _exception_of(error: Error) -> Exception:
    message = error.message.decode()
    if error.status != SYSTEM_FAILURE:
        return ValueError(message)
    if "out of memory: " in message:
        return MemoryError(message)
    reasons = [(message.rfind(": " + os.strerror(number)), len(os.strerror(number)), number)
               for number in errno.errorcode]
    place, _, number = max(reasons)
    return OSError(number, message) if place >= 0 else OSError(message)


def checked(function: Any, *arguments: Any) -> None:
    """Calls a function whose last parameter is an error, and raises that."""
    error = Error()
    if function(*arguments, ctypes.byref(error)):
        raise _exception_of(error)


def pointer_to(array: Any) -> Any:
    """Keeps the array alive."""
    return array.ctypes.data_as(c_void_p)


def batch_of(u: Any, v: Any, weights: Any) -> Any:
    batch = Batch(len(u), u.ctypes.data, v.ctypes.data, weights.ctypes.data)
    batch.arrays = u, v, weights
    return ctypes.byref(batch)


def copy_of(address: int | None, count: int, dtype: Any) -> Any:
    if not address or not count:
        return np.empty(0, dtype)
    memory = (ctypes.c_char * (count * np.dtype(dtype).itemsize)).from_address(address)
    return np.frombuffer(memoryview(memory), dtype).copy()
