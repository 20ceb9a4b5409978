"""Builds one calculus from several: the tight combination of Westphal and Wölfl."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

import attrs

from qcalc.algebra.calculus import Calculus, Label, as_calculus, definition_of, mask_of
from qcalc.algebra.definition import ATOMIC, MAX_BASE_RELATIONS, Definition, Promise
from qcalc.algebra.masks import bits, has
from qcalc.algebra.product import Product, Tuples
from qcalc.algebra.subsets import Subset, product_subset
from qcalc.errors import QcalcError

INDEPENDENT = "as it holds in each of the independent components"


class Entailment(NamedTuple):
    """Where component `source` has a base relation in `given`, `target` has one in `entailed`."""

    source: int
    given: int
    target: int
    entailed: int

    def allows(self, parts: Sequence[int]) -> bool:
        return not has(self.given, parts[self.source]) or has(self.entailed, parts[self.target])


def combine(
    *components: Calculus,
    entails: Mapping[Label, Label] | None = None,
    splits: Mapping[str, Sequence[str]] | None = None,
    name: str | None = None,
) -> Calculus:
    """Combine calculi into one whose base relations are tuples of theirs, written `TPP,<`.

    Args:
        *components: Two calculi or more.
        entails: For two components, what relations of the first entail in the second. Without it
            the components are independent, and the result inherits their promises.
        splits: For each split set to make, the name of one in each component. The default is the
            product of their first ones.
        name: By default the components' names, joined by `+`.

    Returns:
        The combination.

    Raises:
        QcalcError: It would be too large, or `entails` rules out the identity or a converse.

    Example:
        >>> points = qcalc.load_calculus("pa")
        >>> plane = qcalc.combine(points, points, name="plane")
        >>> plane["<,="] @ plane["=,<"]
        {<,<}
    """
    parts = list(map(definition_of, components))
    if entails and len(parts) != 2:
        raise QcalcError("entails relates two components; combine more in steps")
    rules = [
        Entailment(0, mask_of(parts[0], given), 1, mask_of(parts[1], entailed))
        for given, entailed in (entails or {}).items()
    ]
    calculus = tuple_calculus(name or "+".join(part.name for part in parts), parts, rules)
    return as_calculus(with_splits(calculus, splits))


def tuple_calculus(
    name: str, components: Sequence[Definition], rules: Sequence[Entailment]
) -> Definition:
    """The combination, as yet without sets or promises."""
    if len(components) < 2:
        raise QcalcError("a combination has two components or more")
    for component in components:
        if not component.algebra.has_single_converses:
            kind = "binary calculi whose converses are base relations"
            raise QcalcError(f"only {kind} can be combined, and {component.name} is none")
    if (size := prod(c.algebra.size for c in components)) > MAX_BASE_RELATIONS:
        raise QcalcError(
            f"{size:,} base relations are too many; the limit is {MAX_BASE_RELATIONS:,}"
        )
    allowed = _allowed_tuples(components, rules)
    factors = tuple(component.algebra for component in components)
    algebra = Product(factors, allowed if len(allowed) < size else None)
    names = tuple(_name_of(components, parts) for parts in allowed)
    if len(set(names)) < len(names):
        raise QcalcError("the components' names, joined by commas, are not distinct")
    identities = bits(algebra.identity) if algebra.is_sorted else ()
    sorts = tuple(_sort_name(components, algebra.tuples[b]) for b in identities)
    return Definition(name, names, algebra, components=tuple(components), sorts=sorts)


def with_splits(
    calculus: Definition, splits: Mapping[str, Sequence[str]] | None = None
) -> Definition:
    if splits is None:
        firsts = [component.splits[0] for component in calculus.components]
        splits = {"x".join(firsts): firsts}
    subsets = tuple(product_split(calculus, (name,), parts) for name, parts in splits.items())
    calculus = attrs.evolve(calculus, subsets=subsets)
    return attrs.evolve(calculus, promises=inherited_promises(calculus))


def product_split(calculus: Definition, names: tuple[str, ...], parts: Sequence[str]) -> Subset:
    if not isinstance(calculus.algebra, Product) or len(parts) != len(calculus.components):
        count = len(calculus.components)
        raise QcalcError(f"a product names one split set for each component; there are {count}")
    factors = tuple(c.split(part) for c, part in zip(calculus.components, parts, strict=True))
    return product_subset(names, calculus.algebra, factors)


def inherited_promises(calculus: Definition) -> tuple[Promise, ...]:
    """The promises that all components make, if they are independent and so close separately."""
    if not isinstance(calculus.algebra, Product) or not calculus.algebra.orthogonal:
        return ()
    subjects: dict[str, Sequence[Subset | None]] = {ATOMIC: [None] * len(calculus.components)}
    subjects |= {subset.name: subset.factors for subset in calculus.subsets if subset.factors}
    promises = []
    for kind in ("decides", "patchwork"):
        for subject, factors in subjects.items():
            in_components = zip(calculus.components, factors, strict=True)
            if all(component.promised(kind, factor) for component, factor in in_components):
                loose_suffices = kind == "decides" and subject != ATOMIC
                promises.append(Promise("bipath" if loose_suffices else kind, subject, INDEPENDENT))
    return tuple(promises)


def _allowed_tuples(components: Sequence[Definition], rules: Sequence[Entailment]) -> Tuples:
    every = product(*(range(component.algebra.size) for component in components))
    allowed = dict.fromkeys(parts for parts in every if all(r.allows(parts) for r in rules))
    identities = list(product(*(bits(component.algebra.identity) for component in components)))
    if not any(identity in allowed for identity in identities):
        name = _name_of(components, identities[0])
        raise QcalcError(f"the interdependencies rule out the identity {name}")
    for parts in allowed:
        converse = tuple(c.algebra.converses[b] for c, b in zip(components, parts, strict=True))
        if converse not in allowed:
            raise QcalcError(
                f"the interdependencies allow {_name_of(components, parts)} but not its converse "
                f"{_name_of(components, converse)}; state each rule for the converses too"
            )
    return tuple(allowed)


def _name_of(components: Sequence[Definition], parts: tuple[int, ...]) -> str:
    return ",".join(c.base_relations[b] for c, b in zip(components, parts, strict=True))


def _sort_name(components: Sequence[Definition], identity: tuple[int, ...]) -> str:
    parts = zip(components, identity, strict=True)
    return "+".join(sort for component, b in parts for sort in component.sorts_in(1 << b))
