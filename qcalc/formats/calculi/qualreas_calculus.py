"""Reads qualreas's algebras: JSON with "Relations" and their "TransTable"."""

from __future__ import annotations

from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from qcalc.algebra.definition import Definition, check_relation_name
from qcalc.algebra.masks import union
from qcalc.algebra.operations import binary_table
from qcalc.errors import QcalcError, located, shorten, suggestion
from qcalc.formats.calculi.foreign import MAX_READ, WarningLog, mutual_converses
from qcalc.formats.io.source import open_source
from qcalc.formats.syntax.json_values import json_values

_EQUALITY_PROPERTIES = ("Reflexive", "Symmetric", "Transitive")


class _Declaration(NamedTuple):
    converse: str
    domain: frozenset[str]
    range: frozenset[str]
    is_equality: bool
    meaning: str


def read_algebra(path: Path, name: str) -> Definition:
    log = WarningLog(str(path))
    with open_source(path) as source, located(str(path)):
        values = list(json_values(source))
        for what in source.diagnostics.unsettled:
            log.add(f"ignored the {what}", "the last counts, as in qualreas")
        match values:
            case [{"Relations": dict(relations), "TransTable": dict(table)} as document]:
                title = document.get("Description") or document.get("Name") or ""
                calculus = _AlgebraReader(relations, log).calculus(table, name, str(title))
            case _:
                raise QcalcError('expected an algebra of qualreas: "Relations" and "TransTable"')
    log.report()
    return calculus


def names_in(label: Any) -> list[str]:
    """The names in a label, which is "B|M", or in older files ["B", "M"]."""
    names = label.split("|") if isinstance(label, str) else label
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise QcalcError(f'expected relations such as "B|M", found {shorten(str(label))}')
    return [name.strip() for name in names if name.strip()]


class _AlgebraReader:
    def __init__(self, relations: dict[str, Any], log: WarningLog) -> None:
        if not 0 < len(relations) <= MAX_READ:
            raise QcalcError(f'expected from 1 to {MAX_READ:,} "Relations"')
        self._log = log
        self._relations = {name: _declared(name, fields) for name, fields in relations.items()}
        self._masks = {name: 1 << b for b, name in enumerate(relations)}
        self._sorts = self._sorts_by_identity()

    def calculus(self, table: dict[str, Any], name: str, title: str) -> Definition:
        names = tuple(self._relations)
        listed = [
            self._mask(r.converse, f"the converse of {n}") for n, r in self._relations.items()
        ]
        converses = mutual_converses(listed, names, self._log)
        entries = self._entries(table)
        self._align_with_sorts(entries)
        identity = union(self._masks[equality] for equality in self._sorts)
        algebra = binary_table(identity, converses, list(entries.values()))
        sorts = tuple(self._sorts.values())
        # A lone sort is no sort of ours, but networks name it. Like a sort, it means the identity.
        lone_sort = () if algebra.is_sorted or sorts[0] in names else ((sorts[0], identity),)
        return Definition(
            name,
            names,
            algebra,
            aliases=lone_sort,
            sorts=sorts if algebra.is_sorted else (),
            meanings=tuple(relation.meaning for relation in self._relations.values()),
            title=" ".join(title.split()),
        )

    def _sorts_by_identity(self) -> dict[str, str]:
        """Map each identity to its sort, in the order of the relations."""
        relations = self._relations
        sorts = {}
        for sort in sorted({sort for r in relations.values() for sort in r.domain | r.range}):
            check_relation_name(sort)
            found = [
                name
                for name, r in relations.items()
                if r.is_equality and r.domain == {sort} == r.range
            ]
            if len(found) != 1:
                wanted = f"one relation from {sort} to {sort} alone that is reflexive, symmetric"
                raise QcalcError(f"expected {wanted} and transitive; found {len(found)}")
            sorts[found[0]] = sort
        if len(sorts) > 1 and (clashes := sorted(relations.keys() & sorts.values())):
            raise QcalcError(f"{clashes[0]} names both a relation and a sort")
        return {name: sorts[name] for name in relations if name in sorts}

    def _entries(self, table: dict[str, Any]) -> dict[tuple[str, str], int]:
        """The composition table, row by row."""
        given = {}
        for left, row in table.items():
            self._mask(left, '"TransTable"')
            if not isinstance(row, dict):
                raise QcalcError(f'expected an object as the row of {left} in "TransTable"')
            for right, label in row.items():
                self._mask(right, f"the row of {left}")
                place = f"{left} ∘ {right}"
                given[left, right] = union(self._mask(name, place) for name in names_in(label))
        pairs = product(self._relations, self._relations)
        return {pair: given[pair] if pair in given else self._default(*pair) for pair in pairs}

    def _default(self, left: str, right: str) -> int:
        if self._relations[left].range.isdisjoint(self._relations[right].domain):
            return 0
        self._log.add(f"{left} ∘ {right} is left out", "such an entry rules nothing out")
        if left in self._sorts or right in self._sorts:
            return self._masks[right if left in self._sorts else left]
        return (1 << len(self._masks)) - 1

    def _align_with_sorts(self, entries: dict[tuple[str, str], int]) -> None:
        """Widen the compositions with the identities, from which reasoning takes the sorts.

        Where those and the declaration differ, the relation holds of the sorts that either allows.
        """
        pairs = product(self._relations.items(), self._sorts.items())
        for (name, relation), (identity, sort) in pairs:
            for side, declared, pair in [
                ("Domain", relation.domain, (identity, name)),
                ("Range", relation.range, (name, identity)),
            ]:
                if bool(entries[pair]) != (sort in declared):
                    case = f"the table and the {side} of {name} disagree about {sort}"
                    self._log.add(case, "a sort that either allows is allowed")
                    entries[pair] |= self._masks[name]

    def _mask(self, name: str, place: str) -> int:
        if name not in self._masks:
            hint = suggestion(name, self._masks)
            raise QcalcError(f'{place} has {shorten(name)}, which is not among "Relations"{hint}')
        return self._masks[name]


def _declared(name: str, fields: Any) -> _Declaration:
    check_relation_name(name)
    match fields:
        case {"Converse": str(converse), "Domain": domain, "Range": range_}:
            sources = frozenset(names_in(domain))
            targets = frozenset(names_in(range_))
            if sources and targets:
                is_equality = all(fields.get(key) is True for key in _EQUALITY_PROPERTIES)
                meaning = " ".join(str(fields.get("Name") or "").split())
                return _Declaration(converse, sources, targets, is_equality, meaning)
    raise QcalcError(f'the relation {name} needs a "Converse", a "Domain" and a "Range"')
