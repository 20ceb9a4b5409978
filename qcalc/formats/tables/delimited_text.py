"""The rows and cells of delimited text, as its syntax gives them."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain

from qcalc.errors import QcalcError
from qcalc.formats.syntax.plain import PlainStatements
from qcalc.formats.tables.cells import Record
from qcalc.formats.tables.grid import Grid
from qcalc.kernel import native

BLANKS = " "  # the last resort, and only if all columns are chosen by position
DELIMITERS = ",\t;|" + BLANKS

_BLOCK = 1 << 14  # characters
_END = "\ud800"  # no decoded text has this character
# A spreadsheet runs a cell that starts with =, +, - or @, and hides a leading apostrophe.
_NEEDS_ESCAPE = re.compile(r"[=+\-@'\s].*|.*\s", re.DOTALL)
# Finds a quoted, escaped or padded cell among cells joined by NUL.
_NEEDS_UNQUOTING = re.compile("\\0[\"'\\s]|\\s\\0|\\r")


class MalformedRow(QcalcError):
    pass


class DelimitedText(Grid):
    def __init__(self, text: str, delimiter: str, file: str) -> None:
        self.delimiter = delimiter
        self._text = text
        self._file = file

    def records(self) -> Iterator[Record]:
        return split_records(self._text, self._file, self.delimiter)

    def scan(
        self, first_line: int, width: int, source: int, target: int
    ) -> tuple[PlainStatements, list[Record]] | None:
        if self.delimiter == BLANKS:
            return None
        data = self._text.encode("utf-8", "replace")
        start = 0
        for _ in range(first_line - 1):
            start = data.find(b"\n", start) + 1 or len(data)
        shape = self.delimiter, width, source, target
        end, scanned = native.scan_table(data, start, first_line, *shape)
        plain = PlainStatements.of(scanned)
        if end < len(data) or not plain.samples:
            return None
        texts, lines = zip(*plain.samples, strict=True)
        names, cells = self._unquote_names(plain.names), _cells_of_lines(texts, self.delimiter)
        if names is None or cells is None:
            return None
        return plain._replace(names=names), list(map(Record, lines, lines, cells))

    def check_quotes(
        self, records: Sequence[Record], could_be_row: Callable[[list[str]], bool]
    ) -> None:
        """Refuse a cell whose lines are other rows, which comes of a stray quote."""
        multi_line = [record for record in records if record.last_line > record.line]
        if not multi_line:
            return
        lines = self._text.split("\n")
        separator = re.escape(self.delimiter)
        cell = rf'(?: *+"(?:[^"]|"")*+" *+|(?! *")[^{separator}\n]*+)'
        well_quoted = re.compile(rf"{cell}(?:{separator}{cell})*+")
        for record in multi_line:
            own = lines[record.line - 1 : record.last_line]
            rows = sum(any(map(could_be_row, self._possible_splits(line))) for line in own)
            if rows > 1 or not well_quoted.fullmatch("\n".join(own)):
                raise QcalcError(
                    f"a quote on this line runs on to line {record.last_line} and would swallow "
                    "the rows up to there; close it, or write out what a ditto mark stands for",
                    self._file,
                    record.line,
                )

    def _unquote_names(self, names: list[str]) -> list[str] | None:
        if not _NEEDS_UNQUOTING.search("\0".join(["", *names, ""])):
            return names if max(map(len, names)) < csv.field_size_limit() else None
        cells = _cells_of_lines(names, self.delimiter)
        return list(map("".join, cells)) if cells else None

    def _possible_splits(self, line: str) -> list[list[str]]:
        """The cells of one line, with its quotes taken as text and as quotes."""
        splits = [line.split(self.delimiter)]
        with suppress(csv.Error):
            splits += csv.reader([line], delimiter=self.delimiter, skipinitialspace=True)
        return [list(map(unescape_cell, cells)) for cells in splits]


def split_records(text: str, file: str | None, delimiter: str) -> Iterator[Record]:
    """The rows that are not blank."""
    # A last row of its own shows whether a quote has swallowed the rest of the file.
    reader = csv.reader(chain(_lines(text), [_END]), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells and cells[-1].endswith(f"\n{_END}"):
                raise csv.Error("it has no end")
            if any(map(str.strip, cells)) and cells != [_END]:
                yield Record(line, reader.line_num, list(map(unescape_cell, cells)))
            line = reader.line_num + 1
    except csv.Error as error:
        message = f"cannot read this row ({error}); is a quote not closed?"
        raise MalformedRow(message, file, line) from None


def _lines(text: str) -> Iterator[str]:
    """Yield the lines with their line feeds, a block at a time: often only the first are wanted."""
    start = 0
    while start <= len(text):
        end = text.find("\n", start + _BLOCK)
        if end < 0:
            end = len(text)
        yield from (line + "\n" for line in text[start:end].split("\n"))
        start = end + 1


def _cells_of_lines(lines: Iterable[str], delimiter: str) -> list[list[str]] | None:
    """Split lines into cells, or return None if a line is malformed."""
    try:
        rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        return [list(map(unescape_cell, cells)) for cells in rows]
    except csv.Error:
        return None


def escape_cell(cell: str) -> str:
    """Escape a cell, so that spreadsheets and our reader both take it for its text."""
    if "\r" in cell or "\0" in cell:
        raise QcalcError(f"a table cannot hold the control character in {cell!r}")
    return f"'{cell}" if _NEEDS_ESCAPE.fullmatch(cell) else cell


def unescape_cell(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and _NEEDS_ESCAPE.fullmatch(cell[1:]) else cell.strip()
