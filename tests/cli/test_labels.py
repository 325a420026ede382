"""Labels that differ only in case, normal form or kind of space."""
import random
import unicodedata
import unittest
from pathlib import Path

from support import ProgramTest

TWINS = [("Elm Bay", "elm bay"), ("Zo\u00eb", "Zoe\u0308"), ("Elm Bay", "Elm\u00a0Bay"),
         ("Elm", "Elm\u00a0"),
         ("Stra\u00dfe", "STRASSE"), ("\u212aelvin", "kelvin"), ("\ud55c", "\u1112\u1161\u11ab"),
         ("q\u0323\u0307", "Q\u0307\u0323"), ("\u03b1\u0345\u0301", "\u03ac\u03b9"),
         ("42", "42\u2009"),
         ("x" * 70 + "a", "x" * 70 + "A"), ("\u00c9" * 9000, "\u00e9" * 9000)]
STRANGERS = [("Zo\u00eb", "Zoe"), ("x\u00b2", "x2"), ("a@", "a`"), ("Elm Bay", "ElmBay"),
             ("\u0131", "i"),
             ("q\u0301\u0300", "q\u0300\u0301"), ("\u00a0", "\u2009")]


def write(rows, name="g.tsv"):
    Path(name).write_text("source\ttarget\tweight\n" + "".join(f"{u}\t{v}\t{w}\n" for u, v,
                                                               w in rows), "utf-8")


def key(label):
    return unicodedata.normalize("NFD", unicodedata.normalize("NFD", label).casefold())


class Folding(ProgramTest):
    def stored(self, *options, source="g.tsv"):
        self.sm("convert", source, "-o", "out.sme", "--strict", *options)
        return [tuple(line.split("\t"))
                for line in self.sm("dump", "out.sme").stdout.decode().splitlines()]

    def test_twins_earn_a_warning_that_either_option_ends(self):
        for first, second in TWINS + [pair[::-1] for pair in TWINS if pair[0] != "42"]:
            with self.subTest(first=first[:9], second=second[:9]):
                write([(first, "Oak", 4), ("Yew", second, 5)])
                warning, = self.report("g.tsv")["warnings"]
                self.assertRegex(warning, "--fold-labels.*--text-labels")
                self.assertEqual(self.stored("--fold-labels"),
                                 [(first, "Oak", "4"), ("Yew", first, "5")])
                self.assertEqual(self.stored("--text-labels")[1][1], second)

    def test_other_labels_stay_apart(self):
        for first, second in STRANGERS:
            write([(first, "Oak", 4), ("yew", second, 5)])
            for options in [], ["--fold-labels"]:
                self.assertEqual(self.stored(*options)[1][1], second)

    def test_bytes_that_are_not_utf8_are_not_folded(self):
        Path("g.tsv").write_bytes(b"source\ttarget\n\x83A\tb\n\x83a\tc\nd\xe2\tC\n")
        self.assertEqual(self.report("g.tsv", "--fold-labels")["vertices"], 5)

    def test_sides_are_folded_apart(self):
        write([("Ann", "ann", 1), ("Bo", "Cy", 2)])
        self.assertEqual(self.stored("--bipartite"), self.stored("--bipartite", "--fold-labels"))
        self.assertEqual(self.report("g.tsv", "--fold-labels")["dropped_loops"], 1)

    def test_one_late_twin_is_found(self):
        write([(f"User_{i}", f"item_{i}", 1) for i in range(50000)] + [("USER_777", "item_1", 1)])
        self.sm("match", "g.tsv", "--strict", status=1, says='"User_777" and "USER_777"')

    def test_many_rows_fold_as_in_python(self):
        pick, firsts = random.Random(1), {}
        letters = "aAsS\u00df\u00e5\u212b\u03c3\u03c2\u03a3\u1f82\u0130\u0301\u0323\u0345"
        rows = [["".join(pick.choices(letters, k=4)) for _ in "uv"] for _ in range(20000)]
        write((u, v, 1) for u, v in rows)
        expected = [(firsts.setdefault((0, key(u)), u), firsts.setdefault((1, key(v)), v), "1")
                    for u, v in rows]
        self.assertTrue(self.stored("--bipartite", "--fold-labels") == expected)

    def test_a_matrix_and_an_edge_file(self):
        Path("m.csv").write_text(",x,y\nAnn,1,\nann,,2\n")
        self.sm("convert", "m.csv", "--format", "matrix", "-o", "g.sme", says="--fold-labels")
        expected = [("Ann", "x", "1"), ("Ann", "y", "2")]
        self.assertEqual(self.stored("--fold-labels", "--format", "matrix", source="m.csv"),
                         expected)
        self.assertEqual(self.stored("--fold-labels", source="g.sme"), expected)

    def test_capacities_and_verify(self):
        write([("Ann", "x", 1), ("ann", "y", 2)])
        Path("caps.csv").write_text("ANN,2\n")
        self.stored("--bipartite", "--fold-labels")
        options = ["--source-capacity", "caps.csv", "--fold-labels"]
        report = self.report("out.sme", *options, "--exact", "-o", "m.tsv", "--certificate",
                             "proof")
        self.assertEqual((report["weight"], report["warnings"]), (3, []))
        self.sm("verify", "out.sme", "--matching", "m.tsv", "--certificate", "proof", *options)
        self.sm("verify", "out.sme", "--matching", "m.tsv", *options[:2], status=1,
                says="matched twice")
        self.stored("--bipartite", "--text-labels")
        self.sm("verify", "out.sme", "--matching", "m.tsv", *options, status=1,
                says="convert it with")
        Path("caps.csv").write_text("ANN,2\nann,3\n")
        self.sm("match", "g.tsv", "--bipartite", *options, status=1, says="listed twice")


if __name__ == "__main__":
    unittest.main()
