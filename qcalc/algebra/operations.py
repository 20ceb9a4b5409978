"""Converse and composition on masks."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from operator import and_

from qcalc.algebra.masks import bits, union
from qcalc.errors import QcalcError

MAX_TABLE = 1200  # base relations, up to which a table is built; it then takes 300 MB


class Algebra(ABC):
    """The operations of a calculus, without its names. No law is taken for granted.

    The identity has one base relation for each sort of object, and stands for that sort.
    """

    arity = 2

    def __init__(self, identity: int, size: int, converses: tuple[int, ...] | None) -> None:
        self.identity = identity  # a mask
        self.size = size
        self.width = (size + 7) // 8  # bytes in a packed label
        self.universal = (1 << size) - 1
        self.is_sorted = self.arity == 2 and identity.bit_count() > 1
        self.has_single_converses = converses is not None
        self._converses = converses

    @abstractmethod
    def entry(self, a: int, b: int) -> int:
        """The composition of two base relations."""

    @abstractmethod
    def arguments(self) -> tuple[object, ...]:
        """The constructor's arguments, by which algebras are compared and pickled."""

    @property
    def converses(self) -> tuple[int, ...]:
        """The converse of each base relation. Raises unless each is a single base relation."""
        if self._converses is None:
            raise QcalcError("this needs a binary calculus whose converses are base relations")
        return self._converses

    def entries(self) -> Iterator[int]:
        """The composition table, row by row."""
        return (self.entry(a, b) for a in range(self.size) for b in range(self.size))

    def converse(self, mask: int) -> int:
        converses = self.converses
        return union(1 << converses[b] for b in bits(mask))

    def compose(self, left: int, right: int) -> int:
        result = 0
        rights = list(bits(right))
        for a in bits(left):
            for b in rights:
                result |= self.entry(a, b)
            if result == self.universal:
                break
        return result

    def mirrored(self) -> Algebra:
        """The algebra without what it forbids when a triangle is read backwards.

        The result has the same closed scenarios, and obeys (r ∘ s)˘ = s˘ ∘ r˘. An algebra that
        obeys this already is unchanged. Converse must be an involution.
        """
        back = self.converses
        forwards = list(self.entries())
        converses = {mask: self.converse(mask) for mask in set(forwards)}
        backwards = (converses[forwards[b * self.size + a]] for a in back for b in back)
        return Table(self.identity, back, tuple(map(and_, forwards, backwards)))

    def domain(self, mask: int) -> int:
        """The sorts that a relation can hold from."""
        return union(1 << s for s in bits(self.identity) if self.compose(1 << s, mask))

    def range(self, mask: int) -> int:
        """The sorts that a relation can hold to."""
        return union(1 << s for s in bits(self.identity) if self.compose(mask, 1 << s))

    def between(self, source_sorts: int, target_sorts: int) -> int:
        """The relations that can hold from one of some sorts to one of others."""
        return self.compose(self.compose(source_sorts, self.universal), target_sorts)

    @cached_property
    def absorbing(self) -> bool:
        """Whether an unconstrained pair never restricts its neighbours, beyond their sorts."""
        top = self.universal
        if not self.is_sorted:
            table = list(self.entries())
            rows = (table[a * self.size : (a + 1) * self.size] for a in range(self.size))
            columns = (table[b :: self.size] for b in range(self.size))
            return all(union(line) == top for line in chain(rows, columns))
        for base in (1 << b for b in range(self.size)):
            onward = self.between(self.domain(base), self.identity)
            back = self.between(self.identity, self.range(base))
            if self.compose(base, top) != onward or self.compose(top, base) != back:
                return False
        return True

    @cached_property
    def has_identity(self) -> bool:
        one = self.identity
        return all(
            self.compose(1 << b, one) == 1 << b == self.compose(one, 1 << b)
            for b in range(self.size)
        )

    def restrictiveness(self) -> tuple[int, ...]:
        """Weights after van Beek and Manchak: how much a base relation's compositions allow."""
        every = range(self.size)
        return tuple(max(1, sum(self.entry(a, b).bit_count() for b in every)) for a in every)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), self.arguments()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Algebra) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash((self.size, self._converses))


class Table(Algebra):
    """An algebra given by its composition table, row by row."""

    def __init__(self, identity: int, converses: tuple[int, ...], entries: tuple[int, ...]) -> None:
        super().__init__(identity, len(converses), converses)
        self._entries = entries

    def entry(self, a: int, b: int) -> int:
        return self._entries[a * self.size + b]

    def entries(self) -> Iterator[int]:
        return iter(self._entries)

    def arguments(self) -> tuple[object, ...]:
        return self.identity, self.converses, self._entries


class SetConverseTable(Algebra):
    """A table in which the converse of a base relation is a mask, so that a pair has two labels."""

    def __init__(self, identity: int, converses: tuple[int, ...], entries: tuple[int, ...]) -> None:
        super().__init__(identity, len(converses), None)
        self._converse_masks = converses
        self._entries = entries

    def entry(self, a: int, b: int) -> int:
        return self._entries[a * self.size + b]

    def converse(self, mask: int) -> int:
        return union(self._converse_masks[b] for b in bits(mask))

    def arguments(self) -> tuple[object, ...]:
        return self.identity, self._converse_masks, self._entries


def binary_table(identity: int, converse_masks: Sequence[int], entries: Sequence[int]) -> Algebra:
    """The kind of table that the converses call for."""
    if all(mask.bit_count() == 1 for mask in converse_masks):
        converses = tuple(mask.bit_length() - 1 for mask in converse_masks)
        return Table(identity, converses, tuple(entries))
    return SetConverseTable(identity, tuple(converse_masks), tuple(entries))
