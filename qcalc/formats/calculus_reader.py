"""Reads our own calculus files."""

from collections import defaultdict

import attrs
from lark import Token

from qcalc.algebra.calculus import ATOMIC, BASE, Calculus, Place, Promise
from qcalc.algebra.masks import union
from qcalc.algebra.subsets import Subset
from qcalc.algebra.table import Table
from qcalc.errors import QcalcError, shorten, suggestion
from qcalc.formats.grammar import Node, at, check_version, parse, unquote
from qcalc.formats.set_rules import ALL, evaluate

MAX_WEIGHT = 10_000
_STATEMENTS = (
    "version calculus source relation identity let composition set split decides patchwork"
)


def read_calculus(text: str, file: str) -> Calculus:
    return _Reader(parse("calculus", text, file), file).calculus()


class _Reader:
    def __init__(self, statements: list[Node], file: str) -> None:
        self.file = file
        self.statements = statements
        self.by_kind: dict[str, list[Node]] = defaultdict(list)
        for statement in statements:
            self.by_kind[statement.data].append(statement)
        self.masks: dict[str, int] = {}  # every name that the file may use for a relation
        self.places: dict[tuple[object, ...], Place] = {}

    def calculus(self) -> Calculus:
        for version in self.by_kind["version"]:
            check_version(version.children[0], self.file)
        for unknown in self.by_kind["unknown"]:
            word = unknown.children[0]
            hint = suggestion(word, _STATEMENTS.split())
            raise self.error(word, f"no statement starts with {shorten(word.value)}{hint}")
        self.only("version", "version 1")
        name, title = self.only("calculus", "calculus NAME").children
        calculus = attrs.evolve(
            self.tabled(self.word(name)),
            title=self.word(title) if title else "",
            source="; ".join(self.word(node.children[0]) for node in self.by_kind["source"]),
            places=self.places,
        )
        for statement in self.statements:
            if statement.data in ("set", "split"):
                subset = self.subset(statement, calculus)
                calculus = attrs.evolve(calculus, subsets=(*calculus.subsets, subset))
        return attrs.evolve(calculus, promises=self.promises(calculus))

    def tabled(self, name: str) -> Calculus:
        lines = [node.children for node in self.by_kind["relation"]]
        if not lines:
            raise QcalcError("the line 'relation NAME converse NAME' is missing", self.file, 1)
        for b, (token, *_) in enumerate(lines):
            self.define(token, 1 << b)
            self.places["converse", b] = self.place(token)
        names = tuple(self.masks)
        for b, (_, _, _, *aliases) in enumerate(lines):
            for alias in aliases:
                self.define(alias, 1 << b)
        aliases = list(self.masks.items())[len(names) :]
        self.masks["*"] = (1 << len(names)) - 1
        self.abbreviate()
        [identity] = self.only("identity", "identity NAME").children
        self.places["identity",] = self.place(identity)
        converses = tuple(self.base(line[1]) for line in lines)
        table = Table(1 << self.base(identity), converses, self.entries(names))
        weights = self.weights(lines) or table.restrictiveness()
        return Calculus(name, names, table, weights, tuple(aliases))

    def abbreviate(self) -> None:
        for let in self.by_kind["let"]:
            self.define(let.children[0], self.label(let.children[1]))

    def weights(self, lines: list[list[Token]]) -> tuple[int, ...]:
        if not any(line[2] for line in lines):
            return ()
        for name, _, weight, *_ in lines:
            if not weight:
                raise self.error(name, f"{name} has no weight; give one to every relation or none")
            if not (weight.isdecimal() and len(weight) < 9 and 1 <= int(weight) <= MAX_WEIGHT):
                raise self.error(weight, f"a weight is a whole number from 1 to {MAX_WEIGHT:,}")
        return tuple(int(line[2]) for line in lines)

    def entries(self, names: tuple[str, ...]) -> tuple[int, ...]:
        entries: dict[tuple[int, int], int] = {}
        columns: list[int] | None = None
        last: Token | None = None  # the start of the last line of the table
        for statement in self.statements:
            if statement.data == "composition":
                columns, last = None, statement.children[0]
            elif statement.data == "row":
                head, *cells = statement.children
                if cells and len(cells[-1].children) == 1:  # a closing bar
                    cells.pop()
                if last is None:
                    raise self.error(head.children[0], "a table starts with the line 'composition'")
                last = head.children[0]
                if columns is None:
                    columns = [self.heading(cell) for cell in cells]
                else:
                    self.read_row(head, cells, columns, names, entries)
        pairs = ((a, b) for a in range(len(names)) for b in range(len(names)))
        try:
            return tuple(entries[pair] for pair in pairs)
        except KeyError as missing:
            a, b = missing.args[0]
            message = f"the composition table has no entry for {names[a]} ∘ {names[b]}"
            raise QcalcError(message, self.file, last.line if last else 1) from None

    def read_row(
        self,
        head: Node,
        cells: list[Node],
        columns: list[int],
        names: tuple[str, ...],
        entries: dict[tuple[int, int], int],
    ) -> None:
        a = self.heading(head)
        if len(cells) != len(columns):
            counts = f"{len(cells)} entries for {len(columns)} columns"
            raise self.error(head.children[0], f"the row of {names[a]} has {counts}")
        for b, cell in zip(columns, cells, strict=True):
            bar, pair = cell.children[0], f"{names[a]} ∘ {names[b]}"
            if len(cell.children) == 1:
                raise self.error(bar, f"the entry for {pair} is missing; write {{}} if it is empty")
            if (a, b) in entries:
                raise self.error(bar, f"the entry for {pair} is given twice")
            entries[a, b] = self.label(cell)
            self.places["entry", a, b] = self.place(bar)

    def heading(self, cell: Node) -> int:
        bar, *words = cell.children
        if len(words) != 1 or not isinstance(words[0], Token):
            raise self.error(bar, "a row or column is headed by one base relation")
        return self.base(words[0])

    def subset(self, statement: Node, calculus: Calculus) -> Subset:
        tokens, rule = statement.children[0].children, statement.children[1]
        taken = {ALL, ATOMIC, BASE, *(name for known in calculus.subsets for name in known.names)}
        for token in tokens:
            if self.word(token) in taken:
                raise self.error(token, f"there is already a set {token}")
        names = tuple(map(self.word, tokens))
        self.places["set", names[0]] = self.place(tokens[0])
        with at(self.file, tokens[0]):
            members = evaluate(rule, calculus, self.label, self.file)
        return Subset(names, (members,), statement.data == "split")

    def promises(self, calculus: Calculus) -> tuple[Promise, ...]:
        promises = list(calculus.promises)
        for statement in self.by_kind["decides"] + self.by_kind["patchwork"]:
            *subjects, source = statement.children
            if not subjects or not source.startswith('"') or not self.word(source).strip():
                example = f'{statement.data} atomic "Author 1999"'
                raise self.error(source, f"name the sets, then a source in quotes: {example}")
            for token in subjects:
                with at(self.file, token):
                    subject = ATOMIC if token == ATOMIC else calculus.subset(self.word(token)).name
                promises.append(Promise(str(statement.data), subject, self.word(source)))
        return tuple(promises)

    def only(self, kind: str, example: str) -> Node:
        if not self.by_kind[kind]:
            raise QcalcError(f"the line '{example}' is missing", self.file, 1)
        first, *others = self.by_kind[kind]
        if others:
            raise self.error(others[0].children[0], f"there is already a line '{kind}'")
        return first

    def define(self, token: Token, mask: int) -> None:
        name = self.word(token)
        if name in self.masks:
            raise self.error(token, f"the name {shorten(name)} is already taken")
        if name == "*" or name.split() != [name] or set(name) & set("{}()#"):
            raise self.error(token, "a relation's name is not *, and has no blank, bracket or #")
        self.masks[name] = mask

    def mask(self, token: Token) -> int:
        word = self.word(token)
        for name in (word, word.rstrip(",")):
            if name in self.masks:
                return self.masks[name]
        hint = suggestion(word, self.masks)
        raise self.error(token, f"no relation {shorten(word)} is declared{hint}")

    def base(self, token: Token) -> int:
        mask = self.mask(token)
        if mask.bit_count() != 1:
            raise self.error(token, f"expected one base relation, found {token}")
        return mask.bit_length() - 1

    def label(self, node: Node) -> int:
        parts = node.children[1:]  # after the brace or the bar
        return union(self.mask(p) if isinstance(p, Token) else self.label(p) for p in parts)

    def word(self, token: Token) -> str:
        return unquote(token, self.file)

    def place(self, token: Token) -> Place:
        return self.file, token.line or 1

    def error(self, token: Token, message: str) -> QcalcError:
        return QcalcError(message, self.file, token.line, token.column)
