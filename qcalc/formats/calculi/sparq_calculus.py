"""Reads SparQ's calculi: the form `(def-calculus "title" :key value …)` of a .lisp file."""

from __future__ import annotations

from pathlib import Path

from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import bits, has, union, within
from qcalc.algebra.neighbourhood import symmetric
from qcalc.algebra.operations import Algebra, binary_table
from qcalc.algebra.subsets import Subset
from qcalc.algebra.ternary import Permutation, TernaryTable
from qcalc.errors import QcalcError, suggestion
from qcalc.formats.calculi.faults import Faults, mutual_converses
from qcalc.formats.calculi.sparq_tables import SparqTables
from qcalc.formats.io.source import read_text
from qcalc.formats.syntax.lisp_data import (
    Code,
    Datum,
    Form,
    Text,
    describe,
    is_nil,
    key_of,
    lisp_data,
)

_USED_KEYS = (
    ":arity",
    ":base-relations",
    ":identity-relation",
    ":converse-operation",
    *(f":{permutation.word}-operation" for permutation in Permutation),
    ":composition-operation",
    ":tractable-subsets",
    ":cnhs",
)
# These serve SparQ's other tools. `:consistency` chooses its algorithm, and is no theorem.
_UNUSED_KEYS = (
    ":algebraic-specification",
    ":basis-entity",
    ":cn",
    ":consistency",
    ":n-ary-composition-operation",
    ":parametric?",
    ":qualifier",
    ":quantifier",
)
_STARTS_OF_CODE = (":EXTERNAL-LIB", "EXTERNAL-LIB", "LAMBDA", "FUNCTION")


def read_lisp(path: Path, name: str) -> Definition:
    file = str(path)
    faults = Faults(file)
    definition = _Definition(read_text(path, quiet=True), file, faults)
    tables = SparqTables(definition.table(":base-relations"), file, faults)
    if definition.is_ternary():
        algebra = _ternary_algebra(definition, tables)
    else:
        algebra = _binary_algebra(definition, tables, faults)
    identities = bits(algebra.identity) if algebra.is_sorted else ()
    calculus = Definition(
        name,
        tuple(tables.names),
        algebra,
        subsets=_split_sets(definition, tables, faults),
        sorts=tuple(f"sort-of-{tables.names[b]}" for b in identities),
        neighbours=_neighbours(definition, tables, faults),
        title=definition.title,
        places=tables.places,
    )
    faults.report()
    return calculus


class _Definition:
    """The keys of the file's one `def-calculus`. Its other forms are code, and are passed over."""

    def __init__(self, text: str, file: str, faults: Faults) -> None:
        self.file = file
        forms = [d for d, _ in lisp_data(text, file) if isinstance(d, Form) and _defines(d)]
        if not forms:
            raise QcalcError("found no form (def-calculus …)", file, 1)
        if len(forms) > 1:
            raise QcalcError("this is a second calculus; a file holds one", file, forms[1].line)
        [form] = forms
        self.line = form.line
        if len(form) < 2 or not isinstance(form[1], Text):
            raise self.error("expected a title in quotes after def-calculus")
        self.title = " ".join(form[1].value.split())
        self.values: dict[str, Datum] = {}
        for position in range(2, len(form), 2):
            self._take(form[position], form[position + 1 : position + 2], faults)

    def _take(self, keyword: Datum, values: list[Datum], faults: Faults) -> None:
        key = keyword.lower() if isinstance(keyword, str) else ""
        if not key.startswith(":") or not values:
            message = f"expected a key such as :arity and its value, found {describe(keyword)}"
            raise self.error(message, keyword)
        if key in self.values:
            faults.note(f"{key} is given twice", "the first counts, as in Lisp", self.line)
        elif key not in (*_USED_KEYS, *_UNUSED_KEYS):
            case = f"no key is called {describe(keyword)}{suggestion(key, _USED_KEYS)}"
            faults.note(case, "it is passed over, as in SparQ", self.line)
        self.values.setdefault(key, values[0])

    def error(self, message: str, near: Datum | None = None) -> QcalcError:
        return QcalcError(message, self.file, near.line if isinstance(near, Form) else self.line)

    def is_ternary(self) -> bool:
        arity = key_of(self.values.get(":arity", ""))
        if arity not in (":BINARY", ":TERNARY"):
            raise self.error("expected :arity :binary or :arity :ternary")
        return arity == ":TERNARY"

    def table(self, key: str) -> Form:
        if key not in self.values:
            raise self.error(f"the calculus lacks {key}")
        value = self.values[key]
        starts_as_code = isinstance(value, Form) and value and key_of(value[0]) in _STARTS_OF_CODE
        if isinstance(value, Code) or starts_as_code:
            cause = f"{key} is code and not a table, and qcalc runs no code from a file"
            raise self.error(f"{cause}; list the table in its place", value)
        if not isinstance(value, Form):
            raise self.error(f"expected a list after {key}, found {describe(value)}")
        return value

    def lists(self, key: str) -> list[Form]:
        """The members of an optional list of lists."""
        if key not in self.values or is_nil(self.values[key]):
            return []
        return self.lists_in(self.table(key), key)

    def lists_in(self, form: Form, key: str) -> list[Form]:
        for member in form:
            if not isinstance(member, Form):
                raise self.error(f"expected a list within {key}, found {describe(member)}", form)
        return [member for member in form if isinstance(member, Form)]


