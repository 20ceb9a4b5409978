"""qualreas's algebras are read, with their sorts."""

import json

import pytest
from helpers import ROOT

import qcalc
from qcalc import QcalcError, QcalcWarning
from qcalc.algebra.calculus import definition_of

MARKS = ROOT / "tests/samples/marks-algebra.json"


def marks_with(write, section, relation, key, value):
    """A value of None removes the key."""
    algebra = json.loads(MARKS.read_text())
    algebra[section][relation][key] = value
    if value is None:
        del algebra[section][relation][key]
    return qcalc.load_calculus(write("a.json", json.dumps(algebra)))


@pytest.mark.filterwarnings("error")
def test_domains_and_ranges_are_sorts(write):
    marks = qcalc.load_calculus(MARKS)
    assert marks.sorts == ("Pin", "Board")
    assert (marks["Pin"], marks["Board"]) == (marks["SP"], marks["SB"])
    assert marks["IN"] @ "HAS" == marks["SP X"]
    assert marks["HAS"] @ "X" == marks["HAS X"]
    assert definition_of(marks).meanings[2] == "Stuck in"
    qcalc.write_calculus("marks.qcalc", marks)
    assert qcalc.load_calculus("marks.qcalc") == marks


@pytest.mark.parametrize(
    ("change", "told", "entry"),
    [
        (("TransTable", "IN", "HAS", None), "IN ∘ HAS is left out", ("IN", "HAS", "*")),
        (("TransTable", "IN", "SB", None), "IN ∘ SB is left out", ("IN", "SB", "IN")),
        (("TransTable", "SB", "X", ""), "Domain of X disagree about Board", ("SB", "X", "X")),
        (("Relations", "X", "Range", ["Pin"]), "Range of X disagree about Board", ("X", "SB", "X")),
    ],
)
def test_a_doubtful_table_allows_more(write, change, told, entry):
    with pytest.warns(QcalcWarning, match=told):
        marks = marks_with(write, *change)
    left, right, result = entry
    assert marks[left] @ right == marks[result]


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (("TransTable", "IN", "HAS", "SP|HAZ"), "IN ∘ HAS has 'HAZ'.*did you mean 'HAS'"),
        (("TransTable", "IN", "HAS", 3), "expected relations"),
        (("Relations", "IN", "Converse", None), 'IN needs a "Converse"'),
        (("Relations", "SP", "Reflexive", False), "from Pin to Pin alone .* found 0"),
    ],
)
def test_refusals(write, change, told):
    with pytest.raises(QcalcError, match=f"a.json: .*{told}"):
        marks_with(write, *change)


def test_other_json_is_no_algebra():
    with pytest.raises(QcalcError, match="expected an algebra of qualreas"):
        qcalc.load_calculus(MARKS.with_name("marks-network.json"))
