"""linear_sum_assignment: its digits against exact fractions, and the forms that a matrix takes."""
import _thread
import pickle
import signal
import sys
import threading
import unittest
import warnings
from fractions import Fraction

import numpy as np
import pandas as pd
import scipy.optimize

from shadowmatch import linear_sum_assignment

SHAPES = [(2, 2), (3, 5), (8, 8), (9, 6), (17, 17), (20, 31), (33, 33)]
FINEST = 2 ** 1074


def exact_optimum(costs):
    """Adds a row at a time, along the cheapest chain of moves, which Bellman-Ford finds."""
    rows = [{column: int(Fraction(cost) * FINEST) for column, cost in enumerate(row)
             if cost != np.inf}
            for row in (costs if len(costs) <= len(costs.T) else costs.T).tolist()]
    holders = {}
    for new in rows:
        reached = {column: (cost, None) for column, cost in new.items()}
        waiting = list(reached)
        for column in waiting:
            for other, cost in holders.get(column, {}).items():
                length = reached[column][0] + cost - holders[column][column]
                if other not in reached or length < reached[other][0]:
                    reached[other] = length, column
                    waiting.append(other)
        column = min(reached.keys() - holders.keys(), key=lambda free: reached[free][0])
        while column is not None:
            before = reached[column][1]
            holders[column], column = holders.get(before, new), before
    return Fraction(sum(row[column] for column, row in holders.items()), FINEST)


