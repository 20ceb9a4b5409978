"""The maximal distributive subalgebras of a calculus (Long and Li 2015)."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from itertools import chain, combinations, count

from qcalc.algebra.calculus import Calculus, RelationSet, definition_of
from qcalc.algebra.definition import Definition
from qcalc.algebra.distributive import base_labels, extension
from qcalc.algebra.laws import first_broken_law
from qcalc.algebra.operations import Algebra, Table
from qcalc.algebra.subsets import Subset
from qcalc.engine import needs
from qcalc.engine.run import Run, limits_as_errors
from qcalc.errors import QcalcError

MAX_BASE_RELATIONS = 20  # since every relation is looked at
MAX_MEMBERS = 1000
REMEMBERED = 1 << 19  # compositions
TIMEOUT = 60  # seconds


def subalgebras(calculus: Calculus, *, timeout: float | None = TIMEOUT) -> dict[str, RelationSet]:
    """Find the maximal distributive subalgebras.

    A subalgebra has the base relations and the universal one, and is closed under converse,
    intersection and composition. It is distributive if composition distributes over its non-empty
    intersections.

    Args:
        calculus: A binary one of up to 20 base relations, whose converses are base relations.
        timeout: The time limit, in seconds.

    Returns:
        Each one without the empty relation, the smallest first, under a name that is new to the
        calculus. There is none if the base relations do not generate a distributive one.

    Raises:
        QcalcError: If the calculus is too large, is of another kind, or breaks a law.
        TimeoutError: At the time limit.

    Example:
        >>> qcalc.subalgebras(qcalc.load_calculus("pa"))
        {'D5': <D5: 5 relations of pa>, 'D6': <D6: 6 relations of pa>}
    """
    definition = definition_of(calculus)
    needs.require(definition, [needs.single_converses, _small_and_lawful], "subalgebras")
    with limits_as_errors():
        found = _Search(definition.algebra, Run(timeout)).all_maximal()
    taken = {name for subset in definition.subsets for name in subset.names}
    named: dict[str, RelationSet] = {}
    for members in sorted(found, key=lambda members: (len(members), sorted(members))):
        stem = f"D{len(members)}"
        names = chain([stem], (f"{stem}_{number}" for number in count(2)))
        name = next(name for name in names if name not in taken and name not in named)
        named[name] = RelationSet(definition, Subset((name,), (members,)))
    return named


def _small_and_lawful(calculus: Definition) -> str | None:
    """The test of distributivity is Helly's property, which is the same only under the laws."""
    if (size := calculus.algebra.size) > MAX_BASE_RELATIONS:
        return f"needs at most {MAX_BASE_RELATIONS} base relations; {calculus.name} has {size:,}"
    if calculus.algebra.is_sorted:
        return f"needs objects of one sort, and {calculus.name} has several"
    if broken := first_broken_law(calculus):
        return f"needs a lawful table, and {calculus.name} fails the check of {broken.law}"
    return None


class _RememberingTable(Table):
    """Subalgebras share most of their members, so the same compositions are asked for often."""

    def __init__(self, algebra: Algebra) -> None:
        super().__init__(algebra.identity, algebra.converses, tuple(algebra.entries()))
        self._compose = lru_cache(REMEMBERED)(super().compose)

    def compose(self, left: int, right: int) -> int:
        return self._compose(left, right)


class _Search:
    """Branches on the relations that lie outside a maximal subalgebra already found."""

    def __init__(self, algebra: Algebra, run: Run) -> None:
        self._algebra = _RememberingTable(algebra)
        self._run = run
        self._found: list[frozenset[int]] = []
        self._candidates: list[int] = []  # the relations that some subalgebra has, and others not

    def all_maximal(self) -> list[frozenset[int]]:
        if least := self._extended(frozenset(), base_labels(self._algebra)):
            plausible = self._plausible(least, range(1, self._algebra.universal))
            self._candidates = [mask for mask in plausible if self._extended(least, [mask])]
            self._find_around(least, self._candidates)
        return [members - {0} for members in self._found]

    def _find_around(self, members: frozenset[int], candidates: list[int]) -> None:
        """Find each maximal subalgebra that adds only candidates to a distributive one."""
        candidates = self._plausible(members, candidates)
        around = [known for known in self._found if known >= members]
        if not around:
            around.append(self._completed(members))
            self._found += around
        # Any other has a relation that this one lacks.
        outside = min(([m for m in candidates if m not in known] for known in around), key=len)
        for mask in outside:
            candidates.remove(mask)
            larger = self._extended(members, [mask])
            if larger and larger <= {0, mask, *members, *candidates}:
                self._find_around(larger, candidates)

    def _completed(self, members: frozenset[int]) -> frozenset[int]:
        for mask in self._plausible(members, self._candidates):
            if mask not in members:
                members = self._extended(members, [mask]) or members
        return members

    def _plausible(self, members: frozenset[int], masks: Iterable[int]) -> list[int]:
        """The new masks that meet the intersection of any two members that they meet."""
        pairs = self._run.watched(combinations(sorted(members), 2))
        crossing = [(a, b, a & b) for a, b in pairs if a & b not in (0, a, b)]
        return [
            mask
            for mask in self._run.watched(masks)
            if mask not in members
            and not any(mask & a and mask & b and not mask & both for a, b, both in crossing)
        ]

    def _extended(self, members: frozenset[int], masks: Iterable[int]) -> frozenset[int]:
        larger = extension(self._algebra, members, frozenset(masks), MAX_MEMBERS, self._run.check)
        if larger is None:
            raise QcalcError(f"a subalgebra has over {MAX_MEMBERS:,} members, which is too many")
        return larger
