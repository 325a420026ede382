"""Other objectives and capacities against LEMON, which gets them as plain heaviest matchings."""
import math
import random
import unittest
from collections import Counter
from pathlib import Path

from check_certificate import check_all, rows_of
from support import BUILD, ProgramTest, seeds

SEEDS = seeds(36)
WEIGHTS = [lambda rng, u, v: rng.randint(0, 3),
           lambda rng, u, v: rng.randint(-1000, 1000),
           lambda rng, u, v: 10**9 + rng.randint(0, 50),
           lambda rng, u, v: u * v,
           lambda rng, u, v: int(2 ** rng.uniform(0, 36)),
           lambda rng, u, v: rng.choice([rng.randint(1, 9)] * 3 + [10**11])]


def random_graph(rng, bipartite):
    """Skewed, so that some vertices must stay out. The sides share no number."""
    size, weight = rng.choice([6, 25, 70]), rng.choice(WEIGHTS)
    ends = [(int(size * rng.random() ** rng.choice([1, 3])), rng.randrange(size) + size * bipartite)
            for _ in range(size * rng.choice([1, 3, 12]))]
    return [(u, v, weight(rng, u, v)) for u, v in ends + [(0, size)] if u != v]


def best_of_each_pair(edges, gain):
    best = {}
    for u, v, w in edges:
        best[min(u, v), max(u, v)] = max(gain(w), best.get((min(u, v), max(u, v)), 0))
    return {pair: value for pair, value in best.items() if value > 0}


class AgainstLemon(ProgramTest):
    def optimum(self, edges, capacity, gain):
        """Tutte's gadget: a vertex has a copy for each unit, and an edge is a path of three."""
        gains, number, lines = best_of_each_pair(edges, gain), {}, []
        for pair, value in gains.items():
            links = [((pair, end), (end, copy)) for end in pair for copy in range(capacity[end])]
            for link in links + [((pair, pair[0]), (pair, pair[1]))]:
                a, b = (number.setdefault(node, len(number)) for node in link)
                lines.append(f"{a} {b} {value}\n")
        said = self.sm(program=BUILD / "tests" / "lemon", input="".join(lines).encode()).stdout
        return int(said) - sum(gains.values())

    def prepare(self, rng, bipartite, capacities):
        edges = random_graph(rng, bipartite)
        Path("g").write_text("".join(f"{u} {v} {w}\n" for u, v, w in edges))
        self.sm("convert", "g", "--signed", "--weight-column", 3, "-o", "g.sme",
                *["--bipartite"] * bipartite)
        capacity = {end: rng.choice([0, 1, 2, 2, 3, 7]) if capacities else 1
                    for edge in edges for end in edge[:2]}
        return edges, capacity

    def solve(self, edges, capacity, flags, bipartite, limits=()):
        report = self.report("g.sme", "-o", "m", "--certificate", "proof", *flags, *limits)
        matching = [tuple(map(int, row)) for row in rows_of("m")]
        uses = Counter(end for edge in matching for end in edge[:2])
        self.assertTrue(all(count <= capacity[end] for end, count in uses.items()))
        self.assertEqual(report["weight"], sum(w for _, _, w in matching))
        said = self.sm("verify", "g.sme", "--matching", "m", "--certificate", "proof", *flags).said
        proof = check_all(rows_of("proof"), [[str(x) for x in edge] for edge in edges], bipartite)
        return report, matching, said, proof

    def capacity_flags(self, capacity, used):
        Path("caps").write_text("".join(f"{end},{capacity[end]}\n" for end in sorted(used)))
        return ["--capacity", "caps"]

    def check_objective(self, seed, bipartite, capacities):
        rng = random.Random(seed)
        edges, capacity = self.prepare(rng, bipartite, capacities)
        huge = 2 * len(edges) * max(abs(w) for _, _, w in edges) + 1
        idle = rng.choice([rng.choice(edges)[2] // 2, 10**12])
        for flags, sign, worth in [(["--most-pairs"], 1, huge), (["--minimize"], -1, huge),
                                   (["--minimize", "--unmatched-cost", idle], -1, 2 * idle),
                                   ([], 1, 0)]:
            used = {end for edge in edges if flags or edge[2] > 0 for end in edge[:2]}
            flags += self.capacity_flags(capacity, used) if capacities and used else []
            optimum = self.optimum(edges, capacity, lambda w: sign * w + worth)
            for cap in [], ["--keep", 2]:
                report, matching, said, (bonus, bounds) = self.solve(
                    edges, capacity, flags, bipartite, ["--exact", *cap])
                total = sign * report["weight"]
                self.assertEqual(int(total) + worth * len(matching), optimum, flags)
                self.assertEqual((report["optimal"], report["gap"]), (True, 0), flags)
                self.assertIn("100% of the optimum", said)
                self.assertEqual(bounds[0], int(total) + bonus * len(matching))
                # The edge file declares every end, and one that is not listed has 1.
                units = sum(capacity[end] if end in used else 1 for end in capacity)
                self.assertEqual(report["unmatched"], units - 2 * len(matching))
                if worth == huge:
                    self.assertEqual([math.floor(bound) for bound in bounds[1:]], [len(matching)])

    def test_each_objective_is_exact_and_proved(self):
        for seed in SEEDS:
            with self.subTest(seed=seed):
                self.check_objective(seed, bipartite=seed % 3 > 0, capacities=seed % 3 == 2)

    def test_capacities_without_sides_give_a_true_bound_and_beat_greedy(self):
        for seed in SEEDS:
            with self.subTest(seed=seed):
                edges, capacity = self.prepare(random.Random(seed), False, True)
                gains = best_of_each_pair(edges, lambda w: w)
                flags = self.capacity_flags(capacity, set().union(*gains))
                optimum, room, greedy = self.optimum(edges, capacity, lambda w: w), Counter(), 0
                for pair in sorted(gains, key=gains.get, reverse=True):
                    if all(room[end] < capacity[end] for end in pair):
                        room.update(pair)
                        greedy += gains[pair]
                reports = [self.solve(edges, capacity, flags, False, limits)[0]
                           for limits in ([], ["--keep", 2], ["--keep", 2, "--gap", 0])]
                for report in reports:
                    self.assertTrue(report["weight"] <= optimum <= report["upper_bound"])
                self.assertEqual(reports[2]["upper_bound"], reports[0]["upper_bound"])
                if len(set(gains.values())) == len(gains):
                    self.assertGreaterEqual(reports[0]["weight"], greedy)

    def test_a_run_that_is_cut_short_still_bounds_the_optimum(self):
        for seed in SEEDS:
            with self.subTest(seed=seed):
                edges, capacity = self.prepare(random.Random(seed), seed % 2, False)
                idle = edges[0][2]
                least = idle * len(capacity) - self.optimum(edges, capacity, lambda w: 2 * idle - w)
                report = self.solve(edges, capacity, ["--minimize", "--unmatched-cost", idle],
                                    seed % 2, ["--keep", 2, "--passes", 1 + seed % 3])[0]
                self.assertTrue(report["lower_bound"] <= least <= report["upper_bound"])


if __name__ == "__main__":
    unittest.main()
