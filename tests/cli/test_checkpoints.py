"""--checkpoint under kills and signals, its golden files, and --time-limit."""
import gzip
import os
import random
import shutil
import signal
import subprocess
import time
import unittest
from pathlib import Path

from read_checkpoint import Checkpoint
from support import FERRIES, FIXTURES, PROGRAM, ProgramTest, parse_json, seeds

GOLDEN = FIXTURES / "golden" / "checkpoints"
SAVED = ("--checkpoint", "run.ck", "-o", "matching.tsv")
SLOWLY = ("--buffer-size", "16K", "--read-limit", "2M")


class LongRuns(ProgramTest):
    def convert(self, *flags):
        r = random.Random(1)
        Path("edges.txt").write_text("".join(
            f"w{r.randrange(1 + i // 40)} w{r.randrange(900)} {r.randint(-50, 9999) / 8}\n"
            for i in range(40000)))
        self.sm("convert", "edges.txt", "--block-edges", 1000, *flags, "-o", "graph.sme")

    def start(self, *flags, **options):
        run = subprocess.Popen([PROGRAM, "match", "graph.sme", *SAVED, *flags], text=True,
                               stderr=subprocess.PIPE, **options)
        self.addCleanup(run.stderr.close)
        self.addCleanup(run.wait)
        self.addCleanup(run.kill)
        return run

    def test_kills_at_seeded_points(self):
        self.convert("--signed", "--bipartite")
        modes = [[], ["--refine"], ["--exact"], ["--minimize", "--capacity", "2"],
                 ["--capacity", "3"], ["--gap", "0.001"]]
        for seed in seeds(12):
            r, flags = random.Random(seed), [*modes[seed % len(modes)], "--keep", "2"]
            right = self.sm("match", "graph.sme", *flags).stdout
            Path("matching.tsv").write_text("old")
            for _ in range(4):
                run = self.start(*flags, *SLOWLY, "--checkpoint-every", "0")
                run.stderr.readline()
                time.sleep(r.uniform(0, 0.05))
                run.kill()
                self.assertIn(run.wait(), (0, -signal.SIGKILL), run.stderr.read())
                self.assertIn(Path("matching.tsv").read_bytes(), (b"old", right))
            self.sm("match", "graph.sme", *flags, *SAVED)
            self.assertEqual(Path("matching.tsv").read_bytes(), right, seed)
            self.assertFalse(Path("run.ck").exists())

    def test_a_signal_saves_and_the_same_command_goes_on(self):
        self.convert()
        right = self.sm("match", "graph.sme").stdout
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            for threads in ("1", "2"):
                run = self.start("--buffer-size", "32K", "--read-limit", "40K",
                                 "--threads", threads,
                                 preexec_fn=lambda: signal.signal(number, signal.SIG_DFL))
                self.assertIn("edge file", run.stderr.readline())
                for _ in range(1 if number == signal.SIGINT else 2):
                    run.send_signal(number)
                self.assertEqual(run.wait(60), -number)
                self.assertIn("goes on from the checkpoint run.ck", run.stderr.read())
                self.assertEqual(sorted(os.listdir()), ["edges.txt", "graph.sme", "run.ck"])
                report = self.report("graph.sme", *SAVED, says="run.ck: resuming pass 1")
                self.assertEqual(Path("matching.tsv").read_bytes(), right)
                self.assertGreater(report["edges_resumed"], 0)
                self.assertLess(report["bytes_read"], Path("graph.sme").stat().st_size)
                os.remove("matching.tsv"), os.remove("report.json")

    def test_it_outlasts_a_result_that_cannot_be_written(self):
        self.convert()
        flags = ("graph.sme", "--exact", "--keep", 2, "--checkpoint", "run.ck")
        with open("/dev/full", "w") as full:
            self.sm("match", *flags, "--checkpoint-every", 0, stdout=full, status=3)
        report = self.report(*flags, says="resuming after the last pass")
        self.assertEqual((report["bytes_read"], report["optimal"]), (0, True))
        self.assertEqual(report["weight"], self.report("graph.sme", "--exact")["weight"])

    def test_what_could_not_be_resumed_is_refused(self):
        self.convert()
        Path("graph.sme.gz").write_bytes(gzip.compress(Path("graph.sme").read_bytes()))
        Path("points.csv").write_text("id,x\na,1\nb,2\n")
        os.mkfifo("pipe")
        for words in (["edges.txt"], ["graph.sme.gz"], ["-"], ["pipe"], ["graph.sme", FERRIES],
                      ["points.csv", "--points"]):
            self.sm("match", *words, *SAVED, status=2, says="`shadowmatch convert` makes one")
        for path, status, says in [
                ("graph.sme", 2, "would overwrite"), ("matching.tsv", 2, "cannot share"),
                ("edges.txt", 1, "not a checkpoint"), (".", 2, "a regular file"),
                ("-", 2, "a regular file"), ("absent/run.ck", 3, "cannot create")]:
            self.sm("match", "graph.sme", *SAVED, "--checkpoint", path, status=status, says=says)
        self.sm("match", "graph.sme", "--checkpoint-every", -1, status=2, says="number of seconds")
        self.assertEqual(sorted(os.listdir()),
                         ["edges.txt", "graph.sme", "graph.sme.gz", "pipe", "points.csv"])

    def test_golden_files_resume_and_are_as_specified(self):
        shutil.copytree(GOLDEN, ".", dirs_exist_ok=True)
        met = set()
        for line in Path("runs.tsv").read_text().splitlines()[1:]:
            name, numbering, words = line.split("\t")
            met |= Checkpoint(Path(name).read_bytes(), numbering).met
            fresh = self.report(*words.split())
            resumed = self.report(*words.split(), "--checkpoint", name, says="resuming")
            for key in ("vertices", "edges", "dropped_negative", "weight", "optimal"):
                self.assertEqual(resumed[key], fresh[key], (name, key))
        self.assertEqual(met, {"shadow", "local-ratio", "keeper", "dealing", "sampling", "blossoms",
                               "wide blossoms", "flow", "half flow", "rules", "odd sets", "over"})

    def test_no_time_leaves_the_first_pass(self):
        self.convert("--signed", "--bipartite")
        for path in ("graph.sme", "edges.txt"):
            for flags in ([], ["--minimize"], ["--capacity", 2]):
                one = self.report(path, *flags, "--keep", 2, "--passes", 1)
                none = self.report(path, *flags, "--keep", 2, "--time-limit", 0, says="time is up")
                for key in ("passes", "weight", "upper_bound", "optimal"):
                    self.assertEqual(none[key], one[key])
        self.assertTrue(self.report("graph.sme", "--keep", 2, "--time-limit", 1000)["optimal"])

    def test_the_time_ends_a_pass_in_its_middle_with_a_proof(self):
        self.convert()
        flags = ("--exact", "--keep", "2")
        first = self.start(*flags, "--buffer-size", "16K", "--read-limit", "200K")
        while not first.stderr.readline().startswith("pass 1"):
            self.assertIsNone(first.poll())
        first.terminate()
        self.assertEqual(first.wait(60), -signal.SIGTERM)
        self.sm("match", "graph.sme", *flags, *SAVED, "--buffer-size", "4K", "--read-limit", "1K",
                "--time-limit", 0.2, "--certificate", "proof.tsv", "--report", "report.json",
                says="the time is up")
        report = parse_json(Path("report.json").read_text())
        self.assertEqual((report["passes"], report["optimal"]), (1, False))
        self.sm("verify", "graph.sme", "--matching", "matching.tsv", "--certificate", "proof.tsv")


if __name__ == "__main__":
    unittest.main()