def _defines(form: Form) -> bool:
    operator = key_of(form[0]) if form else None
    return (operator or "").rpartition(":")[2] == "DEF-CALCULUS"  # it may name its package


def _declared_identity(definition: _Definition, tables: SparqTables) -> int:
    """Empty if the file names no base relation."""
    mask, _ = tables.label([definition.values.get(":identity-relation", "nil")], definition.line)
    return mask


def _ternary_algebra(definition: _Definition, tables: SparqTables) -> Algebra:
    words = [permutation.word for permutation in Permutation]
    permuted = tuple(tables.unary(word, definition.table(f":{word}-operation")) for word in words)
    entries = tables.composition(definition.table(":composition-operation"))
    return TernaryTable(_declared_identity(definition, tables), permuted, entries)


def _binary_algebra(definition: _Definition, tables: SparqTables, faults: Faults) -> Algebra:
    """SparQ demands an identity but does not reason with it, so some files name a placeholder."""
    listed = tables.unary("converse", definition.table(":converse-operation"))
    converses = mutual_converses(listed, tables.names, faults)
    entries = tables.composition(definition.table(":composition-operation"))
    declared = _declared_identity(definition, tables)
    algebra = binary_table(declared, converses, entries)
    if algebra.has_identity:
        return algebra

    fault = "the :identity-relation is no identity of the table"
    repaired = binary_table(_neutral_relations(algebra), converses, entries)
    if repaired.has_identity:
        spelt = " with ".join(tables.names[b] for b in bits(repaired.identity))
        faults.note(fault, f"{spelt} is one, and takes its place", definition.line)
        return repaired

    reflexive = _possibly_reflexive_relations(algebra)
    nearest = reflexive if reflexive.bit_count() == 1 else declared
    if nearest.bit_count() != 1:
        raise definition.error("expected one base relation after :identity-relation")
    faults.note(fault, "a constraint from a variable to itself cannot be judged", definition.line)
    return binary_table(nearest, converses, entries)


def _neutral_relations(algebra: Algebra) -> int:
    """Those that change no relation that they compose with: the identities of the sorts."""
    every = range(algebra.size)
    return union(
        1 << e
        for e in bits(_possibly_reflexive_relations(algebra))
        if all(within(algebra.entry(e, b) | algebra.entry(b, e), 1 << b) for b in every)
    )


def _possibly_reflexive_relations(algebra: Algebra) -> int:
    """What holds from an object to itself is its own converse, and in its own square."""
    every = range(algebra.size)
    return union(1 << b for b in every if has(algebra.converse(1 << b) & algebra.entry(b, b), b))


def _split_sets(definition: _Definition, tables: SparqTables, faults: Faults) -> tuple[Subset, ...]:
    """With the base relations added, without which some labels could not be split.

    No promise goes with them, so they guide search and decide no verdict.
    """
    splits = []
    for number, subset in enumerate(definition.lists(":tractable-subsets"), 1):
        members = {1 << b for b in range(len(tables.names))}
        for member in subset:
            mask, unknown = tables.label([member], subset.line)
            if unknown:
                case = f"{describe(unknown[0])} is no base relation"
                faults.note(case, "it is left out of the tractable subset", subset.line)
            members.add(mask)
        name = f"tractable{number}"
        tables.places["set", name] = definition.file, subset.line
        splits.append(Subset((name,), (frozenset(members),), is_split=True))
    return tuple(splits)


def _neighbours(definition: _Definition, tables: SparqTables, faults: Faults) -> tuple[int, ...]:
    """Of the neighbourhoods `((names) ((r (s t)) …))`, the one called default, or the first."""
    graphs: list[Form] = []
    for neighbourhood in definition.lists(":cnhs"):
        match neighbourhood:
            case [Form() as names, Form() as graph] if "DEFAULT" in map(key_of, names):
                graphs.insert(0, graph)
            case [_, Form() as graph]:
                graphs.append(graph)
            case _:
                case = "this is no neighbourhood ((names) ((r (s t)) …))"
                faults.note(case, "it is passed over", neighbourhood.line)
    if not graphs:
        return ()
    pairs: list[tuple[int, int]] = []
    for entry in definition.lists_in(graphs[0], ":cnhs"):
        centre, unknown_centre = tables.label(entry[:1], entry.line)
        around, unknown = tables.label(entry[1:], entry.line)
        for name in (*unknown_centre, *unknown):
            case = f"{describe(name)} is no base relation"
            faults.note(case, "it is left out of the neighbourhood", entry.line)
        pairs += [(a, b) for a in bits(centre) for b in bits(around)]
    return symmetric(len(tables.names), pairs)
