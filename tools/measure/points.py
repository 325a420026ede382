"""Points: the program beside SciPy, POT, an edge file and NumPy, and at ten times the size."""
import argparse
import json
import math
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from harness import MIB, PROGRAM, ROOT, Report, heading, row

TIMED_OUT = 124
EDGE_BYTES = 8  # with room to spare, as TSPLIB's distances are small whole numbers
BLOCK = 2048


class Kind(NamedTuple):
    name: str
    dimensions: int
    shares: tuple[float, ...]  # the size of each side, for a size of 1
    flags: tuple[str, ...] = ()


PLANE = Kind("Two sides in the plane", 2, (1, 1))
SCORE = Kind("One score", 1, (1, 1.6))
GROWING = (PLANE, Kind("One cloud in 3-D", 3, (1,)),
           Kind("One score, 8 controls a case", 1, (1, 10), ("--source-capacity", "8")))


class Outcome(NamedTuple):
    seconds: float
    mib: float
    output: str
    failure: str


def limited(arguments: argparse.Namespace, *words: object) -> Outcome:
    start = time.monotonic()
    done = subprocess.run(
        ["sh", "-c", f'ulimit -v {arguments.peer_mib * 1024}; exec "$@"', "sh", "time", "-qo",
         "peak", "-f", "%M", "timeout", str(arguments.peer_seconds), *map(str, words)],
        stdout=subprocess.PIPE, text=True)
    failure = {0: "", TIMED_OUT: f"over {arguments.peer_seconds} s"}.get(
        done.returncode, f"failed with status {done.returncode}")
    return Outcome(time.monotonic() - start, int(Path("peak").read_text()) * 1024 / MIB,
                   done.stdout, failure)


