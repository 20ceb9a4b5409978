"""What a table is found in: rows of cells, whether a workbook or delimited text gave them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from qcalc.formats.syntax.plain import PlainStatements
from qcalc.formats.tables.cells import Record


class Grid:
    """Rows of cells. Text overrides the two methods that only its syntax gives a meaning."""

    delimiter = ""

    def __init__(self, records: Sequence[Record] = ()) -> None:
        self._records = records

    def records(self) -> Iterator[Record]:
        return iter(self._records)

    def scan(
        self, first_line: int, width: int, source: int, target: int
    ) -> tuple[PlainStatements, list[Record]] | None:
        """The rows from that line on, with the first of each kind, if the kernel can read all."""
        return None

    def check_quotes(
        self, records: Sequence[Record], could_be_row: Callable[[list[str]], bool]
    ) -> None:
        """Refuse a cell that has swallowed other rows."""


class Sheet(NamedTuple):
    name: str  # "" for a text file
    grids: Sequence[Grid]  # the ways to split it into cells, the likeliest first
    is_ours: bool = False  # qcalc wrote it, so each cell means just what it says
