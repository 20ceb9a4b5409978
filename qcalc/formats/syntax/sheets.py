"""The sheets of a workbook as delimited text, so that one reader serves every kind of table."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from qcalc.errors import QcalcError, shorten
from qcalc.formats.reading import Reading
from qcalc.model.network import Network

WORKBOOKS = ("xlsx", "ods")


class Sheet(NamedTuple):
    name: str  # "" for a text file
    text: str  # its line numbers are the row numbers


def sheets(reading: Reading, *, keep_marks: bool = False) -> list[Sheet]:
    """The one sheet of a text file, or those of a workbook that are not empty."""
    if reading.format not in WORKBOOKS:
        return [Sheet("", reading.source.text(keep_marks=keep_marks))]
    from qcalc.formats.syntax.workbooks import cells_by_sheet

    found = cells_by_sheet(reading.source.data(), reading.file)
    return [Sheet(name, _delimited(rows)) for name, rows in found.items() if any(map(any, rows))]


def networks_of_sheets(
    several: Iterable[Sheet], read: Callable[[str], list[Network]], reading: Reading
) -> list[Network]:
    """`read` gives no network for a text that is not its kind of table. Such sheets are reported.

    If several sheets are tables, their names tell the networks apart.
    """
    by_sheet = {}
    for sheet in several:
        with _naming(sheet):
            by_sheet[sheet.name] = read(sheet.text)
    tables = {name: networks for name, networks in by_sheet.items() if networks}
    for name in by_sheet:
        if tables and name not in tables:
            reading.diagnostics.ignore(
                f"sheet {shorten(name)}, where no table was found", in_all=True
            )
    if len(tables) > 1:
        for name, networks in tables.items():
            for network in networks:
                network.name = f"{name}/{network.name}" if network.name else name
    return [network for networks in tables.values() for network in networks]


@contextmanager
def _naming(sheet: Sheet) -> Iterator[None]:
    try:
        yield
    except QcalcError as error:
        if not sheet.name:
            raise
        message = f"in the sheet {shorten(sheet.name)}: {error.message}"
        raise QcalcError(message, error.file, error.line) from None


def _delimited(rows: list[list[str]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    return buffer.getvalue()
