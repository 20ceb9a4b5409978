"""The operations of a ternary calculus, as SparQ defines them (Wallgrün et al. 2007).

A relation holds of (a, b, c). Composition is R(a, b, d) ⊆ R(a, b, c) ∘ R(b, c, d).
"""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum
from itertools import permutations
from typing import TypeAlias, TypeVar

from qcalc.algebra.masks import bits, union
from qcalc.algebra.operations import Algebra
from qcalc.errors import QcalcError

Corner = TypeVar("Corner")
Order: TypeAlias = tuple[int, int, int]  # of the corners 0, 1 and 2 of a triple

ORDERS: list[Order] = [(a, b, c) for a, b, c in permutations(range(3))]


class Permutation(Enum):
    """A reordering of (a, b, c), which may turn a base relation into any set of them."""

    INVERSE = (1, 0, 2)
    SHORTCUT = (0, 2, 1)
    HOMING = (1, 2, 0)

    @property
    def word(self) -> str:
        return self.name.lower()

    def of(self, triple: tuple[Corner, Corner, Corner]) -> tuple[Corner, Corner, Corner]:
        first, second, third = self.value
        return triple[first], triple[second], triple[third]


class TernaryTable(Algebra):
    """A ternary algebra. `permuted` has a mask for each `Permutation` and base relation.

    The identity is what holds of (a, b, b). It may be empty, since no reasoning rests on it.
    """

    arity = 3

    def __init__(
        self, identity: int, permuted: tuple[tuple[int, ...], ...], entries: tuple[int, ...]
    ) -> None:
        super().__init__(identity, len(permuted[0]), None)
        self._permuted = dict(zip(Permutation, permuted, strict=True))
        self._entries = entries

    def entry(self, a: int, b: int) -> int:
        return self._entries[a * self.size + b]

    def arguments(self) -> tuple[object, ...]:
        return self.identity, tuple(self._permuted.values()), self._entries

    def converse(self, mask: int) -> int:
        raise QcalcError("a ternary relation has no converse, but an inverse, shortcut and homing")

    def permute(self, permutation: Permutation, mask: int) -> int:
        return union(self._permuted[permutation][b] for b in bits(mask))

    def in_all_orders(self, stated: Mapping[Order, int]) -> dict[Order, int]:
        """The labels of a triple's six orders, once each has been narrowed by the others."""
        labels = dict.fromkeys(ORDERS, self.universal) | dict(stated)
        unvisited = set(ORDERS)
        while unvisited:
            order = unvisited.pop()
            for permutation in Permutation:
                other = permutation.of(order)
                narrowed = labels[other] & self.permute(permutation, labels[order])
                if narrowed != labels[other]:
                    labels[other] = narrowed
                    unvisited.add(other)
        return labels


def as_ternary(algebra: Algebra) -> TernaryTable:
    if not isinstance(algebra, TernaryTable):
        raise QcalcError("this needs a ternary calculus")
    return algebra
