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
from qcalc.formats.calculi.foreign import WarningLog, mutual_converses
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
# Keys for SparQ's other tools. `:consistency` chooses its algorithm, and is no theorem.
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
    log = WarningLog(file)
    form = _CalculusForm(read_text(path, quiet=True), file, log)
    tables = SparqTables(form.table(":base-relations"), file, log)
    if form.is_ternary():
        algebra = _ternary_algebra(form, tables)
    else:
        algebra = _binary_algebra(form, tables, log)
    identities = bits(algebra.identity) if algebra.is_sorted else ()
    calculus = Definition(
        name,
        tuple(tables.names),
        algebra,
        subsets=_split_sets(form, tables, log),
        sorts=tuple(f"sort-of-{tables.names[b]}" for b in identities),
        neighbours=_neighbours(form, tables, log),
        title=form.title,
        places=tables.places,
    )
    log.report()
    return calculus


class _CalculusForm:
    """The keys of the file's one `def-calculus`. Its other forms are code, and are passed over."""

    def __init__(self, text: str, file: str, log: WarningLog) -> None:
        self.file = file
        forms = [d for d, _ in lisp_data(text, file) if isinstance(d, Form) and _is_def_calculus(d)]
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
            self._add_key(form[position], form[position + 1 : position + 2], log)

    def _add_key(self, keyword: Datum, values: list[Datum], log: WarningLog) -> None:
        key = keyword.lower() if isinstance(keyword, str) else ""
        if not key.startswith(":") or not values:
            message = f"expected a key such as :arity and its value, found {describe(keyword)}"
            raise self.error(message, keyword)
        if key in self.values:
            log.add(f"{key} is given twice", "the first counts, as in Lisp", self.line)
        elif key not in (*_USED_KEYS, *_UNUSED_KEYS):
            case = f"no key is called {describe(keyword)}{suggestion(key, _USED_KEYS)}"
            log.add(case, "it is passed over, as in SparQ", self.line)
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


def _is_def_calculus(form: Form) -> bool:
    operator = key_of(form[0]) if form else None
    return (operator or "").rpartition(":")[2] == "DEF-CALCULUS"  # a package may precede it


def _declared_identity(form: _CalculusForm, tables: SparqTables) -> int:
    """The mask of :identity-relation, which is empty if that names no base relation."""
    mask, _ = tables.label([form.values.get(":identity-relation", "nil")], form.line)
    return mask


def _ternary_algebra(form: _CalculusForm, tables: SparqTables) -> Algebra:
    words = [permutation.word for permutation in Permutation]
    permuted = tuple(tables.unary(word, form.table(f":{word}-operation")) for word in words)
    entries = tables.composition(form.table(":composition-operation"))
    return TernaryTable(_declared_identity(form, tables), permuted, entries)


def _binary_algebra(form: _CalculusForm, tables: SparqTables, log: WarningLog) -> Algebra:
    """Build the algebra, and repair its identity: SparQ ignores it, so some are placeholders."""
    listed = tables.unary("converse", form.table(":converse-operation"))
    converses = mutual_converses(listed, tables.names, log)
    entries = tables.composition(form.table(":composition-operation"))
    declared = _declared_identity(form, tables)
    algebra = binary_table(declared, converses, entries)
    if algebra.has_identity:
        return algebra

    fault = "the :identity-relation is no identity of the table"
    repaired = binary_table(_neutral_relations(algebra), converses, entries)
    if repaired.has_identity:
        names = " with ".join(tables.names[b] for b in bits(repaired.identity))
        log.add(fault, f"{names} is one, and takes its place", form.line)
        return repaired

    reflexive = _possibly_reflexive_relations(algebra)
    nearest = reflexive if reflexive.bit_count() == 1 else declared
    if nearest.bit_count() != 1:
        raise form.error("expected one base relation after :identity-relation")
    log.add(fault, "a constraint from a variable to itself cannot be judged", form.line)
    return binary_table(nearest, converses, entries)


def _neutral_relations(algebra: Algebra) -> int:
    """The base relations that change nothing in a composition: the identities of the sorts."""
    every = range(algebra.size)
    return union(
        1 << e
        for e in bits(_possibly_reflexive_relations(algebra))
        if all(within(algebra.entry(e, b) | algebra.entry(b, e), 1 << b) for b in every)
    )


def _possibly_reflexive_relations(algebra: Algebra) -> int:
    """The base relations that are among their own converses, and in their own square."""
    every = range(algebra.size)
    return union(1 << b for b in every if has(algebra.converse(1 << b) & algebra.entry(b, b), b))


def _split_sets(form: _CalculusForm, tables: SparqTables, log: WarningLog) -> tuple[Subset, ...]:
    """The tractable subsets, with the base relations added so that every label can be split.

    No promise goes with them, so they guide search and decide no verdict.
    """
    splits = []
    for number, subset in enumerate(form.lists(":tractable-subsets"), 1):
        members = {1 << b for b in range(len(tables.names))}
        for member in subset:
            mask, unknown = tables.label([member], subset.line)
            if unknown:
                case = f"{describe(unknown[0])} is no base relation"
                log.add(case, "it is left out of the tractable subset", subset.line)
            members.add(mask)
        name = f"tractable{number}"
        tables.places["set", name] = form.file, subset.line
        splits.append(Subset((name,), (frozenset(members),), is_split=True))
    return tuple(splits)


def _neighbours(form: _CalculusForm, tables: SparqTables, log: WarningLog) -> tuple[int, ...]:
    """Read the neighbourhood `((names) ((r (s t)) …))` that is called default, or the first."""
    graphs: list[Form] = []
    for neighbourhood in form.lists(":cnhs"):
        match neighbourhood:
            case [Form() as names, Form() as graph] if "DEFAULT" in map(key_of, names):
                graphs.insert(0, graph)
            case [_, Form() as graph]:
                graphs.append(graph)
            case _:
                case = "this is no neighbourhood ((names) ((r (s t)) …))"
                log.add(case, "it is passed over", neighbourhood.line)
    if not graphs:
        return ()
    pairs: list[tuple[int, int]] = []
    for entry in form.lists_in(graphs[0], ":cnhs"):
        centre, unknown_centre = tables.label(entry[:1], entry.line)
        around, unknown = tables.label(entry[1:], entry.line)
        for name in (*unknown_centre, *unknown):
            case = f"{describe(name)} is no base relation"
            log.add(case, "it is left out of the neighbourhood", entry.line)
        pairs += [(a, b) for a in bits(centre) for b in bits(around)]
    return symmetric(len(tables.names), pairs)
