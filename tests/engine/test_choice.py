"""No answer changes with size: every threshold is lowered so that small networks cross it."""

import numpy as np
import oracle
import pytest
from helpers import network_of, succeeded
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import hard_networks, networks, shaped_networks

import qcalc
from qcalc import Status
from qcalc.analysis.scenarios import values
from qcalc.engine import choice, search
from qcalc.engine.graphs import layout
from qcalc.engine.methods import sparse
from qcalc.engine.solvers import graph
from qcalc.model.network import calculus_of, statements_of

LOWERED = [
    (choice, "MIN_SPARSE_VARIABLES", 0),
    (choice, "PAIRS_PER_CONSTRAINT", 0),
    (search, "MATRIX_VARIABLES", 0),
    (sparse, "LARGE", 0),
    (sparse, "PAIRS_PER_STORED_PAIR", 1),
    (layout, "CELLS_PER_ARC", 0),
    (layout, "SMALL_GRAPH", 0),
    (graph, "DENSE_VARIABLES", 0),
    (values, "DENSE_VARIABLES", 0),
]


def labels_of(result):
    return None if result.network is None else statements_of(result.network).packed


def answers(network):
    closed = qcalc.close(network)
    last = network.variables[-1]
    queried = qcalc.query(network, network.variables[0], last)
    explained = qcalc.explain(network)
    return {
        "solve": qcalc.solve(network).status,
        "close": (closed.status, closed.reason, labels_of(closed)),
        "verdict of close": qcalc.close(network, labels=False).status,
        "query": labels_of(queried),
        "explain": (explained.status, explained.minimal),
        "realize": bool(calculus_of(network).patterns) and qcalc.realize(network).status,
    }


@settings(max_examples=100)
@given(
    shaped_networks() | networks() | hard_networks(), st.sets(st.sampled_from(LOWERED), max_size=2)
)
def test_both_sides_of_every_threshold_answer_alike(network, left_alone):
    expected = answers(network)
    with pytest.MonkeyPatch.context() as patch:
        for threshold in set(LOWERED) - left_alone:
            patch.setattr(*threshold)
        assert answers(network) == expected


@given(networks(["pa", "rcc8", "allen", "cardinal", "rectangle"], most=5))
def test_closure_that_is_held_sparsely_equals_the_oracles(network):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sparse, "PAIRS_PER_STORED_PAIR", 1)
        result = qcalc.close(network, method="sparse")
    expected = oracle.close(network)
    assert succeeded(result) == (expected is not None)
    assert all(set(result.network[pair]) == label for pair, label in (expected or {}).items())


def test_all_that_follows_in_a_large_tree():
    children = np.arange(1, 50_000)
    rcc8 = qcalc.load_calculus("rcc8")
    parents = (children - 1) // 10
    tree = qcalc.Network.from_arrays(rcc8, children, 0 * children, parents, palette=["TPP NTPP EQ"])
    depths = np.searchsorted([1, 11, 111, 1111, 11111], children, side="right")
    result = qcalc.close(tree)
    assert (result.method, result.reason, len(result.network)) == ("sparse", None, depths.sum())


@pytest.mark.parametrize(
    ("last", "status"),
    [("TPP", Status.CONSISTENT), ("TPP TPPI", Status.UNKNOWN), ("", Status.INCONSISTENT)],
)
def test_a_closure_that_cannot_fit_says_so(monkeypatch, last, status):
    monkeypatch.setattr(sparse, "MAX_CLOSED_PAIRS", 20)
    chain = network_of("rcc8", *(f"{u} TPP {u + 1}" for u in range(9)), f"a {last} b")
    result = qcalc.close(chain, method="sparse")
    assert result.status is status
    assert status is Status.INCONSISTENT or "over 20 pairs" in result.reason


def test_a_scenario_that_leaves_pairs_open_says_so(monkeypatch):
    chain = network_of("pa", "a < b", "b < c")
    assert qcalc.solve(chain, method="sparse", scenario=True).reason is None
    monkeypatch.setattr(search, "MATRIX_VARIABLES", 2)
    assert "only the pairs of" in qcalc.solve(chain, method="sparse", scenario=True).reason


@pytest.mark.parametrize(("ask", "method"), [(qcalc.close, "dense"), (qcalc.solve, "learn")])
def test_a_queue_decides_for_a_method_that_has_one(monkeypatch, ask, method):
    monkeypatch.setattr(search, "MATRIX_VARIABLES", 0)
    chain = network_of("pa", *(f"{u} < {u + 1}" for u in range(70)))
    assert (ask(chain).method, ask(chain, queue="exact").method) == ("sparse", method)
