"""The parsed statements of a calculus file, and the names that it has defined so far."""

from collections import defaultdict
from collections.abc import Iterable

from lark import Token

from qcalc.algebra.definition import Definition, Place, check_relation_name
from qcalc.algebra.masks import union
from qcalc.errors import QcalcError, shorten, suggestion
from qcalc.formats.syntax.grammar import Node
from qcalc.formats.syntax.words import at, unquote


class CalculusFile:
    def __init__(self, statements: list[Node], path: str) -> None:
        self.path = path
        self.in_order = statements
        self.by_kind: dict[str, list[Node]] = defaultdict(list)
        for statement in statements:
            self.by_kind[statement.data].append(statement)
        self.version = 1
        self.masks: dict[str, int] = {}
        self.combination: Definition | None = None  # resolves the names of tuples
        self.places: dict[tuple[object, ...], Place] = {}

    def only(self, kind: str, example: str) -> Node:
        if not self.by_kind[kind]:
            raise QcalcError(f"the line '{example}' is missing", self.path, 1)
        first, *others = self.by_kind[kind]
        if others:
            raise self.error(others[0].children[0], f"there is already a line '{kind}'")
        return first

    def forbid(self, kinds: Iterable[str], reason: str) -> None:
        for kind in kinds:
            if found := self.by_kind[kind]:
                raise self.error(_first_token(found[0]), f"a line '{kind}' {reason}")

    def require_version(self, version: int, token: Token, feature: str) -> None:
        """Refuse a feature in a file that claims an older version, which cannot have it."""
        if self.version < version:
            raise self.error(token, f"{feature} needs the line 'version {version}'")

    def define(self, token: Token, mask: int) -> None:
        name = self.word(token)
        if name in self.masks:
            raise self.error(token, f"the name {shorten(name)} is already taken")
        with at(self.path, token):
            check_relation_name(name)
        self.masks[name] = mask

    def define_abbreviations(self) -> None:
        for let in self.by_kind["let"]:
            self.define(let.children[0], self.label(let.children[1]))

    def mask(self, token: Token) -> int:
        word = self.word(token)
        for name in (word, word.rstrip(",")):
            if name in self.masks:
                return self.masks[name]
        if self.combination:
            with at(self.path, token):
                return self.combination.resolve(word)
        hint = suggestion(word, self.masks)
        raise self.error(token, f"no relation {shorten(word)} is declared{hint}")

    def base(self, token: Token) -> int:
        mask = self.mask(token)
        if mask.bit_count() != 1:
            raise self.error(token, f"expected one base relation, found {token}")
        return mask.bit_length() - 1

    def relations(self, some: Token | Node) -> int:
        """The mask of one name, or of several in braces."""
        return self.mask(some) if isinstance(some, Token) else self.label(some)

    def label(self, node: Node) -> int:
        parts = node.children[1:]  # after the brace or the bar
        return union(map(self.relations, parts))

    def word(self, token: Token) -> str:
        return unquote(token, self.path)

    def place(self, token: Token) -> Place:
        return self.path, token.line or 1

    def error(self, token: Token, message: str) -> QcalcError:
        return QcalcError(message, self.path, token.line, token.column)


def _first_token(node: Node | Token) -> Token:
    return node if isinstance(node, Token) else _first_token(node.children[0])
