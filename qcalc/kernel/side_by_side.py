"""A combination compiled for biconstraints, whose labels stand side by side in one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import accumulate

import qcalc.kernel._native as native
from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import union
from qcalc.algebra.operations import Table
from qcalc.algebra.preconditions import require_involution, require_sorts
from qcalc.algebra.product import Product
from qcalc.algebra.subsets import Subset
from qcalc.kernel.compiled import Kernel, chosen_instructions
from qcalc.model.packed import Packed

_REMEMBERED_LABELS = 1 << 14


class LooseKernel(Kernel):
    """The table has each component's on its diagonal and nothing elsewhere.

    One row revision thus composes in all components at once. The kernel applies the
    interdependencies to each label that changes, which makes it Gerevini and Renz's Birevise.
    """

    def __init__(self, calculus: Definition, instructions: str) -> None:
        product = calculus.algebra.mirrored()
        assert isinstance(product, Product)
        self._product = product
        self._factors = product.factors
        self._shifts = [0, *accumulate(factor.size for factor in self._factors)]
        self._loose_masks: dict[int, int] = {}
        self._to_tight = lru_cache(_REMEMBERED_LABELS)(self._joined)
        # The loose base relations: each factor, with each of its own.
        bases = [(f, b) for f, factor in enumerate(self._factors) for b in range(factor.size)]
        supports = [
            mask << self._shifts[g]
            for f, b in bases
            for g, mask in enumerate(product.project(product.lift(f, 1 << b)))
        ]
        weights = [calculus.components[f].weights[b] for f, b in bases]
        absorbing = all(factor.absorbing for factor in self._factors)
        super().__init__(
            self._diagonal_table(bases),
            weights,
            instructions,
            absorbing=absorbing,
            is_sorted=product.is_sorted,
            supports=supports,
        )

    def loosened(self, tight: Packed, factors_of: Callable[[int], Sequence[int]]) -> Packed:
        if len(self._loose_masks) > _REMEMBERED_LABELS:
            self._loose_masks = {}
        known = self._loose_masks
        for mask in tight.distinct_masks() - known.keys():
            known[mask] = self._side_by_side(factors_of(mask))
        return tight.relabel(known.__getitem__, self._width)

    def tightened(self, loose: Packed) -> Packed:
        return loose.relabel(self._to_tight, self._product.width)

    def component_split(self, f: int, subset: Subset) -> native.Split:
        return self._shifted_split(subset, self._factors[f].universal, self._shifts[f])

    def _diagonal_table(self, bases: list[tuple[int, int]]) -> Table:
        identity = self._side_by_side([factor.identity for factor in self._factors])
        converses = (self._shifts[f] + self._factors[f].converses[b] for f, b in bases)
        entries = (
            self._factors[f].entry(a, b) << self._shifts[f] if f == g else 0
            for f, a in bases
            for g, b in bases
        )
        return Table(identity, tuple(converses), tuple(entries))

    def _side_by_side(self, masks: Sequence[int]) -> int:
        return union(mask << self._shifts[f] for f, mask in enumerate(masks))

    def _joined(self, loose: int) -> int:
        masks = [(loose >> self._shifts[f]) & x.universal for f, x in enumerate(self._factors)]
        return self._product.join(masks)


def loose_kernel_for(calculus: Definition) -> LooseKernel:
    return _compile(calculus, chosen_instructions())


@lru_cache(maxsize=32)
def _compile(calculus: Definition, instructions: str) -> LooseKernel:
    require_involution(calculus)
    require_sorts(calculus)
    return LooseKernel(calculus, instructions)
