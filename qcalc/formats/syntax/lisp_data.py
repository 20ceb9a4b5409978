"""Common Lisp text as data. Nothing is evaluated, and nesting is read without recursion."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from sys import intern
from typing import NamedTuple, TypeAlias

from qcalc.errors import QcalcError, shorten

MAX_DEPTH = 10_000


class Form(list["Datum"]):
    """A list, with the line on which it opens."""

    __slots__ = ("line",)
    line: int


class Escaped(str):
    """A symbol with bars or backslashes, within which letter case counts. Others are `str`."""

    key: str


class Text(NamedTuple):
    value: str


class Code(NamedTuple):
    """What only a running Lisp could read, such as `#'(lambda …)` or `#.(…)`."""

    macro: str


Datum: TypeAlias = Form | str | Text | Code

_TOKEN = re.compile(
    r"""(?: \s++ | ;[^\n]*+ )*+
    (?: (?P<flat>     \( [^()";\#|\\'`,]*+ \) )  # most of a table, split without further look
      | (?P<open>     \( )
      | (?P<close>    \) )
      | (?P<text>     " (?: [^"\\]++ | \\. )*+ " )
      | (?P<comment>  \#\| )
      | (?P<literal>  \#\\ . [^\s()";'`,]*+ | \#[0-9]++\# )
      | (?P<macro>    ['`] | ,[@.]? | \#[0-9]*+ (?: (?=\() | [^\s)] ) )
      | (?P<symbol>   (?: [^\s()";'`,|\\]++ | \\. | \| (?: [^|\\]++ | \\. )*+ \| )++ )
      | (?P<end>      \Z )
      | (?P<unclosed> . ) )""",
    re.VERBOSE | re.DOTALL,
)
_COMMENT_MARK = re.compile(r"#\||\|#")
_SYMBOL_PART = re.compile(r"\|(?P<barred>(?:[^|\\]|\\.)*+)\||\\(?P<single>.)|[^|\\]+", re.DOTALL)
_INTEGER = re.compile(r"([+-]?)0*([0-9]+?)\.?")
_NUMBER = re.compile(r"[+-]?([0-9]+/[0-9]+|([0-9]+\.?[0-9]*|\.[0-9]+)([DEFLS][+-]?[0-9]+)?)")
_PLAIN_SYMBOL = re.compile(r"[A-Za-z0-9!$%&*+\-./<=>?@\[\]^_{}~]+")
_CONDITIONALS = ("#+", "#-")  # each takes a feature, and then a datum
_NIL = "NIL"


class _Macro(NamedTuple):
    """A reader macro that waits for its data."""

    name: str
    taken: list[Datum]


def lisp_data(text: str, file: str) -> Iterator[tuple[Datum, int]]:
    """Each datum at the top level, with the line on which it starts."""
    stack: list[Form | _Macro] = []  # the innermost last
    first_line = 1
    for kind, token, line in _tokens(text, file):
        if not stack:
            first_line = line
        if len(stack) > MAX_DEPTH:
            raise QcalcError(f"lists are nested more than {MAX_DEPTH:,} deep", file, line)
        if kind == "open":
            stack.append(_form((), line))
        elif kind == "macro":
            stack.append(_Macro(token, []))
        else:
            datum = _closed(stack, file, line) if kind == "close" else _datum(kind, token, line)
            finished = _attach(datum, stack)
            if finished is not None:
                yield finished, first_line
    if stack:
        cause = "what starts here is never closed; is the file cut off, or a ')' missing?"
        raise QcalcError(cause, file, first_line)


def _tokens(text: str, file: str) -> Iterator[tuple[str, str, int]]:
    position = 0
    counted = 0  # the position that `line` is of
    line = 1
    while (found := _TOKEN.match(text, position)) and (kind := str(found.lastgroup)) != "end":
        line += text.count("\n", counted, found.start(kind))
        counted = found.start(kind)
        position = found.end()
        if kind == "unclosed":
            raise QcalcError(f"this {found[kind]} is never closed", file, line)
        if kind == "comment":
            position = _end_of_comment(text, position, file, line)
        else:
            yield kind, found[kind], line


def _end_of_comment(text: str, start: int, file: str, line: int) -> int:
    depth = 1
    for mark in _COMMENT_MARK.finditer(text, start):
        depth += 1 if mark[0] == "#|" else -1
        if not depth:
            return mark.end()
    raise QcalcError("this comment is never closed by |#", file, line)


def _form(words: Sequence[str], line: int) -> Form:
    form = Form(map(intern, words))  # a large table has millions of a few names
    form.line = line
    return form


def _datum(kind: str, token: str, line: int) -> Datum:
    if kind == "flat":
        return _form(token[1:-1].split(), line)
    if kind == "text":
        return Text(_unescaped(token[1:-1]))
    if kind == "literal":
        return Code(token)
    return _escaped_symbol(token) if "|" in token or "\\" in token else token


def _closed(stack: list[Form | _Macro], file: str, line: int) -> Form:
    if not stack:
        raise QcalcError("this ')' closes no list", file, line)
    innermost = stack.pop()
    if isinstance(innermost, _Macro):
        raise QcalcError(f"nothing follows {shorten(innermost.name)}", file, line)
    return innermost


def _attach(datum: Datum, stack: list[Form | _Macro]) -> Datum | None:
    """Add a datum to the open list or macro. Return the top-level datum that this ends, if any."""
    while stack:
        innermost = stack[-1]
        if isinstance(innermost, Form):
            innermost.append(datum)
            return None
        innermost.taken.append(datum)
        if innermost.name in _CONDITIONALS and len(innermost.taken) == 1:
            return None
        stack.pop()
        if innermost.name == "#+" and _is_never_a_feature(innermost.taken[0]):
            return None
        if innermost.name != "'":  # quoted data are the data
            datum = Code(innermost.name)
    return datum


def _is_never_a_feature(feature: Datum) -> bool:
    """Whether a feature is `nil` or `(or)`, the usual ways to comment out a datum."""
    is_empty_or = isinstance(feature, Form) and len(feature) == 1 and key_of(feature[0]) == "OR"
    return is_empty_or or is_nil(feature)


def _unescaped(text: str) -> str:
    return re.sub(r"(?s)\\(.)", r"\1", text)


def _escaped_symbol(token: str) -> Escaped:
    spelling = ""
    key = ""
    for part in _SYMBOL_PART.finditer(token):
        literal = part["single"] if part["barred"] is None else _unescaped(part["barred"])
        spelling += part[0] if literal is None else literal
        key += part[0].upper() if literal is None else literal
    symbol = Escaped(spelling)
    symbol.key = key
    return symbol


def key_of(datum: Datum) -> str | None:
    """What all spellings of one symbol or integer have in common. Other data have no key."""
    if isinstance(datum, Escaped):
        return datum.key
    if not isinstance(datum, str):
        return None
    if datum.lstrip("+-").removesuffix(".").isdecimal() and (number := _INTEGER.fullmatch(datum)):
        sign, digits = number.groups()
        return f"-{digits}" if sign == "-" and digits != "0" else digits
    return datum.upper()


def is_nil(datum: Datum) -> bool:
    """Whether a datum is the empty list, in either spelling."""
    return not datum if isinstance(datum, Form) else key_of(datum) == _NIL


def describe(datum: Datum) -> str:
    if isinstance(datum, Form):
        return "a list"
    if isinstance(datum, Code):
        return f"code ({datum.macro})"
    return f"the string {shorten(datum.value)}" if isinstance(datum, Text) else shorten(datum)


def as_string(text: str) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", text) + '"'


def as_symbols(names: Sequence[str]) -> list[str]:
    """Spell distinct names so that Lisp reads distinct atoms, with bars only where needed."""
    in_any_case = Counter(name.upper() for name in names)
    taken = set(names)
    return [
        name if _is_plain(name) and in_any_case[name.upper()] == 1 else _barred(name, taken)
        for name in names
    ]


def _is_plain(name: str) -> bool:
    if not _PLAIN_SYMBOL.fullmatch(name) or not name.strip(".") or is_nil(name):
        return False
    is_usual_integer = _INTEGER.fullmatch(name) and key_of(name) == name
    return bool(is_usual_integer) or not _NUMBER.fullmatch(name.upper())


def _barred(name: str, taken: set[str]) -> str:
    if name == _NIL:  # NIL is the empty list even within bars
        name = name.lower()
        while name in taken:
            name += "_"
    return "|" + re.sub(r"[|\\]", r"\\\g<0>", name) + "|"
