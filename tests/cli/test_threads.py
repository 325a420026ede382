"""Results and bytes are the same for every number of threads, even beyond the cores."""
import gzip
import random
import unittest
from pathlib import Path

from support import ProgramTest

COUNTS = (1, 2, 13)


class Threads(ProgramTest):
    def assert_alike(self, *arguments, files=(), status=0):
        """Returns what the runs printed."""
        outcomes = set()
        for threads in COUNTS:
            done = self.sm(*arguments, "-q", "--threads", threads, status=status)
            outcomes.add((done.stdout, done.said, *(Path(name).read_bytes() for name in files)))
        self.assertEqual(len(outcomes), 1)
        self.assertTrue(any(outcomes.pop()))
        return done

    def write_names(self, rows):
        draw = random.Random(1)
        text = "".join(f"user_{draw.randrange(rows // 8)},item number {draw.randrange(rows // 8)},"
                       f"{draw.random()}\n" for _ in range(rows))
        Path("names.csv.gz").write_bytes(gzip.compress(text.encode(), 1))
        return text

    def test_converting_and_dumping(self):
        text = self.write_names(80000)
        self.assert_alike("convert", "names.csv.gz", "--bipartite", "--block-edges", 3000,
                          "-o", "graph.sme", files=["graph.sme"])
        dump = self.assert_alike("dump", "graph.sme").stdout.decode()
        self.assertEqual([(*row.split("\t")[:2], float(row.split("\t")[2]))
                          for row in dump.splitlines()],
                         [(*row.split(",")[:2], float(row.split(",")[2]))
                          for row in text.splitlines()])

    def test_blocks_that_straddle_full_read_buffers(self):
        graph = self.generate(1000, 4000000)
        self.assert_alike("match", graph, "-o", "matching", files=["matching"])
        self.sm("verify", graph, "--matching", "matching", "--threads", 13)

    def test_refinement(self):
        graph = self.generate(70000, 500000)
        self.assert_alike("match", graph, "--refine", "--keep", 3, "--certificate", "proof",
                          "-o", "matching", files=["matching", "proof"])
        self.sm("verify", graph, "--matching", "matching", "--certificate", "proof",
                "--threads", 13)

    def test_later_passes_and_their_proofs(self):
        self.sm("generate", "--vertices", 1000, "--edges", 100000, "--block-edges", 2000,
                "-o", "graph.sme")
        for goal in (["--exact"], ["--minimize"], ["--gap", "1%", "--capacity", 2]):
            self.assert_alike("match", "graph.sme", *goal, "--keep", 3, "--certificate", "proof",
                              "-o", "matching", files=["matching", "proof"])
            self.sm("verify", "graph.sme", "--matching", "matching", "--certificate", "proof",
                    "--threads", 13)

    def test_faults_come_in_the_order_of_the_file(self):
        self.write_names(120000)
        self.sm("convert", "names.csv.gz", "--block-edges", 2000, "-o", "graph.sme")
        Path("proof").write_text("certificate\t1\nunit\t2^0\nbound\t0\n")
        said = self.assert_alike("verify", "graph.sme", "--certificate", "proof", status=1).said
        self.assertIn("120000 edges are uncovered", said)
        damaged = bytearray(Path("graph.sme").read_bytes())
        for place in range(len(damaged) // 2, len(damaged) - 100000, 100000):
            damaged[place] ^= 1
        Path("graph.sme").write_bytes(damaged)
        said = self.assert_alike("verify", "graph.sme", status=1).said
        self.assertGreater(said.count("checksum mismatch"), 4)
        first = self.assert_alike("match", "graph.sme", status=1).said
        self.assertEqual(first.splitlines(), said.splitlines()[:1])


if __name__ == "__main__":
    unittest.main()
