"""Certificates under rules, true and tampered with, before verify and the independent checker."""
import math
import random
import re
import unittest
from pathlib import Path

from check_certificate import Proof, rows_of
from support import FIXTURES, ProgramTest

PAGE = (FIXTURES.parent / "docs" / "certificate.md").read_text()
# Rows are written here with spaces for tabs, and commas between them.
PATH, SPREAD = (text.strip().replace("\t", " ").replace("\n", ",")
                for text in re.findall(r"```text\n(certificate\t4.*?)```", PAGE, re.S))
PATH_EDGES, PATH_PAIRS = "a b 5,b c 1,a d 9,d e 2,e d 7", "b c 1,d e 7"
SPREAD_EDGES, SPREAD_PAIRS = "p r 5,p s 5,q s 1", "p r 5,q s 1"
OPTIMAL = "proved to be 100% of the optimum"


def write(path, text):
    Path(path).write_text(text.replace(" ", "\t").replace(",", "\n") + "\n")
    return path


def changed(text, *changes):
    for old, new in zip(changes[::2], changes[1::2]):
        assert old in text, old
        text = text.replace(old, new, 1)
    return text


class Claims(ProgramTest):
    def store(self, edges, pairs, *flags):
        self.sided = "--bipartite" in flags
        write("m", pairs)
        self.sm("convert", write("edges", edges), "--signed", "--format", "edgelist",
                "--weight-column", 3, *flags, "-o", "g.sme")

    def verify(self, certificate, *options, **expected):
        return self.sm("verify", "g.sme", "--matching", "m", "--certificate",
                       write("c", certificate), *options, **expected).said

    def exact_loss(self):
        return Proof(rows_of("c"), rows_of("edges"), self.sided).loss(rows_of("m"))

    def loss(self, certificate):
        said = self.verify(certificate)
        found = re.search(r"possible loss is (\S+),", said)
        loss = 0 if OPTIMAL in said else float(found[1]) if found else math.inf
        self.assertEqual(loss, self.exact_loss(), said)
        return loss

    def refused(self, certificate, says):
        with self.subTest(certificate=certificate):
            self.verify(certificate, status=1, says=says)
            self.assertRaises(ValueError, self.exact_loss)


