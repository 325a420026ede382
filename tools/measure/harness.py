"""Running the program in the scratch folder, and printing Markdown tables."""
import json
import os
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
PROGRAM = BUILD / "shadowmatch"
REPEATS = 3
MIB = 1 << 20
Report = dict[str, Any]


def run(*words: object, stdin: Any = None) -> str:
    return subprocess.run([str(word) for word in words], check=True, stdin=stdin, text=True,
                          stdout=subprocess.PIPE).stdout


def cold_seconds(path: str, *words: object) -> float:
    """Wall time of a whole process, after dropping `path` from the page cache."""
    os.sync()
    with open(path, "rb") as file:
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    start = time.monotonic()
    run(*words)
    return time.monotonic() - start


def match(*flags: object, program: Path = PROGRAM) -> Report:
    """The report on graph.sme, with `wall` added."""
    Path("matching.tsv").unlink(missing_ok=True)
    wall = cold_seconds("graph.sme", program, "match", "-q", "graph.sme", "-o", "matching.tsv",
                        "--report", "report.json", *flags)
    return {**json.loads(Path("report.json").read_text()), "wall": wall}


def generate(vertices: int, edges: int, model: str = "uniform") -> None:
    Path("graph.sme").unlink(missing_ok=True)
    run(PROGRAM, "generate", "-q", "--model", model, "--vertices", vertices, "--edges", edges,
        "-o", "graph.sme")


def generate_family(family: str, vertices: int, edges: int) -> None:
    with subprocess.Popen([BUILD / "tools/families", family, str(vertices), str(edges)],
                          stdout=subprocess.PIPE) as text:
        run(PROGRAM, "convert", "-q", "-", "-o", "graph.sme", stdin=text.stdout)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def compare(work: str, unit: str, against: str,
            pair: Callable[[], tuple[float, float]],
            repeats: int = REPEATS) -> tuple[str, float]:
    """Runs the work and its yardstick in turns, and prints the median of their ratios."""
    rates = [pair() for _ in range(repeats)]
    ratios = sorted(ours / theirs for ours, theirs in rates)
    ours, theirs = (statistics.median(column) / 1e6 for column in zip(*rates))
    spread = f"{ratios[0]:.2f}-{ratios[-1]:.2f}" if repeats > 1 else "one run"
    row(work, f"{ours:.4g} {unit}", f"{against}: {theirs:.4g}",
        f"**{statistics.median(ratios):.2f}** ({spread})")
    return work, statistics.median(ratios)


def build_lemon() -> None:
    """As ./optimum."""
    run("g++", "-O2", f"-I{ROOT / 'include'}", ROOT / "tools/measure/optimum.cc", "-o", "optimum",
        f"-L{BUILD / 'src'}", f"-Wl,-rpath,{BUILD / 'src'}", "-lshadowmatch", "-llemon")
