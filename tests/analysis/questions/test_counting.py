from itertools import islice

import pytest
from helpers import network_of
from hypothesis import given, settings
from hypothesis.strategies import sampled_from
from strategies import networks

import qcalc
from qcalc import Status
from qcalc.analysis.scenarios.edges import GRAPHS


@pytest.mark.parametrize(
    ("calculus", "counts"),
    [
        ("pa", [3, 13, 75, 541, 4683]),
        ("allen", [13, 409, 23917]),
        ("rcc8", [8, 193, 13105]),
        ("rcc5", [5, 54, 1191]),
        ("cardinal", [9, 169]),
    ],
)
def test_scenarios_of_unconstrained_variables(calculus, counts):
    empty = (qcalc.Network(qcalc.load_calculus(calculus), range(2 + n)) for n in range(len(counts)))
    assert [qcalc.count(network).count for network in empty] == counts


def test_counts_are_exact_beyond_64_bits_and_scenarios_lazy():
    chain = network_of("rcc8", *(f"{u} DC EC PO {u + 1}" for u in range(100)))
    assert qcalc.count(chain, graph="constraints").count == 3**100
    qcalc.verify_scenario(chain, next(qcalc.scenarios(chain)))
    cut_short = qcalc.count(chain, timeout=0.05)
    assert (cut_short.status, cut_short.count) == (Status.UNKNOWN, None)


def test_the_chordal_graph_adds_a_chord_to_a_square():
    square = network_of("pa", "a < b", "b < c", "a < d", "d < c")
    assert len(next(qcalc.scenarios(square, graph="chordal"))) == 5


def listed(network, **options):
    return [sorted(map(str, scenario)) for scenario in qcalc.scenarios(network, **options)]


@settings(max_examples=40)
@given(networks(["pa", "rcc8", "point_interval"], most=3), sampled_from(GRAPHS))
def test_a_seed_changes_only_the_order(network, graph):
    shuffled = listed(network, graph=graph, seed=1)
    assert sorted(shuffled) == sorted(listed(network, graph=graph))
    assert shuffled == listed(network, graph=graph, seed=1)


def test_any_scenario_can_come_first():
    free = qcalc.Network(qcalc.load_calculus("pa"), "abc")
    assert len({str(list(next(qcalc.scenarios(free, seed=seed)))) for seed in range(300)}) == 13


def test_random_scenarios_where_choices_lead_to_dead_ends():
    for network in qcalc.generate("rcc8", 20, 10.5, model="H", count=10):
        drawn = list(islice(qcalc.scenarios(network, seed=0), 3))
        assert bool(drawn) == (qcalc.solve(network).status is Status.CONSISTENT)
        for scenario in drawn:
            qcalc.verify_scenario(network, scenario)
