"""Text beside mawk, what a second core gains, and bench beside a real match."""
import argparse
import json
import os
import re
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from harness import (BUILD, PROGRAM, REPEATS, cold_seconds, compare, generate, heading, match, row,
                     run)

LINES, LABELS = 10_000_000, 1_000_000
SUM_COLUMNS = ("mawk", "{s+=$1+$2+$3}END{print s}", "edges.txt")


def write_text(family: str) -> None:
    with open("edges.txt", "w") as text:
        subprocess.run([BUILD / "tools/families", family, str(LABELS), str(LINES)], stdout=text,
                       check=True)


def convert_against(work: str, path: str, name: str, words: tuple[str, ...]) -> None:
    def pair() -> tuple[float, float]:
        Path("graph.sme").unlink(missing_ok=True)
        return (LINES / cold_seconds(path, PROGRAM, "convert", "-q", path, "-o", "graph.sme"),
                LINES / cold_seconds(path, *words))

    compare(f"`convert`, {work}", "M edges/s", name, pair, 2 * REPEATS - 1)


def convert(_: argparse.Namespace) -> None:
    """These runs are short, so they are repeated more."""
    heading("Work", "Speed", "Beside", "Ratio (range)")
    for family, work in [("hashed", "labels of 12 random hex digits"),
                         ("named", "`user_123 item_456 0.5`"), ("17-digits", "17-digit weights"),
                         ("six-decimals", "`u v 0.dddddd`")]:
        write_text(family)
        convert_against(work, "edges.txt", "mawk", SUM_COLUMNS)
        if family == "named":
            run("sh", "-c", "cut -d ' ' -f 1,2 edges.txt >pairs.txt && mv pairs.txt edges.txt")
            convert_against("`user_123 item_456`", "edges.txt", "mawk", SUM_COLUMNS)
    run("gzip", "-1", "edges.txt")
    convert_against("the same from gzip", "edges.txt.gz", "`gzip -t`",
                    ("gzip", "-t", "edges.txt.gz"))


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
    pairs = [(seconds(1), seconds(2)) for _ in range(2 * REPEATS - 1)]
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
    for scale in (20, 24):
        generate(1 << scale, 1 << 29)
        gain(f"`match`, 2^{scale} vertices, 2^29 edges", "graph.sme", lambda threads: warm_seconds(
            "match", "graph.sme", "-o", os.devnull, "--threads", threads))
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
