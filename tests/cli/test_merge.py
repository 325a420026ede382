"""convert --merge: against exact arithmetic, within its memory, and however the run ends."""
import os
import random
import re
import resource
import signal
import subprocess
import sys
import unittest
from fractions import Fraction
from pathlib import Path

from support import PROGRAM, ProgramTest, seeds, unsanitized

WEIGHTS = [
    lambda draw: f"{draw.randint(-30, 30) / 10}",
    lambda draw: f"{draw.randint(-10**15, 10**15) / 10**draw.randint(5, 8)}",
    lambda draw: f"{draw.randint(-2**54, 2**54) >> draw.randint(2, 54)}",
    lambda draw: repr(draw.uniform(-1, 1)),
    lambda draw: repr(draw.uniform(-1, 1) * 2.0 ** draw.randint(-1000, 1000)),
    lambda draw: draw.choice(["1e300", "-1e300", "1", "5e-324", "-1e-323", "1e-300", "0", "0.1"]),
]
PEAK = ("import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)")


def exact(text):
    decimal = Fraction(repr(float(text)))
    is_short = abs(decimal) < 10**9 and (decimal * 10**6).denominator == 1
    return decimal if is_short else Fraction(float(text))


def merged(rows, how, bipartite):
    pairs = {}
    for u, v, weight in rows:
        if bipartite or u != v:
            pairs.setdefault((u, v) if bipartite else tuple(sorted((u, v))), []).append(
                exact(weight))
    combine = {"sum": sum, "max": max, "min": min, "mean": lambda all: sum(all) / len(all)}[how]
    return {pair: float(combine(weights)) for pair, weights in pairs.items()}


class Merging(ProgramTest):
    def merge(self, text, *flags, how="sum", **options):
        return self.sm("convert", "-", "--merge", how, *flags, "-o", "out.sme",
                       input=text.encode(), **options)

    def edges(self, bipartite=False):
        lines = self.sm("dump", "out.sme").stdout.decode().splitlines()
        edges = {tuple(row[:2] if bipartite else sorted(row[:2])): float(row[2])
                 for row in map(str.split, lines)}
        self.assertEqual(len(edges), len(lines))
        return edges


class Weights(Merging):
    def test_random_logs_against_fractions(self):
        for seed in seeds(96):
            draw = random.Random(seed)
            how, bipartite, signed = (draw.choice(["sum", "sum", "mean", "mean", "max", "min"]),
                                      draw.random() < .5, draw.random() < .5)
            kinds, labels = draw.sample(WEIGHTS, draw.randint(1, 2)), draw.choice([2, 8, 30])
            rows = [(f"v{draw.randrange(labels)}", f"v{draw.randrange(labels)}",
                     draw.choice(kinds)(draw)) for _ in range(draw.choice([40, 2500]))]
            pairs = merged(rows, how, bipartite)
            said = self.merge("".join(f"{u} {v} {weight}\n" for u, v, weight in rows),
                              "--bipartite" if bipartite else "--no-bipartite", "--no-header",
                              *["--signed"] * signed, "--threads", draw.randint(1, 4), how=how).said
            self.assertEqual(self.edges(bipartite),
                             {pair: w for pair, w in pairs.items() if signed or w > 0}, seed)
            self.assertIn(f"into {len(pairs):,} pair", said)
            if not signed and (negative := sum(weight < 0 for weight in pairs.values())):
                self.assertRegex(said, f"dropped   {negative} edges? of negative weight")

    def test_decimals_cancel_and_the_summary_counts_pairs(self):
        said = self.merge("a b 0.1\nb a 0.2\na b -0.3\nb c 0.1\nc b 0.2\nc d -1\nd d 4\n").said
        self.assertEqual(self.edges(), {("b", "c"): 0.3})
        for line in ("merged    6 rows into 3 pairs, by their sum", "4 vertices, 1 edge\n",
                     "1 loop", "1 edge of weight zero", "1 edge of negative weight"):
            self.assertIn(line, said)

    def test_without_weights_a_sum_counts_rows(self):
        self.merge("a b\nb a\nb c\na b\n")
        self.assertEqual(self.edges(), {("a", "b"): 3, ("b", "c"): 1})
        self.merge("a b 0\nb a -2\nb c 7\n", "--weight-column", "none")
        self.assertEqual(self.edges(), {("a", "b"): 2, ("b", "c"): 1})

    def test_abs_and_missing_apply_to_rows_and_f32_to_the_result(self):
        self.merge("a b -1\na b 3\na b NA\n", "--abs", "--missing", "NA", how="mean")
        self.assertEqual(self.edges(), {("a", "b"): 2})
        self.merge("a b 1e60\na b 16777217\na b 2\na b -1e60\n", "--weights", "f32")
        self.assertEqual(self.edges(), {("a", "b"): 16777220})
        self.merge("a b 3e38\na b 3e38\n", "--weights", "f32", status=1, says="range of f32")

    def test_only_a_result_can_overflow(self):
        self.merge("a b 1e308\na b 1e308\na b -1e308\n")
        self.merge("c d 1\na b 1e308\nb a 1e308\n", status=1,
                   says='"a" and "b" is beyond the range of a double')
        self.assertEqual(self.edges(), {("a", "b"): 1e308})
        self.merge("a b 1e308\na b 1e308\n", how="mean")
        self.assertEqual(self.edges(), {("a", "b"): 1e308})


