"""Ternary statements, sorts and directed statements in each format of networks."""

import json
import shutil
from pathlib import Path

import pytest
from helpers import ROOT, content, network_of, read_quietly
from hypothesis import given, settings
from hypothesis import strategies as st

import qcalc
from qcalc import QcalcError, QcalcWarning
from qcalc.formats.calculi.loading import load_definition
from qcalc.formats.networks import implied_calculus
from qcalc.model.network import statements_of

FILES = {"seating": "ternary", "transit": "sorted", "inclusion": "set-converses"}
OWN_FORMATS = ["qcn", "json", "csv", "tsv"]
NAMES = ["a", "cw", "variable", "sort", "stop", "two words", "|", "=1", "7"]


@pytest.fixture(autouse=True)
def calculi(write):
    for name, kind in FILES.items():
        shutil.copy(ROOT / f"tests/samples/{kind}-v2.qcalc", name)
    return {name: qcalc.load_calculus(name) for name in FILES}


def dinner():
    network = qcalc.Network(qcalc.load_calculus("seating"), name="dinner")
    network.add(("a", "b"), "cw", "c")
    return network


@st.composite
def networks(draw, calculus):
    network = qcalc.Network(calculus, name=calculus.name)
    notes = st.fixed_dictionaries(
        {"name": st.sampled_from([None, "a | b"]), "weight": st.sampled_from([1, 2.5])},
        optional={"fixed": st.booleans()},
    )
    for _ in range(draw(st.integers(1, 5))):
        a, b, c = draw(st.permutations(NAMES))[:3]
        label = draw(st.sets(st.sampled_from(calculus.base_relations)))
        if calculus.arity == 3:
            network.add((a, b), label, c, **draw(notes))
        elif calculus.sorts and draw(st.booleans()):
            sorts = draw(st.sets(st.sampled_from(calculus.sorts), min_size=1))
            network.add("a", sorts, "a", **draw(notes))
        else:
            network.add(a, label, draw(st.sampled_from([a, b])), **draw(notes))
    return network


@pytest.mark.parametrize("format", OWN_FORMATS)
@settings(max_examples=15)
@given(data=st.data())
def test_all_kinds_round_trip_in_one_file(calculi, format, data):
    written = [data.draw(networks(c)) for c in data.draw(st.permutations(list(calculi.values())))]
    qcalc.write_networks(f"n.{format}", written)
    for before, after in zip(written, qcalc.read_networks(f"n.{format}", strict=True), strict=True):
        assert list(after.variables) == list(before.variables)
        if format == "json" and before.calculus.sorts:  # where plain sorts come first
            assert sorted(map(str, content(after)[2])) == sorted(map(str, content(before)[2]))
        else:
            assert content(after) == content(before)


@pytest.mark.parametrize("format", ["qcn", "json"])
def test_variables_without_a_ternary_statement_are_kept(format):
    network = qcalc.Network(dinner().calculus, ["z", "c"])
    network.update(dinner())
    qcalc.write_networks(f"n.{format}", network)
    assert list(next(qcalc.read_networks(f"n.{format}")).variables) == ["z", "c", "a", "b"]


def test_only_what_needs_version_2_is_written_so():
    plain = network_of("transit", "a on b")
    with_sort = network_of("transit", "a stop a")
    for several, versions in [
        ([], [1]),
        ([plain, network_of("inclusion", "a beyond b")], [1]),
        ([with_sort, plain], [2]),
        ([dinner()], [2]),
        ([plain, dinner()], [1, 2]),
    ]:
        qcalc.write_networks("n.qcn", several)
        qcalc.write_networks("n.json", several)
        lines = Path("n.qcn").read_text().splitlines()
        assert [int(line.split()[1]) for line in lines if "version" in line] == versions
        assert json.loads(Path("n.json").read_text())["version"] == max(versions)
    qcalc.write_networks("n.csv", plain)
    assert Path("n.csv").read_text().startswith("source,relation,target,")