class WithoutSides(Claims):
    def setUp(self):
        super().setUp()
        self.store(PATH_EDGES, PATH_PAIRS)

    def test_the_example_is_optimal_and_says_what_it_assumes(self):
        self.assertEqual(self.loss(PATH), 0)
        said = self.verify(PATH, says="assumes 1 minimum, 1 forced pair, 1 forbidden pair; give")
        self.assertIn("no matching weighs more than 8\n", said)

    def test_the_bound_needs_no_matching(self):
        self.sm("verify", "g.sme", "--certificate", write("c", PATH), says="weighs more than 8\n")
        write("c", changed(PATH, "force d e", "force d e,force a c", "bound 1", "bound 5"))
        self.sm("verify", "g.sme", "--certificate", "c", status=1, says='edge between "a" and "c"')

    def test_a_worse_parallel_edge_of_a_forced_pair_is_a_loss(self):
        write("m", "b c 1,d e 2")
        self.assertEqual(self.loss(PATH), 5)

    def test_a_forced_sentinel_hides_no_loss(self):
        self.store("a b 5,b c 1,a d 9,d e 1e30", "b c 1,d e 1e30")
        self.assertEqual(self.loss(changed(PATH, "c -4", "c -3", "bound 1", "bound 2")), 1)

    def test_a_bound_may_be_negative(self):
        self.store("a b 5,b c -3,a d 9,d e 7", "b c -3,d e 7")
        self.assertEqual(self.loss(changed(PATH, "c -4", "c -8", "bound 1", "bound -3")), 0)

    def test_forced_pairs_add_to_the_most_pairs(self):
        self.store("a b 1,c d 1,e f 1,f g 1,f h 1", "a b 1,c d 1,e f 1")
        proof = ("certificate 4,objective most-pairs,force a b,unit 2^0,bonus -1,bound 0,"
                 "unit 2^0,vertex c 1 0,vertex f 1 0,bound 2")
        self.assertEqual(self.loss(proof), 0)
        write("m", "a b 1,c d 1")
        self.assertEqual(self.loss(proof), math.inf)

    def test_a_matching_must_obey(self):
        for pairs, says in [("a b 5,d e 7", '"c" is in 0 pairs, under its minimum of 1'),
                            ("b c 1", '"d" and "e" is missing, though forced by c:4'),
                            ("b c 1,d a 9", 'm:2: the pair of "d" and "a" is forbidden by c:5')]:
            write("m", pairs)
            self.refused(PATH, says)

    def test_it_may_assume_no_rule_but_those_given(self):
        rules = [("--minimum", write("least", "c 1")), ("--force", write("force", "e d")),
                 ("--forbid", write("forbid", "d a,a b,a nobody"))]
        said = self.verify(PATH, *sum(rules, ()), says=OPTIMAL)
        self.assertIn("1 forbidden pair\n", said)
        for i, says in enumerate(['a minimum of 1 for "c"', "c:4: the certificate forces",
                                  "c:5: the certificate forbids"]):
            self.verify(PATH, *sum(rules[:i] + rules[i + 1:], ()), status=1, says=says)
        self.sm("verify", "g.sme", "--certificate", "c", *rules[0], "--forbid",
                write("both", "a d,d e"), status=1, says="the certificate forces")

    def test_given_rules_need_no_certificate(self):
        for option, rows, status, says in [
            ("--minimum", "b 1,c 1,a 0", 0, "m: obeys"),
            ("--minimum", "a 1", 1, '"a" is in 0 pairs, under its minimum of 1'),
            ("--minimum", "z 1", 1, '"z" needs 1 pair'),
            ("--force", "c b", 0, "m: obeys"),
            ("--force", "c b,b d", 1, 'rule:2: the forced pair "b" and "d" is missing from m'),
            ("--force", "c b,d z", 1, "is missing from m"),
            ("--forbid", "a b,c d", 0, "m: obeys"),
            ("--forbid", "a b,e d", 1, 'm:2: the pair of "d" and "e" is forbidden by rule'),
        ]:
            self.sm("verify", "g.sme", "--matching", "m", option, write("rule", rows),
                    status=status, says=says)

    def test_tampering(self):
        for *changes, says in [
            ("certificate 4", "certificate 3", ':3: expected "unit"'),
            ("minimum vertex c 1,", "", 'y "-4" is not'),
            ("vertex c 1", "vertex c 0", "not from 1 to its capacity"),
            ("vertex c 1", "vertex c 2", "not from 1 to its capacity"),
            ("force", "minimum vertex c 1,force", "two minimums"),
            ("force", "capacity vertex a 1,force", "in that order"),
            ("force d e,forbid a d", "forbid a d,force d e", "in that order"),
            ("force d e,", "", "does not cover"),
            ("force d e", "force d e,force a e", '"e" is forced over its capacity'),
            ("force", "spread source,force", "needs a bipartite graph"),
            ("forbid a d,", "", 'does not cover the edge between "a" and "d"'),
            ("forbid a d", "forbid a d,forbid d a", "listed twice"),
            ("forbid a d", "forbid a d,forbid e d", "listed twice"),
            ("forbid a d", "forbid a d,forbid a a", "a loop"),
            ("forbid a d", "forbid a d,forbid a z", 'no vertex "z"'),
            ("c -4", "c -5", "bound 1", "bound 0", 'does not cover the edge between "b" and "c"'),
            ("c -4", f"c -{2**190}", "below 2^190"),
            ("bound 1", "bound -1", "do not add up"),
            ("bound 1", "vertex d 9 0,bound 10", "do not add up"),
            ("bonus 0", "bonus 0,step 0", "expected pair"),
        ]:
            self.refused(changed(PATH, *changes), says)


class WithASpread(Claims):
    def setUp(self):
        super().setUp()
        self.store(SPREAD_EDGES, SPREAD_PAIRS, "--bipartite")

    def test_only_the_most_even_of_the_largest_is_optimal(self):
        self.assertEqual(self.loss(SPREAD), 0)
        self.verify(SPREAD, says="assumes a spread over the sources")
        for pairs in "p r 5,p s 5", "p r 5":
            write("m", pairs)
            self.assertEqual(self.loss(SPREAD), math.inf)
            self.verify(SPREAD, says="not proved to have the most pairs and the most even spread")

    def test_the_spread_must_be_the_one_given(self):
        self.verify(SPREAD, "--most-pairs", "--spread", "source", says=OPTIMAL)
        plain = "certificate 2,objective most-pairs,unit 2^0,bonus -5,bound 0"
        for proof, *options in [(SPREAD, "--spread", "target"), (SPREAD, "--minimum", 1),
                                (plain, "--spread", "source")]:
            self.verify(proof, "--most-pairs", *options, status=1, says="another spread")

    def test_the_second_bound_may_be_less_than_a_step_above(self):
        for y, loss in (7, 0), (8, math.inf):
            proof = changed(SPREAD, "2^-1,step 1,right r 2 0,right s 2 0,bound 4",
                            f"2^-3,step 4,right r 8 0,right s {4 + y} 0,bound {12 + y}")
            self.assertEqual(self.loss(proof), loss)

    def test_it_proves_nothing_of_the_loads_without_a_second_dual(self):
        self.assertEqual(self.loss(SPREAD[:SPREAD.index(",unit 2^-1")]), math.inf)

    def test_a_smaller_step_raises_the_best_load(self):
        self.assertEqual(self.loss(changed(SPREAD, "step 4", "step 3", "bound 6", "bound 7")), 1)

    def test_a_vertex_without_a_row_counts(self):
        write("m", "p r 5,p s 5")
        proof = changed(SPREAD, "spread", "minimum left p 2,spread", "left p 4 0,", "",
                        "r 1", "r 5", "s 1", "s 5", "bound 4", "bound 3")
        self.assertEqual(self.loss(proof), 0)

    def test_tampering(self):
        for *changes, says in [
            ("spread source", "spread both", 'expected one "spread"'),
            ("spread source", "spread source,spread source", 'expected one "spread"'),
            ("spread source", "spread target", "do not add up"),
            ("most-pairs", "heaviest", "most-pairs or minimize"),
            ("step 4,", "", 'expected "step"'),
            ("step 4", "step -4", 'expected "step"'),
            ("step 4", f"step {2**190}", 'expected "step"'),
            ("step 4", "step 3", "do not add up"),
            ("step 1", "step 0", "a power of two"),
            ("step 1", "step 2", "at most 1/2"),
            ("2^-1,step 1,right r 2 0,right s 2 0,bound 4",
             "2^-3,step 3,right r 8 0,right s 8 0,bound 16", "a power of two"),
        ]:
            self.refused(changed(SPREAD, *changes), says)

    def test_huge_steps_do_not_wrap_around(self):
        names, most = [f"p{i}" for i in range(9)], 2**32 - 1
        self.store(",".join(f"{name} r 0" for name in names), "p0 r 0", "--bipartite")
        rows = [f"{word} left {name} {most}" for word in ("capacity", "minimum") for name in names]
        total = -9 * (2**190 - 1) * math.comb(most, 2) % 2**256 - 2**256
        self.refused(f"certificate 4,objective minimize,{','.join(rows)},spread source,unit 2^0,"
                     f"bonus 0,step {2**190 - 1},bound {total}", "less than any bound")


