"""Points on their way in: formats, metrics, conditions, bad input and balance."""
import gzip
import itertools
import math
import statistics
import struct
import unittest
from pathlib import Path

from support import FIXTURES, ProgramTest, parse_json

TRIANGLE = {("1", "2"): 5, ("1", "3"): 13, ("2", "3"): math.sqrt(68)}
CORNERS = [(0, 0), (3, 4), (5, 12)]
STUDY = ("id,arm,age,dose,site\nann,case,34,1,n\nbob,control,36,2,n\ncy,case,51,7,s\n"
         "dee,control,49,9,s\neve,control,70,4,n\n")


def npy(kind, code, rows, fortran=False, version=1, shape=None):
    values = itertools.chain(*(zip(*rows) if fortran else rows))
    shape = shape or (len(rows), len(rows[0]))
    header = repr({"descr": kind, "fortran_order": fortran, "shape": shape}).encode() + b"\n"
    order = ">" if kind[0] == ">" else "<"
    return (b"\x93NUMPY" + bytes([version, 0])
            + struct.pack("<H" if version == 1 else "<I", len(header))
            + header + b"".join(struct.pack(order + code, value) for value in values))


def tsplib(kind, *nodes, dimension=None):
    lines = "".join(f"{number} {node}\n" for number, node in enumerate(nodes, 1))
    return (f"NAME : t\nDIMENSION: {dimension or len(nodes)}\nEDGE_WEIGHT_TYPE : {kind}\n"
            f"NODE_COORD_SECTION\n{lines}EOF\n")


class PointsTest(ProgramTest):
    def files(self, *contents):
        for name, content in zip("ab", contents):
            Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        return list("ab"[:len(contents)])

    def pairs(self, content, *options, second=(), points=("--points",), says=""):
        self.sm("convert", *self.files(content, *second), *points, *options, "-o", "g.sme",
                says=says)
        rows = [line.split("\t") for line in self.sm("dump", "g.sme").stdout.decode().splitlines()]
        return {(u, v): float(weight) for u, v, weight in rows}


class Formats(PointsTest):
    def test_tables(self):
        plain = "x,y\n0,0\n3,4\n5,12\n"
        for table in [plain, plain.encode("utf-16"), gzip.compress(plain.encode()),
                      "0 0\n3 4\n5 12\n", "# x y\n0 0\n3 4\n5 12\n", "Survey\n\n" + plain,
                      "x;y\r\n0,5;0\r\n3,5;4\r\n5,5;12\r\n", ",0,1\n1,0,0\n2,3,4\n3,5,12\n",
                      '"x" "y"\n"1" 0 0\n"2" 3 4\n"3" 5 12\n', "x,y,\n0,0,\n3,4,\n5,12,\n",
                      "x,kind,ID,y\n0,a,1,0\n3,a,2,4\n5,b,3,12\n",
                      "| x | y |\n|---|---|\n| 0 | 0 |\n| 3 | 4 |\n| 5 | 12 |\n"]:
            with self.subTest(table):
                self.assertEqual(self.pairs(table, "--strict"), TRIANGLE)

    def test_one_column(self):
        for table in ["score\n1.5\n4\n", "my score\n1.5\n4\n", "1.5\n4\n",
                      npy("<f8", "d", [[1.5], [4]], shape=(2,))]:
            with self.subTest(table):
                self.assertEqual(self.pairs(table), {("1", "2"): 2.5})
        self.assertEqual(self.pairs("score\n1,5\n4,0\n", "--decimal", "comma"), {("1", "2"): 2.5})

    def test_arrays(self):
        kinds = dict(f2="e", f4="f", f8="d", i1="b", i2="h", i4="i", i8="q", u1="B", u2="H",
                     u4="I", u8="Q")
        for number, (kind, order) in enumerate(itertools.product(kinds, "<>")):
            rows = [(x - 2 * (kind[0] != "u"), y) for x, y in CORNERS]
            with self.subTest(order + kind):
                array = npy(order + kind, kinds[kind], rows, number % 4 < 2, 1 + number % 3)
                self.assertEqual(self.pairs(array), TRIANGLE)

    def test_fixtures(self):
        self.assertEqual(self.pairs((FIXTURES / "points" / "triangle.npy").read_bytes()), TRIANGLE)
        report = self.report(FIXTURES / "points" / "four.tsp")
        self.assertEqual((report["objective"], report["weight"]), ("minimize", 5))

    def test_tsplib_distances(self):
        for kind, other, distance in [
                ("EUC_2D", "1 2.1", 2), ("CEIL_2D", "1 2.1", 3), ("ATT", "10 0", 4),
                ("ATT", "3 1", 1), ("MAN_2D", "1.3 -2.3", 4), ("MAX_2D", "2 -2.4", 2),
                ("EUC_3D", "2 3 6", 7), ("MAN_3D", "2 3 6", 11), ("MAX_3D", "2 3 6", 6),
                ("GEO", "0 -10.50", 1207), ("EUC_2D", "0 0", 0)]:
            with self.subTest(kind):
                text = tsplib(kind, "0 0 0" if "3D" in kind else "0 0", other)
                self.assertEqual(self.pairs(text, points=()), {("1", "2"): distance})

    def test_tsplib_compressed_or_piped(self):
        packed = gzip.compress(tsplib("EUC_2D", "0 0", "3 4").encode())
        self.assertEqual(self.pairs(packed, points=()), {("1", "2"): 5})
        self.assertEqual(self.sm("match", "-", "--points", input=packed).stdout, b"1\t2\t5\n")
        self.sm("match", "-", input=packed, status=1, says="--points")

    def test_second_input_is_aligned_by_name(self):
        self.assertEqual(self.pairs("x,y\n0,1\n", second=["y,x\n5,3\n"]), {("1", "1"): 5})

    def test_info(self):
        shown = self.sm("info", *self.files(STUDY, STUDY), "--points", "--json").stdout
        self.assertEqual(parse_json(shown)["features"], ["age", "dose"])


