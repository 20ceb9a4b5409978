"""Small calculi with sorts, with sets as converses, and with three places."""

from functools import cache
from itertools import combinations, permutations, product
from random import Random

import models
from helpers import calculus_from, changed_calculus
from hypothesis import strategies as st
from strategies import random_label, seeds

import qcalc
from qcalc.algebra.operations import SetConverseTable
from qcalc.algebra.patterns import pattern
from qcalc.algebra.ternary import TernaryTable

SPANS = [(a, b) for a in range(6) for b in range(a, 6)]  # a point is a span without length


def sort_of_span(span):
    return "point" if span[0] == span[1] else "interval"


@cache
def coarse_time():
    """`before`, `after` and `near` each hold between several pairs of sorts."""

    def relate(x, y):
        if x == y:
            return f"same-{sort_of_span(x)}"
        return "before" if x[1] < y[0] else "after" if y[1] < x[0] else "near"

    return qcalc.derive_calculus("coarse", SPANS, relate, sort_of=sort_of_span)


@cache
def points_and_triples():
    """Objects of one point or of three, so that the point encoding can form others."""
    objects = [*combinations(range(9), 1), *combinations(range(9), 3)]
    patterns = {}

    def relate(x, y):
        return patterns.setdefault(pattern(x, y), f"r{len(patterns)}")

    calculus = qcalc.derive_calculus("shapes", objects, relate)
    return changed_calculus(calculus, patterns=tuple(patterns))


@cache
def bands(with_sorts=False):
    """Which of the three bands around one interval another reaches into: directions on a line."""

    def relate(x, y):
        if with_sorts and x == y:
            return f"same-{sort_of_span(x)}"
        reached = (x[0] < y[0], x[0] < y[1] and x[1] > y[0], x[1] > y[1])
        return (
            "".join(band for band, is_reached in zip("WBE", reached, strict=True) if is_reached)
            or "T"
        )

    return qcalc.derive_calculus("bands", SPANS if with_sorts else models.INTERVALS, relate)


def _random_masks(random, size, count, density):
    return tuple(
        1 << random.randrange(size) | sum(1 << b for b in range(size) if random.random() < density)
        for _ in range(count)
    )


@cache
def random_converses(size, seed):
    """No law holds, but that each base relation is a converse of some."""
    random = Random(seed)
    extra = _random_masks(random, size, size, 0.2)
    converses = tuple(mask | 1 << (size - 1 - b) for b, mask in enumerate(extra))
    table = SetConverseTable(1, converses, _random_masks(random, size, size * size, 0.6))
    return calculus_from(f"two-way{size}", tuple(f"r{b}" for b in range(size)), table)


@cache
def random_ternary(size, seed):
    random = Random(seed)
    permuted = tuple(_random_masks(random, size, size, 0.6) for _ in range(3))
    table = TernaryTable(0, permuted, _random_masks(random, size, size * size, 0.6))
    return calculus_from(f"three{size}", tuple(f"r{b}" for b in range(size)), table)


@cache
def distances():
    """Whether the third point is nearer to the first than the second is. Homing gives sets."""

    def relate(a, b, c):
        return {"<": "nearer", "=": "same", ">": "farther"}[models.points(abs(c - a), abs(b - a))]

    return qcalc.derive_calculus("distances", range(9), relate)


def wide_label(calculus, random):
    """Calculi with many base relations need wide labels, or nearly every network fails at once."""
    return random_label(calculus, random, random.choice([0.15, 0.4, 0.6]))


@st.composite
def binary_networks(draw, calculi, most):
    """With both directions of some pairs, and with sorts where the calculus has them."""
    calculus = draw(st.sampled_from(calculi))()
    random = draw(seeds)
    network = qcalc.Network(calculus, range(random.choice([1, 2, *range(3, most + 1), most])))
    density = random.uniform(0.2, 0.7)
    for u, v in product(network.variables, repeat=2):
        if u == v and calculus.sorts and random.random() < 0.3:
            network.add_sort(u, random.choices(calculus.sorts, k=random.choice([1, 1, 2])))
        elif u != v and random.random() < density:
            network.add(u, wide_label(calculus, random), v)
    return network


@st.composite
def ternary_networks(draw, calculi, most):
    calculus = draw(st.sampled_from(calculi))()
    random = draw(seeds)
    network = qcalc.Network(calculus, range(random.choice([2, 3, 4, most, most])))
    density = random.uniform(0.03, 0.25)
    for a, b, c in permutations(network.variables, 3):
        if random.random() < density:
            network.add((a, b), wide_label(calculus, random), c)
    return network
