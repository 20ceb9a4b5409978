"""Large networks lose the interiors of their parts. Here parts are tiny, so all count as large."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import hard_networks, networks, shaped_networks

import qcalc
from qcalc import Status
from qcalc.engine import interiors
from qcalc.model.network import statements_of


@settings(max_examples=200)
@given(
    shaped_networks() | networks() | hard_networks(),
    st.sampled_from([{"method": "sparse"}, {"method": "partition"}]),
    st.integers(1, 8),
    st.sampled_from([2, 24]),
    st.sampled_from([1, 2]),
)
def test_the_verdict_is_that_of_the_matrix(network, options, part_size, max_degree, threads):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(interiors, "PART_SIZE", part_size)
        patch.setattr(interiors, "MAX_DEGREE", max_degree)
        result = qcalc.solve(network, threads=threads, **options)
    assert result.status is qcalc.solve(network, method="backtrack").status


def tiles(side):
    """Squares that touch, each within a district of 25."""
    network = qcalc.Network(qcalc.load_calculus("rcc8"))
    for x, y in product(range(side), repeat=2):
        network.add((x, y), "TPP NTPP", ("district", x // 5, y // 5))
        for other in [(x + 1, y), (x, y + 1), (x + 1, y + 1)]:
            network.add((x, y), "EC", other)
    return network


class Weighing(ThreadPoolExecutor):
    heaviest = 0

    def submit(self, work, task):
        self.heaviest = max(self.heaviest, len(pickle.dumps((work, task))))
        return super().submit(work, task)


def test_a_worker_gets_only_its_part(monkeypatch):
    monkeypatch.setattr(interiors, "PART_SIZE", 100)
    network = tiles(50)
    with Weighing(2) as pool:
        result = qcalc.solve(network, method="partition", executor=pool)
    assert result.status is Status.CONSISTENT
    assert 0 < pool.heaviest < len(pickle.dumps(statements_of(network).packed)) / 8
    assert result.stats["eliminated"] > 2500 and result.stats["largest_bag"] == 0


@pytest.mark.parametrize("method", ["sparse", "partition"])
def test_a_ring_through_many_parts_is_found(monkeypatch, method):
    monkeypatch.setattr(interiors, "PART_SIZE", 100)
    network = tiles(30)
    for x in range(30):
        network.add(("ring", x), "NTPP", ("ring", (x + 1) % 30))
        network.add(("ring", x), "DC EC PO", (x, x))
    result = qcalc.solve(network, method=method)
    assert result.status is Status.INCONSISTENT and result.stats["parts"] > 9
