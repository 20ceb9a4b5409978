"""Writes networks as CSV or TSV tables with a row for each statement."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator
from pathlib import Path

from qcalc.errors import QcalcError
from qcalc.formats.calculi.loading import reference
from qcalc.formats.tables.delimited_text import escape_cell
from qcalc.formats.tables.sheets import own_header
from qcalc.model.constraint import Constraint
from qcalc.model.network import Network, calculus_of, provenance_of
from qcalc.model.origins import FIXED


def write(networks: Iterable[Network], format: str, folder: Path) -> Iterator[str]:
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter="\t" if format == "tsv" else ",", lineterminator="\n")
    several = list(networks)  # the header comes first, and depends on them all
    with_middle = any(network.calculus.arity == 3 for network in several)
    with_scores = any(provenance_of(network).has_scores for network in several)
    writer.writerow(own_header(with_middle, with_scores))
    written = set()
    for network in several:
        calculus = reference(calculus_of(network), folder) or network.calculus.name
        if (network.name, calculus) in written:
            message = f"two networks are named {network.name!r}, and a table would merge them"
            raise QcalcError(message)
        written.add((network.name, calculus))
        if "" in network.variables.as_text():
            raise QcalcError("a table cannot hold a variable whose name is empty")
        for constraint in network:
            texts = [*_cells(constraint, with_middle), network.name, calculus]
            numbers = [constraint.score] if with_scores else []  # a minus there is no formula
            writer.writerow([*map(escape_cell, texts), *numbers])
        yield buffer.getvalue()
        buffer.seek(0)
        buffer.truncate()


def _cells(c: Constraint, with_middle: bool) -> list[str]:
    weight = {1: "", FIXED: "fixed"}.get(c.weight, repr(c.weight))
    source, *middle, target = map(str, c.variables)
    if with_middle and not middle:
        middle = [""]
    label = " ".join(c.sorts or c.relation) or "{}"
    return [source, *middle, label, target, weight, c.name or ""]
