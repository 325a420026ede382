"""What inputs say of their vertices: that they exist, their sides and their capacities."""
import unittest
from pathlib import Path

from support import ProgramTest, unsanitized

MTX = "%%MatrixMarket matrix coordinate real general\n"
TRADE = ["--minimize", "--unmatched-cost", 10]

# Each has seven vertices, and one edge, which costs 3.
DECLARED = {
    "wide.mtx": (MTX + "3 4 1\n2 3 3\n", []),
    "square.mtx": (MTX + "7 7 2\n2 3 3\n5 5 1\n", []),
    "plain.csv": ("NA,NA,NA,NA\nNA,NA,3,NA\nNA,NA,NA,NA\n",
                  ["--format", "matrix", "--missing", "NA", "--no-header"]),
    "named.csv": (",w,x,y,z\na,,,,\nb,,,3,\nc,,,,\n", ["--format", "matrix"]),
    "out.sym": ("% sym posweighted\n% 1 7 7\n2 3 3\n", []),
    "out.bip": ("% bip posweighted\n% 1 3 4\n2 3 3\n", []),
    "ranked.csv": ("a\nb,,NA,x\nc,NA\nd,,\ne\nf\n",
                   ["--format", "ranked", "--missing", "NA", "--no-header"]),
    "g.gr": ("p sp 7 1\na 2 3 3\n", []),
    "sided.gr": ("p sp 7 1\na 2 3 3\n", ["--bipartite"]),
    "g.asn": ("p asn 7 1\nn 1\nn 2\na 2 3 3\n", []),
    "g.graph": ("7 1 1\n\n3 3\n2 3\n\n\n\n\n", []),
}


class Declared(ProgramTest):
    def test_vertices_without_edges_are_left_out_and_charged(self):
        for name, (text, options) in DECLARED.items():
            with self.subTest(name):
                Path(name).write_text(text)
                self.sm("convert", name, *options, "--signed", "-o", "g.sme")
                for source in [name, *options], ["g.sme"]:
                    report = self.report(*source, *TRADE, "-o", "m.tsv", "--certificate", "proof")
                    self.assertEqual((report["unmatched"], report["upper_bound"]), (5, 53))
                    self.sm("verify", "g.sme", "--matching", "m.tsv", "--certificate", "proof",
                            says="53")
                    self.assertEqual(self.report(*source)["unmatched"], 5)

    def test_no_edge_at_all(self):
        Path("g.mtx").write_text(MTX + "2 3 0\n")
        self.assertEqual(self.report("g.mtx", *TRADE)["upper_bound"], 50)

    def test_konect_counts_name_only_numbers_from_1(self):
        for row, *options in ["0 1"], ["a b"], ["1 9"], ["1 2", "--format", "edgelist"]:
            Path("out.g").write_text(f"% sym unweighted\n% 1 3 3\n{row}\n")
            self.assertEqual(self.report("out.g", *options)["unmatched"], 0)

    def test_parts_declare_a_vertex_once(self):
        Path("a.mtx").write_text(MTX + "3 4 1\n2 3 3\n")
        Path("b.mtx").write_text(MTX + "3 5 1\n1 1 3\n")
        self.assertEqual(self.report("a.mtx", "b.mtx", *TRADE)["unmatched"], 4)

    @unsanitized
    def test_a_huge_shape_is_only_counted(self):
        rows, columns = 10**12, 3 * 10**9
        Path("g.mtx").write_text(MTX + f"{rows} {columns} 1\n2 3 3\n")
        report = self.report("g.mtx", *TRADE, "--target-capacity", 2)
        self.assertEqual(report["upper_bound"], 3 + 10 * (rows + 2 * columns - 2))
        self.assertLess(report["peak_rss_bytes"], 100 << 20)
        self.assertEqual(self.report("g.mtx", "--strict")["unmatched"], rows + columns - 2)
        self.sm("convert", "g.mtx", "--signed", "-o", "g.sme",
                says="warning: g.mtx: too many declared")


class Assignment(ProgramTest):
    def test_side_capacities(self):
        for arc in "a 3 2 6", "a 2 3 6":
            Path("g.asn").write_text(f"p asn 5 3\nn 3\nn 4\nn 5\na 3 1 5\n{arc}\na 4 1 1\n")
            self.sm("convert", "g.asn", "-o", "g.sme")
            for source in "g.asn", "g.sme":
                report = self.report(source, "--exact", "--source-capacity", 2)
                self.assertEqual((report["weight"], report["unmatched"]), (11, 4))

    def test_sides_that_the_arcs_belie_are_not_used(self):
        for arcs in 1, 200000:
            head = f"p asn 4 {arcs + 1}\nn 1\nn 2\n" + "a 1 3 1\n" * arcs
            for last, bipartite in ("a 2 4 9\n", True), ("a 4 2 9\n", True), ("a 1 2 9\n", False):
                Path("g.asn").write_text(head + last)
                report = self.report("g.asn", "--exact")
                self.assertEqual((report["bipartite"], report["weight"]),
                                 (bipartite, 9 + bipartite))
        self.assertEqual(self.report("-", "--exact", input=Path("g.asn").read_bytes())["weight"], 9)
        self.sm("match", "g.asn", "--source-capacity", 2, status=1, says="an arc ends at vertex 2")

    def test_no_bipartite(self):
        Path("g.asn").write_text("p asn 2 1\nn 1\na 1 2 5\n")
        self.assertFalse(self.report("g.asn", "--no-bipartite")["bipartite"])


class Capacities(ProgramTest):
    def test_a_label_without_edges_earns_a_warning(self):
        Path("bids.csv").write_text("paper,reviewer,score\np1,r1,5\np2,r1,4\n")
        Path("limits.csv").write_text("r1,2\nr8,3\nr9,3\n")
        for goal in [], ["--exact"]:
            words = ["bids.csv", "--bipartite", "--target-capacity", "limits.csv", *goal]
            report = self.report(*words, says='warning: limits.csv:2: the graph has no target "r8"')
            self.assertEqual((report["weight"], len(report["warnings"])), (9, 1))
            self.sm("match", *words, "--strict", status=1, says="2 labels in all")


if __name__ == "__main__":
    unittest.main()
