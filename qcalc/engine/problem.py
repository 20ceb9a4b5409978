"""Statements in the kernel's terms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from copy import copy
from itertools import combinations, combinations_with_replacement
from typing import Self

from qcalc.algebra.definition import Definition
from qcalc.algebra.subsets import Subset
from qcalc.kernel import Kernel, kernel_for, native
from qcalc.model.packed import Packed, Pair
from qcalc.model.statements import Statements


class Problem:
    """Statements compiled for the kernel. `bipath` and `directed` override how labels are held."""

    def __init__(self, statements: Statements) -> None:
        assert statements.far_pairs is None, (
            "a question must first state the far pairs that it needs"
        )
        self.statements = statements
        self.calculus = statements.calculus
        self.variables = len(statements.variables)
        self.kernel, self.constraints = self._compiled()

    def with_constraints(self, constraints: Packed) -> Self:
        twin = copy(self)
        twin.constraints = constraints
        return twin

    def splits(self, subset: Subset) -> list[native.Split]:
        """What an edge must be settled in, to count as a member of the subset."""
        return [self.kernel.split(subset)]

    def decided_by(self, subset: Subset, complete: bool) -> bool:
        """Whether closure decides the subset, on the complete graph or else on a chordal one."""
        if not self.calculus.promised("decides", subset):
            return False
        return complete or self.calculus.promised("patchwork", subset)

    def is_tractable(self, complete: bool) -> bool:
        """Whether all the labels lie in one set that closure so decides."""
        labels = self.constraints.distinct_masks() - {0, self.calculus.algebra.universal}
        deciding = (s for s in self.usable_splits() if self.decided_by(s, complete))
        return any(all(mask in split for mask in labels) for split in deciding)

    def usable_splits(self) -> list[Subset]:
        return [self.calculus.split(name) for name in self.calculus.splits]

    def label(self, closure: native.Closure, u: int, v: int) -> int:
        """The mask that a closure has from one variable to another."""
        return self.kernel.label(closure, u, v)

    def pack(self, mask: int) -> bytes:
        """A mask of the calculus, as a closure can assume it."""
        return self.kernel.pack(mask)

    def read(self, closure: native.Closure) -> Statements:
        return self.statements.with_packed(closure.constraints())

    def _compiled(self) -> tuple[Kernel, Packed]:
        return kernel_for(self.calculus), self.statements.packed


def edges_among(variables: Iterable[int], calculus: Definition) -> Iterator[Pair]:
    """Yield each pair of the variables once, and with sorts each variable with itself too."""
    choose = combinations_with_replacement if calculus.algebra.is_sorted else combinations
    return choose(variables, 2)


def check_loops(statements: Statements) -> None:
    """Refuse a statement from a variable to itself, if the calculus lacks the identity law."""
    calculus = statements.calculus
    if calculus.arity == 3 or calculus.algebra.has_identity:
        return
    for index, (u, v) in enumerate(statements.packed.pairs()):
        if u == v:
            raise statements.fault(
                index,
                f"{calculus.name} breaks the identity law, so a constraint between "
                f"{statements.variables[u]!r} and itself cannot be judged",
            )
