"""Finds a distributive subalgebra that holds as many of a network's labels as it can."""

from collections.abc import Collection, Sequence
from functools import lru_cache, reduce
from itertools import combinations
from operator import and_

from qcalc.algebra.masks import within
from qcalc.algebra.subsets import generate
from qcalc.algebra.table import Algebra

# Beyond these, finding the subalgebra would cost more than it saves.
MAX_BASE_RELATIONS = 32
MAX_MEMBERS = 200


def distributive_subalgebra(
    algebra: Algebra, labels: Collection[int], common: Sequence[int]
) -> frozenset[int]:
    """One around all the labels, or else around what fits of the common ones, taken in order.

    Empty if even the base relations generate none.
    """
    if algebra.size > MAX_BASE_RELATIONS:
        return frozenset()
    members = _extend(
        algebra, frozenset([algebra.universal, *(1 << b for b in range(algebra.size))])
    )
    if not members or members.issuperset(labels):
        return members
    if len(labels) <= MAX_MEMBERS and (whole := _extend(algebra, members.union(labels))):
        return whole
    for label in common:
        members = _extend(algebra, members | {label}) or members
    return members


@lru_cache(maxsize=256)
def _extend(algebra: Algebra, generators: frozenset[int]) -> frozenset[int]:
    """The subalgebra that they generate, if it is distributive."""
    members = set(generators)
    for count, member in enumerate(generate(algebra, generators)):
        members.add(member)
        if count > MAX_MEMBERS or (count % 16 == 0 and not _is_helly(algebra, members)):
            return frozenset()
    return frozenset(members if _is_helly(algebra, members) else ())


def _is_helly(algebra: Algebra, members: Collection[int]) -> bool:
    """Whether members that meet in pairs always meet all together.

    For a subalgebra that is the same as being distributive (Long and Li 2015). It holds when, for
    any three base relations, the members with two of them have a base relation in common.
    """
    bases = [1 << b for b in range(algebra.size)]
    hull = {
        a | b: reduce(and_, (m for m in members if within(a | b, m)), algebra.universal)
        for a, b in combinations(bases, 2)
    }
    return all(hull[a | b] & hull[b | c] & hull[a | c] for a, b, c in combinations(bases, 3))
