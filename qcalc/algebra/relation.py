"""Relations and sets of relations, as users see them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from typing import TYPE_CHECKING

import attrs

from qcalc.algebra.masks import bits, union, within
from qcalc.algebra.neighbourhood import neighbours_of
from qcalc.algebra.short_labels import short_words
from qcalc.algebra.subsets import Subset
from qcalc.algebra.ternary import Permutation, as_ternary

if TYPE_CHECKING:
    from qcalc.algebra.calculus import Calculus, Label


@attrs.frozen(repr=False, order=False)
class Relation:
    """A disjunction of base relations: one of them holds. Immutable.

    Indexing a `Calculus` makes one. `@` composes, and `|`, `&`, `-`, `~`, `<=`, `<` and `in` are
    those of sets. The other operand is any label of the same calculus; one of another calculus
    raises `QcalcError`. Iterating gives the names of the base relations.

    Attributes:
        calculus: The calculus that it belongs to.
        mask: An integer in which bit b stands for base relation b.

    Example:
        >>> rcc8 = qcalc.load_calculus("rcc8")
        >>> inside = rcc8["TPP NTPP"]
        >>> inside @ "EC"
        {DC, EC}
        >>> list(inside.converse)
        ['TPPI', 'NTPPI']
    """

    calculus: Calculus
    mask: int

    @property
    def converse(self) -> Relation:
        """The relation from b to a, where this one holds from a to b."""
        return Relation(self.calculus, self.calculus.algebra.converse(self.mask))

    @property
    def inverse(self) -> Relation:
        """In a ternary calculus, the relation of (b, a, c), where this one holds of (a, b, c)."""
        return self._permuted(Permutation.INVERSE)

    @property
    def shortcut(self) -> Relation:
        """The same for (a, c, b)."""
        return self._permuted(Permutation.SHORTCUT)

    @property
    def homing(self) -> Relation:
        """The same for (b, c, a)."""
        return self._permuted(Permutation.HOMING)

    @property
    def neighbours(self) -> Relation:
        """The other base relations that one of these can turn into, as objects move or deform.

        Raises `QcalcError` if the calculus declares no conceptual neighbourhood.
        """
        around = union(neighbours_of(self.calculus, b) for b in bits(self.mask))
        return Relation(self.calculus, around & ~self.mask)

    @property
    def meaning(self) -> str:
        """What the calculus file says of its base relations, a line for each that it describes."""
        return "\n".join(filter(None, map(self.calculus.meaning_of, bits(self.mask))))

    @property
    def cell(self) -> str:
        """Internal: as a composition table shows it."""
        return "*" if len(self) > 1 and not ~self else " ".join(self) or "{}"

    def _permuted(self, permutation: Permutation) -> Relation:
        algebra = as_ternary(self.calculus.algebra)
        return Relation(self.calculus, algebra.permute(permutation, self.mask))

    def __matmul__(self, other: Label) -> Relation:
        mask = self.calculus.algebra.compose(self.mask, self.calculus.mask(other))
        return Relation(self.calculus, mask)

    def __or__(self, other: Label) -> Relation:
        return Relation(self.calculus, self.mask | self.calculus.mask(other))

    def __and__(self, other: Label) -> Relation:
        return Relation(self.calculus, self.mask & self.calculus.mask(other))

    def __sub__(self, other: Label) -> Relation:
        return Relation(self.calculus, self.mask & ~self.calculus.mask(other))

    def __invert__(self) -> Relation:
        return self.calculus.universal - self

    def __le__(self, other: Label) -> bool:
        return within(self.mask, self.calculus.mask(other))

    def __lt__(self, other: Label) -> bool:
        return self.__le__(other) and not self.__ge__(other)

    def __ge__(self, other: Label) -> bool:
        return within(self.calculus.mask(other), self.mask)

    def __gt__(self, other: Label) -> bool:
        return self.__ge__(other) and not self.__le__(other)

    def __contains__(self, other: Label) -> bool:
        return self.__ge__(other)

    def __iter__(self) -> Iterator[str]:
        return (self.calculus.base_relations[b] for b in bits(self.mask))

    def __len__(self) -> int:
        return self.mask.bit_count()

    def __repr__(self) -> str:
        return "{" + ", ".join(short_words(self.calculus, self.mask)) + "}"


class RelationSet(Set[Relation]):
    """A named set of a calculus's relations."""

    def __init__(self, calculus: Calculus, subset: Subset) -> None:
        self._calculus = calculus
        self._subset = subset

    @classmethod
    def _from_iterable(cls, relations: Iterable[Relation]) -> frozenset[Relation]:  # type: ignore[override]
        return frozenset(relations)

    def __contains__(self, relation: object) -> bool:
        if not isinstance(relation, Relation) or relation.calculus != self._calculus:
            return False
        return relation.mask in self._subset

    def __iter__(self) -> Iterator[Relation]:
        return (Relation(self._calculus, mask) for mask in self._subset)

    def __len__(self) -> int:
        return len(self._subset)

    def __repr__(self) -> str:
        return f"<{self._subset.name}: {len(self):,} relations of {self._calculus.name}>"
