"""SparQ's networks are read and written."""

import warnings

import pytest
from helpers import ROOT, network_of, read, statements
from hypothesis import given, settings
from strategies import named_networks

import qcalc
from qcalc import QcalcError, QcalcWarning

SAMPLES = ROOT / "tests/samples"
TURNS = SAMPLES / "turns.lisp"


@pytest.mark.parametrize("name", ["a.sparq", "unnamed"])
def test_several_networks_with_their_lines(write, name):
    first, second = read(write(name, (SAMPLES / "networks.sparq").read_text()))
    assert first == ("", [("kitchen", "TPP NTPP", "house", 2), ("house", "DC", "shed", 3)])
    assert second[1][1:] == [("b", "NTPP", "the garden", 4), ("the garden", "TPP", "a", 5)]


def test_empty_and_universal_labels(write):
    [(_, found)] = read(write("a.sparq", "((a () b) (b nil c) (c * d))"), "pa")
    assert [label for _, label, _, _ in found] == ["", "", "< = >"]


def test_variables_ignore_case_unless_within_bars(write):
    with pytest.warns(QcalcWarning, match="'a' and 'A' are one variable"):
        [network] = qcalc.read_networks(write("a.sparq", "((a < b) (b < A) (|a| < c))"), "pa")
    assert network.variables == ["a", "b", "|a|", "c"]
    assert qcalc.solve(network).status is qcalc.Status.INCONSISTENT


@pytest.mark.parametrize(
    ("text", "calculus", "told"),
    [
        ("((a < b))", None, "1: .* give one with -c"),
        ("; nothing", "pa", "1: the file is empty"),
        ("(a (<) b)", "pa", "1: expected a list of constraints"),
        ("((a < b)\n(a b < c))", "pa", "2: expected a list of constraints"),
        ("((a (cw) b))", TURNS, r"1: .*\(a b \(r s\) c\)"),
        ("((a b (cw) a))", TURNS, "1: .* three distinct variables"),
        ("((a < b)\n(b (?? up) c))", "pa", "2: pa has no relation"),
        ("((a < #.b))", "pa", "1: expected a variable, found code"),
        ("((a < b)) more", "pa", "1: expected a network"),
    ],
)
def test_refusals(write, text, calculus, told):
    with pytest.raises(QcalcError, match=f"a.sparq:{told}"):
        read(write("a.sparq", text), calculus)


@settings(max_examples=40)
@given(network=named_networks())
def test_what_is_written_is_read_back(write, network):
    with warnings.catch_warnings(action="ignore"):
        qcalc.write_networks("a.sparq", [network, network])
    wanted = [statement[:3] for statement in statements(network)]
    for _, found in read("a.sparq", network.calculus, strict=True):
        assert [statement[:3] for statement in found] == wanted


def test_what_sparq_would_refuse_gets_a_warning(write):
    with pytest.warns(QcalcWarning, match="SparQ itself refuses"):
        qcalc.write_networks("a.sparq", network_of("pa", "a < b", "b > a"))


def test_ternary_networks(write):
    [network] = qcalc.read_networks(write("a.sparq", "((a b cw c)\n(b c (acw) d))"), TURNS)
    assert statements(network) == [(("a", "b"), "cw", "c", 1), (("b", "c"), "acw", "d", 2)]
    with warnings.catch_warnings(action="error"):
        qcalc.write_networks("b.sparq", network)
    assert read("b.sparq", TURNS) == read("a.sparq", TURNS)
    network.variables.intern("lone")
    with pytest.warns(QcalcWarning, match="variables without a statement"):
        qcalc.write_networks("b.sparq", network)


@pytest.mark.parametrize("format", ["csp", "ttl", "jsonld"])
def test_formats_of_pairs_refuse_ternary_networks(write, format):
    told = f"{format} states only pairs, and turns is ternary"
    with pytest.raises(QcalcError, match=told):
        qcalc.write_networks(f"a.{format}", qcalc.Network(qcalc.load_calculus(TURNS), "abc"))
    with pytest.raises(QcalcError, match=told):
        read(write(f"a.{format}", "1\n0 1 ( cw )\n.\n"), TURNS)


def test_a_triple_that_is_stated_twice_gets_a_warning(cli, write):
    file = write("a.sparq", "((a b (l r) c) (b a (r) c))")
    assert "SparQ itself refuses" in cli("convert", "-c", "lr", file, "-o", "b.sparq").err
