"""verify on points, held against verify on the edge file of their pairs."""
import math
import random
import re
import unittest
from pathlib import Path

from support import ProgramTest, seeds

OUTPUTS = ("-o", "matching.tsv", "--certificate", "proof.tsv")
CLAIMS = ("--matching", "matching.tsv", "--certificate", "proof.tsv")
PROVED = "100% of the optimum"
STUDY = ("study.csv", "--points", "--features", "x,y", "--group", "treat=1")
LIMITS = ("--within", "site", "--caliper", "age=3", "--max-distance", 20)


def write_cloud(path, count, dimensions=2, seed=1):
    """Clusters of three make odd sets, one within another."""
    r = random.Random(seed)
    centres = [[r.uniform(1, 80) for _ in range(dimensions)] for _ in range(count)]
    rows = [f"p{i},s{i // 3 % 3},{r.randrange(20)},"
            + ",".join(f"{x + r.random():.4f}" for x in centres[i // 3]) for i in range(count)]
    features = ",".join(f"x{i}" for i in range(dimensions))
    Path(path).write_text("\n".join([f"id,site,age,{features}", *rows, ""]))
    return "--points", "--features", features


def write_tsplib(path, kind, count):
    r = random.Random(1)
    Path(path).write_text(
        f"NAME : made\nTYPE : TSP\nDIMENSION : {count}\nEDGE_WEIGHT_TYPE : {kind}\n"
        "NODE_COORD_SECTION\n"
        + "".join(f"{i + 1} {r.uniform(0, 60):.2f} {r.uniform(0, 60):.2f}\n" for i in range(count))
        + "EOF\n")


def read_rows(path):
    return [line.split("\t") for line in Path(path).read_text().splitlines()]


def write_rows(path, rows):
    Path(path).write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))


def weaken(r, path):
    """Takes from some values of one dual, and keeps its bound their sum."""
    rows = read_rows(path)
    starts = [i for i, row in enumerate(rows) if row[0] == "unit"]
    start = r.choice(starts)
    end = next(i for i in range(start, len(rows)) if rows[i][0] == "bound")
    vertices = [row for row in rows[start:end] if row[0] in ("vertex", "left", "right")]
    sets = [row for row in rows[start:end] if row[0] == "set"]
    sizes = [0] * (len(sets) + 1)
    for row in vertices:
        sizes[int(row[3])] += 1
    for row in reversed(sets):
        sizes[int(row[3])] += sizes[int(row[1])]
    for kind in vertices, sets:
        positive = [row for row in kind if int(row[2]) > 0]
        for row in r.sample(positive, min(len(positive), 4)):
            less = max(1, int(row[2]) >> r.choice([0, 4, 8, 12, 50, 200]))
            row[2] = int(row[2]) - less
            times = sizes[int(row[1])] // 2 if kind is sets else 1
            rows[end][1] = int(rows[end][1]) - less * times
    write_rows(path, rows)


def uncovered(said):
    total = re.search(r"(\d+) edges are uncovered", said)
    return int(total[1]) if total else int("does not cover" in said)


class Proofs(ProgramTest):
    def prove(self, points, *problem):
        """Each of the two forms of the graph takes the other's proof."""
        self.sm("convert", *points, "-o", "graph.sme")
        graph = ("graph.sme", "--minimize")
        for matched, verified in (graph, points), (points, graph), (points, points):
            self.sm("match", *matched, *problem, *OUTPUTS)
            self.sm("verify", *verified, *problem, *CLAIMS, says=PROVED)

    def assert_finds_what_the_edge_file_does(self, *points):
        self.prove(points)
        true, found = Path("proof.tsv").read_text(), 0
        for seed in seeds(6):
            Path("proof.tsv").write_text(true)
            weaken(random.Random(seed), "proof.tsv")
            plain = self.sm("verify", "graph.sme", *CLAIMS, status=None)
            done = self.sm("verify", *points, *CLAIMS, status=plain.returncode)
            self.assertEqual(uncovered(done.said), uncovered(plain.said), (points, seed))
            found += uncovered(done.said)
        self.assertGreater(found, 0, points)

    def test_each_metric(self):
        for metric, dimensions in [("euclidean", 2), ("euclidean", 19), ("sqeuclidean", 3),
                                   ("manhattan", 1), ("cosine", 4), ("haversine", 2),
                                   ("mahalanobis", 3)]:
            flags = write_cloud("a.csv", 301, dimensions)
            self.assert_finds_what_the_edge_file_does("a.csv", *flags, "--metric", metric)

    def test_each_rounding_of_tsplib(self):
        for kind in "EUC_2D", "CEIL_2D", "ATT", "GEO", "MAN_2D", "MAX_2D":
            write_tsplib("a.tsp", kind, 300)
            self.assert_finds_what_the_edge_file_does("a.tsp")

    def test_limits_with_and_without_sides(self):
        flags = write_cloud("a.csv", 400)
        write_cloud("b.csv", 290, seed=2)
        for inputs in ["a.csv"], ["a.csv", "b.csv"]:
            for limits in (), LIMITS[:2], LIMITS[2:4], ("--max-distance", 3), LIMITS:
                self.assert_finds_what_the_edge_file_does(*inputs, *flags, *limits)

    def test_capacities_and_a_cost_for_the_unmatched(self):
        points = ("a.csv", "b.csv", *write_cloud("a.csv", 60))
        write_cloud("b.csv", 200, seed=2)
        for problem in ("--unmatched-cost", 2), ("--capacity", 2), ("--source-capacity", 3):
            self.prove(points, *problem)
        self.sm("verify", *points, "--source-capacity", 2, *CLAIMS[:2], status=1,
                says="over its capacity of 2")

    def test_the_number_of_threads_changes_nothing(self):
        points = ("a.csv", *write_cloud("a.csv", 3000))
        self.sm("match", *points, *OUTPUTS)
        self.sm("verify", *points, *CLAIMS, says="3,000 points, 4,498,500 pairs")
        weaken(random.Random(1), "proof.tsv")
        said = {self.sm("verify", *points, *CLAIMS, "-q", "--threads", threads, status=1,
                        says="edges are uncovered in all").said for threads in (1, 2, 7)}
        self.assertEqual(len(said), 1, said)

    def test_other_options_than_the_match_had(self):
        points = ("a.csv", *write_cloud("a.csv", 300))
        for matched, verified, says in [
                ((), ("--metric", "manhattan"), "have the distance"),
                ((), LIMITS[2:4], "--caliper"),
                (LIMITS[2:4], (), "does not cover the edge between"),
                (("--unmatched-cost", 1), ("--unmatched-cost", 2), "another objective")]:
            self.sm("match", *points, *matched, *OUTPUTS)
            self.sm("verify", *points, *verified, *CLAIMS, status=1, says=says)


class Matchings(ProgramTest):
    def setUp(self):
        super().setUp()
        Path("study.csv").write_text(
            "id,treat,site,age,x,y\nann,1,north,30,0,0\nbob,0,north,33,12,16\ncy,0,south,30,0,1\n"
            "di,0,north,34,0,2\ned,0,north,30,0,21\nflo,1,north,30,0,3\n")

    def judge(self, *rows, **expected):
        write_rows("matching.tsv", rows)
        self.sm("verify", *STUDY, *LIMITS, *CLAIMS[:2], **expected)

    def test_a_pair_at_each_limit_is_allowed(self):
        self.judge(("ann", "bob", 20), ("flo", "ed", 18), says="a matching of these points")

    def test_each_fault_is_named(self):
        for pair, says in [
                (("ann", "bob", math.nextafter(20, 0)), "distance 20, not 19.999999999999996"),
                (("ann", "cy", 1), ':1: "ann" and "cy" differ in a column of --within'),
                (("ann", "di", 2), "differ by 4, more than the --caliper of 3"),
                (("ann", "ed", 21), "distance 21, more than the --max-distance of 20"),
                (("ann", "flo", 3), 'no point "flo" among the targets'),
                (("zed", "bob", 3), 'no point "zed" among the sources')]:
            self.judge(pair, status=1, says=says)
        self.judge(("ann", "bob", 20), ("ann", "ed", 21), status=1, says="matched twice")
        self.judge(("ann", "bob", 2), ("flo", "ed", 1), status=1, says="2 pairs are wrong in all")

    def test_points_or_claims_may_come_through_a_pipe(self):
        self.sm("match", *STUDY, *OUTPUTS)
        self.sm("verify", "-", *STUDY[1:], *CLAIMS, input=Path("study.csv").read_bytes(),
                says=PROVED)
        self.sm("verify", *STUDY, "--matching", "-", *CLAIMS[2:],
                input=Path("matching.tsv").read_bytes(), says=PROVED)

    def test_an_edge_file_is_not_taken_for_points(self):
        self.sm("convert", *STUDY, "-o", "graph.sme")
        self.sm("verify", "graph.sme", "graph.sme", status=2, says="one edge file")
        self.sm("verify", "graph.sme", "--max-distance", 1, status=2, says="--points")
        self.sm("verify", "graph.sme", "--abs", status=2, says="--abs only with --points")


if __name__ == "__main__":
    unittest.main()
