"""The four stand-ins against NetworkX and SciPy, on seeded inputs."""
import inspect
import random
import unittest
import warnings

import networkx as nx
import numpy as np
import scipy.optimize
import scipy.sparse
from scipy.sparse import csgraph

import shadowmatch

WEIGHTS = [lambda r: r.randint(1, 9), lambda r: r.randint(-3, 3), lambda r: r.uniform(-1, 2),
           lambda r: 0, lambda r: r.randint(1, 10 ** 12)]


def random_graph(seed):
    r = random.Random(seed)
    nodes = [r.choice([i, str(i), (i, "x"), -i - 0.5]) for i in range(r.randint(0, 14))]
    graph, weight = nx.Graph(), r.choice(WEIGHTS)
    graph.add_nodes_from(nodes)
    for _ in range(r.randint(0, 3 * len(nodes))):
        graph.add_edge(r.choice(nodes), r.choice(nodes),
                       **({"weight": weight(r), "cost": weight(r)} if r.random() < 0.9 else {}))
    return graph


def random_costs(seed):
    r = np.random.default_rng(seed)
    shape = r.integers(0, 9, 2)
    return [r.integers(-5, 6, shape), r.normal(size=shape), r.random(shape) < 0.5,
            r.random(shape).astype(np.float32).T, r.integers(0, 256, shape, np.uint8)][seed % 5], r


