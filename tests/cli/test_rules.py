"""How rules are given, refused and explained, and who is left out."""
import gzip
import math
import random
import unittest
from collections import Counter
from pathlib import Path

from support import ProgramTest, parse_json
from test_mpi import MPI_PROGRAM, mpirun

BIDS = ("bids.txt", "--bipartite")


def write(path, rows, delimiter=" "):
    Path(path).write_text("".join(delimiter.join(map(str, row)) + "\n" for row in rows))
    return path


def rows_of(path):
    return [tuple(line.split("\t")) for line in Path(path).read_text().splitlines()]


def random_bids(papers, reviewers, each, seed=1):
    draw = random.Random(seed)
    return [(f"p{p}", f"r{r}", draw.randint(1, 1000))
            for p in range(papers) for r in draw.sample(range(reviewers), each)]


class Rules(ProgramTest):
    def setUp(self):
        super().setUp()
        write("bids.txt", [("p1", "r1", 9), ("p1", "r2", 4), ("p2", "r1", 3), ("p2", "r2", -2),
                           ("p3", "r1", 1)])

    def pairs(self, *arguments, **options):
        self.sm("match", *arguments, "-o", "matching.tsv", **options)
        return sorted(row[:2] for row in rows_of("matching.tsv"))

    def refused(self, *arguments, says, status=1, **options):
        done = self.sm("match", *arguments, status=status, says=says, **options)
        self.assertEqual(done.stdout, b"")
        return done.said


class Pairs(Rules):
    def test_forbidding_is_like_deleting_in_every_mode(self):
        bids = random_bids(400, 300, 30)
        barred = {bid[:2] for bid in bids if bid[2] > 900}
        write("bids.txt", bids)
        write("rest.txt", [bid for bid in bids if bid[:2] not in barred])
        write("no.txt", sorted(barred) + [("p1", "nobody")])
        for mode, is_exact in [((), False), (("--algorithm", "local-ratio"), False),
                               (("--refine",), False), (("--capacity", 3), False),
                               (("--exact", "--keep", 2), True), (("--most-pairs",), True),
                               (("--capacity", 3, "--exact", "--keep", 2), True)]:
            self.assertTrue(barred & set(self.pairs(*BIDS, *mode)), mode)
            self.assertFalse(barred & set(self.pairs(*BIDS, *mode, "--forbid", "no.txt")), mode)
            if is_exact:
                self.assertEqual(self.report(*BIDS, *mode, "--forbid", "no.txt")["weight"],
                                 self.report("rest.txt", "--bipartite", *mode)["weight"], mode)

    def test_forbidding_where_other_threads_sift(self):
        self.generate(1 << 22, 3000000)
        self.sm("match", "graph.sme", "-o", "no.txt")
        self.sm("match", "graph.sme", "--forbid", "no.txt", "--threads", 1, "-o", "one.tsv")
        self.sm("match", "graph.sme", "--forbid", "no.txt", "--threads", 4, "-o", "four.tsv")
        self.assertTrue(Path("one.tsv").read_bytes() == Path("four.tsv").read_bytes())
        self.assertFalse(set(Path("no.txt").read_text().splitlines()) &
                         set(Path("four.tsv").read_text().splitlines()))

    def test_a_file_is_any_table(self):
        expected = [("p1", "r2"), ("p2", "r1")]
        Path("a.gz").write_bytes(gzip.compress(b"p1\tr1\n"))
        for flag, pair in ("--forbid", "p1,r1"), ("--force", "p1,r2"):
            for text in (f"{pair}\n", f"paper,reviewer,why\n{pair},a long story\n",
                         f"# note\nsource;target\n{pair.replace(',', ';')}\n", f"{pair}\n{pair}\n"):
                Path("pairs.csv").write_text(text)
                self.assertEqual(self.pairs(*BIDS, "--exact", flag, "pairs.csv"), expected, text)
        self.assertEqual(self.pairs(*BIDS, "--exact", "--forbid", "a.gz"), expected)
        write("loud.txt", [("P1", "R1")])
        self.assertEqual(self.pairs(*BIDS, "--exact", "--forbid", "loud.txt", "--fold-labels"),
                         expected)
        self.assertEqual(self.pairs(*BIDS, "--exact", "--forbid", write("none.txt", [])),
                         [("p1", "r1")])
        self.refused(*BIDS, "--forbid", write("short.txt", [("p1", "r1"), ("p2",)]),
                     says="short.txt:2: expected the two labels")

    def test_order_matters_only_with_sides(self):
        write("no.txt", [("r1", "p1")])
        self.assertIn(("p1", "r1"), self.pairs(*BIDS, "--exact", "--forbid", "no.txt",
                                               says="no forbidden pair names a label"))
        self.refused(*BIDS, "--forbid", "no.txt", "--strict", says="--strict")
        self.assertEqual(self.report("bids.txt", "--no-bipartite", "--exact", "--forbid",
                                     "no.txt")["weight"], 7)

    def test_a_forced_pair_has_its_best_weight_of_any_sign(self):
        write("bids.txt", [("a", "x", -5), ("a", "x", -2), ("a", "y", 8), ("b", "y", -1)])
        write("yes.txt", [("a", "x")])
        self.assertEqual(self.report(*BIDS, "--force", "yes.txt")["weight"], -2)
        self.assertEqual(self.report(*BIDS, "--force", "yes.txt", "--minimize")["weight"], -6)

    def test_forced_pairs_that_cannot_be_name_their_lines(self):
        write("yes.txt", [("p2", "r2"), ("p1", "r1")])
        said = self.refused(*BIDS, "--force", "yes.txt", "--forbid",
                            write("no.txt", [("p3", "r1"), ("x", "y"), ("p1", "r1")]),
                            says='yes.txt:2: the forced pair "p1" and "r1" is also forbidden')
        self.assertIn("no.txt:3", said)
        for rows, says in [([("p1", "r1"), ("p2", "r1")], 'yes.txt:2: the forced pair "p2" and "r1"'
                            ' is beyond the capacity of "r1", which is 1; it is also forced on '
                            'line 1'),
                           ([("p3", "r2")], 'yes.txt:1: the forced pair "p3" and "r2" is not in'),
                           ([("p8", "r8"), ("p1", "r1")], 'which has no source "p8"')]:
            self.refused(*BIDS, "--force", write("yes.txt", rows), says=says)

    def test_they_count_as_memory(self):
        write("no.txt", ((f"p{i % 999}", f"r{i // 999}") for i in range(900000)))
        self.sm("match", *BIDS, "--memory", "64M", "--threads", 2)
        self.refused(*BIDS, "--memory", "64M", "--threads", 2, "--forbid", "no.txt", status=3,
                     says="--memory")


