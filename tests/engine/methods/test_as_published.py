"""Disjoint parts and branching on all pairs, against the algorithm as Renz and Nebel print it."""

from functools import cache
from itertools import combinations

import oracle
import pytest
from helpers import network_of, succeeded
from hypothesis import given
from strategies import hard_networks, networks, seeds

import qcalc
from qcalc.algebra.heuristics import Order


@pytest.mark.parametrize("name", qcalc.load_calculus("rcc8").splits)
def test_parts_are_disjoint_members_and_the_fewest(name):
    rcc8 = qcalc.load_calculus("rcc8")
    members = rcc8.sets.get(name) or [rcc8[base] for base in rcc8.base_relations]
    masks = {member.mask for member in members} - {0}

    @cache
    def fewest(mask):
        return mask and 1 + min(fewest(mask & ~m) for m in masks if m & ~mask == 0)

    closure = qcalc.Closure(qcalc.Network(rcc8))
    for mask in range(1, 256):
        parts = [p.mask for p in closure.split(qcalc.Relation(rcc8, mask), name, disjoint=True)]
        assert masks.issuperset(parts) and sum(parts) == mask and len(parts) == fewest(mask)
        assert not any(a & b for a, b in combinations(parts, 2))


@given(networks(["allen", "rcc8_qs", "rectangle"], most=3))
def test_parts_are_disjoint_in_larger_calculi(network):
    closure = qcalc.Closure(qcalc.Network(network.calculus))
    for statement in network:
        parts = closure.split(statement.relation, disjoint=True)
        assert sorted(name for part in parts for name in part) == sorted(statement.relation)


@given(networks(most=5) | hard_networks(), seeds)
def test_verdicts_and_scenarios(network, random):
    heuristic = f"{random.choice(network.calculus.splits)}/{random.choice(list(Order))}"
    asked = {"method": "backtrack", "heuristic": heuristic, "scenario": True, "max_nodes": 5000}
    result = qcalc.solve(network, as_published=True, **asked)
    assert result.status in (qcalc.solve(network).status, "unknown")
    if result.network is not None:
        qcalc.verify_scenario(network, result.network)


def test_pairs_without_a_statement_are_split_too():
    free = qcalc.Network(qcalc.load_calculus("rcc8"), "abcd")
    nodes = [
        qcalc.solve(free, method="backtrack", split="B", as_published=flag).stats["nodes"]
        for flag in (False, True)
    ]
    assert nodes == [1, 7]  # the root, and each of the six pairs


@given(networks(["rcc8", "allen"], most=5), seeds)
def test_refinements(network, random):
    heuristic = random.choice(["static", "min", "avg", "max", "sum"])
    result = qcalc.refine(network, heuristic=heuristic, as_published=True)
    assert succeeded(result) == oracle.satisfiable(network)
    if succeeded(result):
        members = network.calculus.sets[network.calculus.splits[0]]
        assert all(statement.relation in members for statement in result.network)


def test_a_refinement_is_offered_no_base_relation_twice():
    network = network_of("rcc8", "a DC TPP TPPI b")
    offered = [qcalc.refine(network, as_published=flag).offered_size for flag in (False, True)]
    assert offered == [2, 1.5]


def test_other_methods_refuse_it():
    with pytest.raises(qcalc.QcalcError, match="as_published belongs to the method backtrack"):
        qcalc.solve(network_of("rcc8", "a DC b"), method="learn", as_published=True)


def test_a_set_is_taken_as_the_split():
    network = network_of("rcc8", "a DC TPP TPPI b")
    sets = network.calculus.sets
    assert qcalc.refine(network, split=sets["C8"]).network["a", "b"] in sets["C8"]
    assert succeeded(qcalc.solve(network, split=sets["C8"]))
    with pytest.raises(qcalc.QcalcError, match="another calculus"):
        qcalc.solve(network_of("pa", "a < b"), split=sets["C8"])
    with pytest.raises(qcalc.QcalcError, match="sets or its name, found a list"):
        qcalc.solve(network, split=["DC"])
