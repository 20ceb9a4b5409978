"""The markup of the sheets of an .xlsx workbook (ECMA-376, part 1, sections 18.3 and 18.8)."""

from __future__ import annotations

import re
from datetime import datetime, timedelta
from pathlib import PurePosixPath
from typing import NamedTuple
from zipfile import ZipFile

from qcalc.formats.tables.cells import cell_of
from qcalc.formats.tables.markup import LONG_NUMBER, Markup, error_cell, unsaved_formula, walk_xml

_LETTERS = 26
_CELL_REFERENCE = re.compile(r"\$?([A-Za-z]+)\$?(\d+)")
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_SHARED_TEXT = re.compile(rb"""\bt=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d+)""")
# A sheet must be parsed if it has errors, formulas, merged cells, long numbers, or cells
# that do not give their place.
_NEEDS_PARSING = re.compile(
    rb"""\bt=["']e["']|<(?:\w+:)?(?:f[\s>/]|mergeCell\s|v>-?\d{16,}<|c(?![^<>]*\br=)[\s>])"""
)
_BUILT_IN_TIMES = {str(number): "h" for number in (18, 19, 20, 21, 45, 46, 47)} | {"22": "d h"}
_LITERALS = re.compile(r'"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]|general', re.IGNORECASE)
_FIRST_REAL_DAY = 61  # Excel's days before March 1900 are wrong, and no one's dates
_DAY_ZERO = {False: datetime(1899, 12, 30), True: datetime(1904, 1, 1)}  # by `date1904`


class _TimeStyles(NamedTuple):
    """The styles that show a time of day."""

    shows_date: dict[str, bool]  # by the number of the style
    day_zero: datetime


def xlsx_markup(archive: ZipFile) -> dict[str, Markup]:
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def read(path: str) -> bytes:
        return archive.read(members[path.lower()]) if path.lower() in members else b"<none/>"

    book = next((path for path in members if PurePosixPath(path).name == "workbook.xml"), "")
    folder = PurePosixPath(book).parent
    workbook = _elements(read(book))
    links = _elements(read(f"{folder}/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for _, link in links}
    from_1904 = any(a.get("date1904") in ("1", "true") for _, a in workbook)
    times = _TimeStyles(_time_styles(read(f"{folder}/styles.xml")), _DAY_ZERO[from_1904])
    pieces = re.split(rb"<(?:\w+:)?si[\s>/]", read(f"{folder}/sharedStrings.xml"))
    lengths = dict(enumerate(map(len, pieces[1:])))
    markups = {}
    for sheet in (attributes for name, attributes in workbook if name == "sheet"):
        target = targets.get(sheet.get("id"), "")
        path = target.lstrip("/") if target.lstrip("/").lower() in members else f"{folder}/{target}"
        markups[sheet.get("name", "")] = _markup(read(path), times, lengths)
    return markups


def _markup(xml: bytes, times: _TimeStyles, text_lengths: dict[int, int]) -> Markup:
    if times.shows_date or _NEEDS_PARSING.search(xml):
        handler = _SheetHandler(times)
        walk_xml(xml, handler.start, handler.end, handler.text)
        markup = handler.markup
    else:
        markup = Markup()
        places = _FILLED_CELL.findall(xml)
        markup.height = max((int(row) for _, row in places), default=0)
        columns = {letters.decode() for letters, _ in places}
        markup.width = max(map(_column_number, columns), default=0)
    markup.text_bytes = sum(text_lengths.get(int(n), 0) for n in _SHARED_TEXT.findall(xml))
    return markup


class _SheetHandler:
    def __init__(self, times: _TimeStyles) -> None:
        self.markup = Markup()
        self._times = times
        self._row = self._column = -1
        self._cell: dict[str, str] = {}  # the open cell's attributes
        self._parts: dict[str, str] = {}  # the text of each element in the open cell
        self._within = ""

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "row":
            self._row = int(attributes.get("r", self._row + 2)) - 1
            self._column = -1
        elif name == "c":
            following = self._row, self._column + 1
            self._row, self._column = _index(attributes["r"]) if "r" in attributes else following
            self._cell, self._parts = attributes, {}
        elif name in ("v", "f", "is"):
            self._within = name
            self._parts[name] = ""
        elif name == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            (top, left), (bottom, right) = _index(first), _index(last or first)
            self.markup.merged.append((range(top, bottom + 1), range(left, right + 1)))

    def text(self, text: str) -> None:
        if self._within:
            self._parts[self._within] += text

    def end(self, name: str) -> None:
        if name == self._within:
            self._within = ""
        elif name == "c" and self._parts:
            markup = self.markup
            markup.height = max(markup.height, self._row + 1)
            markup.width = max(markup.width, self._column + 1)
            if cell := self._corrected():
                rows, columns = (range(at, at + 1) for at in (self._row, self._column))
                markup.corrections.append((rows, columns, cell))

    def _corrected(self) -> str | None:
        kind, value = self._cell.get("t", "n"), self._parts.get("v", "").strip()
        if kind == "e":
            return error_cell(value)
        is_empty_text = (kind == "str" and "v" in self._parts) or "is" in self._parts
        if "f" in self._parts and not value and not is_empty_text:
            return unsaved_formula()
        if kind != "n" or not value:
            return None
        shows_date = self._times.shows_date.get(self._cell.get("s", "0"))
        if shows_date is None:
            return value if LONG_NUMBER.fullmatch(value) else None
        days = float(value)
        if not shows_date and days < _FIRST_REAL_DAY:
            return cell_of(timedelta(milliseconds=round(days * 86_400_000)))
        if shows_date and days.is_integer() and days >= _FIRST_REAL_DAY:
            return cell_of(self._times.day_zero + timedelta(days))
        return None


def _time_styles(xml: bytes) -> dict[str, bool]:
    elements = _elements(xml)
    own = {a.get("numFmtId"): a.get("formatCode", "") for name, a in elements if name == "numFmt"}
    codes = _BUILT_IN_TIMES | own
    names = [name for name, _ in elements]
    start = names.index("cellXfs") if "cellXfs" in names else len(names)
    styles = (attributes for name, attributes in elements[start:] if name == "xf")
    times = {}
    for number, style in enumerate(styles):
        fields = set(_LITERALS.sub("", codes.get(style.get("numFmtId"), "")).lower())
        if fields & set("hs"):
            times[str(number)] = bool(fields & set("dy"))
    return times


def _elements(xml: bytes) -> list[tuple[str, dict[str, str]]]:
    elements: list[tuple[str, dict[str, str]]] = []
    walk_xml(xml, lambda name, attributes: elements.append((name, attributes)))
    return elements


def _index(reference: str) -> tuple[int, int]:
    found = _CELL_REFERENCE.fullmatch(reference)
    if found is None:
        raise ValueError(f"{reference!r} is no place of a cell")
    return int(found[2]) - 1, _column_number(found[1]) - 1


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * _LETTERS + ord(letter) - ord("A") + 1
    return number
