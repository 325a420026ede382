"""Each command from end to end: output, summary, exit codes and safe files."""
import collections
import gzip
import subprocess
import tarfile
import unittest
from pathlib import Path

from support import FERRIES, ProgramTest, parse_json

COMMANDS = "convert match verify info dump generate bench".split()


class Usage(ProgramTest):
    def test_every_command_has_help_with_an_example_that_fits_the_screen(self):
        for command in COMMANDS:
            self.assertIn(command, self.sm("--help").stdout.decode())
            text = self.sm(command, "--help").stdout.decode()
            self.assertIn(f"Example:\n  shadowmatch {command} ", text)
            self.assertLessEqual(max(map(len, text.splitlines())), 80)
        self.assertRegex(self.sm("--version").stdout, rb"^shadowmatch \d+\.\d+\.\d+\n$")

    def test_wrong_usage_exits_2_and_suggests(self):
        for arguments, says in [
            ([], "a command is needed"),
            (["mtach"], "did you mean match?"),
            (["match", FERRIES, "--refien"], "did you mean --refine?"),
            (["match", FERRIES, "-output", "x"], "did you mean --output?"),
            (["match", FERRIES, "--algorithm", "local"], "shadow, local-ratio"),
            (["match", FERRIES, "-k", "1"], "greater than 1"),
            (["match", FERRIES, "-k"], "needs a value"),
            (["match", "-", "-"], "only once"),
            (["match"], "needs an input"),
            (["convert", FERRIES], "needs --output"),
            (["generate", "--vertices=1", "--edges=1", "-ox"], "from 2"),
            (["info", "a", "b"], 'no use for "b"'),
        ]:
            self.sm(*arguments, status=2, says=says)
        self.sm("match", FERRIES, "--keep", "4", says="warning: --keep has no effect")

    def test_the_systems_faults_exit_3(self):
        self.sm("match", FERRIES, "absent", status=3, says="absent: cannot open: No such file")
        self.sm("match", ".", status=3, says="Is a directory")
        self.sm("match", FERRIES, "-o", "absent/out", status=3, says="absent/out: cannot create")


class Matching(ProgramTest):
    def test_every_way_of_reading_gives_one_result(self):
        graph = self.generate(model="rmat")
        expected = self.sm("match", graph).stdout
        for flags in ["--io pread", "--no-direct --buffer-size 4K", "--threads 1 --simd none",
                      "--buffers 1 --queue-depth 64 --simd avx2"]:
            self.assertEqual(self.sm("match", graph, *flags.split()).stdout, expected)
        self.assertEqual(self.sm("match", "-", input=graph.read_bytes()).stdout, expected)
        with graph.open("rb") as redirected:
            self.assertEqual(self.sm("match", "-", stdin=redirected).stdout, expected)
        packed = gzip.compress(graph.read_bytes(), 1)
        self.assertEqual(self.sm("match", "-", input=packed).stdout, expected)

    def test_text_and_its_edge_file_give_one_result(self):
        text = self.sm("dump", self.generate()).stdout
        packed = subprocess.run(["zstd", "--long=31", "-c"], input=text, capture_output=True)
        converted = self.sm("convert", "-", "-o", "-", input=packed.stdout).stdout
        self.assertEqual(self.sm("dump", "-", input=converted).stdout, text)
        for flags in [[], ["--refine", "--keep", "3"], ["--algorithm", "local-ratio"]]:
            self.assertEqual(self.sm("match", "-", *flags, input=converted).stdout,
                             self.sm("match", "-", *flags, input=text).stdout)

    def test_the_report_and_the_summary(self):
        report = self.report(FERRIES, "--refine", says="weight 331, at least 99.9% of the optimum")
        self.assertEqual([report[key] for key in ("algorithm", "vertices", "edges", "weight")],
                         ["shadow", 10, 12, 331])
        self.assertEqual(report["bytes_read"], FERRIES.stat().st_size)
        self.assertAlmostEqual(report["edges_per_second"] * report["seconds"], 12)
        self.assertGreater(report["peak_rss_bytes"], 100000)
        plain = self.report(FERRIES, "-k", "2", "--io", "pread", "--no-direct")
        self.assertEqual(plain["upper_bound"], 5.75 * plain["weight"])
        self.assertEqual((plain["io_engine"], plain["direct_io"]), ("pread", False))
        self.assertEqual(self.sm("match", "-q", FERRIES).said, "")

    def test_what_was_dropped_is_counted(self):
        said = self.sm("match", "-", input=b"1 1 5\n1 2 0\n1 3 -1\n2 3 -1\n1 4 1\n").said
        for part in ["1 loop", "1 edge of weight zero", "2 edges of negative weight, which"]:
            self.assertIn(part, said)

    def test_the_left_side_comes_first(self):
        done = self.sm("match", "-", "--bipartite", input=b"a x 1\nb x 5\n")
        self.assertEqual(done.stdout, b"b\tx\t5\n")

    def test_a_late_fault_prints_nothing_and_keeps_the_old_files(self):
        graph = self.generate()
        graph.write_bytes(graph.read_bytes()[:-1])
        self.assertEqual(self.sm("match", graph, status=1, says="truncated").stdout, b"")
        for name in ("out", "report"):
            Path(name).write_text("old")
        self.sm("match", graph, "-o", "out", "--report", "report", status=1)
        self.assertEqual({path.name for path in Path().iterdir()}, {"graph.sme", "out", "report"})
        self.assertEqual(Path("out").read_text() + Path("report").read_text(), "oldold")

    def test_an_output_is_never_an_input_or_the_other_output(self):
        Path("in").write_text("1 2\n")
        Path("alias").symlink_to("in")
        self.sm("match", "in", "-o", "alias", status=2, says="overwrite this input")
        self.sm("convert", "in", "-o", "./in", status=2, says="overwrite this input")
        with open("in") as redirected:
            self.sm("match", "-", "--report", "in", stdin=redirected, status=2)
        self.sm("match", "in", "-o", "new", "--report", "./new", status=2, says="share one file")
        self.assertEqual(Path("in").read_text(), "1 2\n")

    def test_bgzf_needs_its_end_block(self):
        def block(text):
            plain = gzip.compress(text)
            return (plain[:3] + b"\4" + plain[4:10] + b"\6\0BC\2\0" +
                    (len(plain) + 7).to_bytes(2, "little") + plain[10:])

        whole = block(b"1 2\n") + block(b"3 4\n") + block(b"")
        self.assertEqual(self.report("-", input=whole + whole)["edges"], 4)
        for cut in (block(b"1 2\n"), whole + block(b"1 2\n")):
            self.sm("match", "-", input=cut, status=1, says="cut off")

    def test_a_tar_archive_is_named_also_under_gzip(self):
        with tarfile.open("graph.tgz", "w:gz") as archive:
            archive.add(FERRIES, "ferries.csv")
        self.sm("match", "graph.tgz", status=1, says="tar -xOf")


