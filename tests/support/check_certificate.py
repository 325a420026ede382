"""Checks a certificate as docs/certificate.md says, and prints the bound of each dual. Given a
matching, it checks that too, and prints its possible loss instead.

usage: shadowmatch dump GRAPH.sme | check_certificate.py CERTIFICATE [MATCHING] [--bipartite]
"""
import csv
import math
import re
import sys
from collections import Counter, namedtuple
from fractions import Fraction

Dual = namedtuple("Dual", "bound step")


def need(holds, complaint):
    if not holds:
        raise ValueError(complaint)


def whole(text, below, signed=False):
    need(re.fullmatch("-?[0-9]+" if signed else "[0-9]+", text) and abs(int(text)) < below,
         f"bad number {text}")
    return int(text)


def rows_of(file):
    with open(file, newline="", encoding="latin-1") as text:
        return list(csv.reader(text, delimiter="\t"))


def unit_of(row):
    word, power = row
    need(word == "unit" and re.fullmatch(r"2\^-?[0-9]+", power) and abs(int(power[2:])) <= 2000,
         "bad unit")
    return Fraction(2) ** int(power[2:])


def take(rows, word):
    """Removes the first rows that start with the word, and returns their other fields."""
    count = next((i for i, row in enumerate(rows) if row[0] != word), len(rows))
    taken = [row[1:] for row in rows[:count]]
    del rows[:count]
    return taken


