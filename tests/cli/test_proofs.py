"""Certificates that this build did not write: long numbers, and what verify takes them to prove."""
import math
import random
import re
import unittest
from fractions import Fraction
from pathlib import Path

from check_certificate import check_all, rows_of
from support import FIXTURES, ProgramTest, seeds


def write(path, rows):
    Path(path).write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))


def dual(y, exponent=0, more=(), extra=0):
    """`extra` is what the rows in `more` add to the bound."""
    return [("unit", f"2^{exponent}"), *more, *(("vertex", v, y[v], 0) for v in y),
            ("bound", sum(y.values()) + extra)]


def certificate(y, exponent=0, bonus=0, objective=("heaviest",), version=3, more=(), extra=0):
    return [("certificate", version), ("objective", *objective),
            *dual(y, exponent, [("bonus", bonus), *more], extra)]


class Proofs(ProgramTest):
    def store(self, edges, matching=None):
        write("edges", edges)
        write("m", edges if matching is None else matching)
        self.sm("convert", "edges", "--signed", "--format", "edgelist", "--weight-column", 3,
                "-o", "g.sme")

    def refused(self, rows, says):
        write("c", rows)
        self.sm("verify", "g.sme", "--certificate", "c", status=1, says=says)
        self.assertRaises(ValueError, check_all, rows_of("c"), rows_of("edges"))

    def loss(self, rows):
        """Of a true certificate; 0 if verify calls the matching optimal."""
        write("c", rows)
        check_all(rows_of("c"), rows_of("edges"))
        said = self.sm("verify", "g.sme", "--matching", "m", "--certificate", "c").said
        if "proved to be 100% of the optimum" in said:
            return 0
        if "not proved to have the most pairs" in said or "loss is beyond the range" in said:
            return math.inf
        loss = float(re.search(r"not proved optimal; the possible loss is (\S+),", said)[1])
        self.assertGreater(loss, 0)
        return loss

    def test_the_example_of_version_3(self):
        page = (FIXTURES.parent / "docs" / "certificate.md").read_text()
        rows = [line.split("\t")
                for line in re.findall(r"```text\n(.*?)```", page, re.S)[1].splitlines()]
        edges = [("a", "b", 2.0**70), ("b", "c", 1), ("c", "d", 3)]
        self.store(edges, edges[::2])
        self.assertEqual(self.loss(rows), 0)
        write("m", edges[:1])
        self.assertEqual(self.loss(rows), 3)
        self.refused([("certificate", 5), *rows[1:]], ":1: a certificate of version 5")
        self.refused([*rows[:-1], ("bound", 2**70 + 2)], ":7: the rows above do not add up")
        self.refused([*rows[:-1], ("bound", 2**256 + 2**70 + 3)], "do not add up")

    def test_the_golden_certificates_of_version_3_prove_what_they_always_did(self):
        for name, sides, flags in [("odd-sets", [], []),
                                   ("capacities", ["--bipartite"], ["--capacity", 2])]:
            edges, matching, proof = (FIXTURES / "golden" / f"{name}.{part}.tsv"
                                      for part in ("edges", "matching", "certificate"))
            rows = rows_of(proof)
            self.assertEqual(rows[0], ["certificate", "3"])
            check_all(rows, rows_of(edges), bool(sides))
            self.sm("convert", edges, "--signed", "--format", "edgelist", "--weight-column", 3,
                    *sides, "-o", "g.sme")
            verify = ["verify", "g.sme", "--minimize", *flags, "--matching", matching]
            self.sm(*verify, "--certificate", proof, says="proved to be 100% of the optimum")
            write("c", [("bonus", int(row[1]) + 2) if row[0] == "bonus" else row for row in rows])
            self.sm(*verify, "--certificate", "c", status=1, says="does not cover")

    def test_one_unit_counts_in_every_kind_of_value(self):
        edges = [(u, v, 2.0**180) for u, v in ("ab", "bc", "ac")]
        self.store(edges, edges[:1])
        for change in (0, 1, -1):
            z = 2**180 + change
            nested = [("set", 1, z - 2**64, 0), ("set", 2, 2**64, 1),
                      *(("vertex", v, 0, 2) for v in "abc")]
            halved = [("set", 1, z - 2**179 - 2**64, 0), *nested[1:]]
            for rows, loss in [
                (certificate({}, more=nested, extra=z), change),
                (certificate({}, bonus=-2**179, more=halved, extra=z - 2**179), change),
                (certificate({"a": 2**180}, more=[("pair", "b", "c", z)], extra=z), z),
                (certificate({"a": 2**179, "b": 2**179, "c": z - 2**179}), z - 2**179),
                (certificate({"a": 2**180, "b": 2**180, "c": z}, bonus=2**180), z + 2**180),
            ]:
                with self.subTest(rows=rows):
                    if change < 0:
                        self.refused(rows, "does not cover")
                    else:
                        self.assertEqual(self.loss(rows), rounded_up(loss))

    def test_each_version_has_its_limit(self):
        self.store([("a", "b", 1)])
        for version, bits in [(2, 63), (3, 190)]:
            def kinds(value):
                return [certificate({"a": value}, version=version),
                        certificate({}, version=version, bonus=-value),
                        certificate({"a": value, "b": 1}, version=version, bonus=value),
                        certificate({}, version=version, more=[("pair", "a", "b", value)],
                                    extra=value),
                        certificate({"a": 1}, version=version, more=[("set", 1, value, 0)])]
            for rows in kinds(2**bits - 1):
                self.assertLess(self.loss(rows), math.inf)
            for rows in kinds(2**bits):
                self.refused(rows, f"2^{bits}")
        self.refused([("certificate", 1), *dual({"a": 2**63})], ':3: y "9223372036854775808"')

    def test_a_capacity_multiplies_the_longest_value(self):
        self.store([("a", "b", 1)])
        y, capacity = 2**190 - 1, 2**32 - 1
        rows = certificate({"a": y}, extra=y * (capacity - 1))
        rows.insert(2, ("capacity", "vertex", "a", capacity))
        self.assertEqual(self.loss(rows), rounded_up(y * capacity - 1))

    def test_a_sum_that_rounds_up_to_the_weight_does_not_cover_it(self):
        self.store([("a", "b", 1)])
        self.refused(certificate({"a": 2**100 - 2**47, "b": 2**47 - 1}, -100), "does not cover")
        self.assertEqual(self.loss(certificate({"a": 2**100 - 2**47, "b": 2**47}, -100)), 0)

    def test_an_offset_does_not_widen_the_tolerance(self):
        rng = random.Random(1)
        edges = [(f"u{i}", f"v{i}", 1e8 + rng.random()) for i in range(40)]
        self.store(edges)
        y = {u: int(weight * 2**80) for u, _, weight in edges}
        trifle = int(1e-12 * sum(y.values()))
        self.assertEqual(self.loss(certificate({**y, "v0": trifle}, -80)), trifle / 2**80)
        self.assertEqual(self.loss(certificate({**y, "v0": 2**40}, -80)), 0)

    def test_whole_weights_allow_no_loss_and_a_few_others_only_their_rounding(self):
        self.store([("a", "b", 3)])
        self.assertEqual(self.loss(certificate({"a": 3 * 2**100 + 1}, -100)), 2.0**-100)
        self.store([("a", "b", 0.1)])
        even = 2 * math.ceil(0.1 * 2**39)
        self.assertEqual(self.loss(certificate({"a": even}, -40)), 0)
        self.assertEqual(self.loss(certificate({"a": even + 1}, -40)), (even + 1) / 2**40 - 0.1)
        self.assertEqual(self.loss(certificate({"a": 2}, -4)), 0.125 - 0.1)

    def test_the_bonus_is_held_against_the_worth_of_a_pair(self):
        edges = [("a", "b", 5), ("b", "c", 7), ("b", "d", 9)]
        self.store(edges, edges[:1])
        one_pair, objective = dual({"b": 1}), ("unmatched-cost", 2.0**99)
        for surplus, with_one, without in [(0, 0, 0), (3, 3, 3), (-3, 0, 3)]:
            rows = certificate({"b": 2**100 + surplus - 5}, 0, 2**100 + surplus, objective)
            self.assertEqual([self.loss(rows + one_pair), self.loss(rows)], [with_one, without])
        rows = certificate({"b": 2**100 - 4}, 0, 2**100, ("minimize",))
        self.assertEqual([self.loss(rows + one_pair), self.loss(rows)], [1, math.inf])
        self.assertEqual(self.loss(rows + dual({"b": 2**151 - 1}, -150)), 1)
        self.assertEqual(self.loss(rows + dual({"b": 2**151}, -150)), math.inf)

    def test_the_loss_is_the_exact_one_rounded_up(self):
        for seed in seeds(60):
            rng = random.Random(seed)
            exponent = rng.choice([-1100, -200, -60, 0, 800])
            cost, idle = (math.ldexp(rng.uniform(-1, 1), exponent + rng.randrange(-20, 186))
                          for _ in range(2))
            cost = 1e308 if seed % 10 == 0 else cost
            unit, bonus = Fraction(2)**exponent, rng.randrange(-2**186, 2**186) >> seed * 3 % 186
            y = max(0, math.ceil(-Fraction(cost) / unit) + bonus) + rng.randrange(3)
            edges = [("a", "b", cost), ("a", "c", cost), ("a", "d", cost)]
            self.store(edges, edges[:1])
            exact = (y - bonus) * unit + Fraction(cost) + abs(bonus * unit - 2 * Fraction(idle))
            with self.subTest(seed=seed):
                loss = self.loss(certificate({"a": y}, exponent, bonus, ("unmatched-cost", idle)))
                self.assertTrue(exact <= loss <= math.nextafter(rounded_up(exact), math.inf))


def rounded_up(value):
    return math.nextafter(float(value), math.inf) if float(value) < value else float(value)


if __name__ == "__main__":
    unittest.main()
