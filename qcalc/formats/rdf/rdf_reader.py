"""Spatial and temporal statements in RDF, as one network for each calculus."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, partial
from pathlib import Path

from qcalc.algebra.calculus import mask_of
from qcalc.algebra.definition import Definition
from qcalc.errors import QcalcError, counted, located
from qcalc.formats.calculi.loading import load_definition
from qcalc.formats.networks.statement_kinds import require_binary
from qcalc.formats.rdf.extents import Extents
from qcalc.formats.rdf.identities import joining_links
from qcalc.formats.rdf.links import Links
from qcalc.formats.rdf.meanings import (
    Meaning,
    Stated,
    applies,
    class_meanings,
    of_other_sorts,
    property_meanings,
    sort_statements,
)
from qcalc.formats.rdf.properties import PropertyKinds, PropertyNames, is_only_counted
from qcalc.formats.rdf.rdf_document import RdfDocument
from qcalc.formats.rdf.rdf_statements import Part
from qcalc.formats.rdf.terms import BLANK, SAME_AS, name_resources
from qcalc.formats.rdf.triples import Triples
from qcalc.formats.rdf.unused_triples import UnusedTriples
from qcalc.formats.reading import Reading
from qcalc.formats.vocabulary import bundled_vocabularies
from qcalc.kernel.indices import indices
from qcalc.model.diagnostics import describe, some_of
from qcalc.model.iris import name_of
from qcalc.model.merging import is_a_sort_of
from qcalc.model.network import Network, provenance_of

_CALCULI_OF_POLYGONS = ("rcc8", "rcc8_qs")
_CALCULUS_OF_DATES = "point_interval"


def read(reading: Reading) -> Iterator[Network]:
    if reading.group_by and reading.group_by.lower() != "graph":
        raise QcalcError(f"RDF is grouped by 'graph', not by {reading.group_by!r}", reading.file)
    yield from _Reader(reading).networks()


class _Reader:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        chosen = reading.calculus
        bundled = [vocabulary for vocabulary in bundled_vocabularies() if vocabulary.namespace]
        known = [*bundled, *(m for m in reading.mappings.offered if m.namespace)]
        own = reading.mappings.take(lambda m: bool(m.namespace) and applies(m, chosen))
        for mapping in own:
            require_binary(mapping.calculus, "RDF", reading.file)
        vocabularies = [*(v for v in bundled if applies(v, chosen)), *own]
        triples = Triples(reading, partial(is_only_counted, known, reading.options.peek["measure"]))
        self._triples = triples
        names = PropertyNames(triples, known)
        for property in names.left_out(reading.options):
            triples.remove(property)
            reading.diagnostics.unused(names.name(property), in_all=True)
        with located(reading.file):
            self._extents = Extents(triples, known)
        self._name = name = cache(names.name)
        self._unused = UnusedTriples(triples, PropertyKinds(triples, known), self._extents, name)
        self._meanings, redefined = property_meanings(vocabularies, chosen, triples, name)
        for property in sorted(redefined):
            reading.diagnostics.ignore(f"axiom that redefines {name(property)}", in_all=True)
        self._misfits = of_other_sorts(known, chosen, triples) if chosen else set()
        classes = class_meanings(vocabularies, chosen, triples, name)
        self._sorts = list(sort_statements(classes, triples))
        self._unused.use_classes(classes)
        self._date_properties = dict.fromkeys(p for v in vocabularies for p in v.dates)

    def networks(self) -> list[Network]:
        """All are made before any is given, since what one ignores is put down to all."""
        reading = self._reading
        parts = {
            (graph, calculus): part
            for graph, statements in self._by_graph(self._statements()).items()
            for calculus, part in self._parts(graph, statements).items()
        }
        several_calculi = len({calculus for _, calculus in parts}) > 1
        networks = []
        for (graph, calculus), part in parts.items():
            network = self._network(calculus, part)
            title = [self._graph_name(graph), calculus.name if several_calculi else ""]
            network.name = " ".join(filter(None, title))
            networks.append(network)
        if bearing := self._unused.report(parts.values(), networks, reading.diagnostics):
            reading.options.decline("measure", f"nothing in {some_of(bearing)} can be measured")
        if not networks:
            message = "found no statement of GeoSPARQL, OWL-Time or another known vocabulary to use"
            ignored = describe(reading.diagnostics.unsettled)
            raise QcalcError(f"{message}; ignored {ignored}" if ignored else message, reading.file)
        return networks

    def _statements(self) -> list[Stated]:
        """In the order of their first triples."""
        is_region = cache(self._extents.is_region)
        groups = []
        skipped: set[tuple[str, str, str]] = set()
        for property, meanings in self._meanings.items():
            self._unused.use_relation(property)
            for meaning in meanings:
                links = self._triples.links_of(property)
                if meaning.of_regions and self._extents.shows_non_regions:
                    flags = [is_region(s) and is_region(o) for s, o in links.pairs()]
                    others = links.where(not flag for flag in flags)
                    skipped.update((property, *pair) for pair in others.pairs())
                    links = links.where(flags)
                groups.append(Stated(links, meaning))
        what = "statement about a point, a line or an empty geometry, which is no region"
        self._reading.diagnostics.ignore(what, len(skipped), in_all=True)
        return _in_order(groups)

    def _by_graph(self, groups: list[Stated]) -> dict[str, list[Stated]]:
        """All in one, unless graphs are to be kept apart."""
        if self._reading.group_by and groups:
            graphs = defaultdict(list)
            for stated in _in_order(own for group in groups for own in _split_by_graph(group)):
                graphs[next(stated.links.named(stated.links.graphs))].append(stated)
            return graphs
        names = {name for links, _ in groups for name in links.named(set(links.graphs))}
        if len(names) > 1:
            what = "name of one of the graphs, which were merged; --group-by graph keeps them apart"
            self._reading.diagnostics.ignore(what, len(names - {""}), in_all=True)
        return {"": groups}

    def _holds_in(self, graph: str, stated_in: str) -> bool:
        """Types, identities and measurements in the default graph hold in every graph."""
        return not self._reading.group_by or stated_in in ("", graph)

    def _holding_in(self, graph: str, links: Links) -> Links:
        if not self._reading.group_by:
            return links
        return links.where(
            self._holds_in(graph, stated_in) for stated_in in links.named(links.graphs)
        )

    def _parts(self, graph: str, groups: list[Stated]) -> dict[Definition, Part]:
        parts: dict[Definition, Part] = defaultdict(Part)
        for stated in groups:
            parts[stated.meaning.calculus].stated.append(stated)
        if self._reading.options.peek["measure"]:
            self._add_dates(parts, graph)
            self._add_shapes(parts, graph)
        self._add_sorts(parts, graph)
        identities = self._holding_in(graph, self._triples.links_of(SAME_AS))
        for calculus, part in parts.items():
            if identities and (links := joining_links(identities, part.resources())):
                same = Meaning(
                    calculus,
                    " ".join(calculus.names(calculus.algebra.identity)),
                    self._name(SAME_AS),
                )
                part.identities.append(Stated(links, same))
                self._unused.use_links(SAME_AS, links)
        return parts

    def _add_dates(self, parts: dict[Definition, Part], graph: str) -> None:
        from qcalc.formats.rdf.dated_instants import instant_windows

        calculus = load_definition(_CALCULUS_OF_DATES)
        if self._reading.calculus not in (None, calculus):
            return
        values = (v for p in self._date_properties for v in self._triples.values.get(p, ()))
        windows, used = instant_windows(v for v in values if self._holds_in(graph, v.graph))
        if windows:
            parts[calculus].dates = windows
            self._unused.use_values(self._date_properties, used)

    def _add_shapes(self, parts: dict[Definition, Part], graph: str) -> None:
        from qcalc.formats.rdf.geometry_literals import resource_shapes

        reading = self._reading
        calculus = reading.calculus or load_definition(_CALCULI_OF_POLYGONS[0])
        if calculus not in map(load_definition, _CALCULI_OF_POLYGONS):
            return
        resources = dict.fromkeys(parts.get(calculus, Part()).rows().resources)
        resources.update(dict.fromkeys(self._extents.features()))
        with located(reading.file):
            geographic = reading.options.peek["geographic"]
            shapes, used = resource_shapes(resources, self._extents, graph, geographic)
        if shapes:
            parts[calculus].shapes = shapes
            self._unused.use_values(self._extents.shape_properties, used)

    def _add_sorts(self, parts: dict[Definition, Part], graph: str) -> None:
        """Also moves the statements of allen into point_interval, where that is needed."""
        sorts = _in_order(Stated(self._holding_in(graph, k), meaning) for k, meaning in self._sorts)
        candidates = [*parts, *(stated.meaning.calculus for stated in sorts)]
        for wide in dict.fromkeys(calculus for calculus in candidates if calculus.sorts):
            own = [stated for stated in sorts if stated.meaning.calculus == wide]
            for narrow in [calculus for calculus in parts if is_a_sort_of(calculus, wide)]:
                sort = wide.sorts_in(mask_of(wide, narrow.names(narrow.algebra.identity)))
                of_others = (links for links, meaning in own if meaning.label not in sort)
                others = {other for links in of_others for other in links.named(links.subjects)}
                if wide in parts or not others.isdisjoint(parts[narrow].resources()):
                    parts[wide].stated += parts.pop(narrow).stated
            if wide in parts:
                parts[wide].stated += own

    def _graph_name(self, graph: str) -> str:
        is_iri = graph and not graph.startswith(BLANK)
        return name_of(graph, self._triples.prefixes) if is_iri else graph

    def _network(self, calculus: Definition, part: Part) -> Network:
        rows = part.rows()
        resources = dict.fromkeys([*rows.resources, *part.dates, *part.shapes])
        what = f"type of a resource that {calculus.name} has no sort for"
        self._reading.diagnostics.ignore(what, len(self._misfits & resources.keys()), in_all=True)
        names, prefixes = name_resources(resources, self._triples.prefixes)
        network = self._reading.new_network(calculus)
        self._declare(network, resources, prefixes)
        variables = [names[resource] for resource in rows.resources]
        rows.add_to(network, variables)
        remark = f"used {counted(len(network), 'statement')} in {calculus.name}"
        if part.dates or part.shapes:
            from qcalc.measure.facts import with_facts

            measured = self._measured(calculus, part, names)
            self._declare(measured, [*part.dates, *part.shapes], prefixes)
            network = with_facts(measured, network)
        network.remarks.append(remark)
        if part.shapes and (lacking := [names[r] for r in rows.resources if r not in part.shapes]):
            caveat = "the answer is about regions in these relations, and may not fit this map"
            network.remarks.append(f"no polygon was measured for {some_of(lacking)}: {caveat}")
        is_grouped = bool(self._reading.group_by)
        provenance_of(network).document = RdfDocument(
            self._triples.text, is_grouped, rows, variables
        )
        return network

    def _declare(
        self, network: Network, resources: Iterable[str], prefixes: Mapping[str, str]
    ) -> None:
        network.variables.declare(prefixes)
        # Standard input is another file each time.
        file = id(self._triples) if network.file == "-" else Path(str(network.file)).resolve()
        for resource in resources:
            if resource.startswith(BLANK):
                network.variables.mark_blank(resource, file)

    def _measured(self, calculus: Definition, part: Part, names: Mapping[str, str]) -> Network:
        from qcalc.formats.measurements.map_layers import shape_network
        from qcalc.formats.rdf.dated_instants import instant_network

        reading = self._reading
        reading.options.mark_taken("measure")
        reading.measured = True
        with located(reading.file):
            if part.shapes:
                shapes = {names[resource]: shape for resource, shape in part.shapes.items()}
                network = shape_network(
                    shapes, calculus, reading.options, reading.listing, reading.diagnostics
                )
            else:
                dates = {names[resource]: window for resource, window in part.dates.items()}
                network = instant_network(
                    dates, calculus, reading.options.take_tolerance(), reading.listing
                )
                network.remarks.append(f"measured {counted(len(dates), 'instant')}")
        network.file = reading.file
        return network


def _in_order(groups: Iterable[Stated]) -> list[Stated]:
    """Those that have a triple, by the first."""
    return sorted((group for group in groups if group.links), key=lambda g: g.links.orders[0])


def _split_by_graph(group: Stated) -> Iterator[Stated]:
    by_graph = defaultdict(list)
    for row, graph in enumerate(group.links.graphs):
        by_graph[graph].append(row)
    return (Stated(group.links.select(indices(rows)), group.meaning) for rows in by_graph.values())
