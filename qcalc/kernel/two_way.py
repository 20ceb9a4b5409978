"""A calculus with sets as converses, compiled so that one label holds both directions of a pair."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import qcalc.kernel._native as native
from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import has, union
from qcalc.algebra.operations import MAX_TABLE, Table
from qcalc.algebra.preconditions import require_sorts
from qcalc.algebra.subsets import Subset
from qcalc.errors import QcalcError
from qcalc.kernel.compiled import Kernel, chosen_instructions
from qcalc.model.packed import LabelledPair, Packed


class TwoWayKernel(Kernel):
    """The low bits of a label are the relation from u to v, and the high bits that from v to u.

    Converse then swaps the halves, and undoes itself as the kernel requires. A base relation stays
    only while it is a converse of one in the other half.
    """

    def __init__(self, calculus: Definition, instructions: str) -> None:
        algebra = calculus.algebra
        self._one_way = algebra
        size = algebra.size
        bases = range(size)
        converses = [algebra.converse(1 << b) for b in bases]
        backing = [union(1 << a for a in bases if has(converses[a], b)) for b in bases]
        supports = [*(mask << size for mask in backing), *backing]
        super().__init__(
            self._table(),
            2 * calculus.weights,
            instructions,
            absorbing=False,
            is_sorted=algebra.is_sorted,
            supports=supports,
        )

    def doubled(self, stated: Packed) -> Packed:
        return stated.relabel(self.with_open_way_back, self._width)

    def with_open_way_back(self, mask: int) -> int:
        return mask | (self._one_way.universal << self._one_way.size)

    def directed(self, doubled: Packed) -> Iterator[LabelledPair]:
        """Yield each direction of a pair that says something, unless the other implies it."""
        algebra = self._one_way
        converse = lru_cache(algebra.converse)
        for u, v, both in doubled:
            back, forth = divmod(both, 1 << algebra.size)
            if forth != algebra.universal:
                yield u, v, forth
            if u != v and back != converse(forth):
                yield v, u, back

    def splits_of_halves(self, subset: Subset) -> list[native.Split]:
        algebra = self._one_way
        return [
            self._shifted_split(subset, algebra.universal, shift) for shift in (0, algebra.size)
        ]

    def _table(self) -> Table:
        algebra = self._one_way
        size = algebra.size
        bases = range(size)
        entries = []
        for a in bases:
            entries += [algebra.entry(a, b) for b in bases] + [0] * size
        for a in bases:  # the way back goes through the triangle in the other order
            entries += [0] * size + [algebra.entry(b, a) << size for b in bases]
        swapped = (*range(size, 2 * size), *bases)
        return Table(algebra.identity | algebra.identity << size, swapped, tuple(entries))


def two_way_kernel_for(calculus: Definition) -> TwoWayKernel:
    return _compile(calculus, chosen_instructions())


@lru_cache(maxsize=32)
def _compile(calculus: Definition, instructions: str) -> TwoWayKernel:
    if 2 * calculus.algebra.size > MAX_TABLE:
        limit = f"at most {MAX_TABLE // 2} base relations"
        raise QcalcError(f"reasoning with sets as converses takes {limit}")
    require_sorts(calculus)
    return TwoWayKernel(calculus, instructions)
