"""The algebra whose base relations are tuples of base relations of other algebras."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from itertools import product
from math import prod
from operator import and_

from qcalc.algebra.masks import bits, union
from qcalc.algebra.operations import MAX_TABLE, Algebra

Tuples = tuple[tuple[int, ...], ...]


class Product(Algebra):
    """Tuples compose factor by factor (Westphal and Wölfl, section 4). No table is stored.

    `allowed` lists the tuples that interdependencies leave; it must hold an identity, and the
    converse of each. Without it the factors are orthogonal, and every tuple is a base relation.
    """

    def __init__(self, factors: tuple[Algebra, ...], allowed: Tuples | None = None) -> None:
        self.factors = factors
        self.orthogonal = allowed is None
        self.tuples = allowed or tuple(product(*(range(factor.size) for factor in factors)))
        self.numbers = {parts: b for b, parts in enumerate(self.tuples)}
        # The tuples that have a given part, by factor and base relation.
        self._cylinders = [[0] * factor.size for factor in factors]
        for b, parts in enumerate(self.tuples):
            for cylinders, part in zip(self._cylinders, parts, strict=True):
                cylinders[part] |= 1 << b
        converses = tuple(
            self.numbers[tuple(f.converses[b] for f, b in zip(factors, parts, strict=True))]
            for parts in self.tuples
        )
        super().__init__(self.join([f.identity for f in factors]), len(converses), converses)

    def arguments(self) -> tuple[object, ...]:
        return self.factors, None if self.orthogonal else self.tuples

    def lift(self, f: int, mask: int) -> int:
        """The tuples whose part in factor f is in the mask."""
        return union(self._cylinders[f][b] for b in bits(mask))

    def join(self, masks: Sequence[int]) -> int:
        """The product of one mask for each factor."""
        return reduce(and_, (self.lift(f, mask) for f, mask in enumerate(masks)))

    def project(self, mask: int) -> tuple[int, ...]:
        return tuple(
            union(1 << b for b, cylinder in enumerate(cylinders) if cylinder & mask)
            for cylinders in self._cylinders
        )

    def factorise(self, mask: int) -> tuple[int, ...] | None:
        """The factors of a mask, or None if the mask is no product."""
        masks = self.project(mask)
        return masks if self.join(masks) == mask else None

    def entry(self, a: int, b: int) -> int:
        result = self.universal
        for table, x, y in zip(self._lifted_tables, self.tuples[a], self.tuples[b], strict=True):
            result &= table[x][y]
        return result

    def entries(self) -> Iterator[int]:
        for parts in self.tuples:
            row = [self.universal] * self.size
            for f, (table, x) in enumerate(zip(self._lifted_tables, parts, strict=True)):
                row = [mask & table[x][y[f]] for mask, y in zip(row, self.tuples, strict=True)]
            yield from row

    def compose(self, left: int, right: int) -> int:
        if not self.orthogonal:
            return super().compose(left, right)
        result = 0
        rights = self._boxes(right)
        for box in self._boxes(left):
            for other in rights:
                result |= self.join(
                    [f.compose(x, y) for f, x, y in zip(self.factors, box, other, strict=True)]
                )
                if result == self.universal:
                    return result
        return result

    def mirrored(self) -> Product:
        factors = tuple(factor.mirrored() for factor in self.factors)
        return Product(factors, None if self.orthogonal else self.tuples)

    def restrictiveness(self) -> tuple[int, ...]:
        if not self.orthogonal and self.size <= MAX_TABLE:
            return super().restrictiveness()
        weights = [factor.restrictiveness() for factor in self.factors]
        return tuple(prod(w[b] for w, b in zip(weights, t, strict=True)) for t in self.tuples)

    @cached_property
    def absorbing(self) -> bool:
        return all(f.absorbing for f in self.factors) if self.orthogonal else super().absorbing

    @cached_property
    def has_identity(self) -> bool:
        if self.orthogonal:
            return all(f.has_identity for f in self.factors)
        return super().has_identity

    @cached_property
    def _lifted_tables(self) -> list[list[list[int]]]:
        return [
            [[self.lift(f, x.entry(a, b)) for b in range(x.size)] for a in range(x.size)]
            for f, x in enumerate(self.factors)
        ]

    def _boxes(self, mask: int, f: int = 0) -> list[tuple[int, ...]]:
        """Products whose union is a mask over the factors from f on, found by equal slices."""
        if f == len(self.factors) - 1:
            return [(mask,)] if mask else []
        length = prod(factor.size for factor in self.factors[f + 1 :])
        groups: dict[int, int] = {}
        for b in range(self.factors[f].size):
            piece = (mask >> (b * length)) % (1 << length)
            groups[piece] = groups.get(piece, 0) | 1 << b
        return [
            (first, *rest) for piece, first in groups.items() for rest in self._boxes(piece, f + 1)
        ]
