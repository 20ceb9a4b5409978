"""SparQ's networks: Lisp lists of `(a (r s) b)`, or in a ternary calculus of `(a b (r s) c)`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

from qcalc.algebra.calculus import Relation
from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import bits, union
from qcalc.errors import QcalcError, located, shorten, warn
from qcalc.formats.networks.statement_kinds import source_of
from qcalc.formats.reading import Reading
from qcalc.formats.syntax.lisp_data import (
    Datum,
    Form,
    as_symbols,
    describe,
    is_nil,
    key_of,
    lisp_data,
)
from qcalc.formats.syntax.wildcards import matching
from qcalc.model.network import Network

_SHAPES = {2: "(a (r s) b)", 3: "(a b (r s) c)"}  # by arity


def read(reading: Reading) -> Iterator[Network]:
    if reading.calculus is None:
        message = "SparQ's networks do not name their calculus; give one with -c"
        raise QcalcError(message, reading.file, 1)
    is_empty = True
    for datum, line in lisp_data(reading.source.text(), reading.file):
        if not isinstance(datum, Form):
            message = f"expected a network in parentheses, found {describe(datum)}"
            raise QcalcError(message, reading.file, line)
        is_empty = False
        yield _Reader(reading, reading.calculus).network(datum)
    if is_empty:
        raise QcalcError("the file is empty; expected a network", reading.file, 1)


class _Reader:
    def __init__(self, reading: Reading, calculus: Definition) -> None:
        self._reading = reading
        self._calculus = calculus
        self._names = reading.relation_names(calculus)
        self._network = reading.new_network(calculus)
        self._variables: dict[str | None, str] = {}  # the first spelling of each key

    def network(self, form: Form) -> Network:
        for statement in form:
            line = statement.line if isinstance(statement, Form) else form.line
            with located(self._reading.file, line):
                self._add(statement, line)
        return self._network

    def _add(self, statement: Datum, line: int) -> None:
        calculus = self._calculus
        if not isinstance(statement, Form) or len(statement) != calculus.arity + 1:
            is_list = isinstance(statement, Form)
            found = f"a list of {len(statement)}" if is_list else describe(statement)
            wanted = f"a list of constraints {_SHAPES[calculus.arity]} of {calculus.name}"
            raise QcalcError(f"expected {wanted}, found {found} in it")
        *first, label, last = statement
        source = source_of([self._variable(datum, line) for datum in first])
        target = self._variable(last, line)
        self._network.add(source, Relation(calculus, self._mask(label)), target, line=line)

    def _mask(self, label: Datum) -> int:
        if is_nil(label):
            return 0
        return union(map(self._word, label if isinstance(label, Form) else [label]))

    def _word(self, word: Datum) -> int:
        if not isinstance(word, str):
            raise QcalcError(f"expected the name of a relation, found {describe(word)}")
        names = self._calculus.base_relations
        is_pattern = "?" in word and word not in names
        return (is_pattern and matching(word, names)) or self._names.word(str(word))

    def _variable(self, datum: Datum, line: int) -> str:
        if not isinstance(datum, str):
            raise QcalcError(f"expected a variable, found {describe(datum)}")
        key = key_of(datum)
        if key not in self._variables:
            name = str(datum)
            while name in self._network.variables:  # as with a and |a|, which are two symbols
                name = f"|{name}|"
            self._network.variables.intern(name)
            self._variables[key] = name
        elif datum != self._variables[key].strip("|") and datum != self._variables[key]:
            same = f"{shorten(self._variables[key])} and {shorten(datum)} are one variable in Lisp"
            way_out = "write one within bars to keep them apart"
            self._reading.diagnostics.guess(f"{same}; {way_out}", line)
        return self._variables[key]


def write(networks: Iterable[Network], format: str, folder: Path) -> Iterator[str]:
    """Write the networks, each with its name as a comment."""
    has_warned = False
    for network in networks:
        if not has_warned and _sparq_would_refuse(network):
            has_warned = True
            refused = "variables that are related twice, or a variable that is related to itself"
            warn(None, f"SparQ itself refuses {refused}; they are written all the same")
        if network.name:
            yield f"; {' '.join(network.name.split())}\n"
        yield "("
        for index, statement in enumerate(_statements(network)):
            yield f"\n {statement}" if index else statement
        yield ")\n"


def _statements(network: Network) -> Iterator[str]:
    relations = as_symbols(network.calculus.base_relations)
    symbols = dict(zip(network.variables, as_symbols(network.variables.as_text()), strict=True))
    for constraint in network:
        *sources, target = (symbols[variable] for variable in constraint.variables)
        label = " ".join(relations[b] for b in bits(constraint.relation.mask))
        yield f"({' '.join(sources)} ({label}) {target})"


def _sparq_would_refuse(network: Network) -> bool:
    related = (frozenset(constraint.variables) for constraint in network)
    return len({ends for ends in related if len(ends) == network.calculus.arity}) < len(network)
