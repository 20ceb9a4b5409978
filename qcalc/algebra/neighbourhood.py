"""Conceptual neighbours: base relations of which one can turn into the other (Freksa 1992)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product

from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import bits, union
from qcalc.algebra.product import Product
from qcalc.errors import QcalcError


def symmetric(size: int, pairs: Iterable[tuple[int, int]]) -> tuple[int, ...]:
    """The mask of each base relation's neighbours, from pairs that count either way round."""
    neighbours = [0] * size
    for a, b in pairs:
        if a != b:
            neighbours[a] |= 1 << b
            neighbours[b] |= 1 << a
    return tuple(neighbours)


def has_neighbourhood(calculus: Definition) -> bool:
    derives_one = bool(calculus.components) and all(map(has_neighbourhood, calculus.components))
    return bool(calculus.neighbours) or derives_one


def neighbours_of(calculus: Definition, base: int) -> int:
    if not has_neighbourhood(calculus):
        raise QcalcError(f"{calculus.name} declares no conceptual neighbourhood")
    if calculus.neighbours:
        return calculus.neighbours[base]
    assert isinstance(calculus.algebra, Product)
    return _tuple_neighbours(calculus.algebra, calculus.components, base)


def _tuple_neighbours(algebra: Product, components: Sequence[Definition], base: int) -> int:
    """A tuple's neighbours differ in one part, or in several if no allowed tuple lies between."""
    start = algebra.tuples[base]
    choices = [
        [part, *bits(neighbours_of(component, part))]
        for component, part in zip(components, start, strict=True)
    ]

    def is_direct(end: tuple[int, ...]) -> bool:
        between = set(product(*zip(start, end, strict=True))) - {start, end}
        return not any(parts in algebra.numbers for parts in between)

    ends = (end for end in product(*choices) if end != start and end in algebra.numbers)
    return union(1 << algebra.numbers[end] for end in ends if is_direct(end))
