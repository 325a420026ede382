"""Minimums, forbidden and forced pairs and spread, against an integer program; who is left out."""
import pickle
import unittest
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.spatial.distance import cdist

from scratch import ScratchTest
from shadowmatch import InfeasibleError, InputWarning, match, match_points

BIDS = pd.DataFrame([("p1", "r1", 9), ("p1", "r2", 5), ("p1", "r3", 1), ("p2", "r1", 4),
                     ("p2", "r2", 8), ("p2", "r3", 2)], columns=["paper", "reviewer", "score"])


def pairs(result):
    return set(zip(result.sources.tolist(), result.targets.tolist()))


def left_out(result):
    return set(result.left_out.to_pandas().itertuples(index=False, name=None))


def best(gains, least, most, forbid, force):
    """The greatest gain of a matrix where NaN is no edge, or None. Limits list the rows first."""
    cells = [cell for cell in map(tuple, np.argwhere(~np.isnan(gains))) if cell not in forbid]
    ends = np.zeros((sum(gains.shape), len(cells)))
    for place, (row, column) in enumerate(cells):
        ends[[row, len(gains) + column], place] = 1
    solved = milp([-gains[cell] for cell in cells], integrality=1,
                  bounds=Bounds([float(cell in force) for cell in cells], 1),
                  constraints=LinearConstraint(ends, least, most), options={"mip_rel_gap": 0})
    return -solved.fun if solved.success else None


class Case(ScratchTest):
    def stored(self, frame, name="edges.csv", **options):
        frame.to_csv(name, index=False, **options)
        return Path(name)

    def forms(self, frame):
        """A function shows its labels one row at a time."""
        return {"frame": frame, "file": self.stored(frame),
                "function": lambda: (frame[row:row + 1] for row in range(len(frame)))}

    def refusal(self, function, *arguments, **options):
        with self.assertRaises(InfeasibleError) as caught:
            function(*arguments, **options)
        return caught.exception


