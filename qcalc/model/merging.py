"""Several networks as one."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import lru_cache
from itertools import product

from qcalc.algebra.calculus import Label, Relation, as_calculus, relation_of
from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import union
from qcalc.errors import QcalcError, counted, warn
from qcalc.model.derived import emptied, translated
from qcalc.model.diagnostics import Diagnostics, some_of
from qcalc.model.network import Network, add_packed, calculus_of, provenance_of, statements_of
from qcalc.model.origins import MEASURED


def merged(networks: Iterable[Network], diagnostics: Diagnostics) -> list[Network]:
    """One network for each calculus, since those of space and of time cannot be joined.

    A calculus that is one sort of another, as allen is of point_interval, goes into that.
    """
    parts = list(networks)
    calculi = list(dict.fromkeys(map(calculus_of, parts)))
    members: dict[Definition, list[Network]] = {}
    for part in parts:
        wider = next((c for c in calculi if is_a_sort_of(calculus_of(part), c)), None)
        members.setdefault(wider or calculus_of(part), []).append(part)
    wholes = {calculus: _joined(own, calculus, diagnostics) for calculus, own in members.items()}
    files = list(dict.fromkeys(part.file for part in parts if part.file))
    for whole in wholes.values():
        whole.file = " + ".join(files) or None
    if len(wholes) > 1:
        for calculus, whole in wholes.items():
            whole.name = calculus.name
    return list(wholes.values())


def _joined(parts: list[Network], calculus: Definition, diagnostics: Diagnostics) -> Network:
    whole = Network(as_calculus(calculus))
    for part in parts:
        fixed = with_measurements_fixed(part) if len(parts) > 1 else part
        addition = fixed if calculus_of(part) == calculus else embedded(fixed, calculus)
        known = len(whole.variables)
        whole.update(addition)
        _check_leading_zeros(whole.variables[:known], whole.variables[known:], diagnostics)
    measured = [part for part in parts if provenance_of(part).is_measured]
    provenance_of(whole).is_measured = bool(measured)
    if len(measured) > 1:
        what = "set of measurements that is not compared with those of the other files"
        diagnostics.ignore(what, len(measured))
    elif measured:
        for facts in (part for part in parts if not provenance_of(part).is_measured):
            warn_of_unmeasured(measured[0], facts)
    diagnostics.settle(whole)
    return whole


def with_measurements_fixed(network: Network) -> Network:
    """Mark a network's measurements as fixed, unless its reader has marked them already."""
    is_unmarked = provenance_of(network).is_measured and not provenance_of(network).origins
    return as_fixed_measurements(network) if is_unmarked else network


def as_fixed_measurements(measured: Network) -> Network:
    """Mark all statements as measured, so that a repair drops others and `best` keeps them."""
    fixed = emptied(measured)
    provenance_of(fixed).is_measured = True
    add_packed(fixed, statements_of(measured).packed, note=MEASURED)
    if far := statements_of(measured).far_pairs:
        statements_of(fixed).far_pairs = far._replace(note=MEASURED)
    return fixed


def warn_of_unmeasured(measured: Network, facts: Network) -> None:
    positions = measured.variables.copy().merge(facts.variables)
    pairs = zip(facts.variables, positions, strict=True)
    if unmeasured := [variable for variable, u in pairs if u >= len(measured.variables)]:
        verb = "has" if len(unmeasured) == 1 else "have"
        message = f"{counted(len(unmeasured), 'variable')} {verb} no measurement"
        way_out = "; --key chooses the names of the objects" * (len(unmeasured) == len(positions))
        warn(facts.file, f"{message}: {some_of(unmeasured)}{way_out}")


def _check_leading_zeros(
    known: Iterable[Hashable], new: Iterable[Hashable], diagnostics: Diagnostics
) -> None:
    """A spreadsheet takes the zeros off a code, though 07 need not be 7."""
    codes = {name.lstrip("0"): name for name in map(str, new) if name.isdecimal()}
    for name in map(str, known if codes else ()):
        if name.isdecimal() and (other := codes.get(name.lstrip("0"), name)) != name:
            message = f"{name} and {other} differ only by leading zeros, and count as two variables"
            diagnostics.guess(f"{message}; spell them alike if they are one")
            return


@lru_cache(maxsize=32)
def is_a_sort_of(narrow: Definition, wide: Definition) -> bool:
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
        bases[a] @ bases[b] == _within_sort(narrow, wide, list(relation_of(narrow, a) @ b))
        for a, b in product(bases, bases)
    )


def relation_in(calculus: Definition, label: Label, origin: Definition) -> Relation:
    """A label in the words of `origin`, kept to its sort if that is one of the calculus."""
    if is_a_sort_of(origin, calculus):
        return _within_sort(origin, calculus, list(relation_of(origin, label)))
    return relation_of(calculus, label)


def embedded(network: Network, wide: Definition) -> Network:
    """A network in a calculus of which its own is a sort. Each statement implies that sort."""
    narrow = calculus_of(network)
    return translated(
        network,
        wide,
        lambda mask: relation_in(wide, Relation(narrow, mask), narrow).mask,
    )


def _within_sort(narrow: Definition, wide: Definition, label: Label) -> Relation:
    sort = relation_of(wide, narrow.names(narrow.algebra.identity))
    sort &= Relation(wide, wide.algebra.identity)
    return sort @ label @ sort