def solve(arguments: argparse.Namespace, *words: object, repeats: int = 0) -> Report:
    """The report of the run of median time, with `wall` and `mib` added."""
    runs = []
    for _ in range(repeats or arguments.point_repeats):
        outcome = limited(arguments, PROGRAM, "match", "-q", *words, "-o", "matching.tsv",
                          "--report", "report.json")
        if outcome.failure:
            return {"wall": math.nan, "failure": outcome.failure}
        report = json.loads(Path("report.json").read_text())
        if not report["optimal"]:
            return {"wall": math.nan, "failure": "not proved optimal"}
        runs.append({**report, "wall": outcome.seconds, "mib": outcome.mib})
    return sorted(runs, key=lambda report: float(report["wall"]))[len(runs) // 2]


def cells(report: Report) -> tuple[str, str, str]:
    if "failure" in report:
        return report["failure"], "", ""
    return f"{report['wall']:.3g}", report["passes"], f"{report['mib']:.0f}"


def check_agreement(report: Report, total: float) -> None:
    if abs(report.get("weight", total) - total) > 1e-9 * abs(total):
        raise SystemExit(f"the optima differ: {report['weight']!r} and {total!r}")


def store(kind: Kind, size: float) -> tuple[str, list[str]]:
    """The sizes in words, and the files. Scores are normal, and the cases' are higher."""
    random = np.random.default_rng(1)
    counts = [round(size * share) for share in kind.shares]
    paths = ["a.npy", "b.npy"][:len(counts)]
    for path, count, mean in zip(paths, counts, (0.5, 0)):
        np.save(path, random.normal(mean, 1, (count, 1)) if kind.dimensions == 1
                else random.random((count, kind.dimensions)))
    return " × ".join(f"{count:,}" for count in counts), paths


def solve_kind(arguments: argparse.Namespace, kind: Kind, size: float) -> tuple[str, Report]:
    sizes, paths = store(kind, size * arguments.point_size)
    return sizes, solve(arguments, "--points", *paths, *kind.flags)


def peers(arguments: argparse.Namespace) -> None:
    heading("Points", "Solver", "Seconds", "Passes", "Peak MiB", "Times as long")
    for kind in (PLANE, SCORE):
        sizes, report = solve_kind(arguments, kind, 10_000)
        row(f"{kind.name}, {sizes}", "shadowmatch", *cells(report), "")
        for peer in ("SciPy", "POT"):
            outcome = limited(arguments, sys.executable, ROOT / "tools/measure/point_peers.py",
                              peer, "a.npy", "b.npy")
            if outcome.failure:
                row("", peer, outcome.failure, "", "", "")
                continue
            seconds, total = map(float, outcome.output.split())
            check_agreement(report, total)
            row("", peer, f"{seconds:.3g}", "", f"{outcome.mib:.0f}",
                f"**{seconds / report['wall']:.1f}**")


def growth(arguments: argparse.Namespace) -> None:
    heading("Kind", "Points", "Seconds", "Passes", "Peak MiB", "Times as long")
    for kind in GROWING:
        sizes, small = solve_kind(arguments, kind, 20_000)
        row(kind.name, sizes, *cells(small), "")
        sizes, large = solve_kind(arguments, kind, 200_000)
        row("", sizes, *cells(large), f"**{large['wall'] / small['wall']:.1f}**")


def million(arguments: argparse.Namespace) -> None:
    heading("Kind", "Points", "Seconds", "Passes", "Peak MiB")
    for kind in GROWING:
        sizes, report = solve_kind(arguments, kind, 1e6 / sum(kind.shares))
        row(kind.name, sizes, *cells(report))


def tsplib(arguments: argparse.Namespace) -> None:
    heading(arguments.tsp.name, "Seconds", "Passes", "Peak MiB", "Times as long")
    direct = solve(arguments, arguments.tsp)
    row("`match`, from the points", *cells(direct), "")
    needed = direct.get("edges", 0) * EDGE_BYTES
    if shutil.disk_usage(".").free < needed:
        raise SystemExit(f"the pairs need up to {needed / 1e9:.0f} GB of scratch space")
    writing = limited(arguments, PROGRAM, "convert", "-q", arguments.tsp, "-o", "graph.sme")
    if writing.failure:
        row("`convert`", writing.failure, "", "", "")
        return
    row(f"`convert`, to {Path('graph.sme').stat().st_size / MIB:,.0f} MiB of pairs",
        f"{writing.seconds:.3g}", "", f"{writing.mib:.0f}", "")
    stored = solve(arguments, "graph.sme", "--minimize", repeats=1)
    Path("graph.sme").unlink()
    row("`match`, from those", *cells(stored), "")
    if "failure" not in stored:
        check_agreement(direct, stored["weight"])
        both = writing.seconds + stored["wall"]
        row("Both", f"{both:.3g}", "", "", f"**{both / direct['wall']:.1f}**")


def product_seconds(path: Path) -> tuple[float, float]:
    """Of all blocks, and of those up to the diagonal, which hold each pair once."""
    points = np.ascontiguousarray(np.load(path), np.float32)
    seconds = [0.0, 0.0]
    room = np.empty(BLOCK * BLOCK, np.float32)
    for first in range(0, len(points), BLOCK):
        for second in range(0, len(points), BLOCK):
            rows, columns = points[first:first + BLOCK], points[second:second + BLOCK]
            start = time.monotonic()
            np.matmul(rows, columns.T, out=room[:len(rows) * len(columns)].reshape(len(rows), -1))
            seconds[second > first] += time.monotonic() - start
    return sum(seconds), seconds[0]


def images(arguments: argparse.Namespace) -> None:
    heading("Points × dimensions", "Seconds", "Passes", "Peak MiB", "Seconds a pass",
            "NumPy's product (its lower half)", "Times as long")
    report = solve(arguments, "--points", arguments.images)
    each = report["wall"] / report.get("passes", 1)
    whole, half = product_seconds(arguments.images)
    row(" × ".join(f"{size:,}" for size in np.load(arguments.images, mmap_mode="r").shape),
        *cells(report), f"{each:.3g}", f"{whole:.3g} ({half:.3g})",
        f"**{each / whole:.2f}** ({each / half:.2f})")


def measure(arguments: argparse.Namespace) -> None:
    tables = {table.__name__: table for table in (peers, growth, million, tsplib, images)}
    lacking = {name: option for name, option in (("tsplib", "tsp"), ("images", "images"))
               if not getattr(arguments, option)}
    chosen = arguments.point_tables or [name for name in tables if name not in lacking]
    for name in lacking.keys() & chosen:
        raise SystemExit(f"the table {name} needs --{lacking[name]}")
    for name in chosen:
        tables[name](arguments)