class Metrics(PointsTest):
    def test_against_their_definitions(self):
        rows = [(10, 170), (-80, -100), (47.5, 3), (-20, 260), (90, 0)]
        own = statistics.variance([x for x, _ in rows]), statistics.variance([y for _, y in rows])
        shared = statistics.covariance(*zip(*rows))

        def haversine(a, b):
            p, q, r, s = map(math.radians, a + b)
            return 6371.0088 * math.acos(math.sin(p) * math.sin(r)
                                         + math.cos(p) * math.cos(r) * math.cos(q - s))

        def mahalanobis(a, b):
            x, y = a[0] - b[0], a[1] - b[1]
            return math.sqrt((own[1] * x * x - 2 * shared * x * y + own[0] * y * y)
                             / (math.prod(own) - shared ** 2))

        metrics = dict(sqeuclidean=lambda a, b: math.dist(a, b) ** 2, haversine=haversine,
                       manhattan=lambda a, b: abs(a[0] - b[0]) + abs(a[1] - b[1]),
                       mahalanobis=mahalanobis,
                       cosine=lambda a,
                       b: 1 - (a[0] * b[0] + a[1] * b[1]) / math.hypot(*a) / math.hypot(*b))
        for name, distance in metrics.items():
            found = self.pairs("lon,lat\n" + "".join(f"{y},{x}\n" for x, y in rows), "--metric",
                               name)
            self.assertEqual(len(found), 10)
            for (u, v), weight in found.items():
                self.assertAlmostEqual(weight / distance(rows[int(u) - 1], rows[int(v) - 1]), 1,
                                       11, name)

    def test_mahalanobis_drops_what_adds_nothing(self):
        alone = self.pairs("x\n1\n2\n7\n", "--metric", "mahalanobis")
        for table, why in [("c,x\n.1,1\n.1,2\n.1,7\n", '"c" is constant'),
                           ("x,c\n1,.1\n2,.2\n7,.7\n", '"c" is collinear')]:
            self.assertEqual(self.pairs(table, "--metric", "mahalanobis", says=why), alone)

    def test_conditions(self):
        for options, expected in [("--within site", "ann-bob ann-eve cy-dee"),
                                  ("--within site --caliper age=2 --caliper dose=1 --features age",
                                   "ann-bob"),
                                  ("--features age --max-distance 15",
                                   "ann-bob ann-dee cy-bob cy-dee")]:
            found = self.pairs(STUDY, "--group", "arm=case", *options.split())
            self.assertEqual(sorted(map("-".join, found)), expected.split())
        self.assertEqual(self.pairs("t,x\n1.0,0\n0.0,2\n", "--group", "t=1"), {("1", "2"): 2})

    def test_balance(self):
        name = 'a"\x1b'
        table = STUDY.replace("age", '"a""\x1b"')
        report = self.report(*self.files(table), "--points", "--group", "arm=case", "--metric",
                             "mahalanobis")
        spread = math.sqrt((statistics.variance([34, 51]) + statistics.variance([36, 49, 70])) / 2)
        self.assertAlmostEqual(report["balance"][name]["before"], (42.5 - 155 / 3) / spread)
        spread = math.sqrt((statistics.variance([1, 7]) + statistics.variance([2, 9, 4])) / 2)
        self.assertAlmostEqual(report["balance"]["dose"]["after"], -1.5 / spread)
        said = self.sm("match", "a", "--points", "--group", "arm=case").said
        self.assertRegex(said, r"dose +-0\.254 +-0\.381")
        self.assertNotIn("\x1b", said)

    def test_balance_of_very_many_features(self):
        rows = [range(6000), range(1, 6001)]
        report = self.report(*self.files(npy("<f4", "f", rows), npy("<f4", "f", rows)), "--points")
        self.assertEqual(len(report["balance"]), 6000)


