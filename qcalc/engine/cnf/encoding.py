"""Networks as propositional formulas (Huang, Li and Renz 2013, sections 2.3 and 5).

The support encoding has a variable for each base relation that a pair may have, and clauses that
close each triangle. The point encoding does the same for the end points of the objects, and then
forbids the patterns that a label excludes. The compact form of either keeps only the triangles
within a leaf of a dtree. Nothing here uses the kernel, so its verdicts check the kernel's.

A node is an object in the support encoding, and one of its points in the point encoding. With
sorts, the former relates each object to itself too, and in the latter its points may coincide.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import combinations, combinations_with_replacement, pairwise, product
from math import comb
from typing import NamedTuple

from qcalc.algebra.laws import obeys_cycle_law
from qcalc.algebra.masks import bits
from qcalc.algebra.operations import Algebra, Table
from qcalc.algebra.patterns import EQUAL, LESS
from qcalc.algebra.points import point_counts
from qcalc.algebra.preconditions import require_involution, require_sorts
from qcalc.engine.graphs.dtree import dtree_of_positions
from qcalc.engine.problem import edges_among
from qcalc.engine.run import Run
from qcalc.model.packed import Pair
from qcalc.model.statements import Statements

Clause = list[int]
Bases = tuple[int, ...]

BYTES_PER_PAIR = 250

# The order of points: LESS, EQUAL and GREATER are its base relations.
_ORDER_NAMES = ("<", "=", ">")
_ORDER = Table(identity=0b010, converses=(2, 1, 0), entries=(1, 1, 7, 1, 2, 4, 7, 4, 4))


class _Kind(NamedTuple):
    by_points: bool
    compact: bool


_KINDS = {
    "support": _Kind(by_points=False, compact=False),
    "point": _Kind(by_points=True, compact=False),
    "compact-support": _Kind(by_points=False, compact=True),
    "compact-point": _Kind(by_points=True, compact=True),
}


class _Choice(NamedTuple):
    """The base relations that a pair of nodes may have. Their variables are consecutive."""

    label: int
    first_variable: int


class Encoding:
    """`kind` is a checked value of the option `sat_encoding`. Clauses are made as they are read."""

    def __init__(self, statements: Statements, kind: str, run: Run) -> None:
        calculus = statements.calculus
        require_involution(calculus)
        require_sorts(calculus)
        self._statements = statements
        self._calculus = calculus
        self._run = run
        self._by_points, compact = _KINDS[kind]
        self._is_sorted = calculus.algebra.is_sorted
        self._has_loops = self._is_sorted and not self._by_points
        self._nodes_each = point_counts(calculus)[-1] if self._by_points else 1
        self.algebra = _ORDER if self._by_points else calculus.algebra.mirrored()
        # Only the triangles within a group of objects are closed.
        self.groups: list[Sequence[int]] = [range(len(statements.variables))]
        if compact:
            self.groups = [leaf.variables for leaf in dtree_of_positions(statements, run).leaves()]
        # Under the cycle law a triangle closed from one corner is closed from all.
        self._corners = 1 if self._by_points or obeys_cycle_law(calculus) else 3
        pairs = self._count_within_groups(2)
        run.reserve(pairs * BYTES_PER_PAIR, f"an encoding of {pairs:,} pairs")

    @property
    def variables(self) -> int:
        return sum(choice.label.bit_count() for choice in self._choices.values())

    def clause_bound(self) -> int:
        """At least as many as there will be."""
        triangles = self._corners * self._count_within_groups(3)
        if self._has_loops:
            triangles += len(_loop_triangles(0, 1)) * self._count_within_groups(2)
        forbidden = len(self._statements) * self._calculus.algebra.size
        return (triangles + self._count_within_groups(2)) * (1 + self.algebra.size**2) + forbidden

    def clauses(self) -> Iterator[Clause]:
        for label, first in self._choices.values():
            literals = range(first, first + label.bit_count())
            yield list(literals)
            yield from ([-a, -b] for a, b in combinations(literals, 2))
        algebra = self._calculus.algebra
        for (u, v), mask in self._statements.labels_by_pair(self._run.check).items():
            if u == v and not mask & algebra.identity:
                yield []
            elif self._by_points:
                possible = algebra.identity if u == v else algebra.universal
                for b in bits(possible & ~mask):
                    yield [-literal for literal in self._literals(u, v, b)]
        if self._by_points and self._is_sorted:
            yield from self._shapes_of_no_sort()
        for corners in self._run.watched(self._triangles()):
            yield from self._support_clauses(*corners)

    def meanings(self) -> Iterator[tuple[int, list[object]]]:
        """Each variable with its source, base relation and target. A point is [object, index]."""
        names = self._statements.variables.as_text()
        relations = _ORDER_NAMES if self._by_points else self._calculus.base_relations

        def spell(node: int) -> object:
            u, point = divmod(node, self._nodes_each)
            return [names[u], point] if self._by_points else names[u]

        for (x, y), (label, first) in self._choices.items():
            for variable, b in enumerate(bits(label), first):
                yield variable, [spell(x), relations[b], spell(y)]

    def decode(self, true: set[int]) -> Statements:
        """The scenario of a model, on the pairs within a group."""
        calculus = self._calculus
        algebra = calculus.algebra
        pairs = dict.fromkeys(pair for g in self.groups for pair in edges_among(g, calculus))
        return self._statements.with_pairs(
            (u, v, 1 << b)
            for u, v in self._run.watched(pairs)
            for b in bits(algebra.identity if u == v else algebra.universal)
            if true.issuperset(self._literals(u, v, b))
        )

    @cached_property
    def _choices(self) -> dict[Pair, _Choice]:
        stated = self._statements.labels_by_pair(self._run.check)
        choices = {}
        next_variable = 1
        choose = combinations_with_replacement if self._has_loops else combinations
        pairs = (pair for group in self.groups for pair in choose(self._nodes(group), 2))
        for x, y in self._run.watched(pairs):
            if (x, y) in choices:
                continue
            if not self._by_points:
                label = stated.get((x, y), self.algebra.universal)
                if x == y:
                    label &= self.algebra.identity
            elif x // self._nodes_each == y // self._nodes_each:
                label = 1 << LESS | 1 << EQUAL if self._is_sorted else 1 << LESS
            else:
                label = _ORDER.universal
            choices[x, y] = _Choice(label, next_variable)
            next_variable += label.bit_count()
        return choices

    def _count_within_groups(self, size: int) -> int:
        return sum(comb(self._nodes_each * len(group), size) for group in self.groups)

    def _nodes(self, objects: Sequence[int]) -> list[int]:
        return [self._nodes_each * u + point for u in objects for point in range(self._nodes_each)]

    def _variable(self, x: int, y: int, b: int) -> int:
        """The SAT variable for a base relation on a pair of nodes; 0 if they cannot have it."""
        label, first = self._choices[x, y]
        if not label >> b & 1:
            return 0
        lower_bases = label & ((1 << b) - 1)
        return first + lower_bases.bit_count()

    def _literals(self, u: int, v: int, b: int) -> list[int]:
        """The literals that together say that two objects have a base relation."""
        if not self._by_points:
            return [self._variable(u, v, b)]
        pattern = self._calculus.patterns[b]
        literals = []
        if self._is_sorted:
            literals += self._shape(u, self._steps(pattern.source_points))
            literals += self._shape(v, self._steps(pattern.target_points))
        if u != v:
            for (p, x), (q, y) in product(enumerate(self._nodes([u])), enumerate(self._nodes([v]))):
                literals.append(self._variable(x, y, pattern.comparison(p, q)))
        return list(dict.fromkeys(literals))

    def _steps(self, points: int) -> Bases:
        """How each node of an object with so many points compares with the next."""
        return (LESS,) * (points - 1) + (EQUAL,) * (self._nodes_each - points)

    def _shape(self, u: int, steps: Bases) -> list[int]:
        successive = zip(pairwise(self._nodes([u])), steps, strict=True)
        return [self._variable(x, y, step) for (x, y), step in successive]

    def _shapes_of_no_sort(self) -> Iterator[Clause]:
        of_sorts = set(map(self._steps, point_counts(self._calculus)))
        for steps in product((LESS, EQUAL), repeat=self._nodes_each - 1):
            if steps not in of_sorts:
                for u in self._run.watched(range(len(self._statements.variables))):
                    yield [-literal for literal in self._shape(u, steps)]

    def _triangles(self) -> Iterator[tuple[int, int, int]]:
        """Yield each triangle once from each corner that it must be closed from."""
        if self._has_loops:
            for x, y in self._choices:
                if x != y:
                    yield from _loop_triangles(x, y)
        seen = set()
        for group in self.groups:
            for x, y, z in combinations(self._nodes(group), 3):
                if len(self.groups) > 1:
                    if (x, y, z) in seen:
                        continue
                    seen.add((x, y, z))
                yield from [(x, y, z), (y, z, x), (z, x, y)][: self._corners]

    def _support_clauses(self, x: int, y: int, z: int) -> Iterator[Clause]:
        left_first, left = self._side(x, y)
        right_first, right = self._side(y, z)
        direct_first, direct = self._side(x, z)
        for a, b, allowed in _supports(self.algebra, left, right, direct):
            yield [-(left_first + a), -(right_first + b), *map(direct_first.__add__, allowed)]

    def _side(self, x: int, y: int) -> tuple[int, Bases]:
        """The first variable, and the base relations from x to y in the variables' order."""
        label, first = self._choices[min(x, y), max(x, y)]
        return first, _bases(label, None if x < y else self.algebra.converses)


def _loop_triangles(x: int, y: int) -> list[tuple[int, int, int]]:
    return [(x, x, y), (x, y, y), (x, y, x), (y, x, y)]


@lru_cache(maxsize=1 << 12)
def _bases(label: int, converses: Bases | None) -> Bases:
    return tuple(converses[b] if converses else b for b in bits(label))


@lru_cache(maxsize=1 << 12)
def _supports(
    algebra: Algebra, left: Bases, right: Bases, direct: Bases
) -> list[tuple[int, int, Bases]]:
    """Positions in `left` and `right` that rule something out, with those left in `direct`."""
    found = []
    for (i, a), (j, b) in product(enumerate(left), enumerate(right)):
        entry = algebra.entry(a, b)
        allowed = tuple(k for k, c in enumerate(direct) if entry >> c & 1)
        if len(allowed) < len(direct):
            found.append((i, j, allowed))
    return found
