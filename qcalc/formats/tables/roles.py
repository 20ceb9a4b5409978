"""Which column of a header has which role."""

from qcalc.errors import QcalcError
from qcalc.formats.headings import folded
from qcalc.formats.reading import Reading
from qcalc.formats.tables.cells import Record
from qcalc.formats.tables.table import Layout


def columns_by_role(header: Record, layout: Layout, reading: Reading) -> dict[str, int]:
    """Map roles to columns. The result is empty if a required or chosen column is missing."""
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
    leaves_out = reading.options.leaves_out
    free = [heading for at, heading in enumerate(found) if at not in columns.values()]
    for role, headings in layout.headings.items():
        present = [h for h in map(folded, headings) if h in free and not leaves_out(h)]
        if present and role in layout.if_unique and found.count(present[0]) > 1:
            continue
        if present and role not in columns:
            columns[role] = found.index(present[0])
    if not all(role in columns for role in layout.required):
        return {}
    for role, at in columns.items():
        column = layout.chosen.get(role, "")
        is_singled_out = isinstance(column, int) or (column and header.cells.count(column) == 1)
        if found.count(found[at]) > 1 and not is_singled_out:
            message = f"two columns are headed {header.cells[at]!r}"
            raise QcalcError(message, reading.file, header.line)
    return columns
