"""Finds the header, the delimiter and the columns of a CSV or TSV file."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import islice

from qcalc.errors import QcalcError, shorten, suggestion
from qcalc.formats.syntax.records import (
    MalformedRow,
    Record,
    is_comment,
    split_records,
)
from qcalc.formats.syntax.table_builder import Layout, Table, TableBuilder
from qcalc.model.diagnostics import Diagnostics

DELIMITERS = ",\t;|"
HEADER_WITHIN = 50  # rows

# Tabs come first, since no cell has one. Blanks part the columns only if nothing else does.
_DELIMITERS_BY_POSITION = "\t,;| "


def find_table(text: str, layout: Layout, diagnostics: Diagnostics) -> Table | None:
    """The rows under the first header that has the required roles and the chosen columns.

    If all of those are chosen by position, there need be no header. A choice that does not fit
    gives None, since it may be meant for another layout or sheet; `check_chosen` tells why.
    """
    chosen = layout.chosen
    if any(role not in layout.headings or _is_before_first(at) for role, at in chosen.items()):
        return None
    positions = {role: at - 1 for role, at in chosen.items() if isinstance(at, int)}
    if chosen and positions.keys() >= {*chosen, *layout.required}:
        return _table_by_position(text, positions, layout, diagnostics)
    for delimiter in DELIMITERS:
        records = split_records(text, diagnostics.file, delimiter)
        above: list[Record] = []
        try:
            for record in records:
                columns = _columns_by_role(record, layout, diagnostics.file)
                if columns or len(above) == HEADER_WITHIN:
                    break
                above.append(record)
            else:
                continue
        except MalformedRow:
            continue  # quotes may not pair up under the wrong delimiter
        if columns:
            builder = TableBuilder(text, delimiter, record.cells, columns, layout, diagnostics)
            lost_rows = sum(builder.could_be_row(earlier.cells) for earlier in above)
            diagnostics.ignore("row above the header", lost_rows, in_all=True)
            return builder.build_plain(record.last_line + 1) or builder.build(records)
    return None


def _table_by_position(
    text: str, positions: Mapping[str, int], layout: Layout, diagnostics: Diagnostics
) -> Table | None:
    width = max(positions.values()) + 1
    delimiter = _delimiter_for(width, text)
    if delimiter is None:
        return None
    above, first = _first_wide_record(_uncommented(text, diagnostics.file, delimiter), width)
    cells = {role: first.cells[at] for role, at in positions.items()}
    is_headed = all(folded(cells[r]) in map(folded, layout.headings[r]) for r in layout.required)
    if not is_headed and layout.recognises(cells):
        return _table_without_header(text, delimiter, first, positions, layout, diagnostics)
    diagnostics.ignore("row above the header", above, in_all=True)
    columns = _columns_by_role(first, layout, diagnostics.file)
    builder = TableBuilder(text, delimiter, first.cells, columns, layout, diagnostics)
    if not any(folded(cells[role]) in map(folded, layout.headings[role]) for role in cells):
        message = "this line cannot be read as a row, and was taken for the header"
        diagnostics.guess(
            f"{message}; if it is one, choose the columns by their headings", first.line
        )
    below = islice(_uncommented(text, diagnostics.file, delimiter), above + 1, None)
    return builder.build_plain(first.last_line + 1) or builder.build(below)


def _uncommented(text: str, file: str | None, delimiter: str) -> Iterator[Record]:
    records = split_records(text, file, delimiter)
    return (record for record in records if not is_comment(record.cells))


def _first_wide_record(records: Iterable[Record], width: int) -> tuple[int, Record]:
    """With the number of those before it."""
    return next(entry for entry in enumerate(records) if len(entry[1].cells) >= width)


def _table_without_header(
    text: str,
    delimiter: str,
    first: Record,
    columns: Mapping[str, int],
    layout: Layout,
    diagnostics: Diagnostics,
) -> Table:
    """The narrowest row sets the width, so that a stray delimiter in any other is found."""
    builder_for = partial(TableBuilder, text, delimiter, None, columns, layout, diagnostics)
    if table := builder_for(len(first.cells)).build_plain(1):
        return table
    records = list(_uncommented(text, diagnostics.file, delimiter))
    width = max(max(columns.values()) + 1, min(len(record.cells) for record in records))
    return builder_for(width).build(records)


def _delimiter_for(width: int, text: str) -> str | None:
    """The one that gives most of the first rows that many cells."""
    wide_rows = {
        delimiter: sum(len(cells) >= width for cells in _first_rows(text, delimiter))
        for delimiter in _DELIMITERS_BY_POSITION
    }
    if any(len(cells) > 1 for d in DELIMITERS for cells in _first_rows(text, d)[:1]):
        del wide_rows[" "]
    best = max(wide_rows, key=wide_rows.__getitem__)
    return best if wide_rows[best] else None


def _first_rows(text: str, delimiter: str) -> list[list[str]]:
    rows = []
    with suppress(MalformedRow):
        for record in islice(split_records(text, None, delimiter), HEADER_WITHIN + 1):
            if not is_comment(record.cells):
                rows.append(record.cells)
    return rows


def check_chosen(
    chosen: Mapping[str, str | int],
    kinds: Collection[Collection[str]],
    texts: Collection[str],
    file: str,
) -> None:
    """Say why the chosen columns gave no table. `kinds` has the roles of each kind of table."""
    roles = dict.fromkeys(role for kind in kinds for role in kind)
    for role in chosen:
        if role not in roles:
            raise QcalcError(
                f"--columns has no role {shorten(role)}{suggestion(role, roles)}", file
            )
    if not any(chosen.keys() <= set(kind) for kind in kinds):
        raise QcalcError("--columns mixes the roles of statements with those of intervals", file)
    rows = [cells for text in texts for d in DELIMITERS for cells in _first_rows(text, d)]
    width = max(map(len, rows), default=0)
    headings = next((cells for cells in rows if len(cells) == width), [])
    known = {folded(cell) for cells in rows for cell in cells}
    for role, column in chosen.items():
        if _is_before_first(column):
            raise QcalcError(f"columns are counted from 1, so {role} cannot be {column}", file)
        if isinstance(column, int):
            if column > width and not any(_delimiter_for(column, text) for text in texts):
                raise QcalcError(f"there is no column {column} for {role}, only {width}", file)
        elif folded(column) not in known:
            message = f"no column is headed {shorten(column)}{suggestion(column, headings)}"
            raise QcalcError(message, file)


def _is_before_first(column: str | int) -> bool:
    return isinstance(column, int) and column < 1


def folded(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold())


def _columns_by_role(header: Record, layout: Layout, file: str | None) -> dict[str, int]:
    """Empty unless each required role has a column, and each chosen column is there."""
    found = list(map(folded, header.cells))
    columns = {}
    for role, column in layout.chosen.items():
        if isinstance(column, int) and column <= len(found):
            columns[role] = column - 1
        elif isinstance(column, str) and column in header.cells:
            columns[role] = header.cells.index(column)
        elif isinstance(column, str) and folded(column) and folded(column) in found:
            columns[role] = found.index(folded(column))
        else:
            return {}
    free = [heading for at, heading in enumerate(found) if at not in columns.values()]
    for role, headings in layout.headings.items():
        present = [heading for heading in map(folded, headings) if heading in free]
        if present and role in layout.loose and found.count(present[0]) > 1:
            continue
        if present and role not in columns:
            columns[role] = found.index(present[0])
    if not all(role in columns for role in layout.required):
        return {}
    for role, at in columns.items():
        column = layout.chosen.get(role, "")
        is_singled_out = isinstance(column, int) or (column and header.cells.count(column) == 1)
        if found.count(found[at]) > 1 and not is_singled_out:
            raise QcalcError(f"two columns are headed {header.cells[at]!r}", file, header.line)
    return columns
