"""Positions for the nodes of a graph, before anything has a size."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from qcalc.errors import import_extra

SPRINGS_TRIED = 12
SPRINGS_KEPT = 4
STEPS = 100
CLOSEST = 0.9  # two nodes, in lengths of an edge
FLATTENING = 0.8  # a power of distances, which curls up long paths
DENSE = 0.6  # the share of pairs with an edge above which a circle may do better
STRETCH = (1, 0.8)  # text is wide, and so is a figure on a page


def layouts(count: int, pairs: Iterable[tuple[int, int]]) -> list[Any]:
    """A few arrays with a position for each node, about 1 wide, the most promising first."""
    networkx = import_extra("networkx", "plot", "drawing")
    if count < 2:
        return [np.zeros((count, 2))]
    graph = networkx.empty_graph(count)
    graph.add_edges_from(pairs)
    edges = np.array(graph.edges, dtype=int).reshape(-1, 2)
    distances = networkx.floyd_warshall_numpy(graph)
    connected = np.isfinite(distances)
    distances[~connected] = distances[connected].max() / 2 + 1
    springs = []
    for seed in range(SPRINGS_TRIED):
        found = networkx.spring_layout(graph, seed=seed, k=1.5 / count**0.5)
        springs.append(_lying_flat(_evened(np.array(list(found.values())), distances**FLATTENING)))
    springs.sort(key=lambda places: _crossings(places, edges))
    circle = np.array(list(networkx.circular_layout(graph).values())) * (-0.5, 0.5)
    circles = [circle] if count > 3 and networkx.density(graph) > DENSE else []
    return [places * STRETCH for places in circles + springs[:SPRINGS_KEPT]]


def _evened(places: Any, distances: Any) -> Any:
    """Move nodes towards given distances by stress majorization, and those too close apart.

    Springs alone crowd the middle of a graph, and its shortest edge sets the size of the figure.
    networkx's `kamada_kawai_layout` would need SciPy.
    """
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    for step in range(2 * STEPS):
        apart = places[:, None] - places
        lengths = np.linalg.norm(apart, axis=2).clip(1e-9)
        if step < STEPS:
            moves = weights * (distances - lengths) / weights.sum(axis=1, keepdims=True)
        else:
            moves = (CLOSEST - lengths).clip(0) / 4
        places = places + (apart * (moves / lengths)[..., None]).sum(axis=1)
    return places


def _lying_flat(places: Any) -> Any:
    """Turn the longest axis level, and scale it to 1."""
    centred = places - places.mean(axis=0)
    turned = centred @ np.linalg.svd(centred)[2].T
    return turned / np.ptp(turned, axis=0).max()


def _crossings(places: Any, edges: Any) -> int:
    start, end = edges.T
    along = places[end] - places[start]
    towards = places - places[start, None]
    side = np.sign(along[:, :1] * towards[..., 1] - along[:, 1:] * towards[..., 0])
    separates = side[:, start] * side[:, end] < 0  # an edge's line, the ends of another edge
    return int((separates & separates.T).sum()) // 2
