"""Several networks as one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import product

from qcalc.algebra.calculus import Calculus, Label
from qcalc.algebra.masks import union
from qcalc.algebra.relation import Relation
from qcalc.errors import QcalcError
from qcalc.model.diagnostics import Diagnostics
from qcalc.model.network import Network


def merged(networks: Iterable[Network], diagnostics: Diagnostics) -> list[Network]:
    """One network for each calculus, since those of space and of time cannot be joined.

    A calculus that is one sort of another, as allen is of point_interval, goes into that.
    """
    parts = list(networks)
    calculi = list(dict.fromkeys(part.calculus for part in parts))
    wholes: dict[Calculus, Network] = {}
    measured_parts: Counter[Calculus] = Counter()
    for part in parts:
        wider = next((c for c in calculi if is_a_sort_of(part.calculus, c)), None)
        addition = embedded(part, wider) if wider else part
        whole = wholes.setdefault(addition.calculus, Network(addition.calculus))
        whole.update(addition)
        measured_parts[whole.calculus] += part.is_measured
    files = list(dict.fromkeys(part.file for part in parts if part.file))
    for whole in wholes.values():
        whole.file = " + ".join(files) or None
        if measured_parts[whole.calculus] > 1:
            what = "set of measurements that is not compared with those of the other files"
            diagnostics.ignore(what, measured_parts[whole.calculus])
        diagnostics.settle(whole)
    if len(wholes) > 1:
        for calculus, whole in wholes.items():
            whole.name = calculus.name
    return list(wholes.values())


@lru_cache(maxsize=32)
def is_a_sort_of(narrow: Calculus, wide: Calculus) -> bool:
    """Whether the relations within one of `wide`'s sorts are `narrow`'s, by name and by table."""
    if narrow.sorts or narrow.arity != 2 or not wide.sorts:
        return False
    if narrow.algebra.size >= wide.algebra.size:
        return False
    try:
        bases = {name: _within_sort(narrow, wide, name) for name in narrow.base_relations}
    except QcalcError:  # a name is unknown there
        return False
    if any(len(base) != 1 for base in bases.values()):
        return False
    if union(base.mask for base in bases.values()) != _within_sort(narrow, wide, "*").mask:
        return False
    return all(
        bases[a] @ bases[b] == _within_sort(narrow, wide, list(narrow[a] @ b))
        for a, b in product(bases, bases)
    )


def relation_in(calculus: Calculus, label: Label, origin: Calculus) -> Relation:
    """A label in the words of `origin`, kept to its sort if that is one of the calculus."""
    if is_a_sort_of(origin, calculus):
        return _within_sort(origin, calculus, list(origin[label]))
    return calculus[label]


def embedded(network: Network, wide: Calculus) -> Network:
    """The same statements, where `is_a_sort_of` holds. Each implies its variables' sort."""
    narrow = network.calculus
    return network.translated(
        wide, lambda mask: relation_in(wide, Relation(narrow, mask), narrow).mask
    )


def _within_sort(narrow: Calculus, wide: Calculus, label: Label) -> Relation:
    sort = wide[list(narrow.identity)] & wide.identity
    return sort @ label @ sort
