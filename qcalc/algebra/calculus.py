"""A calculus and its relations, as users see them. The work is done by its `Definition`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Set
from types import MappingProxyType
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

import attrs

import qcalc.support.html as html
from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import bits, union, within
from qcalc.algebra.neighbourhood import neighbours_of
from qcalc.algebra.short_labels import short_words
from qcalc.algebra.subsets import Subset
from qcalc.algebra.ternary import Permutation, as_ternary
from qcalc.errors import QcalcError, counted

MAX_SHOWN = 32  # base relations, in a table drawn as a grid

_calculi: WeakValueDictionary[int, Calculus] = WeakValueDictionary()  # by their definitions' ids


@attrs.frozen(repr=False)
class Calculus:
    """A qualitative calculus: base relations, and how they compose. Immutable.

    `load_calculus`, `derive_calculus` and `combine` make one. Index it with a label to get a
    `Relation`; an unknown name raises `QcalcError`.

    Example:
        >>> points = qcalc.load_calculus("pa")
        >>> points.base_relations
        ('<', '=', '>')
        >>> points["before ="]
        {<, =}
    """

    _definition: Definition

    @property
    def name(self) -> str:
        """The calculus's name in files and messages."""
        return self._definition.name

    @property
    def title(self) -> str:
        """A line on what the calculus is about."""
        return self._definition.title

    @property
    def objects(self) -> str:
        """What the relations hold between, in words, if the calculus file says."""
        return self._definition.objects

    @property
    def arity(self) -> int:
        """The number of objects that a relation holds of: 2 or 3."""
        return self._definition.arity

    @property
    def sorts(self) -> tuple[str, ...]:
        """The kinds of object, if there are several. As a label, each stands for its identity."""
        return self._definition.sorts

    @property
    def base_relations(self) -> tuple[str, ...]:
        """The names of the base relations, in the order of output."""
        return self._definition.base_relations

    @property
    def identity(self) -> Relation:
        """The relation of an object to itself: one base relation for each sort.

        In a ternary calculus it is that of (a, b, b), and is empty unless the file declares it.
        """
        return Relation(self._definition, self._definition.algebra.identity)

    @property
    def universal(self) -> Relation:
        """All base relations: the relation that says nothing."""
        return Relation(self._definition, self._definition.algebra.universal)

    @property
    def sets(self) -> Mapping[str, RelationSet]:
        """The named sets of relations, split sets among them."""
        definition = self._definition
        return MappingProxyType({s.name: RelationSet(definition, s) for s in definition.subsets})

    @property
    def splits(self) -> tuple[str, ...]:
        """The names of the split sets, the default first."""
        return self._definition.splits

    @property
    def components(self) -> tuple[Calculus, ...]:
        """The calculi that a combination combines. Other calculi have none."""
        return tuple(map(as_calculus, self._definition.components))

    def __getitem__(self, label: Label) -> Relation:
        return relation_of(self._definition, label)

    __iter__ = None  # without this, Python would iterate by __getitem__

    def __repr__(self) -> str:
        return repr(self._definition)

    def __reduce__(self) -> tuple[Any, ...]:
        return as_calculus, (self._definition,)

    def _repr_html_(self) -> str:
        names = self.base_relations if len(self.base_relations) <= MAX_SHOWN else ()
        rows = ([a, *(as_cell(self[a] @ b) for b in names)] for a in names)
        return html.table(self, [["∘", *names], *rows] if names else [])


def as_calculus(definition: Definition) -> Calculus:
    """The one `Calculus` that stands for a definition."""
    if (calculus := _calculi.get(id(definition))) is None:
        calculus = _calculi[id(definition)] = Calculus(definition)
    return calculus


def definition_of(calculus: Calculus | Definition) -> Definition:
    if isinstance(calculus, Definition):
        return calculus
    if not isinstance(calculus, Calculus):
        raise QcalcError(f"expected a Calculus, as load_calculus gives; found {calculus!r}")
    return calculus._definition


