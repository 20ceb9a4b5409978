"""The text of proofs, which docs/proofs.md defines. The kernel writes the steps of refutations."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from qcalc.errors import QcalcError, shorten
from qcalc.model.network import Network
from qcalc.model.spelling import in_quotes
from qcalc.model.statements import Statements

VERSIONS = ("1", "2")  # the second adds refutations by the order of points
MAX_LINE = 1 << 26  # characters

_LITERAL = re.compile(r"(\S+)\s+(\S+)\s+(\S+)")
_NUMBER = r"\s+([0-9]{1,10})"
_LABEL = r"\s+([0-9a-f]+)"
_COMPARISONS = r"((?:\s+[0-9]{1,10}<=?[0-9]{1,10})*+)"
# What follows each keyword: a pattern, and its description for a message.
_SHAPES = {
    "proof": (r"\s+(\S+)", "VERSION"),
    "relations": (r"\s+(\S.*?)", "NAME..."),
    "variables": (_NUMBER, "COUNT"),
    "scenario": ("", ""),
    "refutation": ("", ""),
    "order": ("", ""),
    "undecided": ("", ""),
    "fix": (_NUMBER * 2 + _LABEL, "U V LABEL"),
    "via": (_NUMBER * 3 + _LABEL, "U W V LABEL"),
    "use": (_NUMBER * 3, "U V LEMMA"),
    "lemma": (_NUMBER + r"((?:\s+[0-9]{1,10}\s+[0-9]{1,10}\s+[0-9a-f]+)++)", "NUMBER U V LABEL..."),
    "empty": (_NUMBER * 2, "U V"),
    "given": (_NUMBER * 3 + _COMPARISONS, "NUMBER U V COMPARISON..."),
    "cycle": (_NUMBER + _COMPARISONS, "NUMBER COMPARISON..."),
    "derive": (
        _NUMBER + _COMPARISONS + r"\s+by((?:\s+[0-9]{1,10})++)",
        "NUMBER COMPARISON... by NUMBER...",
    ),
    "end": ("", ""),
}
_PATTERNS = {word: re.compile(rf"\s*{word}{rest}\s*") for word, (rest, _) in _SHAPES.items()}


class Line(NamedTuple):
    number: int
    keyword: str
    fields: tuple[str, ...]


def proof_text(network: Network, scenario: Statements | None, refutation: str | None) -> str:
    """The text of a proof. Without a scenario or a refutation, it says `undecided`."""
    is_by_order = is_order_refutation(refutation or "")
    about = ": ".join(filter(None, [network.file, network.name]))
    lines = [
        *([f"# {in_quotes(about)}"] if about else []),
        f"proof {VERSIONS[is_by_order]}",
        f"relations {' '.join(network.calculus.base_relations)}",
        f"variables {len(network.variables)}",
    ]
    if refutation is not None:
        lines += ["order" if is_by_order else "refutation", refutation]
    elif scenario is not None:
        lines += ["scenario", *(f"fix {u} {v} {mask:x}" for u, v, mask in scenario.packed)]
    else:
        lines.append("undecided")
    return "\n".join([*lines, "end", ""])


def is_order_refutation(steps: str) -> bool:
    return steps.startswith(("given ", "cycle "))


def parse_lines(texts: Iterable[str], file: str | None = None) -> Iterator[Line]:
    """Parse the lines that are no comment and not blank."""
    for number, text in enumerate(texts, 1):
        if len(text) > MAX_LINE:
            raise QcalcError(f"a line is longer than {MAX_LINE:,} characters", file, number)
        words = text.split(None, 1)
        if not words or words[0].startswith("#"):
            continue
        keyword = words[0]
        if keyword not in _PATTERNS:
            raise QcalcError(f"no line of a proof starts with {shorten(keyword)}", file, number)
        match = _PATTERNS[keyword].fullmatch(text)
        if match is None:
            shape = f"{keyword} {_SHAPES[keyword][1]}".strip()
            cut_off = "" if text.endswith("\n") else "; is the proof cut off?"
            message = f"expected '{shape}', found {shorten(text.strip())}{cut_off}"
            raise QcalcError(message, file, number)
        yield Line(number, keyword, match.groups())


def literals_of(lemma: Line) -> Iterator[tuple[int, int, int]]:
    for literal in _LITERAL.finditer(lemma.fields[1]):
        yield int(literal[1]), int(literal[2]), int(literal[3], 16)
