"""Which of a table's columns without a role could bear on the answer. Most only describe a row."""

import re

from qcalc.errors import shorten
from qcalc.formats.syntax.delimited import folded
from qcalc.formats.syntax.table_builder import Layout, Table
from qcalc.model.diagnostics import Diagnostics

# Each is matched against a whole heading, in lower case and without punctuation.
_DOCUMENT_HEADING = re.compile(
    r"(source|input)?(doc|document|file|text|story|article|report|narrative|record|patient|case"
    r"|network|graph|timeline|scenario|problem|instance|dataset|group|project|map|site)"
    r"(id|name|title|no|nr|number|key|path)?"
)
_MEASUREMENT_HEADING = re.compile(
    r"(source|target|from|to)?(start|end|begin|finish)?(date|time|datetime|timestamp|year)?"
    r"|duration|(the)?geom(etry)?|wkt|wkb|geojson|shape|coordinates|bbox|lat(itude)?|lon(gitude)?|lng"
)
_STATEMENT_HEADING = re.compile(
    r"predecessors?|successors?|dependenc(y|ies)|dependson|parent|partof|before|after"
    r"|not|negated|negation|polarity|inverse|reversed|fixed|rel(ation)?\d"
)
# Beside the column that has the role, one headed so is a further description of the row.
_DESCRIPTIVE = {"name", "id", "interval", "event", "task", "label", "title"}
_FILE_NAME = re.compile(r"\S+\.(txt|tml|xml|html?|pdf|docx?|json|sgml?)", re.IGNORECASE)
_DATE_OR_GEOMETRY = re.compile(
    r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}|(multi)?(point|linestring|polygon)\s*[zm]*\s*\(",
    re.IGNORECASE,
)


def account_for_spare_columns(table: Table, layout: Layout, diagnostics: Diagnostics) -> None:
    rival_headings = {folded(h) for role in layout.required for h in layout.headings[role]}
    for heading, cells in table.spare_columns.items():
        key = folded(heading)
        column = f"cell of the column {shorten(heading)}"
        if _DOCUMENT_HEADING.fullmatch(key) or all(map(_FILE_NAME.fullmatch, cells)):
            if len(set(cells)) > 1:
                by_heading = f"--group-by {shorten(heading)}"
                option = by_heading if table.has_header else f"network={heading} in --columns"
                way_out = f"{option} makes a network of each"
                what = f"{column}, which seems to name documents; {way_out}"
                diagnostics.ignore(what, len(cells), in_all=True)
        elif (key and _MEASUREMENT_HEADING.fullmatch(key)) or all(
            map(_DATE_OR_GEOMETRY.match, cells)
        ):
            diagnostics.ignore(f"{column}, which has dates or geometry", len(cells), in_all=True)
        elif _STATEMENT_HEADING.fullmatch(key) or key in rival_headings - _DESCRIPTIVE:
            diagnostics.ignore(f"{column}, which may state relations", len(cells), in_all=True)
