"""A label under a tolerance has every relation that moving a border so far can give."""

from math import cos, pi, sin

import pytest
import shapely
from hypothesis import given, settings
from shapely import Polygon, box
from strategies import seeds

import qcalc

SQUARE = box(0, 0, 1000, 1000)
SPIKE = Polygon([(500, 500), (900, 500), (1300, 1400), (500, 900)])  # its tip is 500 from SQUARE


def label(a, b, calculus="rcc8", **options):
    return set(qcalc.qualify({"a": a, "b": b}, calculus, **options)["a", "b"])


@pytest.mark.parametrize(("tolerance", "fits"), [(499.9, False), (500, True), (500.4, True)])
def test_the_tolerance_reaches_around_a_corner(tolerance, fits):
    assert ("TPP" in label(SPIKE, SQUARE, tolerance=tolerance)) == fits
    assert ("TPPI" in label(SQUARE, SPIKE, tolerance=tolerance)) == fits


@pytest.mark.parametrize(("tolerance", "fits"), [(95, False), (100, True)])
def test_the_middle_of_a_hole_counts(tolerance, fits):
    ring = SQUARE.difference(box(400, 400, 600, 600))
    assert ("EQ" in label(SQUARE, ring, tolerance=tolerance)) == fits


@pytest.mark.parametrize(("tolerance", "parts"), [(499, False), (500, True)])
def test_an_overlap_as_wide_as_the_tolerance_may_vanish(tolerance, parts):
    tilted = Polygon([(0, 0), (3000, 4000), (2200, 4600), (-800, 600)])
    shifted = shapely.transform(tilted, lambda corners: corners + (400, -300))  # noqa: RUF005
    assert ("EC" in label(tilted, shifted, tolerance=tolerance)) == parts


@settings(max_examples=60)
@given(seeds)
def test_a_region_that_is_moved_by_the_tolerance_may_be_the_same(random):
    count = random.randint(3, 40)
    radii = [random.uniform(9, 10) for _ in range(count)]
    turn = 2 * pi / count
    shape = Polygon([(r * cos(at * turn), r * sin(at * turn)) for at, r in enumerate(radii)])
    angle, distance = random.uniform(0, 2 * pi), random.uniform(0.1, 25)
    offset = (distance * cos(angle), distance * sin(angle))
    moved = shapely.transform(shape, lambda corners: corners + offset)
    assert "EQ" in label(shape, moved, tolerance=distance)


def test_a_small_region_grows_at_its_corners():
    small, large = box(0, 0, 0.1, 0.1), box(100, 0, 150, 50)
    assert "DC,>" in label(small, box(100, 0, 101, 1), "rcc8_qs", tolerance=1)
    assert label(small, large, "rcc8_qs", tolerance=1) == {"DC,<"}
    specks = shapely.MultiPolygon([box(3 * at, 0, 3 * at + 0.01, 0.01) for at in range(30)])
    assert "DC,>" in label(specks, box(100, 0, 108, 8), "rcc8_qs", tolerance=1)


def test_the_tolerance_reaches_over_a_pole():
    near_pole, wedge = box(100, 89.8, 110, 89.9), box(0, 80, 10, 90)
    assert "NTPP" in label(near_pole, wedge, geographic=True, tolerance=0.5)
    assert "NTPP" not in label(near_pole, wedge, geographic=True, tolerance=0.15)


def test_a_vast_tolerance_allows_everything():
    assert len(label(SPIKE, SQUARE, tolerance=1e300)) == 8
