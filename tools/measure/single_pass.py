"""The single pass beside the disk and the machine's memory; signed files and checkpoints."""
import argparse
import json
import os
import signal
import statistics
import subprocess
import time
from pathlib import Path

from harness import (BUILD, MIB, PROGRAM, REPEATS, ROOT, cold_seconds, compare, generate,
                     generate_family, heading, match, row, run)

DEFAULT_INTERVAL = 300

# A virtual machine may return freed memory to its host after two seconds, and is slow to get it
# back. Without a pause, only the larger of two runs would pay for that.
SECONDS_TO_FORGET = 5


def fio_rate() -> float:
    result = json.loads(run("fio", "--name=R", "--filename=graph.sme", "--readonly", "--rw=read",
                            "--bs=1M", "--direct=1", "--ioengine=io_uring", "--iodepth=8",
                            "--output-format=json"))
    return float(result["jobs"][0]["read"]["bw_bytes"])


def match_rate(*flags: str) -> float:
    report = match(*flags)
    return float(report["edges"] / report["wall"])


def against_literal() -> tuple[float, float]:
    report = match()
    edges, _, seconds, weight = map(float, run(BUILD / "tools/literal", "graph.sme").split())
    if abs(weight - report["weight"]) > 1e-9 * weight:
        raise SystemExit("the literal step gives another matching")
    return report["edges"] / report["wall"], edges / seconds


def draw_chart(bars: list[tuple[str, float]]) -> None:
    Path("chart.dat").write_text("".join(f'{-i} "{name.replace("`", "")}" {ratio:.2f}\n'
                                         for i, (name, ratio) in enumerate(bars)))
    run("gnuplot", "-e", f"output='{ROOT / 'docs/performance.svg'}'",
        ROOT / "tools/measure/chart.gnuplot")


def speed(_: argparse.Namespace) -> None:
    heading("Work", "Speed", "Beside", "Ratio (range)")
    generate(1 << 20, 1 << 29)
    size = os.path.getsize("graph.sme")
    bars = [compare("`verify`", "MB/s", "the disk", lambda: (
        size / cold_seconds("graph.sme", PROGRAM, "verify", "-q", "graph.sme"), fio_rate()))]
    for model, scale in [("uniform", 20), ("uniform", 24), ("rmat", 24)]:
        generate(1 << scale, 1 << 29, model)
        bytes_an_edge = os.path.getsize("graph.sme") / (1 << 29)
        bars.append(compare(f"`match`, {model}, 2^{scale} vertices", "M edges/s", "the disk",
                            lambda: (match_rate(), fio_rate() / bytes_an_edge)))
    draw_chart(bars)
    generate(1 << 20, 1 << 29)
    compare("`match --refine`, uniform, 2^20 vertices", "M edges/s", "plain `match`",
            lambda: (match_rate("--refine"), match_rate()))
    generate(1 << 20, 1 << 26)
    compare("`match`, uniform, 2^20 vertices, 2^26 edges", "M edges/s", "the literal step",
            against_literal, 1)
    generate_family("churn", 1 << 20, 1 << 24)
    compare("`match`, every edge wins, 2^20 vertices, 2^24 edges", "M edges/s", "the literal step",
            against_literal, 1)


def floor(_: argparse.Namespace) -> None:
    for scale in (20, 24):
        generate(1 << scale, 1 << 29)
        print(f"\n2^{scale} vertices:\n\n{run(BUILD / 'tools/floor', 'graph.sme')}", flush=True)


def write_both_files(vertices: int, edges: int, negative: float) -> None:
    import numpy as np  # only now is it sure to be installed
    record = np.dtype([("u", "<u4"), ("v", "<u4"), ("weight", "<f4")])
    rng, step = np.random.default_rng(1), 1 << 22
    with subprocess.Popen([PROGRAM, "convert", "-q", "-", "--format", "u32u32f32", "--signed", "-o",
                           "signed.sme"], stdin=subprocess.PIPE) as converter:
        for _ in range(edges // step):
            records = np.empty(step, record)
            for end in "uv":
                records[end] = rng.integers(vertices, size=step, dtype=np.uint32)
            records["weight"] = 1 - negative - rng.random(step, np.float32)
            assert converter.stdin
            converter.stdin.write(records.data)
    run(PROGRAM, "convert", "-q", "signed.sme", "-o", "unsigned.sme")


def signed(_: argparse.Namespace) -> None:
    def seconds(name: str) -> float:
        time.sleep(SECONDS_TO_FORGET)
        return cold_seconds(f"{name}.sme", PROGRAM, "match", "-q", f"{name}.sme", "-o", name)

    heading("Vertices", "Negative weights", "Signed, s", "Unsigned, s", "Times as long (range)")
    for scale, negative in [(20, 0), (20, 0.05), (24, 0), (24, 0.05)]:
        write_both_files(1 << scale, 1 << 28, negative)
        turns = [(seconds("signed"), seconds("unsigned")) for _ in range(2 * REPEATS - 1)]
        run("cmp", "signed", "unsigned")
        ratios = sorted(one / other for one, other in turns)
        row(f"2^{scale}", f"{negative:.0%}",
            *(f"{statistics.median(column):.2f}" for column in zip(*turns)),
            f"**{statistics.median(ratios):.2f}** ({ratios[0]:.2f}-{ratios[-1]:.2f})")
    for name in ("signed.sme", "unsigned.sme"):
        os.remove(name)


def seconds_to_save(*flags: str) -> float:
    """From a signal in the middle of the last pass to the end of the process."""
    Path("run.ck").unlink(missing_ok=True)
    passes = match(*flags)["passes"]
    limit = os.path.getsize("graph.sme") // 3
    with subprocess.Popen([PROGRAM, "match", "graph.sme", *flags, "-o", "matching.tsv",
                           "--checkpoint", "run.ck", "--read-limit", str(limit)], text=True,
                          stderr=subprocess.PIPE) as stopped:
        assert stopped.stderr
        while passes > 1 and not stopped.stderr.readline().startswith(f"pass {passes - 1}"):
            pass
        time.sleep(2)
        start = time.monotonic()
        stopped.terminate()
        if stopped.wait() != -signal.SIGTERM:
            raise SystemExit("the run ended before its signal")
        return time.monotonic() - start


def checkpoints(_: argparse.Namespace) -> None:
    heading("Run", "Vertices", "Checkpoint, MiB", "A save, s", f"Share of {DEFAULT_INTERVAL} s",
            "Otherwise, times as long")
    for scale, edge_scale, words in [(24, 28, ""), (21, 25, "--refine"), (20, 24, "--exact")]:
        flags = words.split()
        generate(1 << scale, 1 << edge_scale)
        ratios = [match(*flags, "--checkpoint", "unused.ck")["wall"] / match(*flags)["wall"]
                  for _ in range(REPEATS)]
        seconds = seconds_to_save(*flags)
        row(f"`{' '.join(['match', *flags])}`", f"2^{scale}",
            f"{os.path.getsize('run.ck') / MIB:.0f}", f"{seconds:.2f}",
            f"{seconds / DEFAULT_INTERVAL:.2%}", f"{statistics.median(ratios):.2f}")
