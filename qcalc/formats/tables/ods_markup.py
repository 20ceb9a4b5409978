"""The markup of the sheets of an .ods workbook (OpenDocument 1.3, part 3, section 9.1)."""

from __future__ import annotations

import re
from datetime import datetime, timedelta
from zipfile import ZipFile

from qcalc.formats.tables.cells import cell_of
from qcalc.formats.tables.markup import LONG_NUMBER, Markup, error_cell, unsaved_formula, walk_xml

_CELLS = ("table-cell", "covered-table-cell")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")
_DAY = re.compile(r"\d{4}-\d\d-\d\d")


def ods_markup(archive: ZipFile) -> dict[str, Markup]:
    handler = _SheetHandler()
    walk_xml(archive.read("content.xml"), handler.start, handler.end, handler.text)
    return handler.markups


class _SheetHandler:
    """Collects each sheet's markup. Trailing empty rows and cells do not count towards its size."""

    def __init__(self) -> None:
        self.markups: dict[str, Markup] = {}
        self._markup = Markup()
        self._rows = self._columns = range(0)  # the repeats of the open row and cell
        self._cell: dict[str, str] = {}  # the open cell's attributes
        self._shown = ""
        self._has_paragraph = False  # a formula whose value is the empty text has one

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "table":
            self._markup = self.markups[attributes.get("name", "")] = Markup()
            self._rows = range(0)
        elif name == "table-row":
            self._rows = _following(self._rows, attributes.get("number-rows-repeated"))
            self._columns = range(0)
        elif name in _CELLS:
            self._columns = _following(self._columns, attributes.get("number-columns-repeated"))
            self._cell, self._shown = attributes, ""
            self._has_paragraph = False
        elif name == "p":
            self._has_paragraph = True

    def text(self, text: str) -> None:
        self._shown += text

    def end(self, name: str) -> None:
        if name not in _CELLS or not any("value" in key or key == "formula" for key in self._cell):
            return
        markup, rows, columns = self._markup, self._rows, self._columns
        markup.height = max(markup.height, rows.stop)
        markup.width = max(markup.width, columns.stop)
        length = len(self._cell.get("string-value", self._shown))
        markup.text_bytes += length * (rows.stop - rows.start) * (columns.stop - columns.start)
        spans = [int(self._cell.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns")]
        if spans != [1, 1]:
            down, across = spans
            top, left = rows.start, columns.start
            markup.merged.append((range(top, top + down), range(left, left + across)))
        if cell := self._corrected():
            markup.corrections.append((rows, columns, cell))

    def _corrected(self) -> str | None:
        cell, shown = self._cell, self._shown.strip()
        kind = cell.get("value-type")
        if kind == "error" or ("formula" in cell and _ERROR.fullmatch(shown)):
            return error_cell(shown)
        if "formula" in cell and kind is None and not self._has_paragraph:
            return unsaved_formula()
        if LONG_NUMBER.fullmatch(cell.get("value", "")):
            return cell["value"]
        if duration := _DURATION.fullmatch(cell.get("time-value", "")):
            days, hours, minutes, seconds = (float(n or 0) for n in duration.groups()[1:])
            length = timedelta(days, seconds, minutes=minutes, hours=hours)
            return cell_of(-length if duration[1] else length)
        day = cell.get("date-value", "").removesuffix("T00:00:00")
        if _DAY.fullmatch(day) and re.search(r"\d:\d\d", shown):
            return cell_of(datetime.fromisoformat(day))
        return None


def _following(earlier: range, repeats: str | None) -> range:
    return range(earlier.stop, earlier.stop + int(repeats or 1))
