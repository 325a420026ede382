"""Tables of other libraries, and the labels and weights in them.

Stand-ins play Arrow and Polars. The real ones are tried too where they are installed.
"""
import datetime
import importlib.util
import types
import unittest

import numpy as np
import pandas as pd

from shadowmatch import InputWarning, match
from test_data import triples


class Column:
    """For NumPy a null turns numbers into floats with NaN, and is None among other values."""

    def __init__(self, values):
        self.values = values

    def __array__(self, dtype=None, copy=None):
        if any(isinstance(value, str) for value in self.values):
            return np.array(self.values, object)
        return np.array(self.values, float if None in self.values else None)


class ArrowColumn(Column):
    null_count = property(lambda self: self.values.count(None))

    def to_pylist(self):
        return self.values


class PolarsColumn(Column):
    def null_count(self):
        return self.values.count(None)

    def to_list(self):
        return self.values


def no_pandas():
    raise ModuleNotFoundError("No module named 'pandas'")


def like_arrow(data):
    """Its `columns` are the values, not the names."""
    columns = {name: ArrowColumn(values) for name, values in data.items()}
    return types.SimpleNamespace(column_names=list(data), columns=list(columns.values()),
                                 column=columns.__getitem__, to_pandas=no_pandas)


def like_polars(data):
    return types.SimpleNamespace(columns=list(data), to_pandas=no_pandas,
                                 get_column=lambda name: PolarsColumn(data[name]))


MAKERS = [pd.DataFrame, lambda data: pd.DataFrame(data).convert_dtypes(), like_arrow, like_polars]
for module, name in ("pyarrow", "table"), ("pyarrow", "record_batch"), ("polars", "DataFrame"):
    if importlib.util.find_spec(module):
        MAKERS.append(getattr(importlib.import_module(module), name))


def tables(**data):
    return [make(data) for make in MAKERS]


class Tables(unittest.TestCase):
    def test_they_are_read_by_column(self):
        for table in tables(weight=[2, 3, 2], source=list("pqr"), target=list("qrs")):
            for data in table, lambda: [table]:
                self.assertEqual(triples(match(data, exact=True)), [("p", "q", 2), ("r", "s", 2)])

    def test_what_only_converts_to_pandas(self):
        table = types.SimpleNamespace(to_pandas=lambda: pd.DataFrame({"u": [4], "v": [5]}))
        self.assertEqual(triples(match(table)), [(4, 5, 1)])

    def test_an_index_that_arrow_stored_is_no_weight(self):
        table = like_arrow({"u": [4], "v": [5], "__index_level_0__": [70]})
        table.schema = types.SimpleNamespace(
            pandas_metadata={"index_columns": ["__index_level_0__"]})
        self.assertEqual(match(table).weight, 1)

    def test_a_null_is_refused_with_its_row(self):
        for labels in ["p", "q", None], [7, 8, None]:
            for table in tables(source=[1, 2, 3], target=labels):
                self.assertRaisesRegex(ValueError, "^row 2: .* 'target' is NaN or missing",
                                       match, table)
                self.assertRaisesRegex(ValueError, "^chunk 1: row 2",
                                       match, lambda: [([1], [2]), table])
        for table in tables(source=[1, 2], target=[3, 4], weight=[5, None]):
            self.assertRaisesRegex(ValueError, "edge 1: .* nan between 2 and 4", match, table)
        for column in (ArrowColumn(["p", None]), PolarsColumn([7, None]), np.array(["p", None]),
                       np.array([0, "NaT"], "M8[s]"), np.ma.masked_equal([7, 8], 8)):
            self.assertRaisesRegex(ValueError, "^row 1: the source", match, (column, [1, 2]))

    def test_none_twice_in_lists_is_a_doubt(self):
        self.assertWarnsRegex(InputWarning, "row 1: None", match, (["p", None, None], [1, 2, 3]))

    def test_columns_that_may_number_different_things(self):
        data = {"user": [1, 2], "item": [1, 1], "stars": [3, 4]}
        for table in [*tables(**data), pd.DataFrame(data).astype({"user": object})]:
            self.assertWarnsRegex(InputWarning, "may number different things", match, table)

    def test_rounded_weights(self):
        odd = 2 ** 53 + 1
        for data in [*tables(u=[0, 1], v=[2, 3], w=[odd, 1]), ([0, 1], [2, 3], [odd, 0.5]),
                     ([0, 1], [2, 3], np.ma.masked_equal([odd, 0], 0)),
                     ([0], [1], np.array([np.int64(odd)], object))]:
            self.assertWarnsRegex(InputWarning, "rounded", match, data)
        self.assertEqual(match(([0], [1], [2 ** 60]), strict=True).weight, 2 ** 60)

    def test_coordinates_are_a_doubt(self):
        points = np.arange(12).reshape(2, 3, 2)
        for data in [tuple(points), (points[0] / 7, points[1, :2] / 7),
                     *tables(x=[0.5, 1.5], y=[2.25, 0.75])]:
            self.assertRaisesRegex(ValueError, "match_points", match, data, strict=True)

    def test_two_columns_of_one_name(self):
        table = pd.DataFrame([[1, 2, 3, 4]], columns=["source", "target", "weight", "source"])
        self.assertRaisesRegex(ValueError, "several columns are named 'source'", match, table)

    def test_options_for_files_are_not_ignored(self):
        for name, value in ("fold_labels", True), ("weight_map", {"yes": 2}), ("format", "ranked"):
            self.assertRaisesRegex(TypeError, name + ".* only to files",
                                   match, (["p"], ["q"]), **{name: value})


class Labels(unittest.TestCase):
    def test_one_time_in_any_form_is_one_vertex(self):
        day, hour = np.datetime64("2040-02-03"), np.timedelta64(1, "h")
        fine = day + np.timedelta64(5, "ns")
        for forms in [[day, day.astype("M8[ns]"), day.item(), pd.Timestamp("2040-02-03"),
                       datetime.datetime(2040, 2, 3)], [fine, pd.Timestamp(fine)],
                      [hour, hour.astype("m8[ns]"), hour.item(), pd.Timedelta(hours=1)]]:
            for form in forms:
                chunks = [(np.array([forms[0]]), ["p"]), ([form], ["q"])]
                self.assertEqual(match(lambda: chunks).vertices, 3, repr(form))
                self.assertEqual(len(match(lambda: chunks, capacity={form: 2})), 2)

    def test_times_that_differ_stay_apart(self):
        times = np.array([0, 1, 1000], "M8[ns]")
        self.assertEqual(match((times, [0, 1, 1000])).vertices, 6)

    def test_a_time_beyond_the_range_of_another_unit_comes_back(self):
        early, late = np.array(["1200-05-06"], "M8[D]"), np.array(["2040-02-03"], "M8[ns]")
        result = match(lambda: [(early, late)])
        self.assertEqual(str(result.sources[0]), "1200-05-06")

    @unittest.skipUnless(hasattr(getattr(np, "dtypes", None), "StringDType"), "needs NumPy 2")
    def test_long_strings_of_stringdtype(self):
        names = [letter * 40 for letter in "pqrs"]
        labels = np.array(names, np.dtypes.StringDType(na_object=None))
        self.assertEqual(triples(match((labels[:2], labels[2:]))),
                         [(names[0], names[2], 1), (names[1], names[3], 1)])
        labels[1] = None
        self.assertRaisesRegex(ValueError, "row 1", match, (labels[:2], labels[2:]))


if __name__ == "__main__":
    unittest.main()
