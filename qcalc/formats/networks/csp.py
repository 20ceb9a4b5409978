"""GQR's .csp networks, read as a stream with no Python object for each constraint."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, partial
from pathlib import Path

from qcalc.algebra.calculus import Relation
from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import pack
from qcalc.errors import QcalcError, located, shorten
from qcalc.formats.reading import Reading
from qcalc.kernel import native
from qcalc.model.network import Network, add_packed, calculus_of, statements_of
from qcalc.model.spelling import in_parentheses
from qcalc.model.variables import MAX_VARIABLES

# GQR takes any text after the highest index, and between the parts of a constraint. So do we,
# short of digits and signs, with which a line could mean something else.
_HEADER = re.compile(r"\s*\+?(?P<highest>[0-9]+)(?P<text>\s[^#]*)?(?:#(?P<name>.*))?")
_BARE_HEADER = re.compile(r"\s*[0-9]+\s*(#.*)?")
_CONSTRAINT = re.compile(
    r"(?P<before>[^-0-9#]*+)(?P<source>-?[0-9]++)(?![.0-9])"
    r"(?P<between>(?:[^-0-9#(]|-(?![0-9]))++)(?P<target>-?[0-9]++)"
    r"(?P<after>[^0-9#(]*+)\((?P<label>[^()#]*+)\)(?P<rest>[^#]*+)(?:#.*)?"
)
_WORD = re.compile(r"[^\W\d_]{2,}")
_MAX_DIGITS = 20  # longer numbers are out of range, and slow to convert


def read(reading: Reading) -> Iterator[Network]:
    if reading.calculus is None:
        message = "a .csp file does not name its calculus; give one with -c"
        raise QcalcError(message, reading.file, 1)
    reader = _Reader(reading, reading.calculus)
    for chunk in reading.source.chunks():
        yield from reader.feed(chunk.encode())
    reader.finish()


class _Reader:
    """The kernel takes the plain constraint lines. Every other line comes to `_read_line`."""

    def __init__(self, reading: Reading, calculus: Definition) -> None:
        self._reading = reading
        self._calculus = calculus
        self._names = reading.relation_names(calculus)
        self._scanner = native.Scanner(calculus.algebra.width)
        self._open: Network | None = None  # the network whose end has not come yet
        self._networks_read = 0
        self._line = 0  # the last line read

    def feed(self, text: bytes) -> Iterator[Network]:
        """Read whole lines, and yield the networks that end among them."""
        position = 0
        while position < len(text):
            if self._open is not None:
                position = self._scan(text, position, self._open)
            if position < len(text):
                end = text.index(b"\n", position)
                self._line += 1
                yield from self._read_line(text[position:end].decode())
                position = end + 1

    def finish(self) -> None:
        if self._open is not None:
            message = "the file is cut off: its last network does not end with a line '.'"
            raise QcalcError(message, self._reading.file, self._line)
        if not self._networks_read:
            raise QcalcError("the file is empty; expected a network", self._reading.file, 1)

    def _scan(self, text: bytes, position: int, network: Network) -> int:
        position, packed = self._scanner.scan(text, position, len(network.variables))
        add_packed(network, packed, lines=range(self._line + 1, self._line + 1 + len(packed)))
        self._line += len(packed)
        return position

    def _read_line(self, text: str) -> Iterator[Network]:
        content = text.partition("#")[0].strip()
        if not content:
            return
        if self._open is None:
            self._open = self._read_header(text)
        elif content.startswith("."):
            if content.strip(". "):
                self._reading.diagnostics.ignore("text after the '.' that ends a network")
            yield self._open
            self._open = None
            self._networks_read += 1
        else:
            self._read_constraint(text, self._open)

    def _read_header(self, text: str) -> Network:
        header = _HEADER.fullmatch(text)
        if header is None or re.match(r"\s*[0-9]+\s*\(", header["text"] or ""):
            raise self._error(f"expected a header 'N # name', found {shorten(text)}")
        if len(header["highest"]) > _MAX_DIGITS or int(header["highest"]) >= MAX_VARIABLES:
            raise self._error(f"a network has at most {MAX_VARIABLES:,} variables")
        name = (header["name"] or header["text"] or "").strip()
        return self._reading.new_network(self._calculus, name, int(header["highest"]) + 1)

    def _read_constraint(self, text: str, network: Network) -> None:
        found = _CONSTRAINT.fullmatch(text)
        if found is None and _BARE_HEADER.fullmatch(text):
            raise self._error("a new network starts, but no line '.' has ended the last one")
        if found is None or self._has_more_statements(found["rest"]):
            cause = "" if ")" in text else "; is the file cut off?"
            raise self._error(f"expected a constraint 'i j ( R S )', found {shorten(text)}{cause}")
        extra = " ".join(found.group("before", "between", "after", "rest"))
        if _WORD.search(extra) or re.search(r"[0-9/!~¬]", extra):
            self._reading.diagnostics.ignore("text beside a constraint")
        source = self._index(found, "source", network)
        target = self._index(found, "target", network)
        network.add(source, self._relation(found), target, line=self._line)

    def _has_more_statements(self, rest: str) -> bool:
        """Whether text after a label has relations or constraints, which GQR would drop."""
        if re.search(r"[0-9]\s*\(|^\s*\(", rest):
            return True
        return any(word in self._calculus.base_relations for word in rest.split()[:1])

    def _index(self, found: re.Match[str], end: str, network: Network) -> int:
        digits = found[end]
        highest = len(network.variables) - 1
        if len(digits) > _MAX_DIGITS or not 0 <= int(digits) <= highest:
            message = f"index {digits[:_MAX_DIGITS]} is out of range: the header allows 0 to"
            raise self._error(f"{message} {highest}", found.start(end) + 1)
        return int(digits)

    def _relation(self, found: re.Match[str]) -> Relation:
        """Parse the label, and teach the scanner its words so that later lines are plain."""
        mask = 0
        for word in re.finditer(r"\S+", found["label"]):
            column = found.start("label") + word.start() + 1
            with located(self._reading.file, self._line, column):
                meaning = self._names.word(word[0])
            self._scanner.define(word[0].encode(), pack([meaning], self._calculus.algebra.width))
            mask |= meaning
        return Relation(self._calculus, mask)

    def _error(self, message: str, column: int = 1) -> QcalcError:
        return QcalcError(message, self._reading.file, self._line, column)


def write(networks: Iterable[Network], format: str, folder: Path) -> Iterator[str]:
    """Write the networks, with positions in place of the variables' names."""
    for network in networks:
        if not network.variables:
            raise QcalcError("a .csp file cannot hold a network without variables")
        spell = cache(partial(in_parentheses, calculus_of(network)))
        name = " ".join(network.name.split())
        yield f"{len(network.variables) - 1} # {name}".rstrip() + "\n"
        for u, v, mask in statements_of(network).packed:
            yield f"{u} {v} {spell(mask)}\n"
        yield ".\n"
