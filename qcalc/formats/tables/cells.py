"""Cells and rows. A cell is its text, and one from a workbook keeps its value beside that."""

from __future__ import annotations

from datetime import date, time, timedelta
from decimal import Decimal
from typing import NamedTuple

from qcalc.model.names import LARGEST_EXACT

DASHES = frozenset(["-", "–", "—", "--", "−"])  # what people put for an empty cell

_DIGITS_SHOWN = 15  # by spreadsheets; more would show the noise of their arithmetic
_MICROSECONDS = 10**6


class Record(NamedTuple):
    """A row that is not blank, before its cells have roles."""

    line: int
    last_line: int  # later, if a quoted cell has line breaks
    cells: list[str]


class TypedCell(str):
    """A fraction, a date or a time. Whole numbers are mere text, which loses nothing."""

    value: object


class FaultyCell(str):
    """A cell that has no value to use, such as an error. Its text is what a spreadsheet shows."""

    fault: str  # follows "the cell" in a message


def cell_of(value: object) -> str:
    if isinstance(value, float):
        if value.is_integer() and abs(value) <= LARGEST_EXACT:
            return str(int(value))
        text = f"{value:.{_DIGITS_SHOWN}g}"
        return _typed(text, Decimal(text))
    if isinstance(value, date | time):
        return _typed(value.isoformat(), value)
    if isinstance(value, timedelta):
        return _typed(_format_duration(value), value)
    return " ".join(str(value).splitlines())  # a name must stay one line


def faulty_cell(text: str, fault: str) -> FaultyCell:
    cell = FaultyCell(text)
    cell.fault = fault
    return cell


def value_of(cell: str) -> object:
    return cell.value if isinstance(cell, TypedCell) else cell


def cell_at(cells: list[str], position: int) -> str:
    return cells[position] if position < len(cells) else ""


def is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not any(cells[1:])


def _typed(text: str, value: object) -> TypedCell:
    cell = TypedCell(text)
    cell.value = value
    return cell


def _format_duration(duration: timedelta) -> str:
    seconds, fraction = divmod(abs(duration) // timedelta.resolution, _MICROSECONDS)
    minutes, seconds = divmod(seconds, 60)
    clock = f"{'-' * (duration < timedelta())}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return f"{clock}.{fraction:06}".rstrip("0") if fraction else clock
