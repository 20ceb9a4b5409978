"""Calculi whose converses are sets."""

from functools import partial

import kinds
import oracle
import pytest
from helpers import numbered, positions, succeeded
from hypothesis import given, settings
from strategies import seeds

import qcalc
from qcalc import QcalcError
from qcalc.model.derived import selected

REAL = [kinds.bands, partial(kinds.bands, with_sorts=True)]
LAWLESS = [partial(kinds.random_converses, size, size) for size in (3, 4, 7, 12)]
small = kinds.binary_networks(REAL + LAWLESS, most=4)


def labels(network, pairs):
    return {pair: frozenset(network[pair]) for pair in pairs}


@settings(max_examples=300)
@given(small)
def test_closure_and_search_agree_with_the_oracle(network):
    expected = oracle.close(network)
    closed = qcalc.close(network).network
    assert (None if closed is None else labels(closed, expected or ())) == expected
    result = qcalc.solve(network, scenario=True)
    assert succeeded(result) == oracle.satisfiable(network)
    if succeeded(result):
        qcalc.verify_scenario(network, result.network)


@settings(max_examples=50)
@given(kinds.binary_networks(REAL, most=3))
def test_what_follows_equals_brute_force(network):
    expected = list(oracle.scenarios(network))
    result = qcalc.minimal(network)
    assert succeeded(result) == bool(expected)
    if expected and len(network.variables) > 1:
        minimal = {pair: frozenset().union(*(s[pair] for s in expected)) for pair in expected[0]}
        assert labels(result.network, minimal) == minimal
        assert frozenset(qcalc.query(network, 1, 0).network[1, 0]) == minimal[1, 0]
        assert list(oracle.scenarios(qcalc.reduce(network).network)).count(expected[0]) == 1


@settings(max_examples=80)
@given(small)
def test_conflicts_are_minimal_and_repairs_hold(plain):
    network = numbered(plain)

    def holds(indices):
        return oracle.satisfiable(selected(network, list(indices), all_variables=True))

    result = qcalc.explain(network)
    assert succeeded(result) == holds(range(len(network)))
    if not succeeded(result) and holds([]):
        core = positions(result.network)
        assert not holds(core)
        assert all(holds(set(core) - {index}) for index in core)
        assert oracle.satisfiable(qcalc.repair(network).repaired)


def test_each_direction_keeps_what_was_said_of_it():
    network = qcalc.Network(kinds.bands())
    network.add("a", "B", "b")
    assert set(network["b", "a"]) == {"B", "WB", "BE", "WBE"}
    network.add("b", "WBE", "a")
    closed = qcalc.close(network).network
    assert (list(closed["a", "b"]), list(closed["b", "a"])) == (["B"], ["WBE"])
    assert qcalc.solve(network).status == "closed"


@settings(max_examples=10)
@given(seeds)
def test_planted_networks_have_a_scenario(random):
    [network] = qcalc.generate(kinds.bands(), 8, 4, 2, model="S", seed=random.randrange(1000))
    assert succeeded(qcalc.solve(network))


@pytest.mark.parametrize(
    ("question", "name"),
    [
        (qcalc.count, "count"),
        (lambda network: next(qcalc.scenarios(network)), "scenarios"),
        (qcalc.refine, "a refinement"),
        (qcalc.realize, "realize"),
        (partial(qcalc.solve, method="learn"), "the method learn"),
        (partial(qcalc.close, method="sparse"), "the method sparse"),
    ],
)
def test_what_needs_single_converses_is_refused_by_name(question, name):
    with pytest.raises(QcalcError, match=f"{name} needs converses that are base relations"):
        question(qcalc.Network(kinds.bands(), "ab"))