class Minimums(Rules):
    def test_they_come_before_the_weight(self):
        write("least.csv", [("paper", "minimum"), ("p3", 1), ("p2", 1), ("p9", 0)], ",")
        report = self.report(*BIDS, "--source-minimum", "least.csv")
        self.assertEqual((report["weight"], report["optimal"], report["rules"]),
                         (-1, True, ["source-minimum"]))

    def test_one_above_its_capacity(self):
        said = self.refused(*BIDS, "--minimum", write("least.txt", [("p2", 1), ("p1", 3)]),
                            "--capacity", write("most.txt", [("p1", 2)]),
                            says='least.txt:2: source "p1" has a minimum of 3, above its capacity')
        self.assertIn("most.txt:1", said)

    def test_a_label_without_an_edge_is_a_reason(self):
        self.refused(*BIDS, "--source-minimum", write("least.txt", [("p1", 1), ("p7", 1)]),
                     says='no matching obeys the rules: source "p7" needs 1 pair (least.txt:2)')
        self.refused(*BIDS, "--source-minimum", write("least.txt", [("p3", 1)]),
                     "--forbid", write("no.txt", [("p3", "r1")]), says="this source (p3) needs 1")

    def test_the_reason_names_who_competes_for_whom(self):
        write("bids.txt", [(f"p{p}", f"r{r}", 1) for p in range(1, 6) for r in range(1, 4)])
        said = self.refused(*BIDS, "--source-capacity", 3, "--source-minimum", 3,
                            "--target-capacity", 4, says="need 15 pairs")
        self.assertRegex(said, r"these 5 sources \(p\d, p\d, p\d and 2 more\) need 15 pairs, and "
                               r"the 3 targets that can take them \(r\d, r\d, r\d\) have room "
                               r"for 12")

    def test_what_needs_sides_or_an_objective_is_refused(self):
        write("yes.txt", [("p1", "r1")])
        for flags, says in [(("--minimum", 2), "above 1 needs a bipartite graph"),
                            (("--source-minimum", 1), "need a bipartite graph"),
                            (("--spread", "source", "--minimize"), "needs a bipartite graph"),
                            (("--force", "yes.txt", "--capacity", 2, "--gap", 0.1), "single pairs"),
                            (("--spread", "source"), "needs --minimize or --most-pairs")]:
            self.refused("bids.txt", "--no-bipartite", *flags, status=2, says=says)

    def test_a_spread(self):
        write("bids.txt", [("a", "x", 1), ("a", "y", 1), ("b", "y", 50)])
        flags = (*BIDS, "--minimize", "--source-capacity", 2)
        self.assertEqual(self.pairs(*flags), [("a", "x"), ("a", "y")])
        self.assertEqual(self.pairs(*flags, "--spread", "source"), [("a", "x"), ("b", "y")])