def test_ways_to_spell_a_ternary_statement(write):
    lines = "a b cw c\na b cw ccw c\na b (cw, ccw) c\na b {} c\ncw ccw * a"
    [network] = qcalc.read_networks(write("n.qcn", lines), "seating")
    assert [("".join(c.variables), len(c.relation), c.line) for c in network] == [
        ("abc", 1, 1),
        ("abc", 2, 2),
        ("abc", 2, 3),
        ("abc", 0, 4),
        ("cwccwa", 2, 5),
    ]


def test_ways_to_spell_a_sort(write):
    lines = "variable a | sort STOP\nVariable b | name n | sort stop line\nc line c"
    [typed] = qcalc.read_networks(write("n.qcn", lines), "transit")
    record = {"sorts": {"a": "stop", "b": ["stop", "line"]}, "constraints": [["c", "c", "line"]]}
    [in_json] = qcalc.read_networks(write("n.json", json.dumps(record)), "transit", strict=True)
    for network in (typed, in_json):
        assert [c.sorts for c in network] == [["stop"], ["stop", "line"], ["line"]]


@pytest.mark.parametrize(
    ("calculus", "text", "message"),
    [
        ("seating", "a cw b", "n.qcn:1:1: seating relates three variables; write 'a b RELATION c'"),
        ("seating", "a {cw ccw} b", "n.qcn:1:1: seating relates three variables"),
        ("seating", "a b", "n.qcn:1:1: expected a constraint 'a b RELATION c'"),
        ("seating", "a b cw a", "n.qcn:1:1: seating relates three distinct variables"),
        ("seating", "a b c cw", "n.qcn:1:5: seating has no relation 'c'"),
        ("pa", "a b {<} c", "n.qcn:1:1: pa relates two variables; write 'a RELATION b'"),
        ("pa", "a x < c", r"n.qcn:1:3: pa has no relation 'x'.*two variables, not three"),
        ("pa", "variable a | sort stop", "n.qcn:1:19: pa has no sorts"),
        ("transit", "variable a | sort stpo", "n.qcn:1:19: there is no sort 'stpo'; did you mean"),
        ("transit", "variable a | sort on", "n.qcn:1:19: there is no sort 'on'"),
        ("transit", "variable a | sort {}", "n.qcn:1:1: no sort is named"),
        ("transit", "variable a | sort stop | sort line", "n.qcn:1:26: name all the sorts in one"),
        ("transit", "variable a | fixed", "n.qcn:1:1: notes follow a constraint, or a sort"),
        ("transit", "network a | sort stop", "n.qcn:1:1: notes follow a constraint, or a sort"),
        ("transit", "a on b | sort stop", "n.qcn:1:10: there is no note 'sort'"),
        ("transit", "a on b | name x y", "n.qcn:1:10: expected '. name NAME'"),
        ("seating", '{"constraints": [["a", "b", "cw"]]}', "constraint 1: seating relates three"),
        ("pa", '{"constraints": [["a", "b", "c", ["<"]]]}', "constraint 1: pa relates two"),
        ("seating", '{"constraints": [["a", "b", "c", "d", "cw"]]}', r"expected \[a, b, c, rel"),
        ("transit", '{"sorts": ["a"], "constraints": []}', '"sorts" is an object'),
        ("transit", '{"sorts": {"a": 1}, "constraints": []}', "the sort of 'a': there is no sort"),
        ("seating", "source,relation,target\na,cw,b", "n.csv:2: seating relates three variables"),
        ("seating", "a,cw,b", "n.csv:1: seating relates three variables; give the second in"),
        ("seating", "from,middle,rel,to\na,b,cw,c\na,,cw,c", "n.csv:3: seating relates three"),
        ("pa", "a,b,<,c", "n.csv:1: found no header"),
        (None, "from,middle,rel,to\na,b,cw,c\na,c,b,d", "n.csv: a ternary calculus is never"),
    ],
)
def test_errors_name_their_place_and_cause(write, calculus, text, message):
    suffix = "json" if text.startswith("{") else "csv" if "," in text else "qcn"
    with pytest.raises(QcalcError, match=message):
        list(qcalc.read_networks(write(f"n.{suffix}", text), calculus))


