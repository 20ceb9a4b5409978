"""Exports a calculus as SparQ's .lisp file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import product
from pathlib import Path

from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import bits
from qcalc.algebra.neighbourhood import has_neighbourhood, neighbours_of
from qcalc.algebra.subsets import MAX_MEMBERS, Subset
from qcalc.algebra.ternary import Permutation, TernaryTable
from qcalc.errors import QcalcError
from qcalc.formats.calculi.foreign import MAX_WRITTEN, warn_of_losses
from qcalc.formats.syntax.lisp_data import as_string, as_symbols
from qcalc.support.output import write_text


def write_lisp(path: Path, calculus: Definition) -> None:
    if calculus.algebra.size > MAX_WRITTEN:
        cause = f"SparQ's format lists the whole table, and {calculus.name}'s is too large"
        raise QcalcError(cause)
    tractable = [subset for subset in calculus.subsets if _is_writable(subset, calculus)]
    write_text(path, _definition(calculus, tractable))
    warn_of_losses(path, "SparQ", calculus, tractable, keeps_neighbours=True)


def _definition(calculus: Definition, tractable: list[Subset]) -> Iterator[str]:
    algebra = calculus.algebra
    names = as_symbols(calculus.base_relations)

    @cache
    def spell(mask: int) -> str:
        return f"({' '.join(names[b] for b in bits(mask))})"

    def by_relation(operation: Callable[[int], int]) -> Iterator[str]:
        for b, name in enumerate(names):
            result = operation(1 << b)
            yield f"({name} {spell(result)[1:-1] if result.bit_count() == 1 else spell(result)})"

    for line in calculus.source.splitlines():
        yield f";;; {line}\n"
    yield f"(def-calculus {as_string(calculus.title or calculus.name)}\n"
    yield f"  :arity {':ternary' if calculus.arity == 3 else ':binary'}\n"
    yield "  :parametric? nil\n"
    yield f"  :consistency {_consistency(calculus)}\n"
    # SparQ demands exactly one identity, even of a calculus that has none or several.
    yield f"  :identity-relation {names[next(bits(algebra.identity), 0)]}\n"
    yield f"  :base-relations {spell(algebra.universal)}"
    if isinstance(algebra, TernaryTable):
        for permutation in Permutation:
            rows = by_relation(partial(algebra.permute, permutation))
            yield from _listed(f":{permutation.word}-operation", rows)
    else:
        yield from _listed(":converse-operation", by_relation(algebra.converse))
    entries = zip(product(names, repeat=2), algebra.entries(), strict=True)
    rows = (f"({left} {right} {spell(mask)})" for (left, right), mask in entries)
    yield from _listed(":composition-operation", rows)
    if tractable:
        rows = ("(" + "\n     ".join(map(spell, filter(None, s))) + ")" for s in tractable)
        yield from _listed(":tractable-subsets", rows)
    if has_neighbourhood(calculus):
        rows = (f"({name} {spell(neighbours_of(calculus, b))})" for b, name in enumerate(names))
        yield from _listed(":cnhs", ["((default)\n     (" + "\n      ".join(rows) + "))"])
    yield ")\n"


def _listed(key: str, rows: Iterable[str]) -> Iterator[str]:
    yield f"\n  {key} ("
    for row in rows:
        yield f"\n    {row}"
    yield ")"


def _consistency(calculus: Definition) -> str:
    """SparQ's word for a calculus in which a closed scenario has a solution."""
    return ":scenario-consistency" if calculus.promised("decides") else ":unknown"


def _is_writable(subset: Subset, calculus: Definition) -> bool:
    """SparQ takes a listed set to be tractable, which a split set without a promise need not be."""
    return subset.is_split and len(subset) <= MAX_MEMBERS and calculus.promised("decides", subset)
