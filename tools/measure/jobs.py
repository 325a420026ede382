"""Assignment jobs: the program beside LEMON's flow solvers, at ten times the edges, with rules."""
import argparse
import math
import random
import shutil
import statistics
import subprocess
from pathlib import Path
from typing import NamedTuple

from harness import BUILD, MIB, PROGRAM, ROOT, Report, heading, match, row, run
from job_graphs import JOBS, text_of

SOLVERS = ("simplex", "scaling")
GROWING = ("schools", "depots", "caliper")
RULED = {"reviewers": ((3, 5), "--target-minimum 4 --forbid conflicts.tsv"),
         "caliper": ((2, 1), "--spread source")}
CONFLICTS = 100_000  # at size 1
SCRATCH_BYTES = 256 * MIB  # at size 1, enough for any job's edge file and matching
EDGE_BYTES = 16
TIMED_OUT, NO_MEMORY = 124, 3  # the exit statuses of timeout and of the program
Capacities = tuple[int, int]


class Timing(NamedTuple):
    seconds: float  # infinite if the solver did not finish
    text: str


def store(name: str, size: float, folder: Path | None = None) -> None:
    """As graph.sme."""
    Path("graph.sme").unlink(missing_ok=True)
    source = folder / f"{name}.txt" if folder else None
    needed = 2 * source.stat().st_size if source else size * SCRATCH_BYTES
    if shutil.disk_usage(".").free < needed:
        raise SystemExit(f"{name} needs {needed / 1e9:.1f} GB of scratch space")
    words = [str(PROGRAM), "convert", "-q", "--signed", "--bipartite", "--format", "edgelist",
             "--weight-column", "3", "-o", "graph.sme"]
    if source:
        run(*words, source)
        return
    with subprocess.Popen([*words, "-"], stdin=subprocess.PIPE) as converter:
        assert converter.stdin
        converter.stdin.writelines(text_of(name, size))
    if converter.returncode:
        raise SystemExit(f"{name} could not be converted")


def store_chosen(name: str, arguments: argparse.Namespace) -> float:
    """From the folder if it has the job. Returns the size."""
    folder = arguments.job_folder
    given = folder and (folder / f"{name}.txt").exists()
    size: float = 1 if given else arguments.job_size
    store(name, size, folder if given else None)
    return size


