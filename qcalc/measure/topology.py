"""The RCC8 relations between regions, in the plane or on the globe."""

from __future__ import annotations

from typing import Any

import numpy as np

from qcalc.measure.globe import Globe
from qcalc.measure.polygons import import_shapely, polygons_of
from qcalc.model.packed import Pair

_ROUNDING = 8 * np.finfo(float).eps  # of a distance, relative to the largest coordinate


def near_pairs(shapes: list[Any], tolerance: float, globe: Globe | None = None) -> list[Pair]:
    """All pairs that may be other than DC, in order."""
    if not shapes:
        return []
    index = import_shapely().STRtree(shapes)
    if tolerance:
        tolerance = _with_rounding(tolerance, shapes)
        found = index.query(shapes, "dwithin", tolerance)
    else:
        found = index.query(shapes, "intersects")
    pairs = [(u, v) for u, v in found.T.tolist() if u < v]
    return sorted(globe.pairs_across_seam(shapes, tolerance).union(pairs) if globe else pairs)


def relations_between(a: Any, b: Any, tolerance: float, globe: Globe | None = None) -> str:
    """The exact relation, and those that moving borders by the tolerance could give.

    A relation is left out only for a point whose distance rules it out. Buffers merely propose
    such points, since they have chords for arcs and simplify their input.
    """
    exact = _in_plane(a.relate(b))
    if tolerance:
        tolerance = _with_rounding(tolerance, [a, b])
    if globe and not globe.at_seam([a, b], tolerance):
        globe = None
    if globe:
        exact = _on_globe(exact, a, b, globe)
    if not tolerance:
        return exact
    all_of_a, all_of_b = (globe.continued(a), globe.continued(b)) if globe else (a, b)
    at_pole = globe and globe.share_a_pole(a, b, tolerance)
    if not at_pole and not all_of_a.boundary.dwithin(all_of_b.boundary, tolerance):
        return exact
    inside = not _sticks_out(a, all_of_b, tolerance, globe)
    around = not _sticks_out(b, all_of_a, tolerance, globe)
    possible = {
        "DC EC": not _is_wider(all_of_a.intersection(all_of_b), tolerance),
        "TPP NTPP": inside,
        "TPPI NTPPI": around,
        "EQ": inside and around,
    }
    return " ".join([exact, "PO", *(names for names, holds in possible.items() if holds)])


def _with_rounding(tolerance: float, shapes: list[Any]) -> float:
    """The tolerance plus a rounding error, so that a distance equal to it counts as within."""
    largest = abs(import_shapely().bounds(shapes)).max()
    return float(tolerance + _ROUNDING * (largest + tolerance))


def _sticks_out(part: Any, whole: Any, distance: float, globe: Globe | None) -> bool:
    """Whether a point of the part is found that is further than the distance from the whole."""
    shapely = import_shapely()

    def has_far_point(corners: Any) -> bool:
        if globe:
            corners = corners[globe.distances_over_poles(corners, whole) > distance]
        return any(not whole.dwithin(point, distance) for point in shapely.points(corners))

    corners = shapely.get_coordinates(part)
    if has_far_point(corners[[*corners.argmin(axis=0), *corners.argmax(axis=0)]]):
        return True  # as most neighbours show, without the cost of a buffer
    rest = polygons_of(part.difference(whole.buffer(distance)))
    return has_far_point(shapely.get_coordinates([*shapely.point_on_surface(rest), *rest]))


def _is_wider(overlap: Any, width: float) -> bool:
    """Whether a disc is found in the overlap whose diameter is more than the width."""
    for polygon in polygons_of(overlap):
        centres = import_shapely().point_on_surface(polygons_of(polygon.buffer(-width / 2)))
        if any(polygon.contains(c) and polygon.boundary.distance(c) > width / 2 for c in centres):
            return True
    return False


def _in_plane(matrix: str) -> str:
    """The relation from a DE-9IM matrix: a's interior, boundary and exterior against b's."""
    interiors_meet = matrix[0] != "F"
    borders_meet = matrix[4] != "F"
    a_sticks_out = matrix[2] != "F"
    b_sticks_out = matrix[6] != "F"
    if not interiors_meet:
        return "EC" if borders_meet else "DC"
    if a_sticks_out == b_sticks_out:
        return "PO" if a_sticks_out else "EQ"
    part = "TPP" if borders_meet else "NTPP"
    return f"{part}I" if a_sticks_out else part


def _on_globe(in_plane: str, a: Any, b: Any, globe: Globe) -> str:
    """Joining the seam changes which borders meet, and nothing about interiors."""
    if in_plane == "DC" and globe.meet_across_seam(a, b):
        return "EC"
    if in_plane == "TPP" and not globe.is_tangential(a, b):
        return "NTPP"
    if in_plane == "TPPI" and not globe.is_tangential(b, a):
        return "NTPPI"
    return in_plane