class Edges(Case):
    def test_random_rules_give_the_optimum_or_a_true_reason(self):
        outcomes = Counter()
        for seed in range(40):
            random = np.random.default_rng(seed)
            gains = np.where(random.random((5, 6)) < 0.75, random.integers(-9, 20, (5, 6)), np.nan)
            gains[range(5), range(5)] = gains[0, 5] = 3
            cells = list(map(tuple, random.permutation(np.argwhere(~np.isnan(gains))).tolist()))
            most = random.integers(1, 4, 11)
            least = random.integers(0, most + 1)
            least[0] = 1
            force, forbid = cells[:seed % 2], cells[1:4]
            names = [*(f"s{row}" for row in range(5)), *(f"t{column}" for column in range(6))]
            frame = pd.DataFrame([(names[row], names[5 + column], gains[row, column])
                                  for row, column in cells], columns=["source", "target", "weight"])
            rules = {"minimum": dict(zip(names, least)), "capacity": dict(zip(names, most)),
                     **{name: [(names[row], names[5 + column]) for row, column in listed]
                        for name, listed in (("forbid", forbid), ("force", force))}}
            minimize = seed % 4 > 1
            optimum = best(1000 - gains if minimize else gains, least, most, forbid, force)
            outcomes[optimum is None] += 1
            for form, data in self.forms(frame).items():
                with self.subTest(seed=seed, form=form):
                    options = {"bipartite": True, "keep": 2, "minimize": minimize, **rules}
                    if optimum is None:
                        self.check_reason(self.refusal(match, data, **options), frame, rules)
                        continue
                    result = match(data, **options)
                    self.assertTrue(result.optimal)
                    self.assertEqual(1000 * len(result) - result.weight if minimize
                                     else result.weight, optimum)
                    loads = Counter([*result.sources, *result.targets])
                    self.assertEqual({(label, unused) for label, _, unused in left_out(result)},
                                     {(name, units - loads[name])
                                      for name, units in zip(names, most) if units > loads[name]})
        self.assertGreater(min(outcomes[True], outcomes[False]), 5)

    def check_reason(self, error, frame, rules):
        self.assertGreater(error.need, error.room)
        if not rules["force"]:
            self.assertEqual(error.need, sum(map(rules["minimum"].get, error.needy)))
        edges = set(zip(frame.source, frame.target)) - set(rules["forbid"])
        self.assertLessEqual(set(error.partners), {end for edge in edges for end in edge
                                                   if set(edge) & set(error.needy)})

    def test_pairs_in_every_form(self):
        listed = [("p1", "r1"), ("p9", "r1"), ("p2", "r2")]
        frame = pd.DataFrame(listed, columns=["paper", "reviewer"])
        for form, data in self.forms(BIDS).items():
            for rows, name, expected in ((3, "forbid", {("p1", "r2"), ("p2", "r1")}),
                                         (1, "force", {("p1", "r3"), ("p2", "r2")})):
                table = frame if name == "forbid" else frame[:rows].assign(reviewer="r3")
                given = list(table.itertuples(index=False, name=None))
                for value in (given, set(given), tuple(given), iter(given), np.array(given),
                              table.assign(why="colleague"), (table.paper, list(table.reviewer)),
                              self.stored(table, "headed.csv"),
                              str(self.stored(table, "bare.csv", header=False))):
                    with self.subTest(form=form, name=name, value=value):
                        self.assertEqual(pairs(match(data, bipartite=True, **{name: value})),
                                         expected)

    def test_without_sides_a_pair_has_no_order(self):
        path = pd.DataFrame({"source": [1, 2, 3], "target": [2, 3, 4], "weight": [1, 9, 1]})
        for data in self.forms(path).values():
            for rule in ({"forbid": [(3, 2)]}, {"force": [(2, 1)]}, {"minimum": 1},
                         {"minimum": {4: 1}}):
                self.assertEqual(match(data, exact=True, **rule).weight, 2)

    def test_a_matrix_takes_positions(self):
        gains = np.array([[9, 5, -3], [4, 8, -2]])
        for matrix in (gains, sparse.csr_matrix(gains)):
            self.assertEqual(pairs(match(matrix, target_minimum=[0, 0, 1])), {(0, 0), (1, 2)})
            self.assertEqual(match(matrix, exact=True, forbid=np.argwhere(gains > 8)).weight, 9)

    def test_faults_name_labels_and_rows(self):
        for form, data in self.forms(BIDS).items():
            for rules, message in (
                    ({"force": [("p1", "r1"), ("p2", "r9")]}, "force row 1.*p2.*r9"),
                    ({"force": [("p1", "r1"), ("p2", "r1")]}, "force row 1.*r1"),
                    ({"force": [("p2", "r2")], "forbid": [("p1", "r1"), ("p2", "r2")]},
                     "force row 0.*forbid row 1"),
                    ({"target_minimum": {"r2": 2}}, "target_minimum.*r2"),
                    ({"forbid": [("p1", "r1"), ("p1",)]}, "forbid row 1"),
                    ({"forbid": pd.DataFrame({"a": ["p1", None], "b": "r1"})}, "forbid row 1"),
                    ({"forbid": np.eye(2, dtype=bool)}, "argwhere"),
                    ({"minimum": {"r1": -1}}, "minimum of 'r1' is -1")):
                with self.subTest(form=form, rules=rules):
                    with self.assertRaisesRegex(ValueError, message) as caught:
                        match(data, bipartite=True, **rules)
                    self.assertNotIsInstance(caught.exception, InfeasibleError)
            with self.assertWarnsRegex(InputWarning, "forbid"):
                match(data, bipartite=True, forbid=[("P1", "R1")])

    def test_the_reason_has_every_label(self):
        papers = [f"p{number}" for number in range(30)]
        frame = pd.DataFrame([("easy", "idle", 1), *((paper, reviewer, 1) for paper in papers
                                                     for reviewer in ("r1", "r2"))],
                             columns=["source", "target", "weight"])
        for data in self.forms(frame).values():
            error = pickle.loads(pickle.dumps(self.refusal(
                match, data, bipartite=True, source_minimum=1, target_capacity=14)))
            self.assertEqual((error.side, set(error.partners), error.need, error.room),
                             ("source", {"r1", "r2"}, len(error.needy), 28))
            self.assertGreater(len(set(error.needy) & set(papers)), 28)
            self.assertLess(sum(paper in str(error) for paper in papers), 15)
            self.assertIn("r2", str(error))

    def test_a_minimum_without_an_edge_is_a_reason(self):
        for form, data in self.forms(BIDS).items():
            for label, rules in (("r9", {"target_minimum": {"r9": 1, "r8": 0}}),
                                 ("r3", {"target_minimum": {"r3": 1},
                                         "forbid": [("p1", "r3"), ("p2", "r3")]})):
                with self.subTest(form=form, label=label):
                    error = self.refusal(match, data, bipartite=True, **rules)
                    self.assertEqual((error.needy, error.side, error.need, error.room),
                                     ([label], "target", 1, 0))
        listed = self.stored(pd.DataFrame({"reviewer": ["r1", "r8", "r9"], "minimum": 1}), "m.csv")
        error = self.refusal(match, self.stored(BIDS), bipartite=True, target_minimum=listed)
        self.assertEqual((error.needy, error.need), (["r8", "r9"], 2))
        vast = sparse.coo_matrix(([1.0], ([0], [0])), shape=(1, 1 << 30))
        self.assertEqual(self.refusal(match, vast, target_minimum=1).needy[0], 1)

    def test_those_without_a_usable_edge_are_left_out(self):
        result = match(np.array([[5, 0, 0], [0, 0, 0]]), source_capacity=2)
        self.assertEqual(left_out(result), {(0, "source", 1), (1, "source", 2), (1, "target", 1),
                                            (2, "target", 1)})
        self.assertEqual(left_out(match((["a", "b"], ["b", "c"], [2, 1]))), {("c", None, 1)})
        for data in self.forms(BIDS).values():
            result = match(data, bipartite=True, exact=True, forbid=[("p1", "r3"), ("p2", "r3")])
            self.assertEqual(left_out(result), {("r3", "target", 1)})

    def test_the_list_is_written_but_not_over_a_rule(self):
        path, rule = Path("left.tsv"), self.stored(BIDS[2:3], "rule.csv")
        match(self.stored(BIDS.assign(score=BIDS.score - 2)), bipartite=True, forbid=rule,
              unmatched=path)
        self.assertEqual(path.read_text(), "r3\ttarget\t1\n")
        with self.assertRaisesRegex(ValueError, "overwrite"):
            match(self.stored(BIDS), bipartite=True, forbid=rule, unmatched=rule)

    def test_sets_follow_vertices_and_not_labels(self):
        edges = [5, 1, 5, 2, 3, 3], [1, 5, 2, 7, 2, 8], [1] * 6
        table = match(edges, bipartite=True, capacity=2, exact=True).to_pandas(sets=True)
        self.assertEqual(list(table["set"]), [0, 1, 0, 2, 0, 0])


