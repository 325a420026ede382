"""Certificates: true ones pass both checkers, and false ones neither."""
import csv
import math
import random
import re
import unittest
from fractions import Fraction
from pathlib import Path

from check_certificate import check, rows_of
from shapes import as_text, odd_clusters
from support import FERRIES, FIXTURES, ProgramTest

TRIANGLE = b"a b 3\nb c 3\na c 3\nc d 1\n"
ODD_LABELS = ('"a\tb",#c,1.5\n"say ""x""", padded ,2\n"two\nlines",007,1e-3\n7,{set},4\n'
              '"a\tb"," x ",2.25\n7,7,9\n').encode() + b"caf\xe9,bound,1\n"


class Certificates(ProgramTest):
    def store(self, text, *flags):
        self.sm("convert", "-", "-o", "g.sme", *flags, input=text)
        self.sm("dump", "g.sme", "-o", "edges")

    def test_every_mode_with_a_dual_proves_its_bound(self):
        extremes = b"1 2 1e300\n2 3 1.5e300\n1 3 1e300\n4 5 5e-324\n5 6 1e-10\n"
        for text, sides in [(FERRIES.read_bytes(), []), (ODD_LABELS, []), (extremes, []),
                            (ODD_LABELS, ["--bipartite"]), (b"1 2 5e-324\n2 3 1e-323\n", []),
                            (b"1 1 1\n", []), (as_text(odd_clusters, 1), [])]:
            self.store(text, *sides)
            for mode in ["--algorithm local-ratio", "--refine", "--refine --keep 2", "--exact",
                         "--passes 1 --keep 2", "--gap 5% --keep 2"]:
                with self.subTest(text=text[:20], mode=mode):
                    report = self.report("g.sme", *mode.split(), "-o", "m", "--certificate", "c")
                    bound = check(rows_of("c"), rows_of("edges"), bool(sides))
                    self.assertLessEqual(bound, Fraction(report["upper_bound"]))
                    self.assertGreater(bound, math.nextafter(report["upper_bound"], -1))
                    self.sm("verify", "g.sme", "--matching", "m", "--certificate", "c",
                            says="of the optimum")

    def test_generated_graphs_and_bounds_beyond_a_double(self):
        self.store(b"1 2 1.7e308\n3 4 1.7e308\n")
        for graph in ["g.sme", self.generate(300, 5000), self.generate(4000000000, 50, "few.sme")]:
            self.assertTrue(self.report(graph, "--exact", "--keep", 2, "-o", "m",
                                        "--certificate", "c")["optimal"])
            self.sm("verify", graph, "--matching", "m", "--certificate", "c", says="100%")

    def test_the_example_of_the_specification_and_its_faults(self):
        page = (FIXTURES.parent / "docs" / "certificate.md").read_text()
        true = re.search(r"```text\n(.*?)```", page, re.S)[1]
        self.store(TRIANGLE)
        Path("m").write_text("a\tb\t3\n")
        self.sm("verify", "g.sme", "--certificate", "-", input=true.encode(), says="more than 4")
        self.sm("verify", "g.sme", "--certificate", "-", "--matching", "m", input=true.encode(),
                says="at least 75.0% of the optimum")
        for old, new, says in [
            (true, "", "the certificate is empty"),
            ("bound\t4\n", "", "truncated"),
            ("bound\t4\n", "bound\t4\nbound\t4\n", ":9: a row follows the bound"),
            ("bound\t4", "bound\t3", ":8: the rows above do not add up"),
            ("certificate\t1", "a\tb\t3", ":1: not a certificate"),
            ("certificate\t1", "certificate\t5", ":1: a certificate of version 5"),
            ("2^0", "10^0", ':2: expected "unit"'),
            ("2^0", "2^-1", 'not cover the edge between "a" and "b" of weight 3; 4 edges'),
            ("set\t1\t3\t0", "set\t1\t3\t1", ':3: the enclosing set "1"'),
            ("set\t1", "set\t2", ":3: expected set 1"),
            ("a\t0\t1", "a\t-1\t1", ':4: y "-1" is not a whole number'),
            ("a\t0\t1", "a\t0\t0", 'not cover the edge between "a" and "b"'),
            ("d\t1\t0", "d\t1\t1", ":8: the rows above do not add up"),
            ("vertex\tb", "vertex\ta", ':5: "a" is listed twice: also on line 4'),
            ("vertex\td", "vertex\te", ':7: the graph has no vertex "e"'),
            ("vertex\td", "left\td", ":7: this vertex has a side"),
            ("vertex\td", "node\td", ":7: expected set, vertex"),
        ]:
            self.sm("verify", "g.sme", "--certificate", "-", status=1, says=says,
                    input=true.replace(old, new).encode())

    def test_a_shortfall_of_one_bit_is_seen(self):
        self.store(b"a b 1.0000000000000002\n")
        for y, status in [(2**8, 0), (2**8 - 1, 1)]:
            self.sm("verify", "g.sme", "--certificate", "-", status=status, input=(
                f"certificate\t1\nunit\t2^-60\nvertex\ta\t{2**60}\t0\nvertex\tb\t{y}\t0\n"
                f"bound\t{2**60 + y}\n").encode())

    def test_both_checkers_agree_on_altered_certificates(self):
        self.store(as_text(odd_clusters, 0))
        self.sm("match", "g.sme", "--exact", "--certificate", "true")
        edges, rng, verdicts = rows_of("edges"), random.Random(1), []
        for _ in range(60):
            rows = rows_of("true")
            row = rng.choice(rows[2:rng.choice([20, -1])])
            column = rng.choice([2, 3])
            row[column] = str(max(0, int(row[column]) + rng.choice([-1, 1])))
            rows[-1][1] = str(honest_total(rows))
            with open("altered", "w", newline="") as file:
                csv.writer(file, delimiter="\t", lineterminator="\n").writerows(rows)
            try:
                verdicts.append(bool(check(rows, edges)))
            except ValueError:
                verdicts.append(False)
            self.sm("verify", "g.sme", "--certificate", "altered", status=int(not verdicts[-1]))
        self.assertTrue(10 < sum(verdicts) < 50)


def honest_total(rows):
    """So that an altered certificate is judged by its edges."""
    sizes, total = {}, 0
    for kind, name, value, within in reversed(rows[2:-1]):
        size = sizes.get(name, 0) if kind == "set" else 1
        sizes[within] = sizes.get(within, 0) + size
        total += int(value) * (size // 2 if kind == "set" else 1)
    return total


if __name__ == "__main__":
    unittest.main()
