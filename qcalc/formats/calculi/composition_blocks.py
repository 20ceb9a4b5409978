"""The composition table of a calculus file, which may stand in several blocks."""

from collections.abc import Callable
from itertools import product

from lark import Token

from qcalc.errors import QcalcError, counted
from qcalc.formats.calculi.calculus_file import CalculusFile
from qcalc.formats.syntax.grammar import Node


def read_composition(
    names: tuple[str, ...],
    file: CalculusFile,
    is_needed: Callable[[int, int], bool] = lambda a, b: True,
) -> tuple[int, ...]:
    """The entries, row by row. An entry that is not needed may be left out, and is then empty."""
    table = _TableReader(names, file)
    for statement in file.in_order:
        if statement.data == "composition":
            table.start_block(statement.children[0])
        elif statement.data == "row":
            table.add_row(statement.children)
    return table.entries(is_needed)


class _TableReader:
    """Collects the entries of all blocks. A cell's first child is the bar before it."""

    def __init__(self, names: tuple[str, ...], file: CalculusFile) -> None:
        self._names = names
        self._file = file
        self._entries: dict[tuple[int, int], int] = {}
        self._columns: list[int] | None = None  # the current block's, once its first row is read
        self._last: Token | None = None  # the start of the last line of the table

    def start_block(self, keyword: Token) -> None:
        self._columns = None
        self._last = keyword

    def add_row(self, row: list[Node]) -> None:
        head, *cells = row
        bar = head.children[0]
        if cells and _is_blank(cells[-1]):  # a closing bar
            cells.pop()
        if self._last is None:
            raise self._file.error(bar, "a table starts with the line 'composition'")
        self._last = bar
        if self._columns is None:
            self._columns = [self._heading(cell) for cell in cells]
            return
        a = self._heading(head)
        if len(cells) != len(self._columns):
            entries = counted(len(cells), "entry", "entries")
            columns = counted(len(self._columns), "column")
            raise self._file.error(bar, f"the row of {self._names[a]} has {entries} for {columns}")
        for b, cell in zip(self._columns, cells, strict=True):
            self._add_entry(a, b, cell)

    def entries(self, is_needed: Callable[[int, int], bool]) -> tuple[int, ...]:
        bases = range(len(self._names))
        pairs = list(product(bases, bases))
        for pair in pairs:
            if pair not in self._entries and is_needed(*pair):
                message = f"the composition table has no entry for {self._spell(*pair)}"
                raise QcalcError(message, self._file.path, self._last.line if self._last else 1)
        return tuple(self._entries.get(pair, 0) for pair in pairs)

    def _add_entry(self, a: int, b: int, cell: Node) -> None:
        bar = cell.children[0]
        if _is_blank(cell):
            message = f"the entry for {self._spell(a, b)} is missing; write {{}} if it is empty"
            raise self._file.error(bar, message)
        if (a, b) in self._entries:
            raise self._file.error(bar, f"the entry for {self._spell(a, b)} is given twice")
        self._entries[a, b] = self._file.label(cell)
        self._file.places["entry", a, b] = self._file.place(bar)

    def _heading(self, cell: Node) -> int:
        bar, *words = cell.children
        if len(words) != 1 or not isinstance(words[0], Token):
            raise self._file.error(bar, "a row or column is headed by one base relation")
        return self._file.base(words[0])

    def _spell(self, a: int, b: int) -> str:
        return f"{self._names[a]} ∘ {self._names[b]}"


def _is_blank(cell: Node) -> bool:
    return len(cell.children) == 1
