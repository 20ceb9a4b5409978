"""Weights and scores are read a column at a time, and names as spreadsheets leave them."""

import pytest
from helpers import content, read_quietly

import qcalc
from qcalc import QcalcError, QcalcWarning


def column(write, role, cells, **options):
    rows = "".join(f"a;<;b;{cell}\n" for cell in cells)
    [network] = qcalc.read_networks(write("a.csv", f"from;rel;to;{role}\n{rows}"), "pa", **options)
    return [getattr(constraint, role) for constraint in network]


@pytest.mark.parametrize("role", ["weight", "score"])
@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["2,5", "1,200"], [2.5, 1.2]),
        (["2.5", "1.200"], [2.5, 1.2]),
        (["2,5", "1.5"], [2.5, 1.5]),
        (["1.200,5", "1 000"], [1200.5, 1000]),
        (["1,200.5", "1,000,000"], [1200.5, 10**6]),
    ],
)
def test_numbers_that_leave_no_doubt(write, role, cells, numbers):
    assert column(write, role, cells, strict=True) == numbers


@pytest.mark.parametrize("role", ["weight", "score"])
@pytest.mark.parametrize(
    ("cells", "number"), [(["2,5", "1.200"], 1200), (["2.5", "1,200"], 1200), (["9", "1.200"], 1.2)]
)
def test_a_mark_that_could_be_either_gets_a_warning(write, role, cells, number):
    with pytest.warns(QcalcWarning, match=f":3: the {role} '1.200' was taken to have"):
        assert column(write, role, cells)[1] == number


def test_dashes_and_percentages(write):
    assert column(write, "weight", ["-", "2"], strict=True) == [1, 2]
    assert column(write, "score", ["–", "7,5%"], strict=True) == [None, 0.075]


def test_a_weight_is_not_fixed_by_overflow(write):
    with pytest.raises(QcalcError, match=":2: the weight '1e400' is too large"):
        column(write, "weight", ["1e400"])


@pytest.mark.parametrize("cells", [["#DIV/0!"], ["nan"], ["high", "0.1"]])
def test_a_score_that_is_no_number_is_reported(write, cells):
    with pytest.raises(QcalcError, match="1 × score that is not a finite number"):
        column(write, "score", cells, strict=True)


@pytest.mark.parametrize("quoted_note", ["", '"a\nb"'], ids=["plain", "row by row"])
def test_a_code_with_a_point_is_the_code(write, quoted_note):
    text = f"from,rel,to,note\n101,<,102.0,\n102,<,101.0,{quoted_note}\n"
    [network] = qcalc.read_networks(write("a.csv", text), "pa", strict=True)
    assert network.variables == ["101", "102"]


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        ("1,<,1.1\n1.1,<,1.0", ":3: 1.0 and 1 count as two variables"),
        ('loam,<,clay\nturf,>,"loam, clay"', ":3: 'loam, clay' was read as one variable"),
        ("a,<,b\nb,<,6.177E+17", ":3: the name '6.177E.17' seems to be a long number"),
    ],
)
def test_names_that_look_amiss(write, rows, told):
    with pytest.warns(QcalcWarning, match=told):
        list(qcalc.read_networks(write("a.csv", f"from,rel,to\n{rows}"), "pa"))


def test_our_own_tables_mean_just_what_they_say(write):
    [network] = read_quietly(write("a.qcn", '1 {north west} 1.0\n- N "1, 1.0"'), "cardinal")
    qcalc.write_networks("a.csv", network)
    [again] = qcalc.read_networks("a.csv", strict=True)
    assert content(again) == content(network)
