from collections import Counter
from statistics import mean

import pytest
from helpers import succeeded
from strategies import random_calculus

import qcalc
from qcalc import QcalcError
from qcalc.model.network import statements_of


def test_the_model_a_has_its_degree_and_label_size():
    [network] = qcalc.generate("allen", 400, 10, 5)
    assert len(network) == len(statements_of(network).labels_by_pair()) == 2000
    assert all(c.source < c.target for c in network)
    assert mean(len(c.relation) for c in network) == pytest.approx(5, abs=0.15)


def test_the_model_h_draws_from_all_of_np8():
    [network] = qcalc.generate("rcc8", 400, 20, model="H")
    assert {c.relation for c in network} == set(network.calculus.sets["NP8"])


@pytest.mark.filterwarnings("ignore:the hidden scenario is only closed")
@pytest.mark.parametrize("calculus", ["pa", "rcc8", "allen", random_calculus(5, 0, 0.97)])
def test_the_model_s_is_satisfiable(calculus):
    networks = qcalc.generate(calculus, 12, 9, 1.5, model="S", count=20)
    assert all(succeeded(qcalc.solve(network)) for network in networks)


def test_the_model_s_says_when_its_scenario_is_only_closed():
    with pytest.warns(qcalc.QcalcWarning, match="only closed.*indu does not promise"):
        qcalc.generate("indu", 6, 3, model="S")


@pytest.mark.parametrize("graph", ["random", "small-world", "power-law"])
@pytest.mark.parametrize(("calculus", "hidden"), [("rcc8", "DC"), ("allen", "<")])
def test_a_hidden_relation_is_in_every_label(calculus, hidden, graph):
    [network] = qcalc.generate(calculus, 200, 8, 3, model="S", hidden=hidden, graph=graph)
    assert all(c.source < c.target and hidden in c.relation for c in network)
    assert mean(len(c.relation) for c in network) == pytest.approx(3, abs=0.2)


@pytest.mark.parametrize(
    ("calculus", "model", "hidden", "cause"),
    [
        ("allen", "S", "m", "cannot hide m: .* not closed"),
        ("rcc8", "S", "PP", "one base relation, not {TPP NTPP}"),
        ("rcc8", "S", "DX", "no relation 'DX'"),
        ("rcc8", "A", "DC", "only the model S"),
        ("cycord", "S", "*", "binary"),
    ],
)
def test_relations_that_cannot_be_hidden(calculus, model, hidden, cause):
    with pytest.raises(QcalcError, match=cause):
        qcalc.generate(calculus, 5, 2, model=model, hidden=hidden)


def test_the_seed_decides():
    def draw(seed):
        return [statements_of(n).packed for n in qcalc.generate("rcc8", 10, 4, count=2, seed=seed)]

    assert draw(1) == draw(1) != draw(2)
    assert draw(1)[0] != draw(1)[1]


@pytest.mark.parametrize(
    ("arguments", "model", "cause"),
    [
        (("pa", 5, 2), "H", "outside the split sets"),
        (("pa", 5, 5), "A", "degree"),
        (("pa", 5, 2, 4), "A", "label size"),
    ],
)
def test_impossible_requests(arguments, model, cause):
    with pytest.raises(QcalcError, match=cause):
        list(qcalc.generate(*arguments, model=model))


@pytest.mark.parametrize("graph", ["small-world", "power-law", "chain"])
def test_structured_graphs(graph):
    [network] = qcalc.generate("pa", 600, 4, 1, graph=graph, width=8 if graph == "chain" else None)
    assert len(network) == len(statements_of(network).labels_by_pair()) == 1200
    assert all(c.source < c.target for c in network)
    degrees = Counter(u for pair in statements_of(network).labels_by_pair() for u in pair)
    assert (max(degrees.values()) > 30) == (graph == "power-law")
    far = sum(8 < v - u < 590 for u, v in statements_of(network).labels_by_pair())
    assert {"small-world": 60 < far < 200, "power-law": far > 900, "chain": far == 0}[graph]
    assert graph != "chain" or qcalc.treewidth_bound(network) <= 8
