"""Scores in files."""

from math import inf

import pytest
from helpers import network_of, read_quietly

import qcalc
from qcalc import QcalcError, QcalcWarning

EXPECTED = [("a", "<", "b", 0.75), ("a", ">", "b", -0.25), ("b", "<", "c", 1e-05)]


def scored(network):
    return [(c.source, " ".join(c.relation), c.target, c.score) for c in network]


@pytest.mark.parametrize(
    "table",
    [
        "source,relation,target,Score\na,<,b,0.75\na,>,b,-.25\nb,<,c,1e-5\n",
        "source;relation;target;probability\na;<;b;0,750\na;>;b;−0,25\nb;<;c;1,0E-05\n",
        "source,target,<,>\na,b,0.75,-0.25\nb,c,1e-5,\n",
        "Event 2,Event 1,<,>\nb,a,0.75,-0.25\nc,b,1e-5,\n",
        ",e1,e2,before,after\n0,a,b,0.75,-0.25\n1,b,c,1e-5,\n",
        "My run\n\n,from,BEFORE,to,AFTER\n0,a,0.75,b,-0.25\n1,b,1e-5,c\n",
        "source\ttarget\tp_before\tP(after)\na\tb\t0.75\t-0.25\nb\tc\t1e-5\t\n",
        "source,target,label,before_logit,after_logit\na,b,after,0.75,-0.25\nb,c,after,1e-5,\n",
    ],
)
def test_tables_of_scores(write, table):
    [network] = qcalc.read_networks(write("a.csv", table), "pa", scores=True, strict=True)
    assert scored(network) == EXPECTED


def test_a_pair_with_unknown_headings(write):
    write("a.csv", "head,tail,before,after\na,b,0.2,0.1\n")
    with pytest.raises(QcalcError, match=r"a\.csv:1: .* or a column for each label; --columns"):
        list(qcalc.read_networks("a.csv", "pa", scores=True))


def test_columns_of_labels_with_options(write):
    write("a.csv", "doc,e1,e2,BEFORE,EQUAL,VAGUE\nx,a,b,1,2,3\ny,a,b,4,5,6\n")
    options = {"columns": "source=e1,target=3", "group_by": "doc", "mapping": "matres"}
    first, second = qcalc.read_networks("a.csv", strict=True, **options)
    assert (first.name, first.calculus.name) == ("x", "pa")
    assert scored(second) == [("a", "<", "b", 4), ("a", "=", "b", 5), ("a", "< = >", "b", 6)]


@pytest.mark.parametrize("calculus", ["pa", "rcc8", "allen"])
def test_vague_is_known_in_any_calculus(write, calculus):
    write("a.csv", "source,target,equal,Vague\na,b,0.3,0.7\n")
    [network] = qcalc.read_networks("a.csv", calculus, strict=True)
    assert [c.relation for c in network] == [network.calculus["equal"], network.calculus.universal]


def test_no_score_is_lost_in_silence(write):
    for scores in ("0.2,0.1,0.7", "2,1,7"):
        write("a.csv", f"source,target,before,after,dunno\na,b,{scores}\n")
        with pytest.raises(QcalcError, match="1 × number in the column 'dunno', which is no label"):
            list(qcalc.read_networks("a.csv", "pa", strict=True))
    write("a.csv", "source,target,before,after\na,b,0.2,0.1\nb,c,,\n")
    with pytest.raises(QcalcError, match=r"a\.csv:3: this row has no score"):
        list(qcalc.read_networks("a.csv", "pa"))


@pytest.mark.parametrize(
    "table",
    [
        "source,relation,target,score\na,<,b,high\n",
        "source,relation,target,score,score\na,<,b,1,2\n",
        "source,relation,target,confidence\na,<,b,1\n",
        "source,relation,target,<,>\na,<,b,1,2\n",
    ],
)
def test_tables_that_always_opened_say_what_they_did(write, table):
    [network] = read_quietly(write("a.csv", table), "pa")
    assert scored(network) == [("a", "<", "b", None)] and network.unused


@pytest.mark.parametrize("suffix", ["qcn", "json", "csv", "tsv"])
def test_scores_are_written_and_read_again(write, suffix):
    network = network_of("point_interval", "a < b")
    for number, score in enumerate([0, -1.5, 1e-300, 0.1 + 0.2, -inf, 1e22] * 5):
        network.add("a", "<", f"c{number}", score=score, weight=2)
    network.add("a", "point", "a", score=1)
    qcalc.write_networks(f"a.{suffix}", network)
    [again] = qcalc.read_networks(f"a.{suffix}", strict=True)
    assert (
        scored(again) == scored(network) == scored(qcalc.from_networkx(qcalc.to_networkx(network)))
    )


def test_a_format_without_scores_says_so(write):
    network = qcalc.Network.from_scores(qcalc.load_calculus("pa"), [(0, 1)], "<", [[1]])
    with pytest.warns(QcalcWarning, match="csp cannot hold scores"):
        qcalc.write_networks("a.csp", network)


@pytest.mark.parametrize(
    "name, text, place",
    [
        ("a.qcn", "a < b\na < b | score much\n", "a.qcn:2:9"),
        ("a.qcn", "a < b | score nan\n", "a.qcn:1:9"),
        ("a.json", '{"constraints": [["a", "b", "<", {"score": "much"}]]}', "constraint 1"),
        ("a.json", '{"constraints": [["a", "b", "<", {"score": NaN}]]}', "a.json"),
    ],
)
def test_notes_that_are_no_scores(write, name, text, place):
    with pytest.raises(QcalcError, match=f"{place}.*: a score is a finite number"):
        read_quietly(write(name, text), "pa")
