"""Which triples of an RDF file were used, and the report of all others."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cache

from qcalc.formats.rdf.extents import Extents
from qcalc.formats.rdf.links import Links
from qcalc.formats.rdf.meanings import Namer
from qcalc.formats.rdf.properties import PropertyKinds
from qcalc.formats.rdf.relevant_triples import RelevantTriples
from qcalc.formats.rdf.statements import Content
from qcalc.formats.rdf.terms import CLASS_AXIOMS, LIST_LINKS, PROPERTY_AXIOMS, TYPE
from qcalc.formats.rdf.triples import Triples, Value
from qcalc.formats.unused_fields import KnownNames
from qcalc.model.diagnostics import Diagnostics
from qcalc.model.network import Network


class UnusedTriples:
    """The reader marks what it uses. Every other property is reported, whether it is known or not.

    What `Extents` looks at counts as used, but for serialisations: they say more than it takes.
    """

    def __init__(
        self, triples: Triples, kinds: PropertyKinds, extents: Extents, name: Namer
    ) -> None:
        self._triples = triples
        self._kinds = kinds
        self._extents = extents
        self._name = name
        self._relations: set[str] = set()
        self._classes = set(extents.type_classes)
        self._used_links: dict[str, set[int]] = defaultdict(set)  # positions in the file
        self._used_values: dict[str, set[Value]] = defaultdict(set)

    def use_relation(self, property: str) -> None:
        """Mark all links of the property, and the axioms that give it a meaning."""
        self._relations.add(property)

    def use_classes(self, classes: Iterable[str]) -> None:
        self._classes.update(classes)

    def use_links(self, property: str, links: Links) -> None:
        self._used_links[property].update(links.orders)

    def use_values(self, properties: Iterable[str], values: Collection[Value]) -> None:
        for property in filter(self._triples.values.__contains__, properties):
            self._used_values[property].update(values)

    def report(
        self, contents: Collection[Content], networks: Sequence[Network], diagnostics: Diagnostics
    ) -> list[str]:
        """Report the unused triples, and return the names of the properties that are relevant."""
        links, values = self._unused_links(), self._unused_values()
        found = []
        if any(links.values()) or any(values.values()) or self._triples.quotations:
            relevant = RelevantTriples(self._triples, self._kinds, self._extents, contents)
            counts = relevant.counts(links, values, cache(lambda: KnownNames.of(*networks)))
            found = [(p, what, count) for p, what, count in counts if count]
        found += [(p, "{}", n) for p, n in self._triples.counted.items() if p not in LIST_LINKS]
        stating = self._stating_properties()
        for property, what, count in found:
            name = self._name(property)
            if property in stating:  # so --ignore is no way out: it would drop statements
                diagnostics.ignore(what.format(name), count, in_all=True)
            else:
                diagnostics.unused(name, what.format(name), count, in_all=True)
        used = self._used_properties(stating)
        for property in self._triples.properties():
            if property not in used:
                diagnostics.unused(self._name(property), in_all=True)
        return list(dict.fromkeys(self._name(property) for property, _, _ in found))

    def _stating_properties(self) -> set[str]:
        """The properties with a triple that became a statement or was measured."""
        links, values = self._triples.links, self._triples.values
        measured = (p for p, own in self._used_values.items() if not own.isdisjoint(values[p]))
        return (self._relations & links.keys()).union(self._used_links, measured)

    def _used_properties(self, stating: set[str]) -> set[str]:
        """The properties with a triple that was used in any way."""
        triples, extents = self._triples, self._extents
        shown = extents.geometry_properties | extents.type_properties | extents.shape_properties
        used = stating | shown.intersection(triples.properties())
        for axiom in PROPERTY_AXIOMS:
            if any(not used.isdisjoint(pair) for pair in triples.pairs(axiom)):
                used.add(axiom)
        types = triples.links_of(TYPE)
        if classes := self._classes.intersection(types.named(set(types.objects))):
            used.add(TYPE)
        for axiom in CLASS_AXIOMS:
            if any(not classes.isdisjoint(pair) for pair in triples.pairs(axiom)):
                used.add(axiom)
        return used

    def _unused_links(self) -> dict[str, Links]:
        unused = {}
        for property, links in self._triples.links.items():
            if property in self._relations or property in PROPERTY_AXIOMS:
                continue
            if used := self._used_links.get(property):
                unused[property] = links.where(order not in used for order in links.orders)
            else:
                unused[property] = links
        return unused

    def _unused_values(self) -> dict[str, Collection[Value]]:
        return {
            property: set(values) - used if (used := self._used_values.get(property)) else values
            for property, values in self._triples.values.items()
            if property not in self._extents.type_properties
        }
