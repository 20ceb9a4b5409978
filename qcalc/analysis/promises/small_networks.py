"""Closure and search on a few variables, by the composition table alone."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from qcalc.algebra.definition import Definition
from qcalc.engine.problem import edges_among
from qcalc.engine.run import NO_NODE_LIMIT, Run
from qcalc.kernel import kernel_for, native
from qcalc.model.packed import Packed, Pair


class SmallNetwork(NamedTuple):
    variables: int
    labels: dict[Pair, int]  # of pairs u ≤ v; the others are unconstrained

    @property
    def size(self) -> tuple[int, int]:
        return self.variables, len(self.labels)

    @property
    def pairs(self) -> list[Pair]:
        return list(combinations(range(self.variables), 2))

    def with_label(self, pair: Pair, mask: int) -> SmallNetwork:
        return self._replace(labels=self.labels | {pair: mask})

    def without(self, pair: Pair) -> SmallNetwork:
        return self._replace(labels={p: mask for p, mask in self.labels.items() if p != pair})

    def among(self, kept: Sequence[int]) -> SmallNetwork:
        """The network on some variables, which are given in rising order and numbered afresh."""
        new = {old: at for at, old in enumerate(kept)}
        inner = ((u, v) for u, v in self.labels if u in new and v in new)
        return SmallNetwork(len(kept), {(new[u], new[v]): self.labels[u, v] for u, v in inner})

    def shrinking(self, holds: Callable[[SmallNetwork], bool]) -> Iterator[SmallNetwork]:
        """This network, then ever smaller ones with a property, until nothing more can go."""
        network: SmallNetwork | None = self
        while network is not None:
            yield network
            network = next(filter(holds, network._simpler()), None)

    def _simpler(self) -> Iterator[SmallNetwork]:
        every = range(self.variables)
        for dropped in every if len(every) > 1 else ():
            yield self.among([u for u in every if u != dropped])
        yield from map(self.without, self.labels)


class TableReasoner:
    """Works on the complete graph and down to base relations, and so needs no promise."""

    def __init__(self, calculus: Definition, run: Run) -> None:
        self.calculus = calculus
        self.run = run
        self._kernel = kernel_for(calculus)
        self._base = self._kernel.split(calculus.base)
        self._empty = Packed(calculus.algebra.width)

    def closure(self, network: SmallNetwork) -> native.Closure | None:
        """The closure of a network, or None if it fails."""
        self.run.check()
        closure = self._kernel.matrix(network.variables, self.run.check)
        closure.add(self._empty.like((*pair, mask) for pair, mask in network.labels.items()))
        return closure if closure.close(self.run.check) else None

    def closed(self, network: SmallNetwork) -> SmallNetwork | None:
        """The network with the closed label of every pair, or None if closure fails."""
        if (closure := self.closure(network)) is None:
            return None
        pairs = self._empty.like_pairs(edges_among(range(network.variables), self.calculus))
        return network._replace(labels={(u, v): mask for u, v, mask in closure.labels(pairs)})

    def assume(
        self, closure: native.Closure, pair: Pair, mask: int, kept_open: Sequence[Pair] = ()
    ) -> bool:
        """Restrict a pair, and return True.

        Refuse if closure fails, or leaves one base relation on a pair that is to be kept open.
        """
        mark = closure.mark()
        if closure.assume(*pair, self._kernel.pack(mask), self.run.check):
            left = closure.labels(self._empty.like_pairs(kept_open)).masks()
            if all(label.bit_count() > 1 for label in left):
                return True
        closure.undo(mark)
        return False

    def label(self, closure: native.Closure, pair: Pair) -> int:
        return self._kernel.label(closure, *pair)

    def has_scenario(self, network: SmallNetwork) -> bool:
        if (closure := self.closure(network)) is None:
            return False
        search = self._kernel.backtrack(self._atomising(closure))
        return search.run(self.run.check, NO_NODE_LIMIT) is native.Outcome.SOLVED

    def minimal_label(self, network: SmallNetwork, pair: Pair) -> int:
        """The base relations that a pair has in some scenario."""
        if (closure := self.closure(network)) is None:
            return 0
        edge = self._empty.like_pairs([pair])
        enumerator = self._kernel.enumerator(self._atomising(closure), edge, False)
        label = 0
        while enumerator.run(self.run.check, enumerator.found + 1) is native.Outcome.SOLVED:
            [base] = closure.labels(edge).masks()
            label |= base
        return label

    def _atomising(self, closure: native.Closure) -> native.Agenda:
        agenda = self._kernel.agenda(closure)
        agenda.atomise(self._base, 0, self.run.check)
        return agenda
