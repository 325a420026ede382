"""The optimum of graphs that cannot be kept whole, beside LEMON, and the chart of the gaps."""
import argparse
import json
import math
import random
import re
import statistics
import subprocess
import time
from operator import itemgetter
from pathlib import Path

from harness import (MIB, PROGRAM, REPEATS, ROOT, Report, build_lemon, cold_seconds, generate,
                     heading, match, row, run)


def solve(graph: Path) -> Report:
    """The report of --exact, with `wall` and the gap after each pass added."""
    start = time.monotonic()
    said = subprocess.run([PROGRAM, "match", graph, "--exact", "-o", "matching.tsv", "--report",
                           "report.json", "--certificate", "proof.tsv"],
                          check=True, text=True, stderr=subprocess.PIPE).stderr
    report: Report = {"wall": time.monotonic() - start,
                      **json.loads(Path("report.json").read_text())}
    lines = re.findall(r"^pass .* gap (\S+)%, (\S+) s", said, re.M)
    report.update(gaps=[float(gap) / 100 for gap, _ in lines], last_pass=float(lines[-1][1]))
    report["to_gap"] = 1 + next(i for i, gap in enumerate(report["gaps"]) if gap <= 0.001)
    return report


def verify(graph: Path) -> float:
    return cold_seconds(str(graph), PROGRAM, "verify", "-q", graph, "--matching", "matching.tsv",
                        "--certificate", "proof.tsv")


def solve_stored(graph: Path, name: str) -> Report:
    report = solve(graph)
    verifying = verify(graph)
    plain = cold_seconds(str(graph), PROGRAM, "match", "-q", graph, "-o", "matching.tsv")
    row(name, f"{report['vertices']:,}", f"{report['edges']:,}", report["to_gap"], report["passes"],
        f"{report['wall']:.0f}", f"{report['peak_rss_bytes'] / MIB:.0f}",
        f"{report['last_pass']:.1f}", f"{plain:.1f}", f"{verifying:.1f}")
    return report


def lemon(graph: Path, weight: float, limit: int) -> tuple[float, str]:
    """Its seconds and its MiB."""
    done = subprocess.run(["time", "-qo", "used", "-f", "%e %M", "timeout", str(limit),
                           "./optimum", graph], text=True, stdout=subprocess.PIPE)
    seconds, kilobytes = map(float, Path("used").read_text().split())
    if done.returncode != 124 and not math.isclose(float(done.stdout), weight, rel_tol=1e-9):
        raise SystemExit(f"{graph}: LEMON has another optimum")
    return min(seconds, limit), f"{kilobytes / 1024:.0f}"


def beside_lemon(graph: Path, limit: int) -> Report:
    report = sorted((solve(graph) for _ in range(REPEATS)), key=itemgetter("wall"))[REPEATS // 2]
    seconds, memory = lemon(graph, report["weight"], limit)
    report["ratio"] = seconds / report["wall"]
    row(graph.stem, f"{report['vertices']:,}", f"{report['edges'] / 1e6:.1f} M", report["to_gap"],
        report["passes"], f"{report['wall']:.1f}", f"{report['peak_rss_bytes'] / MIB:.0f}",
        f"{seconds:.0f}", memory, f"{report['ratio']:.0f}")
    return report


def in_each_order(graph: Path, optimum: float) -> None:
    lines = graph.read_bytes().splitlines(keepends=True)
    rising = sorted(lines, key=lambda line: float(line.split()[2]))
    cells = []
    for order in (lines, random.Random(1).sample(lines, len(lines)), rising, rising[::-1]):
        subprocess.run([PROGRAM, "convert", "-q", "-", "-o", "graph.sme"], input=b"".join(order),
                       check=True)
        report = match("--refine")
        cells.append(f"{math.floor(1000 * report['weight'] / optimum) / 10} "
                     f"({math.floor(100 * (1 - report['gap']))})")
    row(graph.stem, *cells)


def draw_chart(reports: dict[str, Report]) -> None:
    Path("chart.dat").write_text("\n\n".join(
        f'"{name}"\n' + "".join(f"{max(gap, 1e-9)}\n" for gap in report["gaps"])
        for name, report in reports.items()))
    run("gnuplot", "-e", f"output='{ROOT / 'docs/passes.svg'}'",
        ROOT / "tools/measure/passes.gnuplot")


def passes(arguments: argparse.Namespace) -> None:
    def graphs(pattern: str) -> list[Path]:
        return sorted(arguments.large.glob(pattern)) if arguments.large else []

    build_lemon()
    heading("Graph", "Vertices", "Edges", "Passes to 0.1%", "to exact", "Seconds", "MiB",
            "Last pass, s", "Plain `match`, s", "`verify`, s")
    generate(1 << 22, 1 << 28)
    reports = {"uniform, 2^22": solve_stored(Path("graph.sme"), "uniform")}
    reports.update({graph.stem: solve_stored(graph, graph.stem) for graph in graphs("*.sme")})
    if texts := graphs("*.txt"):
        heading("Graph", "Vertices", "Edges", "Passes to 0.1%", "to exact", "Seconds", "MiB",
                "LEMON, s", "LEMON, MiB", "Times as fast")
        reports.update({graph.stem: beside_lemon(graph, arguments.peer_seconds) for graph in texts})
        mean = statistics.geometric_mean(reports[graph.stem]["ratio"] for graph in texts)
        print(f"\nThe geometric mean is {mean:.0f} times.")
        heading("Graph", "As made", "Shuffled", "Rising", "Falling")
        for graph in texts:
            in_each_order(graph, reports[graph.stem]["weight"])
    draw_chart(reports)
