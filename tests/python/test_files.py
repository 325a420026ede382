"""Files as data, and edge files from any data."""
import os
import shutil
import subprocess
import sys
import unittest
from pathlib import Path

import numpy as np
from scipy.sparse import coo_matrix

import shadowmatch
from shadowmatch import InputWarning, match, read_edge_file, write_edge_file
from scratch import ScratchTest
from test_data import in_chunks, random_edges, triples

PROGRAM = Path(os.environ["SM_BUILD"]) / "shadowmatch"
FERRIES = Path(os.environ["SM_FIXTURES"]) / "ferries.csv"


def read_all(path, **options):
    return [edge for chunk in read_edge_file(path, **options)
            for edge in zip(*(column.tolist() for column in chunk))]


class Files(ScratchTest):
    def test_a_file_gives_what_the_program_prints(self):
        result = match(FERRIES, exact=True, output="matching.tsv", certificate="proof.tsv")
        printed = subprocess.check_output([PROGRAM, "match", "-q", "--exact", FERRIES], text=True)
        self.assertEqual("".join(f"{u}\t{v}\t{w:g}\n" for u, v, w in triples(result)), printed)
        write_edge_file(FERRIES, "graph.sme")
        subprocess.run([PROGRAM, "verify", "-q", "graph.sme", "--matching", "matching.tsv",
                        "--certificate", "proof.tsv"], check=True)

    def test_parts_sides_and_capacities(self):
        Path("a.txt").write_text("1 007 2\n")
        Path("b.txt").write_text("2 007 3\n2 1 1\n")
        options = {"bipartite": True, "target_capacity": {"007": 2}}
        self.assertEqual(sorted(triples(match(["a.txt", Path("b.txt")], **options))),
                         [(1, "007", 2), (2, "007", 3)])
        self.assertEqual(triples(match(b"a.txt", text_labels=True)), [("1", "007", 2)])

    def test_errors_are_of_the_usual_kinds(self):
        Path("bad.txt").write_text("a b 1\nb c 2\nc d x\n")
        self.assertRaisesRegex(FileNotFoundError, "absent", match, "absent.txt")
        self.assertRaisesRegex(ValueError, "bad.txt:3", match, "bad.txt")
        self.assertRaisesRegex(ValueError, "overwrite", match, "bad.txt", output="./bad.txt")
        self.assertRaises(OSError, write_edge_file, ([0], [1]), "/dev/full")

    def test_doubts_are_warnings(self):
        Path("edges.csv").write_text("source,target,weight\na,NA,1\nb,NA,2\nc,d,3\n")
        self.assertWarnsRegex(InputWarning, "NA", match, "edges.csv")
        self.assertRaisesRegex(ValueError, "NA", match, "edges.csv", strict=True)
        self.assertEqual(match("edges.csv", missing=["NA", "?"]).dropped["missing"], 2)

    def test_an_edge_file_has_the_bytes_of_converted_text(self):
        columns = random_edges(1, 5000, 150000)
        np.savetxt("edges.txt", np.transpose(columns), "%d")
        for flags in ([], ["signed", "bipartite"]):
            subprocess.run([PROGRAM, "convert", "-q", "edges.txt", "-o", "converted.sme",
                            *("--" + flag for flag in flags)], check=True)
            for data in (columns, in_chunks(columns, 9999), "edges.txt"):
                write_edge_file(data, "written.sme", **dict.fromkeys(flags, True))
                self.assertEqual(Path("written.sme").read_bytes(),
                                 Path("converted.sme").read_bytes())
        self.assertEqual(read_all("written.sme"), list(zip(*columns)))
        self.assertEqual(len(list(read_edge_file("written.sme"))), 3)

    def test_labels_are_stored_as_text(self):
        write_edge_file((["é\t", "007", 7], [(1, 2), -1, "x"], [1, 2, 0.1]), "graph.sme")
        self.assertEqual(read_all("graph.sme"),
                         [("é\t", "(1, 2)", 1), ("007", "-1", 2), (7, "x", 0.1)])

    def test_a_failure_leaves_the_old_file(self):
        Path("graph.sme").write_text("old")
        for data, message in [(([7], ["7"]), "two vertices"), ((["a\0"], ["b"]), "NUL"),
                              (([""], ["b"]), "a label has"), (([0], [1], [np.nan]), "nan")]:
            self.assertRaisesRegex(ValueError, message, write_edge_file, data, "graph.sme")
        self.assertEqual((os.listdir(), Path("graph.sme").read_text()), (["graph.sme"], "old"))

    def test_a_dictionary_of_weights_is_spelled_as_the_option(self):
        self.assertEqual(shadowmatch._session._spelled_map({"yes": 2, "so so": np.float32(0.5)}),
                         "yes=2.0,so so=0.5")
        self.assertRaisesRegex(ValueError, "'a,b'", match, FERRIES, weight_map={"a,b": 1})

    def test_words_as_weights(self):
        Path("bids.csv").write_text("source,target,weight\na,b,maybe\nb,c,yes\nc,d,no\n")
        for words in {"yes": 2, "maybe": 0.5, "no": 0}, "yes=2,maybe=0.5,no=0":
            self.assertEqual(triples(match("bids.csv", weight_map=words)), [("b", "c", 2)])
            write_edge_file("bids.csv", "graph.sme", weight_map=words)
            self.assertEqual(read_all("graph.sme"), [("a", "b", 0.5), ("b", "c", 2)])
            self.assertRaisesRegex(ValueError, "to text", match, "graph.sme", weight_map=words)

    def test_folded_labels(self):
        Path("edges.csv").write_text("source,target,weight\nAnn,Bob,2\nann,Cy,3\n")
        self.assertWarnsRegex(InputWarning, "fold.labels", match, "edges.csv")
        self.assertEqual(triples(match("edges.csv", fold_labels=True)), [("Ann", "Cy", 3)])
        self.assertEqual(match("edges.csv", fold_labels=True, capacity={"ANN": 2}).weight, 5)
        write_edge_file("edges.csv", "graph.sme", fold_labels=True)
        self.assertEqual(read_all("graph.sme"), [("Ann", "Bob", 2), ("Ann", "Cy", 3)])

    def test_ranked_choices(self):
        Path("wishes.csv").write_text("ann,oak,elm\nbob,oak\ncy\n")
        result = match("wishes.csv", format="ranked", minimize=True)
        self.assertEqual((sorted(triples(result)), result.unmatched),
                         ([("ann", "elm", 2), ("bob", "oak", 1)], 1))

    def test_empty_rows_of_a_matrix_are_stored(self):
        write_edge_file(np.array([[0, 0, 0], [0, 0, 4]]), "graph.sme")
        Path("g.mtx").write_text("%%MatrixMarket matrix coordinate real general\n2 3 1\n2 3 4\n")
        self.assertEqual(read_all("graph.sme"), [(1, 2, 4)])
        self.assertEqual((match("graph.sme").unmatched, match("g.mtx").unmatched), (3, 3))
        write_edge_file(coo_matrix(([4], ([1], [2])), shape=(2, 3)), "graph.sme")
        self.assertEqual(match("graph.sme").unmatched, 3)

    def test_an_unfinished_reader_is_quiet_at_shutdown(self):
        write_edge_file(([0], [1]), "graph.sme")
        script = """if True:
            import threading, shadowmatch
            reader = shadowmatch.read_edge_file("graph.sme")
            next(reader)
            # Any join from here on is at shutdown, where Python 3.14 raises.
            threading.Thread.join = None"""
        run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
        self.assertEqual((run.returncode, run.stderr), (0, ""))

    def test_the_library_is_found_as_a_resource(self):
        """As after an editable install, whose loader alone knows where built files are."""
        built = Path(shadowmatch.__file__).parent
        shutil.copytree(built, "shadowmatch", ignore=shutil.ignore_patterns("*.so*"))
        script = """if True:
            import importlib.machinery, pathlib, sys, types
            importlib.machinery.SourceFileLoader.get_resource_reader = lambda *_: (
                types.SimpleNamespace(files=lambda: pathlib.Path(sys.argv[1])))
            sys.path.insert(0, ".")
            import shadowmatch
            assert pathlib.Path(shadowmatch.__file__).parent.samefile("shadowmatch")"""
        subprocess.run([sys.executable, "-c", script, built], check=True)

    def test_damage_is_found_while_reading(self):
        write_edge_file(random_edges(2), "graph.sme", block_edges=100)
        next(read_edge_file("graph.sme"))
        Path("graph.sme").write_bytes(Path("graph.sme").read_bytes()[:-1])
        self.assertRaisesRegex(ValueError, "truncated", read_all, "graph.sme")


if __name__ == "__main__":
    unittest.main()
