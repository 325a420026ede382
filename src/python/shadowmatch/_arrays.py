"""Lists, and the columns of pandas, Arrow and Polars, as NumPy arrays of labels or of weights.

No library but NumPy is imported: whoever has an object of another has done so.
"""
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Options = Mapping[str, Any]

LARGEST_EXACT = 1 << 53
ROUNDED = "weights beyond 2^53 were rounded to the nearest float"


def is_instance(data: Any, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(data, getattr(sys.modules[module], name))


def objects(items: Any) -> Array:
    return np.fromiter(items, object, len(items))


def _numpy_would_alter(column: Any) -> bool:
    """Arrow and Polars give NumPy no nulls, no time zones and no integers of 128 bits."""
    nulls = column.null_count
    kind = column.type if hasattr(column, "type") else getattr(column, "dtype", None)
    return bool((nulls() if callable(nulls) else nulls) or getattr(kind, "tz", None)
                or getattr(kind, "time_zone", None) or str(kind) in ("Int128", "UInt128"))


def of_column(column: Any) -> Array:
    if hasattr(type(column), "isna"):
        # Before pandas 2.2, nullable numbers become objects even if none is missing.
        plain = getattr(column.dtype, "numpy_dtype", None)
        if plain is not None and plain.kind in "biuf" and not column.isna().any():
            return np.asarray(column.to_numpy(plain))
    elif hasattr(column, "null_count") and _numpy_would_alter(column):
        return objects(column.to_pylist() if hasattr(column, "to_pylist") else column.to_list())
    return np.asarray(column)


def texts_of(labels: Array) -> list[str]:
    """As they are spelled in a file."""
    return [label.decode("utf-8", "surrogateescape") if isinstance(label, bytes) else str(label)
            for label in (labels if labels.dtype.kind in "mM" else labels.tolist())]


def is_absent(value: Any) -> bool:
    """None; and NaN, NaT and pandas' NA, which are not even equal to themselves."""
    try:
        return value is None or (not isinstance(value, np.ndarray) and bool(value != value))
    except TypeError:
        return True


def _refuse_absent(labels: Array, role: str, none_is_label: bool = False) -> None:
    absent: Any = False
    if labels.dtype == object or hasattr(labels.dtype, "na_object"):
        items = labels.ravel().tolist()
        if not set(map(type, items)) <= {str, int, bytes, tuple}:
            absent = np.reshape([is_absent(item) and not (none_is_label and item is None)
                                 for item in items], labels.shape)
    elif labels.dtype.kind in "fcmM":
        absent = labels != labels
    _refuse_any(absent, f"{role} is NaN or missing")


def _refuse_any(faulty: Any, fault: str) -> None:
    if np.any(faulty):
        raise ValueError(f"row {np.argwhere(np.atleast_1d(faulty))[0, 0]}: {fault}; drop such rows "
                         "first")


def label_array(labels: Any, role: str = "a label") -> Array:
    """NumPy would turn [1, "a"] into texts, and tuples into rows.

    None is a null in an array or a column, and a label like any other in a plain list.
    """
    if hasattr(labels, "__array__"):
        if isinstance(labels, np.ma.MaskedArray):
            _refuse_any(labels.mask, f"{role} is masked")
        array = of_column(labels)
    elif isinstance(labels, (str, bytes)) or not hasattr(labels, "__len__"):
        array = objects([labels]).reshape(())
    elif set(map(type, labels)) <= {int} and all(
            abs(extreme(labels, default=0)) < 1 << 63 for extreme in (min, max)):
        array = np.fromiter(labels, np.int64, len(labels))
    else:
        array = objects(labels)
    _refuse_absent(array, role, none_is_label=not hasattr(labels, "__array__"))
    return array


def weight_array(weights: Any, role: str = "weights") -> Array:
    """Integers stay integers, so that rounding them is noticed. A null becomes NaN."""
    array: Array = weights if isinstance(weights, np.ma.MaskedArray) else of_column(weights)
    if (isinstance(weights, (list, tuple)) and array.dtype.kind == "f"
            and (np.abs(array) >= LARGEST_EXACT).any()):
        array = np.array(weights, object)
    kinds = set(map(type, array.ravel().tolist())) if array.dtype == object else set()
    if array.dtype.kind not in "biufO" or any(issubclass(kind, (str, bytes)) for kind in kinds):
        raise TypeError(f"{role} must be real numbers, not {'text' if kinds else array.dtype}")
    if not kinds <= {int, float}:
        array = array.copy()
        array[np.vectorize(is_absent, [bool])(np.asarray(array))
              & ~np.asarray(getattr(array, "mask", False))] = np.nan
    return array


def is_rounded(weights: Array, floats: Array) -> bool:
    """Whether `floats`, of the same shape, lost digits of a large whole number."""
    if weights.dtype.kind not in "iuO":
        return False
    huge = np.abs(floats) >= LARGEST_EXACT
    return any(bool((int(given) if isinstance(given, np.integer) else given) != stored)
               for given, stored in zip(weights[huge].tolist(), floats[huge].tolist()))
