"""The smallest .xlsx and .ods files that hold given sheets."""

import io
from datetime import date
from typing import NamedTuple
from xml.sax.saxutils import escape
from zipfile import ZipFile

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006/relationships"
OPEN_DOCUMENT = "urn:oasis:names:tc:opendocument:xmlns"


# The styles 1, 2 and 3 show a date, a time, and both.
STYLES = "".join(f'<xf numFmtId="{number}"/>' for number in (0, 14, 20, 22))


class Cell(NamedTuple):
    """The XML of a cell in each format, from its own attributes up to its closing tag."""

    xlsx: str
    ods: str


def workbook(format, sheets):
    """`sheets` maps names to lists of rows."""
    return zipped({"xlsx": xlsx_parts, "ods": ods_parts}[format](sheets))


def zipped(parts):
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def xlsx_parts(sheets):
    def cell(place, value):
        if isinstance(value, Cell):
            return f'<c r="{place}" {value.xlsx}</c>'
        if isinstance(value, str):
            return f'<c r="{place}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        kind = "d" if isinstance(value, date) else "n"
        text = value.isoformat() if isinstance(value, date) else value
        return f'<c r="{place}" t="{kind}"><v>{text}</v></c>'

    def row(number, values):
        cells = (cell(f"{chr(ord('A') + at)}{number}", value) for at, value in enumerate(values))
        return f'<row r="{number}">{"".join(cells)}</row>'

    def relationships(links):
        return f'<Relationships xmlns="{PACKAGE}">{links}</Relationships>'

    parts = {}
    entries = links = ""
    for n, (name, rows) in enumerate(sheets.items(), 1):
        entries += f'<sheet name="{name}" sheetId="{n}" r:id="r{n}"/>'
        links += f'<Relationship Id="r{n}" Type="{LINKS}/worksheet" Target="worksheets/{n}.xml"/>'
        data = "".join(row(number, values) for number, values in enumerate(rows, 1))
        sheet = f'<worksheet xmlns="{MAIN}"><sheetData>{data}</sheetData></worksheet>'
        parts[f"xl/worksheets/{n}.xml"] = sheet
    book = f'<workbook xmlns="{MAIN}" xmlns:r="{LINKS}"><sheets>{entries}</sheets></workbook>'
    root = f'<Relationship Id="r1" Type="{LINKS}/officeDocument" Target="xl/workbook.xml"/>'
    return parts | {
        "_rels/.rels": relationships(root),
        "xl/workbook.xml": book,
        "xl/styles.xml": f'<styleSheet xmlns="{MAIN}"><cellXfs>{STYLES}</cellXfs></styleSheet>',
        "xl/_rels/workbook.xml.rels": relationships(links),
    }


def ods_parts(sheets):
    def cell(value):
        if isinstance(value, Cell):
            return f"<table:table-cell {value.ods}</table:table-cell>"
        if isinstance(value, str):
            typed = 'office:value-type="string"'
        elif isinstance(value, date):
            typed = f'office:value-type="date" office:date-value="{value.isoformat()}"'
        else:
            typed = f'office:value-type="float" office:value="{value}"'
        return f"<table:table-cell {typed}><text:p>{escape(str(value))}</text:p></table:table-cell>"

    def row(values):
        cells = "".join(map(cell, values)) or "<table:table-cell/>"
        return f"<table:table-row>{cells}</table:table-row>"

    tables = "".join(
        f'<table:table table:name="{name}">{"".join(map(row, rows))}</table:table>'
        for name, rows in sheets.items()
    )
    spaces = " ".join(f'xmlns:{n}="{OPEN_DOCUMENT}:{n}:1.0"' for n in ("office", "table", "text"))
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": f"<office:document-content {spaces}>{body}</office:document-content>",
    }
