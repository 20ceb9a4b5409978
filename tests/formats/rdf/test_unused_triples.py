from pathlib import Path

import pyoxigraph
import pytest
from helpers import read_quietly
from hypothesis import given, settings
from hypothesis import strategies as st

import qcalc

pytestmark = pytest.mark.filterwarnings("ignore::qcalc.QcalcWarning")

TESTS = Path(__file__).parents[2]
START = """@prefix : <http://example.org/> .
@prefix geo: <http://www.opengis.net/ont/geosparql#> .
@prefix time: <http://www.w3.org/2006/time#> .
@prefix crm: <http://www.cidoc-crm.org/cidoc-crm/> .
@prefix dct: <http://purl.org/dc/terms/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:park geo:sfWithin :town . :fair time:intervalIn :summer .
"""
QUOTED = {"statement that is quoted, not asserted": 1}
SQUARE = "'POLYGON((0 0,1 0,1 1,0 1,0 0))'"


def ignored(network):
    return {entry["what"]: entry["count"] for entry in network.ignored}


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        (":park :surveyed '2020-01-01'^^xsd:date .", {"date in :surveyed": 1}),
        (":fair :lasts 3 ; :held false .", {"value of :lasts": 1, "value of :held": 1}),
        (":fair :opens '1 May 2020' ; :how 'before' .", {"value of :opens": 1, "value of :how": 1}),
        (":fair :next ':summer' .", {"value of :next": 1}),
        (":fair :next 'http://example.org/summer'^^xsd:anyURI .", {"value of :next": 1}),
        (":i time:inXSDDate '2020-01-01' .", {"time:inXSDDate": 1}),
        (":town :lies :park . :park :lies :hill .", {":lies": 2}),
        (":pond :within :park .", {":within": 1}),
        (":a :sfTouches :b .", {":sfTouches": 1}),
        (":holds owl:inverseOf geo:sfCrosses . :a :holds :b .", {":holds": 1}),
        (":green owl:sameAs :park . :a owl:sameAs :b .", {"owl:sameAs": 1}),
        (":town geo:sfTouches 'the park' .", {"value of geo:sfTouches": 1}),
        (":fair :gap [ :to [ :days 3 ] ] .", {":gap": 1, ":to": 1, "value of :days": 1}),
        (":park :via :gate . :gate :to :town .", {":via": 1, ":to": 1}),
        ("[] :earlier :summer ; :later :fair .", {":earlier": 1, ":later": 1}),
        (":plan :order ( :summer :fair ) .", {":order": 1}),
        ("( :summer :fair ) a :Plan .", {"rdf:first": 1, "rdf:rest": 1}),
        (":fair :years ( 'about' 1990 ) .", {":years": 1}),
        (
            ":plan :order ( :summer :fair ) . :x time:inXSDDate '2020-01-01' .",
            {":order": 1, "time:inXSDDate": 1},
        ),
        ("[] a owl:AllDifferent ; owl:members ( :park :town ) .", {"owl:members": 1}),
        (
            ":fair a :Late . :Late rdfs:subClassOf time:ProperInterval, "
            "[ owl:onProperty time:after ; owl:hasValue :summer ] .",
            {"rdfs:subClassOf": 1, "owl:onProperty": 1, "owl:hasValue": 1},
        ),
        (":x a [ owl:onProperty [ owl:inverseOf time:after ] ] .", {"owl:onProperty": 1}),
        (
            "[] a owl:NegativePropertyAssertion ; owl:sourceIndividual :fair ; "
            "owl:assertionProperty time:intervalIn ; owl:targetIndividual :summer .",
            {"owl:sourceIndividual": 1, "owl:assertionProperty": 1, "owl:targetIndividual": 1},
        ),
        (
            ":fair crm:P4_has_time-span :t . :t crm:P82a_begin_of_the_begin '1700'^^xsd:gYear .",
            {"crm:P4_has_time-span": 1, "date in crm:P82a_begin_of_the_begin": 1},
        ),
        (
            ":fair crm:P4_has_time-span :t . :summer crm:P4_has_time-span :t .",
            {"crm:P4_has_time-span": 2},
        ),
        (":park geo:hasGeometry :g . :town geo:hasGeometry :g .", {"geo:hasGeometry": 2}),
        (
            ":park geo:hasDefaultGeometry :g . :town geo:hasDefaultGeometry :h . "
            ":g geo:sfDisjoint :h .",
            {"geo:hasDefaultGeometry": 2},
        ),
        (":park geo:hasGeometry [ geo:hasMetricArea 0 ] .", {"value of geo:hasMetricArea": 1}),
        ("[] rdf:predicate geo:sfWithin .", QUOTED),
        ("<< :town geo:sfWithin :park >> :seenIn :survey .", QUOTED),
        (":ann :denies <<( :park geo:sfWithin :town )>> .", QUOTED),
        (":park geo:sfWithin :town {| :certainty 0.2 |} .", {"value of :certainty": 1}),
    ],
)
def test_what_could_bear_on_the_answer_is_ignored(write, more, expected):
    path = write("a.ttl", START + more)
    for network in read_quietly(path):
        assert ignored(network) == expected
    with pytest.raises(qcalc.QcalcError, match="accepts that") as refusal:
        read_quietly(path, strict=True)
    names = refusal.value.message.split("--ignore ")[1].removesuffix(" accepts that")
    assert len(read_quietly(path, strict=True, ignore=names.strip("'"))) == 2


