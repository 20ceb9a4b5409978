"""Each answer against brute force."""

from itertools import combinations, permutations

import oracle
from helpers import succeeded
from hypothesis import given, settings
from strategies import hard_networks, seeds, shaped_networks, small

import qcalc


@settings(max_examples=60)
@given(small)
def test_minimal_labels_and_counts(network):
    found = list(oracle.scenarios(network))
    result, pairs = qcalc.minimal(network), list(permutations(network.variables, 2))
    assert succeeded(result) == bool(found)
    for pair in pairs if found else ():
        assert set(result.network[pair]) == set().union(*(scenario[pair] for scenario in found))
    for pair in [*pairs[-2:], (0, 0)]:
        one = qcalc.query(network, *pair)
        assert one.status is result.status
        assert not found or one.network[pair] == result.network[pair]
    stated = [p for p in combinations(network.variables, 2) if ~network[p]]
    for graph, edges in [("complete", pairs), ("constraints", stated), (pairs[:2], pairs[:2])]:
        expected = {tuple(scenario[pair] for pair in edges) for scenario in found}
        listed = [
            tuple(frozenset(s[p]) for p in edges) for s in qcalc.scenarios(network, graph=graph)
        ]
        assert qcalc.count(network, graph=graph).count == len(listed) == len(expected)
        assert set(listed) == expected


@settings(max_examples=30)
@given(hard_networks() | shaped_networks(), seeds)
def test_minimal_labels_agree_with_queries_on_larger_networks(network, random):
    result = qcalc.minimal(network)
    for pair in (random.sample(list(network.variables), 2) for _ in range(6)):
        one = qcalc.query(network, *pair)
        assert one.status is result.status
        assert one.network is None or one.network[pair] == result.network[pair]
