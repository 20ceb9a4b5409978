import pytest
from helpers import network_of

import qcalc
from qcalc import Status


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