def outcome(function, *arguments, **keywords):
    """The result or the error, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = function(*arguments, **keywords)
        except Exception as error:
            result = error
    return result, [str(each.message) for each in caught if each.category is UserWarning]


class NetworkX(unittest.TestCase):
    def assert_alike(self, graph, ours, theirs, key, counts):
        self.assertIsInstance(ours, set)
        self.assertTrue(nx.is_matching(graph, ours))
        sums = [sum(graph.edges[pair].get(key, 1) for pair in pairs) for pairs in (ours, theirs)]
        self.assertAlmostEqual(*sums)
        if counts:
            self.assertEqual(len(ours), len(theirs))

    def test_max_weight_matching(self):
        for seed in range(150):
            graph, most, key = random_graph(seed), seed % 2 == 0, ["weight", "cost", None][seed % 3]
            with self.subTest(seed=seed):
                self.assert_alike(graph, shadowmatch.max_weight_matching(graph, most, key),
                                  nx.max_weight_matching(graph, most, key), key, most)

    def test_min_weight_matching(self):
        for seed in range(100):
            graph, key = random_graph(seed), ["weight", "cost"][seed % 2]
            with self.subTest(seed=seed):
                self.assert_alike(graph, shadowmatch.min_weight_matching(graph, weight=key),
                                  nx.min_weight_matching(graph, weight=key), key, True)

    def test_the_arguments_of_old_and_new_versions(self):
        graph = nx.Graph([(0, 1, {"weight": 9, 1: 2}), (0, 2, {"weight": 3, 1: 4})])
        self.assertEqual(shadowmatch.min_weight_matching(graph, 1, backend=None), {(0, 1)})
        del graph.edges[0, 1][1], graph.edges[0, 2][1]
        for truth in 1, np.True_:
            self.assertEqual(shadowmatch.min_weight_matching(graph, truth), {(0, 2)})
        self.assertRaises(nx.NetworkXError, shadowmatch.min_weight_matching, graph, np.False_)
        self.assertRaises(ImportError, shadowmatch.max_weight_matching, graph, backend="other")
        for name in "biadjacency", "biadjacency_matrix":
            pairs = shadowmatch.min_weight_full_bipartite_matching(
                **{name: scipy.sparse.csr_matrix([[5, 2]])})
            self.assertEqual(pairs[1].tolist(), [1])

    def test_graphs_of_other_kinds_are_refused(self):
        for kind in (nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph):
            for name in ("max_weight_matching", "min_weight_matching"):
                ours, theirs = (outcome(getattr(module, name), kind([(1, 2)]))[0]
                                for module in (shadowmatch, nx))
                self.assertEqual((type(ours), str(ours)), (nx.NetworkXNotImplemented, str(theirs)))

    def test_an_optimum_that_is_not_proved_warns_of_its_loss(self):
        graph = nx.Graph()
        graph.add_weighted_edges_from([(0, 1, 1e-300), (1, 2, 3e-300), (3, 4, 1e300)])
        for function, options in [(shadowmatch.max_weight_matching, {"exact": True}),
                                  (shadowmatch.min_weight_matching, {"minimize": True})]:
            result = shadowmatch.match(graph, **options)
            self.assertTrue(not result.optimal and 0 < result.possible_loss < 1e250)
            with self.assertWarns(RuntimeWarning) as caught:
                self.assertEqual(len(function(graph)), 2)
            self.assertIn(f"the possible loss is {result.possible_loss},", str(caught.warning))
            self.assertEqual(caught.filename, __file__)
        graph.remove_node(4)
        self.assertEqual(shadowmatch.match(graph, exact=True).possible_loss, 0)

    def test_the_parameters(self):
        ours, theirs = (inspect.signature(module.max_weight_matching).parameters.values()
                        for module in (shadowmatch, nx))
        ours, theirs = ([(each.name, each.default) for each in parameters
                         if each.kind == each.POSITIONAL_OR_KEYWORD]
                        for parameters in (ours, theirs))
        self.assertEqual(ours, theirs)


class SciPy(unittest.TestCase):
    def assert_alike(self, ours, theirs, matrix, dense, maximize=False):
        """True if there is an assignment."""
        (mine, my_warnings), (other, its_warnings) = (
            outcome(function, matrix.copy(), maximize=maximize) for function in (ours, theirs))
        self.assertEqual(my_warnings, its_warnings)
        self.assertIs(type(mine), type(other), mine)
        if isinstance(other, Exception):
            if isinstance(other, ValueError):
                self.assertEqual(str(mine), str(other))
            return False
        self.assertEqual([len(set(each)) for each in mine], [len(each) for each in other])
        self.assertEqual(list(mine[0]), sorted(mine[0]))
        self.assertEqual(mine[0].dtype.kind + mine[1].dtype.kind, "ii")
        self.assertAlmostEqual(*(np.asarray(dense, float)[pairs].sum() for pairs in (mine, other)))
        return True

    def assert_dense_alike(self, costs, maximize=False):
        return self.assert_alike(shadowmatch.linear_sum_assignment,
                                 scipy.optimize.linear_sum_assignment, costs, costs, maximize)

    def test_linear_sum_assignment(self):
        for seed in range(120):
            with self.subTest(seed=seed):
                self.assertTrue(self.assert_dense_alike(random_costs(seed)[0], seed % 2 == 0))

    def test_infinity_forbids_a_pair(self):
        feasible = []
        for seed in range(120):
            (costs, r), maximize = random_costs(seed), seed % 2 == 0
            costs = np.where(r.random(costs.shape) < 0.6, -np.inf if maximize else np.inf, costs)
            with self.subTest(seed=seed):
                feasible.append(self.assert_dense_alike(costs, maximize))
        self.assertTrue(10 < sum(feasible) < 110)

    def test_a_large_matrix(self):
        points = np.random.default_rng(1).random((2, 800, 2))
        self.assertTrue(self.assert_dense_alike(
            np.linalg.norm(points[0][:, None] - points[1][None, :750], axis=2)))

    def test_odd_dense_input(self):
        for costs in ([[1, 2], [4, 9]], [[]], [], [1, 2], [[np.nan]], [[-np.inf]], [[np.inf]],
                      np.zeros((2, 2, 2)), np.array([["a"]]), np.array([[1j]]),
                      np.matrix([[1, 2], [4, 9]]), [[1e300, 1e299], [1e298, 1e300]]):
            for maximize in (False, True):
                with self.subTest(costs=costs, maximize=maximize):
                    self.assert_dense_alike(costs, maximize)

    def test_min_weight_full_bipartite_matching(self):
        feasible = []
        for seed in range(150):
            r = np.random.default_rng(seed)
            shape = r.integers(1, 9, 2)
            matrix = scipy.sparse.csr_matrix(r.random(shape) < 0.45, dtype=float)
            matrix.data = r.integers(-4, 9, matrix.nnz) / [1, 8][seed % 2]
            matrix = matrix.asformat(["csr", "csc", "coo"][seed % 3])
            with self.subTest(seed=seed):
                feasible.append(self.assert_alike(
                    shadowmatch.min_weight_full_bipartite_matching,
                    csgraph.min_weight_full_bipartite_matching, matrix, matrix.toarray(),
                    seed % 5 == 0))
        self.assertTrue(10 < sum(feasible) < 140)

    def test_a_sparse_optimum_that_is_not_proved_warns_of_its_loss(self):
        costs = scipy.sparse.csr_matrix([[1e-300, 3e-300, 0], [2e-300, 1e-300, 0], [0, 0, 1e300]])
        with self.assertWarnsRegex(RuntimeWarning, "the possible loss is [1-9]"):
            shadowmatch.min_weight_full_bipartite_matching(costs)

    def test_odd_sparse_input(self):
        for matrix in (np.eye(2), scipy.sparse.lil_matrix(np.eye(2)),
                       *map(scipy.sparse.csr_matrix, [(0, 3), (2, 0), (2, 2), [[np.inf]],
                                                      [[np.inf, 1], [2, 1]], [[True]]])):
            with self.subTest(matrix=matrix):
                self.assert_alike(shadowmatch.min_weight_full_bipartite_matching,
                                  csgraph.min_weight_full_bipartite_matching, matrix,
                                  scipy.sparse.csr_matrix(matrix).toarray())


if __name__ == "__main__":
    unittest.main()
