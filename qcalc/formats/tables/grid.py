"""Rows of cells, from a workbook or delimited text, in which a table is to be found."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from qcalc.formats.syntax.plain import PlainStatements
from qcalc.formats.tables.cells import Record


class Grid:
    """Rows of cells. Only `DelimitedText` implements `scan` and `check_quotes`."""

    delimiter = ""

    def __init__(self, records: Sequence[Record] = ()) -> None:
        self._records = records

    def records(self) -> Iterator[Record]:
        return iter(self._records)

    def scan(
        self, first_line: int, width: int, source: int, target: int
    ) -> tuple[PlainStatements, list[Record]] | None:
        """Scan the rows from `first_line` on in the kernel, and give the first of each kind."""
        return None

    def check_quotes(
        self, records: Sequence[Record], could_be_row: Callable[[list[str]], bool]
    ) -> None:
        """Refuse a cell that has swallowed other rows."""


class Sheet(NamedTuple):
    name: str  # "" for a text file
    grids: Sequence[Grid]  # the ways to split the sheet into cells, the likeliest first
    written_by_qcalc: bool = False  # then each cell means just what it says
