"""Doubtful input: what is read, what is warned of and what is refused, and that advice is good."""
import csv
import gzip
import io
import os
import random
import shlex
import subprocess
import unittest
from pathlib import Path

from support import ProgramTest, seeds
from tables import READ, REFUSED, WARNED


def edges_of(short):
    return [(u.replace("_", " "), v.replace("_", " "), float(w))
            for u, v, w in (edge.split() for edge in short.split(";"))]


class Guessing(ProgramTest):
    def read(self, *arguments, **options):
        self.sm("convert", *arguments, "-o", "g.sme", **options)
        return self.stored()

    def stored(self):
        text = io.StringIO(self.sm("dump", "g.sme").stdout.decode(), newline="")
        return [(u, v, float(w)) for u, v, w in csv.reader(text, delimiter="\t")]

    def follow(self, said, remedies):
        """Each remedy is offered word for word, and leads to its edges without a warning."""
        for remedy, expected in remedies.items():
            self.assertIn(remedy.removeprefix("| "), said)
            if expected is None:
                continue
            if remedy.startswith("|"):
                piped = subprocess.check_output("cat in " + remedy, shell=True)
                self.assertEqual(self.read("-", "--strict", input=piped), edges_of(expected))
            else:
                self.assertEqual(self.read("in", "--strict", *shlex.split(remedy)),
                                 edges_of(expected))


class Tables(Guessing):
    def test_one_reading_is_taken_without_a_word(self):
        for text, expected, *name in READ:
            with self.subTest(text):
                path = Path(*name or ["in"])
                path.write_text(text)
                self.assertEqual(self.read(path, "--strict"), edges_of(expected))

    def test_a_likely_other_reading_earns_a_warning(self):
        for text, remedies in WARNED:
            with self.subTest(text):
                Path("in").write_text(text)
                warnings = self.report("in", "--quiet")["warnings"]
                self.assertEqual(len(warnings), 1, warnings)
                self.sm("convert", "in", "-o", "g.sme", says="warning: " + warnings[0])
                self.sm("match", "in", "--strict", status=1, says=warnings[0])
                self.follow(warnings[0], remedies)

    def test_a_contradiction_is_refused(self):
        for text, says, remedies in REFUSED:
            with self.subTest(text):
                Path("in").write_text(text)
                self.follow(self.sm("match", "in", status=1, says=says).said, remedies)

    def test_remedies_that_need_a_choice(self):
        for text, flags, expected in [
            ("#ID1\tID2\tSITES\tKIN\nann\tbob\t900\t5\n", "--weight-column KIN", "ann bob 5"),
            ("no,a,b,x,y\n1,5,6,3,1\n", "--source-column a --target-column b --weight-column x",
             "5 6 3"),
            ("5#6#3\n", "--delimiter '#'", "5 6 3"),
            ("5 => 6\n", "--delimiter ' => '", "5 6 1"),
            ("one,other,kind\nann,bob,x\n", "--weight-column none --header", "ann bob 1"),
            ('a\t"\t5\nb\t"\t2\n', "--quotes", "a \t5\nb\t 2"),
        ]:
            got = self.read("-", "--strict", *shlex.split(flags), input=text.encode())
            self.assertEqual([f"{u} {v} {w:g}" for u, v, w in got], [expected])

    def test_doubts_that_first_show_deep_in_a_file(self):
        body = "".join(f"{i % 977}\t{i % 1009 + 1}\t2.5\n" for i in range(200000))
        for text, says in [(body + "5\t\\N\t1\n", "--missing '\\N'"),
                           (body + "5\t6.0\t1\n", "--numeric-labels"),
                           (body + "5\t6,7\t1\n", "looks like a list"),
                           (body + '"\t6\t1\n' + body[:90] + '\n"\t7\t1\n', "--no-quotes"),
                           ("1009\t1009\t200000\n" + body, "--skip-rows 1")]:
            self.sm("match", "-", "--strict", input=text.encode(), status=1, says=says)
        self.sm("match", "-", "--strict", input=body.encode())

    def test_two_sides_without_a_common_label_are_only_mentioned(self):
        text = b"ann x 1\nbob x 5\n"
        self.sm("match", "-", "--strict", input=text, says="no label is in both columns")
        for other, flags in [(text, ["--bipartite"]), (text + b"x ann 1\n", [])]:
            self.assertNotIn("both columns", self.sm("match", "-", *flags, input=other).said)

    def test_a_header_above_ranked_choices(self):
        rows, flags = "a,5,6\nb,6\nc,7,5,6\n", ["in", "--format", "ranked"]
        expected = edges_of("a 5 1;a 6 2;b 6 1;c 7 1;c 5 2;c 6 3")
        for top in ("", "who,best,next\n", "Wishes\nwho,Choice 1,Choice 2\n"):
            Path("in").write_text(top + rows)
            self.assertEqual(self.read(*flags, "--strict"), expected)
        Path("in").write_text("Sent,Name,Choice 1,Choice 2\nMonday,a,x,y\n")
        self.sm("match", *flags, says='"Name" was read as a choice')
        Path("in").write_text("who,best,next\na,x,y\nb,y\nc,x\n")
        self.sm("match", *flags, says="--header if it names the columns")
        self.assertEqual(self.report(*flags, "--header", "--strict", "--minimize")["weight"], 2)

    def test_missing_values_are_counted(self):
        report = self.report("-", "--missing", "?", input=b"1 2 ?\n? 2 1\n1 3 1\n",
                             says="2 edges with a missing value")
        self.assertEqual([report[key] for key in ("edges", "dropped_missing", "warnings")],
                         [1, 2, []])
        self.sm("match", self.generate(10, 10), "--missing", "0", status=2, says="apply to text")
        for option in ["--weight-map", "yes=2"], ["--format", "ranked"]:
            self.sm("match", self.generate(10, 10), *option, status=2, says="applies to text")


