"""The assignment of a dense matrix. The usual one goes straight to assign.c."""
import ctypes
from typing import Any

import numpy as np

from ._arrays import Array
from ._native import library
from ._session import warn, warn_of_loss

_DOUBLE = np.dtype(np.float64)
_function = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_int, ctypes.py_object)(
    ("sm_python_function", library))
_assign, _has_huge = (_function(number, (np.empty, np.dtype(np.intp), warn_of_loss))
                      for number in (0, 1))


def _rounds_integers(given: Any, matrix: Array) -> bool:
    huge = np.abs(matrix) >= 2.0 ** 53
    if isinstance(given, np.ndarray):
        values = np.unique(np.asarray(given)[huge]).tolist()
    else:
        values = np.asarray(given, object)[huge].tolist()
    return any(isinstance(value, (int, np.integer)) and int(value) != float(value)
               for value in values)


def _as_doubles(given: Any) -> Array:
    exact = False
    if isinstance(given, np.ndarray):
        kind, size = given.dtype.kind, given.dtype.itemsize
        if kind not in "biuf" or size > 8:
            raise TypeError(f"cannot cast costs of {given.dtype} safely to float64")
        exact = kind == "f" or size < 8
    matrix: Array = np.asarray(given, _DOUBLE)
    if matrix.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {matrix.ndim} array")
    if not exact and _has_huge(matrix) and _rounds_integers(given, matrix):
        warn("integer costs beyond 2^53 were rounded to doubles, so the assignment may not be "
             "optimal for the integers", RuntimeWarning)
    return matrix


def linear_sum_assignment(cost_matrix: Any, maximize: bool = False) -> tuple[Array, Array]:
    """The cheapest assignment of a dense matrix, as sorted rows and the column of each.

    A cost of infinity forbids a pair, as minus infinity does with `maximize`. Raises ValueError if
    the shorter side cannot be assigned in full. A RuntimeWarning says that integers were rounded,
    or that the optimum is not proved. As ``scipy.optimize.linear_sum_assignment``.
    """
    pairs: tuple[Array, Array] = _assign(cost_matrix, maximize)
    if not pairs:
        matrix = _as_doubles(cost_matrix)
        # Doubles that are not aligned need a copy too.
        pairs = _assign(matrix, maximize) or _assign(matrix.astype(_DOUBLE), maximize)
    return pairs
