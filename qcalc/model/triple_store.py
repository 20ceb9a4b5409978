"""Statements that relate three distinct variables."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from operator import itemgetter

from qcalc.algebra.definition import Definition
from qcalc.algebra.ternary import ORDERS, Order, as_ternary
from qcalc.model.store import ListStore, Statement

Corners = tuple[int, ...]  # the positions of three variables

_REORDERINGS = {order: itemgetter(*order) for order in ORDERS}


class TripleStore(ListStore):
    noun = "relations among triples"

    def __init__(self, calculus: Definition, statements: Iterable[Statement] = ()) -> None:
        super().__init__(calculus, statements)
        # An index: by a triple's corners in rising order, what was stated of each order of them.
        self._labels: dict[Corners, dict[Order, int]] = {}
        self._indexed = 0  # statements that it accounts for

    def label(self, positions: Corners) -> int:
        """What was stated about a triple, in any order."""
        for corners, mask in self._listed[self._indexed :]:
            rising, order = _sorted(corners)
            stated = self._labels.setdefault(rising, {})
            stated[order] = stated.get(order, mask) & mask
        self._indexed = len(self)
        rising, order = _sorted(positions)
        return as_ternary(self.calculus.algebra).in_all_orders(self._labels.get(rising, {}))[order]


def reorderings(corners: Corners) -> list[Corners]:
    return [reorder(corners) for reorder in _REORDERINGS.values()]


def informative_triples(
    calculus: Definition,
    triples: Iterable[Corners],
    labels_of: Callable[[list[Corners]], Iterable[int]],
) -> Iterator[Statement]:
    """The labels that say something. An order of a triple that earlier ones imply is left out."""

    @lru_cache(1 << 16)
    def informative(labels: tuple[int, ...]) -> list[tuple[Order, int]]:
        kept: dict[Order, int] = {}
        for order, mask in zip(ORDERS, labels, strict=True):
            if as_ternary(calculus.algebra).in_all_orders(kept)[order] != mask:
                kept[order] = mask
        return list(kept.items())

    for corners in triples:
        for order, mask in informative(tuple(labels_of(reorderings(corners)))):
            yield Statement(_REORDERINGS[order](corners), mask)


def _sorted(corners: Corners) -> tuple[Corners, Order]:
    """The corners in rising order, and the order in which they were given."""
    rising = sorted(corners)
    a, b, c = map(rising.index, corners)
    return tuple(rising), (a, b, c)
