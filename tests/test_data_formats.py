"""Tables, JSON, RDF, TimeML and networkx."""

import csv
import json
import warnings
from math import inf
from pathlib import Path

import networkx
import pytest
from helpers import CORPUS, needs_corpus, network_of, networks, read_table
from hypothesis import given, settings
from hypothesis import strategies as st
from test_network_files import read, statements

import qcalc
from qcalc import QcalcError, QcalcWarning, Status

AWKWARD = [
    "a b",
    'a"b',
    "a,b",
    "=1+1",
    "'x",
    "'=",
    " pad ",
    "東京",
    "<script>",
    "[bold]",
    "#1",
    "a\nb",
    "x:y",
    "_:b",
    "http://a/b",
]
texts = st.text(st.characters(exclude_categories=["Cc", "Cs"]), min_size=1) | st.sampled_from(
    AWKWARD
)


@st.composite
def named_networks(draw, calculi=("pa", "rcc8", "allen", "rcc8_qs")):
    plain, names = (
        draw(networks(calculi)),
        draw(st.lists(texts, min_size=7, max_size=7, unique=True)),
    )
    network = qcalc.Network(plain.calculus, name=names[6])
    network.add(names[0], "*", names[1])
    for c in plain:
        notes = {
            "name": draw(st.none() | texts),
            "weight": draw(st.sampled_from([1, 1, 0.1, 1234.5, inf])),
        }
        network.add(names[c.source], c.relation, names[c.target], **notes)
    return network


def content(network):
    return (
        network.name,
        network.calculus,
        [(c.source, c.relation, c.target, c.name, c.weight) for c in network],
    )


@pytest.mark.parametrize("suffix", ["qcn", "csv", "tsv", "json"])
@settings(max_examples=60)
@given(network=named_networks())
def test_writers_round_trip(write, suffix, network):
    several = [network, network_of("allen", "a = b", "a c")]
    qcalc.write_networks(f"a.{suffix}", several)
    assert list(map(content, qcalc.read_networks(f"a.{suffix}"))) == list(map(content, several))
    Path(f"a.{suffix}").replace("unnamed")
    assert list(map(content, qcalc.read_networks("unnamed"))) == list(map(content, several))


@pytest.mark.parametrize("suffix", ["ttl", "nt", "nq", "trig", "rdf", "jsonld"])
@settings(max_examples=30)
@given(network=named_networks(["rcc8", "allen"]))
def test_rdf_round_trips_or_says_that_it_is_weaker(write, suffix, network):
    network.add("first", network.calculus.identity, "second")
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        qcalc.write_networks(f"a.{suffix}", network)
    exact = not any("no words" in str(warning.message) for warning in told)
    [again] = qcalc.read_networks(f"a.{suffix}")
    assert set(again.variables) <= set(network.variables)
    for variable in network.variables:
        again.variables.intern(variable)
    for pair in ((c.source, c.target) for c in network):
        assert again[pair] == network[pair] if exact else again[pair] >= network[pair]


@given(named_networks())
def test_networkx_round_trips(network):
    again = qcalc.from_networkx(qcalc.to_networkx(network))
    assert again.variables == network.variables
    assert sorted(content(again)[2], key=repr) == sorted(content(network)[2], key=repr)


def test_an_undirected_graph_takes_symmetric_labels_only():
    assert len(qcalc.from_networkx(networkx.Graph([(1, 2, {"relation": "DC EC"})]), "rcc8")) == 1
    with pytest.raises(QcalcError, match="has a direction"):
        qcalc.from_networkx(networkx.Graph([(1, 2, {"relation": "TPP"})]), "rcc8")


def test_no_cell_is_a_formula(write):
    qcalc.write_networks("a.csv", network_of("allen", "=1+1 = @x", "-2 < +3"))
    assert not [
        c
        for row in csv.reader(Path("a.csv").read_text().splitlines())
        for c in row
        if c.startswith(tuple("=+-@"))
    ]


