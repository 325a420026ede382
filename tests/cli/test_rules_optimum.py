"""Small seeded problems under rules, against enumeration and both checkers."""
import itertools
import math
import random
import re
import unittest
from collections import Counter
from fractions import Fraction
from pathlib import Path

from check_certificate import Proof, rows_of
from support import ProgramTest, seeds

OBJECTIVES = ["heaviest", "minimize", "most-pairs", "unmatched-cost"]
WEIGHTS = {
    "whole": lambda r: r.randint(1, 9),
    "signed": lambda r: r.randint(-6, 9),
    "tied": lambda r: r.randint(0, 2),
    "eighths": lambda r: r.randint(-40, 99) / 8,
    "sentinel": lambda r: 1e30 if r.random() < 0.25 else r.randint(1, 9),
}


def write(path, rows):
    Path(path).write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
    return path


class Problem:
    """Sources are named p0, p1, ... and targets r0, r1, ...; without sides, v0, v1, ..."""

    def __init__(self, seed, objective, sided, rules):
        r = random.Random(f"{seed} {objective} {sided} {rules}")
        self.objective, self.sided, self.cost = objective, sided, r.randint(0, 10) / 2
        self.sign = 1 if objective in ("heaviest", "most-pairs") else -1
        if sided:
            pairs = list(itertools.product(*([f"{side}{i}" for i in range(r.randint(2, 5))]
                                             for side in "pr")))
        else:
            pairs = list(itertools.combinations([f"v{i}" for i in range(r.randint(4, 9))], 2))
        self.pairs = r.sample(pairs, min(len(pairs), r.randint(4, 15)))
        weight = WEIGHTS[r.choice(list(WEIGHTS))]
        self.edges = [(*(pair if sided else r.sample(pair, 2)), weight(r))
                      for pair in self.pairs + r.choices(self.pairs, k=r.randint(0, 3))]
        self.vertices = sorted({v for pair in self.pairs for v in pair})
        largest = r.choice([1, 2, 3, 4]) if sided else 1
        self.capacity = {v: r.randint(1, largest) for v in self.vertices}
        self.choose_rules(r, rules, pairs)

    def choose_rules(self, r, rules, all_pairs):
        share = r.choice([0.2, 0.5, 1])
        self.minimum = {v: r.randint(1, min(2, self.capacity[v])) for v in self.vertices
                        if "minimum" in rules and (r.random() < share or v == self.vertices[0])}
        self.force = []
        for pair in r.sample(self.pairs, r.randint(1, 3) * ("force" in rules)):
            if all(sum(v in other for other in self.force) < self.capacity[v] for v in pair):
                self.force.append(pair)
        others = [pair for pair in all_pairs if pair not in self.force]
        self.forbid = r.sample(others, (len(others) + 3) // 4 * ("forbid" in rules))
        self.spread = r.choice("pr") if "spread" in rules else None

    def options(self):
        """Writes the files that they name."""
        words = {"heaviest": [], "minimize": ["--minimize"], "most-pairs": ["--most-pairs"],
                 "unmatched-cost": ["--minimize", "--unmatched-cost", self.cost]}[self.objective]
        for name, rows in [("capacity", self.capacity.items() if self.sided else []),
                           ("minimum", self.minimum.items()), ("force", self.force),
                           ("forbid", self.forbid)]:
            words += [f"--{name}", write(f"{name}.tsv", rows)] if rows else []
        return words + {None: [], "p": ["--spread", "source"],
                        "r": ["--spread", "target"]}[self.spread]

    def matchings(self, chosen=(), first=0):
        """All within the capacities that have the forced pairs and no forbidden one."""
        yield (*self.force, *chosen)
        loads = Counter(v for pair in (*self.force, *chosen) for v in pair)
        for i, pair in enumerate(self.pairs[first:], first):
            if pair not in self.force + self.forbid and all(loads[v] < self.capacity[v]
                                                            for v in pair):
                yield from self.matchings((*chosen, pair), i + 1)

    def meets_minimums(self, pairs):
        loads = Counter(v for pair in pairs for v in pair)
        return all(loads[v] >= count for v, count in self.minimum.items())

    def score(self, pairs, value):
        """Larger is better. A spread counts as the user is told: first partners, second, ..."""
        loads = Counter(v for pair in pairs for v in pair if v[0] == self.spread)
        partners = [sum(load > k for load in loads.values()) for k in range(4)]
        if self.objective in ("minimize", "most-pairs"):
            return partners, len(pairs), value
        return value + int(2 * self.cost) * len(pairs) * (self.objective == "unmatched-cost")

    def optimum(self):
        best = {}
        for *ends, weight in self.edges:
            pair = tuple(sorted(ends))
            best[pair] = max(best.get(pair, -math.inf), self.sign * int(8 * weight))
        return max((self.score(pairs, Fraction(sum(map(best.get, pairs)), 8))
                    for pairs in self.matchings() if self.meets_minimums(pairs)), default=None)


class RulesOptimum(ProgramTest):
    def check_result(self, problem, optimum, options):
        rows = rows_of("m")
        pairs = [tuple(sorted(row[:2])) for row in rows]
        self.assertIn(set(pairs), map(set, problem.matchings()))
        self.assertTrue(problem.meets_minimums(pairs))
        value = problem.sign * sum(Fraction(float(row[2])) for row in rows)
        self.assertEqual(problem.score(pairs, value), optimum)
        self.assertEqual(Proof(rows_of("c"), problem.edges, problem.sided).loss(rows), 0)
        self.sm("verify", "g.sme", "--matching", "m", "--certificate", "c", *options,
                says="proved to be 100% of the optimum")

    def check_reason(self, problem, said):
        """Some set with the named vertices must need as many pairs as is said, and get no more."""
        found = re.search(r"(?:this|these (\d+)) \w+ \((.*?)\) needs? (\d+) pairs?, and "
                          r"(?:no usable edge|.* (\d+), which is (\d+) too few)", said)
        self.assertTrue(found, said)
        size, need, room = int(found[1] or 1), int(found[3]), int(found[4] or 0)
        self.assertGreater(need, room, said)
        self.assertEqual(int(found[5] or need), need - room, said)
        named = set(re.findall(r"[prv]\d", found[2]))
        loads = {tuple(sorted(Counter(v for pair in pairs for v in pair).items()))
                 for pairs in problem.matchings()}
        self.assertTrue(any(
            named <= set(group) and sum(problem.minimum.get(v, 0) for v in group) == need and
            all(sum(count for v, count in load if v in group) <= room for load in loads)
            for group in itertools.combinations(problem.vertices, size)), said)

    def check(self, problem):
        optimum, options = problem.optimum(), problem.options()
        self.sm("convert", write("edges.tsv", problem.edges), "--format", "edgelist", "--signed",
                "--weight-column", 3, *["--bipartite"] * problem.sided, "-o", "g.sme")
        for keep in [], ["--keep", 2]:
            for path in "m", "c":
                Path(path).unlink(missing_ok=True)
            done = self.sm("match", "g.sme", "--exact", *options, *keep, "-o", "m",
                           "--certificate", "c", status=int(optimum is None))
            if optimum is None:
                self.assertFalse(done.stdout or Path("m").exists() or Path("c").exists())
                self.check_reason(problem, done.said)
            else:
                self.check_result(problem, optimum, options)
        return optimum is not None

    def sweep(self, *rules):
        """Returns whether each problem was feasible."""
        spreads = "spread" in rules
        outcomes = []
        for seed, objective, sided in itertools.product(
                seeds(18 if spreads else 6), OBJECTIVES[1:3] if spreads else OBJECTIVES,
                [True] if spreads else [True, False]):
            with self.subTest(seed=seed, objective=objective, sided=sided):
                outcomes.append(self.check(Problem(seed, objective, sided, rules)))
        return set(outcomes)

    def test_minimums(self):
        self.assertEqual(self.sweep("minimum"), {True, False})

    def test_forced_pairs(self):
        self.sweep("force")

    def test_forbidden_pairs(self):
        self.sweep("forbid")

    def test_a_spread(self):
        self.sweep("spread")

    def test_a_spread_ends_though_a_minimum_is_missed(self):
        self.assertFalse(self.check(Problem(18, "most-pairs", True, ("minimum", "spread"))))

    def test_all_but_a_spread(self):
        self.assertEqual(self.sweep("minimum", "force", "forbid"), {True, False})

    def test_all_together(self):
        self.assertEqual(self.sweep("minimum", "force", "forbid", "spread"), {True, False})


if __name__ == "__main__":
    unittest.main()
