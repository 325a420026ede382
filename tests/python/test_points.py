"""match_points, against SciPy and NetworkX on the distances of all pairs."""
import os
import signal
import tempfile
import unittest

import networkx as nx
import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from shadowmatch import InputWarning, match_points
from test_tables import tables

METRICS = ("euclidean", "sqeuclidean", "manhattan", "cosine", "haversine", "mahalanobis")
SIZES = ((40, 55), (700, 800))  # up to 2^19 pairs are listed, and more are searched


def clouds(seed, sizes, dimensions=2):
    random = np.random.default_rng(seed)
    return [random.normal(side, 10, (size, dimensions)) for side, size in enumerate(sizes)]


def distances(a, b, metric="euclidean"):
    a, b = (np.reshape(np.asarray(side, float), (len(side), -1)) for side in (a, b))
    if metric == "haversine":
        (north, east), (other_north, other_east) = np.radians(a.T[:, :, None]), np.radians(b.T)
        return 2 * 6371.0088 * np.arcsin(np.sqrt(
            np.sin((north - other_north) / 2) ** 2
            + np.cos(north) * np.cos(other_north) * np.sin((east - other_east) / 2) ** 2))
    if metric == "mahalanobis":
        centred = np.vstack([a - a.mean(0), b - b.mean(0)])
        return cdist(a, b, metric, VI=np.linalg.inv(centred.T @ centred / (len(centred) - 2)))
    return cdist(a, b, metric.replace("manhattan", "cityblock"))


def optimum(costs):
    """The most pairs and their least cost, where inf is no edge."""
    allowed = np.isfinite(costs)
    chosen = costs[linear_sum_assignment(
        np.where(allowed, costs, 1 + costs[allowed].max() * min(costs.shape)))]
    return np.isfinite(chosen).sum(), chosen[np.isfinite(chosen)].sum()


def study(rows=60, seed=1):
    random = np.random.default_rng(seed)
    return pd.DataFrame({"treat": (random.random(rows) < 0.4).astype(int),
                         "age": random.integers(20, 60, rows), "educ": random.normal(12, 5, rows),
                         "site": random.choice(["north", "south"], rows)},
                        index=[f"p{row}" for row in range(rows)])


def pairs(result):
    return list(zip(result.sources.tolist(), result.targets.tolist()))


class Optima(unittest.TestCase):
    def check(self, result, costs, source_capacity=1, target_capacity=1):
        """At most one side has capacities, so copies of its points stand in for them."""
        count, total = optimum(costs.repeat(source_capacity, 0).repeat(target_capacity, 1))
        self.assertEqual((len(result), result.optimal), (count, True))
        np.testing.assert_allclose(result.weight, total, 1e-8, 1e-9)
        np.testing.assert_allclose(result.weights, costs[result.sources, result.targets], atol=1e-9)
        for ends, size, most in zip((result.sources, result.targets), costs.shape,
                                    (source_capacity, target_capacity)):
            self.assertTrue((np.bincount(ends, minlength=size) <= most).all())

    def test_every_metric_with_and_without_a_greatest_distance(self):
        for sizes in SIZES:
            for seed, metric in enumerate(METRICS):
                with self.subTest(sizes=sizes, metric=metric):
                    a, b = clouds(seed, sizes, 2 if metric == "haversine" else 3)
                    costs = distances(a, b, metric)
                    self.check(match_points(a, b, metric=metric), costs)
                    limit = np.quantile(costs, 2 / len(b))
                    self.check(match_points(a, b, metric=metric, max_distance=limit),
                               np.where(costs <= limit, costs, np.inf))

    def test_one_score_and_many_dimensions(self):
        for sizes in SIZES:
            for dimensions, metric in (1, "euclidean"), (1, "sqeuclidean"), (40, "euclidean"), (
                    40, "manhattan"), (40, "cosine"):
                with self.subTest(sizes=sizes, dimensions=dimensions, metric=metric):
                    a, b = (side.squeeze() for side in clouds(1, sizes, dimensions))
                    self.check(match_points(a, b, metric=metric), distances(a, b, metric))

    def test_strata_and_calipers(self):
        for sizes in (40, 55), (1050, 1100):
            a, b = clouds(2, sizes, 4)
            a[:, 3], b[:, 3] = a[:, 3] > 0, b[:, 3] > 3
            same = distances(a[:, 3], b[:, 3]) == 0
            near = (distances(a[:, 2], b[:, 2]) <= 0.5) & (distances(a[:, 0], b[:, 0]) <= 4)
            for features in [0], [0, 1]:
                for allowed, limits in [(same, {"within": 3}), (near, {"caliper": {2: 0.5, 0: 4}}),
                                        (same & near, {"within": [3], "caliper": {2: 0.5, 0: 4}})]:
                    with self.subTest(sizes=sizes, features=features, limits=limits):
                        self.check(match_points(a, b, features=features, **limits), np.where(
                            allowed, distances(a[:, features], b[:, features]), np.inf))

    def test_many_identical_points(self):
        for sizes in SIZES:
            for dimensions, step in (1, 10), (2, 10), (2, 1000), (12, 30):
                with self.subTest(sizes=sizes, dimensions=dimensions, step=step):
                    a, b = (np.round(side / step) for side in clouds(3, sizes, dimensions))
                    self.check(match_points(a, b), distances(a, b))

    def test_capacities(self):
        for sizes in (15, 55), (400, 1400):
            for dimensions in 1, 2:
                a, b = clouds(4, sizes, dimensions)
                counts = np.arange(len(a)) % 5
                for form, meant in (3, 3), (counts, counts), (dict(enumerate(counts)), counts):
                    with self.subTest(sizes=sizes, dimensions=dimensions, form=type(form)):
                        self.check(match_points(a, b, source_capacity=form), distances(a, b), meant)
                        self.check(match_points(b, a, target_capacity=form), distances(b, a), 1,
                                   meant)

    def test_a_cost_for_staying_out_and_a_gap(self):
        for sizes in SIZES:
            a, b = clouds(5, sizes)
            gains = np.minimum(distances(a, b) - 2 * 0.75, 0)
            result = match_points(a, b, unmatched_cost=0.75)
            self.assertAlmostEqual(result.weight + 0.75 * result.unmatched,
                                   gains[linear_sum_assignment(gains)].sum() + 0.75 * sum(sizes), 6)
            result, best = match_points(a, b, gap=0.05, memory="200M"), optimum(distances(a, b))[1]
            self.assertTrue(0.95 * result.weight <= result.lower_bound <= best * (1 + 1e-12))

    def test_one_cloud(self):
        """Far clusters of even size pair within themselves, so NetworkX can take each alone."""
        for clusters in 1, 70:
            parts = [part + 1e4 * place for place, part in enumerate(clouds(6, [16] * clusters))]
            best = sum(costs[pair] for costs in map(distances, parts, parts)
                       for pair in nx.min_weight_matching(nx.from_numpy_array(costs)))
            result = match_points(np.vstack(parts))
            self.assertEqual(sorted([*result.sources, *result.targets]), [*range(16 * clusters)])
            self.assertAlmostEqual(result.weight, best, 6)
            self.assertTrue(result.optimal)
            self.assertEqual(result.balance, {})

    def test_one_cloud_of_identical_points(self):
        for copies in 5, 401:
            result = match_points(np.repeat([[0, 0], [3, 4], [50, 40], [50, 41]], copies, axis=0))
            self.assertEqual((len(result), result.weight, result.optimal), (2 * copies, 6, True))


