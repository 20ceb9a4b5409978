"""Which resources an RDF file shows to be points or lines, of which RCC does not speak."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import Flag, auto
from functools import lru_cache

from qcalc.errors import QcalcError, printable
from qcalc.formats.rdf.terms import BLANK, CLASS_AXIOMS, EQUIVALENT_PROPERTY, SUBPROPERTY_OF, TYPE
from qcalc.formats.rdf.triples import Triples, Value, reaching
from qcalc.formats.syntax.json_values import MAX_NESTING, check_nesting
from qcalc.formats.vocabulary import Vocabulary

# The rank of properties such as hasCentroid, whose geometry says nothing of the feature's own.
DERIVED = 0


class Extent(Flag):
    UNKNOWN = 0
    POINT = auto()  # or empty
    LINE = auto()
    AREA = auto()


_OF_REGIONS: list[set[Extent]] = [set(), {Extent.AREA}, {Extent.AREA, Extent.POINT}]


class Extents:
    def __init__(self, triples: Triples, vocabularies: Sequence[Vocabulary]) -> None:
        self._triples = triples
        self._property_steps = triples.steps_up(SUBPROPERTY_OF, EQUIVALENT_PROPERTY)
        self._declared: dict[str, Extent] = defaultdict(lambda: Extent.UNKNOWN)  # as by a type
        # The extents of each subject's literals: under shape properties, and under other ones.
        self._shapes: dict[str, set[Extent]] = defaultdict(set)
        self._hints: dict[str, set[Extent]] = defaultdict(set)
        self.type_properties: set[str] = set()
        self.type_classes: set[str] = set()
        # For each feature and rank, its geometries.
        self._geometries: dict[str, dict[int, set[str]]] = defaultdict(lambda: defaultdict(set))

        names = {name for vocabulary in vocabularies for name in vocabulary.serialisations}
        # A geometry's datatype under any other property may be only a hull or an envelope.
        self.shape_properties = self._and_subproperties(names)
        self.serialisations = self._serialisations(names)  # by property
        for property, values in self.serialisations.items():
            extents = self._shapes if property in self.shape_properties else self._hints
            for value in values:
                if extent := _extent_of_literal(value):
                    extents[value.subject].add(extent)
        for vocabulary in vocabularies:
            self._note_declarations(vocabulary.regions, Extent.AREA)
            self._note_declarations(vocabulary.not_regions, Extent.POINT)
        shown = set(self._declared.values()).union(*self._shapes.values(), *self._hints.values())
        self.shows_non_regions = not shown <= {Extent.AREA}
        self.geometry_properties: set[str] = set()
        for vocabulary in vocabularies:
            self._note_geometries(vocabulary.geometries)

    def is_region(self, resource: str) -> bool:
        """True unless the file shows otherwise. A point beside a polygon only marks its place."""
        if self._declared.get(resource, Extent.AREA) is not Extent.AREA:
            return False
        holders = [resource, *self.best_geometries(resource)]
        shown = self._shown(holders, self._shapes) or self._shown(holders, self._hints)
        return shown in _OF_REGIONS

    def _shown(self, holders: Iterable[str], literals: Mapping[str, set[Extent]]) -> set[Extent]:
        shown: set[Extent] = set()
        for holder in holders:
            declared = self._declared.get(holder)
            if holder in literals:
                shown.update(e | declared if declared else e for e in literals[holder])
            elif declared:
                shown.add(declared)
        return shown

    def features(self) -> list[str]:
        """The resources that have a geometry, or have a serialisation and are nobody's geometry."""
        owned = {g for ranks in self._geometries.values() for own in ranks.values() for g in own}
        drawn = (value.subject for values in self.serialisations.values() for value in values)
        return list(dict.fromkeys([*self._geometries, *(r for r in drawn if r not in owned)]))

    def best_geometries(self, feature: str) -> set[str]:
        ranked = self._geometries.get(feature, {})
        derived = ranked.get(DERIVED, set())
        own = (ranked[rank] - derived for rank in sorted(ranked))
        return next(filter(None, own), set())

    def _and_subproperties(self, properties: Iterable[str]) -> set[str]:
        return reaching(properties, self._property_steps)

    def _serialisations(self, names: set[str]) -> dict[str, list[Value]]:
        """`names` has properties and datatypes alike."""
        properties = self.shape_properties
        found = {
            property: [v for v in values if property in properties or v.datatype in names]
            for property, values in self._triples.values.items()
        }
        return {property: values for property, values in found.items() if values}

    def _note_declarations(self, patterns: Mapping[str, str], extent: Extent) -> None:
        for property, pattern in patterns.items():
            declarations = list(self._objects(property))
            matching = set(filter(re.compile(pattern).search, {text for _, text in declarations}))
            if property == TYPE:
                subclasses = self._triples.steps_up(*CLASS_AXIOMS)
                matching |= {parent for _, parent in subclasses if re.search(pattern, parent)}
                matching = reaching(matching, subclasses)
                self.type_classes |= matching
            else:
                self.type_properties |= self._and_subproperties([property])
            shown = {text: _declared_extent(text, extent) for text in matching}
            for subject, text in declarations:
                if text in shown:
                    self._declared[subject] |= shown[text]

    def _objects(self, property: str) -> Iterator[tuple[str, str]]:
        for name in self._and_subproperties([property]):
            yield from self._triples.pairs(name)
            yield from ((v.subject, v.text) for v in self._triples.values.get(name, ()))

    def _note_geometries(self, ranks: Mapping[str, int]) -> None:
        for property, rank in ranks.items():
            for name in self._and_subproperties([property]):
                self.geometry_properties.add(name)
                for feature, geometry in self._triples.pairs(name):
                    self._geometries[feature][rank].add(geometry)


