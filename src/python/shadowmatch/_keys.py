"""What labels are looked up by. Most are their own keys, but one time has many forms, whose
hashes differ between units, between libraries and between versions of NumPy."""
import datetime
from typing import Any

import numpy as np

from ._arrays import Array

_TIMES = (datetime.date, datetime.timedelta, np.datetime64, np.timedelta64)
_UNUSUAL = object()
"""Keeps the key of a time that Python's types cannot hold apart from all other labels."""


def _of_times(times: Array) -> list[Any]:
    if times.dtype.kind == "m" and np.datetime_data(times.dtype)[0] in ("Y", "M"):
        return [(_UNUSUAL, months) for months in times.astype("m8[M]").tolist()]
    coarse = times.astype(times.dtype.kind + "8[us]")
    rests = (times - coarse).astype("m8[as]").astype(np.int64)
    return [(_UNUSUAL, times.dtype.kind, time, rest) if rest or isinstance(time, int) else time
            for time, rest in zip(coarse.tolist(), rests.tolist())]


def key_of(label: Any) -> Any:
    if not isinstance(label, _TIMES) or getattr(label, "tzinfo", None):
        return label
    if hasattr(label, "to_numpy"):
        label = label.to_numpy()
    if isinstance(label, np.generic):
        return _of_times(np.array([label]))[0]
    if isinstance(label, (datetime.datetime, datetime.timedelta)):
        return label
    return datetime.datetime.combine(label, datetime.time())


def keys_of(labels: Array) -> list[Any]:
    if labels.dtype.kind in "mM":
        return _of_times(labels)
    keys: list[Any] = labels.tolist()
    if labels.dtype == object and any(issubclass(kind, _TIMES) for kind in set(map(type, keys))):
        return list(map(key_of, keys))
    return keys
