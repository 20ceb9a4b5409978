"""The names of variables in a table, as spreadsheets and people leave them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping

from qcalc.errors import shorten
from qcalc.formats.tables.cells import DASHES
from qcalc.formats.tables.table import Row, Table
from qcalc.model.diagnostics import Diagnostics
from qcalc.model.names import plain_name

_ROLES = ("source", "middle", "target")
# These patterns are sought among the names joined by NUL, which is quick in a large table.
_WHOLE_WITH_POINT = re.compile(r"\0(-?\d+\.0+)(?=\0)")
_FRACTION = re.compile(r"\0\d+\.0*[1-9]\d*\0")
_ROUNDED = re.compile(r"\0(\d[.,]\d+[eE]\+(?:1[1-9]|[23]\d))\0")
_LIST = re.compile(r"\s*(?:[,;|&]| and )\s*")


def with_checked_names(table: Table, diagnostics: Diagnostics) -> Table:
    """The table with one name for 101 and 101.0. Other names that look amiss get a warning."""
    names = dict.fromkeys(table.plain.names if table.plain else _names(table.rows))
    joined = "\0".join(["", *names, ""])
    if "+" in joined and (rounded := _ROUNDED.search(joined)):
        message = f"the name {shorten(rounded[1])} seems to be a long number that has lost digits"
        diagnostics.guess(f"{message}; format its column as text", _line_of(rounded[1], table))
    if any(separator in joined for separator in (*",;|&", " and ")):
        _check_lists(names, table, diagnostics)
    with_point = _WHOLE_WITH_POINT.findall(joined) if ".0" in joined else []
    aliases = {name: whole for name in with_point if (whole := str(plain_name(name))) in names}
    aliases = {name: whole for name, whole in aliases.items() if name != whole}
    if aliases and _FRACTION.search(joined):  # as in an outline, which has 1, 1.0 and 1.1
        name, whole = next(iter(aliases.items()))
        message = f"{name} and {whole} count as two variables, since other names have decimals"
        diagnostics.guess(f"{message}; spell them alike if they are one", _line_of(name, table))
        return table
    return _renamed(table, aliases) if aliases else table


def clear_dashes(rows: list[Row]) -> None:
    """Empty each cell that has a dash in place of a variable."""
    for row in rows:
        row.cells.update((role, "") for role in _ROLES if row.cells.get(role) in DASHES)


def _names(rows: list[Row]) -> Iterator[str]:
    return (name for row in rows for role in _ROLES if (name := row.cells.get(role)))


def _check_lists(names: Collection[str], table: Table, diagnostics: Diagnostics) -> None:
    for name in filter(_LIST.search, names):
        if all(part in names for part in _LIST.split(name)):
            message = f"{shorten(name)} was read as one variable, though it seems to list several"
            diagnostics.guess(f"{message}; give each a row of its own", _line_of(name, table))
            return


def _line_of(name: str, table: Table) -> int:
    if plain := table.plain:
        ends = zip(plain.sources, plain.targets, plain.places, strict=True)
        return next(line for *pair, line in ends if name in map(plain.names.__getitem__, pair))
    return next(row.line for row in table.rows if name in _names([row]))


def _renamed(table: Table, new_names: Mapping[str, str]) -> Table:
    if plain := table.plain:
        names = [new_names.get(name, name) for name in plain.names]
        return table._replace(plain=plain._replace(names=names))
    for row in table.rows:
        own = {role: row.cells[role] for role in _ROLES if row.cells.get(role) in new_names}
        row.cells.update((role, new_names[name]) for role, name in own.items())
    return table