class Inputs(Merging):
    def test_parts_edge_files_and_pipes(self):
        Path("one").write_text("a b 5\nb c -1\n")
        Path("two").write_text("b a -2\nc b 4\n")
        self.sm("convert", "one", "two", "--merge", "sum", "-o", "out.sme")
        self.assertEqual(self.edges(), {("a", "b"): 3, ("b", "c"): 3})
        self.sm("convert", "one", "two", "--signed", "-o", "both.sme")
        self.sm("convert", "one", "--signed", "--merge", "sum", "-o", "one.sme")
        for inputs in (["both.sme"], ["one.sme", "two"], ["out.sme"]):
            self.assertEqual(self.sm("convert", *inputs, "--merge", "sum", "-o", "-").stdout,
                             Path("out.sme").read_bytes())

    def test_a_numbered_file_keeps_its_vertices(self):
        self.generate(300, 3000, model="rmat")
        rows = map(str.split, self.sm("dump", "graph.sme").stdout.decode().splitlines())
        self.sm("convert", "graph.sme", "--merge", "mean", "--signed", "-o", "out.sme",
                says="300 vertices")
        self.assertEqual(self.edges(), merged(rows, "mean", False))
        self.sm("match", "out.sme", "--minimize", "--strict")

    def test_a_file_that_may_have_lost_signs_stays_in_doubt(self):
        self.sm("convert", "-", "-o", "plain.sme", input=b"a b 1\na b -2\n")
        self.sm("convert", "plain.sme", "--merge", "sum", "--signed", "-o", "out.sme")
        self.sm("match", "out.sme", "--minimize", says="may have lost")

    def test_formats_that_imply_both_directions_count_an_edge_once(self):
        self.merge("%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 5\n")
        self.assertEqual(self.edges(), {("1", "2"): 5})
        self.merge("2 1 1\n2 5\n1 5\n", "--format", "metis")
        self.assertEqual(self.edges(), {("1", "2"): 5})

    def test_points_have_nothing_to_merge(self):
        table = "id,x\na,1\nb,1\nc,4\n"
        self.merge(table, "--points", says="3 rows into 3 pairs")
        plain = self.sm("convert", "-", "--points", "-o", "-", input=table.encode()).stdout
        self.assertEqual(Path("out.sme").read_bytes(), plain)

    def test_no_edge_may_be_left(self):
        self.merge("a b 1\na b -1\n", says="0 edges")
        self.assertEqual(self.edges(), {})

    def test_wrong_usage(self):
        self.merge("a b 1\n", how="median", status=2, says="sum, max, min, mean")
        self.merge("a b 1\n", "--scratch", "absent", status=3, says="scratch file in absent")


