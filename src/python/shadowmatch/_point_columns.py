"""Arrays, lists and frames as tables of points, read a column at a time."""
import decimal
import numbers
from collections.abc import Callable
from typing import Any

import numpy as np

from ._arrays import Array, is_absent, label_array, objects, of_column
from ._keys import key_of, keys_of
from ._tables import Frame, is_frame

NUMBERS = (numbers.Real, decimal.Decimal, np.bool_)


def _is_number(value: Any) -> bool:
    return isinstance(value, NUMBERS) and not isinstance(value, np.timedelta64)


def _as_array(data: Any) -> Array:
    """NumPy would turn a list's numbers into texts, if it has one text."""
    if isinstance(data, np.ma.MaskedArray):
        return np.where(np.asarray(data.mask), np.nan if data.dtype.kind == "f" else np.array(None),
                        np.asarray(data))
    if not isinstance(data, (list, tuple)):
        return of_column(data)
    widths = [len(row) if isinstance(row, (list, tuple, np.ndarray)) else 1 for row in data]
    for row, width in enumerate(widths):
        if width != widths[0]:
            raise ValueError(f"row {row} has {width} values, but row 0 has {widths[0]}")
    array = np.asarray(data)
    return np.array(data, object) if array.dtype.kind in "US" else array


class PointTable:
    def __init__(self, data: Any, title: str, id_column: Any, missing: list[Any]) -> None:
        """`title` starts each message. Values in `missing` count as nulls."""
        self.title, self._missing = title, missing
        self._get: Callable[[Any], Any]
        self.is_frame = is_frame(data) and len(getattr(data, "shape", (0, 0))) == 2
        if self.is_frame:
            frame = Frame(data)
            self.names, self._get, index = frame.names, frame.column, frame.index
            count = len(of_column(self._get(self.names[0]))) if self.names else 0
        else:
            index = data.index if hasattr(data, "iloc") else None
            count = self._take_array(data)
        if id_column is not None:
            self.labels = label_array(self._column(id_column), f"{title}the id in {id_column!r}")
        else:
            self.labels = np.arange(count) if index is None else of_column(index)
        self.has_own_labels = index is not None or id_column is not None

    def _take_array(self, data: Any) -> int:
        array = _as_array(data)
        if array.ndim == 0:
            raise TypeError(f"{self.title}cannot read points from {type(data).__name__}: give an "
                            "array, a list, a DataFrame or a path")
        if array.ndim > 2:
            raise ValueError(f"{self.title}an array of points has one or two dimensions, not "
                             f"{array.ndim}")
        if array.dtype.names:
            self.names, self._get = list(array.dtype.names), array.__getitem__
            self.is_frame = True
        else:
            cells = array[:, None] if array.ndim == 1 else array
            self.names, self._get = list(range(cells.shape[1])), lambda name: cells[:, name]
        return len(array)

    def place(self, row: int, *name: Any) -> str:
        label = f" (label {self.labels[row:row + 1].tolist()[0]!r})" if self.has_own_labels else ""
        return f"{self.title}row {row}{label}" + "".join(f", column {each!r}" for each in name)

    def _column(self, name: Any) -> Any:
        if name not in self.names:
            raise KeyError(f"{self.title}there is no column {name!r} among {self.names}")
        return self._get(name)

    def _values(self, name: Any) -> tuple[Array, Array]:
        """And which are missing."""
        values = of_column(self._column(name))
        if values.ndim != 1:
            raise ValueError(f"{self.title}column {name!r} has several values in each row")
        if values.dtype.kind not in "biuf":
            items = keys_of(values)
            return values, np.array([is_absent(item) or item in self._missing for item in items],
                                    bool)
        return values, (values != values) | np.isin(values, [*filter(_is_number, self._missing)])

    def is_numeric(self, name: Any) -> bool:
        """One number is enough, so that a stray word is an error rather than a lost feature."""
        if not self.is_frame:
            return True
        column = self._column(name)
        if str(getattr(column, "dtype", "")) == "category":
            return False
        values = of_column(column)
        return values.dtype.kind in "biuf" or (values.dtype == object and any(
            _is_number(value) and value == value for value in values))

    def numbers(self, name: Any) -> Array:
        """NaN is missing."""
        values, absent = self._values(name)
        if values.dtype.kind not in "biuf":
            for row in np.flatnonzero(~absent):
                if not _is_number(values[row]):
                    raise ValueError(f"{self.place(row, name)}: {values[row]!r} is not a number")
            values = objects(values)
        floats = np.asarray(np.where(absent, np.nan, values) if absent.any() else values, float)
        for row in np.flatnonzero(np.isinf(floats))[:1]:
            raise ValueError(f"{self.place(row, name)}: {floats[row]} is not a finite number")
        return floats

    def codes(self, name: Any, known: dict[Any, int]) -> Array:
        """A number for each distinct value, which is added to `known`. NaN is missing."""
        values, absent = self._values(name)
        codes = np.full(len(values), np.nan)
        codes[~absent] = [known.setdefault(key, len(known)) for key in keys_of(values[~absent])]
        return codes

    def has_value(self, name: Any, value: Any) -> Array:
        """1, 0, or NaN for a missing one."""
        known: dict[Any, int] = {}
        codes = self.codes(name, known)
        if key_of(value) not in known:
            some = ", ".join(map(repr, list(known)[:5])) + (", ..." if len(known) > 5 else "")
            raise ValueError(f"no row has {value!r} in column {name!r}, which holds {some}")
        if len(known) == 1:
            raise ValueError(f"every row has {value!r} in column {name!r}, so there are no targets")
        return np.where(np.isnan(codes), np.nan, codes == known[key_of(value)])

    def repeated_label(self) -> str:
        """A message about the first, or else nothing."""
        seen: dict[Any, int] = {}
        for row, key in enumerate(keys_of(self.labels) if self.has_own_labels else []):
            if seen.setdefault(key, row) != row:
                return f"{self.place(row)} has the same label as row {seen[key]}"
        return ""
