"""Random constraint graphs, as sorted lists of edges (u, v) with u < v."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import combinations, islice
from math import isqrt
from random import Random

from qcalc.errors import QcalcError, choose
from qcalc.model.packed import Pair

GraphMaker = Callable[[int, float, Random], list[Pair]]  # from the variables and the degree

REWIRED_SHARE = 0.1  # enough for short paths, and little enough to keep the clusters
UNIFORM_SHARE = 0.01  # of a power-law graph's edges, so that a variable can get its first


def random_graph(variables: int, degree: float, random: Random) -> list[Pair]:
    """n·d/2 of all possible edges, each as likely as any other (Renz and Nebel 2001, section 3)."""
    possible = range(variables * (variables - 1) // 2)
    return sorted(map(_numbered_edge, random.sample(possible, _edge_count(variables, degree))))


def small_world_graph(variables: int, degree: float, random: Random) -> list[Pair]:
    """Watts and Strogatz's graph: a ring joined to near neighbours, with some edges moved."""
    steps = range(1, variables)
    nearest_first = (_edge(u, (u + step) % variables) for step in steps for u in range(variables))
    ring = list(islice(_unique(nearest_first), _edge_count(variables, degree)))
    edges = set(ring)
    for edge in ring:
        kept_end = random.choice(edge)
        new_end = random.randrange(variables)
        moved = _edge(kept_end, new_end)
        if random.random() < REWIRED_SHARE and kept_end != new_end and moved not in edges:
            edges.remove(edge)
            edges.add(moved)
    return sorted(edges)


def power_law_graph(variables: int, degree: float, random: Random) -> list[Pair]:
    """Barabási and Albert's graph: a new variable joins older ones, likelier by their degrees."""
    edges: list[Pair] = []
    for v in range(1, variables):
        wanted = min(v, _edge_count(v + 1, degree) - len(edges))
        chosen = set(range(v)) if wanted == v else set()
        while len(chosen) < wanted:
            if not edges or random.random() < UNIFORM_SHARE:
                chosen.add(random.randrange(v))
            else:
                chosen.add(random.choice(random.choice(edges)))
        edges += [(u, v) for u in sorted(chosen)]
    return sorted(edges)


def chain_graph(variables: int, degree: float, random: Random, width: int) -> list[Pair]:
    """Random edges within blocks of width + 1 variables, each sharing a third with the next."""
    size = width + 1
    stride = size - max(1, size // 3)
    blocks = (range(at, min(variables, at + size)) for at in range(0, variables, stride))
    possible = list(_unique(edge for block in blocks for edge in combinations(block, 2)))
    if _edge_count(variables, degree) > len(possible):
        most = 2 * len(possible) / variables
        raise QcalcError(f"a chain of width {width} has a degree of at most {most:.1f}")
    return sorted(random.sample(possible, _edge_count(variables, degree)))


_WITHOUT_WIDTH: dict[str, GraphMaker] = {
    "random": random_graph,
    "small-world": small_world_graph,
    "power-law": power_law_graph,
}
CHAIN = "chain"
GRAPHS = (*_WITHOUT_WIDTH, CHAIN)


def graph_maker(name: str, width: int | None) -> GraphMaker:
    name = choose("graph", name, GRAPHS)
    if name != CHAIN and width is None:
        return _WITHOUT_WIDTH[name]
    if name == CHAIN and width is not None and width >= 1:
        return partial(chain_graph, width=width)
    raise QcalcError("the graph chain, and no other, needs a width of 1 or more")


def _edge_count(variables: int, degree: float) -> int:
    return round(variables * degree / 2)


def _numbered_edge(number: int) -> Pair:
    """The edge with this number in the order (0, 1), (0, 2), (1, 2), (0, 3), …"""
    v = (1 + isqrt(1 + 8 * number)) // 2
    return number - v * (v - 1) // 2, v


def _edge(u: int, v: int) -> Pair:
    return min(u, v), max(u, v)


def _unique(edges: Iterable[Pair]) -> Iterator[Pair]:
    seen = set()
    for edge in edges:
        if edge not in seen:
            seen.add(edge)
            yield edge
