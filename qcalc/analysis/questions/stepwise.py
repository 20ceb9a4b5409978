"""The kernel's closure step by step, for those who write a search of their own."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qcalc.algebra.calculus import Label, Relation, RelationSet, mask_of, split_of
from qcalc.algebra.masks import within
from qcalc.analysis.runner import Question
from qcalc.engine import needs
from qcalc.engine.graphs.layout import on_complete_graph
from qcalc.engine.problem import Problem
from qcalc.engine.run import Run, limits_as_errors
from qcalc.errors import QcalcError
from qcalc.model.network import Network, derived, position_of, statements_of
from qcalc.model.result import Result

_WORD_BYTES = 8

_CLOSURE = Question("a Closure", Result, needs=(needs.single_converses,))


class Closure:
    """The labels of all pairs of a network, kept algebraically closed while they are narrowed.

    `closure[a, b]` is the present `Relation` from a to b. Passing closure proves no more than the
    calculus promises: that a network has a solution once each label is in a set that it decides.

    Args:
        network: The network, which stays as it is.

    Raises:
        QcalcError: If the calculus is ternary, or its converses are sets.
        MemoryError: If a matrix of all pairs does not fit.

    Example:
        >>> [rooms] = qcalc.read_networks("examples/rooms.qcn")
        >>> qcalc.Closure(rooms)["kitchen", "garden"]
        {DC, EC}
    """

    def __init__(self, network: Network) -> None:
        self._calculus = _CLOSURE.checked_calculus(network)
        self._run = Run()
        self._network = _CLOSURE.prepare(network.copy(), self._run)
        self._problem = Problem(statements_of(self._network))
        with limits_as_errors():
            self._closure = on_complete_graph(self._problem, self._run).closure
            self._refuted = not self._closure.close(self._run.check)
        positions = range(self._problem.variables)
        self._pairs = self._problem.constraints.like_pairs(product(positions, positions))
        self._marks: list[int] = []  # the length of the trail before each step

    @property
    def refuted(self) -> bool:
        """Whether closure finds a conflict in the network itself. All labels are then empty."""
        return self._refuted

    @property
    def network(self) -> Network:
        """The present labels, as a network; for a refuted network, its own statements."""
        if self._refuted:
            return self._network.copy()
        return derived(self._network, self._problem.read(self._closure))

    @property
    def labels(self) -> NDArray[Any]:
        """A new square array of each label's `mask`, in the order of the network's variables.

        Its type is uint64, or for more than 64 base relations object.
        """
        n = self._problem.variables
        labels = self._pairs if self._refuted else self._closure.labels(self._pairs)
        if labels.width > _WORD_BYTES:
            return np.array(list(labels.masks()), dtype=object).reshape(n, n)
        words = np.zeros((n * n, _WORD_BYTES), np.uint8)
        words[:, : labels.width] = np.frombuffer(labels.label_bytes, np.uint8).reshape(
            -1, labels.width
        )
        return words.view("<u8").reshape(n, n)

    def narrow(self, source: Hashable, label: Label, target: Hashable) -> bool:
        """Restrict a pair to a label, and close the network again.

        Args:
            source: A variable of the network.
            label: A `Relation`, a string of names, or an iterable of names.
            target: A variable of the network.

        Returns:
            True if the step was taken. False if closure finds a conflict; nothing changes then.

        Raises:
            QcalcError: If there is no such variable or relation.

        Example:
            >>> closure = qcalc.Closure(qcalc.Network(qcalc.load_calculus("pa"), "abc"))
            >>> closure.narrow("a", "<", "b"), closure.narrow("b", "<", "c")
            (True, True)
            >>> closure.narrow("c", "<", "a"), closure["c", "a"]
            (False, {>})
        """
        u, v = position_of(self._network, source), position_of(self._network, target)
        mask = mask_of(self._calculus, label)
        mark = self._closure.mark()
        is_taken = False
        try:
            with limits_as_errors():
                is_taken = self._assume(u, v, mask)
        finally:
            if not is_taken:
                self._closure.undo(mark)
        if is_taken:
            self._marks.append(mark)
        return is_taken

    def undo(self) -> None:
        """Take back the latest step of `narrow` that still stands.

        Raises:
            QcalcError: If there is none.

        Example:
            >>> closure = qcalc.Closure(qcalc.Network(qcalc.load_calculus("pa"), "ab"))
            >>> closure.narrow("a", "<", "b")
            True
            >>> closure.undo()
            >>> closure["a", "b"]
            {<, =, >}
        """
        if not self._marks:
            raise QcalcError("undo without a step of narrow to take back")
        self._closure.undo(self._marks.pop())

    def split(
        self, label: Label, split: str | RelationSet | None = None, *, disjoint: bool = False
    ) -> list[Relation]:
        """Divide a label into members of a split set, as the searches of `solve` do.

        Args:
            label: A `Relation`, a string of names, or an iterable of names.
            split: The split set, or its name; by default the calculus's first.
            disjoint: Whether the parts must not overlap.

        Returns:
            Members whose union is the label, the least restricting first. Up to 16 base relations,
            they are the fewest possible. A member is its own only part.

        Raises:
            QcalcError: If there is no such relation or split set.

        Example:
            >>> closure = qcalc.Closure(qcalc.Network(qcalc.load_calculus("allen")))
            >>> closure.split("< m >")
            [{<, m}, {>}]
        """
        subset = split_of(self._calculus, split)
        mask = mask_of(self._calculus, label)
        subset = subset.with_disjoint_parts() if disjoint else subset
        parts = self._problem.kernel.decompose(subset, mask) if mask else []
        return [Relation(self._calculus, part) for part in parts]

    def __getitem__(self, pair: tuple[Hashable, Hashable]) -> Relation:
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise QcalcError(f"expected two variables, as in closure[a, b]; found {pair!r}")
        u, v = (position_of(self._network, variable) for variable in pair)
        mask = 0 if self._refuted else self._problem.label(self._closure, u, v)
        return Relation(self._calculus, mask)

    __iter__ = None  # without this, Python would iterate by __getitem__

    def __repr__(self) -> str:
        state = "refuted" if self._refuted else f"{len(self._marks)} narrowed"
        return f"<Closure of {self._network!r}, {state}>"

    def _assume(self, u: int, v: int, mask: int) -> bool:
        algebra = self._calculus.algebra
        if u == v and not algebra.is_sorted:
            return not self._refuted and within(algebra.identity, mask)
        return self._closure.assume(u, v, self._problem.pack(mask), self._run.check)
