import pytest
from helpers import read_quietly

from qcalc.formats.rdf.extents import Extent, extent_of

POINT, LINE, AREA = Extent.POINT, Extent.LINE, Extent.AREA
PREFIXES = """@prefix : <http://example.org/> .
@prefix geo: <http://www.opengis.net/ont/geosparql#> .
@prefix sf: <http://www.opengis.net/ont/sf#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:dot geo:asWKT "POINT (1 1)" . :line geo:asWKT "LINESTRING (0 0, 1 1)" .
:area geo:asWKT "POLYGON ((0 0, 1 0, 1 1, 0 0))" .
"""


@pytest.mark.parametrize(
    ("text", "extent"),
    [
        ("<http://example.org/crs/POINT> Polygon Z ((0 0 0, 1 0 0, 1 1 0, 0 0 0))", AREA),
        ("SRID=4326;POINTZ(1 2 3)", POINT),
        ("CIRCULARSTRING (0 0, 1 1, 2 0)", LINE),
        ("MULTICURVE (COMPOUNDCURVE ((0 0, 1 1)))", LINE),
        ("CURVEPOLYGON (CIRCULARSTRING (0 0, 1 1, 0 0), LINESTRING (0 0, 1 1))", AREA),
        ("MULTIPOLYGON (EMPTY, ((0 0, 1 0, 1 1, 0 0)))", AREA),
        ("GEOMETRYCOLLECTION (POINT (1 1), POLYGON ((0 0, 1 0, 1 1, 0 0)))", POINT | AREA),
        ("<urn:ogc:def:crs:EPSG::4326> POLYGON EMPTY", POINT),
        ("", POINT),
        ('{"type": "Polygon", "coordinates": []}', POINT),
        ('{"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[0, 1]]}}', LINE),
        (
            "<g:Polygon><g:Ring><g:LineString><g:pos>1</g:pos></g:LineString></g:Ring></g:Polygon>",
            AREA,
        ),
        (
            '<?xml version="1.0"?><gml:CompositeCurve><gml:pos>1</gml:pos></gml:CompositeCurve>',
            LINE,
        ),
        (
            "<Placemark><MultiGeometry><Point>1</Point><Point>2</Point></MultiGeometry></Placemark>",
            POINT,
        ),
        ('<gml:Polygon srsName="EPSG:4326"/>', POINT),
        ("<https://w3id.org/dggs/auspix> CELLLIST ((R1 R2))", Extent.UNKNOWN),
    ],
)
def test_serialisations(text, extent):
    assert extent_of(text) == extent


@pytest.mark.parametrize(
    ("description", "is_region"),
    [
        (":x rdfs:label 'POINT (1 1)' .", True),
        (":x geo:hasGeometry :area, :dot .", True),
        (":x geo:hasGeometry :dot ; geo:hasCentroid :dot .", True),
        (":x geo:hasDefaultGeometry :area ; geo:hasGeometry :line .", True),
        (":x geo:hasGeometry [ a sf:Polygon ], [ a sf:Point ] .", True),
        (":x geo:hasGeometry :area ; :labelAt 'POINT (1 1)'^^geo:wktLiteral .", True),
        (":x geo:hasGeometry :area ; :path 'LINESTRING (0 0, 1 1)'^^geo:wktLiteral .", True),
        (":x geo:asWKT 'POINT (1 1)', 'POLYGON ((0 0, 1 0, 1 1, 0 0))' .", True),
        (":x geo:asWKT 'POLYGON ((0 0, 1 0, 1 1, 0 0))' ; geo:hasGeometry :dot .", True),
        (":x geo:hasGeometry :dot ; :hull 'POLYGON ((0 0, 1 1))'^^geo:wktLiteral .", False),
        (":x a sf:Point ; geo:hasGeometry :area .", False),
        (":x geo:hasGeometry :area, :line .", False),
        (":x geo:hasGeometry :line, :area ; geo:hasBoundingBox :area .", False),
        (
            ":x :at :dot . :at rdfs:subPropertyOf :on . :on rdfs:subPropertyOf geo:hasGeometry .",
            False,
        ),
        (":x geo:hasGeometry [ a :Pin ] . :Pin rdfs:subClassOf sf:Point .", False),
        (":x geo:hasGeometry [ :as 'POINT (1 1)'^^geo:wktLiteral ] .", False),
        (":x geo:hasGeometry [ geo:hasSerialization '<Point>1,1</Point>' ] .", False),
        (":x geo:hasGeometry [ a sf:Polygon ; geo:isEmpty true ] .", False),
        (":x geo:hasGeometry [ geo:dimension 1 ] .", False),
    ],
)
@pytest.mark.parametrize("calculus", ["rcc8", "rcc5"])
def test_features_under_any_mapping(write, calculus, description, is_region):
    mapping = f'calculus = "{calculus}"\nnamespace = "http://example.org/"\n[relations]\nby = "DC"'
    write("a.ttl", f"{PREFIXES} :a :by :b, :x . {description}")
    [network] = read_quietly("a.ttl", mapping=write("m.toml", mapping))
    assert (":x" in network.variables) == is_region