class Unmatched(Rules):
    def left_out(self, *arguments):
        self.sm("match", *arguments, "--unmatched", "out.tsv")
        return sorted(rows_of("out.tsv"))

    def test_sides_and_capacities(self):
        self.assertEqual(self.left_out(*BIDS, "--exact", "--target-capacity", 3),
                         [("r2", "target", "3")])
        write("bids.txt", [("007", "b", 5), ("b", "7", 1)])
        for mode in (), ("--refine",), ("--algorithm", "local-ratio"), ("--most-pairs",):
            self.assertEqual(self.left_out("bids.txt", *mode), [("7", "vertex", "1")])

    def test_those_without_a_usable_edge(self):
        for prefix, count in ("", 3), ("", 90000), ("name", 90000):
            rows = [(f"{prefix}{i}", f"{prefix}{i}", int(i % 3 == 0)) for i in range(count)]
            write("bids.txt", rows + [(f"{prefix}1", f"{prefix}0", 0)])
            self.assertEqual(set(self.left_out(*BIDS, "--weight-column", 3)),
                             {(label, side, "1") for label, _, weight in rows if weight == 0
                              for side in ("source", "target")})

    def test_it_is_as_safe_as_any_output(self):
        write("no.txt", [("p1", "r1")])
        self.refused(*BIDS, "--forbid", "no.txt", "--unmatched", "no.txt", status=2,
                     says="would overwrite")
        Path("out.tsv").write_text("old")
        self.refused(*BIDS, "--minimum", 1, "--unmatched", "out.tsv", says="no matching obeys")
        self.assertEqual(Path("out.tsv").read_text(), "old")


class AtScale(Rules):
    """The points have too many pairs to be listed, so they are searched."""

    def write_points(self, dimensions):
        draw = random.Random(dimensions)
        sides = [{f"{name}{i}": [draw.randrange(10**5) for _ in range(dimensions)]
                  for i in range(count)} for name, count in (("a", 600), ("b", 1500))]
        for path, side in zip(("a.csv", "b.csv"), sides):
            write(path, [("id", *"xyz"[:dimensions])] + [(k, *at) for k, at in side.items()], ",")
        write("no.txt", [(a, b) for a, at in sides[0].items()
                         for b in sorted(sides[1], key=lambda b: math.dist(at, sides[1][b]))[:12]
                         if a != "a0"], "\t")
        write("yes.txt", [("a0", "b0")])
        return "a.csv", "b.csv", "--points", "--forbid", "no.txt", "--force", "yes.txt"

    def on_ranks(self, *arguments, **options):
        if not MPI_PROGRAM.exists():
            self.skipTest("needs shadowmatch-mpi")
        return self.sm("match", *arguments, program=MPI_PROGRAM, wrapper=mpirun(3), **options)

    def assert_alike_on_ranks(self, *problem):
        self.on_ranks(*problem, "-o", "matching.tsv", "--report", "ranks.json")
        divided, whole = parse_json(Path("ranks.json").read_text()), self.report(*problem)
        self.assertTrue(divided["optimal"] and divided["passes"] > 1)
        self.assertAlmostEqual(divided["weight"], whole["weight"], 4)

    def test_searched_points_are_like_listed_ones(self):
        for dimensions in 1, 2:
            problem = self.write_points(dimensions)
            pairs = set(self.pairs(*problem))
            self.assertIn(("a0", "b0"), pairs)
            self.assertFalse(pairs & set(rows_of("no.txt")))
            searched, listed = self.report(*problem), self.report(*problem, "--keep", 1024)
            self.assertTrue(searched["optimal"])
            self.assertAlmostEqual(searched["weight"], listed["weight"], 4)

    def test_points_on_ranks(self):
        self.assert_alike_on_ranks(*self.write_points(2))

    def test_edges_on_ranks(self):
        bids = random_bids(300, 200, 60)
        self.sm("convert", write("bids.txt", bids), "--bipartite", "--signed", "--block-edges", 500,
                "-o", "bids.sme")
        forced = [bids[0][:2], bids[-1][:2]]
        write("no.txt", [bid[:2] for bid in bids[1:-1] if bid[2] > 950])
        flags = ("bids.sme", "--keep", 2, "--source-capacity", 2, "--target-capacity", 5,
                 "--forbid", "no.txt", "--force", write("yes.txt", forced))
        self.assert_alike_on_ranks(*flags, "--target-minimum", 3)
        pairs = [row[:2] for row in rows_of("matching.tsv")]
        self.assertLessEqual(set(forced), set(pairs))
        self.assertEqual(list(Counter(r for _, r in pairs).values()), [3] * 200)
        self.assertRegex(self.on_ranks(*flags, "--target-minimum", 4, status=1).said,
                         r"these \d+ targets \(r\d+, ")


if __name__ == "__main__":
    unittest.main()
