"""Real inputs and large graphs against their yardsticks, and what a second core gains."""
import argparse
import json
import os
import re
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from harness import (BUILD, MIB, PROGRAM, REPEATS, Report, cold_seconds, compare, generate, heading,
                     match, row, run)

LINES, LABELS = 10_000_000, 1_000_000
SUM_COLUMNS = ("mawk", "{s+=$1+$2+$3}END{print s}", "edges.txt")


def write_text(family: str) -> None:
    with open("edges.txt", "w") as text:
        subprocess.run([BUILD / "tools/families", family, str(LABELS), str(LINES)], stdout=text,
                       check=True)


def convert_against(work: str, path: str, name: str, words: tuple[str, ...], target: float) -> None:
    def pair() -> tuple[float, float]:
        Path("graph.sme").unlink(missing_ok=True)
        return (LINES / cold_seconds(path, PROGRAM, "convert", "-q", path, "-o", "graph.sme"),
                LINES / cold_seconds(path, *words))

    compare(f"`convert`, {work}", "M edges/s", name, target, pair, 3 * REPEATS)


def convert(_: argparse.Namespace) -> None:
    """These runs are short, so they are repeated more."""
    heading("Work", "Speed", "Yardstick", "Ratio (range)", "Target")
    for family, work, target in [("named", "`user_123 item_456 0.5`", 5),
                                 ("hashed", "labels of 12 random hex digits", 5),
                                 ("17-digits", "17-digit weights", 8),
                                 ("six-decimals", "`u v 0.dddddd`", 8)]:
        write_text(family)
        convert_against(work, "edges.txt", "mawk", SUM_COLUMNS, target)
    run("gzip", "-1", "edges.txt")
    convert_against("the same from gzip", "edges.txt.gz", "`gzip -t`",
                    ("gzip", "-t", "edges.txt.gz"), 2.5)


def match_against(release: Path, scales: tuple[int, int], flags: list[str], target: float,
                  repeats: int) -> None:
    reports: list[Report] = []

    def pair() -> tuple[float, float]:
        reports[:] = match(*flags), match(*flags, program=release)
        return reports[0]["edges"] / reports[0]["wall"], reports[1]["edges"] / reports[1]["wall"]

    generate(1 << scales[0], 1 << scales[1])
    compare(f"`{' '.join(['match', *flags])}`, 2^{scales[0]} vertices, 2^{scales[1]} edges",
            "M edges/s", "1.0.0", target, pair, repeats)
    row("its weight, and peak MiB",
        *(f"{report['weight']:.0f}, {report['peak_rss_bytes'] / MIB:.0f}" for report in reports),
        "", "")


def release_heading(arguments: argparse.Namespace) -> None:
    if not arguments.release:
        raise SystemExit("this section needs --release, a build of commit 4360793")
    heading("Work", "Speed", "Yardstick", "Ratio (range)", "Target")


def small(arguments: argparse.Namespace) -> None:
    """These runs are short, so they are repeated more."""
    release_heading(arguments)
    match_against(arguments.release, (20, 28), [], 1, 3 * REPEATS)
    size = os.path.getsize("graph.sme")
    compare("`verify`, the same file", "MB/s", "1.0.0", 1, lambda: (
        size / cold_seconds("graph.sme", PROGRAM, "verify", "-q", "graph.sme"),
        size / cold_seconds("graph.sme", arguments.release, "verify", "-q", "graph.sme")),
        3 * REPEATS)


def large(arguments: argparse.Namespace) -> None:
    release_heading(arguments)
    match_against(arguments.release, (24, 29), [], 1.3, REPEATS)
    match_against(arguments.release, (26, 29), [], 1.3, REPEATS)
    match_against(arguments.release, (21, 25), ["--refine"], 3, REPEATS)
    match_against(arguments.release, (24, 28), ["--refine"], 3, 1)


def warm_seconds(*words: object) -> float:
    start = time.monotonic()
    run(PROGRAM, *words, "-q", "--no-direct")
    return time.monotonic() - start


def seconds_of_last_pass(threads: int) -> float:
    """It finds no violated edge, so nothing is solved after it."""
    said = subprocess.run([PROGRAM, "match", "graph.sme", "--exact", "--no-direct", "--threads",
                           str(threads), "-o", "matching.tsv", "--certificate", "proof.tsv"],
                          check=True, text=True, stderr=subprocess.PIPE).stderr
    return float(re.findall(r"^pass .* ([\d.]+) s$", said, re.M)[-1])


def gain(work: str, path: str, seconds: Callable[[int], float]) -> None:
    """The serial share is that of Karp and Flatt, so it counts every overhead."""
    run("dd", f"if={path}", "of=/dev/null", "bs=1M", "status=none")
    pairs = [(seconds(1), seconds(2)) for _ in range(3 * REPEATS)]
    gains = sorted(one / two for one, two in pairs)
    median = statistics.median(gains)
    row(work, *(f"{statistics.median(column):.2f}" for column in zip(*pairs)),
        f"**{median:.2f}** ({gains[0]:.2f}-{gains[-1]:.2f})", f"{max(2 / median - 1, 0):.0%}")


def cores(_: argparse.Namespace) -> None:
    heading("Work", "1 thread, s", "2 threads, s", "Gain (range)", "Serial share")
    for family, work in [("named", "`user_123 item_456 0.5`"), ("hashed", "random hex labels"),
                         ("17-digits", "17-digit weights")]:
        write_text(family)
        gain(f"`convert`, {work}", "edges.txt", lambda threads: warm_seconds(
            "convert", "edges.txt", "-o", os.devnull, "--threads", threads))
    generate(1 << 16, 1 << 29)
    gain("`verify`, 2^16 vertices, 2^29 edges", "graph.sme",
         lambda threads: warm_seconds("verify", "graph.sme", "--threads", threads))
    gain("A later pass over them", "graph.sme", seconds_of_last_pass)
    gain("`verify --matching --certificate`", "graph.sme", lambda threads: warm_seconds(
        "verify", "graph.sme", "--matching", "matching.tsv", "--certificate", "proof.tsv",
        "--threads", threads))
    generate(1 << 20, 1 << 24)
    gain("`match --refine`, 2^20 vertices, 2^24 edges", "graph.sme", lambda threads: warm_seconds(
        "match", "graph.sme", "--refine", "-o", os.devnull, "--threads", threads))


def bench(_: argparse.Namespace) -> None:
    heading("Graph", "`bench`, M edges/s", "`match`, M edges/s", "Ratio")
    for scale in (20, 24):
        generate(1 << scale, 1 << 29)
        runs = json.loads(run(PROGRAM, "bench", "graph.sme", "--json"))["runs"]
        told = next(each["edges_per_second"] for each in runs if each["stage"] == "match")
        real = (1 << 29) / match()["wall"]
        row(f"2^{scale} vertices, 2^29 edges", f"{told / 1e6:.1f}" if told else "none",
            f"{real / 1e6:.1f}", f"{told / real:.2f}" if told else "")
