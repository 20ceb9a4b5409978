import json

import pytest
from helpers import read_quietly

import qcalc

GEO = "http://www.opengis.net/ont/geosparql#"
WITHIN = f"<{GEO}rcc8ntpp>"
TRIPLE = f"<http://e/a> {WITHIN} <http://e/b> .\n"
SYNTAXES = ["ttl", "trig", "nt", "nq"]


@pytest.mark.parametrize("suffix", SYNTAXES)
@pytest.mark.parametrize(
    "rest",
    [
        ' .\n_:c <http://e/p> "x" .\n',
        " .\n" + TRIPLE,
        " .\r\n# <http://e/c>\r\n.",
        " ; <http://e/q> .",
        "",
    ],
)
def test_an_unclosed_iri_is_refused(write, suffix, rest):
    path = write(f"a.{suffix}", f"{TRIPLE}<http://e/é> <http://e/p> <http://e/page{rest}")
    with pytest.raises(qcalc.QcalcError, match=":2:27: the IRI '<http://e/page' is not closed"):
        read_quietly(path)


@pytest.mark.parametrize("suffix", SYNTAXES)
@pytest.mark.parametrize("iri", ["http://e/a b", "http://e/%zz", "http://e/{<x}", "http://e/\n"])
def test_an_invalid_iri_is_read_with_a_warning(write, suffix, iri):
    harmless = '# a < b\n<http://e/a> <http://e/label> "it\'s \\" < #" .\n'
    path = write(f"a.{suffix}", f"{TRIPLE}<http://e/b> {WITHIN} <{iri}> .\n{harmless}")
    with pytest.warns(qcalc.QcalcWarning, match=f"a.{suffix}:2:.*not valid RDF"):
        [network] = qcalc.read_networks(path, strict=True)
    assert len(network) == 2


def test_an_invalid_iri_in_json_loses_no_statement(write):
    node = {"@id": "http://e/a b", f"{GEO}rcc8ec": {"@id": "http://e/c"}, "note": "draft"}
    with pytest.warns(qcalc.QcalcWarning, match="not valid RDF.*'http://e/a b'"):
        [network] = qcalc.read_networks(write("a.jsonld", json.dumps(node)))
    assert (len(network), network.unused) == (1, ["note"])


def test_a_string_over_several_lines_is_a_guess(write):
    path = write("a.ttl", f'{TRIPLE}<http://e/a> <http://e/label> "a .\n{TRIPLE}" .')
    assert len(read_quietly(path)) == 1
    with pytest.raises(qcalc.QcalcError, match=":2: a string runs over several lines"):
        read_quietly(path, strict=True)


def triple_terms(depth):
    return f"{TRIPLE}_:a <a:p> {'<<( _:a <a:p> ' * depth}_:a{' )>>' * depth} ."


def json_objects(depth):
    return '{"a:p":' * (depth - 1) + f'{{"{GEO}rcc8ec": {{"@id": "a:b"}}}}' + "}" * (depth - 1)


def json_terms(depth):
    context = {f"t{i}": f"t{i + 1}:x" for i in range(depth)} | {f"t{depth}": "http://e/"}
    return json.dumps({"@context": context, f"{GEO}rcc8ec": {"@id": "a:b"}})


def geometry(opening, core, closing):
    literal = lambda depth: json.dumps(opening * depth + core + closing * depth)  # noqa: E731
    return lambda depth: f"{TRIPLE}<http://e/a> <{GEO}hasSerialization> {literal(depth)} ."


POLYGON = '{"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}'


@pytest.mark.parametrize(
    ("suffix", "nested"),
    [
        *((suffix, triple_terms) for suffix in SYNTAXES),
        ("jsonld", json_objects),
        ("jsonld", json_terms),
        ("nt", geometry("GEOMETRYCOLLECTION(", "POLYGON((0 0,1 0,1 1,0 0))", ")")),
        ("nt", geometry("<MultiGeometry>", "<Polygon>1</Polygon>", "</MultiGeometry>")),
        ("nt", geometry('{"type": "GeometryCollection", "geometries": [', POLYGON, "]}")),
    ],
)
def test_nesting_is_limited(write, suffix, nested):
    assert read_quietly(write(f"a.{suffix}", nested(90)), measure=True)
    with pytest.raises(qcalc.QcalcError, match=rf"a\.{suffix}.* more than 256 deep"):
        read_quietly(write(f"a.{suffix}", nested(300)), measure=True)


def test_blank_nodes_and_lists_nest_to_any_depth(write):
    text = f"{TRIPLE}<http://e/a> <a:p> {'[ <a:p> ( ' * 2000}7{' ) ]' * 2000} ."
    [network] = read_quietly(write("a.ttl", text))
    assert network.ignored == [{"what": "a:p", "count": 2001}]
