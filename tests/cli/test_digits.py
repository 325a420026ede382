"""Offsets and sentinels must not coarsen the other weights. The oracle works in exact integers."""
import itertools
import math
import random
import statistics
import unittest
from collections import Counter, namedtuple
from fractions import Fraction
from pathlib import Path

import networkx as nx

from check_certificate import check_all, rows_of
from support import ProgramTest, seeds

# Capacities are those of the sources and the targets, or None without sides.
LAYOUTS = [None, (1, 1), (2, 3)]
OBJECTIVES = ["--exact", "--minimize", "--most-pairs", "--unmatched-cost"]
SENTINELS = [1e9, 1e12, 1e18, 1e30]
BILLIONTH = Fraction(1, 10**9)

# Matchings are ranked by the sum of sign * weight + worth. The worth is None if pairs come first.
Job = namedtuple("Job", "weights capacities flags sign worth")
Outcome = namedtuple("Outcome", "report weights loss certified_loss verified")


def random_pairs(rng, capacities):
    """Row i always has column i, so that no row needs a sentinel by accident."""
    rows = rng.choice([6, 14, 22])
    columns = rows + rng.choice([0, 0, 3])
    names = [f"r{i}" for i in range(rows)], [f"c{i}" for i in range(columns)]
    pairs = (itertools.product(*names) if capacities
             else itertools.combinations(names[0] + names[1], 2))
    return [(u, v) for u, v in pairs if u[1:] == v[1:] or rng.random() < 0.7]


def spare(rng, u, v):
    return u[1:] != v[1:] and rng.random() < 0.3


def one_row(rng, u, v):
    return u == "r0"


def crowded_block(rng, u, v):
    """Five rows have ordinary edges to one column only."""
    return u in ("r0", "r1", "r2", "r3", "r4") and v != "c0"


def job_of(weights, capacities, objective, idle):
    flags = {"--exact": [], "--unmatched-cost": ["--minimize", objective, idle]}.get(
        objective, [objective])
    if capacities and capacities != (1, 1):
        flags += ["--source-capacity", capacities[0], "--target-capacity", capacities[1]]
    worth = {"--exact": 0, "--unmatched-cost": 2 * Fraction(idle)}.get(objective)
    return Job(weights, capacities, flags, -1 if "--minimize" in flags else 1, worth)


def with_sentinels(rng, capacities, objective, where, sentinels, scale=1):
    """A sentinel is the worst of weights. But the heaviest matching need not take a bad edge, so
    there those that must be used are the best."""
    sign = -1 if objective == "--most-pairs" or (objective, where) == ("--exact", spare) else 1
    weights = {pair: sign * rng.choice(sentinels) if where(rng, *pair) else scale * rng.random()
               for pair in random_pairs(rng, capacities)}
    idle = rng.choice([max(sentinels), max(sentinels), min(sentinels) / 4, scale * 0.1])
    return job_of(weights, capacities, objective, idle)


def gains_of(job):
    values = {pair: job.sign * Fraction(weight) for pair, weight in job.weights.items()}
    worth = 2 * sum(map(abs, values.values())) + 1 if job.worth is None else job.worth
    return {pair: value + worth for pair, value in values.items()}


def best_gain(gains, capacities):
    scale = max(gain.denominator for gain in gains.values())
    whole = {pair: int(gain * scale) for pair, gain in gains.items() if gain > 0}
    if not capacities:
        graph = nx.Graph((u, v, {"weight": gain}) for (u, v), gain in whole.items())
        return Fraction(sum(graph.edges[pair]["weight"] for pair in nx.max_weight_matching(graph)),
                        scale)
    graph = nx.DiGraph()
    graph.add_edge("sink", "source", capacity=len(whole))
    for (u, v), gain in whole.items():
        graph.add_edge("source", u, capacity=capacities[0])
        graph.add_edge(u, v, capacity=1, weight=-gain)
        graph.add_edge(v, "sink", capacity=capacities[1])
    return Fraction(-nx.network_simplex(graph)[0], scale)