class Weights(Guessing):
    def test_words(self):
        flags = ["--strict", "--weight-map", "yes=2, if need be = 0.5,1=9"]
        for text, more, expected in [
            ("a,x,yes\na,y,no\nb,x,if need be\nb,y,3\n", [], "a x 2;b x 0.5;b y 3"),
            ("who,x,y\na,yes,no\nb,,if need be\n", ["--format", "matrix"], "a x 2;b y 0.5"),
            ("5,7,no\n" + "5,6,1\n" * 100, [], ";".join(["5 6 9"] * 100)),
        ]:
            Path("in").write_text(text)
            self.sm("match", "in", *flags, *more, status=1, says="--missing 'no'")
            self.assertEqual(self.read("in", *flags, *more, "--missing", "no"), edges_of(expected))
        for wrong in ("yes", "yes=x", "yes=1,", "yes=1,yes=2", "yes=inf", "y" * 64 + "=1"):
            self.sm("match", "in", "--weight-map", wrong, status=2, says="weight-map")
        self.sm("match", "-", *flags, input=b"p edge 2 1\ne 1 2\n", status=2, says="not apply")

    def test_an_infinity_is_no_edge_where_the_objective_shuns_it(self):
        banner = "%%MatrixMarket matrix coordinate real general\n4 4 2\n"
        for text, more in [("1 2 3\n3 4 {}\n", []), (banner + "1 2 3\n3 4 {}\n", []),
                           (",x,y\na,3,{}\n", ["--format", "matrix"])]:
            for flags, barred, refused in [([], "-Inf", "Inf"), (["--most-pairs"], "-inf", "nan"),
                                           (["--minimize"], "Infinity", "-Inf")]:
                report = self.report("-", *flags, *more, input=text.format(barred).encode())
                self.assertEqual((report["weight"], report["dropped_missing"]), (3, 1))
                self.sm("match", "-", *flags, *more, input=text.format(refused).encode(), status=1,
                        says="not a finite number")
        for flag in ("--signed", "--abs"):
            self.sm("convert", "-", "-o", "g.sme", flag, input=b"1 2 -Inf\n", status=1,
                    says="--missing -Inf")

    def test_rounding_is_told_once_from_any_lane(self):
        for row in ("{} 0 {}\n", "v{},w,{}\n"):
            rows = (row.format(i + 1, 2**53 + i % 2 * (i > 30000)) for i in range(60000))
            Path("in").write_text("".join(rows))
            warnings = self.report("in")["warnings"]
            self.assertEqual([text.split(" weight")[0] for text in warnings], ["in:30002:"])
            self.sm("match", "in", "--strict", "--weights", "f32")

    def test_the_advice_for_preflib_gives_each_voter_its_ranks(self):
        ranks = ";".join(f"voter{v} 3 1;voter{v} 1 2;voter{v} 2 2" for v in (1, 2))
        for name, text in [("in", "# NUMBER ALTERNATIVES: 3\n2: 3,{1, 2}\n1: {2},{},1\n"),
                           ("old.toi", "3\n1,a\n2,b\n3,c\n3,3,2\n2,3,{1,2}\n1,2,{},1\n")]:
            for path in (name, "in"):
                Path(path).write_text(text)
            command = self.sm("match", name, status=1, says="PrefLib").said.split("`")[1]
            self.follow(command, {"| " + command: ranks + ";voter3 2 1;voter3 1 3"})


class LargeInputs(Guessing):
    def test_a_matrix_beyond_the_sample_is_bipartite_unless_square(self):
        row = b"1.25 " * 799 + b"2\n"
        for rows in (800, 799):
            Path("in").write_bytes(row * rows)
            report = self.report("in", "--format", "matrix", "-o", "out")
            self.assertEqual((report["bipartite"], report["edges"]), (rows != 800, 799 * 800))
        self.sm("match", "-", "--format", "matrix", input=row * 799, status=1, says="--bipartite")
        self.sm("match", "-", "--format", "matrix", "--bipartite", input=row * 799)

    def test_a_multigraph_beyond_the_sample_is_named(self):
        pairs = "".join(f"{i + 1} {i + 1}\n{i} {i}\n" for i in range(1, 100000, 2))
        Path("in.graph").write_text("100000 200000 100\n" + pairs)
        self.sm("match", "in.graph", status=1, says="multigraph, say --format dimacs10")
        self.assertEqual(self.report("in.graph", "--format", "dimacs10")["edges"], 100000)


