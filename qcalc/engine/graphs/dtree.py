"""Decomposition trees (Huang, Li and Renz 2013, sections 4 and 5), and a bound on treewidth."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from heapq import heapify, heappop, heappush
from itertools import combinations
from math import comb, inf
from typing import Generic, NamedTuple, TypeVar

import attrs

from qcalc.engine import needs
from qcalc.engine.run import Run, limits_as_errors
from qcalc.model.network import Network, calculus_of, statements_of
from qcalc.model.preparation import prepare
from qcalc.model.statements import Statements
from qcalc.support.memory import available_memory

Variable = TypeVar("Variable", bound=Hashable)
Adjacency = dict[int, set[int]]

MAX_HEIGHT = 100  # deeper nodes stay leaves, since users of the tree recurse
# An even cut keeps the tree low. An uneven one often finds a far smaller separator.
SHARES = (0.5, 0.15)
BYTES_PER_VARIABLE = 500  # of Python's sets and dicts
BYTES_PER_CONSTRAINT = 300
BYTES_PER_NEIGHBOUR = 70  # in a set, at its emptiest


@attrs.frozen(repr=False)
class Dtree(Generic[Variable]):
    """A node of a decomposition tree. Every constraint on its variables lies within a child.

    Attributes:
        variables: Those of the node's part of the network.
        cutset: Those that its children share (in a leaf, all), less the cutsets above it.
        children: Two nodes, or none.

    Example:
        >>> [rooms] = qcalc.read_networks("examples/rooms.qcn")
        >>> sorted(leaf.variables for leaf in qcalc.dtree(rooms).leaves())
        [('garden', 'shed'), ('house', 'garden'), ('kitchen', 'house')]
    """

    variables: tuple[Variable, ...]
    cutset: tuple[Variable, ...]
    children: tuple[Dtree[Variable], ...] = ()

    @property
    def height(self) -> int:
        """The number of steps down to its furthest leaf."""
        return max((1 + child.height for child in self.children), default=0)

    def nodes(self) -> Iterator[Dtree[Variable]]:
        """Yield this node and all below it, each before its children."""
        yield self
        for child in self.children:
            yield from child.nodes()

    def leaves(self) -> list[Dtree[Variable]]:
        """Return the nodes without children."""
        return [node for node in self.nodes() if not node.children]

    def __repr__(self) -> str:
        widest = max(len(node.cutset) for node in self.nodes())
        shape = f"height {self.height}, cutsets up to {widest}"
        return f"<Dtree of {len(self.variables):,} variables: {shape}>"


def dtree(network: Network) -> Dtree[Hashable]:
    """Bisect the constraint graph for as long as both halves get smaller.

    Args:
        network: Any network.

    Returns:
        The root of the tree.

    Raises:
        QcalcError: If the extra `partition` is missing, which brings METIS.
        MemoryError: If the tree does not fit.

    Example:
        >>> [rooms] = qcalc.read_networks("examples/rooms.qcn")
        >>> qcalc.dtree(rooms)
        <Dtree of 4 variables: height 2, cutsets up to 1>
    """

    needs.require(calculus_of(network), [needs.binary], "dtree")

    def named(node: Dtree[int]) -> Dtree[Hashable]:
        variables = tuple(network.variables[u] for u in node.variables)
        cutset = tuple(network.variables[u] for u in node.cutset)
        return Dtree(variables, cutset, tuple(map(named, node.children)))

    with limits_as_errors():
        return named(dtree_of_positions(statements_of(prepare(network, "dtree")), Run()))


def dtree_of_positions(statements: Statements, run: Run, max_separator: float = inf) -> Dtree[int]:
    """A node stays a leaf if its children would share more than `max_separator` variables."""

    def build(graph: Adjacency, above: frozenset[int], depth: int) -> Dtree[int]:
        run.check()
        variables = tuple(sorted(graph))
        halves = _bisect(graph, run) if depth < MAX_HEIGHT else None
        if halves is None or len(halves.separator) > max_separator:
            return Dtree(variables, tuple(sorted(graph.keys() - above)))
        separator = halves.separator
        children = []
        for half in halves:
            part = {u: graph[u] & half for u in run.watched(half)}
            clique = f"a separator of {len(separator):,} variables"
            run.reserve(BYTES_PER_NEIGHBOUR * len(separator) ** 2, clique)
            for u in separator:  # as a clique, it stays together in one child of every node below
                run.check()
                part[u] |= separator - {u}
            children.append(build(part, above.union(separator).intersection(half), depth + 1))
        return Dtree(variables, tuple(sorted(separator - above)), tuple(children))

    return build(_constraint_graph(statements, run), frozenset(), 0)


def treewidth_bound(network: Network) -> int:
    """Bound the treewidth of the constraint graph.

    Args:
        network: Any network.

    Returns:
        The width of the min-fill elimination order, which is at least the treewidth.

    Raises:
        MemoryError: If the graph does not fit.

    Example:
        >>> [rooms] = qcalc.read_networks("examples/rooms.qcn")
        >>> qcalc.treewidth_bound(rooms)
        1
    """
    needs.require(calculus_of(network), [needs.binary], "treewidth_bound")
    graph = _constraint_graph(statements_of(prepare(network, "treewidth_bound")), Run())

    def fill(u: int) -> int:
        """The pairs of its neighbours that are not yet joined."""
        return sum(len(graph[u] - graph[v]) - 1 for v in graph[u]) // 2

    fills = {u: fill(u) for u in graph}
    heap = [(count, u) for u, count in fills.items()]
    heapify(heap)
    width = 0
    while len(graph) > width + 1:
        count, u = heappop(heap)
        if u not in graph or count != fills[u]:
            continue  # a stale entry
        width = max(width, len(graph[u]))
        for v in _eliminate(u, graph):
            fills[v] = fill(v)
            heappush(heap, (fills[v], v))
    return width


def _eliminate(u: int, graph: Adjacency) -> set[int]:
    """Remove a variable and join its neighbours. Gives the variables whose fill has changed."""
    neighbours = graph.pop(u)
    affected = set(neighbours)
    for v in neighbours:
        graph[v].remove(u)
    for v, w in combinations(neighbours, 2):
        if w not in graph[v]:
            affected |= graph[v] & graph[w]
            graph[v].add(w)
            graph[w].add(v)
    return affected


def _constraint_graph(statements: Statements, run: Run) -> Adjacency:
    n = len(statements.variables)
    if BYTES_PER_VARIABLE * n + BYTES_PER_CONSTRAINT * len(statements) > available_memory():
        raise MemoryError
    universal = statements.calculus.algebra.universal
    graph: Adjacency = {u: set() for u in run.watched(range(n))}
    for u, v, mask in run.watched(statements.packed):
        if u != v and mask != universal:
            graph[u].add(v)
            graph[v].add(u)
    return graph


class _Halves(NamedTuple):
    first: set[int]
    second: set[int]

    @property
    def separator(self) -> set[int]:
        return self.first & self.second

    def triples(self) -> int:
        return comb(len(self.first), 3) + comb(len(self.second), 3) - comb(len(self.separator), 3)


def _bisect(graph: Adjacency, run: Run) -> _Halves | None:
    """Two overlapping halves, of which one holds the far ends of the edges between them.

    Of an even cut, an uneven one and that around the least connected variable, it takes the one
    that leaves out the most triples.
    """
    import numpy as np

    from qcalc.engine.graphs.decomposition import Graph, k_way_partition

    vertices = sorted(graph)
    if len(vertices) < 3:
        return None
    index = {u: i for i, u in enumerate(vertices)}
    ends = [index[w] for u in run.watched(graph) for v in graph[u] if u < v for w in (u, v)]
    whole = Graph(len(vertices), *np.array(ends, dtype=np.int64).reshape(-1, 2).T)
    sides = [{min(vertices, key=lambda u: len(graph[u]))}]
    for share in SHARES:
        owners = k_way_partition(whole, 2, run, [share, 1 - share]).tolist()
        side = {u for u, owner in zip(vertices, owners, strict=True) if owner}
        sides += [side, graph.keys() - side]
    choices = []
    for side in sides:
        with_neighbours = side.union(*(graph[u] for u in run.watched(side)))
        halves = _Halves(with_neighbours, graph.keys() - side)
        if max(map(len, halves)) < len(graph):
            choices.append(halves)
    return min(choices, key=_Halves.triples, default=None)
