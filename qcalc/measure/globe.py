"""Longitude and latitude: a rectangle whose sides are one meridian, and whose ends are points.

The seam is the rectangle's border: the antimeridian and the poles.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import combinations
from math import ceil, floor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qcalc.errors import QcalcError, shorten
from qcalc.measure.polygons import import_shapely, parts_of, polygons_of, region_of, union_of
from qcalc.model.packed import Pair

_LIMITS = np.array([180.0, 90.0])
_OVERSHOOT = 1e-9  # degrees by which rounding takes the corners of published maps over the limits
_SKETCH_REACH = 20
_SKETCH_PLACES = 1


def looks_geographic(shapes: list[Any]) -> bool:
    """Round numbers close to (0, 0) are a sketch, and no map of the Gulf of Guinea."""
    shapely = import_shapely()
    reach = abs(shapely.bounds(shapes).reshape(-1, 2))
    if (reach > _LIMITS + _OVERSHOOT).any():
        return False
    if (reach > _SKETCH_REACH).any():
        return True
    corners = shapely.get_coordinates(shapes)
    return not np.allclose(corners, corners.round(_SKETCH_PLACES), rtol=0, atol=_OVERSHOOT)


def in_degrees(name: object, shape: Any) -> Any:
    """The shape without overshoot. Longitudes may also run from 0 to 360."""

    def checked(corners: NDArray[Any]) -> NDArray[Any]:
        corners = np.where(
            abs(abs(corners) - _LIMITS) <= _OVERSHOOT, np.sign(corners) * _LIMITS, corners
        )
        for x, y in corners[(abs(corners) > (360, 90)).any(axis=1)][:1]:
            cause = f"{shorten(str(name))} has a corner at ({x:g}, {y:g})"
            raise QcalcError(f"--geographic needs longitude and then latitude in degrees; {cause}")
        return corners

    return import_shapely().transform(shape, checked)


class Globe:
    """The Earth, in coordinates that are degrees times `scale`."""

    def __init__(self, scale: int) -> None:
        self.east = 180.0 * scale
        self.north = 90.0 * scale
        self.turn = 360.0 * scale
        self._world = import_shapely().box(-self.east, -self.north, self.east, self.north)

    def cut(self, shape: Any) -> Any:
        """The shape cut at the antimeridian; the very same object if it needs no cut."""
        west, _, east, _ = shape.bounds
        if shape.is_empty or (east - west <= self.east and max(-west, east) <= self.east):
            return shape
        polygons = polygons_of(shape)
        pieces = [self._cut_polygon(polygon) for polygon in polygons]
        if all(piece is polygon for piece, polygon in zip(pieces, polygons, strict=True)):
            return shape
        others = [part for part in parts_of(shape) if part.geom_type != "Polygon"]
        return import_shapely().GeometryCollection([*pieces, *others])

    def at_seam(self, shapes: list[Any], distance: float) -> list[int]:
        """The positions of the shapes that come that close to the antimeridian or to a pole."""
        reach = abs(import_shapely().bounds(shapes).reshape(-1, 4)) + distance
        return np.flatnonzero((reach >= [self.east, self.north] * 2).any(axis=1)).tolist()

    def pairs_across_seam(self, shapes: list[Any], distance: float) -> set[Pair]:
        """The pairs of shapes within the distance over the antimeridian or at a pole."""
        shapely = import_shapely()
        seam = self.at_seam(shapes, distance)
        if not seam:
            return set()
        outer = [shapes[u] for u in seam]
        shifted = [self._shifted(shape, 1) for shape in outer]
        found = shapely.STRtree(outer).query(shifted, "dwithin", distance)
        pairs = {
            (seam[min(pair)], seam[max(pair)]) for pair in found.T.tolist() if pair[0] != pair[1]
        }
        _, souths, _, norths = shapely.bounds(outer).T
        for gaps in (self.north - norths, self.north + souths):
            polar = combinations(np.flatnonzero(gaps <= distance).tolist(), 2)
            pairs.update((seam[i], seam[j]) for i, j in polar if gaps[i] + gaps[j] <= distance)
        return pairs

    def meet_across_seam(self, a: Any, b: Any, distance: float = 0) -> bool:
        return self.share_a_pole(a, b, distance) or any(
            west.bounds[0] + self.turn - east.bounds[2] <= distance
            and self._shifted(west, 1).dwithin(east, distance)
            for west, east in ((a, b), (b, a))
        )

    def share_a_pole(self, a: Any, b: Any, distance: float) -> bool:
        _, south_a, _, north_a = a.bounds
        _, south_b, _, north_b = b.bounds
        return bool(2 * self.north - max(north_a + north_b, -south_a - south_b) <= distance)

    def distances_over_poles(self, points: NDArray[Any], shape: Any) -> NDArray[Any]:
        """The distance from each row of x and y to the shape, by way of the nearer pole."""
        _, south, _, north = shape.bounds
        reach = np.maximum(points[:, 1] + north, -points[:, 1] - south)
        distances: NDArray[Any] = 2 * self.north - reach
        return distances

    def is_tangential(self, part: Any, whole: Any) -> bool:
        """Whether the part touches what lies outside the whole. A cut is no border."""
        outside = self._world.difference(whole)
        if outside.is_empty:
            return False
        return part.intersects(outside) or self.meet_across_seam(part, outside)

    def continued(self, region: Any) -> Any:
        """The region with its copies to the east and west, for distances over the antimeridian."""
        return union_of([self._shifted(region, turns) for turns in (-1, 0, 1)])

    def boxes(self, regions: list[Any]) -> NDArray[Any]:
        """Bounds from west to east. If one spans over 180°, the map is opened at its widest gap."""
        shapely = import_shapely()
        boxes: NDArray[Any] = shapely.bounds(regions).reshape(-1, 4)
        if (boxes[:, 2] - boxes[:, 0] <= self.east).all():
            return boxes
        parts, owners = shapely.get_parts(regions, return_index=True)
        wests, easts = shapely.bounds(parts)[:, 0::2].T
        order = np.argsort(wests)
        reached = np.maximum.accumulate(easts[order])
        gaps = np.append(wests[order][1:], wests.min() + self.turn) - reached
        if gaps.max() <= 0:
            cause = "the regions go all around the Earth, so none is west of another"
            raise QcalcError(f"{cause}; without --geographic their boxes are taken as drawn")
        shifts = np.where(easts <= reached[gaps.argmax()], self.turn, 0)
        boxes[:, 0::2] = np.inf, -np.inf
        np.minimum.at(boxes[:, 0], owners, wests + shifts)
        np.maximum.at(boxes[:, 2], owners, easts + shifts)
        return boxes

    def _shifted(self, shape: Any, turns: int) -> Any:
        offset = np.array([turns * self.turn, 0])
        return import_shapely().transform(shape, lambda corners: corners + offset)

    def _cut_polygon(self, polygon: Any) -> Any:
        rings = [polygon.exterior, *polygon.interiors]
        corners = [import_shapely().get_coordinates(ring) for ring in rings]
        turns = list(map(self._turns, corners))
        if abs(corners[0][:, 0]).max() <= self.east and not any(map(np.any, turns)):
            return polygon
        # The holes of a ring around a pole are on the side of the same pole.
        pole = self._nearer_pole(corners[0], turns[0])
        shell, *holes = (self._enclosed(*ring, pole) for ring in zip(corners, turns, strict=True))
        if holes and turns[0][-1]:
            return shell.symmetric_difference(union_of(holes))
        return shell.difference(union_of(holes)) if holes else shell

    def _turns(self, corners: NDArray[Any]) -> NDArray[Any]:
        """For each corner of a ring, how often it has jumped eastward over the antimeridian."""
        steps = np.diff(corners[:, 0])
        along_pole = abs(corners[:-1, 1] + corners[1:, 1]) == 2 * self.north
        jumps = np.where((abs(steps) > self.east) & ~along_pole, -np.sign(steps), 0)
        from_side_to_side = jumps.any() and (abs(steps[jumps != 0]) == self.turn).all()
        if from_side_to_side and import_shapely().Polygon(corners).is_valid:
            jumps[:] = 0  # a band around the Earth, drawn as it is meant
        return np.append(0, np.cumsum(jumps))

    def _nearer_pole(self, corners: NDArray[Any], turns: NDArray[Any]) -> float:
        widths = np.diff(corners[:, 0] + turns * self.turn)
        heights = corners[:-1, 1] + corners[1:, 1]
        return self.north if (widths * heights).sum() * turns[-1] >= 0 else -self.north

    def _enclosed(self, corners: NDArray[Any], turns: NDArray[Any], pole: float) -> Any:
        shapely = import_shapely()
        path = self._with_crossings(corners, turns)
        if turns[-1]:
            # Closed from the corner nearest to the pole, whose meridian crosses no edge.
            start = int((path[:, 1] * pole).argmax())
            path = np.vstack([path[start:-1], path[: start + 1] + np.array([0, 0, turns[-1]])])
            closing = path[[-1, 0]]
            closing[:, 1] = pole
            path = np.vstack([path, closing])
        xs, ys, laps = path.T
        sheets = (xs + laps * self.turn + self.east) / self.turn
        pieces = []
        for sheet in range(floor(sheets.min()), ceil(sheets.max())):
            # The corners that stay are not shifted at all, and so still match their neighbours'.
            drawn = shapely.Polygon(np.column_stack([xs + (laps - sheet) * self.turn, ys]))
            pieces += polygons_of(region_of(drawn).intersection(self._world))
        return union_of(pieces)

    def _with_crossings(self, corners: NDArray[Any], turns: NDArray[Any]) -> NDArray[Any]:
        """Rows of x, y and turns, with a corner wherever an edge crosses the antimeridian.

        A crossing's latitude is rounded once, so that both sides and all who share the edge agree.
        """
        path = np.column_stack([corners, turns])
        sheets = np.floor((corners[:, 0] + self.east) / self.turn) + turns
        turn = Fraction(self.turn)
        for at in np.flatnonzero(np.diff(sheets))[::-1]:
            (x0, y0, laps0), (x1, y1, laps1) = (map(Fraction, row) for row in path[at : at + 2])
            sheet = int(min(sheets[at : at + 2]))
            start, end, meridian = x0 + laps0 * turn, x1 + laps1 * turn, sheet * turn + turn / 2
            if min(start, end) < meridian < max(start, end):
                y = y0 + (y1 - y0) * (meridian - start) / (end - start)
                path = np.insert(path, at + 1, [self.east, float(y), sheet], axis=0)
        return path