def certified_loss(job, weights):
    """As docs/certificate.md defines it, from what the independent checker accepts."""
    bonus, bounds = check_all(rows_of("proof"), rows_of("edges"), bool(job.capacities))
    room = dict(end for pair in job.weights for end in zip(pair, job.capacities or (1, 1)))
    most = min([sum(room.values()) // 2, *map(math.floor, bounds[1:])])
    slack = bounds[0] - sum(job.sign * Fraction(weight) + bonus for weight in weights)
    if job.worth is None:
        return slack if len(weights) == most else math.inf
    surplus = bonus - job.worth
    return slack + (surplus * len(weights) if surplus >= 0 else -surplus * (most - len(weights)))


class Digits(ProgramTest):
    def cases(self, rounds):
        for seed, capacities, objective in itertools.product(seeds(rounds) or [0], LAYOUTS,
                                                             OBJECTIVES):
            case = f"{self._testMethodName} {seed} {capacities} {objective}"
            yield case, random.Random(case), capacities, objective

    def outcomes(self, job):
        """With all edges in memory, and with few."""
        Path("edges").write_text("".join(f"{u}\t{v}\t{weight!r}\n"
                                         for (u, v), weight in job.weights.items()))
        self.sm("convert", "edges", "--signed", "--format", "edgelist", "--weight-column", 3,
                *["--bipartite"] * bool(job.capacities), "-o", "g.sme")
        gains = gains_of(job)
        best = best_gain(gains, job.capacities)
        for cap in [], ["--keep", 2]:
            report = self.report("g.sme", "--exact", *job.flags, *cap, "-o", "m",
                                 "--certificate", "proof")
            pairs = [(u, v) if (u, v) in gains else (v, u) for u, v, _ in rows_of("m")]
            self.assertEqual(len(set(pairs)), len(pairs))
            uses = Counter(end for pair in pairs for end in zip(pair, job.capacities or (1, 1)))
            self.assertTrue(all(count <= room for (_, room), count in uses.items()))
            said = self.sm("verify", "g.sme", "--matching", "m", "--certificate", "proof",
                           *job.flags).said
            weights = [job.weights[pair] for pair in pairs]
            outcome = Outcome(report, weights, best - sum(gains[pair] for pair in pairs),
                              certified_loss(job, weights), "proved to be 100% of" in said)
            self.assertTrue(0 <= outcome.loss <= outcome.certified_loss, cap)
            yield outcome

    def check_optimal(self, job, size_of=lambda weights: 1):
        """`size_of` gives the size of an ordinary weight, from those matched."""
        for outcome in self.outcomes(job):
            allowed = BILLIONTH * len(outcome.weights) * Fraction(size_of(outcome.weights or [0]))
            facts = (f"{job.flags}, {outcome.report['passes']} passes, lost "
                     f"{float(outcome.loss):g}, certified {float(outcome.certified_loss):g}")
            self.assertTrue(outcome.loss <= allowed, f"not optimal: {facts}")
            self.assertTrue(outcome.report["optimal"], f"not reported optimal: {facts}")
            self.assertTrue(outcome.verified, f"verify does not find it optimal: {facts}")
            self.assertTrue(outcome.certified_loss <= allowed, f"the proof is too weak: {facts}")

    def test_an_offset_that_all_edges_share(self):
        for case, rng, capacities, objective in self.cases(1):
            for offset in (0, 1e8, 1.7e9, -1e8):
                # The heaviest matching has no use for negative weights.
                if offset >= 0 or objective != "--exact":
                    weights = {pair: offset + rng.random()
                               for pair in random_pairs(rng, capacities)}
                    idle = rng.choice([offset / 2 + 0.1, offset / 2 + 5, 1e12])
                    with self.subTest(case, offset=offset):
                        self.check_optimal(job_of(weights, capacities, objective, idle))

    def check_sentinels(self, where):
        for case, rng, capacities, objective in self.cases(1):
            for sentinels in [rng.choice(SENTINELS[:-1])], SENTINELS[-1:], SENTINELS:
                with self.subTest(case, sentinels=sentinels):
                    self.check_optimal(with_sentinels(rng, capacities, objective, where, sentinels))

    def test_sentinels_that_can_be_avoided(self):
        self.check_sentinels(spare)

    def test_a_whole_row_of_sentinels(self):
        self.check_sentinels(one_row)

    def test_rows_that_compete_for_too_few_columns(self):
        self.check_sentinels(crowded_block)

    def test_mixed_magnitudes(self):
        for case, rng, capacities, objective in self.cases(2):
            weights = {pair: 10 ** rng.uniform(-9, 9) for pair in random_pairs(rng, capacities)}
            job = job_of(weights, capacities, objective, 10 ** rng.uniform(-6, 9))
            with self.subTest(case):
                # Half the steps between the weights lie below their median, which limits the
                # tolerance to less than three times that for each pair.
                self.check_optimal(job, lambda weights: 3 * statistics.median_high(weights))

    def test_what_cannot_be_had_is_not_claimed(self):
        for case, rng, capacities, objective in self.cases(1):
            for small, large in (1e-300, 1e300), (1, 1e80):
                where = rng.choice([spare, one_row, crowded_block])
                job = with_sentinels(rng, capacities, objective, where, [large], small)
                with self.subTest(case, large=large, where=where.__name__):
                    for outcome in self.outcomes(job):
                        self.check_honest(outcome)

    def check_honest(self, outcome):
        if outcome.verified:
            self.assertTrue(outcome.loss == 0, "verify finds it optimal, but it is not")
        if outcome.report["optimal"]:
            self.assertTrue(outcome.verified, "reported optimal, but verify does not agree")
        else:
            stated = outcome.report["possible_loss"]
            self.assertTrue(stated is None or outcome.loss <= stated, f"lost more than {stated}")


if __name__ == "__main__":
    unittest.main()
