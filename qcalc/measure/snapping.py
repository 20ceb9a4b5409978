"""Moves borders that nearly coincide onto each other.

The shapes themselves change, and not the relations between them. What is measured afterwards
therefore holds of real regions, and is consistent.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import product
from math import dist
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qcalc.measure.globe import Globe
from qcalc.measure.polygons import import_shapely, region_of

_ROUNDS = 4  # edges are bent repeatedly, since a bent edge may pass near a further corner


def snapped(regions: list[Any], distance: float, globe: Globe | None) -> list[Any]:
    """The snapped regions, all valid. A region narrower than the distance may come back empty."""
    shapely = import_shapely()
    polygons, region_of_polygon = shapely.get_parts(regions, return_index=True)
    rings, polygon_of_ring = shapely.get_rings(polygons, return_index=True)
    corners, ring_of_corner = shapely.get_coordinates(rings, return_index=True)
    on_seam = np.zeros(len(corners), bool)
    if globe:
        limits = np.array([globe.east, globe.north])
        is_near = limits - abs(corners) <= distance
        corners = np.where(is_near, np.copysign(limits, corners), corners)
        on_seam = is_near.any(axis=1)
    anchors, path = _anchored(corners, np.argsort(~on_seam, kind="stable"), distance)
    index = shapely.STRtree(shapely.points(anchors))
    for _ in range(_ROUNDS):
        places, passed = _anchors_passed(anchors, index, path, ring_of_corner, distance)
        if not len(places):
            break
        path = np.insert(path, places + 1, passed)
        ring_of_corner = np.insert(ring_of_corner, places + 1, ring_of_corner[places])
    rings = shapely.linearrings(anchors[path], indices=ring_of_corner)
    polygons = shapely.polygons(rings, indices=polygon_of_ring)
    return list(map(region_of, shapely.multipolygons(polygons, indices=region_of_polygon)))


def _anchored(
    corners: NDArray[Any], order: NDArray[Any], distance: float
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The corners that stay, and for each corner the position among them of where it goes.

    In the order given, a corner goes to the nearest anchor within the distance, or becomes one.
    """
    side = max(distance, abs(corners).max() * np.finfo(float).eps)  # of a cell of the grid
    points = list(map(tuple, corners.tolist()))
    anchors: list[tuple[float, float]] = []
    cells: dict[tuple[int, int], list[int]] = defaultdict(list)
    goals: dict[tuple[float, float], int] = {}
    for point in dict.fromkeys(points[at] for at in order.tolist()):
        column, row = int(point[0] // side), int(point[1] // side)
        around = product(range(column - 1, column + 2), range(row - 1, row + 2))
        near = [(dist(point, anchors[at]), at) for cell in around for at in cells.get(cell, ())]
        if near and min(near)[0] <= distance:
            goals[point] = min(near)[1]
        else:
            goals[point] = len(anchors)
            cells[column, row].append(len(anchors))
            anchors.append(point)
    return np.array(anchors), np.array([goals[point] for point in points])


def _anchors_passed(
    anchors: NDArray[Any], index: Any, path: NDArray[Any], rings: NDArray[Any], distance: float
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The places in the path at which an edge starts that passes near an anchor, and the anchors.

    Each edge is measured from its lower anchor, so that all rings that share it bend it alike.
    """
    places = np.flatnonzero((rings[:-1] == rings[1:]) & (path[:-1] != path[1:]))
    ends = np.sort(np.column_stack([path[places], path[places + 1]]))
    edges, passed = index.query(import_shapely().linestrings(anchors[ends]), "dwithin", distance)
    places, (low, high) = places[edges], ends[edges].T
    direction = anchors[high] - anchors[low]
    along = ((anchors[passed] - anchors[low]) * direction).sum(axis=1)
    is_between = (along > 0) & (along < (direction * direction).sum(axis=1))
    sense = np.where(path[places] == low, 1, -1)
    order = np.lexsort((sense * passed, sense * along, places))
    order = order[is_between[order]]
    return places[order], passed[order]
