import warnings

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import seeds

import qcalc
from qcalc import QcalcWarning, Status


@settings(max_examples=150)
@given(seeds, st.booleans(), st.sampled_from([0, 0, 0.05]))
def test_what_is_measured_is_consistent(random, as_decimals, tolerance):
    """Triangles with further corners on their sides, which floats miss by a hair."""
    x, y = random.randint(1, 5), random.randint(1, 5)

    def triangle():
        shift = random.choice([0, 0, 0, 10, 50])
        steps = sorted({0, 6, *random.sample(range(6), random.randint(0, 2))})
        corners = [*((shift + step * x, step * y) for step in steps), (shift, 6 * y)]
        scaled = (lambda c: c / 10) if as_decimals else (lambda c: c * 0.1)
        return shapely.Polygon([(scaled(a), scaled(b)) for a, b in corners])

    shapes = {number: triangle() for number in range(6)}
    with warnings.catch_warnings(action="ignore"):
        network = qcalc.qualify(shapes, "rcc8_qs", tolerance=tolerance)
    assert qcalc.solve(network).status is Status.CONSISTENT
    if as_decimals and not tolerance:
        assert all(c.relation <= "=" for c in network)


def test_heights_and_parts_without_area_are_reported():
    box = shapely.box(0, 0, 1, 1)
    shapes = {
        "a": shapely.force_3d(box),
        "b": shapely.GeometryCollection([box, shapely.Point(5, 5)]),
    }
    with pytest.warns(QcalcWarning):
        network = qcalc.qualify(shapes)
    assert list(network["a", "b"]) == ["EQ"]
    whats = [entry["what"] for entry in network.ignored]
    assert whats == ["geometry's heights", "point or line in a collection"]


def test_the_members_of_a_collection_may_overlap():
    halves = shapely.GeometryCollection([shapely.box(0, 0, 2, 1), shapely.box(1, 0, 3, 1)])
    network = qcalc.qualify({"a": halves, "b": shapely.box(0, 0, 3, 1)}, "rcc8_qs", strict=True)
    assert list(network["a", "b"]) == ["EQ,="]


def test_collections_have_a_limit_of_nesting():
    shape = square = shapely.box(0, 0, 1, 1)
    for _ in range(100):
        shape = shapely.GeometryCollection([shape])
    assert list(qcalc.qualify({"a": shape, "b": square})["a", "b"]) == ["EQ"]
    with pytest.raises(qcalc.QcalcError, match="nested more than 100 deep"):
        qcalc.qualify({"a": shapely.GeometryCollection([shape])})
