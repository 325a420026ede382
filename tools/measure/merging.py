"""The figures for convert --merge, as Markdown tables. Each run starts with a cold cache."""
import argparse
import os
import statistics
from collections.abc import Sequence
from pathlib import Path

from harness import MIB, PROGRAM, REPEATS, ROOT, cold_seconds, heading, row, run

MEMORY = "256M"
ROWS = 20_000_000
ROWS_A_PAIR = 4
REPETITIONS = (0.001, ROWS_A_PAIR, 100)  # below 1, nearly every row is a pair of its own
BYTES_A_ROW = 19.5
# Whole lines are the fastest keys for sort, and they bring a pair's rows together just as well.
SORT_AND_AWK = f"""set -o pipefail; export LC_ALL=C
sort -S {MEMORY} --parallel "$(nproc)" -T . log.tsv | mawk -F '\t' '
    $2 != v || $1 != u {{ if (sum > 0.005) print u FS v FS sum; u = $1; v = $2; sum = 0 }}
    {{ sum += $3 }}
    END {{ if (sum > 0.005) print u FS v FS sum }}' > merged.tsv"""


def write_log(rows: int, path: str = "log.tsv", rows_a_pair: float = ROWS_A_PAIR) -> None:
    if not Path("purchases").exists():
        run("cc", "-O2", f"-I{ROOT / 'src'}", ROOT / "tools/measure/purchases.c", "-o", "purchases")
    run("sh", "-c", f"./purchases {rows} {int(rows / rows_a_pair)} > {path}")


def merged(path: str = "log.tsv", memory: str = MEMORY) -> tuple[float, float, float]:
    """The seconds, the peak in MiB, and the GB written to scratch."""
    Path("merged.sme").unlink(missing_ok=True)
    seconds = cold_seconds(path, "/usr/bin/time", "-f", "%M %O", "-o", "usage", PROGRAM, "convert",
                           "-q", path, "--bipartite", "--merge", "sum", "--memory", memory,
                           "--scratch", ".", "-o", "merged.sme")
    kib, sectors = map(int, Path("usage").read_text().split())
    return seconds, kib / 1024, max(512 * sectors - os.path.getsize("merged.sme"), 0) / 1e9


def median_and_range(ratios: list[float]) -> str:
    spread = f"{min(ratios):.1f}-{max(ratios):.1f}" if len(ratios) > 1 else "one run"
    return f"**{statistics.median(ratios):.1f}** ({spread})"


def beside_sort(rows: int, repeats: int, repetitions: Sequence[float]) -> None:
    heading("Rows", "Rows a pair", "`--merge sum`, s", "`sort` and `mawk`, s", "Times as fast")
    for rows_a_pair in repetitions:
        write_log(rows, rows_a_pair=rows_a_pair)
        turns = [(merged()[0], cold_seconds("log.tsv", "bash", "-c", SORT_AND_AWK))
                 for _ in range(repeats)]
        counts = run("sh", "-c", f"'{PROGRAM}' dump -q merged.sme | wc -l; wc -l < merged.tsv")
        if len(set(counts.split())) != 1:
            raise RuntimeError(f"the two disagree on the number of edges: {counts.split()}")
        row(f"{rows:,}", f"{max(rows_a_pair, 1):g}",
            *(f"{statistics.median(each):.2f}" for each in zip(*turns)),
            median_and_range([theirs / ours for ours, theirs in turns]))


def tenfold(rows: int, repeats: int) -> None:
    heading("Rows", "Seconds", "Peak, MiB", "Scratch, GB", "Times as long")
    write_log(rows, "tenth.tsv")
    write_log(10 * rows)
    turns = [(merged("tenth.tsv"), merged()) for _ in range(repeats)]
    ratios = median_and_range([large[0] / small[0] for small, large in turns])
    for count, runs, ratio in zip((rows, 10 * rows), zip(*turns), ("", ratios)):
        seconds, peak, scratch = map(statistics.median, zip(*runs))
        row(f"{count:,}", f"{seconds:.2f}", f"{peak:.0f}", f"{scratch:.2f}", ratio)


def beyond_memory() -> None:
    """Needs disk space of a little over twice the machine's memory."""
    installed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE")
    rows = int(round(1.05 * installed / BYTES_A_ROW, -7))
    write_log(rows)
    heading("Rows", "Log, GiB", "RAM, GiB", "`--memory`", "Seconds", "Million rows/s", "Peak, MiB",
            "Scratch, GB")
    seconds, peak, scratch = merged(memory="1G")
    sizes = os.path.getsize("log.tsv"), installed
    row(f"{rows:,}", *(f"{size / MIB / 1024:.1f}" for size in sizes),
        "1G", f"{seconds:.1f}", f"{rows / seconds / 1e6:.1f}", f"{peak:.0f}", f"{scratch:.1f}")


def merge(_: argparse.Namespace) -> None:
    beside_sort(ROWS, REPEATS, REPETITIONS)
    tenfold(2 * ROWS, REPEATS)


def merge_huge(_: argparse.Namespace) -> None:
    beyond_memory()
