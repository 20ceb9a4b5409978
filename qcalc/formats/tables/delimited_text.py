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

BLANKS = " "  # part the columns only if all are chosen by position, and nothing else does
DELIMITERS = ",\t;|" + BLANKS

_BLOCK = 1 << 14  # characters
_END = "\ud800"  # no decoded text has it
# A spreadsheet runs a cell that starts with one of the first four, and hides a leading apostrophe.
_GUARDED = re.compile(r"[=+\-@'\s].*|.*\s", re.DOTALL)
# Among cells joined by NUL, the sign that one is not its own text.
_NEEDS_READING = re.compile("\\0[\"'\\s]|\\s\\0|\\r")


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
        names, cells = self._read_names(plain.names), _cells_of_lines(texts, self.delimiter)
        if names is None or cells is None:
            return None
        return plain._replace(names=names), list(map(Record, lines, lines, cells))

    def check_quotes(
        self, records: Sequence[Record], could_be_row: Callable[[list[str]], bool]
    ) -> None:
        """A cell may have line breaks, but one that holds other rows comes of a stray quote."""
        multi_line = [record for record in records if record.last_line > record.line]
        if not multi_line:
            return
        lines = self._text.split("\n")
        separator = re.escape(self.delimiter)
        cell = rf'(?: *+"(?:[^"]|"")*+" *+|(?! *")[^{separator}\n]*+)'
        well_quoted = re.compile(rf"{cell}(?:{separator}{cell})*+")
        for record in multi_line:
            own = lines[record.line - 1 : record.last_line]
            rows = sum(any(map(could_be_row, self._splittings(line))) for line in own)
            if rows > 1 or not well_quoted.fullmatch("\n".join(own)):
                raise QcalcError(
                    f"a quote on this line runs on to line {record.last_line} and would swallow "
                    "the rows up to there; close it, or write out what a ditto mark stands for",
                    self._file,
                    record.line,
                )

    def _read_names(self, names: list[str]) -> list[str] | None:
        if not _NEEDS_READING.search("\0".join(["", *names, ""])):
            return names if max(map(len, names)) < csv.field_size_limit() else None
        cells = _cells_of_lines(names, self.delimiter)
        return list(map("".join, cells)) if cells else None

    def _splittings(self, line: str) -> list[list[str]]:
        """The cells of one line, with its quotes taken as text and as quotes."""
        splittings = [line.split(self.delimiter)]
        with suppress(csv.Error):
            splittings += csv.reader([line], delimiter=self.delimiter, skipinitialspace=True)
        return [list(map(unguarded, cells)) for cells in splittings]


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
                yield Record(line, reader.line_num, list(map(unguarded, cells)))
            line = reader.line_num + 1
    except csv.Error as error:
        message = f"cannot read this row ({error}); is a quote not closed?"
        raise MalformedRow(message, file, line) from None


def _lines(text: str) -> Iterator[str]:
    """Each with a line feed. They come a block at a time, since often only the first are wanted."""
    start = 0
    while start <= len(text):
        end = text.find("\n", start + _BLOCK)
        if end < 0:
            end = len(text)
        yield from (line + "\n" for line in text[start:end].split("\n"))
        start = end + 1


def _cells_of_lines(lines: Iterable[str], delimiter: str) -> list[list[str]] | None:
    """None if one of them is malformed."""
    try:
        rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        return [list(map(unguarded, cells)) for cells in rows]
    except csv.Error:
        return None


def guarded(cell: str) -> str:
    """The cell so that neither a spreadsheet nor our reader takes it for anything but its text."""
    if "\r" in cell or "\0" in cell:
        raise QcalcError(f"a table cannot hold the control character in {cell!r}")
    return f"'{cell}" if _GUARDED.fullmatch(cell) else cell


def unguarded(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and _GUARDED.fullmatch(cell[1:]) else cell.strip()
