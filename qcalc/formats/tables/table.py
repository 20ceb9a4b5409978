"""A table whose columns have roles, and the kinds of table that readers look for."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from qcalc.formats.syntax.plain import PlainStatements
from qcalc.formats.tables.cells import Record


class Layout(NamedTuple):
    """A kind of table."""

    headings: Mapping[str, Collection[str]]  # for each role; the preferred first
    required: Collection[str]
    recognises: Callable[[Mapping[str, str]], bool]  # whether cells, by role, could be a row
    chosen: Mapping[str, str | int] = MappingProxyType({})  # the user's columns, by role
    loose: Collection[str] = ()  # roles that go to no column, if several have their heading
    allows_plain: bool = True  # each row is one statement


class Row(NamedTuple):
    line: int
    cells: dict[str, str]  # by role; "" where the row has none
    spare: dict[str, str]  # by the name of their column, the filled cells that have no role


class Table(NamedTuple):
    headings: Mapping[str, str]  # by role, the name of its column
    spare: list[str]  # the names of the other columns
    rows: list[Row]
    remarks: list[Row]  # rows that state nothing, but may have spare cells
    has_header: bool
    delimiter: str
    others: Sequence[Sequence[Record]] = ()  # tables of no use, above or below it on its sheet
    # If this has all the rows, `rows` has just the first of each of its kinds.
    plain: PlainStatements | None = None

    def each_row(self) -> Sequence[Row]:
        """One for every row of the file. Only its spare cells and its kind are sure to be right."""
        return list(map(self.rows.__getitem__, self.plain.kinds)) if self.plain else self.rows

    def without_spare(self, *names: str) -> Table:
        """The table once a reader has found a use for some further columns."""
        return self._replace(spare=[name for name in self.spare if name not in names])


def name_of_column(position: int) -> str:
    """For a column without a heading, by its position from 0."""
    return f"column {position + 1}"
