from itertools import pairwise
from math import inf

import pytest
from choices import highest_total, hold_together, triples
from helpers import network_of, succeeded
from hypothesis import given, settings
from strategies import networks, seeds

import qcalc
from qcalc import QcalcError


def distances(label):
    """To each base relation."""
    found = dict.fromkeys(label, 0)
    for steps in range(1, len(label.calculus.base_relations)):
        found = dict.fromkeys(label.calculus[list(found)].neighbours, steps) | found
    return found


@settings(max_examples=60)
@given(networks(["pa", "rcc5"], most=4) | networks(["allen", "rcc8", "rcc8_qs"], most=3), seeds)
def test_relax_equals_brute_force(plain, random):
    calculus = plain.calculus
    network = qcalc.Network(calculus, plain.variables)
    for source, label, target in triples(plain) + triples(plain)[:1]:
        label = label if random.random() < 0.3 else random.choice(calculus.base_relations)
        network.add(source, label, target, weight=random.choice([1, 1, 0.25, 3, inf]))
    fixed = [(c.source, c.relation, c.target) for c in network if c.weight == inf]
    groups = [
        [(-c.weight * steps, (c.source, n, c.target)) for n, steps in distances(c.relation).items()]
        for c in network
        if c.weight != inf
    ]
    expected = highest_total(network, fixed, groups)
    if expected is None:
        with pytest.raises(QcalcError, match="no relaxation, since fixed statements conflict"):
            qcalc.relax(network)
        return
    result = qcalc.relax(network)
    assert (result.distance, result.least, succeeded(result)) == (-expected, True, expected == 0)
    assert hold_together(network, triples(result.network))
    changed = [(a, b) for a, b in zip(network, result.network, strict=True) if a != b]
    for move, (before, after) in zip(result.moves, changed, strict=True):
        assert move.statement == before and move.path[0] in before.relation
        assert list(after.relation) == [move.path[-1]] and after.weight == before.weight
        assert all(b in calculus[a].neighbours for a, b in pairwise(move.path))


def test_what_cannot_be_relaxed():
    with pytest.raises(QcalcError, match="opra1 declares no conceptual neighbourhood"):
        qcalc.relax(network_of("opra1"))
    with pytest.raises(QcalcError, match=r"no move reconciles these statements: a \{\} b"):
        qcalc.relax(network_of("pa", "a b", "b < c"))


def test_a_limit_gives_the_nearest_so_far():
    [network] = qcalc.generate("allen", 25, 24, 1)
    result = qcalc.relax(network, timeout=1.5)
    assert (result.status, result.reason, result.least) == ("unknown", "time limit", False)
    assert result.moves and succeeded(qcalc.solve(result.network))