@attrs.frozen(repr=False, order=False)
class Relation:
    """A disjunction of base relations: one of them holds. Immutable.

    Indexing a `Calculus` makes one. `@` composes, and `|`, `&`, `-`, `~`, `<=`, `<` and `in` are
    those of sets. The other operand is any label of the same calculus; one of another calculus
    raises `QcalcError`. Iterating gives the names of the base relations.

    Attributes:
        mask: An integer in which bit b stands for base relation b.

    Example:
        >>> rcc8 = qcalc.load_calculus("rcc8")
        >>> inside = rcc8["TPP NTPP"]
        >>> inside @ "EC"
        {DC, EC}
        >>> list(inside.converse)
        ['TPPI', 'NTPPI']
    """

    _calculus: Definition = attrs.field(converter=definition_of)
    mask: int

    @property
    def calculus(self) -> Calculus:
        """The calculus that the relation belongs to."""
        return as_calculus(self._calculus)

    @property
    def converse(self) -> Relation:
        """The relation from b to a, where this one holds from a to b."""
        return Relation(self._calculus, self._calculus.algebra.converse(self.mask))

    @property
    def inverse(self) -> Relation:
        """In a ternary calculus, the relation of (b, a, c), where this one holds of (a, b, c)."""
        return self._permuted(Permutation.INVERSE)

    @property
    def shortcut(self) -> Relation:
        """In a ternary calculus, the relation of (a, c, b), where this one holds of (a, b, c)."""
        return self._permuted(Permutation.SHORTCUT)

    @property
    def homing(self) -> Relation:
        """In a ternary calculus, the relation of (b, c, a), where this one holds of (a, b, c)."""
        return self._permuted(Permutation.HOMING)

    @property
    def neighbours(self) -> Relation:
        """The other base relations that one of these can turn into, as objects move or deform.

        Raises `QcalcError` if the calculus declares no conceptual neighbourhood.
        """
        around = union(neighbours_of(self._calculus, b) for b in bits(self.mask))
        return Relation(self._calculus, around & ~self.mask)

    @property
    def meaning(self) -> str:
        """What the calculus file says of its base relations, a line for each that it describes."""
        return "\n".join(filter(None, map(self._calculus.meaning_of, bits(self.mask))))

    def _permuted(self, permutation: Permutation) -> Relation:
        algebra = as_ternary(self._calculus.algebra)
        return Relation(self._calculus, algebra.permute(permutation, self.mask))

    def __matmul__(self, other: Label) -> Relation:
        mask = self._calculus.algebra.compose(self.mask, mask_of(self._calculus, other))
        return Relation(self._calculus, mask)

    def __or__(self, other: Label) -> Relation:
        return Relation(self._calculus, self.mask | mask_of(self._calculus, other))

    def __and__(self, other: Label) -> Relation:
        return Relation(self._calculus, self.mask & mask_of(self._calculus, other))

    def __sub__(self, other: Label) -> Relation:
        return Relation(self._calculus, self.mask & ~mask_of(self._calculus, other))

    def __invert__(self) -> Relation:
        return Relation(self._calculus, self._calculus.algebra.universal & ~self.mask)

    def __le__(self, other: Label) -> bool:
        return within(self.mask, mask_of(self._calculus, other))

    def __lt__(self, other: Label) -> bool:
        return self.__le__(other) and not self.__ge__(other)

    def __ge__(self, other: Label) -> bool:
        return within(mask_of(self._calculus, other), self.mask)

    def __gt__(self, other: Label) -> bool:
        return self.__ge__(other) and not self.__le__(other)

    def __contains__(self, other: Label) -> bool:
        return self.__ge__(other)

    def __iter__(self) -> Iterator[str]:
        return iter(self._calculus.names(self.mask))

    def __len__(self) -> int:
        return self.mask.bit_count()

    def __repr__(self) -> str:
        return "{" + ", ".join(short_words(self._calculus, self.mask)) + "}"


class RelationSet(Set[Relation]):
    """A named set of a calculus's relations."""

    def __init__(self, calculus: Definition, subset: Subset) -> None:
        self._calculus = calculus
        self._subset = subset

    @classmethod
    def _from_iterable(cls, relations: Iterable[Relation]) -> frozenset[Relation]:  # type: ignore[override]
        return frozenset(relations)

    def __contains__(self, relation: object) -> bool:
        if not isinstance(relation, Relation) or relation._calculus != self._calculus:
            return False
        return relation.mask in self._subset

    def __iter__(self) -> Iterator[Relation]:
        return (Relation(self._calculus, mask) for mask in self._subset)

    def __len__(self) -> int:
        return len(self._subset)

    def __repr__(self) -> str:
        return f"<{self._subset.name}: {counted(len(self), 'relation')} of {self._calculus.name}>"


Label: TypeAlias = Relation | str | Iterable[str]


def mask_of(calculus: Definition, label: Label) -> int:
    if isinstance(label, Relation):
        if label._calculus is not calculus and label._calculus != calculus:
            raise QcalcError(f"{label} is of another calculus than {calculus.name}")
        return label.mask
    if isinstance(label, str):
        return calculus.mask(label)
    if not isinstance(label, Iterable):
        raise QcalcError(f"expected relations of {calculus.name} by name, found {label!r}")
    return union(mask_of(calculus, part) for part in label)


def split_of(calculus: Definition, split: str | RelationSet | None) -> Subset:
    """The split set that a user gave, by its name or as a set; by default the calculus's first."""
    if isinstance(split, RelationSet):
        if split._calculus != calculus:
            raise QcalcError(f"{split} is of another calculus than {calculus.name}")
        split = split._subset.name
    if not isinstance(split, str | None):
        found = type(split).__name__
        raise QcalcError(f"expected one of the calculus's sets or its name, found a {found}")
    return calculus.split(split)


def relation_of(calculus: Definition, label: Label) -> Relation:
    return Relation(calculus, mask_of(calculus, label))


def as_cell(relation: Relation) -> str:
    """A relation as a composition table shows it."""
    return "*" if len(relation) > 1 and not ~relation else " ".join(relation) or "{}"