class Parts(Guessing):
    def write(self, parts):
        os.mkdir("job")
        for name, text in parts.items():
            Path("job", name).write_bytes(text)
        return sorted(Path("job").glob("[!.]*"))

    def test_a_jobs_folder_or_its_files(self):
        files = self.write({"_SUCCESS": b'{"name": "job"}', "part-1.gz": gzip.compress(b""),
                            "part-10": b"6,7,4\n", "part-2": b"5,6,3\n", "part-3": b"",
                            ".part-2.crc": b"\0"})
        self.assertEqual(self.read("job", "--strict"), edges_of("5 6 3;6 7 4"))
        self.assertEqual(self.read(*files, "--strict"), edges_of("6 7 4;5 6 3"))
        self.sm("match", "job/part-3", "job/part-1.gz", status=1, says="the file is empty")
        self.sm("convert", "job", "-o", "job/all.sme", status=2, says="one of the parts")

    def test_a_header_in_the_first_part_serves_all(self):
        files = self.write({"a": b"w,target,source\n3,6,5\n", "b": b"4,7,6\n",
                            "c": b"source,target,w\n1,2,9\n"})
        for flags in ([], ["--header"], ["--weight-column", "w"]):
            self.assertEqual(self.read(*files, "--strict", *flags), edges_of("5 6 3;6 7 4;1 2 9"))

    def test_a_header_of_unknown_words_is_known_again(self):
        files = self.write({"a": b"one,other\nann,bob\n", "b": b"one,other\nbob,cy\n",
                            "c": b"cy,dan\n"})
        self.assertEqual(self.read(*files, "--header", says="convert the parts one by one"),
                         edges_of("ann bob 1;bob cy 1;cy dan 1"))
        self.sm("convert", files[2], "-o", "c.sme", "--no-header")
        self.assertEqual(len(self.read(*files[:2], "c.sme", "--header", "--strict")), 3)

    def test_advice_on_parts_that_disagree(self):
        files = self.write({"a": b"5 6 3\n", "b": b"6 7\n", "c": b"% bip\n1 1 2\n"})
        for other, remedy in [(files[1], "--weight-column none"), (files[2], "--bipartite")]:
            self.sm("match", files[0], other, status=1, says=remedy)
            self.assertEqual(len(self.read(files[0], other, "--strict", *remedy.split())), 2)


SPARE_COLUMNS = {
    "serial": lambda rng, row: row + 1,
    "batch": lambda rng, row: 17,
    "region": lambda rng, row: "north",
    "status": lambda rng, row: rng.choice(["open", "shut", "lost"]),
    "seen": lambda rng, row: f"2030-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}",
    "stamp": lambda rng, row: 1900000000 + rng.randrange(10**7),
    "noise": lambda rng, row: f"{rng.random():.4f}",
}


def shuffled_table(rng):
    """A known graph as a table with its columns in any order, and its edges."""
    vertices = rng.choice([40, 300])
    label = rng.choice([lambda v: str(v + 1), lambda v: str(90210 + 7 * v), lambda v: f"v{v}x"])
    weight = rng.choice([lambda: f"{rng.uniform(0.01, 9):.3f}", lambda: str(rng.randint(1, 5))])
    edges = [(*map(label, rng.sample(range(vertices), 2)), weight()) for _ in range(2 * vertices)]
    names = [*rng.choice([("source", "target"), ("giver", "taker"), ("key_l", "key_r")]),
             rng.choice(["weight", "score", "strength"])]
    columns = [[name, *values] for name, values in zip(names, zip(*edges))]
    for name in rng.sample(sorted(SPARE_COLUMNS), rng.randint(0, 3)):
        columns.append([name, *(SPARE_COLUMNS[name](rng, row) for row in range(len(edges)))])
    rng.shuffle(columns)
    rows, delimiter = list(zip(*columns))[rng.randrange(2):], rng.choice(",;\t| ")
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows), edges


class Shuffled(Guessing):
    def test_columns_in_any_order_never_give_a_wrong_graph_in_silence(self):
        outcomes = []
        for seed in seeds(400):
            text, edges = shuffled_table(random.Random(seed))
            done = self.sm("convert", "-", "-o", "g.sme", "--strict", input=text.encode(),
                           status=None)
            outcomes.append(done.returncode)
            with self.subTest(seed=seed, start=text[:120]):
                if done.returncode == 0:
                    self.assertTrue([(sorted(ends), w) for *ends, w in self.stored()] ==
                                    [(sorted(ends), float(w)) for *ends, w in edges], done.said)
                else:
                    self.assertEqual(done.returncode, 1)
                    self.assertIn("-column", done.said)
        self.assertGreater(outcomes.count(0), len(outcomes) / 4)


if __name__ == "__main__":
    unittest.main()
