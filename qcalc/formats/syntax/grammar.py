"""Parsing with the lark grammars beside this file."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import Any, Protocol

import lark
from lark import Lark, UnexpectedCharacters, UnexpectedToken

from qcalc.errors import QcalcError, shorten
from qcalc.support.cache import cached, stamp_of


class Node(Protocol):
    """A rule of a grammar, with the tokens and rules that it matched."""

    data: str
    children: list[Any]


_UNCLOSED = "this quotation is not closed"
_TERMINALS = {"WORD": "a name", "_NL": "the end of the line", "$END": "the end of the file"}


@cache
def _parser(grammar: str) -> Lark:
    path = Path(__file__).with_name(f"{grammar}.lark")
    sources = [path, path.with_name("words.lark"), Path(lark.__file__)]
    return cached(
        f"{grammar}-parser",
        stamp_of(sources),
        lambda: Lark.open(str(path), parser="lalr"),
        Lark.load,
        Lark.save,
    )


def parse(grammar: str, text: str, file: str) -> list[Node]:
    """The statements of a file."""
    parser = _parser(grammar)
    try:
        statements: list[Any] = parser.parse(text + "\n").children
    except UnexpectedCharacters as error:
        cause = _UNCLOSED if error.char == '"' else f"stray {error.char!r}"
        raise QcalcError(cause, file, error.line, error.column) from None
    except UnexpectedToken as error:
        raise QcalcError(_error_message(error, parser), file, error.line, error.column) from None
    if not statements:
        raise QcalcError(f"the file is empty; expected a {grammar}", file, 1)
    return statements


def _error_message(error: UnexpectedToken, parser: Lark) -> str:
    token = error.token
    if token.startswith('"') and token.type != "WORD":
        return _UNCLOSED

    def spell(terminal: str) -> str:
        return _TERMINALS.get(terminal) or repr(parser.get_terminal(terminal).pattern.value)

    wanted = " or ".join(sorted(map(spell, error.accepts or error.expected)))
    found = _TERMINALS["_NL"] if token.startswith("\n") else shorten(token.value)
    return f"expected {wanted}, found {found}"