class OutOfCore(Merging):
    def setUp(self):
        super().setUp()
        self.generate(3000, 1500000)
        os.mkdir("scratch")

    def least(self, *arguments):
        mib = 1
        while (done := self.sm("convert", *arguments, "--memory", f"{mib}M", "-o", "out.sme",
                               status=None)).returncode:
            self.assertEqual(done.returncode, 3, done.said)
            more = int(re.search(r"at least (\d+) MiB are needed for \d+ vertices", done.said)[1])
            self.assertGreater(more, mib)
            mib = more
        return mib

    def tight(self):
        flags = ["graph.sme", "--merge", "sum", "--scratch", "scratch"]
        return [*flags, "--memory", f"{self.least(*flags)}M", "-o", "out.sme"]

    def test_the_bytes_are_the_same_for_any_memory_and_threads(self):
        for how in ("sum", "mean", "min"):
            common = ["graph.sme", "--merge", how, "--scratch", "scratch"]
            ample = self.sm("convert", *common, "-o", "-").stdout
            for flags in (["--threads", 1, "--simd", "none", "--io", "pread"], ["--threads", 5]):
                self.least(*common, *flags)
                self.assertTrue(Path("out.sme").read_bytes() == ample, (how, flags))

    @unsanitized
    def test_the_peak_is_within_the_size(self):
        self.generate(300000, 3000000)
        self.sm("dump", "graph.sme", "-o", "graph.tsv")
        Path("names.tsv").write_text("".join(f"{i * 7919:x}g {i % 999}\n" for i in range(300000)))
        for arguments in (["graph.sme", "--merge", "sum"], ["graph.tsv", "--merge", "sum"],
                          ["graph.sme", "--merge", "max", "--threads", 16], ["graph.tsv"],
                          ["graph.tsv", "names.tsv", "--weight-column", "none", "--merge", "sum"]):
            least = self.least(*arguments, "--scratch", "scratch")
            for mib in (least, least + 30):
                peak = self.sm("convert", *arguments, "--scratch", "scratch", "--memory", f"{mib}M",
                               "-o", "out.sme", wrapper=[sys.executable, "-c", PEAK]).stdout
                self.assertLessEqual(int(peak), mib * 1024, arguments)

    def test_a_full_disk_leaves_the_old_output(self):
        flags = self.tight()
        Path("out.sme").write_text("old")
        self.sm("convert", *flags, status=3, says="the scratch file in scratch: cannot write",
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 22, 1 << 22)))
        self.assertEqual(Path("out.sme").read_text(), "old")
        self.assertEqual(sorted(map(str, Path().rglob("*"))), ["graph.sme", "out.sme", "scratch"])

    def test_scratch_has_no_name_and_so_goes_with_the_process(self):
        command = [PROGRAM, "convert", "-q", "-", *self.tight()[1:]]
        Path("out.sme").write_text("old")
        with subprocess.Popen(command, stdin=subprocess.PIPE) as run:
            run.stdin.write(Path("graph.sme").read_bytes()[:-200])
            run.stdin.flush()
            held = [os.readlink(link) for link in Path(f"/proc/{run.pid}/fd").iterdir()]
            run.send_signal(signal.SIGKILL)
        self.assertTrue(any(re.search(r"/scratch/.*\(deleted\)", path) for path in held), held)
        self.assertEqual(os.listdir("scratch"), [])
        self.assertEqual(Path("out.sme").read_text(), "old")

    def test_pairs_that_fit_need_no_scratch(self):
        self.generate(200000, 300000)
        self.sm("dump", "graph.sme", "-o", "graph.tsv")
        self.sm("convert", *["graph.tsv"] * 20, "--merge", "sum", "--memory", "90M", "--threads", 2,
                "-o", "out.sme", env={**os.environ, "TMPDIR": "absent"}, says="6,000,000 rows")

    def test_a_few_descriptors_are_enough(self):
        self.sm("convert", *self.tight(),
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (16, 16)))


if __name__ == "__main__":
    unittest.main()
