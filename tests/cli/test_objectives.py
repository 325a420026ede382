"""Other objectives and capacities as a user meets them: options, messages, files and proofs."""
import random
import re
import unittest
from pathlib import Path

from check_certificate import rows_of
from support import ProgramTest, parse_json

PATH = b"a b 1\nb c 9\nc d 0\n"
REVIEWS = b"p1 ann 9\np1 bob 8\np2 ann 7\np2 bob 1\np3 ann 6\np3 ann 5\n"


class Objectives(ProgramTest):
    def pairs(self, text, *flags, **options):
        lines = self.sm("match", "-", *flags, input=text, **options).stdout.decode().splitlines()
        return sorted(line.replace("\t", " ") for line in lines)

    def test_each_objective_has_its_own_answer(self):
        self.assertEqual(self.pairs(PATH, "--exact"), ["b c 9"])
        self.assertEqual(self.pairs(PATH, "--most-pairs", says="0 vertices are left out"),
                         ["a b 1", "c d 0"])
        self.assertEqual(self.pairs(PATH + b"d e -3\n", "--minimize", says="1 vertex is left out"),
                         ["a b 1", "d e -3"])
        report = self.report("-", "--minimize", "--unmatched-cost", 0.25, input=PATH,
                             says="total cost of 0.5")
        keys = "objective", "weight", "lower_bound", "unmatched"
        self.assertEqual([report[key] for key in keys], ["unmatched-cost", 0, 0.5, 2])

    def test_weights_of_any_size_keep_their_low_bits(self):
        for small, large in [(1e-9, 1e30), (1e-300, 1e300), (5e-324, 1.7e308), (1, 2.0**58)]:
            text = f"a b {small}\nc d {2 * small}\na c {small}\nb d {small}\na d {large}\n".encode()
            self.assertEqual([pair[:3] for pair in self.pairs(text, "--minimize", "--strict",
                                                              "--weight-column", 3,
                                                              says="proved optimal")],
                             ["a c", "b d"])
            # Where the large one must be used, 188 bits have to hold both.
            says = "proved optimal" if large < small * 2.0**188 else "the possible loss is"
            self.assertEqual([pair[:3] for pair in self.pairs(text + f"e f {large}\n".encode(),
                                                              "--minimize", says=says)],
                             ["a c", "b d", "e f"])

    def test_what_is_not_proved_comes_with_its_possible_loss(self):
        edges = "".join(f"{u} {v} {u * v}\n" for u in range(1, 40) for v in range(1, u)).encode()
        extremes = b"a b 1e-300\nb c 3e-300\nd e 1e300\n"
        for text, flags in [(edges, "--keep 2 --passes 1"), (extremes, "--exact"),
                            (edges, "--keep 2 --passes 1 --minimize --unmatched-cost 300"),
                            (extremes, "--minimize")]:
            with self.subTest(flags):
                said = self.sm("match", "-", *flags.split(), "--report", "r", input=text).said
                report = parse_json(Path("r").read_text())
                loss = re.search(r"the possible loss is (\S+), in the weights' units", said)[1]
                self.assertEqual((float(loss), False), (report["possible_loss"], report["optimal"]))
                self.assertTrue(report["possible_loss"] > 0 and report["gap"] > 0)
                self.assertNotRegex(said, r"proved optimal|least 100|within 0%")
                if text == edges:
                    lower = report.get("lower_bound", report["weight"])
                    self.assertAlmostEqual(float(loss), report["upper_bound"] - lower)
        self.assertEqual(self.report("-", "--exact", input=edges)["possible_loss"], 0)
        self.assertNotIn("possible loss", self.sm("match", "-", "--exact", input=edges).said)
        stars = "".join(f"{hub} {leaf} 1\n" for hub in range(9) for leaf in range(9, 60)).encode()
        self.assertIsNone(self.report("-", "--minimize", "--keep", 2, "--passes", 1, input=stars,
                                      says="there may be up to")["possible_loss"])

    def test_costs_that_only_forbid_do_no_harm(self):
        forbidden = "".join(f"0 {v} 1e40\n1 {v} 1e20\n" for v in range(2, 30))
        for costs, least in [("0 0 1e-9\n1 1 1e-9\n", 2e-9), ("0 0 0\n1 1 0\n0 1 3\n", 0),
                             ("0 0 1e-9\n1 1 3e-9\n0 1 2e-9\n1 0 1e-9\n", 2e-9 + 1e-9)]:
            report = self.report("-", "--bipartite", "--minimize", "--weight-column", 3,
                                 input=(forbidden + costs).encode())
            self.assertEqual((report["weight"], report["optimal"]), (least, True))

    def test_fractions_beside_a_huge_unmatched_cost_and_a_gap(self):
        rng = random.Random(1)
        text = "".join(f"{u} {rng.randrange(300)} {rng.random()}\n"
                       for u in range(300) for _ in range(40)).encode()
        flags = ["-", "--bipartite", "--minimize", "--keep", 2, "-o", "m"]
        exact = self.report(*flags, input=text)
        for more, gap in [(["--unmatched-cost", 1e18], 1e-9), (["--gap", "5%"], 0.05)]:
            report = self.report(*flags, *more, input=text)
            self.assertEqual((report["matched_edges"], report["most_pairs"]), (300, 300))
            self.assertTrue(report["lower_bound"] <= exact["weight"] * (1 + 1e-12) and
                            report["weight"] * (1 - gap) <= report["lower_bound"])
        for same in (["--threads", 1], ["--io", "pread", "--simd", "none"]):
            self.assertEqual(self.report(*flags, *same, input=text)["weight"], exact["weight"])

    def test_a_graph_without_usable_edges(self):
        self.sm("convert", "-", "--signed", "-o", "g.sme", input=b"a a 1\n")
        for flags in (["--minimize"], ["--most-pairs"], ["--capacity", 2]):
            report = self.report("g.sme", "--certificate", "c", "-o", "m", *flags)
            self.assertTrue(report["optimal"])
            self.sm("verify", "g.sme", "--matching", "m", "--certificate", "c", says="100%")

    def test_options_that_contradict(self):
        for flags, says in [("--unmatched-cost 1", "needs --minimize"),
                            ("--minimize --most-pairs --unmatched-cost 1", "forbids"),
                            ("--minimize --unmatched-cost inf", "not a finite number"),
                            ("--capacity 1.5", "not a whole number"),
                            ("--capacity -1", "not a whole number"),
                            ("--source-capacity 2", "say --bipartite"),
                            ("--capacity 2 --exact", "need a bipartite graph"),
                            ("--capacity 2 --minimize", "need a bipartite graph"),
                            ("--capacity 2 --most-pairs --gap 1%", "need a bipartite graph")]:
            self.sm("match", "-", *flags.split(), input=PATH, status=2, says=says)
        self.assertEqual(self.pairs(PATH, "--capacity", 1, "--exact"), ["b c 9"])

    def test_costs_that_are_maximised_are_mentioned(self):
        text = b"from,to,travel_cost\na,b,2\n"
        self.sm("match", "-", "--strict", input=text, says="--minimize")
        for other, flags in [(text, ["--minimize"]), (text.replace(b"cost", b"score"), [])]:
            self.assertNotIn("--minimize", self.sm("match", "-", *flags, input=other).said)

    def test_a_signed_edge_file(self):
        self.sm("convert", "-", "--signed", "-o", "g.sme", input=PATH + b"d e -0\ne f -2.5\n")
        self.assertEqual(self.sm("dump", "g.sme").stdout.split()[2::3], b"1 9 0 0 -2.5".split())
        report = self.report("g.sme", "--exact")
        self.assertEqual([report[key] for key in ("weight", "dropped_zero", "dropped_negative")],
                         [9, 2, 1])
        self.assertEqual(self.report("g.sme", "--exact", "--abs")["weight"], 11.5)
        self.assertEqual(self.report("g.sme", "--minimize", "--strict")["weight"], -1.5)
        self.sm("convert", "g.sme", "-o", "old.sme")
        self.sm("convert", "old.sme", "--signed", "-o", "still-old.sme")
        for path in ("old.sme", "still-old.sme"):
            self.assertIn("--signed", self.report(path, "--most-pairs")["warnings"][0])
        self.assertEqual(self.report(self.generate(9, 20), "--minimize")["warnings"], [])

    def test_capacity_files(self):
        for text in ("ann 2\n", "reviewer,capacity\r\nann,2.0\r\n",
                     '\ufeff# note\n"ann"\t2\nbob\t1\n'):
            Path("caps").write_text(text)
            self.assertEqual(self.pairs(REVIEWS, "--bipartite", "--target-capacity", "caps"),
                             ["p1 bob 8", "p2 ann 7", "p3 ann 6"])
        for text, says in [("ann,2\nzoe,1\n", 'caps:2: the graph has no target "zoe"'),
                           ("p1,2\n", 'caps:1: the graph has no target "p1"'),
                           ("ann,many\n", 'caps:1: capacity "many"'),
                           ("ann,2\nbob,-1\n", 'caps:2: capacity "-1"'),
                           ("ann,2\n\nann,3\n", "caps:3: \"ann\" is listed twice: also on line 1"),
                           ("ann,2\nbob\n", "caps:2: expected a label and its capacity")]:
            Path("caps").write_text(text)
            self.sm("match", "-", "--bipartite", "--target-capacity", "caps", "--strict",
                    input=REVIEWS, status=1, says=says)
        self.sm("match", "-", "--capacity", "caps", "-o", "caps", status=2, says="overwrite")
        self.sm("match", "-", "--capacity", "absent", input=PATH, status=3, says="absent")

    def test_a_pair_is_matched_once_and_an_odd_cycle_ends_the_passes(self):
        self.assertEqual(self.pairs(b"a b 1\nb a 3\na b 2\n", "--capacity", 4), ["a b 3"])
        clique = "".join(f"{u} {v}\n" for u in range(5) for v in range(u)).encode()
        report = self.report("-", "--capacity", 3, "--gap", "1%", input=clique,
                             says="no pass can lower this bound")
        self.assertEqual((report["weight"], report["upper_bound"]), (7, 7.5))

    def test_capacity_that_cannot_be_used_keeps_no_edges(self):
        self.sm("convert", self.generate(2000, 1000000), "--bipartite", "-o", "g.sme")
        report = self.report("g.sme", "--source-capacity", "4000000000", "--exact", "-o", "m")
        self.assertEqual((report["matched_edges"], report["optimal"]), (2000, True))
        # Each target's best edge is a proof in one pass, unless some sources have too little room.
        Path("caps").write_text("".join(f"{source},4000000000\n" for source in range(1000)))
        report = self.report("g.sme", "--source-capacity", "caps", "--exact", "-o", "m")
        self.assertEqual((report["matched_edges"], report["optimal"]), (2000, True))
        self.assertGreater(report["passes"], 1)

    def test_verify_refuses_what_is_false(self):
        self.sm("convert", "-", "--bipartite", "--signed", "-o", "g.sme", input=REVIEWS)
        flags = ["--minimize", "--target-capacity", 2]
        self.sm("match", "g.sme", *flags, "-o", "m", "--certificate", "c")
        verify = ["verify", "g.sme", "--matching", "m"]
        self.sm(*verify, status=1, says="is matched twice")
        self.sm(*verify, *flags)
        self.sm(*verify, "--certificate", "c", says="took its capacities as stated")
        self.sm(*verify, "--certificate", "c", "--most-pairs", status=1, says="another objective")
        rows = rows_of("c")

        def check(forged, **options):
            Path("forged").write_text("".join("\t".join(row) + "\n" for row in forged))
            return self.sm(*verify, "--certificate", "forged", **options)

        for i, row in enumerate(rows):
            if row[0] in ("left", "right", "pair", "bonus"):
                check(rows[:i] + rows[i + 1:], status=1)
        check([["bonus", str(2**62)] if row[0] == "bonus" else row for row in rows], status=1,
              says="does not cover")
        second = max(i for i, row in enumerate(rows) if row[0] == "unit")
        check(rows[:second] + [["unit", "2^0"], ["bound", "0"]], status=1, says="does not cover")
        Path("m").write_text("p2\tbob\t1\n")
        check(rows, says="not proved to have the most pairs")
        for text, says in [("p3\tann\t6\np3\tann\t5\n", "m:2: this pair is a loop, or is matched"),
                           ("p1\tann\t9\np2\tann\t7\np3\tann\t6\n", "over its capacity of 2"),
                           ("p1\tann\t9\np2\tann\t8\n", "though one of weight 7")]:
            Path("m").write_text(text)
            self.sm(*verify, "--capacity", 2, status=1, says=says)


if __name__ == "__main__":
    unittest.main()
