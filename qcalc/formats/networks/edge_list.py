"""Reads tables with a row for each statement, and sends other tables to their readers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, partial
from itertools import chain, product
from typing import NoReturn

from qcalc.algebra.calculus import Calculus
from qcalc.algebra.relation import Relation
from qcalc.errors import QcalcError, located, shorten
from qcalc.formats.io.source import BYTE_ORDER_MARK, without_marks
from qcalc.formats.measurements.interval_table import HEADINGS as INTERVAL_HEADINGS
from qcalc.formats.measurements.interval_table import read_intervals
from qcalc.formats.networks.edge_list_writer import OWN_HEADERS
from qcalc.formats.networks.implied_calculus import implied_calculus, is_label
from qcalc.formats.networks.score_columns import SCORE_HEADINGS, table_of_scores
from qcalc.formats.networks.statement_kinds import wrong_arity
from qcalc.formats.reading import Reading
from qcalc.formats.relation_names import TableNames
from qcalc.formats.syntax.delimited import DELIMITERS, check_chosen, find_table
from qcalc.formats.syntax.plain import PlainStatements, Sense
from qcalc.formats.syntax.records import MalformedRow, split_records
from qcalc.formats.syntax.sheets import networks_of_sheets, sheets
from qcalc.formats.syntax.spare_columns import account_for_spare_columns
from qcalc.formats.syntax.table_builder import Layout, Row, Table, TableBuilder
from qcalc.measure.decimals import parse_score, parse_weight
from qcalc.model.network import Network
from qcalc.model.origins import NO_NOTE, Note, checked_note

REQUIRED = ("source", "relation", "target")
HEADINGS = {
    "source": ["source", "from", "subject", "src"],
    "middle": ["middle"],
    "relation": ["relation", "relations", "predicate", "rel", "label"],
    "target": ["target", "to", "object", "dst"],
    "weight": ["weight"],
    "score": ["score"],
    "name": ["statement", "name"],
    "network": ["network"],
    "calculus": ["calculus"],
}


def read(reading: Reading) -> Iterator[Network]:
    several = sheets(reading, keep_marks=True)
    layout = _layout(reading)
    networks = networks_of_sheets(several, partial(_read_sheet, layout, reading), reading)
    if not networks:
        _refuse([without_marks(sheet.text) for sheet in several], layout, reading)
    yield from networks


def _layout(reading: Reading) -> Layout:
    chosen = reading.options.columns
    headings = HEADINGS | ({"network": [reading.group_by]} if reading.group_by else {})
    if reading.expects_scores:
        headings["score"] = SCORE_HEADINGS
    if reading.group_by and "network" in chosen:
        raise QcalcError("--group-by and --columns both say what splits the table", reading.file)
    if "source" in chosen and chosen["source"] == chosen.get("target"):
        raise QcalcError("--columns gives source and target the same column", reading.file)
    layout = Layout(
        headings, REQUIRED, lambda cells: is_label(_label(cells), reading), chosen, loose=["score"]
    )
    if reading.options.peek["relation"] is None:
        return layout
    if "relation" in chosen:
        raise QcalcError("--relation and --columns both say what the relation is", reading.file)
    if not reading.options.peek["relation"].strip():
        raise QcalcError("--relation needs a label", reading.file)
    return layout._replace(required=("source", "target"), recognises=lambda _: True)


def _read_sheet(layout: Layout, reading: Reading, marked: str) -> list[Network]:
    """As statements, or else as intervals. No network if it is neither."""
    text = _text(marked)
    table = find_table(text, layout, reading.diagnostics)
    if table is None and (measured := read_intervals(text, reading)):
        return measured
    if table is None and not reading.group_by and not layout.chosen:
        table = _bare_table(text, layout, reading)
    if table is None or (reading.expects_scores and "score" not in table.roles):
        table = table_of_scores(text, layout, reading) or table
    if table is None:
        return []
    if reading.group_by and "network" not in table.roles:
        raise QcalcError(f"no column is headed {reading.group_by!r}", reading.file, 1)
    if not table.rows:
        raise QcalcError("the table has a header but no rows", reading.file, 1)
    reading.options.mark_taken("columns")
    account_for_spare_columns(table, layout, reading.diagnostics)
    if label := reading.options.take["relation"]:
        _give_label(table, label, reading)
    return list(_networks(table, reading))


def _refuse(texts: list[str], layout: Layout, reading: Reading) -> NoReturn:
    """Say why no sheet is a table."""
    if not any(map(str.strip, texts)):
        raise QcalcError("the file is empty; expected a table", reading.file, 1)
    check_chosen(layout.chosen, [HEADINGS, [*INTERVAL_HEADINGS, "network"]], texts, reading.file)
    if reading.group_by:
        raise QcalcError(f"no column is headed {reading.group_by!r}", reading.file, 1)
    for text, delimiter in product(texts, DELIMITERS):
        list(split_records(text, reading.file, delimiter))  # raises if a quote is not closed
    message = "found no header with source, relation and target, or name, start and end"
    if reading.expects_scores:
        message = "found no header with source, target, and relation or a column for each label"
    way_out = "--columns says which column is which"
    missing = [role for role in layout.required if role not in layout.chosen]
    if missing and layout.chosen.keys() & set(REQUIRED):
        message = f"found no column for {' and '.join(missing)}"
    if "relation" in missing and not reading.expects_scores:
        way_out += ", and --relation gives all rows one label"
    raise QcalcError(f"{message}; {way_out}", reading.file, 1)


def _give_label(table: Table, label: str, reading: Reading) -> None:
    repeats = Counter(table.plain.kinds if table.plain else range(len(table.rows)))
    labelled = (at for at, row in enumerate(table.rows) if row.cells.get("relation"))
    overridden = sum(repeats[at] for at in labelled)
    reading.diagnostics.ignore("label that --relation overrides", overridden, in_all=True)
    for row in table.rows:
        row.cells["relation"] = label
    if not table.has_header and _first_row_stands_apart(table):
        message = "this line was read as a statement; if it is a header"
        way_out = "choose the columns by their headings"
        reading.diagnostics.guess(f"{message}, {way_out}", table.rows[0].line)


def _first_row_stands_apart(table: Table) -> bool:
    """Without labels, a header looks like a row, except that no other row has its names."""
    if plain := table.plain:
        name = plain.names.__getitem__
        pairs = zip(map(name, plain.sources), map(name, plain.targets), strict=True)
        first, *others = pairs
    else:
        first, *others = ((row.cells["source"], row.cells["target"]) for row in table.rows)
    return bool(others) and set(first).isdisjoint(chain.from_iterable(others))


def _text(text: str) -> str:
    """In a table that qcalc wrote, a byte-order mark belongs to a name unless a header follows."""
    for delimiter, headings in product(",\t", OWN_HEADERS):
        header = delimiter.join(headings) + "\n"
        if text.startswith(header):
            return text.replace(BYTE_ORDER_MARK + header, header)
    return without_marks(text)


def _networks(table: Table, reading: Reading) -> Iterable[Network]:
    rows = table.rows
    unnamed_calculus = cache(lambda: reading.calculus or _implied_calculus(rows, reading))
    names: dict[Calculus, TableNames] = {}
    networks: dict[tuple[str, str], Network] = {}
    kinds: list[tuple[Network, Sense]] = []  # of a plain table
    for line, cells in rows:
        with located(reading.file, line):
            for role in REQUIRED:
                if not cells[role]:
                    raise QcalcError(f"this row has no {role}")
            name = cells.get("network", "")
            calculus_name = cells.get("calculus", "")
            if (name, calculus_name) not in networks:
                named = reading.calculus_named(calculus_name) if calculus_name else None
                calculus = named or unnamed_calculus()
                networks[name, calculus_name] = reading.new_network(calculus, name)
                own_names = reading.relation_names(calculus)
                names.setdefault(calculus, TableNames(own_names, is_settled=True))
            network = networks[name, calculus_name]
            source = _source(cells, network.calculus, reading)
            mask = names[network.calculus].label(_label(cells))
            note = _note(cells)
            if table.plain:
                kinds.append((network, Sense(mask, note)))
                continue
            network.add(source, Relation(network.calculus, mask), cells["target"], line=line)
            if note != NO_NOTE:
                network.annotate(len(network) - 1, [note])
    if table.plain:
        _add_plain(table.plain, kinds)
    if len({name for name, _ in networks}) < len(networks):
        _check_calculi_differ(networks, reading)
    for calculus, used in names.items():
        for label, meaning in used.clashes():
            taken = f"{shorten(label)} was read as {calculus.name} has it"
            other = f"the table's other names suggest {shorten(meaning)}"
            reading.diagnostics.guess(f"{taken}, though {other}; --mapping decides")
    return networks.values()


def _note(cells: Mapping[str, str]) -> Note:
    note = checked_note(cells.get("name") or None, parse_weight(cells.get("weight") or "1"))
    if not (written := cells.get("score")):
        return note
    score = parse_score(written)
    return note._replace(score=written if score is None else score)


def _add_plain(plain: PlainStatements, kinds: list[tuple[Network, Sense]]) -> None:
    numbers: dict[Network, int] = {}
    groups = plain.grouped([numbers.setdefault(network, len(numbers)) for network, _ in kinds])
    for network, group in zip(numbers, groups, strict=True):
        own, own_kinds = group.on_their_own()
        own.add_to(network, [kinds[kind][1] for kind in own_kinds])


def _source(
    cells: Mapping[str, str], calculus: Calculus, reading: Reading
) -> str | tuple[str, ...]:
    middle = cells.get("middle")
    if calculus.arity == 3:
        if not middle:
            raise wrong_arity(calculus, "give the second in a column 'middle'")
        return cells["source"], middle
    if middle:  # no error, since a table of pairs has always been free to have such a column
        what = f"cell of the column 'middle', since {calculus.name} relates only two variables"
        reading.diagnostics.ignore(what, in_all=True)
    return cells["source"]


def _check_calculi_differ(networks: Mapping[tuple[str, str], Network], reading: Reading) -> None:
    """Rows that spell one calculus in two ways, or leave it out, would be judged apart."""
    counts = Counter((network.name, network.calculus) for network in networks.values())
    if max(counts.values()) > 1:
        message = "rows whose cells under 'calculus' differ are read as separate networks"
        reading.diagnostics.guess(f"{message}; spell the calculus alike in all rows of one")


def _label(cells: Mapping[str, str]) -> str:
    return cells["relation"].replace(";", " ")


def _bare_table(text: str, layout: Layout, reading: Reading) -> Table | None:
    """One of just the required columns, in their usual order, without a header."""
    columns = {role: at for at, role in enumerate(layout.required)}
    for delimiter in DELIMITERS:
        builder = TableBuilder(
            text, delimiter, None, columns, layout, reading.diagnostics, len(columns)
        )
        try:
            first = next(split_records(text, reading.file, delimiter), None)
            if not first or len(first.cells) != len(columns):
                continue
            if not builder.could_be_row(first.cells):
                continue
            if "#" not in text and (table := builder.build_plain(1)):
                return table
            records = list(split_records(text, reading.file, delimiter))
        except MalformedRow:
            continue
        if all(len(record.cells) == len(columns) for record in records):
            return builder.build(records)
    return None


def _implied_calculus(rows: list[Row], reading: Reading) -> Calculus:
    labels = {_label(row.cells) for row in rows if not row.cells.get("calculus")}
    return implied_calculus(labels, any(row.cells.get("middle") for row in rows), reading)
