"""Checks a certificate as docs/certificate.md says, and prints the bound of each dual.

usage: shadowmatch dump GRAPH.sme | check_certificate.py CERTIFICATE [--bipartite]
"""
import csv
import re
import sys
from fractions import Fraction


def need(holds, complaint):
    if not holds:
        raise ValueError(complaint)


def whole(text, below):
    need(re.fullmatch("[0-9]+", text) and int(text) < below, f"bad number {text}")
    return int(text)


def rows_of(file):
    with open(file, newline="", encoding="latin-1") as text:
        return list(csv.reader(text, delimiter="\t"))


def unit_of(row):
    word, power = row
    need(word == "unit" and re.fullmatch(r"2\^-?[0-9]+", power) and abs(int(power[2:])) <= 2000,
         "bad unit")
    return Fraction(2) ** int(power[2:])


def check_dual(rows, gains, sides, capacities, limit):
    """`gains` has the ends of each edge, and what must be covered there."""
    first, *body, (last, total) = rows
    unit = unit_of(first)
    z, around, y, of_pair = [0], [set()], {}, {}
    for kind, name, value, within in body:
        if kind == "pair":
            pair = frozenset(zip(sides, (name, value)))
            need(len(pair) == 2 and pair not in of_pair, "bad pair")
            of_pair[pair] = whole(within, limit)
            continue
        sets = around[whole(within, len(z))]
        if kind == "set":
            need(name == str(len(z)), "sets out of order")
            around.append(sets | {len(z)})
            z.append(whole(value, limit))
        else:
            need((kind, name) not in y, f"{name} has two rows")
            need(not sets or capacities.get((kind, name), 1) <= 1, f"{name} cannot be in a set")
            y[kind, name] = whole(value, limit), sets
    sizes = [sum(number in sets for _, sets in y.values()) for number in range(len(z))]
    bound = (sum(value * capacities.get(end, 1) for end, (value, _) in y.items()) +
             sum(a * (b // 2) for a, b in zip(z, sizes)) + sum(of_pair.values()))
    need(last == "bound" and bound == whole(total, 2**250), "wrong total")

    unseen = set(y).union(capacities, *of_pair)
    for ends, gain in gains:
        (at_u, around_u), (at_v, around_v) = (y.get(end, (0, set())) for end in ends)
        shared = sum(z[number] for number in around_u & around_v) + of_pair.get(frozenset(ends), 0)
        need((at_u + at_v + shared) * unit >= gain, f"edge {ends} is not covered")
        unseen -= set(ends)
    need(not unseen, "a label is not the graph's")
    return bound * unit


def check_all(certificate, edges, bipartite=False):
    """Both are rows of text. Returns the bonus and the bounds, or raises ValueError."""
    sides = ("left", "right") if bipartite else ("vertex", "vertex")
    edges = [(list(zip(sides, ends)), Fraction(float(weight))) for *ends, weight in edges]
    version, *rows = certificate
    if version == ["certificate", "1"]:
        need(all(row[0] != "pair" for row in rows), "a pair in version 1")
        return 0, [check_dual(rows, edges, sides, {}, 2**63)]
    limit = {("certificate", "2"): 2**63, ("certificate", "3"): 2**190}.get(tuple(version))
    need(limit and rows[0][0] == "objective", "bad frame")
    sign = 1 if rows.pop(0)[1] in ("heaviest", "most-pairs") else -1
    capacities = {}
    while rows[0][0] == "capacity":
        _, side, name, count = rows.pop(0)
        capacities[side, name] = whole(count, 2**32)
    word, units = rows.pop(1)
    need(word == "bonus", "no bonus")
    whole(units.removeprefix("-"), limit)
    bonus = int(units) * unit_of(rows[0])
    end = 1 + [row[0] for row in rows].index("bound")
    duals = [(rows[:end], [(ends, sign * weight + bonus) for ends, weight in edges]),
             (rows[end:], [(ends, 1) for ends, _ in edges])]
    return bonus, [check_dual(*dual, sides, capacities, limit) for dual in duals if dual[0]]


def check(certificate, edges, bipartite=False):
    return check_all(certificate, edges, bipartite)[1][0]


if __name__ == "__main__":
    print(*map(float, check_all(rows_of(sys.argv[1]), rows_of(0), "--bipartite" in sys.argv)[1]))
