"""Nikolaou and Koubarakis's partitioning graph, and its completion into a tree decomposition."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qcalc.errors import import_extra

Indices = NDArray[np.int64]


class Graph:
    """The constraint graph. Edges are numbered as the constraints are."""

    def __init__(self, variables: int, sources: Indices, targets: Indices) -> None:
        self.variables, self.sources, self.targets = variables, sources, targets
        self._by_source = np.argsort(sources, kind="stable")
        self._starts = np.searchsorted(sources[self._by_source], np.arange(variables + 1))

    def induced(self, vertices: Indices) -> Indices:
        """The edges with both ends among the vertices."""
        starts, counts = self._starts[vertices], self._starts[vertices + 1] - self._starts[vertices]
        offsets = np.repeat(starts - np.cumsum(counts) + counts, counts)
        edges: Indices = self._by_source[offsets + np.arange(len(offsets))]
        return edges[np.isin(self.targets[edges], vertices)]


class Bag(NamedTuple):
    """A node of the tree decomposition. Parts are its leaves, at level 0."""

    vertices: Indices  # sorted
    level: int
    children: tuple[int, ...] = ()


def k_way_partition(graph: Graph, k: int, shares: list[float] | None = None) -> Indices:
    """The part of each vertex, by METIS. The parts are even unless `shares` says otherwise."""
    pymetis = import_extra("pymetis", "partition", "the method partition")
    n, proper = graph.variables, graph.sources != graph.targets
    u, v = graph.sources[proper], graph.targets[proper]
    arcs = np.unique(np.concatenate([u * n + v, v * n + u]))
    # METIS does not cope with these.
    if k == 1 or 2 * k > n or not len(arcs):
        return np.arange(n) * min(k, n) // max(n, 1)
    adjacency = pymetis.CSRAdjacency(np.searchsorted(arcs // n, np.arange(n + 1)), arcs % n)
    found = pymetis.part_graph(
        k, adjacency, tpwgts=shares, recursive=shares is not None, options=pymetis.Options(seed=0)
    )
    return np.asarray(found.vertex_part, dtype=np.int64)


def place_cut_edges(graph: Graph, owner: Indices, placement: str) -> list[Indices]:
    """The parts, each with the vertices that it receives so that every edge lies within one."""
    k = int(owner.max(initial=0)) + 1
    parts = [set(vertices.tolist()) for vertices in _grouped(np.arange(len(owner)), owner).values()]
    numbers = {part: index for index, part in enumerate(np.unique(owner).tolist())}
    ends = np.stack([graph.sources, graph.targets], axis=1)
    ends = ends[owner[ends[:, 0]] != owner[ends[:, 1]]]
    ends = np.take_along_axis(ends, np.argsort(owner[ends], axis=1), axis=1)
    for pair, cut in _grouped(ends, owner[ends[:, 0]] * k + owner[ends[:, 1]]).items():
        first, second = (parts[numbers[part]] for part in divmod(pair, k))
        near, far = np.unique(cut[:, 0]), np.unique(cut[:, 1])  # the fringes
        if placement == "MF":
            to_first = len(near) >= len(far)
        elif placement == "MI":
            to_first = (len(graph.induced(near)), len(near)) >= (len(graph.induced(far)), len(far))
        elif placement == "BA":
            excess = len(first) - len(second)
            to_first = abs(excess + len(far)) <= abs(excess - len(near))
        else:
            to_first = True
        (first if to_first else second).update((far if to_first else near).tolist())
    return [np.array(sorted(part), dtype=np.int64) for part in parts]


def tree_decomposition(parts: list[Indices]) -> list[Bag]:
    """Join neighbouring parts in pairs, level by level, under a bag of all that they still share.

    A vertex thus stays in every bag up to the one where all its parts have been joined, so the bags
    that hold it form a subtree.
    """
    bags = [Bag(part, 0) for part in parts]
    holders = Counter(vertex for part in parts for vertex in part.tolist())
    boundaries = {b: {v for v in part.tolist() if holders[v] > 1} for b, part in enumerate(parts)}
    while pairs := list(_heavy_matching(boundaries)):
        level = bags[-1].level + 1
        for a, b in pairs:
            first, second = boundaries.pop(a), boundaries.pop(b)
            holders.subtract(first & second)
            boundaries[len(bags)] = {v for v in first | second if holders[v] > 1}
            bags.append(Bag(np.array(sorted(first | second), dtype=np.int64), level, (a, b)))
    return bags


def _heavy_matching(boundaries: dict[int, set[int]]) -> Iterator[tuple[int, int]]:
    """Disjoint neighbours in the partitioning graph, those that share most first."""
    holders = defaultdict(list)
    for bag, boundary in boundaries.items():
        for vertex in boundary:
            holders[vertex].append(bag)
    shared = Counter(pair for bags in holders.values() for pair in pairwise(bags))
    matched: set[int] = set()
    for pair, _ in shared.most_common():
        if matched.isdisjoint(pair):
            matched.update(pair)
            yield pair


def _grouped(items: Indices, keys: Indices) -> dict[int, Indices]:
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(items[order], starts[1:]), strict=False))
