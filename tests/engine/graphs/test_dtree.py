from itertools import combinations

import pytest
from helpers import network_of
from hypothesis import given
from strategies import shaped_networks

import qcalc


@given(shaped_networks())
def test_dtrees_are_tree_decompositions(network):
    tree = qcalc.dtree(network)
    leaves = [set(leaf.variables) for leaf in tree.leaves()]
    assert all(any({c.source, c.target} <= leaf for leaf in leaves) for c in network if ~c.relation)
    assert sorted(map(repr, (v for node in tree.nodes() for v in node.cutset))) == sorted(
        map(repr, network.variables)
    )
    for node in (node for node in tree.nodes() if node.children):
        separator = set.intersection(*(set(child.variables) for child in node.children))
        for child in node.children:
            assert any(separator <= set(leaf.variables) for leaf in child.leaves())


@pytest.mark.parametrize(
    ("edges", "width"),
    [
        ([(0, 1), (1, 2), (1, 3)], 1),
        ([(u, (u + 1) % 9) for u in range(9)], 2),
        (list(combinations(range(5), 2)), 4),
    ],
)
def test_treewidth_bound(edges, width):
    assert qcalc.treewidth_bound(network_of("pa", *(f"{u} < {v}" for u, v in edges))) == width


def test_a_separator_too_large_for_the_memory_is_a_limit(monkeypatch):
    [network] = qcalc.generate("rcc8", 300, 8)
    monkeypatch.setattr("qcalc.engine.graphs.dtree.BYTES_PER_NEIGHBOUR", 10**12)
    result = qcalc.solve(network, method="sat", sat_encoding="compact-support")
    assert result.reason.startswith("out of memory: a separator of")
    with pytest.raises(MemoryError, match="a separator of"):
        qcalc.dtree(network)
