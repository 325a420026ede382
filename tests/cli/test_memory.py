"""--memory: the peak stays within it, the optimum stays the same, and too little is refused."""
import re
import unittest

from shapes import as_text, times_table
from support import ProgramTest, unsanitized

MIB = 1 << 20


class Memory(ProgramTest):
    def needed(self, *arguments, mib):
        """What the run says that it needs, or None if it succeeds."""
        done = self.sm("match", *arguments, "--memory", f"{mib}M", "-o", "m", status=None)
        if done.returncode == 0:
            return None
        self.assertEqual(done.returncode, 3, done.said)
        return int(re.search(r"at least (\d+) MiB are needed", done.said)[1])

    def least(self, *arguments):
        mib = 1
        while more := self.needed(*arguments, mib=mib):
            self.assertGreater(more, mib)
            mib = more
        return mib

    def test_an_edge_file_is_refused_before_its_edges_are_read(self):
        self.generate(2000000, 200000)
        self.sm("convert", "graph.sme", "--bipartite", "-o", "labelled.sme")
        vertices = self.report("labelled.sme")["vertices"]
        self.sm("match", "labelled.sme", "--exact", "--memory", "20M", "-o", "m", status=3,
                says=f"are needed for {vertices} vertices")
        self.assertEqual(self.sm("match", "graph.sme", "--memory", "20M", status=3).stdout, b"")

    def test_the_size_that_is_asked_for_is_enough_and_no_less_is(self):
        self.generate()
        for flags in ([], ["--refine"], ["--exact"], ["--minimize"]):
            mib = self.needed("graph.sme", *flags, mib=1)
            self.assertIsNone(self.needed("graph.sme", *flags, mib=mib))
            self.assertEqual(self.needed("graph.sme", *flags, mib=mib - 1), mib)

    @unsanitized
    def test_the_peak_is_within_the_size(self):
        self.generate(50000, 1200000)
        self.sm("convert", "graph.sme", "--bipartite", "-o", "sides.sme")
        self.sm("dump", "graph.sme", "-o", "graph.tsv")
        for arguments in (["graph.sme"], ["graph.sme", "--algorithm", "local-ratio", "--refine"],
                          ["graph.sme", "--exact", "--keep", 32], ["graph.tsv", "--exact"],
                          ["graph.sme", "--capacity", 2], ["sides.sme", "--minimize"],
                          ["sides.sme", "--exact", "--target-capacity", 2, "--threads", 16]):
            with self.subTest(arguments):
                mib = self.least(*arguments)
                report = self.report(*arguments, "--memory", f"{mib}M", "-o", "m")
                self.assertLessEqual(report["peak_rss_bytes"], mib * MIB)
                if {"--exact", "--minimize"} & set(arguments):
                    self.assertTrue(report["optimal"])
                    self.assertAlmostEqual(report["weight"],
                                           self.report(*arguments, "-o", "m")["weight"], 6)

    def test_more_memory_saves_passes(self):
        self.sm("convert", "-", "-o", "g.sme", input=as_text(times_table, 0))
        flags = ["g.sme", "--exact", "--keep", 2, "-o", "m"]
        self.assertIn("keeping up to", self.sm("match", *flags, "--memory", "1G").said)
        self.generate(3000, 900000)
        self.sm("convert", "graph.sme", "--bipartite", "-o", "sides.sme")
        flags = ["sides.sme", "--minimize", "--capacity", 8, "-o", "m"]
        tight = self.report(*flags, "--memory", f"{self.least(*flags)}M")
        ample = self.report(*flags, "--memory", "1G")
        self.assertLess(ample["passes"], tight["passes"])
        self.assertAlmostEqual(ample["weight"], tight["weight"], 6)

    def test_a_size_is_a_whole_number(self):
        for size in ("0", "half", "-1G"):
            self.sm("match", "graph.sme", f"--memory={size}", status=2, says="memory")


if __name__ == "__main__":
    unittest.main()
