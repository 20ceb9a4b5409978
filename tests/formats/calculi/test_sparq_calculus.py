"""SparQ's calculi are read and written."""

import gzip
import warnings
from itertools import product
from pathlib import Path

import pytest
from helpers import ROOT, calculus_from, network_of, succeeded

import qcalc
from qcalc import QcalcError, QcalcWarning, Status
from qcalc.algebra.calculus import definition_of
from qcalc.algebra.ternary import TernaryTable

SAMPLES = ROOT / "tests/samples"
HEIGHTS = (SAMPLES / "heights.lisp").read_text()


def heights_with(write, old, new):
    assert old in HEIGHTS
    return qcalc.load_calculus(write("a.lisp", HEIGHTS.replace(old, new)))


def quietly(function, *arguments):
    with warnings.catch_warnings(action="ignore"):
        return function(*arguments)


def with_sets_as_converses():
    """Where the start of an interval lies from another interval."""

    def relate(a, b):
        return "before" if a[0] < b[0] else "within" if a[0] <= b[1] else "after"

    spans = [(low, high) for low, high in product(range(6), repeat=2) if low <= high]
    return qcalc.derive_calculus("starts", spans, relate)


@pytest.mark.filterwarnings("error")
def test_a_binary_calculus(write):
    heights = qcalc.load_calculus(SAMPLES / "heights.lisp")
    assert (heights.name, heights.title) == ("heights", 'Heights, "lower" first')
    assert heights.base_relations == ("Lower", "level", "HIGHER")
    assert definition_of(heights).algebra == definition_of(qcalc.load_calculus("pa")).algebra
    assert definition_of(heights).neighbours == (0b010, 0b101, 0b010)
    packed = write("heights.lisp.gz", gzip.compress(HEIGHTS.encode()))
    assert qcalc.load_calculus(packed) == heights


def test_subsets_become_split_sets_and_nothing_is_promised():
    heights = qcalc.load_calculus(SAMPLES / "heights.lisp")
    assert heights.splits == ("tractable1",)
    assert set(definition_of(heights).split()) == {0b001, 0b010, 0b100, 0b011, 0b110, 0b111}
    network = network_of(heights, "a lower higher b", "b lower c")
    assert qcalc.solve(network).status is Status.CLOSED


def test_a_ternary_calculus():
    turns = qcalc.load_calculus(SAMPLES / "turns.lisp")
    assert all(check.holds for check in qcalc.check_calculus(turns))
    network = qcalc.Network(turns)
    network.add(("a", "b"), "cw", "c")
    assert (network["b", "c", "a"], network["b", "a", "c"]) == (turns["cw"], turns["acw"])


@pytest.mark.parametrize(
    ("new", "told", "read_as"),
    [
        ("", "the composition of Lower and Lower is left out", "*"),
        ("(lower lower lowre)", "'lowre' is no base relation", "*"),
        ("(lower lower lower) (lower lower level)", "is given twice", "lower level"),
        ("(lower lower lower) (up lower level)", "'up' is no base relation", "lower"),
    ],
)
def test_a_doubtful_entry_allows_more(write, new, told, read_as):
    with pytest.warns(QcalcWarning, match=rf"a.lisp:11: .*{told}"):
        heights = heights_with(write, "(lower lower lower)", new)
    assert heights["lower"] @ "lower" == heights[read_as]


@pytest.mark.parametrize("empty", ["(lower lower)", "(lower lower ())", "(lower lower nil)"])
def test_an_empty_entry_is_not_left_out(write, empty):
    with pytest.warns(QcalcWarning, match="the table fails") as caught:
        heights = heights_with(write, "(lower lower lower)", empty)
    assert len(caught) == 1
    assert not heights["lower"] @ "lower"


def test_a_converse_that_does_not_undo_itself(write):
    with pytest.warns(QcalcWarning, match="not the other way round"):
        heights = heights_with(write, "(higher lower))", "(higher higher))")
    assert heights["higher"].converse == heights["lower higher"]
    assert succeeded(qcalc.solve(network_of(heights, "a lower b", "b higher a")))
    assert not succeeded(qcalc.solve(network_of(heights, "a lower b", "b lower a")))


