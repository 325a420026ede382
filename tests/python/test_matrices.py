"""Matrices with and without labels, and the vertices that they declare."""
import os
import tempfile
import unittest

import networkx as nx
import numpy as np
import pandas as pd
import scipy.sparse

from shadowmatch import InputWarning, match, write_edge_file
from test_data import triples
from test_tables import tables

HOURS = pd.DataFrame([[7, 2, 6], [3, 1, 9]], index=["Eva", "Max"], columns=["cut", "sew", "dye"])


def figures(result):
    return result.vertices, result.unmatched, result.lower_bound, result.upper_bound


class Frames(unittest.TestCase):
    def test_index_against_columns(self):
        for table in [HOURS, HOURS.astype("Int64"),
                      *tables(who=list(HOURS.index), **HOURS.to_dict("list"))]:
            self.assertEqual(triples(match(table, format="matrix", minimize=True)),
                             [("Eva", "sew", 2), ("Max", "cut", 3)])

    def test_without_the_format_it_is_named(self):
        self.assertWarnsRegex(InputWarning, "format='matrix'", match, HOURS)
        self.assertRaisesRegex(ValueError, "format='matrix'", match, HOURS.assign(pack=1))

    def test_the_labels_decide_on_sides(self):
        self.assertEqual(len(match(HOURS[["cut", "sew"]], format="matrix", minimize=True)), 2)
        among = pd.DataFrame([[0, 4, 1], [4, 0, 2], [1, 2, 0]], list("pqr"), list("pqr"))
        for table in among, among[list("rpq")]:
            result = match(table, format="matrix", exact=True, strict=True)
            self.assertEqual((result.weight, result.vertices), (4, 3))

    def test_faults_are_placed(self):
        for table, kind, message in [
                (HOURS.where(HOURS != 9), ValueError, "nan between Max and dye"),
                (HOURS.set_axis(["Eva", "Eva"]), ValueError, "rows 0 and 1 .* Eva"),
                (HOURS.assign(note="x"), TypeError, "column 'note'"),
                (([0], [1]), TypeError, "needs a DataFrame")]:
            self.assertRaisesRegex(kind, message, match, table, format="matrix")

    def test_capacities_by_position(self):
        for data in HOURS, HOURS.to_numpy(), scipy.sparse.csr_matrix(HOURS.to_numpy()):
            options = {"format": "matrix", "minimize": True}
            self.assertEqual(match(data, source_capacity=[0, 2], **options).weight, 4)
            self.assertRaisesRegex(ValueError, "has 3 columns",
                                   match, data, target_capacity=np.ones(2), **options)
        self.assertRaisesRegex(TypeError, "mapping", match, ([0], [1]), capacity=[1, 1])

    def test_as_an_edge_file(self):
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "graph.sme")
            write_edge_file(HOURS, path, format="matrix")
            self.assertEqual(sorted(triples(match(path, exact=True))),
                             [("Eva", "cut", 7), ("Max", "dye", 9)])

    def test_broadcast_rows_against_columns(self):
        costs, (rows, columns) = HOURS.to_numpy(), np.indices(HOURS.shape)
        for ends in (rows, columns), (rows[:, :1], columns[0]), (columns, rows):
            self.assertWarnsRegex(InputWarning, "bipartite=True", match, (*ends, costs))
        self.assertEqual(match((rows, columns + 2, costs), exact=True, strict=True).weight, 16)
        self.assertEqual(match((*np.indices((3, 3)), costs.T @ costs), strict=True).vertices, 3)


class DeclaredVertices(unittest.TestCase):
    def test_dense_and_sparse_agree(self):
        for shape, options, expected in [
                ((3, 4), {}, (7, 5, 27, 27)), ((4, 4), {"bipartite": False}, (4, 2, 12, 12)),
                ((3, 4), {"source_capacity": {2: 0}}, (7, 4, 22, 22))]:
            dense = np.full(shape, np.inf)
            dense[0, 1] = 2
            for data in dense, scipy.sparse.coo_matrix(([2], ([0], [1])), shape):
                self.assertEqual(figures(match(data, minimize=True, unmatched_cost=5, **options)),
                                 expected)

    def test_a_vast_shape_counts_as_a_small_one(self):
        for options, units in [({}, lambda n: n + 3), ({"source_capacity": 2}, lambda n: 2 * n + 3),
                               ({"target_capacity": {2: 0}}, lambda n: n + 2)]:
            for rows in 9, 1 << 40:
                matrix = scipy.sparse.coo_matrix(([2], ([0], [1])), (rows, 3))
                left = units(rows) - 2
                self.assertEqual(figures(match(matrix, minimize=True, unmatched_cost=5, **options)),
                                 (rows + 3, left, 2 + 5 * left, 2 + 5 * left))

    def test_no_cells_and_isolated_nodes(self):
        self.assertEqual(match(np.zeros((0, 3))).unmatched, 3)
        graph = nx.Graph([("p", "q")])
        graph.add_node("r")
        self.assertEqual(figures(match(graph, minimize=True, unmatched_cost=5)), (3, 1, 6, 6))


if __name__ == "__main__":
    unittest.main()
