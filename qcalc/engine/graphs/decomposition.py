"""Nikolaou and Koubarakis's partitioning graph, and its completion into a tree decomposition."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from qcalc.engine.graphs import metis
from qcalc.engine.run import Run
from qcalc.errors import import_extra
from qcalc.model.columns import Indices

# METIS cuts so many arcs in a fraction of a second, as it does any graph into just two parts.
QUICK_ARCS = 40_000


class Graph:
    """The constraint graph. Edges are numbered as the constraints are."""

    def __init__(self, variables: int, sources: Indices, targets: Indices) -> None:
        self.variables = variables
        self.sources = sources
        self.targets = targets
        self._by_source = np.argsort(sources, kind="stable")
        self._starts = np.searchsorted(sources[self._by_source], np.arange(variables + 1))

    def induced(self, vertices: Indices) -> Indices:
        """The edges with both ends among the vertices."""
        starts = self._starts[vertices]
        counts = self._starts[vertices + 1] - starts
        # The runs of `_by_source` that begin at `starts`, end to end.
        shifts = np.repeat(starts - (np.cumsum(counts) - counts), counts)
        leaving: Indices = self._by_source[shifts + np.arange(len(shifts))]
        return leaving[np.isin(self.targets[leaving], vertices)]


class Bag(NamedTuple):
    """A node of the tree decomposition. Parts are its leaves, at level 0."""

    vertices: Indices  # sorted
    level: int
    children: tuple[int, ...] = ()


def k_way_partition(graph: Graph, k: int, run: Run, shares: list[float] | None = None) -> Indices:
    """The part of each vertex, by METIS. The parts are even unless `shares` says otherwise."""
    import_extra("pymetis", "partition", "the method partition")
    n = graph.variables
    is_proper = graph.sources != graph.targets
    u, v = graph.sources[is_proper], graph.targets[is_proper]
    if k == 1 or 2 * k > n or not len(u):  # METIS does not cope with these
        return np.arange(n) * min(k, n) // max(n, 1)
    arcs = np.sort(np.concatenate([u * n + v, v * n + u]))
    arcs = arcs[np.diff(arcs, prepend=-1) > 0]
    call = k, np.searchsorted(arcs // n, np.arange(n + 1)), arcs % n, shares
    run.check()
    may_overrun = run.deadline < inf and k > 2 and len(arcs) > QUICK_ARCS
    parts = (
        metis.part_graph_in_subprocess(run.check, *call) if may_overrun else metis.part_graph(*call)
    )
    return np.asarray(parts, dtype=np.int64)


def place_cut_edges(graph: Graph, owners: Indices, placement: str, run: Run) -> list[Indices]:
    """The parts, each with the vertices that it receives so that every edge lies within one."""
    k = int(owners.max(initial=0)) + 1
    members = _grouped(np.arange(len(owners)), owners)
    parts = {owner: set(vertices.tolist()) for owner, vertices in members.items()}
    ends = np.stack([graph.sources, graph.targets], axis=1)
    cut = ends[owners[ends[:, 0]] != owners[ends[:, 1]]]
    cut = np.take_along_axis(cut, np.argsort(owners[cut], axis=1), axis=1)  # the lower part first
    for both_owners, edges in _grouped(cut, owners[cut[:, 0]] * k + owners[cut[:, 1]]).items():
        run.check()
        first, second = (parts[owner] for owner in divmod(both_owners, k))
        first_fringe = np.unique(edges[:, 0])
        second_fringe = np.unique(edges[:, 1])
        excess = len(first) - len(second)
        if _goes_to_first(placement, graph, first_fringe, second_fringe, excess):
            first.update(second_fringe.tolist())
        else:
            second.update(first_fringe.tolist())
    return [np.array(sorted(part), dtype=np.int64) for part in parts.values()]


def _goes_to_first(
    placement: str, graph: Graph, first: Indices, second: Indices, excess: int
) -> bool:
    """The paper's heuristics, given two parts' fringes and by how much the first is larger."""
    if placement == "MF":
        return len(first) >= len(second)
    if placement == "MI":
        return (len(graph.induced(first)), len(first)) >= (len(graph.induced(second)), len(second))
    if placement == "BA":
        return abs(excess + len(second)) <= abs(excess - len(first))
    return True


def tree_decomposition(parts: list[Indices], run: Run) -> list[Bag]:
    """Join neighbouring parts in pairs, level by level, under a bag of all that they still share.

    A vertex thus stays in every bag up to the one where all its parts have been joined, so the bags
    that hold it form a subtree.
    """
    bags = [Bag(part, 0) for part in parts]
    holders = Counter(vertex for part in parts for vertex in part.tolist())
    # For each bag that has no parent yet, its vertices that some other such bag holds too.
    boundaries = {b: {v for v in part.tolist() if holders[v] > 1} for b, part in enumerate(parts)}
    while pairs := list(_heavy_matching(boundaries, run)):
        level = bags[-1].level + 1
        for a, b in pairs:
            run.check()
            first = boundaries.pop(a)
            second = boundaries.pop(b)
            holders.subtract(first & second)
            boundaries[len(bags)] = {v for v in first | second if holders[v] > 1}
            bags.append(Bag(np.array(sorted(first | second), dtype=np.int64), level, (a, b)))
    return bags


def _heavy_matching(boundaries: dict[int, set[int]], run: Run) -> Iterator[tuple[int, int]]:
    """Disjoint neighbours in the partitioning graph, those that share most first."""
    holders = defaultdict(list)
    for bag, boundary in boundaries.items():
        run.check()
        for vertex in boundary:
            holders[vertex].append(bag)
    shared = Counter(pair for bags in run.watched(holders.values()) for pair in pairwise(bags))
    matched: set[int] = set()
    for pair, _ in shared.most_common():
        if matched.isdisjoint(pair):
            matched.update(pair)
            yield pair


def _grouped(items: Indices, keys: Indices) -> dict[int, Indices]:
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(items[order], starts[1:]), strict=False))
