"""Checks a refutation, step by step and with no search. docs/proofs.md has the rules.

The checker trusts the network's statements and the calculus's table alone. It holds a label for
each ordered pair of variables, as a mask of base relations. Every solution lies within those
labels, unless it breaks what an open lemma assumes.

Converse must undo itself, and sorts must obey the identity law. No other law is assumed. Without
sorts, the table says nothing of a variable with itself, so no step may narrow that label.
"""

from collections.abc import Iterable
from functools import lru_cache

from qcalc.algebra.calculus import Relation
from qcalc.algebra.masks import bits, has
from qcalc.model.network import Network, calculus_of
from qcalc.model.packed import Pair

Clause = dict[Pair, int]  # at least one of the pairs has a base relation of its mask

_CACHE_SIZE = 1 << 20  # results of an operation


class InvalidStep(Exception):
    """A line of a proof that does not follow. The message says why."""


def stated_label(network: Network, u: int, v: int) -> int:
    """The base relations that the statements leave from one variable to another."""
    variables = network.variables
    algebra = calculus_of(network).algebra
    if max(u, v) >= len(variables):
        raise InvalidStep(f"the network has no variable number {max(u, v)}")
    if u == v and not algebra.has_identity:
        return algebra.universal
    return network[variables[u], variables[v]].mask


class Checker:
    """Checks each kind of line by a method. The network has no solution if `is_refuted`."""

    def __init__(self, network: Network) -> None:
        self.is_refuted = False
        self._network = network
        self._calculus = calculus_of(network)
        self._algebra = self._calculus.algebra
        self._compose = lru_cache(_CACHE_SIZE)(self._algebra.compose)
        self._converse = lru_cache(_CACHE_SIZE)(self._algebra.converse)
        self._labels: dict[Pair, int] = {}
        self._assumed: dict[Pair, int] = {}  # labels that hold only within the open lemma
        self._lemmas: dict[int, Clause] = {}
        self._open: tuple[int, Clause] | None = None

    def via(self, u: int, w: int, v: int, removed: int) -> None:
        """The table allows none of `removed` from u to w, given the way through v."""
        if not self._algebra.is_sorted and len({u, v, w}) < 3:
            raise InvalidStep("a triangle has three distinct corners")
        first = self._label(u, v)
        second = self._label(v, w)
        for base in bits(self._compose(first, second) & removed):
            if self._fits_both_ways(first, second, base):
                allowed = self._calculus.base_relations[base]
                sides = f"{self._spell(u, v)} and {self._spell(v, w)}"
                raise InvalidStep(f"{sides} do not rule out {allowed}")
        self._remove(u, w, removed)

    def use(self, u: int, v: int, number: int) -> None:
        """The lemma fails on all its other pairs, so it holds on this one."""
        clause = self._lemmas.get(number)
        if clause is None or (u, v) not in clause:
            raise InvalidStep(f"no lemma {number} has been proved about this pair")
        for pair, mask in clause.items():
            if self._label(*pair) & mask and pair != (u, v):
                raise InvalidStep(f"lemma {number} may hold otherwise, since {self._spell(*pair)}")
        self._remove(u, v, self._algebra.universal & ~clause[u, v])

    def lemma(self, number: int, literals: Iterable[tuple[int, int, int]]) -> None:
        """Assume that the clause fails, until a label is empty."""
        if self._open:
            raise InvalidStep(f"lemma {self._open[0]} has not been proved")
        clause: Clause = {}
        self._open = number, clause
        for u, v, mask in literals:
            if u == v and not self._algebra.is_sorted:
                raise InvalidStep("a pair has two distinct variables")
            if mask > self._algebra.universal:
                raise InvalidStep("a label has more base relations than the calculus")
            clause[u, v] = clause.get((u, v), 0) | mask
            self._remove(u, v, mask)

    def empty(self, u: int, v: int) -> None:
        """The pair has nothing left. That proves the open lemma, or else the refutation."""
        if self._label(u, v):
            raise InvalidStep(f"there is no conflict, since {self._spell(u, v)} can hold")
        if self._open is None:
            self.is_refuted = True
            return
        number, clause = self._open
        self._lemmas[number] = clause
        self._open = None
        self._assumed.clear()

    def _label(self, u: int, v: int) -> int:
        pair = u, v
        if pair in self._assumed:
            return self._assumed[pair]
        if pair not in self._labels:
            self._labels[pair] = stated_label(self._network, u, v)
        return self._labels[pair]

    def _remove(self, u: int, v: int, removed: int) -> None:
        label = self._label(u, v) & ~removed
        labels = self._assumed if self._open else self._labels
        labels[u, v] = label
        labels[v, u] = self._label(v, u) & self._converse(label)

    def _fits_both_ways(self, first: int, second: int, c: int) -> bool:
        """Whether a triangle fits the table backwards too, as it does in every lawful table."""
        entry = self._algebra.entry
        back = self._algebra.converses
        return any(
            has(entry(a, b), c) and has(entry(back[b], back[a]), back[c])
            for a in bits(first)
            for b in bits(second)
        )

    def _spell(self, u: int, v: int) -> str:
        variables = self._network.variables
        label = Relation(self._calculus, self._label(u, v))
        return f"{variables[u]!r} {label} {variables[v]!r}"
