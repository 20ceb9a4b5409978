import re
from itertools import combinations, product
from operator import le, lt

import pytest
from helpers import read_quietly

import qcalc
from qcalc.formats.vocabulary import bundled_vocabulary, read_vocabulary

START = """@prefix : <http://example.org/> .
@prefix geo: <http://www.opengis.net/ont/geosparql#> .
@prefix time: <http://www.w3.org/2006/time#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix ecrm: <http://erlangen-crm.org/current/> .
"""


@pytest.fixture
def parse(write):
    return lambda text, *more, **options: read_quietly(
        write("a.ttl", START + text), *more, **options
    )


def said(network):
    return [(c.source, " ".join(c.relation), c.target, c.name) for c in network]


@pytest.mark.parametrize(
    ("text", "calculus", "consistent"),
    [
        (":a a time:ProperInterval ; time:intervalMeets :b .", "allen", True),
        (":a a time:Instant ; time:intervalMeets :b .", "point_interval", False),
        (":a time:intervalMeets :b ; time:before :b .", "point_interval", False),
        (":a time:intervalBefore :b . :b time:after :a .", "point_interval", True),
        (":a a time:Interval ; time:hasBeginning :t ; time:hasEnd :t .", "point_interval", True),
        (
            ":a a time:ProperInterval ; time:hasBeginning :t ; time:hasEnd :t .",
            "point_interval",
            False,
        ),
        (":a time:inside :t ; time:hasEnd :t .", "point_interval", False),
        (
            "time:Instant owl:equivalentClass :T . :a a :T ; time:inside :t .",
            "point_interval",
            False,
        ),
        (":a time:before :b ; time:notDisjoint :b .", "point_interval", False),
        (":T rdfs:subClassOf time:Instant . :a a :T ; time:inside :t .", "point_interval", False),
        (":a ecrm:P86_falls_within :b ; time:intervalEquals :b .", "allen", True),
        (":a ecrm:P120i_occurs_after :b ; time:before :b .", "point_interval", False),
    ],
)
def test_time(parse, text, calculus, consistent):
    [network] = parse(text)
    assert network.calculus.name == calculus
    expected = qcalc.Status.CONSISTENT if consistent else qcalc.Status.INCONSISTENT
    assert qcalc.solve(network).status is expected


def test_the_extension_of_owl_time_says_what_its_definitions_do():
    definitions = {
        "equals": lambda a, b: a == b,
        "hasInside": lambda a, b: a[0] <= b[0] and b[1] <= a[1] and a != b,
        "disjoint": lambda a, b: a[1] < b[0] or b[1] < a[0],
        "notDisjoint": lambda a, b: a[1] >= b[0] and b[1] >= a[0],
    }
    spans = {f"{start}{end}": (start, end) for start in range(4) for end in range(start, 4)}
    measured = qcalc.qualify(spans, "point_interval")
    labels = bundled_vocabulary("owl-time-instants").relations
    for (name, holds), a, b in product(definitions.items(), spans, spans):
        [relation] = measured[a, b]
        assert (relation in labels[name].split()) == holds(spans[a], spans[b])


@pytest.mark.parametrize(
    ("more", "ignored"),
    [
        (":a a time:ProperInterval . :z a time:Instant .", []),
        (":a a time:Instant .", ["type of a resource that allen has no sort for"]),
    ],
)
def test_an_instant_is_no_interval_in_silence(parse, more, ignored):
    [network] = parse(f":a time:intervalMeets :b . {more}", "allen")
    assert [entry["what"] for entry in network.ignored] == ignored


@pytest.mark.parametrize(
    ("axiom", "holds"),
    [
        ("rdfs:subPropertyOf time:before", True),
        ("owl:inverseOf time:intervalAfter", True),
        ("owl:inverseOf time:intervalMeets", False),
        ("rdfs:subPropertyOf [ rdfs:subPropertyOf time:after ]", False),
    ],
)
def test_an_axiom_against_a_vocabulary_is_reported(parse, axiom, holds):
    [network] = parse(f":a time:intervalBefore :b . time:intervalBefore {axiom} .")
    reported = [{"what": "axiom that redefines time:intervalBefore", "count": 1}]
    assert (len(network), network.ignored) == (1, [] if holds else reported)


def test_a_chosen_calculus_of_time(parse):
    text = ":a time:intervalMeets :b ; time:hasEnd :t ."
    assert len(parse(text, "point_interval")[0]) == 2
    assert parse(text, "allen")[0].ignored == [{"what": "time:hasEnd", "count": 1}]


def test_the_primitives_of_cidoc_say_what_their_names_do():
    pattern = r"P\d+i?_(start|end)s_(.*)_the_(start|end)_of"
    labels = bundled_vocabulary("cidoc-crm").relations
    names = [found for name in labels if (found := re.fullmatch(pattern, name))]
    assert len(names) == 16
    spans = {f"{start}{end}": (start, end) for start, end in combinations(range(4), 2)}
    measured = qcalc.qualify(spans)
    ends = {"start": 0, "end": 1}
    for found in names:
        compare = le if "with" in found[2] else lt
        expected = set()
        for a, b in product(spans, repeat=2):
            times = [spans[a][ends[found[1]]], spans[b][ends[found[3]]]]
            if compare(*(times if "before" in found[2] else reversed(times))):
                expected.update(measured[a, b])
        assert set(labels[found[0]].split()) == expected, found[0]


def test_axioms_are_followed_and_named(parse):
    [network] = parse(
        ":holds owl:inverseOf :in . :in rdfs:subPropertyOf geo:sfWithin ."
        ":has owl:equivalentProperty :holds . :town :has :park ."
    )
    name = ":has owl:equivalentProperty :holds owl:inverseOf :in rdfs:subPropertyOf geo:sfWithin"
    assert said(network) == [(":park", "TPP NTPP EQ", ":town", name)]


def test_a_wider_property_has_no_meaning(parse):
    [network] = parse("geo:sfTouches rdfs:subPropertyOf :near . :a :near :b ; geo:sfDisjoint :b .")
    assert len(network) == 1


def test_a_property_has_the_meanings_of_all_above_it(parse):
    [network] = parse(":is rdfs:subPropertyOf geo:sfWithin, geo:sfContains . :a :is :b .")
    assert list(network[":a", ":b"]) == ["EQ"]


def test_identities_are_followed_through_chains_but_not_outwards(parse):
    space, time = parse(
        ":a geo:sfDisjoint :b . :a time:intervalIn :c ."
        ":a owl:sameAs :x, :page . :b owl:sameAs :x . :page owl:sameAs :copy ."
    )
    assert said(space)[1:] == [(":a", "EQ", ":x", "owl:sameAs"), (":b", "EQ", ":x", "owl:sameAs")]
    assert len(time) == 1
    assert space.ignored == [{"what": "owl:sameAs", "count": 1}]


def test_a_bundled_mapping_goes_by_its_name_unless_a_file_has_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert read_vocabulary("neogeo").relations["PP"] == "TPP NTPP"
    (tmp_path / "neogeo").write_text('calculus = "pa"\n[relations]\nPP = "<"\n')
    assert read_vocabulary("neogeo").relations == {"PP": "<"}
