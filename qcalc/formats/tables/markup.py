"""What the XML of a sheet says beyond the values that calamine gives."""

import re
from collections.abc import Callable
from xml.parsers import expat

from qcalc.formats.tables.cells import FaultyCell, faulty_cell

LONG_NUMBER = re.compile(r"-?[0-9]{16,}")  # too long for a float


class Markup:
    """The size, corrected cells and merged cells of a sheet. Rows and columns count from 0."""

    def __init__(self) -> None:
        self.height = 0
        self.width = 0
        self.text_bytes = 0  # of the texts that are stored once and stand in several cells
        self.corrections: list[tuple[range, range, str]] = []  # rows, columns, and their cell
        self.merged: list[tuple[range, range]] = []  # rows and columns


def error_cell(shown: str) -> FaultyCell:
    return faulty_cell(shown or "#ERROR", f"has the error {shown}".rstrip())


def unsaved_formula() -> FaultyCell:
    way_out = "open the workbook in a spreadsheet and save it"
    return faulty_cell("=…", f"has a formula without a saved value; {way_out}")


def walk_xml(
    xml: bytes,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] = lambda _: None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Call the handlers for each element, with names that have lost their prefixes."""

    def refuse_entity(*_: object) -> None:
        raise ValueError("it declares entities")

    def on_start(name: str, attributes: dict[str, str]) -> None:
        start(_local(name), {_local(key): value for key, value in attributes.items()})

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = refuse_entity
    parser.StartElementHandler = on_start
    parser.EndElementHandler = lambda name: end(_local(name))
    parser.CharacterDataHandler = text
    parser.Parse(xml, True)


def _local(name: str) -> str:
    return name.rpartition(":")[2]
