"""One run of the C library.

Its calls are made on a thread of their own. The caller's thread waits in Python, where Ctrl-C
reaches it, and where warnings and progress are given.
"""
import ctypes
import os
import queue
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Mapping
from concurrent import futures
from types import FrameType
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ._native import PHASES, Notice, NoticeCallback, Watch, checked, library

TICK = 0.1
GRACE = 0.3
REPEATABLE = ("missing", "within", "caliper")
Result = TypeVar("Result")


class InputWarning(UserWarning):
    """The input may not mean what it was read as. Under `strict=True` it is a ValueError."""


class Progress(NamedTuple):
    """What a `progress` callback is given, several times a second and after each pass."""

    passes: int
    """How many have ended."""
    phase: str
    """"reading", "solving" or "merging"."""
    done: int
    total: int
    """In bytes of a file, in edges of other data, or in steps of solving; 0 if unknown."""
    message: str
    """How the input was read, or where the run stands after a pass; else empty."""


ProgressOption = bool | Callable[[Progress], object] | None


def warn(message: str, category: type[Warning]) -> None:
    """As from the line that called this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_of_loss(gap: float, possible_loss: float) -> None:
    warn(f"the weights differ too much in size to prove more than a gap of {gap:.3g}; "
         f"the possible loss is {possible_loss!r}, in the weights' units", RuntimeWarning)


def doubt(message: str, options: Mapping[str, Any]) -> None:
    if options.get("strict"):
        raise ValueError(f"{message} (an error under strict=True)")
    warn(message, InputWarning)


def interruptibly(function: Callable[..., Result], *arguments: Any) -> Result:
    """For a long call into NumPy or SciPy, which release the GIL but look for no signals."""
    future: futures.Future[Result] = futures.Future()
    threading.Thread(target=_fulfil, args=(future, function, *arguments), daemon=True).start()
    while not futures.wait([future], TICK).done:
        pass
    return future.result()


def _fulfil(future: "futures.Future[Any]", function: Any, *arguments: Any) -> None:
    try:
        future.set_result(function(*arguments))
    except Exception as error:
        future.set_exception(error)


def _spelled(value: Any) -> bytes:
    if isinstance(value, (bool, np.bool_)):
        return b"yes" if value else b"no"
    text = os.fsencode(value if isinstance(value, (bytes, os.PathLike)) else str(value))
    if b"\0" in text:
        raise ValueError(f"embedded null byte in {value!r}")
    return text


def _spelled_map(weights: Any) -> str:
    for word, _ in weights.items():
        if {",", "="} & set(str(word)):
            raise ValueError(f"weight_map: the word {word!r} holds a comma or an equals sign")
    return ",".join(f"{word}={float(weight)!r}" for word, weight in weights.items())


class _Line:
    """Shows progress on standard error."""

    def __init__(self) -> None:
        self.width = 0

    def __call__(self, progress: Progress) -> None:
        amount = f"{progress.done / progress.total:.0%}" if progress.total else f"{progress.done:,}"
        text = progress.message or f"pass {progress.passes + 1}: {progress.phase} {amount}"
        print(f"\r{text:{self.width}}", end="\n" if progress.message else "", file=sys.stderr,
              flush=True)
        self.width = 0 if progress.message else len(text)

    def clear(self) -> None:
        if self.width:
            print(f"\r{'':{self.width}}\r", end="", file=sys.stderr, flush=True)


class Session:
    def __init__(self, options: Mapping[str, Any], progress: ProgressOption,
                 reword: Callable[[str], str] = str) -> None:
        """`reword` is applied to the library's notices, and to its errors about the data."""
        self._settings, self._reword = options, reword
        self._show = _Line() if progress is True else progress or None
        self._shown_at = 0.0
        self._passes = 0
        self._watch = Watch()
        notices: deque[tuple[int, bytes]] = deque()
        self._notices = notices
        self._on_notice = NoticeCallback(lambda _, kind, text: notices.append((kind, text)))
        self._handles: list[tuple[Any, ctypes.c_void_p]] = []
        self._calls: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._serve, name="shadowmatch", daemon=True)
        self._process = os.getpid()
        self.options = self.handle(library.sm_options_free)

    def __enter__(self) -> "Session":
        try:
            self._thread.start()
            checked(library.sm_options_new, ctypes.byref(self.options))
            library.sm_python_watch(self.options, ctypes.byref(self._watch))
            library.sm_options_on_notice(self.options, self._on_notice, None)
            for name, value in self._settings.items():
                if name == "weight_map" and hasattr(value, "items"):
                    value = _spelled_map(value)
                repeats = name in REPEATABLE and np.iterable(value) and not isinstance(value, str)
                for each in value if repeats else [value]:
                    self._set(name, each)
        except BaseException:
            self._calls.put(None)
            raise
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        """A step that is slow to notice a cancellation ends in the background, unless a checkpoint
        is to be saved after it."""
        self._watch.cancelled = 1
        self._calls.put(None)
        # At shutdown the thread can no longer run, and Python 3.14 refuses to join it.
        if self._process == os.getpid() and not sys.is_finalizing():
            self._thread.join(GRACE if kind and "checkpoint" not in self._settings else None)
        if isinstance(self._show, _Line):
            self._show.clear()

    def _set(self, name: str, value: Any) -> None:
        try:
            checked(library.sm_options_set, self.options, name.replace("_", "-").encode(),
                    _spelled(value))
        except ValueError as error:
            if str(error).startswith("there is no option"):
                raise TypeError(f"unexpected keyword argument {name!r}") from None
            raise

    def _serve(self) -> None:
        while call := self._calls.get():
            _fulfil(call[0], checked, *call[1:])
        for release, handle in reversed(self._handles):
            release(handle)

    def handle(self, release: Any) -> ctypes.c_void_p:
        """An empty one, which is released at the end."""
        self._handles.append((release, ctypes.c_void_p()))
        return self._handles[-1][1]

    def start(self, function: Any, *arguments: Any) -> "futures.Future[None]":
        if self._process != os.getpid():
            raise RuntimeError("this run was started before a fork, and is the parent's")
        future: futures.Future[None] = futures.Future()
        self._calls.put((future, function, *arguments))
        return future

    def wait(self, future: "futures.Future[None] | None") -> None:
        while future and not futures.wait([future], TICK).done:
            self._report()
        self._report()
        if future and isinstance(future.exception(), ValueError):
            error = ValueError(self._reword(str(future.exception())))
            setattr(error, "from_library", True)
            raise error
        if future:
            future.result()

    def call(self, function: Any, *arguments: Any) -> None:
        self.wait(self.start(function, *arguments))

    def create(self, constructor: Any, release: Any, *arguments: Any) -> ctypes.c_void_p:
        handle = self.handle(release)
        self.call(constructor, ctypes.byref(handle), *arguments)
        return handle

    def note_edges(self, done: int, total: int) -> None:
        self._watch.phase, self._watch.done, self._watch.total = 0, done, total

    def _report(self) -> None:
        while self._notices:
            kind, raw = self._notices.popleft()
            text = self._reword(raw.decode())
            self._passes += kind == Notice.PASS and text.startswith("pass")
            if kind == Notice.WARNING and not text.startswith("io_uring"):
                warn(text, InputWarning)
            else:
                self._tell(text)
        if self._watch.done and time.monotonic() >= self._shown_at + TICK:
            self._shown_at = time.monotonic()
            self._tell("")

    def _tell(self, message: str) -> None:
        watch = self._watch
        if self._show:
            self._show(Progress(self._passes, PHASES[watch.phase], watch.done, watch.total,
                                message))
