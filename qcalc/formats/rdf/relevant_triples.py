"""Which of the unused triples of an RDF file could bear on the answer."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator

from qcalc.formats.rdf.extents import Extents
from qcalc.formats.rdf.links import Links
from qcalc.formats.rdf.properties import (
    PropertyKinds,
    is_named_as_description,
    is_named_as_extent,
    is_named_as_relation,
    is_standard_description,
    local_name,
)
from qcalc.formats.rdf.quotations import REIFYING_PROPERTIES, quoted_relations
from qcalc.formats.rdf.relevant_paths import RelevantPaths, Step
from qcalc.formats.rdf.statements import Content
from qcalc.formats.rdf.terms import LIST_LINKS, SAME_AS, TYPE
from qcalc.formats.rdf.triples import Triples, Value
from qcalc.formats.unused_fields import KnownNames, relevance

_XSD = r"http://www\.w3\.org/2001/XMLSchema#"
_DATE_TYPE = _XSD + r"(date(Time(Stamp)?)?|g[A-Z]\w+|time|\w*[dD]uration)"
_NUMBER_OR_BOOLEAN = _XSD + r"(boolean|decimal|double|float|(?i:\w*(int(eger)?|long|short|byte)))"


class RelevantTriples:
    """Relations and measurements could bear on the answer wherever they stand, descriptions never.

    Any other triple could if it is on one of the `RelevantPaths`.
    """

    def __init__(
        self,
        triples: Triples,
        kinds: PropertyKinds,
        extents: Extents,
        contents: Collection[Content],
    ) -> None:
        self._triples = triples
        self._kinds = kinds
        self._extents = extents
        self._variables: set[str] = set().union(*(content.resources() for content in contents))
        self._measured = {resource for content in contents for resource in content.shapes}

    def counts(
        self,
        links: dict[str, Links],
        values: dict[str, Collection[Value]],
        names: Callable[[], KnownNames],
    ) -> Iterator[tuple[str, str, int]]:
        """Each property with a description, in which {} stands for its name, and a count."""
        quoted = list(quoted_relations(self._triples, self._kinds))
        reifiers = {quotation.reifier for quotation in quoted}
        significant = {
            property: self._significant(property, own, names)
            for property, own in values.items()
            if self._depends_on_values(property)
        }
        valued = {value.subject for own in significant.values() for value in own}
        steps = self._steps(links, valued, reifiers)
        objects = {object for own in steps.values() for _, object in own}
        relations = set(filter(self._kinds.is_relation, objects))
        paths = RelevantPaths(
            [*(step for own in steps.values() for step in own), *self._shared_extents(steps)],
            self._variables,
            valued | relations,
            reifiers.union(s for own in steps.values() for s, o in own if o in relations),
        )
        for property, own_links in links.items():
            yield property, "{}", self._count_links(property, own_links, steps, paths)
        for property, own in values.items():
            yield from self._count_values(property, own, significant.get(property, ()), paths)
        for by, count in Counter(q.by for q in quoted if not q.is_annotation).items():
            yield by, "statement that is quoted, not asserted", count

    def _depends_on_values(self, property: str) -> bool:
        """Whether the property's relevance depends on its values, and not on its name alone."""
        if self._kinds.is_always_relevant(property) or is_standard_description(property):
            return False
        return property != SAME_AS and not is_named_as_description(property)

    def _significant(
        self, property: str, values: Collection[Value], names: Callable[[], KnownNames]
    ) -> list[Value]:
        """The values that are numbers, dates and the like."""
        if property in self._extents.shape_properties:
            return []
        datatypes = {value.datatype for value in values}
        typed = {t for t in datatypes if re.fullmatch(f"{_DATE_TYPE}|{_NUMBER_OR_BOOLEAN}", t)}
        texts = {value.text for value in values if value.datatype not in typed}
        if texts:
            texts = self._significant_texts(property, texts, names())
        return [value for value in values if value.datatype in typed or value.text in texts]

    def _significant_texts(self, property: str, texts: set[str], names: KnownNames) -> set[str]:
        """A property's texts are judged together, as a column is; the items of lists one by one."""
        if property in LIST_LINKS:
            return {text for text in texts if relevance("", [text], KnownNames(names.variables))}
        if not self._variables.isdisjoint(texts) or any(map(names.variables.__contains__, texts)):
            return texts
        return texts if relevance(local_name(property), texts, names) else set()

    def _steps(
        self, links: dict[str, Links], valued: set[str], reifiers: set[str]
    ) -> dict[str, set[Step]]:
        """The links that paths may take, by property."""
        geometric = self._extents.geometry_properties & links.keys()
        steps = {}
        for property in [p for p in links if p != TYPE and p not in geometric]:
            if self._depends_on_values(property):
                steps[property] = set(links[property].pairs())
        for property in REIFYING_PROPERTIES & steps.keys():
            steps[property] = {(s, o) for s, o in steps[property] if s not in reifiers}

        # Each feature of a map has a type and a geometry, and most of those lead nowhere.
        leading = valued.union(self._variables, (s for own in steps.values() for s, _ in own))
        if TYPE in links:
            steps[TYPE] = _steps_to(leading, links[TYPE])
            leading.update(subject for subject, _ in steps[TYPE])
        owners = Counter(g for p in geometric for g in links[p].named(links[p].objects))
        leading.update(geometry for geometry, count in owners.items() if count > 1)
        return steps | {property: _steps_to(leading, links[property]) for property in geometric}

    def _is_measured(self, feature: str, geometry: str) -> bool:
        is_covered = geometry in self._measured or geometry not in self._variables
        return is_covered and feature in self._measured

    def _shared_extents(self, steps: dict[str, set[Step]]) -> list[Step]:
        """Steps back from a time-span or a geometry to its owners, if it has several."""
        geometric = self._extents.geometry_properties
        extents = (own for p, own in steps.items() if p in geometric or is_named_as_extent(p))
        owned = set().union(*extents)
        owners = Counter(extent for _, extent in owned)
        return [(extent, owner) for owner, extent in owned if owners[extent] > 1]

    def _count_links(
        self, property: str, links: Links, steps: dict[str, set[Step]], paths: RelevantPaths
    ) -> int:
        variables = self._variables
        if self._kinds.is_always_relevant(property):
            return len(set(links.pairs()))
        # A type or a list is only on the way: what it leads to counts, or what holds it, if any.
        if property == TYPE or is_standard_description(property):
            return 0
        if property in LIST_LINKS:
            held = self._triples.objects()
            return sum(s not in held and paths.takes(s, o) for s, o in steps.get(property, ()))
        if property in self._extents.geometry_properties:
            unmeasured = (step for step in steps[property] if not self._is_measured(*step))
            return sum(paths.joins_variables(*step) for step in unmeasured)
        pairs = steps[property] if property in steps else set(links.pairs())
        touching = [(s, o) for s, o in pairs if s in variables or o in variables]
        if property == SAME_AS or any(s in variables and o in variables for s, o in touching):
            return len(touching)
        if touching and is_named_as_relation(property):
            return len(pairs)
        return sum(paths.takes(*step) for step in steps.get(property, ()))

    def _count_values(
        self,
        property: str,
        values: Collection[Value],
        significant: Iterable[Value],
        paths: RelevantPaths,
    ) -> Iterator[tuple[str, str, int]]:
        geometries = set(self._extents.serialisations.get(property, ()))
        if geometries:
            yield property, "geometry in {}", len(geometries.intersection(values))
        if self._kinds.is_always_relevant(property):
            yield property, "value of {}", len(set(values) - geometries)
        elif property not in LIST_LINKS:
            reached = {value for value in significant if paths.passes(value.subject)} - geometries
            are_dates = all(re.fullmatch(_DATE_TYPE, t) for t in {v.datatype for v in reached})
            yield property, "date in {}" if are_dates else "value of {}", len(reached)


def _steps_to(objects: set[str], links: Links) -> set[Step]:
    ends = {end for end in set(links.objects) if links.terms[end] in objects}
    return set(links.where(map(ends.__contains__, links.objects)).pairs()) if ends else set()
