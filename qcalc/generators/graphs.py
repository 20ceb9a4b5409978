"""Random constraint graphs, as sorted lists of edges (u, v) with u < v."""

from math import isqrt
from random import Random

Edge = tuple[int, int]


def random_graph(variables: int, degree: float, random: Random) -> list[Edge]:
    """n·d/2 of all possible edges, each as likely as any other (Renz and Nebel 2001, section 3)."""
    edges = []
    for number in random.sample(range(variables * (variables - 1) // 2), _edges(variables, degree)):
        v = (1 + isqrt(1 + 8 * number)) // 2
        edges.append((number - v * (v - 1) // 2, v))
    return sorted(edges)


def _edges(variables: int, degree: float) -> int:
    return round(variables * degree / 2)
