"""Whether a map that was measured as planar would give other relations as a globe."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from qcalc.errors import QcalcError
from qcalc.measure.areas import true_area
from qcalc.measure.globe import Globe
from qcalc.measure.polygons import import_shapely, region_of
from qcalc.measure.shapes import Regions
from qcalc.measure.topology import relations_between
from qcalc.model.packed import Pair


def changed_topologies(regions: Regions, *, borders: bool) -> Iterator[tuple[Pair, str, str]]:
    """The pairs whose relation changes, with the exact one in the plane and on the globe.

    Only regions that jump or reach the seam are measured again, and most maps have none. The seam
    matters only to a calculus that speaks of `borders`.
    """
    globe = Globe(regions.scale)
    flat = regions.shapes
    cut = _cut(regions, globe)
    moved = [u for u, shape in enumerate(cut) if shape is not flat[u]]
    at_seam = globe.at_seam(cut, 0) if borders else []
    pairs = globe.pairs_across_seam(cut, 0) if borders else set()
    for shapes, suspects, predicate in (
        (flat, moved, "intersects"),
        (cut, moved, "intersects"),
        (cut, at_seam, "covers"),
    ):
        if suspects:
            found = import_shapely().STRtree(shapes).query([shapes[u] for u in suspects], predicate)
            pairs.update((suspects[at], v) for at, v in found.T.tolist() if suspects[at] != v)
    for u, v in sorted(pairs):
        in_plane = relations_between(flat[u], flat[v], 0)
        on_globe = relations_between(cut[u], cut[v], 0, globe)
        if in_plane != on_globe:
            yield (u, v), in_plane, on_globe


def changed_sizes(regions: Regions, ranks: Sequence[int]) -> Iterator[Pair]:
    """Neighbours in the order of the planar areas whose true areas compare otherwise."""
    cut = _cut(regions, Globe(regions.scale))
    order = sorted(range(len(ranks)), key=ranks.__getitem__)
    on_earth = ((u, true_area(cut[u], regions.scale)) for u in order)
    for (u, first), (v, second) in pairwise(on_earth):
        if first > second or (first == second) != (ranks[u] == ranks[v]):
            yield u, v


def changed_boxes(regions: Regions) -> Iterator[Pair]:
    """Pairs whose boxes have their western or eastern ends in another order."""
    globe = Globe(regions.scale)
    flat = import_shapely().bounds(regions.shapes)[:, 0::2].ravel()
    try:
        opened = globe.boxes(_cut(regions, globe))[:, 0::2].ravel()
    except QcalcError:
        return  # there is no other reading
    order = np.argsort(flat, kind="stable")
    differs = np.sign(np.diff(flat[order])) != np.sign(np.diff(opened[order]))
    for at in np.flatnonzero(differs):
        u, v = (order[at : at + 2] // 2).tolist()
        if u != v:
            yield u, v


def _cut(regions: Regions, globe: Globe) -> list[Any]:
    shapes = list(regions.shapes)
    bounds = import_shapely().bounds(regions.drawn)
    for u in np.flatnonzero(bounds[:, 2] - bounds[:, 0] > globe.east).tolist():
        cut = globe.cut(regions.drawn[u])
        if cut is not regions.drawn[u] and cut.area > 0:
            shapes[u] = region_of(cut)
    return shapes
