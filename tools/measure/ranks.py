"""The figures for several machines, with every rank on this machine."""
import argparse
import json
import statistics
from pathlib import Path

from harness import BUILD, MIB, REPEATS, Report, cold_seconds, generate, heading, row


def job(ranks: int, *flags: object) -> Report:
    wall = cold_seconds("graph.sme", "mpirun", "--allow-run-as-root", "--oversubscribe",
                        "--bind-to", "none", "--mca", "pml", "ob1", "--mca", "btl", "self,vader",
                        "--mca", "oob_tcp_if_include", "lo", "-n", ranks, BUILD / "shadowmatch-mpi",
                        "match", "-q", "graph.sme", "-o", "matching.tsv", "--report", "report.json",
                        *flags)
    return {**json.loads(Path("report.json").read_text()), "wall": wall}


def separate_disks() -> None:
    heading("Work", "1 rank, s", "4 ranks, s", "Gain (range)")
    generate(1 << 16, 1 << 27)
    for flags in map(str.split, ("", "--exact")):
        turns = [[job(ranks, "--read-limit", 100_000_000, *flags) for ranks in (1, 4)]
                 for _ in range(1 if flags else REPEATS)]
        gains = sorted(one["wall"] / four["wall"] for one, four in turns)
        row(f"`{' '.join(['match', *flags])}`",
            *(f"{statistics.median(each['wall'] for each in column):.1f}"
              + (f", {column[0]['passes']} passes" if flags else "") for column in zip(*turns)),
            f"**{statistics.median(gains):.2f}** "
            + ("(one run)" if flags else f"({gains[0]:.2f}-{gains[-1]:.2f})"))


def traffic() -> None:
    vertices = 1 << 17
    heading("Edges", "Ranks", "Passes", "Sent by a rank", "Through the busiest", "Rank 0, MiB",
            "Others, MiB", "Plain `match`", "`--refine`")
    for scale, counts in [(25, (1, 2, 4, 8)), (27, (8,))]:
        generate(vertices, 1 << scale)
        for ranks in counts:
            exact = job(ranks, "--exact")
            each = vertices * exact["passes"]
            row(f"2^{scale}", ranks, exact["passes"], f"{exact['bytes_sent'] / ranks / each:.0f}",
                f"{exact['busiest_rank_bytes'] / each:.0f}", f"{exact['peak_rss_bytes'] / MIB:.0f}",
                f"{exact['other_ranks_peak_rss_bytes'] / MIB:.0f}",
                *(f"{job(ranks, *flags)['weight'] / exact['weight']:.2%}"
                  for flags in map(str.split, ("", "--refine"))))


def ranks(_: argparse.Namespace) -> None:
    separate_disks()
    traffic()
