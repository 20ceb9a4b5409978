"""Random constraint graphs, as sorted lists of edges (u, v) with u < v."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, islice
from math import isqrt
from random import Random

from qcalc.errors import QcalcError

Edge = tuple[int, int]

REWIRING = 0.1


def random_graph(variables: int, degree: float, random: Random) -> list[Edge]:
    """n·d/2 of all possible edges, each as likely as any other (Renz and Nebel 2001, section 3)."""
    edges = []
    for number in random.sample(range(variables * (variables - 1) // 2), _edges(variables, degree)):
        v = (1 + isqrt(1 + 8 * number)) // 2
        edges.append((number - v * (v - 1) // 2, v))
    return sorted(edges)


def _edges(variables: int, degree: float) -> int:
    return round(variables * degree / 2)


def small_world_graph(variables: int, degree: float, random: Random) -> list[Edge]:
    """Watts and Strogatz's: a ring joined to near neighbours, with a tenth of the edges moved."""
    steps = ((u, (u + step) % variables) for step in range(1, variables) for u in range(variables))
    ring = list(islice(_unique(map(_ordered, steps)), _edges(variables, degree)))
    edges = set(ring)
    for edge in ring:
        moved = _ordered((random.choice(edge), random.randrange(variables)))
        if random.random() < REWIRING and moved[0] != moved[1] and moved not in edges:
            edges.remove(edge)
            edges.add(moved)
    return sorted(edges)


def power_law_graph(variables: int, degree: float, random: Random) -> list[Edge]:
    """Barabási and Albert's: each new variable joins older ones in proportion to their degrees."""
    edges: list[Edge] = []
    for v in range(1, variables):
        wanted = min(v, _edges(v + 1, degree) - len(edges))
        chosen = set(range(v)) if wanted == v else set()
        while len(chosen) < wanted:
            # Now and then any variable, so that one without an edge can get its first.
            any_one = not edges or random.random() < 0.01
            chosen.add(random.randrange(v) if any_one else random.choice(random.choice(edges)))
        edges += [(u, v) for u in sorted(chosen)]
    return sorted(edges)


def chain_graph(variables: int, degree: float, random: Random, width: int) -> list[Edge]:
    """Random edges within blocks of width + 1 variables, each sharing a third with the next."""
    stride = width + 1 - max(1, (width + 1) // 3)
    blocks = (range(at, min(variables, at + width + 1)) for at in range(0, variables, stride))
    possible = list(_unique(edge for block in blocks for edge in combinations(block, 2)))
    if _edges(variables, degree) > len(possible):
        most = 2 * len(possible) / variables
        raise QcalcError(f"a chain of width {width} has a degree of at most {most:.1f}")
    return sorted(random.sample(possible, _edges(variables, degree)))


def _unique(edges: Iterable[Edge]) -> Iterator[Edge]:
    seen = set()
    for edge in edges:
        if edge not in seen:
            seen.add(edge)
            yield edge


def _ordered(edge: Edge) -> Edge:
    return min(edge), max(edge)


GRAPHS: dict[str, Callable[..., list[Edge]]] = {
    "random": random_graph,
    "small-world": small_world_graph,
    "power-law": power_law_graph,
    "chain": chain_graph,
}