@pytest.mark.parametrize("placeholder", ["lower", "unknown"])
def test_a_placeholder_for_the_identity(write, placeholder):
    with pytest.warns(QcalcWarning, match="level is one"):
        heights = heights_with(write, "relation level", f"relation {placeholder}")
    assert heights.identity == heights["level"]


def test_a_table_without_an_identity_judges_no_loop(write):
    with pytest.warns(QcalcWarning, match="no identity of the table"):
        heights = heights_with(write, "(level higher higher)", "(level higher *)")
    with pytest.raises(QcalcError, match="cannot be judged"):
        qcalc.solve(network_of(heights, "a lower a"))


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("(Lower level HIGHER)", "#'(lambda () '(a b))", ":base-relations is code"),
        (":composition-operation", ':composition-operation (:external-lib "l" "f") :cn', "is code"),
        (":converse-operation", ":converse-operation #.(table) :cn", "is code"),
        (":converse-operation", ":cn", "lacks :converse-operation"),
        (":binary", ":unary", "expected :arity"),
        (":parametric? nil", ":parametric?", "expected a key"),
        ("(lower lower lower)", "(lower lower #.x)", "11: expected the name of a relation"),
        ("(lower lower lower)", "(lower)", "11: this entry lacks"),
        ("(def-calculus", "(defun", "found no form"),
        (";;; Three", HEIGHTS + ";", "a second calculus"),
    ],
    ids=range(10),
)
def test_refusals(write, old, new, told):
    with pytest.raises(QcalcError, match=f"a.lisp:.*{told}"):
        heights_with(write, old, new)


@pytest.mark.parametrize(
    "name", ["pa", "rcc8", "rcc8_qs", SAMPLES / "turns.lisp", SAMPLES / "marks-algebra.json", None]
)
def test_what_is_written_is_read_back(write, name):
    calculus = qcalc.load_calculus(name) if name else with_sets_as_converses()
    quietly(qcalc.write_calculus, "a.lisp", calculus)
    again = quietly(qcalc.load_calculus, "a.lisp")
    assert again.base_relations == calculus.base_relations
    assert list(definition_of(again).algebra.entries()) == list(
        definition_of(calculus).algebra.entries()
    )
    assert calculus.components or definition_of(again).algebra == definition_of(calculus).algebra
    assert (
        calculus.components or definition_of(again).neighbours == definition_of(calculus).neighbours
    )


def test_export_keeps_tractable_sets_and_says_what_is_lost(cli):
    assert "promises" in cli("calculus", "export", "rcc8", "-o", "a.lisp").err
    ours = definition_of(qcalc.load_calculus("rcc8")).split()
    assert set(definition_of(qcalc.load_calculus("a.lisp")).split()) == set(ours) - {0}
    assert "sorts" in cli("calculus", "export", SAMPLES / "marks-algebra.json", "-o", "a.lisp").err


@pytest.mark.parametrize(
    ("name", "kind"),
    [("turns.lisp", "ternary"), ("marks-algebra.json", "sorts"), (None, "sets as converses")],
)
def test_kinds_that_gqr_cannot_hold(write, name, kind):
    calculus = qcalc.load_calculus(SAMPLES / name) if name else with_sets_as_converses()
    with pytest.raises(QcalcError, match=f"GQR's format cannot hold {kind}"):
        qcalc.write_calculus("a.spec", calculus)
    assert not list(Path().iterdir())


def test_a_ternary_table_in_another_order_gets_a_warning(write):
    with pytest.warns(QcalcWarning):  # of what the format cannot hold
        qcalc.write_calculus("lr.lisp", qcalc.load_calculus("lr"))
    lr = qcalc.load_calculus("lr.lisp")
    identity, permuted, _ = definition_of(lr).algebra.arguments()
    # Composing (a, b, c) with (c, b, d), in place of (b, c, d).
    entries = tuple(
        (lr[a] @ lr[b].inverse).mask for a in lr.base_relations for b in lr.base_relations
    )
    other = calculus_from("other", lr.base_relations, TernaryTable(identity, permuted, entries))
    qcalc.write_calculus("other.lisp", other)
    with pytest.warns(QcalcWarning, match="cycle law.*may refute real configurations"):
        qcalc.load_calculus("other.lisp")