@pytest.mark.parametrize(
    ("name", "text", "what"),
    [
        ("n.csv", "source,middle,relation,target\na,b,<,c", "column 'middle'"),
        ("n.json", '{"sorts": {"a": "stop"}, "constraints": [["a", "c", "<"]]}', "key 'sorts'"),
    ],
)
def test_what_a_plain_calculus_has_no_use_for_is_reported(write, name, text, what):
    with pytest.warns(QcalcWarning, match=what):
        [network] = qcalc.read_networks(write(name, text), "pa")
    assert (list(network["a", "c"]), len(network.ignored)) == (["<"], 1)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [("< m", "allen"), ("d", "allen"), ("TPP", "rcc8"), ("PP", "rcc5"), ("NW", "cardinal")],
)
def test_the_guess_of_a_calculus_loads_no_newer_one(write, monkeypatch, labels, expected):
    loaded = set()

    def load(name):
        loaded.add(name)
        return load_definition(name)

    monkeypatch.setattr(implied_calculus, "load_definition", load)
    [network] = read_quietly(write("n.csv", f"a,{labels},b"))
    assert network.calculus.name == expected
    assert loaded == {"allen", "cardinal", "pa", "rcc5", "rcc8", "rcc8_qs"}


def test_formats_of_pairs_refuse_a_ternary_calculus(write):
    networkx = pytest.importorskip("networkx")
    pytest.importorskip("pyoxigraph")
    mapping = write("m.toml", 'calculus = "seating"\nnamespace = "urn:x:"\n[relations]\nc = "cw"')
    for attempt in [
        lambda: list(qcalc.read_networks(ROOT / "tests/samples/network.ttl", mapping=mapping)),
        lambda: qcalc.to_networkx(dinner()),
        lambda: qcalc.from_networkx(networkx.DiGraph([((1, 2), 3, {"relation": "cw"})]), "seating"),
        lambda: qcalc.write_networks("n.csp", dinner()),
        lambda: qcalc.write_networks("n.ttl", dinner()),
        lambda: list(qcalc.read_networks(write("n.csp", "1\n0 1 ( cw )\n."), "seating")),
        lambda: list(qcalc.read_networks(ROOT / "tests/samples/network.ttl", "seating")),
    ]:
        with pytest.raises(QcalcError, match="seating is ternary"):
            attempt()


@pytest.mark.parametrize(
    ("calculus", "lines"),
    [("inclusion", ["0 beyond 1", "1 beyond 0"]), ("transit", ["0 stop 0", "1 serves 0"])],
)
def test_formats_of_pairs_keep_directions_and_sorts(calculus, lines):
    pytest.importorskip("networkx")
    network = network_of(calculus, *lines)
    assert content(qcalc.from_networkx(qcalc.to_networkx(network))) == content(network)
    qcalc.write_networks("n.csp", network)
    assert list(statements_of(next(qcalc.read_networks("n.csp", calculus))).packed) == list(
        statements_of(network).packed
    )


def test_rdf_refuses_a_calculus_that_has_only_the_names_of_rcc8(write):
    pytest.importorskip("pyoxigraph")
    names = qcalc.load_calculus("rcc8").base_relations
    lines = ["version 2", "calculus vague", "identity EQ", "composition", "|| " + "|".join(names)]
    lines += [f"|{name}{'| *' * len(names)}" for name in names]
    lines += [f"relation {name} converse {{DC EC}}" for name in names]
    network = network_of(write("vague.qcalc", "\n".join(lines)), "a DC EC b")
    with pytest.raises(QcalcError, match="not for vague"):
        qcalc.write_networks("n.ttl", network)
