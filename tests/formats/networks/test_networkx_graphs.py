import networkx
import pytest
from helpers import content, network_of
from hypothesis import given
from strategies import named_networks

import qcalc
from qcalc import QcalcError


@given(named_networks())
def test_networkx_round_trips(network):
    again = qcalc.from_networkx(qcalc.to_networkx(network))
    assert again.variables == network.variables
    assert sorted(content(again)[2], key=repr) == sorted(content(network)[2], key=repr)


def test_an_undirected_graph_takes_symmetric_labels_only():
    assert len(qcalc.from_networkx(networkx.Graph([(1, 2, {"relation": "DC EC"})]), "rcc8")) == 1
    with pytest.raises(QcalcError, match="has a direction"):
        qcalc.from_networkx(networkx.Graph([(1, 2, {"relation": "TPP"})]), "rcc8")


def test_other_attributes_are_named():
    graph = qcalc.to_networkx(network_of("pa", "a < b"))
    graph.nodes["a"]["colour"] = "red"
    graph["a"]["b"][0]["negated"] = True
    with pytest.warns(qcalc.QcalcWarning, match="attribute 'negated'"):
        assert qcalc.from_networkx(graph).unused == ["colour", "negated"]
