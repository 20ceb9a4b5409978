from math import inf

import oracle
import pytest
from helpers import holds, succeeded
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import hard_networks, seeds, shaped_networks, small

import qcalc
from qcalc.engine.solvers import graph
from qcalc.model.derived import selected


@settings(max_examples=40)
@given(small)
def test_reduce_keeps_the_scenarios_and_nothing_else(finder, network):
    expected, result = list(oracle.scenarios(network)), qcalc.reduce(network)
    assert succeeded(result) == bool(expected)
    if expected:
        kept = result.network
        assert qcalc.count(kept).count == len(expected)
        for i in range(len(kept)):
            fewer = selected(kept, [j for j in range(len(kept)) if j != i], all_variables=True)
            assert qcalc.count(fewer).count > len(expected)


@settings(max_examples=40)
@given(shaped_networks() | hard_networks(), seeds, st.sampled_from([0, 999]))
def test_reduce_drops_what_one_question_for_each_statement_would(network, random, dense_variables):
    closed = qcalc.close(network).network
    for c in random.sample(list(closed), min(15, len(closed))) if closed else ():
        network.add(c.source, c.relation, c.target, fixed=random.random() < 0.1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(graph, "DENSE_VARIABLES", dense_variables)
        result = qcalc.reduce(network)
    assert succeeded(result) == holds(network)
    kept = list(range(len(network)))
    for index, c in reversed(list(enumerate(network))) if succeeded(result) else ():
        denied = selected(network, [i for i in kept if i != index], all_variables=True)
        denied.add(c.source, ~c.relation, c.target)
        if c.weight != inf and not holds(denied):
            kept.remove(index)
    assert not succeeded(result) or list(result.network) == list(selected(network, kept))
