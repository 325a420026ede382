#!/usr/bin/python3
"""Measures every figure in docs/performance.md, as Markdown tables.

The speed and passes sections also draw the charts. Sections need up to 16 GB in the scratch folder,
and the two huge ones a little over twice the machine's memory.
"""
import argparse
import json
import os
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from cores import bench, convert, cores
from harness import (BUILD, MIB, PROGRAM, REPEATS, ROOT, generate, generate_family, heading, match,
                     row, run)
from merging import merge, merge_huge
from passes import passes
from ranks import ranks
from single_pass import checkpoints, floor, signed, speed

FAMILIES = ("uniform ascending by-vertex exponential size-sum size-product geometric skewed "
            "skewed-unit").split()


def memory_row(graph: str, *flags: str) -> None:
    report = match(*flags)
    row(graph, f"`{' '.join(('match', *flags))}`", f"{report['peak_rss_bytes'] / MIB:.0f}",
        f"{report['peak_rss_bytes'] / report['vertices']:.0f}", f"{report['wall']:.1f}")


def memory(_: argparse.Namespace) -> None:
    heading("Graph", "Command", "Peak MiB", "Bytes a vertex", "Seconds")
    for edges, words in [(100_000_000, ""), (1_000_000_000, ""), (150_000_000, "--refine")]:
        generate(1 << 24, edges)
        memory_row(f"uniform, 2^24 vertices, {edges:,} edges", *words.split())
    generate_family("soaring", 1 << 20, 60_000_000)
    for algorithm in ("shadow", "local-ratio"):
        memory_row("ever-rising weights, 2^20 vertices, 60,000,000 edges", "--refine",
                   "--algorithm", algorithm)


def memory_info(key: str) -> int:
    lines = Path("/proc/meminfo").read_text().splitlines()
    return 1024 * next(int(line.split()[1]) for line in lines if line.startswith(key + ":"))


