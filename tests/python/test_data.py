"""Each kind of data, and how its labels and rows come back."""
import datetime
import doctest
import subprocess
import sys
import unittest

import networkx as nx
import numpy as np
import pandas as pd
import scipy.sparse

from shadowmatch import InputWarning, _match, match


def random_edges(seed, vertices=300, edges=3000):
    r = np.random.default_rng(seed)
    return *r.integers(0, vertices, (2, edges)), r.integers(-20, 1000, edges)


def in_chunks(columns, size):
    return lambda: (tuple(column[first:first + size] for column in columns)
                    for first in range(0, len(columns[0]), size))


def triples(result):
    return list(zip(result.sources.tolist(), result.targets.tolist(), result.weights.tolist()))


class Kinds(unittest.TestCase):
    def test_all_kinds_give_the_optimum_of_networkx(self):
        u, v, w = random_edges(1, 60, 400)
        dense = np.zeros((60, 60))
        np.maximum.at(dense, (np.minimum(u, v), np.maximum(u, v)), w)
        graph = nx.from_numpy_array(dense)
        optimum = sum(graph.edges[pair]["weight"] for pair in nx.max_weight_matching(graph))
        for data in [(u, v, w), (list(u), list(v), list(w)), dense, dense + dense.T, graph,
                     scipy.sparse.csr_matrix(dense), scipy.sparse.dok_array(dense),
                     pd.DataFrame({"weight": w, "source": u, "target": v, "note": "x"}),
                     in_chunks((u, v, w), 7)]:
            result = match(data, exact=True)
            self.assertEqual((result.weight, result.upper_bound, result.optimal),
                             (optimum, optimum, True), type(data))
            self.assertEqual(result.weights.sum(), optimum)
            self.assertTrue(nx.is_matching(graph, set(zip(result.sources, result.targets))))

    def test_refinement_is_on_unless_turned_off(self):
        refined, plain = match(random_edges(2)), match(random_edges(2), refine=False)
        self.assertGreater(refined.weight, plain.weight)
        self.assertLess(refined.gap, 0.05)
        self.assertAlmostEqual(plain.upper_bound / plain.weight, 5.585, 3)

    def test_a_rectangular_matrix_has_sides_and_a_square_one_may(self):
        self.assertEqual(triples(match(np.array([[5, 1, 0], [4, 0, 3]]))), [(0, 0, 5), (1, 2, 3)])
        square = np.array([[5, 1], [4, 3]])
        self.assertEqual(triples(match(square, bipartite=True)), [(0, 0, 5), (1, 1, 3)])
        with self.assertWarnsRegex(InputWarning, "bipartite=True") as caught:
            self.assertEqual(match(square).weight, 4)
        self.assertEqual(caught.filename, __file__)
        self.assertRaisesRegex(ValueError, "strict", match, square, strict=True)

    def test_sparse_entries_at_one_place_add_up(self):
        for rows in (2, 1 << 40):
            matrix = scipy.sparse.coo_matrix(([2, 3, 4], ([1, 1, 0], [0, 0, 0])), (rows, 1))
            self.assertEqual(triples(match(matrix)), [(1, 0, 5)])
            self.assertEqual(matrix.nnz, 3)

    def test_masked_and_infinite_weights_are_no_edges(self):
        costs = np.ma.masked_equal([[1, 2], [0, 9]], 0)
        result = match(costs, bipartite=True, minimize=True)
        self.assertEqual((result.weight, result.dropped["missing"]), (10, 1))
        self.assertEqual(match(([0, 0], [1, 2], [np.inf, 7]), minimize=True).weight, 7)

    def test_a_graph_with_sides(self):
        graph = nx.complete_bipartite_graph(2, 3)
        result = match(graph, bipartite=True, source_capacity=2, exact=True)
        self.assertEqual(sorted(result.targets), [2, 3, 4])
        self.assertRaisesRegex(ValueError, "attribute", match, nx.path_graph(2), bipartite=True)

    def test_no_edges(self):
        for data in [([], [], []), nx.Graph(), np.zeros((0, 3)), lambda: [], ([1], [1], [5]),
                     pd.DataFrame(columns=["source", "target", "weight"])]:
            for options in ({}, {"minimize": True}, {"capacity": 2}):
                result = match(data, **options)
                self.assertEqual((len(result), result.weight, result.optimal), (0, 0, True))
                self.assertEqual(list(result.to_pandas()), ["source", "target", "weight"])

    def test_what_is_no_graph(self):
        for data, kind, message in [
                (42, TypeError, "from int"), ([(1, 2, 3)], TypeError, "from list"),
                (iter([]), TypeError, "each time"), (([1], [2], ["3"]), TypeError, "real numbers"),
                (([1, 2], [3], [1, 2]), ValueError, "shape"), (np.ones(3), ValueError, "two dim"),
                (([1, 2], [3, 4], [1, np.nan]), ValueError, "edge 1: the weight is nan"),
                (([1.0, np.nan], [3, 4], [1, 1]), ValueError, "NaN or missing"),
                (([[1], 2], [3, 4], [1, 1]), TypeError, "unhashable"),
                (pd.DataFrame([[1, 2, 3, 4]], columns=list("abcd")), ValueError, "source_column")]:
            self.assertRaisesRegex(kind, message, match, data)

    def test_wrong_options(self):
        edges = [0], [1], [1]
        self.assertRaisesRegex(TypeError, "'exakt'", match, edges, exakt=True)
        self.assertRaisesRegex(TypeError, "only to files", match, edges, delimiter=",")
        self.assertRaisesRegex(ValueError, "gap", match, edges, gap=-1)

    def test_only_numpy_is_needed(self):
        subprocess.run([sys.executable, "-c", "import sys, shadowmatch\n"
                        "assert shadowmatch.match(([0], [1], [2])).weight == 2\n"
                        "assert not {'pandas', 'scipy', 'networkx'} & set(sys.modules)"],
                       check=True)

    def test_the_example_of_the_docstring(self):
        self.assertEqual(tuple(doctest.testmod(_match)), (0, 1))


