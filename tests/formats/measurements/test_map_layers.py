"""Names, and the account of what was not used, in every format of maps."""

import json
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
import shapely
from helpers import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st
from map_files import write_layer

import qcalc
from qcalc import QcalcError, QcalcWarning

SQUARES = [shapely.box(0, 0, 1, 1), shapely.box(1, 0, 2, 1)]
SAMPLES = [ROOT / "examples/island.geojson", *sorted(ROOT.glob("tests/samples/*.geojson"))]
FORMATS = ["geojson", "shp", "gpkg"]
HEADINGS = st.from_regex(r"x[a-z]{0,5}q", fullmatch=True)
# Each with whether it could bear on the answer.
VALUES = st.sampled_from(
    [
        *((value, True) for value in [7, 2.5, True, "no", "1999-12-31", "West", "NTPP"]),
        *((value, False) for value in ["A place with a fine view", "https://example.org/a"]),
    ]
)


def collection(ids=(None, None), **columns):
    features = [
        {
            "type": "Feature",
            "id": ids[at],
            "properties": {name: cells[at] for name, cells in columns.items()},
            "geometry": shapely.geometry.mapping(shape),
        }
        for at, shape in enumerate(SQUARES)
    ]
    return {"type": "FeatureCollection", "features": features}


def measured(format, columns, **options):
    with TemporaryDirectory() as folder:
        path = Path(folder, f"a.{format}")
        if format == "geojson":
            path.write_text(json.dumps(collection(**columns)))
        else:
            write_layer(path, SQUARES, **columns)
        return qcalc.qualify(path, **options)


def assert_accounted(read, heading, could_bear):
    with warnings.catch_warnings(action="ignore"):
        network = read()
    assert network.unused == [heading]
    assert [repr(heading) in entry["what"] for entry in network.ignored] == [True] * could_bear
    assert read(ignore=heading, strict=True).unused == [heading]


@settings(max_examples=15)
@given(st.sampled_from(FORMATS), HEADINGS, VALUES)
def test_an_added_column_is_named(format, heading, entry):
    value, could_bear = entry
    columns = {"name": ["West", "East"], heading: [value, value]}
    assert_accounted(lambda **options: measured(format, columns, **options), heading, could_bear)


@settings(max_examples=40)
@given(st.sampled_from(SAMPLES), st.integers(0, 3), HEADINGS, VALUES, st.booleans())
def test_a_member_added_anywhere_is_named(sample, place, heading, entry, is_nested):
    value, could_bear = entry
    whole = json.loads(sample.read_text())
    first = whole["features"][0]
    owner = [whole, first, first["properties"], first["geometry"]][place]
    owner[heading] = {"of": [value]} if is_nested else value
    assert_accounted(lambda **options: qcalc.qualify(whole, **options), heading, could_bear)


@pytest.mark.parametrize("format", FORMATS)
def test_descriptions_and_copies_of_the_name_pass(format):
    columns = {"NAME": ["West", "East"], "label": ["West", "East"], "Shape_Area": [1.0, 1.0]}
    columns |= {"OBJECTID": [4, 5], "owner": ["Ann", "Bo"]}
    assert measured(format, columns, strict=True).unused == list(columns)[1:]


def test_what_programs_add_to_geojson_passes():
    whole = collection("ab", **{"stroke-width": [2, 2], "fill": ["#555555"] * 2})
    whole |= {"name": "2024", "bbox": [0, 0, 2, 1], "totalFeatures": 2}
    whole["crs"] = {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}
    unused = qcalc.qualify(whole, strict=True).unused
    assert unused == ["stroke-width", "fill", "name", "bbox", "totalFeatures"]


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("codes", [[101.0, 102.0], [101, 102], [" 101", "102  "]])
def test_a_name_is_the_same_in_every_format_and_type(format, codes):
    network = measured(format, {"code": codes, "copy": [101.0, 102.0]}, key="code", strict=True)
    assert list(network.variables) == ["101", "102"]


def test_long_ids_keep_their_digits_unless_they_are_floats():
    assert list(qcalc.qualify(collection([2**63 + 1, 5])).variables) == [str(2**63 + 1), "5"]
    with pytest.warns(QcalcWarning, match="may have lost digits"):
        qcalc.qualify(collection([6.177001699582935e17, 5]))


@pytest.mark.parametrize(
    ("ids", "are_rows"),
    [("01", True), ([3, 8], True), (["a.1", "a.2"], True), (["04", "05"], False)],
)
def test_row_numbers_stay_the_names_with_a_remark(ids, are_rows):
    whole = collection(ids, kind=["ward", "ward"], ward_name=["West", "East"])
    network = qcalc.qualify(whole, strict=True)
    assert list(network.variables) == list(map(str, ids))
    assert ("--key ward_name " in network.remarks[-1]) == are_rows


def test_what_is_left_out_gives_no_names():
    whole = collection([0, 1], name=["West", "East"])
    network = qcalc.qualify(whole, ignore="id", strict=True)
    assert (list(network.variables), network.unused) == (["West", "East"], ["id"])
    with pytest.raises(QcalcError, match="which --key needs"):
        qcalc.qualify(whole, ignore="name", key="name")


def test_features_must_have_one_coordinate_system():
    whole = collection("ab")
    for feature, system in zip(whole["features"], ["EPSG:4326", "EPSG:3857"], strict=True):
        feature["crs"] = {"type": "name", "properties": {"name": system}}
    with pytest.raises(QcalcError, match="differ in their coordinate systems"):
        qcalc.qualify(whole)


@pytest.mark.parametrize(
    ("type_", "member"), [("GeometryCollection", "geometries"), ("FeatureCollection", "features")]
)
def test_collections_have_a_limit_of_nesting(type_, member):
    def nested(depth):
        value = shapely.geometry.mapping(SQUARES[0])
        for _ in range(depth):
            value = {"type": type_, member: [value]}
        return value

    with pytest.warns(QcalcWarning, match="no id or name"):
        assert len(qcalc.qualify(nested(100)).variables) == 1
    for depth in (101, 5000):
        with pytest.raises(QcalcError, match="nested more than 100 deep"):
            qcalc.qualify(nested(depth))


@pytest.mark.parametrize(("member", "found"), [(None, "null"), ({}, "an object without a type")])
def test_what_is_no_feature_is_described(member, found):
    with pytest.raises(QcalcError, match=f"found {found}"):
        qcalc.qualify({"type": "FeatureCollection", "features": [member]})