@pytest.mark.parametrize(
    "text",
    [
        'source,relation,target,weight\nKöln,TPP NTPP,"NRW, DE",2.5\n',
        "sep=;\nSource;Relation;Target;Weight\nKöln;tpp,ntpp;NRW, DE;2,5\n;;;\n",
        "My map\n\nnote\tTO\tweight\tFrom\tRelation\t\nx\tNRW, DE\t2.5\tKöln\t{TPP, NTPP}\t\n",
        '"source" , "relation" , "target" , "weight"\n Köln , TPP;NTPP , "NRW, DE" , 2.5 \n',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_tables_as_people_save_them(write, text, encoding):
    [network] = qcalc.read_networks(write("a.csv", text.replace("\n", "\r\n").encode(encoding)))
    assert content(network)[2] == [
        ("Köln", qcalc.load_calculus("rcc8")["TPP NTPP"], "NRW, DE", None, 2.5)
    ]


def test_a_column_splits_a_table(write):
    write("a.csv", "doc,from,rel,to\n1,a,m,b\n2,a,o,b\n1,b,m,c\n")
    assert [(name, len(rows)) for name, rows in read("a.csv", None, group_by="Doc")] == [
        ("1", 2),
        ("2", 1),
    ]
    assert read(write("b.csv", "a,m,b\n"), None) == [("", [("a", "m", "b", 1)])]


TIMEML = """<?xml version="1.0" encoding="ISO-8859-1"?>
<TimeML><TEXT>café</TEXT>
<TLINK lid="l1" relType="{}" eventInstanceID="ei1" relatedToTime="t0"/>
</TimeML>"""

TURTLE = """@prefix : <http://example.org/> .
@prefix geo: <http://www.opengis.net/ont/geosparql#> .
@prefix time: <http://www.w3.org/2006/time#> .
:park geo:sfWithin :town ; geo:sfCrosses :road ; :name "Park" .
:town geo:sfWithin :park .
:well geo:ehInside :park ; geo:hasGeometry [ geo:asWKT "POINT (1 2)" ] .
:town geo:hasDefaultGeometry [ geo:asWKT "POLYGON ((0 0,1 0,1 1,0 0))" ] ;
      geo:hasGeometry [ geo:asWKT "POINT (0 0)" ] .
:fair time:intervalIn :summer .
"""


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", "", ":1: the file is empty"),
        ("a.csv", "x,y\n1,2", ":1: found no header"),
        ("a.csv", "source,relation,target\n", ":1: the table has a header but no rows"),
        ("a.csv", "source,relation,target\na,before,b", ": the relations fit allen and pa"),
        ("a.csv", "source,relation,target\na,m,b\nb,m", ":3: this row has no target"),
        ("a.csv", "source,relation,target\na,m,b, c", ":2: this row has 4 cells for 3 columns"),
        ("a.csv", 'source,relation,target\na,m,"b\nc,m,d\n', ":2: cannot read this row"),
        ("a.csv", "source,relation,target,Source\na,m,b,c", ":1: two columns are headed 'source'"),
        (
            "a.csv",
            "source;relation;target;weight\na;m;b;1,234",
            ":2: the comma in '1,234' may mark",
        ),
        ("a.csv", "source,relation,target,weight\na,m,b,-1", ":2: a weight is a number above 0"),
        ("a.csv", "source,relation,target\na,TPP,b\na,NTTP,c", ":3: rcc8 has no relation 'NTTP'"),
        ("a.json", '{"calculus": "pa",\n"constraints": [', ":2:17: the file is cut off"),
        (
            "a.json",
            '{"calculus": "pa", "constraints": [["a", "b"]]}',
            ": network 1: constraint 1: expected",
        ),
        ("a.json", '{"version": 2}', ": this qcalc reads format version 1"),
        ("a.json", "[" * 100_000, ": the JSON is nested too deeply"),
        (
            "a.tml",
            TIMEML.format("BEFOR"),
            ":3:1: there is no relType 'BEFOR'; did you mean 'BEFORE'?",
        ),
        ("a.tml", TIMEML.format("BEFORE")[:-5], ":4:1: this is not well-formed XML"),
        (
            "a.tml",
            '<!DOCTYPE a [<!ENTITY e SYSTEM "secret.txt">]><TimeML>&e;</TimeML>',
            ":1: entity declarations",
        ),
        ("a.rdf", '<!DOCTYPE a [<!ENTITY e SYSTEM "secret.txt">]><a>&e;</a>', ":1: only entities"),
        ("a.ttl", TURTLE + ":a :b", ":10:"),
        ("a.ttl", "<http://a/a> <http://a/b> 1 .", ": found no statement"),
        ("a.jsonld", '{"@context": "context.jsonld", "@id": "a"}', ": this is not JSON-LD"),
    ],
)
def test_errors_name_place_and_cause(write, name, text, message):
    with pytest.raises(QcalcError) as raised:
        read(write(name, text), None)
    assert str(raised.value).startswith(name + message)


def test_the_fourteen_link_types(write):
    kinds = "BEFORE AFTER IBEFORE IAFTER BEGINS BEGUN_BY IS_INCLUDED INCLUDES "
    kinds += "ENDS ENDED_BY SIMULTANEOUS IDENTITY DURING DURING_INV"
    found = [
        next(iter(next(qcalc.read_networks(write("a.xml", TIMEML.format(k).encode("latin-1"))))))
        for k in kinds.split()
    ]
    assert " ".join(c.relation.cell for c in found) == "< > m mi s si d di f fi = = = ="
    assert (found[0].source, found[0].target, found[0].name, found[0].line) == (
        "ei1",
        "t0",
        "l1",
        3,
    )


