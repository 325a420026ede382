"""Mappings and pairs as temporary files, for input in files, whose labels only the library has."""
import csv
import os
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from . import _pairs
from ._arrays import Options, texts_of
from ._capacities import MINIMUMS, NAMES, count_of, is_mapping, is_sequence
from ._files import PATH_TYPES


def _tables(options: Options) -> Iterator[tuple[str, tuple[str, str], Iterable[Any]]]:
    """Each option's name, header and rows."""
    for name in filter(options.__contains__, NAMES + MINIMUMS):
        if is_sequence(options[name]):
            raise TypeError(f"{name} for a file is a number, a path or a mapping from labels")
        if is_mapping(options[name]):
            yield name, ("label", name.split("_")[-1]), [
                (str(label), count_of(count, f"{name} of {label!r}"))
                for label, count in options[name].items()]
    for name in filter(options.__contains__, _pairs.NAMES):
        if not isinstance(options[name], PATH_TYPES):
            yield name, ("source", "target"), zip(*map(texts_of, _pairs.read_pairs(name, options)))


def _in_own_terms(folder: str, message: str) -> str:
    def row(found: re.Match[str]) -> str:
        return f"row {int(found[1]) - 2}"

    place = re.escape(folder) + "/"
    if re.match(place + "force:", message):
        message = re.sub(r"(?:(?<=forced on )|(?<=\d, ))line (\d+)", row, message)
    message = re.sub(rf"(?:(?<={place}force)|(?<={place}forbid)):(\d+)",
                     lambda found: " " + row(found), message)
    return re.sub(place + r"(\w+)(:\d+)?", r"\1", message)


@contextmanager
def as_files(options: Options) -> Iterator[tuple[Options, Callable[[str], str]]]:
    """The options with paths, and what turns a message's lines back into the caller's rows."""
    tables = list(_tables(options))
    if not tables:
        yield options, str
        return

    with tempfile.TemporaryDirectory() as folder:
        paths = {name: os.path.join(folder, name) for name, _, _ in tables}
        for name, header, rows in tables:
            with open(paths[name], "w", encoding="utf-8", errors="surrogateescape",
                      newline="") as file:
                writer = csv.writer(file, delimiter="\t", quoting=csv.QUOTE_NONNUMERIC)
                writer.writerow(header)
                writer.writerows(rows)
        yield {**options, **paths}, partial(_in_own_terms, folder)