class Points(Case):
    def setUp(self):
        super().setUp()
        self.study = pd.DataFrame({"id": ["k1", "c1", "k2", "c2", "k3"], "case": [0, 1, 0, 1, 0],
                                   "age": [49, 50, 52, 60, 90]})
        self.options = {"group": ("case", 1), "id_column": "id", "max_distance": 15}
        self.inputs = self.study, self.stored(self.study)

    def test_each_rule_changes_the_pairs(self):
        for data in self.inputs:
            def run(**rules):
                return match_points(data, source_capacity=2, **self.options, **rules)

            self.assertEqual(pairs(run()), {("c1", "k1"), ("c1", "k2")})
            self.assertEqual(left_out(run()), {("c2", "source", 2), ("k3", "target", 1)})
            for rule in ({"spread": "source"}, {"source_minimum": 1}, {"force": [("c2", "k2")]},
                         {"source_minimum": pd.Series({"c2": 1})}, {"forbid": [("c1", "k2")]}):
                self.assertEqual(pairs(run(**rule)), {("c1", "k1"), ("c2", "k2")}, rule)

    def test_minimums_by_position(self):
        for minimum in ([0, 1], [0, 0, 0, 1, 0]):
            self.assertIn("c2", match_points(self.study, source_capacity=2, source_minimum=minimum,
                                             **self.options).sources)

    def test_faults_and_reasons_name_labels(self):
        for data in self.inputs:
            with self.assertRaisesRegex(ValueError, "force row 1.*c2.*k3"):
                match_points(data, force=[("c1", "k1"), ("c2", "k3")], **self.options)
            error = self.refusal(match_points, data, target_minimum={"k3": 1}, **self.options)
            self.assertEqual((error.needy, error.side, error.room), (["k3"], "target", 0))

    def test_searched_points_agree_with_their_matrix(self):
        random = np.random.default_rng(1)
        a, b = random.random((700, 2)), random.random((900, 2))
        costs = cdist(a, b)
        rules = {"forbid": np.stack([np.arange(700), costs.argmin(axis=1)], axis=1),
                 "force": [(0, int(costs[0].argmax()))], "source_capacity": 2, "spread": "source"}
        result = match_points(a, b, **rules)
        self.assertAlmostEqual(result.weight, match(costs, minimize=True, **rules).weight, 6)
        self.assertIn(rules["force"][0], pairs(result))
        self.assertEqual(result.to_pandas(sets=True)["set"].tolist(), result.sources.tolist())


if __name__ == "__main__":
    unittest.main()
