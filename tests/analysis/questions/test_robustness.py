from itertools import combinations

import oracle
import pytest
from helpers import network_of, succeeded
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import hard_networks, networks

import qcalc
from qcalc import QcalcError
from qcalc.analysis.scenarios.refiner import HEURISTICS

graphs = st.sampled_from(["complete", "chordal"])


@settings(max_examples=200)
@given(networks(most=4), st.sampled_from(HEURISTICS), graphs)
def test_measures_equal_brute_force(network, heuristic, graph):
    result = qcalc.robustness(network, heuristic=heuristic, graph=graph, runs=5, count=True)
    assert succeeded(result) == oracle.satisfiable(network)
    if succeeded(result):
        refined, pairs = result.network, list(combinations(network.variables, 2))
        stated = [pair for pair in pairs if ~network[pair]]
        found = {tuple(s[pair] for pair in stated) for s in oracle.scenarios(refined)}
        assert result.scenarios == len(found) > 0
        assert result.size == sum(len(refined[pair]) for pair in pairs)
        assert result.withstood == pytest.approx(result.survived + result.unaffected)


@settings(max_examples=60)
@given(hard_networks(), st.sampled_from(HEURISTICS[:5]), graphs)
def test_refinements_are_tractable_and_satisfiable(network, heuristic, graph):
    result = qcalc.refine(network, heuristic=heuristic, graph=graph)
    assert result.status is qcalc.solve(network).status
    if succeeded(result):
        members = network.calculus.sets[network.calculus.splits[0]]
        assert all(c.relation in members for c in result.network)
        assert all(result.network[c.source, c.target] <= c.relation for c in network)
        assert succeeded(qcalc.close(result.network))


def test_the_papers_first_figure():
    network = network_of("allen", "a < > b", "a < c", "b m c")
    assert network_of("allen", "a < b")["a", "b"] == qcalc.refine(network).network["a", "b"]
    network = network_of("allen", "a < > b", "b < c", "a < > m mi o oi s si d di f fi c")
    best, worst = (qcalc.robustness(network, heuristic=h, count=True) for h in ("lcv", "mcv"))
    assert (best.scenarios, worst.scenarios) == (12, 1)
    assert (best.chosen_size, best.offered_size, best.restrictiveness) == (1, 1, 0)
    assert (worst.restrictiveness, worst.stats["nodes"]) == (11, 2)


def test_perturbations_of_one_edge():
    # The refinement keeps one of two base relations, and half the runs take the other first.
    result = qcalc.robustness(network_of("allen", "a < > b"), runs=400)
    assert result.survived == 0 and result.unaffected == pytest.approx(0.5, abs=0.08)
    result = qcalc.robustness(network_of("allen", "a < m o b"))
    assert (result.withstood, result.survived, result.unaffected) == (2, 2, 0)


def test_the_seed_decides_the_perturbations():
    [network] = qcalc.generate("rcc8", 15, 7, model="S")
    first, again, other = (qcalc.robustness(network, runs=10, seed=s).withstood for s in (0, 0, 1))
    assert first == again != other


def test_a_refinement_needs_a_promise():
    with pytest.raises(QcalcError, match="patchwork"):
        qcalc.refine(network_of("rcc8_qs", "a DC b"), graph="chordal")
