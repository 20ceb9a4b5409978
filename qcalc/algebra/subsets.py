"""Named sets of relations, such as the tractable ones that search splits labels into."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import product
from math import prod
from operator import and_

import attrs

from qcalc.algebra.masks import within
from qcalc.algebra.operations import Algebra
from qcalc.algebra.product import Product
from qcalc.errors import QcalcError

MAX_MEMBERS = 1 << 16
MAX_LISTED = 16  # base relations, up to which a product is listed and so decomposed exactly
MAX_COMBINATIONS = 1 << 20  # choices of members in a listed product; most of them are empty
MAX_CLOSURE = 1 << 11  # members of a closure, of which each pair is composed


@attrs.frozen
class Subset:
    """A set of relations, whose members are the intersections of one mask from each family.

    An ordinary set is one family. A product of sets has one for each factor, and is never listed.
    Where its factors depend on each other, several choices of masks may give the same member.
    """

    names: tuple[str, ...]
    families: tuple[frozenset[int], ...]
    is_split: bool = False
    factors: tuple[Subset, ...] = ()  # the components' sets, in a product
    has_disjoint_parts: bool = False  # the members that a label is split into must not overlap

    @property
    def name(self) -> str:
        return self.names[0]

    def __iter__(self) -> Iterator[int]:
        if 0 in self:
            yield 0
        for masks in product(*(sorted(family - {0}) for family in self.families)):
            yield reduce(and_, masks)

    def __len__(self) -> int:
        return prod(len(family - {0}) for family in self.families) + (0 in self)

    def __contains__(self, mask: int) -> bool:
        if len(self.families) == 1 or not mask:
            return any(mask in family for family in self.families)
        hull = -1  # all bits
        for family in self.families:
            hull &= min((m for m in family if within(mask, m)), key=int.bit_count, default=0)
        return hull == mask

    def with_disjoint_parts(self) -> Subset:
        factors = tuple(factor.with_disjoint_parts() for factor in self.factors)
        return attrs.evolve(self, factors=factors, has_disjoint_parts=True)

    def missing_base(self, size: int) -> int | None:
        """A base relation that is not a member."""
        if len(self.families) > 1:
            return None  # products are made of split sets only
        return next((b for b in range(size) if 1 << b not in self), None)

    def within(self, other: Subset) -> bool:
        return len(self.families) == len(other.families) and all(
            ours is theirs or all(mask in theirs for mask in ours if mask)
            for ours, theirs in zip(self.families, other.families, strict=True)
        )


def product_subset(names: tuple[str, ...], algebra: Product, factors: tuple[Subset, ...]) -> Subset:
    """The split set of the products of members, less what interdependencies rule out."""
    families = tuple(
        frozenset(algebra.lift(f, mask) for mask in family)
        for f, factor in enumerate(factors)
        for family in factor.families
    )
    subset = Subset(names, families, True, factors)
    is_long = prod(map(len, families)) > MAX_COMBINATIONS
    if is_long or (algebra.orthogonal and algebra.size > MAX_LISTED):
        return subset
    members = frozenset(subset)
    return Subset(names, (members if 0 in subset else members - {0},), True, factors)


def intersections(generators: Iterable[int], universal: int) -> frozenset[int]:
    """The intersections of any number of generators; that of none is the universal relation."""
    members = {universal}
    for generator in generators:
        members |= {generator & member for member in members}
        if len(members) > MAX_MEMBERS:
            raise QcalcError(f"this set has more than {MAX_MEMBERS:,} members")
    return frozenset(members)


def generate(
    algebra: Algebra, generators: Iterable[int], closed: frozenset[int] = frozenset()
) -> Iterator[int]:
    """Yield what converse, intersection and composition add to a closed set with the generators."""
    found = {*closed, *generators}
    members = [*closed, *sorted(found - closed)]
    done = len(closed)  # each pair of the members before this position has been combined
    while done < len(members):
        new = members[done]
        done += 1
        yield new
        results = {algebra.converse(new)}
        for old in members[:done]:
            results |= {old & new, algebra.compose(old, new), algebra.compose(new, old)}
        members += sorted(results - found)
        found |= results
        if len(found) > MAX_CLOSURE:
            raise QcalcError(f"this closure has more than {MAX_CLOSURE:,} members; list them")