class Tables(unittest.TestCase):
    def setUp(self):
        self.frame = study()
        self.cases, self.controls = (self.frame[self.frame.treat == value][["age", "educ"]]
                                     for value in (1, 0))
        rows, columns = linear_sum_assignment(distances(self.cases, self.controls))
        self.expected = list(zip(self.cases.index[rows], self.controls.index[columns]))

    def test_groups_of_any_type(self):
        words = self.frame.treat.map({1: "a=b, c", 0: ""})
        for column, value in [(self.frame.treat, 1), (self.frame.treat == 1, True),
                              (self.frame.treat.astype("Int64"), 1.0), (words, "a=b, c"),
                              (words.astype("category"), "a=b, c")]:
            result = match_points(self.frame.assign(treat=column), group=("treat", value))
            self.assertEqual((pairs(result), result.features), (self.expected, ["age", "educ"]))

    def test_columns_go_by_name_whatever_it_is(self):
        for names in ["age, years", "x=1"], ["2", "1"], [1, 0], [("a", 1), ("a", 2)]:
            a, b = (side.set_axis(names, axis=1) for side in (self.cases, self.controls))
            result = match_points(a, b.iloc[:, ::-1], features=names, caliper={names[1]: 99})
            self.assertEqual((pairs(result), list(result.balance)), (self.expected, names))

    def test_a_numeric_id_is_no_feature_and_longitude_may_come_first(self):
        a, b = (pd.DataFrame({"rider_id": [1, 2], "Longitude": east, "lat": [60, 60]})
                for east in ([100, 120], [121, 101]))
        result = match_points(a, b, metric="haversine")
        self.assertEqual(result.features, ["lat", "Longitude"])
        np.testing.assert_allclose(result.weights, 55.597, 1e-4)

    def test_very_many_rows_or_columns(self):
        scores = np.arange(100_001)
        self.assertEqual(pairs(match_points([99_999.9], scores)), [(0, 100_000)])
        self.assertEqual(pairs(match_points(np.eye(2, 3000), np.eye(2, 3000)[::-1])),
                         [(0, 1), (1, 0)])

    def test_lists_series_and_arrays_of_any_layout(self):
        self.assertEqual(pairs(match_points([0, 10], (9, 2, 20))), [(0, 1), (1, 0)])
        self.assertEqual(pairs(match_points(pd.Series({"x": 0, "y": 10}), [[9], [2]])),
                         [("x", 1), ("y", 0)])
        a, b = clouds(7, (9, 9))
        self.assertEqual(pairs(match_points(np.asfortranarray(a), b[::-1].copy()[::-1])),
                         list(zip(*linear_sum_assignment(distances(a, b)))))

    def test_arrow_and_polars(self):
        columns = self.frame.reset_index().to_dict("list")
        columns = {name: [*values, "extra" if name == "index" else None]
                   for name, values in columns.items()}
        for table in tables(**columns):
            result = match_points(table, group=("treat", 1), id_column="index", missing=True)
            self.assertEqual(pairs(result), self.expected)

    def test_paths(self):
        limits = {"within": "site", "caliper": {"a=b": 9}, "features": ["a=b", "educ, years"],
                  "group": ("treat", 1), "source_capacity": {self.cases.index[0]: 3}}
        frame = self.frame.rename(columns={"age": "a=b", "educ": "educ, years"})
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "study.csv")
            frame.to_csv(path, index_label="who")
            with self.assertRaisesRegex(ValueError, "'educ, years' by its number"):
                match_points(path, **limits)
            result = match_points(path, id_column="who", **{**limits, "features": ["a=b", 4]})
            with open(path, "a") as file:
                file.write("late,1,,3,north\nlater,0,NA,3,north\n")
            self.assertEqual(match_points(path, id_column=1, missing=True).dropped["missing"], 2)
        expected = match_points(frame, **limits)
        self.assertEqual(sorted(pairs(result)), sorted(pairs(expected)))
        np.testing.assert_allclose(result.balance["a=b"], expected.balance["a=b"])

    def test_capacities_by_label_and_by_position_in_a_group(self):
        counts = pd.Series(np.arange(len(self.frame)) % 2, self.frame.index)
        own = counts[self.cases.index]
        for form in own, own.to_dict(), own.tolist(), counts.to_numpy():
            result = match_points(self.frame, group=("treat", 1), source_capacity=form)
            self.assertEqual(list(result.sources), list(own.index[own == 1]))

    def test_balance(self):
        result = match_points(self.cases, self.controls)
        for name, (before, after) in result.balance.items():
            a, b = self.cases[name], self.controls[name]
            spread = np.sqrt((a.var() + b.var()) / 2)
            self.assertAlmostEqual(before, (a.mean() - b.mean()) / spread)
            self.assertAlmostEqual(after, (a[result.sources].mean() - b[result.targets].mean())
                                   / spread)
        self.assertEqual(list(result.balance), ["age", "educ"])

    def test_missing_rows_are_dropped_and_counted(self):
        for gap, missing in (np.nan, True), (None, True), (-99, -99), ("?", ["?"]):
            result = match_points([gap, 0, 10], [9, gap, 2], missing=missing)
            self.assertEqual((pairs(result), result.dropped["missing"]), ([(1, 2), (2, 0)], 2))

    def test_errors_name_the_callers_row_and_column(self):
        places = pd.DataFrame({"lat": [np.nan, 10, 95], "lon": [1, 2, 3]}, index=[*"xyz"])
        for message, inputs, options in [
                (r"^row 0 \(label 'x'\), column 'lat': .*missing", [places], {}),
                (r"^b: row 1, column 0: 'n/a' is not a number", [[1], [2, "n/a"]], {}),
                (r"row 1, column 1: inf", [[[1, 2], [3, np.inf]]], {}),
                (r"row 1 has 1 values", [[[1, 2], [3]]], {}),
                (r"row 2 \(label 'z'\).*'lat'", [places], {"metric": "haversine", "missing": True}),
                (r"b: row 1\b", [[[1, 1]], [[1, 2], [0, 0]]], {"metric": "cosine"}),
                (r"row 2 .* row 0, in column 0", [[[7, 1], [8, 2], [7, 3]]], {"id_column": 0}),
                (r"only a has .* 'educ'", [self.cases, self.controls[["age"]]], {}),
                (r"no row has '1' in column 'treat'", [self.frame], {"group": ("treat", "1")}),
                (r"caliper of 'age' is -1", [self.cases], {"caliper": {"age": -1}}),
                (r"'age' more than once", [self.cases], {"features": ["age", "age"]}),
                (r"both name 'treat'", [self.frame], {"group": ("treat", 1), "within": "treat"}),
                (r"shape \(1,\)", [[1, 2], [3]], {"source_capacity": [1]})]:
            with self.subTest(message), self.assertRaisesRegex(ValueError, message):
                match_points(*inputs, **options)

    def test_warnings_name_the_callers_column(self):
        with self.assertWarnsRegex(InputWarning, "'flat'"):
            match_points(self.cases.assign(flat=1), metric="mahalanobis")
        with self.assertWarnsRegex(InputWarning, "'age'"):
            match_points(self.cases.assign(age=self.cases.age * 1e6))
        with self.assertWarnsRegex(InputWarning, "same label as row 0"):
            match_points(pd.concat([self.cases, self.cases]))

    def test_progress_and_ctrl_c(self):
        a, b = clouds(8, SIZES[1])
        seen = []
        result = match_points(a, b, progress=seen.append)
        self.assertEqual(seen[-1].passes, result.passes)
        with self.assertRaises(KeyboardInterrupt):
            match_points(a, b, progress=lambda _: signal.raise_signal(signal.SIGINT))


if __name__ == "__main__":
    unittest.main()