class Rules:
    """A vertex is its side and its label, and a pair is a set of two."""

    def __init__(self, rows, sides, version):
        self.sides = sides
        self.capacities = self.counts(take(rows, "capacity") if version > 1 else [])
        minimums, spread, force, forbid = (take(rows, word) if version > 3 else []
                                           for word in ("minimum", "spread", "force", "forbid"))
        self.minimums = self.counts(minimums)
        need(all(self.minimums.values()), "a minimum of 0")
        need(not spread or spread in ([["source"]], [["target"]]) and "left" in sides, "bad spread")
        self.spread = sides[spread == [["target"]]] if spread else None
        self.forced, self.forbidden = set(map(self.pair, force)), set(map(self.pair, forbid))
        self.barred = self.forced | self.forbidden
        need(len(self.barred) == len(force) + len(forbid), "a pair has two rules")
        self.fixed = Counter(end for pair in self.forced for end in pair)
        self.needy = {*self.minimums, *self.fixed}
        need(all(self.least(end) <= self.capacity(end) for end in self.needy), "over a capacity")

    @staticmethod
    def counts(rows):
        counts = {(side, name): whole(count, 2**32) for side, name, count in rows}
        need(len(counts) == len(rows), "a vertex has two counts")
        return counts

    def pair(self, names):
        pair = frozenset(zip(self.sides, names))
        need(len(pair) == len(names) == 2, "bad pair")
        return pair

    def capacity(self, end):
        return self.capacities.get(end, 1)

    def least(self, end):
        return max(self.minimums.get(end, 0), self.fixed[end])

    def share(self, end, y, step):
        """What a vertex adds to the bound. The best load is a limit, or next to y / step."""
        step *= end[0] == self.spread
        least, most = self.least(end), self.capacity(end)
        loads = [least, most, *([min(max(y // step + 1, least), most)] if step else [])]
        return max(k * y - step * math.comb(k, 2) for k in loads) - self.fixed[end] * y


def check_dual(rows, gains, rules, limit):
    """`gains` has the ends of each edge, and what must be covered there."""
    first, *body, (last, total) = rows
    unit, step = unit_of(first), 0
    if rules.spread:
        need(body and body[0][0] == "step", "no step")
        _, units = body.pop(0)
        step = whole(units, limit)
    z, around, y, of_pair = [0], [set()], {}, {}
    for kind, name, value, within in body:
        if kind == "pair":
            pair = rules.pair((name, value))
            need(pair not in of_pair, "bad pair")
            of_pair[pair] = whole(within, limit)
            continue
        sets, end = around[whole(within, len(z))], (kind, name)
        if kind == "set":
            need(name == str(len(z)), "sets out of order")
            around.append(sets | {len(z)})
            z.append(whole(value, limit))
        else:
            need(end not in y, f"{name} has two rows")
            need(not sets or rules.capacity(end) <= 1, f"{name} cannot be in a set")
            y[end] = whole(value, limit, signed=end in rules.needy), sets
    sizes = [sum(number in sets for _, sets in y.values()) for number in range(len(z))]
    bound = (sum(rules.share(end, y.get(end, [0])[0], step) for end in rules.needy.union(y)) +
             sum(a * (b // 2) for a, b in zip(z, sizes)) + sum(of_pair.values()))
    need(last == "bound" and bound == whole(total, 2**250, signed=True), "wrong total")

    unseen = set(y).union(rules.capacities, rules.minimums, *of_pair, *rules.barred)
    for ends, gain in gains:
        (at_u, around_u), (at_v, around_v) = (y.get(end, (0, set())) for end in ends)
        shared = sum(z[number] for number in around_u & around_v) + of_pair.get(ends, 0)
        need(ends in rules.barred or (at_u + at_v + shared) * unit >= gain,
             f"edge {sorted(ends)} is not covered")
        unseen -= ends
    need(not unseen, "a label is not the graph's")
    return Dual(bound * unit, step * unit)


class Proof:
    """A true certificate of a graph. Both come as rows of text. Raises ValueError otherwise."""

    def __init__(self, certificate, edges, bipartite=False):
        (word, version), *rows = certificate
        need(word == "certificate" and version in ("1", "2", "3", "4"), "bad frame")
        version = int(version)
        limit = 2**63 if version < 3 else 2**190
        need(version > 1 or all(row[0] != "pair" for row in rows), "a pair in version 1")
        self.read_objective(rows.pop(0) if version > 1 else ["objective", "heaviest"])
        rules = self.rules = Rules(rows, ("left", "right") if bipartite else ("vertex",) * 2,
                                   version)
        need(not rules.spread or self.worth == math.inf, "a spread needs the most pairs")
        word, units = rows.pop(1) if version > 1 else ("bonus", "0")
        need(word == "bonus", "no bonus")
        self.bonus = whole(units, limit, signed=True) * unit_of(rows[0])
        self.edges = self.valued(edges)
        self.vertices = set().union(*(ends for ends, _ in self.edges))
        need(rules.forced <= {ends for ends, _ in self.edges}, "a forced pair is no edge")

        end = 1 + [row[0] for row in rows].index("bound")
        need(version > 1 or end == len(rows), "two duals in version 1")
        duals = [(rows[:end], [(ends, value + self.bonus) for ends, value in self.edges]),
                 (rows[end:], [(ends, 1) for ends, _ in self.edges])]
        self.duals = [check_dual(*dual, rules, limit) for dual in duals if dual[0]]
        for _, step in self.duals[1:] if rules.spread else []:
            load = max(rules.capacity(end) for end in self.vertices if end[0] == rules.spread)
            need(step > 0 and step * (min(load, len(self.vertices)) - 1) < 1 and 1 % step == 0,
                 "the step does not put pairs first")

    def read_objective(self, row):
        word, name, *cost = row
        worths = {"heaviest": 0, "most-pairs": math.inf, "minimize": math.inf}
        need(word == "objective" and (name == "unmatched-cost" if cost else name in worths),
             "bad objective")
        self.sign = 1 if name in ("heaviest", "most-pairs") else -1
        self.worth = 2 * Fraction(float(*cost)) if cost else worths[name]

    def valued(self, rows):
        return [(self.rules.pair(ends), self.sign * Fraction(float(weight)))
                for *ends, weight in rows]

    def loads_of(self, pairs):
        """Raises ValueError unless they are a matching that obeys the rules."""
        rules, chosen = self.rules, {ends for ends, _ in pairs}
        loads = Counter(end for ends in chosen for end in ends)
        need(len(chosen) == len(pairs) and set(pairs) <= set(self.edges), "not distinct edges")
        need(rules.forced <= chosen and not rules.forbidden & chosen, "a pair breaks a rule")
        need(all(rules.least(end) <= loads[end] <= rules.capacity(end) for end in self.vertices),
             "a load breaks a rule")
        return loads

    def loss(self, matching):
        """The exact possible loss of a matching, which comes as rows of text."""
        rules, pairs, (first, *second) = self.rules, self.valued(matching), self.duals
        uneven = sum(math.comb(load, 2) for end, load in self.loads_of(pairs).items()
                     if end[0] == rules.spread)
        free = [value for ends, value in pairs if ends not in rules.forced]
        best = {ends: value for ends, value in pairs if ends in rules.forced}
        for ends, value in self.edges:
            if ends in best:
                best[ends] = max(best[ends], value)
        loss = (first.bound + first.step * uneven - self.bonus * len(free) + sum(best.values()) -
                sum(value for _, value in pairs))
        capacity = sum(map(rules.capacity, self.vertices))
        if rules.spread:
            even = (second[0].bound - (len(free) - second[0].step * uneven) < second[0].step
                    if second else 2 * len(pairs) == capacity)
            return loss if even else math.inf
        if self.bonus >= self.worth:
            return loss + (self.bonus - self.worth) * len(free)
        most = min([capacity // 2, *(math.floor(dual.bound) + len(best) for dual in second)])
        if self.worth == math.inf:
            return loss if len(pairs) == most else math.inf
        return loss + (self.worth - self.bonus) * (most - len(pairs))


def check_all(certificate, edges, bipartite=False):
    """Returns the bonus and the bounds."""
    proof = Proof(certificate, edges, bipartite)
    return proof.bonus, [dual.bound for dual in proof.duals]


def check(certificate, edges, bipartite=False):
    return check_all(certificate, edges, bipartite)[1][0]


def main():
    certificate, *matching = (rows_of(word) for word in sys.argv[1:] if word != "--bipartite")
    proof = Proof(certificate, rows_of(0), "--bipartite" in sys.argv)
    print(*map(float, [proof.loss(*matching)] if matching else (d.bound for d in proof.duals)))


if __name__ == "__main__":
    main()
