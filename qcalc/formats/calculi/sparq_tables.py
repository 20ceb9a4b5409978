"""The relation names and the tables of operations in a SparQ calculus."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from qcalc.algebra.definition import Place, check_relation_name
from qcalc.errors import QcalcError, located, shorten
from qcalc.formats.calculi.foreign import MAX_READ, WarningLog
from qcalc.formats.syntax.lisp_data import Datum, Form, describe, is_nil, key_of
from qcalc.formats.syntax.wildcards import matching


class SparqTables:
    """Reads SparQ's tables. An entry that is missing or doubtful allows more, and never less."""

    def __init__(self, base_relations: Form, file: str, log: WarningLog) -> None:
        self._file = file
        self._log = log
        self._bases: dict[str | None, int] = {}  # by key
        self._masks: dict[str, int] = {}  # by the plain spellings met so far
        self.names: list[str] = []
        self.places: dict[tuple[object, ...], Place] = {}
        with located(file, base_relations.line):
            if not 0 < len(base_relations) <= MAX_READ:
                raise QcalcError(f"expected from 1 to {MAX_READ:,} base relations")
            for name in base_relations:
                self._declare(name, base_relations.line)
        self.universal = (1 << len(self.names)) - 1

    def base(self, name: Datum) -> int | None:
        return self._bases.get(key_of(name))

    def label(self, data: Sequence[Datum], line: int) -> tuple[int, list[str]]:
        """The mask of names, bare or in lists, and those of them that are unknown."""
        mask = 0
        unknown = []
        for datum in data:
            for name in datum if isinstance(datum, Form) else (datum,):
                if type(name) is str and name in self._masks:
                    mask |= self._masks[name]
                elif meant := self._resolve(self._symbol(name, line)):
                    mask |= meant
                elif not is_nil(name):
                    unknown.append(str(name))
        return mask, unknown

    def unary(self, operation: str, table: Form) -> tuple[int, ...]:
        """Read a converse or a permutation, with entries `(r s)`, `(r s t)` or `(r (s t))`."""
        return self._operation(operation, table, "converse", operands=1)

    def composition(self, table: Form) -> tuple[int, ...]:
        """Read the composition table, with entries `(r s t u)`, `(r s (t u))` or `(r (s t u))`."""
        return self._operation("composition", table, "entry", operands=2)

    def _resolve(self, name: str) -> int:
        """The mask of a name or a pattern, and the empty mask for anything else."""
        mask = 0
        if (b := self.base(name)) is not None:
            mask = 1 << b
        elif name == "*" or "?" in name:
            mask = matching(name, self.names)
        if mask and type(name) is str:  # within bars, the spelling does not tell the symbol
            self._masks[name] = mask
        return mask

    def _declare(self, datum: Datum, line: int) -> None:
        name = str(self._symbol(datum, line))
        check_relation_name(name)
        if self.base(datum) is not None:
            self._log.add(f"{name} is listed twice", "it is one base relation", line)
        elif is_nil(datum) or name in self.names:
            raise QcalcError(f"{shorten(name)} cannot name a further base relation")
        else:
            self._bases[key_of(datum)] = len(self.names)
            self.names.append(name)

    def _operation(self, operation: str, table: Form, place: str, operands: int) -> tuple[int, ...]:
        results: dict[tuple[int, ...], int] = {}
        for entry in table:
            given, rest, line = self._parts(entry, operands, table.line)
            bases = tuple(b for name in given if (b := self.base(name)) is not None)
            if len(bases) < operands:
                wrong = next(name for name in given if self.base(name) is None)
                case = f"{describe(wrong)} is no base relation"
                self._log.add(case, "an entry for such a name is passed over", line)
                continue
            mask, unknown = self.label(rest, line)
            if unknown:
                case = f"{shorten(unknown[0])} is no base relation"
                self._log.add(case, "an entry that has such a name allows every relation", line)
                mask = self.universal
            if results.get(bases, mask) != mask:
                case = f"the {operation} of {self._spell(bases)} is given twice"
                self._log.add(case, "such an entry allows what either says", line)
            results[bases] = results.get(bases, 0) | mask
            self.places.setdefault((place, *bases), (self._file, line))
        all_operands = list(product(range(len(self.names)), repeat=operands))
        for bases in all_operands:
            if bases not in results:
                case = f"the {operation} of {self._spell(bases)} is left out"
                self._log.add(case, "such an entry allows every relation", table.line)
        return tuple(results.get(bases, self.universal) for bases in all_operands)

    def _parts(self, entry: Datum, operands: int, line: int) -> tuple[list[str], list[Datum], int]:
        """The operands of an entry, its result, and its line."""
        if not isinstance(entry, Form):
            message = f"expected an entry in parentheses, found {describe(entry)}"
            raise QcalcError(message, self._file, line)
        parts = list(entry)
        if operands == len(parts) == 2 and isinstance(parts[1], Form):
            parts = [parts[0], *parts[1]]
        if len(parts) < operands:
            message = "this entry lacks the relations that it is for"
            raise QcalcError(message, self._file, entry.line)
        given = [self._symbol(name, entry.line) for name in parts[:operands]]
        return given, parts[operands:], entry.line

    def _symbol(self, datum: Datum, line: int) -> str:
        if not isinstance(datum, str):
            message = f"expected the name of a relation, found {describe(datum)}"
            raise QcalcError(message, self._file, line)
        return datum

    def _spell(self, bases: tuple[int, ...]) -> str:
        return " and ".join(self.names[b] for b in bases)