class EdgeFiles(ProgramTest):
    def test_info_from_a_file_and_a_pipe(self):
        graph = self.generate(1000, 70000)
        info = parse_json(self.sm("info", graph, "--json").stdout)
        self.assertEqual([info[key] for key in ("vertices", "edges", "encoding", "bytes")],
                         [1000, 70000, "f32", graph.stat().st_size])
        piped = self.sm("info", "-", input=graph.read_bytes()).stdout.decode()
        self.assertIn(info["checksum"], piped)
        self.sm("info", "-", input=graph.read_bytes()[:-9], status=1, says="truncated")

    def test_info_shows_how_the_first_mebibyte_of_a_text_is_read(self):
        shown = self.sm("info", FERRIES).stdout.decode().splitlines()
        self.assertIn('CSV, ends "source" and "target", weight "weight"', shown[0])
        self.assertEqual(shown[2:], self.sm("dump", "-", input=self.sm(
            "convert", FERRIES, "-o", "-").stdout).stdout.decode().splitlines()[:10])
        text = b"\x1b[0m NULL 2\n" + b"1 2 3\n" * 200000 + b"not an edge\n"
        self.assertIn(b"\\x1B[0m\tNULL\t2\n", self.sm("info", "-", input=text).stdout)
        info = parse_json(self.sm("info", "-", "--json", "--bipartite", input=text).stdout)
        self.assertEqual(info["first_edges"][0], ["\x1b[0m", "NULL", 2])
        self.assertTrue(info["bipartite"])
        self.assertIn("--missing 'NULL'", info["warnings"][0])

    def test_generated_graphs_are_as_specified(self):
        largest = {}
        for model in ("uniform", "rmat"):
            dump = self.sm("dump", self.generate(1000, 20000, model=model)).stdout
            edges = [(int(u), int(v), float(w)) for u, v, w in map(bytes.split, dump.splitlines())]
            self.assertEqual(len(edges), 20000)
            self.assertTrue(all(u != v and max(u, v) < 1000 and 0 < w <= 1 for u, v, w in edges))
            largest[model] = max(collections.Counter(u for u, _, _ in edges).values())
        self.assertGreater(largest["rmat"], 10 * largest["uniform"])

    def test_verify_lists_all_damage(self):
        graph = self.generate()
        self.sm("verify", graph, says="intact, 300,000 edges")
        data = bytearray(graph.read_bytes())
        data[1000] ^= 1
        data[-100000] ^= 1
        said = self.sm("verify", "-q", "-", input=data, status=1, says="2 faults").said
        self.assertIn("block 0 at byte 40 (edges 0-65535): checksum mismatch", said)
        self.assertIn("(edges 262144-299999)", said)

    def test_a_large_cut_file_fails_before_the_pass(self):
        graph = self.generate(1 << 20, 8 << 20)
        with graph.open("r+b") as file:
            file.truncate(graph.stat().st_size - 1)
        self.assertEqual(self.sm("dump", graph, status=1, says="truncated").stdout, b"")

    def test_verify_judges_a_matching(self):
        self.sm("convert", "-", "-o", "g.sme", input=b'a,b,1.5\nb,c,2\n"c\td",e,3\na,b,7\n')
        for matching, says in [("", ""), ('b\ta\t7\ne\t"c\td"\t3\n', ""), ("a b 1.5\n", ""),
                               ("a\tb\t7\nc\tb\t2\n", ':2: "b" is matched twice: also on line 1'),
                               ("a\tc\t1\n", ':1: the graph has no edge between "a" and "c"'),
                               ("b\tc\t2.5\n", "of weight 2.5, though one of weight 2"),
                               ("a\tb\n", ":1: expected two labels and a weight")]:
            self.sm("verify", "g.sme", "--matching", "-", input=matching.encode(),
                    status=1 if says else 0, says=says)

    def test_verify_accepts_what_match_writes(self):
        self.sm("convert", "-", "-o", "sides.sme", "--bipartite", input=b"1 1\n2 1 \n1 2\n2 2\n")
        for graph in ["sides.sme", self.generate(), self.generate(4000000000, 50, "sparse.sme")]:
            self.sm("match", graph, "-o", "matching.tsv")
            self.sm("verify", graph, "--matching", "matching.tsv", says="a matching of this graph")


if __name__ == "__main__":
    unittest.main()