class LabelsAndRows(unittest.TestCase):
    def test_labels_come_back_as_they_went_in(self):
        for labels in [[7, "7", (7,), 7.5, frozenset([7]), b"7", None, datetime.date(2007, 7, 7)],
                       [-1, 2 ** 70, 0, 2 ** 40], [2 ** 63 - 1, -2 ** 63, 5, 6],
                       ["007", "NA", "", "a\0"], [(0, 1), (1, 0), (1, 1), (0, 0)]]:
            columns = labels[1::2], labels[::2], [1.0] * (len(labels) // 2)
            for data in (columns, in_chunks(columns, 1)):
                self.assertEqual(sorted(map(repr, triples(match(data)))),
                                 sorted(map(repr, zip(*columns))))

    def test_arrays_keep_their_type(self):
        for dtype in (np.uint8, np.float32, "U2", "datetime64[ns]", np.uint64):
            u, v = np.array([[3, 1], [2, 4]]).astype(dtype)
            for data in ((u, v), lambda: [(u, v)]):
                result = match(data)
                self.assertEqual(result.sources.dtype, u.dtype)
                self.assertEqual(set(zip(result.sources, result.targets)), set(zip(u, v)))

    def test_each_pair_is_a_row_in_its_order(self):
        for seed, options in enumerate([{}, {"capacity": 3}, {"minimize": True, "keep": 2},
                                        {"bipartite": True, "exact": True}, {"abs": True}]):
            u, v, w = random_edges(seed)
            result = match((u, v, w), **options)
            w = abs(w) if "abs" in options else w
            self.assertEqual(triples(result), list(zip(*(c[result.rows] for c in (u, v, w)))))
            self.assertLessEqual(set(triples(match(in_chunks((u, v, w), 500), **options))),
                                 set(zip(u, v, w)))

    def test_joining_back_to_a_table(self):
        table = pd.DataFrame({"worker": pd.Categorical(["a", "a", "b", "a"]),
                              "job": ["a", "b", "a", "b"], "note": list("wxyz"),
                              "pay": pd.array([5, 3, 4, 4], "Int64")}, index=[9, 9, 7, 6])
        result = match(table, source_column="worker", target_column="job", weight_column="pay",
                       bipartite=True)
        self.assertEqual(list(table.iloc[result.rows].note), ["y", "z"])
        self.assertEqual(result.to_pandas().values.tolist(), [["b", "a", 4], ["a", "b", 4]])
        self.assertRaises(KeyError, match, table, source_column="boss")

    def test_doubts_are_warnings(self):
        with self.assertWarnsRegex(InputWarning, "may number different things"):
            match(pd.DataFrame({"user": [1, 2], "item": [1, 1], "rating": [3, 4]}))
        with self.assertWarnsRegex(InputWarning, "rounded"):
            match(([0], [1], [2 ** 60 + 1]))
        with self.assertWarnsRegex(InputWarning, "'z'"):
            match((["a"], ["b"]), capacity={"z": 2})

    def test_dropped_edges_are_counted_once(self):
        result = match(([0, 1, 2, 3], [0, 2, 3, 4], [-1, 0, -2, 5]), exact=True)
        self.assertEqual(result.dropped, {"loops": 1, "zero": 1, "negative": 1, "missing": 0})
        self.assertEqual((result.vertices, result.edges, result.unmatched), (5, 1, 3))

    def test_capacities_by_label(self):
        columns = ["a", "a", "a", "b"], ["a", "y", "z", "z"], [5, 4, 3, 1]
        for data in (columns, in_chunks(columns, 1)):
            result = match(data, bipartite=True, exact=True, source_capacity={"a": 2},
                           target_capacity=pd.Series({"a": 0, "z": 2}))
            self.assertEqual((result.weight, result.optimal), (8, True))
        self.assertRaises(ValueError, match, columns, capacity={"a": -1})


class Functions(unittest.TestCase):
    def test_it_is_called_once_a_pass(self):
        points, calls = np.random.default_rng(3).random((2, 300)), []

        def distances():
            calls.append(1)
            for first in range(0, 300, 64):
                rows = np.arange(first, min(first + 64, 300))[:, None]
                yield rows, np.arange(300)[None, :], (points[0][rows] - points[1]) ** 2

        result = match(distances, bipartite=True, minimize=True, keep=4)
        self.assertGreater(len(calls), 1)
        self.assertEqual(result.passes, len(calls))
        self.assertAlmostEqual(result.weight, (np.diff(np.sort(points), axis=0) ** 2).sum())

    def test_other_edges_in_a_later_pass_are_an_error(self):
        u, v, w = random_edges(4, edges=20000)
        for second in [(u, v, w + 1), (u[9:], v[9:], w[9:]), (u, v + 1, w), (u[::-1], v, w), ()]:
            passes = iter([[(u, v, w)], [second] if second else []])
            self.assertRaisesRegex(ValueError, "the input has changed", match, passes.__next__,
                                   exact=True, keep=2)

    def test_a_buffer_may_be_reused(self):
        columns = random_edges(5)

        def reusing():
            buffers = [np.empty(100, np.uint32), np.empty(100, np.uint32), np.empty(100)]
            for chunk in in_chunks(columns, 100)():
                for buffer, column in zip(buffers, chunk):
                    buffer[:] = column
                yield tuple(buffers)

        self.assertEqual(triples(match(reusing)), triples(match(in_chunks(columns, 100))))

    def test_its_exception_passes_through(self):
        def failing():
            yield [0], [1], [1]
            raise ConnectionError("the database went away")

        self.assertRaises(ConnectionError, match, failing)


if __name__ == "__main__":
    unittest.main()
