"""The cells of .xlsx and .ods workbooks. python-calamine reads their values.

calamine gives errors and unsaved formulas as empty cells, rounds long numbers, and cannot tell a
midnight from a day. `xlsx_markup` and `ods_markup` look those up, and measure the sheets first.
"""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence
from zipfile import ZipFile

from qcalc.errors import QcalcError, import_extra
from qcalc.formats.io.source import MAX_WHOLE_BYTES
from qcalc.formats.tables.cells import Record, cell_of
from qcalc.formats.tables.delimited_text import unescape_cell
from qcalc.formats.tables.markup import Markup
from qcalc.formats.tables.ods_markup import ods_markup
from qcalc.formats.tables.xlsx_markup import xlsx_markup
from qcalc.support.memory import MEMORY_RESERVE, available_memory, format_bytes

# The limit counts all cells from each sheet's first to its last. calamine allocates them,
# filled or not, and ends the process if it cannot.
MAX_CELLS = 20 * 10**6
_CELL_BYTES = 80  # in calamine, its copy from A1 on, and Python's lists


def records_by_sheet(data: bytes, file: str) -> dict[str, list[Record]]:
    """The rows of each sheet, from column A. A record's line is the number of its row."""
    calamine = import_extra("python_calamine", "sheets", "reading a workbook")
    try:
        markups = _checked_markups(data, file)
        workbook = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        return {
            name: _records(
                workbook.get_sheet_by_name(name).to_python(skip_empty_area=False),
                markups.get(name) or Markup(),
            )
            for name in workbook.sheet_names
        }
    except (QcalcError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        message = f"cannot read the workbook, which is damaged or has a password ({error})"
        raise QcalcError(message, file) from None


def _checked_markups(data: bytes, file: str) -> dict[str, Markup]:
    too_large = f"the workbook is larger than {format_bytes(MAX_WHOLE_BYTES)} when unpacked"
    with ZipFile(io.BytesIO(data)) as archive:
        parts = (p for p in archive.infolist() if p.filename.lower().endswith((".xml", ".rels")))
        if sum(part.file_size for part in parts) > MAX_WHOLE_BYTES:
            raise QcalcError(too_large, file)
        markups = (ods_markup if "content.xml" in archive.namelist() else xlsx_markup)(archive)
    if sum(markup.text_bytes for markup in markups.values()) > MAX_WHOLE_BYTES:
        raise QcalcError(too_large, file)
    cells = sum(markup.height * markup.width for markup in markups.values())
    if cells > MAX_CELLS:
        cause = f"the workbook spans more than {MAX_CELLS:,} cells"
        raise QcalcError(f"{cause}; delete stray cells, or save the table as CSV", file)
    if cells * _CELL_BYTES > available_memory() - MEMORY_RESERVE:
        raise MemoryError
    return markups


def _records(values: Iterable[Sequence[object]], markup: Markup) -> list[Record]:
    rows = {
        row: {column: _cell(value) for column, value in enumerate(own) if value != ""}
        for row, own in enumerate(values)
        if own.count("") < len(own)
    }
    for down, across, cell in markup.corrections:
        for row in down:
            rows.setdefault(row, {}).update(dict.fromkeys(across, cell))
    rows = {row: cells for row, cells in sorted(rows.items()) if any(cells.values())}
    width = max((max(cells) + 1 for cells in rows.values()), default=0)
    _fill_merged(rows, markup.merged, width)
    return [
        Record(row + 1, row + 1, [cells.get(column, "") for column in range(width)])
        for row, cells in rows.items()
    ]


def _cell(value: object) -> str:
    return unescape_cell(cell_of(value)) if isinstance(value, str) else cell_of(value)


def _fill_merged(
    rows: dict[int, dict[int, str]], merged: Iterable[tuple[range, range]], width: int
) -> None:
    """Copy each merged cell to all its rows. Across columns, text or a lone cell is a title."""
    last_row = max(rows, default=0)
    for down, across in merged:
        first_row = rows.get(down.start, {})
        if cell := first_row.get(across.start):
            is_title = len(first_row) == 1 or not cell[0].isdigit()
            columns = across[:1] if is_title else range(across.start, min(across.stop, width))
            for row in filter(rows.__contains__, range(down.start, min(down.stop, last_row + 1))):
                rows[row] |= dict.fromkeys(columns, cell)
