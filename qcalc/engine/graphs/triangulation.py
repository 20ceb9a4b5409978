"""Chordal completion by maximum cardinality search (Tarjan and Yannakakis 1984).

The kernel's completion has fewer edges. This one is what the papers on G-scenarios prescribe.
"""

from collections.abc import Iterable, Iterator
from heapq import heappop, heappush

from qcalc.engine.run import Run
from qcalc.model.packed import Pair


def triangulation(variables: int, edges: Iterable[Pair], run: Run) -> Iterator[Pair]:
    """The edges and the fill in order, each with its lower end first. A chordal graph gets none."""
    graph: list[set[int]] = [set() for _ in run.watched(range(variables))]
    for u, v in run.watched(edges):
        graph[u].add(v)
        graph[v].add(u)
    turns, earlier = _visit(graph, run)
    higher: list[list[int]] = [[] for _ in run.watched(range(variables))]
    # Eliminating in reverse, it is enough to hand a variable's neighbours to the next one to go.
    for u in reversed(turns):
        run.check()
        if earlier[u]:
            heir = max(earlier[u], key=turns.__getitem__)
            earlier[heir] |= earlier[u] - {heir}
        for v in earlier[u]:
            higher[min(u, v)].append(max(u, v))
        earlier[u].clear()
    for u, neighbours in enumerate(higher):
        yield from ((u, v) for v in sorted(neighbours))


def _visit(graph: list[set[int]], run: Run) -> tuple[dict[int, int], list[set[int]]]:
    """Maximum cardinality search: return each variable's turn, and its earlier neighbours."""
    turns: dict[int, int] = {}
    earlier: list[set[int]] = [set() for _ in run.watched(graph)]
    heap = [(0, u) for u in range(len(graph))]
    while heap:
        run.check()
        _, u = heappop(heap)
        if u in turns:
            continue
        turns[u] = len(turns)
        for v in graph[u]:
            if v not in turns:
                earlier[v].add(u)
                heappush(heap, (-len(earlier[v]), v))
    return turns, earlier
