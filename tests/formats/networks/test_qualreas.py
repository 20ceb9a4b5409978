"""qualreas's networks are read, and find their algebra."""

import json

import pytest
from helpers import ROOT, read_quietly, statements, succeeded

import qcalc
from qcalc import QcalcError

SAMPLES = ROOT / "tests/samples"
MARKS = SAMPLES / "marks-algebra.json"
RECORD = json.loads((SAMPLES / "marks-network.json").read_text())


def network_with(write, calculus=MARKS, **changes):
    [network] = read_quietly(write("a.json", json.dumps(RECORD | changes)), calculus)
    return network


def test_classes_are_sorts():
    [network] = qcalc.read_networks(SAMPLES / "marks-network.json", strict=True)
    assert network.name == "Notice board"
    assert [c.sorts for c in network][:3] == [["Pin"], ["Pin", "Board"], ["Pin"]]
    assert qcalc.close(network).network["red", "cork"] == network.calculus["IN"]


def test_classes_decide_a_verdict(write):
    edges = [["a", "b", "IN"]]
    assert succeeded(qcalc.solve(network_with(write, nodes=[["a", []], ["b", []]], edges=edges)))
    nodes = [["a", ["Board"]], ["b", []]]
    assert not succeeded(qcalc.solve(network_with(write, nodes=nodes, edges=edges)))


def test_the_algebra_is_found_or_asked_for(write):
    file = write("Networks/unnamed", json.dumps(RECORD))
    with pytest.raises(QcalcError, match=r"found no 'marks-algebra\.json' .* -c"):
        next(qcalc.read_networks(file))
    write("Algebras/marks-algebra.json", MARKS.read_text())
    assert next(qcalc.read_networks(file)).calculus == qcalc.load_calculus(MARKS)


def test_other_forms_say_the_same(write):
    plain = statements(
        network_with(write, nodes=[["a", ["Pin"]], ["b", []]], edges=[["a", "b", "X"]])
    )
    keyed = network_with(
        write, nodes={"1": ["a", ["Pin"]], "2": ["b", []]}, edges=[["1", "2", "X"]]
    )
    node_link = {
        "directed": True,
        "graph": {"name": "n"},
        "nodes": [{"id": "a", "classes": ["Pin"]}, {"id": "b", "classes": []}],
        "links": [{"source": "a", "target": "b", "constraints": "X"}],
    }
    [linked] = qcalc.read_networks(write("b.json", json.dumps(node_link)), MARKS, strict=True)
    assert statements(keyed) == statements(linked) == plain


def test_a_later_edge_replaces_an_earlier_one(write):
    network = network_with(write, edges=[["red", "cork", "X"], ["cork", "red", "HAS"]])
    assert network["red", "cork"] == network.calculus["IN"]
    assert ["replaces" in entry["what"] for entry in network.ignored] == [True]
    assert not network_with(write, edges=[["red", "cork", "IN"], ["cork", "red", "HAS"]]).ignored


def test_what_is_not_used_is_reported(write):
    network = network_with(write, "pa", edges=[["red", "blue", "<|="]], more=1)
    assert network.ignored == [
        {"what": "node's class 'Pin', which is no sort of pa", "count": 3},
        {"what": "key 'more', which has numbers", "count": 1},
    ]


def test_the_class_of_an_algebra_with_one_sort(write):
    same = json.loads(MARKS.read_text())["Relations"]["SP"]
    write("one.json", json.dumps({"Relations": {"SP": same}, "TransTable": {"SP": {"SP": "SP"}}}))
    network = network_with(write, "one.json", nodes=[["a", ["Pin"]]], edges=[])
    assert (network.variables, len(network), network.ignored) == (["a"], 0, [])


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"edges": [["red", "crok", "X"]]}, "edge 1: 'crok' is not among .* 'cork'"),
        ({"edges": [["red", "cork", "ON"]]}, "edge 1: .* no relation 'ON'"),
        ({"edges": [["red"]]}, "edge 1: expected"),
        ({"nodes": [["a", []], ["a", []]]}, "listed twice"),
        ({"nodes": ["a"]}, "expected a node"),
    ],
)
def test_refusals(write, changes, told):
    with pytest.raises(QcalcError, match=f"a.json: .*{told}"):
        network_with(write, **changes)


def test_our_own_json_with_such_keys_stays_ours(write):
    ours = {"calculus": "pa", "nodes": [], "constraints": [["a", "b", "<"]]}
    [network] = read_quietly(write("a.json", json.dumps(ours)))
    assert len(network) == 1