class BadInput(PointsTest):
    def test_errors(self):
        for content, options, says in [
                ("x,y\n1,2\n3,\n", "", 'a:3: column "y": the value is missing'),
                ("x,y\n1,2\n3,tall\n", "", 'a:3: column "y": "tall" is not a number'),
                ("x,y\n1,2\n3,1e200\n", "", 'a:3: column "y": the value is beyond'),
                ("x,y\n1,2\n3,4\n5\n6,7\n", "", "a:4: this row has 1 field"),
                ("x,y\n1,2\n3,4\nx,y\n", "", "a:4: the header comes again"),
                ("x,y\n1\0,2\n", "", "a:2: a NUL"),
                ("x,y\n", "", "no rows"),
                ("id,t,x\nk,1,2\nk,0,3\n", "--group t=1",
                 'a:3: column "id": the id "k" is repeated'),
                ("p,q\n1,2\n91,3\n", "--metric haversine", 'a:3: column "p": a latitude of 91'),
                ("x,y\n1,2\n0,0\n", "--metric cosine", "a:3: every feature is zero"),
                (STUDY, "--group arm=x", 'no row has "x" in column "arm"'),
                (STUDY, "--features height", 'no column "height"'),
                (npy("<f8", "d", [(1, 2), (3, math.nan)]), "",
                 'row 2: column "2": the value is missing'),
                (npy("<f8", "d", CORNERS)[:-1], "", "cut short"),
                (npy("<f8", "d", CORNERS) * 2, "", "more follows"),
                (npy("<c8", "d", CORNERS), "", "no plain floats"),
                (npy("<f8", "d", CORNERS, shape=(1, 3, 2)), "", "3 axes"),
                (tsplib("EXPLICIT", "0 0"), "", "EXPLICIT is not read"),
                (tsplib("ATT", "0 0", dimension=2), "", "DIMENSION is 2")]:
            with self.subTest(says):
                self.sm("match", *self.files(content), "--points", *options.split(), status=1,
                        says=says)
        self.sm("match", *self.files("x,y\n1,2\n", "x,z\n1,2\n"), "--points", status=1, says='"y"')

    def test_idle_options(self):
        self.files(STUDY, tsplib("ATT", "0 0", "1 1"))
        for words, says in [
                ("a --metric cosine", "needs --points"), ("a --max-distance 1", "needs --points"),
                ("a --points --abs", "--abs"), ("a --points --bipartite", "--group"),
                ("a a --points --group arm=case", "--group"), ("a a a --points", "not from 3"),
                ("b --metric cosine", "TSPLIB"), ("a --points --caliper age", "age=3")]:
            with self.subTest(words):
                self.sm("match", *words.split(), status=2, says=says)

    def test_missing_rows_are_dropped_and_keep_their_numbers(self):
        for content in ["x,y\n0,0\n1,NA\n3,4\n", npy("<f8", "d", [(0, 0), (1, math.nan), (3, 4)])]:
            self.assertEqual(self.pairs(content, "--missing", "NA", says="1 row with a missing"),
                             {("1", "3"): 5})

    def test_doubts_and_their_remedies(self):
        for table, options, says, remedy in [
                ("age,pay\n30,1000\n40,90000\n", [], '"pay" swamps', "--metric=euclidean"),
                ("0,1\n.5,.5\n1.5,2.5\n", [], "looks like a header", "--header"),
                ("id,x\nk,1\n#2,2\nm,3\n", [], "as a comment", "--no-comments"),
                ("t,x\nyes,1\nYes,2\nno,3\n", ["--group=t=yes"], "nearly", "--text-labels"),
                ("t,x\n1,1\nNA,2\n0,3\n", ["--group=t=1"], '"NA"', "--missing=NA")]:
            with self.subTest(says):
                words = ["match", *self.files(table), "--points", "--strict", *options]
                self.sm(*words, status=1, says=says)
                self.sm(*words, remedy)


if __name__ == "__main__":
    unittest.main()