class Golden(Claims):
    def test_version_4_proves_what_it_always_did(self):
        for name, flags in [("rules", []), ("spread", ["--bipartite"])]:
            edges, pairs, proof = ((FIXTURES / "golden" / f"{name}.{part}.tsv").read_text().strip()
                                   for part in ("edges", "matching", "certificate"))
            self.store(edges, pairs, *flags)
            self.assertEqual(self.loss(proof), 0)
            self.refused(re.sub("forbid.*\n", "", proof), "does not cover")


class OfPoints(ProgramTest):
    PROOF = ("certificate 4,objective minimize,minimum vertex c 1,unit 2^0,bonus 4,vertex a 0 0,"
             "vertex b 3 0,vertex c 1 0,bound 4,unit 2^0,vertex a 2 0,vertex b 2 0,vertex c -1 0,"
             "bound 3")

    def verify(self, certificate, *options, **expected):
        Path("points.csv").write_text("id,x\na,0\nb,1\nc,3\n")
        self.sm("verify", "points.csv", "--points", "--certificate", write("c", certificate),
                *options, **expected)

    def test_a_negative_y_takes_from_its_partners(self):
        self.verify(self.PROOF)
        short = changed(self.PROOF, "b 2 0", "b 1 0", "bound 3", "bound 2")
        self.verify(short, status=1, says='does not cover the edge between "b" and "c"')
        self.verify(changed(short, "unit", "forbid c b,unit"))

    def test_a_match_under_all_rules_is_proved_for_the_points_and_for_their_edges(self):
        r = random.Random(1)
        Path("points.csv").write_text("id,treat,x,y\n" + "".join(
            f"n{i},{int(i < 40)},{r.random()},{r.random()}\n" for i in range(110)))
        points = ["points.csv", "--points", "--group", "treat=1", "--max-distance", 0.4]
        self.sm("convert", *points, "-o", "g.sme")
        self.sm("dump", "g.sme", "-o", "edges")
        pairs = [f"{u} {v}" for u, v, _ in r.sample(rows_of("edges"), 300)]
        rules = ["--minimize", "--source-capacity", 3, "--spread", "source", "--source-minimum", 1,
                 "--force", write("force", pairs[0]),
                 "--forbid", write("forbid", ",".join(pairs[1:]))]
        self.sm("match", *points, *rules, "-o", "m", "--certificate", "c")
        for graph in points, ["g.sme"]:
            self.sm("verify", *graph, *rules, "--matching", "m", "--certificate", "c", says=OPTIMAL)
        self.assertLess(Proof(rows_of("c"), rows_of("edges"), True).loss(rows_of("m")), 1e-9)

    def test_a_forced_pair_counts_its_distance_and_must_be_allowed(self):
        proof = "certificate 4,objective minimize,force a c,unit 2^0,bonus 0,bound 0"
        self.verify(proof, says="none with 1 costs less than 3\n")
        self.verify(proof, "--matching", write("m", "c a 3"), says=OPTIMAL)
        self.verify(proof, "--max-distance", 2, status=1, says='no edge between "a" and "c"')


if __name__ == "__main__":
    unittest.main()
