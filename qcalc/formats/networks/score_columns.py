"""Tables with a row for each pair and a column of scores for each label, as models write them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import islice

from qcalc.errors import QcalcError, shorten
from qcalc.formats.networks.implied_calculus import is_label
from qcalc.formats.reading import Reading
from qcalc.formats.relation_names import TableNames, knows
from qcalc.formats.syntax.delimited import DELIMITERS, HEADER_WITHIN, find_table, folded
from qcalc.formats.syntax.records import MalformedRow, Record, split_records
from qcalc.formats.syntax.table_builder import Layout, Row, Table
from qcalc.measure.decimals import parse_score

SCORE_HEADINGS = ["score", "probability", "prob", "logprob", "logit", "confidence"]
_WORD = "|".join([*SCORE_HEADINGS, "log_prob", "proba", "probs", "logits", "scores", "p"])
# As in p_before, P(before) and before_score.
_AROUND_LABEL = re.compile(rf"(?i)(?:{_WORD})(?:[_ :.](.+)|\((.+)\))|(.+)[_ :.](?:{_WORD})")
_ENDS = ("source", "target")
# Only here: in other tables, a first row of e1 and e2 may be a statement.
_NUMBERED_ENDS = {"source": ["event1", "e1"], "target": ["event2", "e2"]}
_MIN_LABELS = 2


def table_of_scores(text: str, layout: Layout, reading: Reading) -> Table | None:
    """With a row for each score, as if the table had the columns `relation` and `score`."""
    if "relation" not in layout.required or "relation" in layout.chosen:
        return None
    ends = {role: [*layout.headings[role], *_NUMBERED_ENDS[role]] for role in _ENDS}
    layout = layout._replace(headings={**layout.headings, **ends})
    header = _header(text, layout, reading)
    if header is None:
        return None
    labels = _labels_by_position(header, layout, reading)
    roles = {f"column {position}": position for position in labels}
    wide = layout._replace(
        headings={**layout.headings, **dict.fromkeys(roles, ())},
        required=_ENDS,
        recognises=lambda _: True,
        chosen={**layout.chosen, **roles},
        allows_plain=False,
    )
    table = find_table(text, wide, reading.diagnostics)
    if table is None:
        return None
    label_of_role = {role: labels[position] for role, position in roles.items()}
    rows = [long for row in table.rows for long in _long_rows(row, label_of_role, reading)]
    _account_for_unknown_labels(table, rows, reading)
    return table._replace(rows=rows)


def _header(text: str, layout: Layout, reading: Reading) -> Record | None:
    """The first row that heads a source, a target and some labels."""

    def heads(role: str, record: Record) -> bool:
        chosen = layout.chosen.get(role)
        headings = [chosen] if isinstance(chosen, str) else layout.headings[role]
        is_there = not set(map(folded, headings)).isdisjoint(map(folded, record.cells))
        return is_there or isinstance(chosen, int)

    for delimiter in DELIMITERS:
        with suppress(MalformedRow):
            for record in islice(split_records(text, reading.file, delimiter), HEADER_WITHIN):
                if not all(heads(role, record) for role in _ENDS):
                    continue
                if len(_labels_by_position(record, layout, reading)) >= _MIN_LABELS:
                    return record
    return None


def _labels_by_position(header: Record, layout: Layout, reading: Reading) -> dict[int, str]:
    """Positions count from 1."""
    taken = {folded(heading) for headings in layout.headings.values() for heading in headings}
    taken |= {folded(column) for column in layout.chosen.values() if isinstance(column, str)}
    is_known = cache(partial(_is_known, reading))
    labels = {}
    for position, heading in enumerate(header.cells, 1):
        if not heading or folded(heading) in taken or position in layout.chosen.values():
            continue
        around = _AROUND_LABEL.fullmatch(heading)
        label = next(filter(None, around.groups())) if around else heading
        if is_known(label):
            labels[position] = label
    return labels


def _is_known(reading: Reading, label: str) -> bool:
    if reading.calculus:
        return knows(TableNames(reading.relation_names(reading.calculus), is_settled=True), [label])
    return is_label(label, reading)


def _account_for_unknown_labels(table: Table, rows: list[Row], reading: Reading) -> None:
    """A further column of numbers is likely one more, unless it alone has just whole ones."""
    are_whole = not _has_fractions(row.cells.get("score", "") for row in rows)
    for heading, cells in table.spare_columns.items():
        are_numbers = None not in map(parse_score, cells)
        if heading and are_numbers and (are_whole or _has_fractions(cells)):
            what = f"number in the column {shorten(heading)}, which is no label; --mapping names it"
            reading.diagnostics.ignore(what, len(cells), in_all=True)


def _has_fractions(cells: Iterable[str]) -> bool:
    return any(score and score % 1 for score in map(parse_score, cells))


def _long_rows(row: Row, label_of_role: dict[str, str], reading: Reading) -> Iterator[Row]:
    shared = {role: cell for role, cell in row.cells.items() if role not in label_of_role}
    filled = [role for role in label_of_role if row.cells[role]]
    if not filled and not shared.get("relation"):
        raise QcalcError("this row has no score", reading.file, row.line)
    if not filled:
        yield Row(row.line, shared)
    for role in filled:
        yield Row(row.line, shared | {"relation": label_of_role[role], "score": row.cells[role]})
