"""shadowmatch-mpi under mpirun, on this machine alone."""
import os
import random
import signal
import subprocess
import unittest
from pathlib import Path

from support import BUILD, FERRIES, PROGRAM, ProgramTest, parse_json

MPI_PROGRAM = BUILD / "shadowmatch-mpi"
OUTPUTS = ("-o", "matching.tsv", "--report", "report.json")
CLAIMS = ("--matching", "matching.tsv", "--certificate", "proof.tsv")


def mpirun(ranks, transport="vader", grace=0):
    settings = {"pml": "ob1", "btl": "self," + transport, "btl_tcp_if_include": "lo",
                "oob_tcp_if_include": "lo", "plm": "isolated", "odls_base_sigkill_timeout": grace}
    return ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none",
            *(str(word) for setting in settings.items() for word in ("--mca", *setting)),
            "-n", str(ranks)]


class Ranks(ProgramTest):
    def job(self, ranks, *arguments, transport="vader", **options):
        return self.sm(*arguments, program=MPI_PROGRAM, wrapper=mpirun(ranks, transport), **options)

    def job_report(self, ranks, *arguments, **options):
        self.job(ranks, "match", "graph.sme", *arguments, *OUTPUTS, **options)
        return parse_json(Path("report.json").read_text())

    def convert_signed(self, *flags):
        r = random.Random(1)
        Path("edges.txt").write_text("".join(
            f"w{r.randrange(1 + i // 40)} j{r.randrange(400)} {r.randint(-50, 999)}\n"
            for i in range(20000)))
        self.sm("convert", "edges.txt", "--signed", "--block-edges", 500, *flags, "-o", "graph.sme")

    def test_a_capacity_without_edges_earns_one_warning(self):
        self.convert_signed("--bipartite")
        Path("seats.txt").write_text("j1 2\nnobody 3\n")
        words = ("match", "graph.sme", "--minimize", "--target-capacity", "seats.txt", *OUTPUTS)
        self.assertEqual(self.job(3, *words).said.count('no target "nobody"'), 1)
        self.assertEqual(len(parse_json(Path("report.json").read_text())["warnings"]), 1)
        self.job(3, *words, "--strict", status=1, says="seats.txt:2")

    def test_a_forced_pair_counts_with_its_best_edge_in_any_range(self):
        edges = [("a", "b", 2), *((f"u{i}", f"v{i}", -1) for i in range(3000)), ("b", "a", 7)]
        Path("edges.txt").write_text("".join(f"{u} {v} {w}\n" for u, v, w in edges))
        self.sm("convert", "edges.txt", "--signed", "--block-edges", 500, "-o", "graph.sme")
        Path("matching.tsv").write_text("a\tb\t2\n")
        Path("proof.tsv").write_text("certificate\t4\nobjective\theaviest\nforce\ta\tb\n"
                                     "unit\t2^0\nbonus\t0\nbound\t0\n")
        self.job(3, "verify", "graph.sme", *CLAIMS, says="the possible loss is 5,")
        self.job(3, "verify", "graph.sme", *CLAIMS, "--minimum", 0, status=1, says="forces")

    def test_each_count_of_ranks_proves_the_same_optimum(self):
        size = self.generate(3000, 1000000).stat().st_size
        whole = self.report("graph.sme", "--exact")
        for ranks, transport in [(1, "vader"), (2, "vader"), (3, "tcp"), (8, "vader")]:
            report = self.job_report(ranks, "--exact", "--keep", 8, "--certificate", "proof.tsv",
                                     transport=transport)
            for key in ("weight", "optimal", "vertices", "edges", "io_engine", "direct_io"):
                self.assertEqual(report[key], whole[key], key)
            self.assertEqual(report["ranks"], ranks)
            self.assertAlmostEqual(report["bytes_read"] / size, report["passes"], 2)
            self.assertLessEqual(report["bytes_sent"], (ranks - 1) * report["passes"] * 3000 * 200)
            self.sm("verify", "graph.sme", *CLAIMS, says="100% of the optimum")
        self.job(3, "verify", "graph.sme", *CLAIMS, says="100% of the optimum")

    def test_one_rank_is_the_plain_program_and_more_than_blocks_do_no_harm(self):
        self.sm("convert", FERRIES, "-o", "graph.sme")
        expected = self.sm("match", "graph.sme").stdout
        for ranks in (1, 8):
            self.assertEqual(self.job(ranks, "match", "graph.sme").stdout, expected)

    def test_other_objectives_and_weights(self):
        self.convert_signed("--bipartite")
        Path("seats.txt").write_text("j7 5\nj8 0\n")
        for flags in [("--minimize", "--target-capacity", "seats.txt"), ("--exact",),
                      ("--abs", "--exact")]:
            whole = self.report("graph.sme", *flags)
            report = self.job_report(3, *flags, "--keep", 3)
            for key in ("weight", "optimal", "edges", "dropped_zero", "dropped_negative"):
                self.assertEqual(report[key], whole[key], (flags, key))

    def test_sentinels_that_must_be_used_travel_in_wide_duals(self):
        r = random.Random(1)
        Path("edges.txt").write_text("".join(
            f"w{u} j{v} {1e30 if u < 5 and v > 0 else r.random()}\n"
            for u in range(60) for v in range(60)))
        for sides, flags in [([], []), (["--bipartite"], ["--unmatched-cost", 1e30]),
                             (["--bipartite"], ["--capacity", 2])]:
            self.sm("convert", "edges.txt", "--signed", "--block-edges", 100, *sides,
                    "-o", "graph.sme")
            whole = self.sm("match", "graph.sme", "--minimize", *flags).stdout.split()
            report = self.job_report(3, "--minimize", *flags, "--keep", 2,
                                     "--certificate", "proof.tsv")
            self.assertTrue(report["optimal"] and report["passes"] > 1, flags)
            self.assertEqual(sorted(Path("matching.tsv").read_bytes().split()), sorted(whole))
            self.assertTrue(Path("proof.tsv").read_text().startswith("certificate\t3"))
            self.job(2, "verify", "graph.sme", *CLAIMS, says="100% of the optimum")

    def assert_failed(self, said, *parts):
        messages = [line for line in said.splitlines() if line.startswith("shadowmatch:")]
        self.assertEqual(len(messages), 1, said)
        for part in parts:
            self.assertIn(part, messages[0])
        self.assertEqual(Path("matching.tsv").read_text(), "old")
        self.assertEqual([name for name in os.listdir() if ".tsv" in name or ".json" in name],
                         ["matching.tsv"])

    def test_damage_ends_the_job_while_others_still_read(self):
        Path("matching.tsv").write_text("old")
        content = bytearray(self.generate(3000, 1000000).read_bytes())
        content[len(content) * 4 // 5] ^= 1
        Path("graph.sme").write_bytes(content)
        words = MPI_PROGRAM, "match", "graph.sme", *OUTPUTS
        done = self.sm(*words[1:], "--read-limit", 1, ":", "-n", 2, *words, program=MPI_PROGRAM,
                       wrapper=mpirun(2), status=1)
        self.assert_failed(done.said, "rank 3 on ", "graph.sme: block 12", "checksum mismatch")

    def test_faults_of_one_rank_or_of_all_are_told_once(self):
        Path("matching.tsv").write_text("old")
        self.generate(100, 1000)
        self.generate(100, 1001, "other.sme")
        for other, status, cause in [("other.sme", 1, "range 2 is of another file"),
                                     ("absent.sme", 3, "absent.sme: cannot open")]:
            done = self.job(2, "match", "graph.sme", *OUTPUTS, ":", "-n", 1, MPI_PROGRAM, "match",
                            other, status=status)
            self.assert_failed(done.said, "rank ", cause)
        self.assert_failed(self.job(3, "match", FERRIES, *OUTPUTS, status=1).said, "`shadowmatch c")
        self.assert_failed(self.job(3, "match", "graph.sme", "--exakt", status=2).said, "--exact?")

    def test_a_killed_rank_ends_the_job(self):
        Path("matching.tsv").write_text("old")
        self.generate()
        words = [MPI_PROGRAM, "match", "graph.sme", *OUTPUTS, "--read-limit=1", "--threads=2"]
        with subprocess.Popen([*mpirun(2, grace=1), *words, ":", "-n", "1", "sh", "-c",
                               'echo $$; exec "$@"', "sh", *words], text=True,
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE) as job:
            self.addCleanup(job.terminate)
            victim = int(job.stdout.readline())
            self.assertIn("graph.sme: edge file", job.stderr.readline())
            os.kill(victim, signal.SIGKILL)
            said = job.communicate(timeout=60)[1]
        self.assertNotEqual(job.returncode, 0)
        self.assertIn("rank 2", said)
        self.assert_failed(said)

    def test_any_number_of_ranks_resumes_between_passes(self):
        self.convert_signed("--bipartite")
        for ranks, flags in [(3, ("--exact",)), (1, ("--minimize", "--capacity", 2))]:
            words = (*flags, "--keep", 2, "--checkpoint", "run.ck")
            whole = self.job_report(2, *words)
            self.assertFalse(Path("run.ck").exists())
            self.job(2, "match", "graph.sme", *words, "--checkpoint-every", 0,
                     "--report", "/dev/full", status=3)
            self.sm("match", "graph.sme", *words, status=2, says="made by shadowmatch-mpi")
            self.job(2, "match", "graph.sme", *words, "--abs", status=2, says="without --abs")
            resumed = self.job_report(ranks, *words, says=f"resuming pass {whole['passes']},")
            for key in ("weight", "optimal", "passes", "edges", "dropped_negative"):
                self.assertEqual(resumed[key], whole[key], key)
            self.assertLess(resumed["bytes_read"], 1.5 * Path("graph.sme").stat().st_size)
            self.assertFalse(Path("run.ck").exists())

    def test_a_rank_that_is_out_of_time_ends_the_passes(self):
        self.generate(500, 20000)
        words = ("match", "graph.sme", "--exact", "--keep", 2, *OUTPUTS)
        self.job(2, *words, ":", "-n", 1, MPI_PROGRAM, *words, "--time-limit", 0, says="time is up")
        self.assertEqual(parse_json(Path("report.json").read_text())["passes"], 1)

    def test_only_this_program_links_mpi(self):
        for path, links in [(MPI_PROGRAM, True), (PROGRAM, False),
                            (BUILD / "src/libshadowmatch.so", False)]:
            self.assertEqual(b"libmpi" in subprocess.check_output(["ldd", path]), links, path)


if __name__ == "__main__":
    unittest.main()
