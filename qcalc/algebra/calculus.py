"""A calculus: named base relations, their algebra, and what closure is known to decide."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TypeAlias

import attrs

from qcalc.algebra.masks import union
from qcalc.algebra.relation import Relation, RelationSet
from qcalc.algebra.subsets import Subset
from qcalc.algebra.table import Algebra
from qcalc.errors import QcalcError, shorten, suggestion

Label: TypeAlias = Relation | str | Iterable[str]
Place: TypeAlias = tuple[str, int]

MAX_BASE_RELATIONS = 1 << 15
ATOMIC = "atomic"  # the subject of a promise about networks with a base relation on every pair
BASE = "base"  # the split set that every calculus has


@attrs.frozen
class Promise:
    """A theorem that verdicts may rest on.

    `decides`: a closed network over the subject has a solution. `patchwork`: closed networks over
    the subject that agree on the variables they share have a common one.
    """

    kind: str
    subject: str  # ATOMIC, or the name of a subset
    source: str


@attrs.frozen(repr=False, cache_hash=True)
class Calculus:
    """A binary qualitative calculus, made by `load_calculus`. Index it to get a `Relation`."""

    name: str
    base_relations: tuple[str, ...]
    algebra: Algebra
    weights: tuple[int, ...] = attrs.field()
    aliases: tuple[tuple[str, int], ...] = ()  # other names, each with its mask
    subsets: tuple[Subset, ...] = ()
    promises: tuple[Promise, ...] = ()
    title: str = attrs.field(default="", eq=False)
    source: str = attrs.field(default="", eq=False)
    path: str | None = attrs.field(default=None, eq=False)  # unless bundled or made in Python
    # Where ("converse", a), ("entry", a, b), ("set", name) and ("identity",) were declared.
    places: Mapping[tuple[object, ...], Place] = attrs.field(factory=dict, eq=False)

    @weights.default
    def _weights(self) -> tuple[int, ...]:
        return self.algebra.restrictiveness()

    @property
    def identity(self) -> Relation:
        return Relation(self, self.algebra.identity)

    @property
    def universal(self) -> Relation:
        return Relation(self, self.algebra.universal)

    @property
    def sets(self) -> Mapping[str, RelationSet]:
        """The named sets of relations, split sets among them."""
        return MappingProxyType({s.name: RelationSet(self, s) for s in self.subsets})

    @property
    def splits(self) -> tuple[str, ...]:
        """The names of the split sets, the default first."""
        return tuple(subset.name for subset in self.subsets if subset.is_split) or (BASE,)

    def __getitem__(self, label: Label) -> Relation:
        return Relation(self, self.mask(label))

    __iter__ = None  # without this, Python would iterate by __getitem__

    def __repr__(self) -> str:
        return f"<Calculus {self.name}: {self.algebra.size:,} base relations>"

    def mask(self, label: Label) -> int:
        if isinstance(label, Relation):
            if label.calculus is not self and label.calculus != self:
                raise QcalcError(f"{label} is of another calculus than {self.name}")
            return label.mask
        if isinstance(label, str):
            if label in self._spellings:
                return self._spellings[label]
            return union(map(self.resolve, label.strip().strip("{}()").split()))
        if not isinstance(label, Iterable):
            raise QcalcError(f"expected relations of {self.name} by name, found {label!r}")
        return union(map(self.mask, label))

    def resolve(self, word: str) -> int:
        """The mask of a name, of an alias, or of several joined by commas."""
        mask = self.find(word)
        if mask is None and "," in word:
            whole = self.find(word.strip(","))
            return whole or union(map(self.resolve, filter(None, word.split(","))))
        if mask is None:
            hint = suggestion(word, [*self.base_relations, *dict(self.aliases)])
            raise QcalcError(f"{self.name} has no relation {shorten(word)}{hint}")
        return mask

    def find(self, word: str) -> int | None:
        if word in self._spellings:
            return self._spellings[word]
        masks = self._folded_spellings.get(word.casefold(), set())
        if len(masks) > 1:
            choices = " or ".join(n for n in self._spellings if n.casefold() == word.casefold())
            raise QcalcError(f"{word!r} could be {choices} in {self.name}; letter case decides")
        return next(iter(masks), None)

    @cached_property
    def _spellings(self) -> dict[str, int]:
        names = {name: 1 << b for b, name in enumerate(self.base_relations)}
        return {"*": self.algebra.universal} | dict(self.aliases) | names

    @cached_property
    def _folded_spellings(self) -> dict[str, set[int]]:
        folded: dict[str, set[int]] = {}
        for name, mask in self._spellings.items():
            folded.setdefault(name.casefold(), set()).add(mask)
        return folded

    @cached_property
    def base(self) -> Subset:
        return Subset((BASE,), (frozenset(1 << b for b in range(self.algebra.size)),), True)

    def subset(self, name: str) -> Subset:
        known = {n: subset for subset in (self.base, *self.subsets) for n in subset.names}
        found = known.get(name) or next(
            (subset for n, subset in known.items() if n.casefold() == name.casefold()), None
        )
        if found is None:
            raise QcalcError(f"{self.name} has no set {shorten(name)}{suggestion(name, known)}")
        return found

    def split(self, name: str | None = None) -> Subset:
        """A split set that search can use; by default the first."""
        subset = self.subset(name or self.splits[0])
        if not subset.is_split:
            raise QcalcError(f"{subset.name} is no split set; choose from {' '.join(self.splits)}")
        if (b := subset.missing_base(self.algebra.size)) is not None:
            raise QcalcError(
                f"the split set {subset.name} lacks the base relation {self.base_relations[b]}",
                *self.places.get(("set", subset.name), ()),
            )
        return subset

    def promised(self, kind: str, subset: Subset | None = None) -> bool:
        """Whether a promise covers networks over the subset, or else atomic networks."""
        for promise in self.promises:
            if promise.kind == kind and promise.subject == ATOMIC and subset is None:
                return True
            if promise.kind == kind and promise.subject != ATOMIC:
                covered = self.subset(promise.subject)
                if (self.base if subset is None else subset).within(covered):
                    return True
        return False
