"""The fast path for long lists of constraints in JSON, which are cut out before it is parsed."""

from __future__ import annotations

import json
import re
from typing import Any, NamedTuple

from qcalc.formats.syntax.plain import PlainStatements
from qcalc.kernel import native

# A match lies outside any string, since within one the second quote would have a backslash.
_LIST_OF_CONSTRAINTS = re.compile(rb'"constraints"(?<!\\"constraints")\s*:\s*(?=\[)')
# Each list is replaced by a number: this text, and then the list's position in `lists`.
_PLACEHOLDER = "0.0e-00000"
MIN_BYTES = 200  # of a list; there is room for its placeholder, and it repays the scan


class PlainEntries(NamedTuple):
    """A list of [name, name, …]."""

    statements: PlainStatements  # with decoded names
    samples: list[Any]  # the first entry of each kind, decoded
    text: memoryview

    def decoded(self) -> list[Any]:
        entries: list[Any] = json.loads(bytes(self.text))
        return entries


class StrippedJson:
    """JSON text less its plain lists of constraints. All else keeps its line and column."""

    def __init__(self, text: str) -> None:
        self.lists: list[PlainEntries] = []
        self.text = text
        if '"constraints"' in text and '"Feature' not in text and _PLACEHOLDER not in text:
            self.text = self._without_lists(text.encode())

    def parse_float(self, number: str) -> float | PlainEntries:
        if number.startswith(_PLACEHOLDER):
            return self.lists[int(number.removeprefix(_PLACEHOLDER))]
        return float(number)

    def _without_lists(self, data: bytes) -> str:
        kept = []
        position = 0  # the text up to here is in `kept`
        search_from = 0
        while key := _LIST_OF_CONSTRAINTS.search(data, search_from):
            start = key.end()
            end, scanned = native.scan_json_array(data, start)
            search_from = end
            if end - start >= MIN_BYTES and (entries := _entries(scanned, data, start, end)):
                placeholder = f"{_PLACEHOLDER}{len(self.lists)}"
                kept += [data[position:start].decode(), _padded(placeholder, data, start, end)]
                self.lists.append(entries)
                position = end
        return "".join([*kept, data[position:].decode()])


def _entries(scanned: native.Scanned, data: bytes, start: int, end: int) -> PlainEntries | None:
    """Decode a scanned list, or return None if it has a fault for the ordinary path to report."""
    found = PlainStatements.of(scanned)
    try:
        names = json.loads(f"[{','.join(found.names)}]")
        samples = [json.loads(text, object_pairs_hook=_distinct) for text, _ in found.samples]
    except (ValueError, RecursionError):
        return None
    statements = found._replace(names=list(map(str, names)))
    return PlainEntries(statements, samples, memoryview(data)[start:end])


def _distinct(members: list[tuple[str, Any]]) -> dict[str, Any]:
    made = dict(members)
    if len(made) < len(members):
        raise ValueError("a key is repeated")
    return made


def _padded(placeholder: str, data: bytes, start: int, end: int) -> str:
    """Pad the placeholder, so that it ends at the line and column where data[start:end] does."""
    last_line = max(start, data.rfind(b"\n", start, end) + 1)
    columns = len(data[last_line:end].decode())
    if last_line == start:
        return placeholder.ljust(columns)
    return placeholder + "\n" * data.count(b"\n", start, end) + " " * columns
