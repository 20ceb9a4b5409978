"""Triples between two resources, held in columns since a map may have millions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from typing import NamedTuple

from qcalc.kernel.indices import Indices, indices, looked_up


class Links(NamedTuple):
    terms: Sequence[str]  # the file's resources and graphs; the default graph is ""
    orders: Indices  # each triple's position in the file
    # Positions in `terms`:
    subjects: Indices
    objects: Indices
    graphs: Indices

    @classmethod
    def of(cls, terms: Sequence[str], rows: Sequence[Sequence[int]] = ()) -> Links:
        """Each row is an order, a subject, an object and a graph."""
        columns = zip(*rows, strict=True) if rows else [()] * 4
        return cls(terms, *map(indices, columns))

    def __bool__(self) -> bool:
        return bool(self.orders)

    def rows(self) -> Iterator[tuple[int, int, int, int]]:
        return zip(self.orders, self.subjects, self.objects, self.graphs, strict=True)

    def named(self, column: Iterable[int]) -> Iterator[str]:
        return map(self.terms.__getitem__, column)

    def pairs(self) -> Iterator[tuple[str, str]]:
        return zip(self.named(self.subjects), self.named(self.objects), strict=True)

    def where(self, flags: Iterable[object]) -> Links:
        """The links whose flag is true."""
        return self.select(indices(compress(range(len(self.orders)), flags)))

    def select(self, rows: Indices) -> Links:
        columns = (self.orders, self.subjects, self.objects, self.graphs)
        return Links(self.terms, *(looked_up(column, rows) for column in columns))
