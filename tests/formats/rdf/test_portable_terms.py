import json
from pathlib import Path
from xml.dom import minidom

import pyoxigraph
import pytest
from helpers import read_quietly
from hypothesis import given, settings
from hypothesis import strategies as st

import qcalc

pytestmark = pytest.mark.filterwarnings("ignore::qcalc.QcalcWarning")

GEO = "http://www.opengis.net/ont/geosparql#"
WITHIN = f"<{GEO}rcc8ntpp>"
SUFFIXES = ["ttl", "nt", "nq", "trig", "rdf", "jsonld"]

iris = st.builds(
    "<{}{}>".format,
    st.sampled_from(["http://e/", "http://e f/", "", "#", "../", "./", "?", "tag:", "/"]),
    st.sampled_from(["a", "", "1", "a b", "a%20b", "%", "{a}", "é", "a#b#c", "a:b", "b/c", "[a]"]),
)
nodes = iris | st.sampled_from(["_:a", "_:1", "_:a.b"])
literals = st.sampled_from(['"a"', '"a"@en', '"a"@abcdefghijk', '"\\u0001"', '"a\nb"'])
values = nodes | literals | iris.map('"a"^^{}'.format)
statements = st.lists(st.tuples(nodes, st.just(WITHIN), nodes), min_size=1, max_size=3)
others = st.lists(st.tuples(nodes, iris | st.just("a"), values), max_size=3)


def repaired(path):
    [network] = read_quietly(path)
    return qcalc.repair(network).repaired


@settings(max_examples=120)
@given(statements, others, st.sampled_from(SUFFIXES), st.booleans())
def test_what_is_written_is_valid_and_has_no_path(write, stated, more, suffix, as_repair):
    lines = [" ".join(triple) + " ." for triple in (*stated, *more, ("<x:a>", WITHIN, "<x:b>"))]
    path = write("a.ttl", "\n".join(["@prefix : <#> . @prefix up: <../> .", *lines]))
    network = repaired(path) if as_repair else read_quietly(path)[0]
    out = Path(f"out.{suffix}")
    try:
        qcalc.write_networks(out, network)
    except qcalc.QcalcError as error:
        assert as_repair and "RDF/XML cannot hold" in error.message
        return
    strict, lenient = (
        list(pyoxigraph.parse(path=out, base_iri="http://base/a/b", lenient=lenient))
        for lenient in (False, True)
    )
    assert len(strict) == len(lenient)
    if suffix == "rdf":
        minidom.parse(str(out))
    assert not any(folder in out.read_text() for folder in Path.cwd().parts[-2:])
    [again] = read_quietly(out)
    assert len(again) == len(network)
    assert len(again.variables) == len({v for c in network for v in (c.source, c.target)})


@pytest.mark.parametrize("suffix", ["ttl", "trig", "rdf", "jsonld"])
def test_relative_iris_stay_relative(write, suffix):
    photo = Path("photo.jpg").absolute().as_uri()
    text = f"<#shed> {WITHIN} <../b.ttl#garden>, <c/d>, <> ; <http://e/photo> <{photo}> ."
    qcalc.write_networks(f"out.{suffix}", repaired(write("a.ttl", text)))
    before, after = (
        set(pyoxigraph.parse(path=name, base_iri="http://base/x/y/z"))
        for name in ("a.ttl", f"out.{suffix}")
    )
    assert before == after


def test_what_follows_names_the_resources_of_its_source(write):
    [network] = read_quietly(write("a.ttl", f"<#shed> {WITHIN} <#garden> ."))
    qcalc.write_networks("out.ttl", network)
    assert "<a.ttl#shed> geo:rcc8ntpp <a.ttl#garden> ." in Path("out.ttl").read_text()
    assert read_quietly("out.ttl")[0].variables == network.variables


def test_changes_are_reported(write):
    node = {"@id": "#a", f"{GEO}rcc8ec": {"@id": "http://e/b c"}, "note": "draft"}
    network = repaired(write("a.jsonld", json.dumps(node)))
    with pytest.warns(qcalc.QcalcWarning) as warned:
        qcalc.write_networks("out.nt", network)
    assert Path("out.nt").read_text() == f"<urn:qcalc:%23a> <{GEO}rcc8ec> <http://e/b%20c> .\n"
    named = [str(warning.message).split(" (")[-1] for warning in warned]
    assert named == ["'note')", "'http://e/b c')", "'#a')"]
