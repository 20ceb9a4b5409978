"""From the records of a table to its rows, with the cells by role."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from types import MappingProxyType
from typing import NamedTuple

from qcalc.errors import QcalcError, shorten
from qcalc.formats.syntax.plain import PlainStatements
from qcalc.formats.syntax.records import (
    Record,
    cells_of_lines,
    is_comment,
    unguarded,
)
from qcalc.kernel import native
from qcalc.model.diagnostics import Diagnostics

# Among cells joined by NUL, the sign that one is not its own text.
_NEEDS_READING = re.compile("\\0[\"'\\s]|\\s\\0|\\r")
_DITTO_MARKS = {'"', "“", "”", "„", "〃", "″", '-"-', "-„-"}


class Row(NamedTuple):
    line: int
    cells: dict[str, str]  # by role; "" where the row has none


class Table(NamedTuple):
    roles: Collection[str]
    rows: list[Row]
    spare_columns: dict[str, list[str]]  # by heading: the cells of those that have no role
    has_header: bool = True  # if not, the positions stand for headings
    # If this has all the rows, `rows` has just the first of each of its kinds.
    plain: PlainStatements | None = None


class Layout(NamedTuple):
    """A kind of table."""

    headings: Mapping[str, Collection[str]]  # for each role; the preferred first
    required: Collection[str]
    recognises: Callable[[Mapping[str, str]], bool]  # whether cells, by role, could be a row
    chosen: Mapping[str, str | int] = MappingProxyType({})  # the user's columns, by role
    loose: Collection[str] = ()  # roles that go to no column, if several have their heading
    allows_plain: bool = True  # each row is one statement


class TableBuilder:
    """Sorts the cells of each row by role, and sees that no row gets lost on the way."""

    def __init__(
        self,
        text: str,
        delimiter: str,
        header: list[str] | None,
        columns: Mapping[str, int],
        layout: Layout,
        diagnostics: Diagnostics,
        width: int = 0,  # of a table without a header
    ) -> None:
        self._text = text
        self._delimiter = delimiter
        self._has_header = header is not None
        self._header = header or [str(at + 1) for at in range(width)]
        self._columns = columns
        self._layout = layout
        self._diagnostics = diagnostics

    def build(self, records: Iterable[Record]) -> Table:
        kept = [record for record in records if not self._is_remark(record.cells)]
        self._check_quotes([record for record in kept if record.last_line > record.line])
        return self._table(kept, kept)

    def build_plain(self, first_line: int) -> Table | None:
        """The same for the rows from that line on, if they are plain statements about pairs."""
        plain = self._scanned(first_line) if self._layout.allows_plain else None
        if plain is None or not self._are_ordinary(plain.names):
            return None
        texts, lines = zip(*plain.samples, strict=True)
        cells = cells_of_lines(texts, self._delimiter)
        if cells is None:
            return None
        firsts = list(map(Record, lines, lines, cells))
        table = self._table(firsts, map(firsts.__getitem__, plain.kinds))
        return table._replace(plain=plain)

    def could_be_row(self, cells: list[str]) -> bool:
        required = {role: _cell(cells, self._columns[role]) for role in self._layout.required}
        if not all(required.values()):
            return False
        bare = {role: cell.strip('" ') for role, cell in required.items()}
        return not all(bare.values()) or self._layout.recognises(bare)

    def _table(self, listed: list[Record], each: Iterable[Record]) -> Table:
        rows = [self._row(record) for record in listed]
        spare = [at for at in range(len(self._header)) if at not in self._columns.values()]
        every = list(each) if spare else []
        spare_columns: dict[str, list[str]] = {}
        for at in spare:
            cells = (_cell(record.cells, at) for record in every)
            spare_columns.setdefault(self._header[at], []).extend(filter(None, cells))
        return Table(self._columns, rows, spare_columns, self._has_header)

    def _scanned(self, first_line: int) -> PlainStatements | None:
        ends = [self._columns.get("source"), self._columns.get("target")]
        shares_a_column = len(set(self._columns.values())) < len(self._columns)
        if None in ends or "middle" in self._columns or shares_a_column or self._delimiter == " ":
            return None
        data = self._text.encode("utf-8", "replace")
        start = 0
        for _ in range(first_line - 1):
            start = data.find(b"\n", start) + 1 or len(data)
        shape = self._delimiter, len(self._header), self._columns["source"], self._columns["target"]
        end, scanned = native.scan_table(data, start, first_line, *shape)
        plain = PlainStatements.of(scanned)
        if end < len(data) or not plain.samples:
            return None
        if not _NEEDS_READING.search("\0".join(["", *plain.names, ""])):
            return plain if max(map(len, plain.names)) < csv.field_size_limit() else None
        cells = cells_of_lines(plain.names, self._delimiter)
        return plain._replace(names=list(map("".join, cells))) if cells else None

    def _are_ordinary(self, names: list[str]) -> bool:
        """Whether no row with one of them is an error, a guess or a remark."""
        special = {"", *_DITTO_MARKS}
        if self._has_header:
            special.add(self._header[self._columns["source"]])
        return special.isdisjoint(names)

    def _is_remark(self, cells: list[str]) -> bool:
        """A comment, or the header again."""
        return (self._has_header and cells == self._header) or is_comment(cells)

    def _row(self, record: Record) -> Row:
        if any(record.cells[len(self._header) :]):
            counts = f"this row has {len(record.cells)} cells for {len(self._header)} columns"
            message = f"{counts}; put quotes around a cell that holds the delimiter"
            raise QcalcError(message, self._diagnostics.file, record.line)
        cells = {role: _cell(record.cells, at) for role, at in self._columns.items()}
        for mark in _DITTO_MARKS.intersection(cells.values()):
            message = f"{shorten(mark)} is read as it stands; if it is a ditto mark, write it out"
            self._diagnostics.guess(message, record.line)
        return Row(record.line, cells)

    def _check_quotes(self, multi_line: list[Record]) -> None:
        """A cell may have line breaks, but one that holds other rows comes of a stray quote."""
        if not multi_line:
            return
        lines = self._text.split("\n")
        separator = re.escape(self._delimiter)
        cell = rf'(?: *+"(?:[^"]|"")*+" *+|(?! *")[^{separator}\n]*+)'
        well_quoted = re.compile(rf"{cell}(?:{separator}{cell})*+")
        for record in multi_line:
            own = lines[record.line - 1 : record.last_line]
            if not well_quoted.fullmatch("\n".join(own)) or sum(map(self._is_whole_row, own)) > 1:
                raise QcalcError(
                    f"a quote on this line runs on to line {record.last_line} and would swallow "
                    "the rows up to there; close it, or write out what a ditto mark stands for",
                    self._diagnostics.file,
                    record.line,
                )

    def _is_whole_row(self, line: str) -> bool:
        splittings = [line.split(self._delimiter)]
        with suppress(csv.Error):
            splittings += csv.reader([line], delimiter=self._delimiter, skipinitialspace=True)
        return any(self.could_be_row(list(map(unguarded, cells))) for cells in splittings)


def _cell(cells: list[str], at: int) -> str:
    return cells[at] if at < len(cells) else ""
