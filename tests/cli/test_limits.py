"""Limits and extremes, under caps on memory and processor time."""
import gzip
import os
import resource
import unittest
from pathlib import Path

from support import ProgramTest, unsanitized

MIB = 1 << 20


def capped(mebibytes=200):
    """Also to two cores, since each thread has a stack and buffers."""
    def apply():
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
        resource.setrlimit(resource.RLIMIT_AS, (mebibytes * MIB,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
    return apply


@unsanitized
class Capped(ProgramTest):
    def test_a_file_several_times_larger_than_the_address_space(self):
        graph = self.generate(1 << 18, 40 << 20)
        self.assertGreater(graph.stat().st_size, 4 * 80 * MIB)
        report = self.report(graph, "-o", "out", preexec_fn=capped(80))
        self.assertEqual(report["edges"], 40 << 20)
        self.sm("verify", graph, "--matching", "out", preexec_fn=capped(80))

    def test_peak_memory_follows_the_vertices(self):
        peaks = [self.report(self.generate(1 << 21, edges), "-o", "out")["peak_rss_bytes"]
                 for edges in (3 << 20, 30 << 20)]
        self.assertLess(max(peaks), 40 * (1 << 21) + 64 * MIB)
        self.assertLess(abs(peaks[0] - peaks[1]), 6 * MIB)

    def test_declared_and_large_numbers_cost_nothing(self):
        Path("a.gr").write_text("p sp 4000000000 1\na 4000000000 1 5\n")
        Path("b.txt").write_text("563853564 116374117927631468606\n")
        for path in ["a.gr", "b.txt", self.generate(4000000000, 10)]:
            report = self.report(path, "--refine", preexec_fn=capped())
            self.assertLess(report["peak_rss_bytes"], 20 * MIB)
        Path("c.graph").write_text("4000000000 4000000000\n2\n1\n")
        self.sm("match", "c.graph", preexec_fn=capped(), status=1, says="declares 4000000000")

    def test_past_a_limit_the_refusal_names_it(self):
        endless = gzip.compress(b"x" * (64 * MIB), 1) * 64
        for text, says in [(b"1 2\n" + b"x" * 65536 + b" 2\n", ":2: a label of 65536 bytes"),
                           (b"1 " * 20000, ":1: the row passes the limit of 16384 columns"),
                           (b'a,b\n"c' + b",d\n" * (8 * MIB), "a double quote may be left open"),
                           (endless, ":1: the line passes the limit of 16 MiB")]:
            Path("in").write_bytes(text)
            self.sm("match", "in", preexec_fn=capped(), status=1, says=says)

    def test_a_metis_line_may_be_longer_than_memory(self):
        hub = gzip.compress(b" " * (16 * MIB), 1) * 10
        Path("hub.graph.gz").write_bytes(
            gzip.compress(b"3 2\n2") + hub + gzip.compress(b"3\n1\n1\n"))
        self.assertEqual(self.report("hub.graph.gz", preexec_fn=capped(100))["edges"], 2)

    def test_growing_needs_only_the_new_address_space(self):
        Path("pairs").write_bytes(b"".join(b"%d %d\n" % (i, i + 1) for i in range(0, 1 << 22, 2)))
        self.sm("convert", "pairs", "-o", "pairs.sme")
        self.sm("match", "pairs.sme", "-o", "out", "--threads", 1, preexec_fn=capped(185))

    def test_running_out_of_memory_says_how_much_was_needed(self):
        graph = self.generate(1 << 23, 1 << 22)
        done = self.sm("match", graph, preexec_fn=capped(120), status=3,
                       says="out of memory: 192 MiB needed")
        self.assertEqual(done.stdout, b"")


class Extremes(ProgramTest):
    def test_the_largest_doubles_put_no_infinity_in_the_report(self):
        for flags in [[], ["--refine"], ["--algorithm", "local-ratio"]]:
            report = self.report("-", *flags, input=b"1 2 1.7e308\n3 4 1.7e308\n",
                                 says="beyond the range of a double")
            self.assertEqual([report[key] for key in ("matched_edges", "weight", "upper_bound")],
                             [2, None, None])

    def test_the_smallest_doubles_are_matched(self):
        report = self.report("-", "--refine", input=b"1 2 5e-324\n2 3 2e-323\n")
        self.assertEqual(report["weight"], 2e-323)
        self.assertGreaterEqual(report["upper_bound"], 2e-323)


if __name__ == "__main__":
    unittest.main()