def with_sentinels(costs, sentinel, random):
    """In each way that forces their use."""
    rows, columns = costs.shape
    for places in (np.s_[0, :], np.s_[:, -1], np.s_[:rows // 2 + 1, columns // 4:],
                   random.random(costs.shape) > 1.5 / columns):
        changed = costs.copy()
        changed[places] = sentinel
        yield changed


class Case(unittest.TestCase):
    def setUp(self):
        catcher = warnings.catch_warnings()
        catcher.__enter__()
        self.addCleanup(catcher.__exit__)
        warnings.simplefilter("error")
        self.random = np.random.default_rng(1)

    def assert_same(self, pairs, others):
        self.assertEqual([each.tolist() for each in pairs], [each.tolist() for each in others])


class Digits(Case):
    def assert_optimal(self, costs, loss):
        optimum = exact_optimum(costs)
        for pairs in (linear_sum_assignment(costs), linear_sum_assignment(-costs, maximize=True)):
            self.assertEqual([len(set(each)) for each in pairs], [min(costs.shape)] * 2)
            self.assertLessEqual(sum(map(Fraction, costs[pairs].tolist())) - optimum, loss)

    def test_an_offset_spoils_nothing(self):
        for shape in SHAPES:
            for offset in (1e8, 1.7e9, -1e12):
                with self.subTest(shape=shape, offset=offset):
                    self.assert_optimal(offset + self.random.random(shape), 1e-9)

    def test_sentinels_that_must_be_used_spoil_nothing(self):
        for shape in SHAPES:
            for sentinel in (1e5, 1e9, 1e18, 1e30, -1e30, sys.float_info.max):
                ordinary = self.random.normal(size=shape)
                for way, costs in enumerate(with_sentinels(ordinary, sentinel, self.random)):
                    with self.subTest(shape=shape, sentinel=sentinel, way=way):
                        self.assert_optimal(costs, 1e-9)

    def test_whole_costs_lose_nothing(self):
        for shape in SHAPES:
            steps = self.random.integers(-3, 4, shape).astype(float)
            for costs in (steps + 2.0 ** 52, steps * 2.0 ** self.random.integers(0, 200, shape),
                          *with_sentinels(steps, 1e30, self.random)):
                with self.subTest(shape=shape):
                    self.assert_optimal(costs, 0)

    def test_costs_of_any_size(self):
        for shape in SHAPES:
            for size in (5e-324, 1e-310, 1e-300, 1e-20, 1.7e308):
                with self.subTest(shape=shape, size=size):
                    self.assert_optimal(self.random.uniform(-1, 1, shape) * size,
                                        Fraction(size) / 10 ** 9)

    def test_the_least_digit_counts_beside_the_greatest(self):
        for tiny in (5e-324, -5e-324, 1e-40, -1e-40):
            for seed in range(20):
                with self.subTest(tiny=tiny, seed=seed):
                    self.assert_optimal(self.random.choice([0, tiny, 1e300, 1e300], (5, 6)), 0)

    def test_a_long_chain_is_taken_before_a_forbidden_pair(self):
        costs = np.full((30, 30), np.inf)
        costs[range(30), range(30)] = 1 + self.random.random(30)
        costs[range(1, 30), range(29)] = 0
        for turned in (costs, np.asfortranarray(costs), costs[::-1], costs[:, ::-1]):
            self.assert_optimal(turned, 0)

    def test_large_matrices_with_sentinels(self):
        """A sentinel of 2^20 forces the same choices, and leaves SciPy enough digits."""
        for shape in ((260, 260), (240, 260)):
            for ordinary in (self.random.random(shape), np.outer(*map(self.random.random, shape))):
                ordinary = np.round(ordinary * 2 ** 20) / 2 ** 20
                for mild in with_sentinels(ordinary, 2.0 ** 20, self.random):
                    pairs = linear_sum_assignment(np.where(mild > 1, 1e30, mild))
                    self.assertEqual(mild[pairs].sum(),
                                     mild[scipy.optimize.linear_sum_assignment(mild)].sum())

    def test_integers_are_not_rounded_in_silence(self):
        rounded = [[2 ** 53 + 1, 2 ** 53], [2 ** 53, 2 ** 53]]
        for costs in (rounded, np.array(rounded), -np.array(rounded), np.array(rounded, np.uint64),
                      np.tile(rounded, (40, 40)), pd.DataFrame(rounded), [[10 ** 30, 0.5]]):
            with self.subTest(costs=costs), self.assertWarnsRegex(RuntimeWarning, "2\\^53") as got:
                linear_sum_assignment(costs)
            self.assertEqual(got.filename, __file__)
        for costs in (np.array([[2 ** 62, 1], [2 ** 53, 3]]), [[1e30, 1], [2 ** 53, np.inf]]):
            self.assertEqual(list(linear_sum_assignment(costs)[1]), [1, 0])


class Forms(Case):
    def test_equal_costs_give_the_identity(self):
        for shape in [*SHAPES, (70, 300), (300, 70), (0, 3), (3, 0)]:
            for maximize in (False, True):
                self.assert_same(linear_sum_assignment(np.full(shape, 0.1), maximize),
                                 [np.arange(min(shape))] * 2)

    def test_the_form_of_a_matrix_changes_no_pair(self):
        for shape in [(1, 3), (3, 1), *SHAPES, (70, 90), (90, 70)]:
            costs = self.random.integers(0, 20, shape).astype(float)
            records = np.zeros(shape, [("pad", "u1"), ("cost", "f8")])
            records["cost"] = costs
            forms = [np.asfortranarray(costs), costs[::-1, ::-1].copy()[::-1, ::-1],
                     costs.repeat(2, 1)[:, ::2], records["cost"], costs.tolist(), memoryview(costs),
                     pd.DataFrame(costs), np.ma.masked_equal(costs, 0),
                     np.frombuffer(costs.tobytes()).reshape(shape),
                     costs.astype(costs.dtype.newbyteorder("<")),
                     *(costs.astype(kind, order) for order in "CF"
                       for kind in ("u1", "i4", "i8", "u8", "f2", "f4", ">f8", ">i8"))]
            for number, form in enumerate(forms):
                with self.subTest(shape=shape, form=number):
                    self.assert_same(linear_sum_assignment(form), linear_sum_assignment(costs))

    def test_types_that_do_not_fit_a_double_are_refused(self):
        for kind in (np.longdouble, complex, object, "M8[s]"):
            with self.subTest(kind=kind), self.assertRaises(TypeError):
                linear_sum_assignment(np.zeros((2, 2), kind))

    def test_it_is_an_ordinary_function(self):
        function = pickle.loads(pickle.dumps(linear_sum_assignment))
        rows, columns = function(maximize=np.True_, cost_matrix=np.eye(2)[::-1])
        self.assertEqual((list(columns), rows.dtype, columns.dtype), ([1, 0], np.intp, np.intp))

    def test_no_reference_is_kept(self):
        good, bad, fresh = np.eye(3), np.full((3, 3), np.inf), np.eye(3)
        rows, columns = linear_sum_assignment(good)
        self.assertRaises(ValueError, linear_sum_assignment, bad)
        self.assertEqual([sys.getrefcount(good), sys.getrefcount(bad), sys.getrefcount(rows),
                          sys.getrefcount(columns)], [sys.getrefcount(fresh)] * 4)

    def test_another_thread_runs_and_ctrl_c_ends_the_call(self):
        """With so long an interval, the other thread can run only if the call gives up the GIL."""
        costs = np.outer(np.arange(4000.0), np.arange(4001.0))
        calling, events = threading.Event(), []
        other = threading.Thread(target=lambda: calling.wait() and _thread.interrupt_main())
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1000)
        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))
        other.start()
        with self.assertRaises(KeyboardInterrupt):
            calling.set()
            sys.setprofile(lambda frame, event, _: events.append(event))
            try:
                linear_sum_assignment(costs)
            finally:
                sys.setprofile(None)
        other.join()
        self.assertIn("c_exception", events)


if __name__ == "__main__":
    unittest.main()