def test_a_mapping_of_ones_own(write):
    mapping = write("m.toml", 'calculus = "allen"\n[relations]\nDURING = "d"\n')
    assert read(write("a.tml", TIMEML.format("DURING")), None, mapping=mapping)[0][1][0][1] == "d"
    mapping = write(
        "m.toml", 'calculus = "rcc8"\nnamespace = "http://a/"\n[relations]\nin = "TPP NTPP"\n'
    )
    assert (
        read(write("a.nt", "<http://a/x> <http://a/in> <http://a/y> ."), None, mapping=mapping)[0][
            1
        ][0][1]
        == "TPP NTPP"
    )


def test_rdf_gives_space_and_time_and_reports_the_rest(cli, write):
    with pytest.warns(QcalcWarning):
        space, time = qcalc.read_networks(write("a.ttl", TURTLE))
    assert list(space[":park", ":town"]) == ["EQ"] and len(space) == 2
    assert statements(time) == [(":fair", "s d f", ":summer", None)]
    assert cli("solve", "a.ttl").err.splitlines() == [
        "warning: a.ttl: passed over 1 × geo:sfCrosses",
        "warning: a.ttl: skipped 1 statements about points and lines, which are no regions",
        "a.ttl: used 2 statements in rcc8",
        "a.ttl: used 1 statements in allen",
    ]
    assert cli("close", "a.ttl", "-o", "inferred.ttl").code == 0
    assert ":park geo:rcc8eq :town" in Path("inferred.ttl").read_text()


def test_convert_says_what_is_lost(cli, write):
    write("a.qcn", "calculus pa\nvariable z\na < b | weight 2\n")
    assert cli("convert", "a.qcn", "--to", "json").err == ""
    assert (
        "names of variables" in (lost := cli("convert", "a.qcn", "-o", "a.csp").err)
        and "weights" in lost
    )
    assert "variables without a statement" in cli("convert", "a.qcn", "-o", "a.csv").err
    assert (
        cli("convert", "a.qcn", "-o", "a.ttl").code
        == cli("convert", "a.qcn", "-o", "a.tml").code
        == 2
    )
    assert not Path("a.ttl").exists()


def test_json_results_can_be_read_again(cli, write):
    shown = cli("close", "--json", "--show", write("a.qcn", "calculus pa\na < b\nb < c")).out
    assert [len(rows) for _, rows in read(write("a.jsonl", shown * 2), "pa")] == [3, 3]
    assert json.loads(cli("convert", "a.qcn", "--to", "json").out)["version"] == 1


@pytest.mark.parametrize("name", ["pa", "rcc8", "allen", "rcc8_qs"])
def test_calculi_export_to_gqrs_format(cli, name):
    assert "cannot hold promises" in cli("calculus", "export", name, "-o", "out.spec").err
    ours, again = qcalc.load_calculus(name), qcalc.load_calculus("out.spec")
    assert (again.base_relations, again.weights) == (ours.base_relations, ours.weights)
    assert list(again.algebra.entries()) == list(ours.algebra.entries())
    assert set(again.subset(ours.splits[0])) == set(ours.split()) - {0}


@needs_corpus
@pytest.mark.filterwarnings("ignore::qcalc.QcalcWarning")
class TestCorpus:
    def test_timeml(self):
        for row in read_table(CORPUS / "timeml/expected.tsv"):
            [network] = qcalc.read_networks(CORPUS / "timeml" / row["file"])
            found = len(network.variables), len(network), qcalc.solve(network).status
            assert found == (int(row["variables"]), int(row["links"]), row["status"])

    @pytest.mark.parametrize(
        ("file", "variables"),
        [("rdf/nuts.ttl.gz", 2236), ("tables/us-counties.csv", 3290), ("geo/us.geojson.gz", 3286)],
    )
    def test_consistent_maps(self, file, variables):
        [network] = qcalc.read_networks(CORPUS / file)
        assert (len(network.variables), qcalc.solve(network).status) == (
            variables,
            Status.CONSISTENT,
        )

    def test_the_geologic_time_scale(self):
        [network] = qcalc.read_networks(CORPUS / "rdf/isc2017.ttl")
        result = qcalc.explain(network)
        assert len(network.variables) == 175 and result.minimal and result.steps
        assert all(name.startswith("isc:") for name in result.network.variables)
