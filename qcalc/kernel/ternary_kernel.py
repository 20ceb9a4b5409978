"""A ternary calculus compiled for the kernel's cube."""

from __future__ import annotations

from functools import lru_cache

import qcalc.kernel._native as native
from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import pack
from qcalc.algebra.operations import Table
from qcalc.algebra.ternary import Permutation, as_ternary
from qcalc.kernel.compiled import Kernel, chosen_instructions


class TernaryKernel(Kernel):
    """The kernel of a ternary calculus, whose rows are composed as in a binary one."""

    def __init__(self, calculus: Definition, instructions: str) -> None:
        algebra = as_ternary(calculus.algebra)
        bases = range(algebra.size)
        composition = Table(0, tuple(bases), tuple(algebra.entries()))
        super().__init__(composition, calculus.weights, instructions, absorbing=False)
        permuted = (algebra.permute(p, 1 << b) for p in Permutation for b in bases)
        self._permuted = pack(permuted, self._width)

    def cube(self, variables: int, check: native.Check) -> native.Cube:
        return self._factory.cube(self._permuted, variables, check)

    def cube_search(self, cube: native.Cube) -> native.Search:
        return self._factory.cube_search(cube)


def ternary_kernel_for(calculus: Definition) -> TernaryKernel:
    return _compile(calculus, chosen_instructions())


@lru_cache(maxsize=32)
def _compile(calculus: Definition, instructions: str) -> TernaryKernel:
    return TernaryKernel(calculus, instructions)
