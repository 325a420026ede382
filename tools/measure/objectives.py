"""Large sparse assignments beside SciPy, and capacities beside greedy."""
import argparse
import math
import statistics
import subprocess
import time
from collections import Counter
from pathlib import Path

import numpy as np
from scipy.sparse import csr_matrix  # type: ignore[import]
from scipy.sparse.csgraph import min_weight_full_bipartite_matching  # type: ignore[import]

from harness import MIB, PROGRAM, REPEATS, Report, heading, match, row, run

RECORD = np.dtype([("u", "<u4"), ("v", "<u4"), ("weight", "<f4")])


def store(rows: int, columns: int, per_row: int, skew: float = 1) -> None:
    """Random columns for each row; with a skew of 1, one of them is its own."""
    rng = np.random.default_rng(1)
    with open("graph.raw", "wb") as file:
        for some in np.array_split(np.arange(rows), 1 + rows * per_row // 2**22):
            records = np.empty(len(some) * per_row, RECORD)
            records["u"] = np.repeat(some, per_row)
            records["v"] = columns * rng.random(len(records)) ** skew
            records["weight"] = 1 - rng.random(len(records))
            if skew == 1:
                records["v"][::per_row] = some
            records.tofile(file)
    run(PROGRAM, "convert", "-q", "graph.raw", "--format", "u32u32f32", "--bipartite", "-o",
        "graph.sme")


def solve(name: str, *flags: str, goal: tuple[str, ...] = ("--exact",)) -> Report:
    report = match("--certificate", "proof.tsv", *flags, *goal)
    run(PROGRAM, "verify", "-q", "graph.sme", "--matching", "matching.tsv", "--certificate",
        "proof.tsv", *flags)
    row(name, f"{report['edges'] / 1e6:.1f} M", f"`{' '.join(flags + goal)}`",
        f"{report['matched_edges']:,}", f"{report['gap']:.1g}", report["passes"],
        f"{report['wall']:.1f}", f"{report['peak_rss_bytes'] / MIB:.0f}")
    return report


def beside_scipy(size: int, per_row: int) -> str:
    """SciPy is timed on a matrix in memory, and the program from its file to its output."""
    store(size, size, per_row)
    records = np.sort(np.fromfile("graph.raw", RECORD), order=["u", "v", "weight"])
    _, cheapest = np.unique(records["u"].astype(np.int64) * size + records["v"], return_index=True)
    records = records[cheapest]
    matrix = csr_matrix((records["weight"].astype(float), (records["u"], records["v"])))
    report = solve(f"{size:,} × {size:,}", "--minimize", goal=())
    times = []
    for _ in range(REPEATS):
        start = time.monotonic()
        cost = matrix[min_weight_full_bipartite_matching(matrix)].sum()
        times.append((time.monotonic() - start, match("--minimize")["wall"]))
        if not math.isclose(cost, report["weight"], rel_tol=1e-9):
            raise SystemExit("SciPy has another optimum")
    return (f"SciPy takes {statistics.median(theirs for theirs, _ in times):.1f} s, which is "
            f"{statistics.median(theirs / ours for theirs, ours in times):.1f} times as long.")


def beside_greedy(graph: Path, capacity: int) -> str:
    subprocess.run([PROGRAM, "convert", "-q", graph, "-o", "graph.sme"], check=True)
    weights = [solve(graph.stem, "--capacity", str(capacity), goal=goal)["weight"]
               for goal in ((), ("--gap", "0.1%"))]
    edges = sorted((line.split() for line in graph.read_text().splitlines()),
                   key=lambda edge: -float(edge[2]))
    uses: Counter[str] = Counter()
    taken: dict[frozenset[str], float] = {}
    for u, v, weight in edges:
        if uses[u] < capacity and uses[v] < capacity and frozenset((u, v)) not in taken:
            taken[frozenset((u, v))] = float(weight)
            uses.update((u, v))
    greedy = sum(taken.values())
    return (f"On {graph.stem}, one pass gives {weights[0] / greedy:.4f} times the weight of greedy "
            f"on the whole graph, and more passes {weights[1] / greedy:.4f}.")


def measure(arguments: argparse.Namespace) -> None:
    heading("Graph", "Edges", "Options", "Pairs", "Gap", "Passes", "Seconds", "MiB")
    notes = [beside_scipy(50_000, 20)]
    store(100_000, 100_000, 10, skew=4)
    solve("100,000 × 100,000, skewed", "--minimize", goal=())
    if arguments.large and (arguments.large / "images-near.txt").exists():
        notes.append(beside_greedy(arguments.large / "images-near.txt", 3))
    store(15_000, 370_000, 6_667)
    solve("15,000 × 370,000", "--source-capacity", "4")
    store(1_000_000, 1_000_000, 50)
    solve("1,000,000 × 1,000,000", "--minimize", goal=())
    print("", *notes, sep="\n")