# The names of geometries in WKT, GML, KML and GeoJSON.
_KINDS = {
    Extent.POINT: r"(multi)?point",
    Extent.LINE: r"(multi)?(line|linestring|curve|track)|(linear)?ring|circularstring"
    r"|(compound|composite|orientable)curve|arc(string)?|circle|geodesicstring",
    Extent.AREA: r"(multi|curve)?polygon|(multi|composite|orientable|polyhedral)?surface"
    r"|triangle|tin|envelope|box",
}
_KIND_PATTERNS = {extent: re.compile(names, re.IGNORECASE) for extent, names in _KINDS.items()}
_REFERENCE_SYSTEM = re.compile(r"\A\s*(<[a-z]+:(//|[^\s>]*:)[^\s>]*>|SRID=\d+;)", re.IGNORECASE)
_XML_TAG = re.compile(r"<(/?)(?:[\w.-]+:)?(\w+)[^<>]*?(/?)>")
_WKT_TOKEN = re.compile(r"[A-Za-z]{3,}|[()]")
_JSON_TYPE = re.compile(r'"type"\s*:\s*"(\w+)"')


@lru_cache
def extent_of_name(name: str) -> Extent:
    """The extent of a geometry's type, or of the IRI of its class."""
    local_name = re.split("[#/]", name)[-1]
    for extent, pattern in _KIND_PATTERNS.items():
        if pattern.fullmatch(local_name):
            return extent
    return Extent.UNKNOWN


def _declared_extent(declared: str, presumed: Extent) -> Extent:
    is_line = presumed is Extent.POINT and extent_of_name(declared) is Extent.LINE
    return Extent.LINE if is_line else presumed


def _extent_of_literal(value: Value) -> Extent:
    try:
        return extent_of(value.text)
    except QcalcError:
        whose = "a blank node" if value.subject.startswith(BLANK) else f"<{value.subject}>"
        message = f"the geometry of {printable(whose)} is nested more than {MAX_NESTING} deep"
        raise QcalcError(message) from None


def extent_of(serialisation: str) -> Extent:
    """The extents of a geometry's outermost parts: the curves that bound a polygon do not count.

    Raises:
        QcalcError: If the geometry is nested too deeply. GEOS would run out of stack.
    """
    text = _REFERENCE_SYSTEM.sub("", serialisation).strip()
    if text.startswith("{"):
        check_nesting(text, None)
        names: Iterable[str] = _JSON_TYPE.findall(text)
        coordinates = _JSON_TYPE.sub("", text)
    elif text.startswith("<"):
        names = list(_outermost_elements(text))
        coordinates = re.sub(r"<[^<>]*>", "", text)
    else:
        names = list(_outermost_keywords(text))
        coordinates = text
    if not re.search(r"\d", coordinates):
        return Extent.POINT  # an empty geometry
    extent = Extent.UNKNOWN
    for name in names:
        extent |= extent_of_name(name)
    return extent


def _outermost_elements(xml: str) -> Iterator[str]:
    within: list[bool] = []  # for each open element, whether a geometry has begun
    for closes, name, is_empty in _XML_TAG.findall(xml):
        if closes:
            del within[-1:]
            continue
        inside_geometry = bool(within) and within[-1]
        if not inside_geometry:
            yield name
        if not is_empty:
            _descend(within, inside_geometry or bool(extent_of_name(name)))


def _descend(within: list[bool], in_geometry: bool) -> None:
    within.append(in_geometry)
    if len(within) > MAX_NESTING:
        raise QcalcError(f"the geometry is nested more than {MAX_NESTING} deep")


def _outermost_keywords(wkt: str) -> Iterator[str]:
    within: list[bool] = []  # for each open bracket, whether a geometry has begun
    keyword = ""
    for token in _WKT_TOKEN.findall(wkt):
        inside_geometry = bool(within) and within[-1]
        if token == "(":
            if not inside_geometry:
                yield keyword
            _descend(within, inside_geometry or bool(extent_of_name(keyword)))
            keyword = ""
        elif token == ")":
            del within[-1:]
        else:
            keyword = re.sub(r"(?i)z?m?$", "", token)  # as in POINTZ
