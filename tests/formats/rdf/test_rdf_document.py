import pickle

import pyoxigraph
import pytest
from helpers import read_quietly

import qcalc
from qcalc.model.network import statements_of

pytestmark = pytest.mark.filterwarnings("ignore::qcalc.QcalcWarning")

START = """@prefix : <http://example.org/> . @prefix geo: <http://www.opengis.net/ont/geosparql#> .
@prefix time: <http://www.w3.org/2006/time#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
"""
RIGHT = """:shed :name "Schuppen"@de ; geo:hasGeometry [ geo:asWKT "POLYGON((5 5,6 5,6 6,5 5))" ] .
:garden geo:asWKT "POLYGON((0 0,1 0,1 1,0 0))" ; geo:sfDisjoint :shed .
:holds owl:inverseOf geo:sfWithin . :late time:inXSDgYear "2020" .
"""


def quads(path):
    dataset = pyoxigraph.Dataset(pyoxigraph.parse(path=path))
    dataset.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    return set(dataset)


def repaired(path, **options):
    networks = pickle.loads(pickle.dumps(read_quietly(path, **options)))
    return [qcalc.repair(network).repaired for network in networks]


@pytest.mark.parametrize("format", ["ttl", "nt", "nq", "trig", "rdf", "jsonld"])
def test_only_the_dropped_triples_go(write, tmp_path, format):
    wrong = ":garden :holds :shed . [ time:inXSDgYear '2010' ; time:after :late ] ."
    out = tmp_path / f"out.{format}"
    qcalc.write_networks(out, repaired(write("a.ttl", START + RIGHT + wrong), measure=True))
    assert quads(out) == quads(write("b.ttl", START + RIGHT + "[ time:inXSDgYear '2010' ] ."))


@pytest.mark.parametrize(("group_by", "left"), [("graph", ":a geo:sfDisjoint :b ."), (None, "")])
def test_named_graphs_stay(write, tmp_path, group_by, left):
    text = START + ":g {:a geo:sfEquals :b ; geo:sfWithin :b . %s} :h {:a :name 'a' . %s}"
    wrong = ":a geo:sfDisjoint :b ."
    out = tmp_path / "out.nq"
    qcalc.write_networks(out, repaired(write("a.trig", text % (wrong, wrong)), group_by=group_by))
    assert quads(out) == quads(write("b.trig", text % ("", left)))


def test_statements_added_since_are_written_too(write, tmp_path):
    [network] = read_quietly(write("a.ttl", START + RIGHT))
    network.add(":pond", "NTPP", ":garden")
    qcalc.write_networks(tmp_path / "out.trig", qcalc.repair(network).repaired)
    expected = write("b.ttl", START + RIGHT + ":pond geo:rcc8ntpp :garden .")
    assert quads(tmp_path / "out.trig") == quads(expected)


def test_instants_are_written_as_statements(write, tmp_path):
    path = write("a.ttl", START + ":t a time:Instant . :a time:intervalIn :b ; time:hasEnd :t .")
    qcalc.write_networks(tmp_path / "out.ttl", read_quietly(path))
    assert quads(tmp_path / "out.ttl") == quads(path)


def test_a_repair_of_a_large_map_keeps_its_document(write, tmp_path, monkeypatch, recwarn):
    monkeypatch.setattr("qcalc.measure.listing.ALL_PAIRS", 2)
    squares = "".join(
        f':p{x} geo:hasGeometry [ geo:asWKT "POLYGON(({x} 0,{x + 1} 0,{x + 1} 1,{x} 0))" ] .\n'
        for x in (0, 3, 6)
    )
    prefixes = "@prefix : <http://a/> . @prefix geo: <http://www.opengis.net/ont/geosparql#> .\n"
    file = write("map.ttl", prefixes + squares + ":p0 geo:sfWithin :p6 .")
    [network] = qcalc.read_networks(file, measure=True)
    assert statements_of(network).far_pairs
    qcalc.write_networks("out.nt", qcalc.repair(network).repaired)
    written = (tmp_path / "out.nt").read_text()
    assert (written.count("\n"), written.count("asWKT"), len(recwarn)) == (6, 3, 0)
