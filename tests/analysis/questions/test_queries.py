"""Several pairs in one call, against one search for each base relation."""

import pytest
from helpers import holds, network_of, succeeded
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import hard_networks, networks, seeds, shaped_networks

import qcalc
from qcalc.analysis.entailment import witnesses
from qcalc.engine.solvers import graph


def by_trials(network, source, target):
    def allows(name):
        trial = network.copy()
        trial.add(source, name, target)
        return holds(trial)

    return network.calculus[list(filter(allows, network.calculus.base_relations))]


@settings(max_examples=80)
@given(
    shaped_networks() | hard_networks() | networks(["rcc8_qs", "point_interval", "indu"], most=5),
    seeds,
    st.sampled_from([0, 999]),
    st.sampled_from([0, 999]),
)
def test_many_pairs_in_one_call(network, random, min_eliminated, max_matrix):
    pairs = [random.choices(network.variables, k=2) for _ in range(4)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(witnesses, "MIN_ELIMINATED", min_eliminated)
        patch.setattr(graph, "DENSE_VARIABLES", max_matrix)
        result = qcalc.query(network, pairs=pairs)
    assert succeeded(result) == holds(network)
    if succeeded(result):
        found = [([c.source, c.target], c.relation) for c in result.network]
        assert found == [(pair, by_trials(network, *pair)) for pair in pairs]


def test_a_distributive_network_costs_one_closure():
    network = network_of("allen", *(f"{u} < m {u + 1}" for u in range(20)))
    assert qcalc.minimal(network).stats == qcalc.close(network).stats


@pytest.mark.parametrize("asked", [{}, {"source": "a"}, {"pairs": ["ab"]}, {"pairs": [("a",)]}])
def test_a_query_needs_whole_pairs(asked):
    with pytest.raises(qcalc.QcalcError, match="a source"):
        qcalc.query(network_of("pa", "a < b"), **asked)


def test_further_pairs_on_the_command_line(cli, write):
    write("a.qcn", "calculus pa\na < b\nb < c")
    outcome = cli("query", "a", "c", "a.qcn", "--also", "c", "b", "--also", "a", "a")
    assert outcome.out == "a.qcn: consistent\n  a < c\n  c > b\n  a = a\n"
    assert "after each --also" in cli("query", "a", "c", "a.qcn", "--also", "c").err