@pytest.mark.parametrize(
    ("more", "unused"),
    [
        ("", ""),
        (":fair a :Feast . :Feast rdfs:subClassOf time:ProperInterval .", ""),
        (":holds owl:inverseOf geo:sfWithin . :town :holds :park .", ""),
        (":park geo:hasGeometry [ geo:dimension 2 ] .", ""),
        (":park a :Park ; :name '1984' ; :page <http://example.com/> .", "rdf:type :name :page"),
        (":park rdfs:label '7' ; rdfs:seeAlso :town .", "rdfs:label rdfs:seeAlso"),
        (":park geo:hasGeometry [ geo:coordinateDimension 2 ] .", "geo:coordinateDimension"),
        (":park dct:source :book . :book :year 1990 .", "dct:source :year"),
        (":park dct:modified '2020-01-01'^^xsd:date .", "dct:modified"),
        (":park :keeper :ann . :town :keeper :ann . :ann :likes 'tea' .", ":keeper :likes"),
        (":park :keeper :ann . :ann :keeps :park .", ":keeper :keeps"),
        (":folder :contains :page ; :size 3 .", ":contains :size"),
        (":park :trees ( 'oak' 'elm' ) .", ":trees rdf:first rdf:rest"),
        (":fair crm:P4_has_time-span [ rdfs:label 'May' ] .", "crm:P4_has_time-span rdfs:label"),
        (":park geo:sfWithin :town {| :seenIn :survey |} .", "rdf:reifies :seenIn"),
        (
            "[] owl:annotatedSource :park ; owl:annotatedProperty geo:sfWithin ; "
            "owl:annotatedTarget :town .",
            "owl:annotatedSource owl:annotatedProperty owl:annotatedTarget",
        ),
    ],
)
def test_descriptions_are_only_named(write, more, unused):
    for network in read_quietly(write("a.ttl", START + more), strict=True):
        assert sorted(network.unused) == sorted(unused.split())


def test_leaving_out_statements_is_never_advised(write):
    with pytest.raises(qcalc.QcalcError, match=r"1 × value of geo:sfWithin \(.*to be\)$"):
        read_quietly(write("a.ttl", START + ":town geo:sfWithin 'the park' ."), strict=True)


def test_statements_of_another_calculus_than_the_chosen(write):
    [network] = read_quietly(write("a.ttl", START), "allen")
    assert (ignored(network), network.unused) == ({"geo:sfWithin": 1}, ["geo:sfWithin"])


@pytest.mark.parametrize(
    "name", ["geo:sfWithin", "sfWithin", "http://www.opengis.net/ont/geosparql#sfWithin"]
)
def test_a_property_is_left_out_by_any_name(write, name):
    [network] = read_quietly(write("a.ttl", START), ignore=name, strict=True)
    assert (network.calculus.name, network.unused) == ("allen", ["geo:sfWithin"])


def test_a_prefixed_name_leaves_out_no_namesake(write):
    path = write("a.ttl", START + ":park :sfWithin :town .")
    space, _ = read_quietly(path, ignore=":sfWithin", strict=True)
    assert (len(space), space.unused) == (1, [":sfWithin"])


def test_measured_geometries_are_used(write):
    more = f":park geo:hasGeometry :g . :g geo:asWKT {SQUARE} ; geo:sfWithin :town ."
    space, _ = read_quietly(write("a.ttl", START + more), measure=True, strict=True)
    assert not space.unused
    assert space.remarks[-1].startswith("no polygon was measured for :town:")


def test_a_date_is_used_under_its_own_property_only(write):
    more = ":t time:inXSDgYear '2020'^^xsd:gYear ; :ends '2020'^^xsd:gYear ."
    assert read_quietly(write("a.ttl", START + more), measure=True)[0].unused == [":ends"]


def test_dates_that_cannot_be_measured_are_not_denied(cli, write):
    write("a.ttl", START + ":fair time:hasDateTimeDescription [ time:year '0900'^^xsd:gYear ] .")
    said = cli("solve", "--measure", "a.ttl").err
    assert "nothing in time:hasDateTimeDescription can be measured" in said


SAMPLES = [
    *(TESTS / "samples").glob("network.[tr][td][lf]"),
    *(TESTS / f"cases/{name}.ttl" for name in ("cidoc", "same-as", "subproperty", "wkt")),
]
PROPERTIES = [
    "http://example.org/added",
    "http://www.w3.org/2000/01/rdf-schema#comment",
    "http://www.w3.org/2002/07/owl#differentFrom",
    "http://www.w3.org/2006/time#hasInside",
    "http://www.w3.org/2006/time#hasDuration",
    "http://www.opengis.net/ont/geosparql#ehMeet",
    "http://www.opengis.net/ont/geosparql#sfCrosses",
    "http://www.opengis.net/ont/geosparql#asGML",
]


@settings(max_examples=80)
@given(st.sampled_from(SAMPLES), st.sampled_from(PROPERTIES), st.data())
def test_an_added_property_is_used_or_named(write, sample, property, data):
    triples = [quad.triple for quad in pyoxigraph.parse(path=sample)]
    nodes = st.sampled_from([*(t.subject for t in triples), pyoxigraph.BlankNode("new")])
    literals = st.sampled_from([3, True, "x", "2020-01-01", "some prose"]).map(pyoxigraph.Literal)
    subject, value = data.draw(st.tuples(nodes, nodes | literals | st.sampled_from(triples)))
    triples.append(pyoxigraph.Triple(subject, pyoxigraph.NamedNode(property), value))
    name = f"a.{data.draw(st.sampled_from(['nt', 'ttl']))}"
    pyoxigraph.serialize(triples, name)
    networks = read_quietly(name)
    names = [*networks[0].unused, *(c.name for network in networks for c in network)]
    assert any(name.endswith(property.replace("#", "/").split("/")[-1]) for name in names)
