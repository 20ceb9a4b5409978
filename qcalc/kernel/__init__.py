"""The C++ inner loops, and the translation of a calculus into their terms."""

from __future__ import annotations

import os
from functools import lru_cache
from typing import Any

from qcalc.algebra.calculus import Calculus
from qcalc.algebra.masks import pack, unpack
from qcalc.algebra.subsets import Subset
from qcalc.algebra.table import Table
from qcalc.errors import QcalcError

try:
    import qcalc.kernel._native as native
except ModuleNotFoundError as error:
    raise ImportError(
        "qcalc was imported from a source folder that holds no compiled kernel. Start Python in "
        "another folder, or install for development: pip install -e ."
    ) from error

__all__ = ["Kernel", "kernel_for", "native"]

# The classes of the kernel exist once for each width of label.
_WIDTHS = {8: "bits8", 16: "bits16", 128: "bits128", 256: "bits256"}


class Kernel:
    """One calculus, compiled. Safe to share between threads."""

    def __init__(self, calculus: Calculus, instructions: str) -> None:
        _require_involution(calculus)
        size = calculus.algebra.size
        name = next((name for most, name in _WIDTHS.items() if size <= most), "bits_any")
        self._classes: Any = getattr(native, name)
        self.width = calculus.algebra.width
        self.label_bytes = next((most // 8 for most in _WIDTHS if size <= most), self.width + 48)
        self._universal = calculus.algebra.universal
        assert isinstance(calculus.algebra, Table)
        table = calculus.algebra.mirrored()
        self.algebra: native.Algebra = self._classes.Algebra(
            self.pack(table.identity),
            list(table.converses),
            pack(table.entries, self.width),
            list(calculus.weights),
            table.absorbing,
            instructions,
        )
        self._splits: dict[Subset, native.Split] = {}

    def pack(self, mask: int) -> bytes:
        return mask.to_bytes(self.width, "little")

    def split(self, subset: Subset) -> native.Split:
        if subset not in self._splits:
            families = [pack(sorted(family), self.width) for family in subset.families]
            split = self._classes.Split(self.algebra, self.pack(self._universal), families)
            self._splits[subset] = split
        return self._splits[subset]

    def decompose(self, subset: Subset, mask: int) -> list[int]:
        return list(unpack(self.split(subset).decompose(self.pack(mask)), self.width))

    def matrix(self, variables: int) -> native.Closure:
        return self._classes.Matrix(self.algebra, variables)  # type: ignore[no-any-return]

    def agenda(self, closure: native.Closure) -> native.Agenda:
        return self._classes.Agenda(closure)  # type: ignore[no-any-return]

    def backtrack(self, agenda: native.Agenda) -> native.Search:
        return self._classes.Backtrack(agenda)  # type: ignore[no-any-return]


_compile = lru_cache(maxsize=32)(Kernel)


def kernel_for(calculus: Calculus) -> Kernel:
    available = native.instruction_sets()
    instructions = os.environ.get("QCALC_INSTRUCTIONS") or available[0]
    if instructions not in available:
        choices = " or ".join(available)
        raise QcalcError(f"QCALC_INSTRUCTIONS is {instructions!r}; this machine runs {choices}")
    return _compile(calculus, instructions)


def _require_involution(calculus: Calculus) -> None:
    names, converses = calculus.base_relations, calculus.algebra.converses
    for a, b in enumerate(converses):
        if converses[b] != a:
            raise QcalcError(
                f"cannot reason in {calculus.name}: the converse of {names[a]} is {names[b]}, but "
                f"that of {names[b]} is {names[converses[b]]}; converse must undo itself",
                *calculus.places.get(("converse", a), ()),
            )