def solve(capacities: Capacities, repeats: int, *flags: object) -> Report:
    """The run of median time."""
    reports = sorted((match("--minimize", "--source-capacity", capacities[0], "--target-capacity",
                            capacities[1], *flags) for _ in range(repeats)),
                     key=lambda report: float(report["wall"]))
    if not all(report["optimal"] for report in reports):
        raise SystemExit("the matching is not proved optimal")
    return reports[repeats // 2]


def build_peer() -> None:
    run("g++", "-O2", f"-I{ROOT / 'include'}", ROOT / "tools/measure/min_cost_flow.cc", "-o",
        "min_cost_flow", f"-L{BUILD / 'src'}", f"-Wl,-rpath,{BUILD / 'src'}", "-lshadowmatch",
        "-llemon")


def lemon(solver: str, capacities: Capacities, ours: Report,
          arguments: argparse.Namespace) -> Timing:
    done = subprocess.run(
        ["sh", "-c", 'ulimit -v "$0" && exec timeout "$@"',
         *map(str, (arguments.peer_mib * 1024, arguments.peer_seconds, "./min_cost_flow", solver,
                    "graph.sme", *capacities, ours["matched_edges"]))],
        text=True, stdout=subprocess.PIPE)
    if done.returncode == 1:
        raise SystemExit(f"LEMON's {solver} cannot read the graph, or finds fewer pairs")
    if done.returncode:
        return Timing(math.inf, "timed out" if done.returncode == TIMED_OUT else "failed")
    cost, seconds = done.stdout.split()
    if float(cost) != ours["weight"]:
        raise SystemExit(f"LEMON's {solver} finds the cost {cost}, not {ours['weight']}; are all "
                         "costs whole?")
    return Timing(max(float(seconds), 0.001), f"{float(seconds):.2f}")


def figures_of(report: Report) -> list[str]:
    return [f"{report['wall']:.2f}", str(report["passes"]), f"{report['peak_rss_bytes'] / MIB:.0f}"]


def graph_cells(name: str, capacities: Capacities, report: Report) -> list[str]:
    return [name, "{}, {}".format(*capacities), f"{report['edges'] / 1e6:.2f} M"]


def peers_table(names: list[str], arguments: argparse.Namespace) -> None:
    heading("Job", "Capacities", "Edges", "Pairs", "Seconds", "Passes", "MiB",
            "Network simplex, s", "Cost scaling, s", "Ratio to the faster")
    ratios = []
    for name in names:
        size = store_chosen(name, arguments)
        for capacities in JOBS[name].capacities_at(size) if name in JOBS else [(1, 1)]:
            ours = solve(capacities, arguments.job_repeats)
            timings = [lemon(solver, capacities, ours, arguments) for solver in SOLVERS]
            ratio = ours["wall"] / min(timing.seconds for timing in timings)
            ratios += [ratio] if ratio else []
            row(*graph_cells(name, capacities, ours), f"{ours['matched_edges']:,}",
                *figures_of(ours), *(timing.text for timing in timings),
                f"**{ratio:.2f}**" if ratio else "")
    if ratios:
        print(f"\nThe geometric mean of the {len(ratios)} ratios is "
              f"{statistics.geometric_mean(ratios):.2f}.")


def within_memory(capacities: Capacities, free: Report, repeats: int) -> list[str]:
    """With memory for a quarter of the edges."""
    size = free["edges"] * EDGE_BYTES // 4
    try:
        report = solve(capacities, repeats, "--memory", size)
    except subprocess.CalledProcessError as error:
        if error.returncode != NO_MEMORY:
            raise
        return [f"{size / MIB:.0f}", "does not fit (exit 3)", "", "", ""]
    if any(report[key] != free[key] for key in ("weight", "matched_edges")):
        raise SystemExit("--memory gives another optimum")
    return [f"{size / MIB:.0f}", *figures_of(report), f"{report['wall'] / free['wall']:.1f}"]


def growth_table(names: list[str], arguments: argparse.Namespace) -> None:
    heading("Job", "Capacities", "Edges", "Seconds", "Passes", "MiB", "Ratio to the smaller",
            "`--memory`, MiB", "Seconds", "Passes", "MiB", "Ratio to no limit")
    for name in names:
        walls = []
        for size in (arguments.job_size, 10 * arguments.job_size):
            store(name, size)
            capacities = JOBS[name].capacities_at(size)[0]
            report = solve(capacities, arguments.job_repeats)
            walls.append(report["wall"])
            row(*graph_cells(name, capacities, report), *figures_of(report),
                f"**{walls[-1] / walls[0]:.1f}**" if len(walls) > 1 else "",
                *within_memory(capacities, report, arguments.job_repeats))


def write_conflicts(count: int, edges: int) -> None:
    """As conflicts.tsv: seeded edges of graph.sme, so that each one counts, whatever the labels."""
    chosen = set(random.Random(1).sample(range(edges), count))
    with subprocess.Popen([PROGRAM, "dump", "-q", "graph.sme"], stdout=subprocess.PIPE) as dump, \
            open("conflicts.tsv", "wb") as file:
        assert dump.stdout
        file.writelines(line.rpartition(b"\t")[0] + b"\n"
                        for place, line in enumerate(dump.stdout) if place in chosen)
    if dump.returncode:
        raise SystemExit("the graph could not be dumped")


def rules_table(names: list[str], arguments: argparse.Namespace) -> None:
    heading("Job", "Capacities", "Edges", "Rules", "Seconds", "Passes", "MiB", "Ratio to none")
    for name in names:
        size, (capacities, flags) = store_chosen(name, arguments), RULED[name]
        free = solve(capacities, arguments.job_repeats)
        row(*graph_cells(name, capacities, free), "None", *figures_of(free), "")
        title = f"`{flags}`"
        if "--forbid" in flags:
            count = min(round(CONFLICTS * size), free["edges"] // 10)
            write_conflicts(count, free["edges"])
            title += f", {count:,} pairs"
        ruled = solve(capacities, arguments.job_repeats, *flags.split())
        row(*graph_cells(name, capacities, free), title, *figures_of(ruled),
            f"**{ruled['wall'] / free['wall']:.2f}**")
    Path("conflicts.tsv").unlink(missing_ok=True)


def measure(arguments: argparse.Namespace) -> None:
    files = sorted(arguments.job_folder.glob("*.txt")) if arguments.job_folder else []
    known = list(dict.fromkeys([*JOBS, *(file.stem for file in files)]))
    for name in arguments.jobs or []:
        if name not in known:
            raise SystemExit(f"--jobs: there is no job {name}, only {', '.join(known)}")
    if arguments.job_folder and not files:
        raise SystemExit(f"--job-folder: {arguments.job_folder} holds no NAME.txt")
    if "peers" in arguments.job_tables:
        build_peer()
        peers_table(arguments.jobs or [file.stem for file in files] or known, arguments)
    if "growth" in arguments.job_tables:
        growth_table([name for name in arguments.jobs or GROWING if name in JOBS], arguments)
    if "rules" in arguments.job_tables:
        rules_table([name for name in arguments.jobs or RULED if name in RULED], arguments)
    Path("graph.sme").unlink(missing_ok=True)
