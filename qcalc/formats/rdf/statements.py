"""What goes into one network of an RDF file, and how it becomes statements."""

from __future__ import annotations

from typing import Any, NamedTuple

from qcalc.formats.rdf.meanings import LinkGroup, Meaning
from qcalc.formats.syntax.plain import ParsedLabel, PlainStatements
from qcalc.kernel.indices import (
    Indices,
    compacted,
    first_rows,
    indices,
    joined,
    looked_up,
    picked,
    stable_order,
)
from qcalc.model.merging import relation_in
from qcalc.model.network import Network, calculus_of
from qcalc.model.origins import Note


class Rows(NamedTuple):
    """A network's statements, in the file's order. A graph is a set, so none is repeated."""

    resources: list[str]  # in the order in which they come up
    meanings: list[Meaning]
    orders: Indices  # the position of each statement's triple in the file
    sources: Indices  # positions in `resources`
    targets: Indices
    kinds: Indices  # positions in `meanings`

    def add_to(self, network: Network, names: list[str]) -> None:
        """`names` has the variable for each resource."""
        calculus = calculus_of(network)
        senses = [
            ParsedLabel(
                relation_in(calculus, meaning.label, meaning.calculus).mask, Note(meaning.name)
            )
            for meaning in self.meanings
        ]
        plain = PlainStatements(names, [], self.sources, self.targets, self.kinds, self.orders)
        plain.add_to(network, senses, with_lines=False)


class Content:
    def __init__(self) -> None:
        self.stated: list[LinkGroup] = []
        self.identities: list[LinkGroup] = []  # their statements come last
        self.dates: dict[str, Any] = {}  # by resource
        self.shapes: dict[str, Any] = {}

    def resources(self) -> set[str]:
        found = {*self.dates, *self.shapes}
        for links, _ in (*self.stated, *self.identities):
            used = compacted(links.subjects, links.objects, len(links.terms)).used
            found.update(links.named(used))
        return found

    def rows(self) -> Rows:
        groups = self.stated + self.identities
        meanings = [meaning for _, meaning in groups]
        terms = groups[0].links.terms if groups else []
        orders = joined(links.orders for links, _ in groups)
        sources = joined(k.objects if meaning.reversed else k.subjects for k, meaning in groups)
        targets = joined(k.subjects if meaning.reversed else k.objects for k, meaning in groups)
        kinds = joined(indices([at]) * len(k.orders) for at, (k, _) in enumerate(groups))

        count = sum(len(links.orders) for links, _ in self.stated)
        rows = stable_order(orders[:count]) + indices(range(count, len(orders)))
        kind_by_name = {meaning.name: kind for kind, meaning in enumerate(meanings)}
        names = looked_up(indices(kind_by_name[meaning.name] for meaning in meanings), kinds)
        distinct = first_rows(*(looked_up(column, rows) for column in (sources, targets, names)))
        rows = looked_up(rows, distinct)

        used, sources, targets = compacted(
            looked_up(sources, rows), looked_up(targets, rows), len(terms)
        )
        resources = picked(terms, used)
        return Rows(
            resources, meanings, looked_up(orders, rows), sources, targets, looked_up(kinds, rows)
        )
