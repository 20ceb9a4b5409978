"""Ternary calculi."""

import pickle
from functools import partial
from itertools import permutations

import kinds
import pytest
import ternary_oracle
from helpers import succeeded
from hypothesis import given, settings

import qcalc
from qcalc import QcalcError, Status
from qcalc.model.derived import without

lr = partial(qcalc.load_calculus, "lr")
LAWLESS = [partial(kinds.random_ternary, size, size) for size in (3, 4, 10, 18)]
small = kinds.ternary_networks([lr, kinds.distances, *LAWLESS], most=5)
tiny = kinds.ternary_networks([lr, kinds.distances, LAWLESS[0]], most=4)


def network_of(*statements):
    network = qcalc.Network(lr())
    for line, statement in enumerate(statements, 1):
        a, b, *label, c = statement.split()
        network.add((a, b), label, c, line=line)
    return network


@settings(max_examples=100)
@given(small)
def test_closure_gives_the_oracles_labels(network):
    closed = qcalc.close(network).network
    triples = permutations(network.variables, 3)
    found = None if closed is None else {triple: closed[triple] for triple in triples}
    assert found == ternary_oracle.close(network)


@settings(max_examples=60)
@given(tiny)
def test_search_agrees_with_the_oracle(network):
    result = qcalc.solve(network, scenario=True)
    assert succeeded(result) == ternary_oracle.satisfiable(network)
    if succeeded(result):
        qcalc.verify_scenario(network, result.network)


def test_searches_that_restart_agree_with_searches_in_another_order():
    restarts = 0
    verdicts = set()
    for network in qcalc.generate(kinds.random_ternary(3, 3), 5, 3, 2, count=30):
        result = qcalc.solve(network, scenario=True)
        restarts += result.stats["restarts"]
        verdicts.add(succeeded(result))
        reversed_variables = qcalc.Network(network.calculus, [4, 3, 2, 1, 0])
        reversed_variables.update(network)
        assert succeeded(result) == succeeded(qcalc.query(reversed_variables, (4, 2), 0))
        if succeeded(result):
            qcalc.verify_scenario(network, result.network)
    assert restarts > 5 and len(verdicts) == 2


@settings(max_examples=25)
@given(tiny)
def test_minimal_labels_are_what_scenarios_have(network):
    if len(network.variables) >= 3:

        def fits(name):
            trial = network.copy()
            trial.add((2, 0), name, 1)
            return ternary_oracle.satisfiable(trial)

        found = qcalc.query(network, (2, 0), 1).network
        expected = list(filter(fits, network.calculus.universal))
        assert list(found[2, 0, 1] if found else []) == expected
        for result in (qcalc.minimal(network), qcalc.Reasoner(network).query((2, 0), 1)):
            assert list(result.network[2, 0, 1] if succeeded(result) else []) == expected


@settings(max_examples=40)
@given(kinds.ternary_networks([lr, kinds.distances], most=5))
def test_conflicts_are_minimal_and_repairs_hold(network):
    result = qcalc.explain(network)
    assert succeeded(result) == succeeded(qcalc.solve(network))
    if not succeeded(result):
        core = result.network
        assert result.minimal and not succeeded(qcalc.solve(core))
        assert all(succeeded(qcalc.solve(without(core, {i}))) for i in range(len(core)))
        assert succeeded(qcalc.solve(qcalc.repair(network).repaired))


def test_a_conflict_keeps_its_lines():
    network = network_of("a b l c", "a b r d", "b c r a")
    assert [c.line for c in qcalc.explain(network).network] == [1, 3]


def test_a_network_holds_triples():
    network = network_of("a b l c", "b a l r c")
    assert (list(network["b", "a", "c"]), list(network[("a", "b"), "c"])) == (["r"], ["l"])
    twin = pickle.loads(pickle.dumps(network))
    twin.update(network_of("d c f b"))
    assert [c.variables for c in twin] == [("a", "b", "c"), ("b", "a", "c"), ("d", "c", "b")]
    assert len(network) == 2


@pytest.mark.parametrize(
    ("source", "cause"), [("ab", "the source is a pair"), (("x", "c"), "three distinct variables")]
)
def test_a_statement_needs_three_distinct_variables(source, cause):
    network = network_of("a b l c")
    with pytest.raises(QcalcError, match=cause):
        network.add(source, "l", "c")
    assert (len(network), len(network.variables)) == (1, 3)


def test_a_wrong_scenario_is_rejected():
    network = network_of("a b l c", "a b l d")
    with pytest.raises(QcalcError, match="the scenario has"):
        qcalc.verify_scenario(network, network)
    on_a_line = network_of("a b f c", "b c f d", "a b b d", "a c f d")
    with pytest.raises(QcalcError, match="composition table"):
        qcalc.verify_scenario(network_of("a b * c", "a b * d"), on_a_line)


@pytest.mark.parametrize("calculus", [lr, kinds.distances])
def test_planted_networks_have_a_scenario(calculus):
    for network in qcalc.generate(calculus(), 7, 6, 1.5, model="S", count=3):
        assert len(network) == 14 and succeeded(qcalc.solve(network))


def test_limits_give_unknown():
    network = qcalc.Network(lr(), range(8))
    assert qcalc.solve(network, max_nodes=2).reason == "node limit"
    assert qcalc.close(qcalc.Network(lr(), range(80)), timeout=0).status is Status.UNKNOWN
    assert qcalc.close(qcalc.Network(lr(), range(100_000))).status is Status.UNKNOWN


@pytest.mark.parametrize(
    ("question", "name"),
    [
        (qcalc.count, "count"),
        (lambda network: next(qcalc.scenarios(network)), "scenarios"),
        (qcalc.refine, "a refinement"),
        (qcalc.robustness, "a refinement"),
        (qcalc.realize, "realize"),
        (qcalc.draw, "draw"),
        (qcalc.dtree, "dtree"),
        (qcalc.treewidth_bound, "treewidth_bound"),
        (partial(qcalc.write_dimacs, "-"), "a SAT encoding"),
        (partial(qcalc.solve, method="backtrack"), "the method backtrack"),
        (partial(qcalc.close, method="partition"), "the method partition"),
        (lambda network: qcalc.generate("lr", 5, 2, model="H"), "the model H"),
        (lambda network: qcalc.generate("lr", 5, 2, graph="power-law"), "the graph power-law"),
    ],
)
def test_what_needs_pairs_is_refused_by_name(question, name):
    with pytest.raises(QcalcError, match=f"{name} needs a binary calculus, and lr is ternary"):
        question(network_of("a b l c"))
