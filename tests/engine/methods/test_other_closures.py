"""Directional and singleton closure."""

from itertools import permutations

import oracle
from helpers import network_of
from hypothesis import given
from strategies import networks, shaped_networks

import qcalc
from qcalc import Status

binary = networks(["pa", "rcc8", "allen", "rcc8_qs"], most=5) | networks(["point_interval"], 4)


def singleton_closed(network):
    calculus, variables = network.calculus, list(network.variables)

    def close(matrix, pair, label):
        narrowed = oracle.narrowed(calculus, matrix, *pair, label)
        return oracle.close_matrix(calculus, variables, narrowed)

    matrix = oracle.close(network)
    while matrix is not None:
        bases = ((pair, name) for pair in matrix for name in matrix[pair])
        failing = next(((p, name) for p, name in bases if close(matrix, p, {name}) is None), None)
        if failing is None:
            return matrix
        matrix = close(matrix, failing[0], matrix[failing[0]] - {failing[1]})
    return None


@given(binary)
def test_singleton_closure_is_the_oracles(network):
    expected = singleton_closed(network)
    result = qcalc.close(network, method="singleton")
    assert (result.status is Status.INCONSISTENT) == (expected is None)
    assert all(set(result.network[pair]) == label for pair, label in (expected or {}).items())
    assert result.status is not Status.CONSISTENT or oracle.satisfiable(network)


def test_singleton_closure_refutes_what_closure_passes():
    hard = qcalc.generate("rcc8", 12, 11, model="H", count=20)
    methods = ("dense", "singleton")
    verdicts = {tuple(qcalc.close(n, method=m).status for m in methods) for n in hard}
    assert (Status.CLOSED, Status.INCONSISTENT) in verdicts


@given(binary | shaped_networks())
def test_directional_labels_lie_between_the_closed_and_the_stated(network):
    result = qcalc.close(network, method="directional")
    closed = qcalc.close(network)
    if result.status is not Status.CLOSED:
        assert result.status is qcalc.solve(network).status
    if closed.network is not None:
        for pair in permutations(network.variables, 2):
            assert closed.network[pair] <= result.network[pair] <= network[pair]


def test_directional_closure_decides_base_relations():
    atomic = list(qcalc.generate("rcc8", 20, 2.5, 1, count=60))
    verdicts = [qcalc.close(network, method="directional").status for network in atomic]
    assert verdicts == [qcalc.solve(network).status for network in atomic]
    assert set(verdicts) == {Status.CONSISTENT, Status.INCONSISTENT}


def test_directional_closure_adds_nothing_to_a_path():
    path = network_of("pa", "a < b", "b < c")
    assert qcalc.close(path, method="directional").network["a", "c"] == path.calculus.universal