def huge(_: argparse.Namespace) -> None:
    def measure(name: str, *words: object) -> None:
        cached, start = memory_info("Cached"), time.monotonic()
        run("time", "-o", "peak", "-f", "%M", PROGRAM, *words, "-q")
        row(f"`{name}`", f"{time.monotonic() - start:.1f}",
            f"{int(Path('peak').read_text()) / 1024:.0f}",
            f"{(memory_info('Cached') - cached) / MIB:.0f}")

    Path("graph.sme").unlink(missing_ok=True)
    edges = max(4_400_000_000, memory_info("MemTotal") // 8)
    if shutil.disk_usage(".").free < 9.1 * edges:
        raise SystemExit(f"the huge section needs {9.1 * edges / 1e9:.0f} GB of scratch space")
    heading("Command", "Seconds", "Peak MiB", "Page cache growth, MiB")
    measure("generate", "generate", "--vertices", 1 << 20, "--edges", edges, "-o", "graph.sme")
    measure("verify", "verify", "graph.sme")
    measure("match", "match", "graph.sme", "-o", "matching.tsv")
    measure("verify --matching", "verify", "graph.sme", "--matching", "matching.tsv")
    print(f"\n{edges:,} edges in {os.path.getsize('graph.sme') / 1e9:.1f} GB; the machine has "
          f"{memory_info('MemTotal') / 1e9:.1f} GB.")


def shares() -> list[float]:
    """Percentages for graph.sme, in the order of the quality table's columns."""
    optimum = match("--exact")["weight"]
    result = [match()["weight"] / optimum, match("--algorithm", "local-ratio")["weight"] / optimum]
    for report in (match("--refine"), match("--refine", "--keep", 8)):
        result += [report["weight"] / optimum, report["weight"] / report["upper_bound"]]
    return [100 * share for share in result]


def quality(arguments: argparse.Namespace) -> None:
    heading("Graphs", "Shadow", "Local ratio", "`--refine`", "certified", "`--keep 8`", "certified")
    public = []
    for line in arguments.graphs.read_text().splitlines() if arguments.graphs else []:
        entry = json.loads(line)
        if "refused" not in entry:
            run(PROGRAM, "convert", "-q", arguments.graphs.parent / entry["file"],
                *entry.get("options", []), "-o", "graph.sme")
            public.append(shares())
    summaries: dict[str, Callable[[Any], float]] = {
        "worst": min, "mean": statistics.mean, "median": statistics.median}
    for name, summary in summaries.items() if public else []:
        row(f"{len(public)} public graphs, {name}",
            *(f"{summary(column):.1f}" for column in zip(*public)))
    for family in FAMILIES:
        sizes = []
        for vertices in (4096, 16384):
            generate_family(family, vertices, 300_000)
            sizes.append(shares())
        row(family, *(f"{min(column):.1f}" for column in zip(*sizes)))


def objectives(arguments: argparse.Namespace) -> None:
    from objectives import measure  # only now is SciPy sure to be installed
    measure(arguments)


def jobs(arguments: argparse.Namespace) -> None:
    from jobs import measure  # only now is NumPy sure to be installed
    measure(arguments)


def add_job_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for jobs")
    group.add_argument("--jobs", nargs="+", metavar="NAME", help="only these")
    group.add_argument("--job-tables", nargs="+", choices=("peers", "growth", "rules"),
                       default=("peers", "growth", "rules"))
    group.add_argument("--job-folder", type=lambda path: Path(path).resolve(),
                       help="for peers and rules: bipartite jobs as NAME.txt, with lines of "
                       "`u v cost` and whole costs; capacities are those of the built-in job of "
                       "that name, or 1")
    group.add_argument("--job-size", type=float, default=1,
                       help="multiplies the edges of the built-in jobs")
    group.add_argument("--job-repeats", type=int, default=REPEATS,
                       help="runs of the program, of which the median counts; LEMON runs once")


def points(arguments: argparse.Namespace) -> None:
    from points import measure  # only now is NumPy sure to be installed
    measure(arguments)


def add_point_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for points")
    group.add_argument("--point-tables", nargs="+",
                       choices=("peers", "growth", "million", "tsplib", "images"),
                       help="by default, all whose input is given")
    group.add_argument("--tsp", type=lambda path: Path(path).resolve(),
                       help="for tsplib: a TSPLIB file with coordinates")
    group.add_argument("--images", type=lambda path: Path(path).resolve(),
                       help="for images: a .npy file with a row for each")
    group.add_argument("--point-size", type=float, default=1,
                       help="multiplies the number of generated points")
    group.add_argument("--point-repeats", type=int, default=REPEATS,
                       help="runs of the program, of which the median counts; a peer runs once")


def package(arguments: argparse.Namespace) -> None:
    run("ninja", "-C", BUILD, "python-package")
    from package import measure  # only now is the package built
    measure(arguments)


def main() -> None:
    sections = {section.__name__: section
                for section in (speed, floor, signed, huge, convert, merge, merge_huge,
                                checkpoints, cores, bench, memory, quality, passes, objectives,
                                jobs, points, package, ranks)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="+", choices=sections)
    parser.add_argument("--scratch", type=Path, default=BUILD, help="a folder on the disk to test")
    parser.add_argument("--graphs", type=lambda path: Path(path).resolve(),
                        help='for quality: lines of {"file": ..., "options": [...]}, in the folder '
                        "of the graphs that they name")
    parser.add_argument("--large", type=lambda path: Path(path).resolve(),
                        help="for passes and objectives: a folder of graphs that do not fit under "
                        "the cap, as NAME.txt to set beside LEMON, or as NAME.sme")
    parser.add_argument("--peer-seconds", type=int, default=300,
                        help="the time for each run of LEMON, and of anything in points")
    parser.add_argument("--peer-mib", type=int, default=8192, help="the address space for those")
    add_job_options(parser)
    add_point_options(parser)
    arguments = parser.parse_args()
    run(ROOT / "tools/scripts/dependencies", "build", "measure")
    run(ROOT / "tools/scripts/build", BUILD)
    run("ninja", "-C", BUILD, "tools/families", "tools/floor", "tools/literal")
    with tempfile.TemporaryDirectory(dir=arguments.scratch.resolve()) as scratch:
        os.chdir(scratch)
        for name in arguments.sections:
            sections[name](arguments)


if __name__ == "__main__":
    main()
