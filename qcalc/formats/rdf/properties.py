"""What the properties of an RDF file are called, and what their IRIs alone say of them."""

from __future__ import annotations

import re
from collections.abc import Sequence

from qcalc.formats.rdf.terms import PROPERTY_AXIOMS, SAME_AS, STANDARD_PREFIXES
from qcalc.formats.rdf.triples import Triples, reaching
from qcalc.formats.unused_fields import is_description
from qcalc.formats.vocabulary import Vocabulary
from qcalc.model.iris import name_of
from qcalc.model.read_options import ReadOptions

# The patterns are compiled on use, since a file may have nothing but statements.
_STANDARD_DESCRIPTION = (
    r"https?://("
    r"www\.w3\.org/2000/01/rdf-schema#(label|comment|seeAlso|isDefinedBy)"
    r"|www\.w3\.org/2002/07/owl#(version\w+|priorVersion|imports|deprecated|\w*[cC]ardinality)"
    r"|www\.w3\.org/2004/02/skos/core#"
    r"(\w+Label|\w*[nN]ote|notation|definition|example|inScheme|topConceptOf|hasTopConcept)"
    r"|www\.w3\.org/ns/prov#(wasDerivedFrom|wasAttributedTo|hadPrimarySource)"
    r"|purl\.org/dc/(terms|elements/1\.1)/(alternative|bibliographicCitation|contributor|created"
    r"|creator|description|format|identifier|issued|modified|references|rights|source|subject)"
    r"|xmlns\.com/foaf/0\.1/(depict\w+|homepage|page|\w*[pP]rimaryTopic(Of)?|topic)"
    r"|schema\.org/(about|date(Created|Modified|Published)|mainEntity(OfPage)?|sameAs|subjectOf)"
    r"|(www\.cidoc-crm\.org/cidoc-crm|erlangen-crm\.org/current)/P(1|2|3|48|70i|102)_.*"
    r"|www\.opengis\.net/ont/geosparql#(isSimple|(coordinate|spatial)Dimension)"
    r"|rdfs\.org/ns/void#\w+)"
)
_NAMING = r"(?i).*(label|name|title|identifier)"
# The local names of properties that other vocabularies use for relations in space or time.
_RELATION_NAME = (
    r"(?i)(?:P\d+i?_)?(?:is_?|occurs_|spatially_?|falls_)?"
    r"(?:(?:sf|eh|rcc8|interval)[A-Za-z]+|within|inside|contain(?:s|ed)|touch|overlap|disjoint"
    r"|intersects|covers|covered|adjacent|borders|part_?of|has_?part|located_?in|before|after"
    r"|during|meets|precedes|follows|(?:starts|ends)_(?:before|after|within))\w*"
)
# The local names of properties whose object is the time or the place that the subject takes up.
_EXTENT_NAME = (
    r"(?i)(P\d+_)?(has_?)?"
    r"(time([-_]?span)?|interval|geometry|footprint|(temporal|spatial)_?(extent|projection)?)"
)
# Names such as "contains", which other vocabularies use for anything.
_PLAIN_WORD = r".|[a-z]+"


def is_only_counted(vocabularies: Sequence[Vocabulary], with_dates: bool, property: str) -> bool:
    """Whether the property is a measurement that no vocabulary has a use for."""
    for vocabulary in vocabularies:
        signs = (vocabulary.regions, vocabulary.not_regions, vocabulary.geometries)
        if property in vocabulary.serialisations or any(property in known for known in signs):
            return False
        if with_dates and property in vocabulary.dates:
            return False
        if property in vocabulary.by_iri(vocabulary.relations):
            return False
    return _is_measurement(vocabularies, property)


def _is_measurement(vocabularies: Sequence[Vocabulary], property: str) -> bool:
    return any(re.fullmatch(p, property) for v in vocabularies for p in v.measurements)


def local_name(iri: str) -> str:
    return re.split("[#/:]", iri)[-1]


def is_standard_description(property: str) -> bool:
    """Whether a well-known vocabulary defines the property as a label, a note or the like."""
    return bool(re.fullmatch(_STANDARD_DESCRIPTION, property))


def is_named_as_description(property: str) -> bool:
    name = local_name(property)
    return is_description(name) or bool(re.fullmatch(_NAMING, name))


def is_named_as_relation(property: str) -> bool:
    return bool(re.fullmatch(_RELATION_NAME, local_name(property)))


def is_named_as_extent(property: str) -> bool:
    return bool(re.fullmatch(_EXTENT_NAME, local_name(property)))


class PropertyNames:
    def __init__(self, triples: Triples, vocabularies: Sequence[Vocabulary]) -> None:
        self._triples = triples
        own_prefixes = {v.prefix: v.namespace for v in vocabularies if v.prefix}
        usual_prefixes = {v.prefix: v.namespace for v in vocabularies if v.written}
        self._prefixes = own_prefixes | triples.prefixes | usual_prefixes | STANDARD_PREFIXES

    def name(self, property: str) -> str:
        return name_of(property, self._prefixes).strip("<>")

    def left_out(self, options: ReadOptions) -> list[str]:
        """The properties that `ignore` has by a prefixed name, an IRI or a local name."""
        if not options.peek["ignore"]:
            return []
        properties = self._triples.properties()
        # A key of JSON-LD that is outside the context is its own IRI.
        bare_keys = {property.casefold() for property in properties if ":" not in property}

        def spellings(property: str) -> list[str]:
            local = local_name(property)
            is_taken = local.casefold() in bare_keys
            in_file = name_of(property, self._triples.prefixes)
            return [property, self.name(property), in_file, *([] if is_taken else [local])]

        return [property for property in properties if options.leaves_out(*spellings(property))]


class PropertyKinds:
    """The properties that are about space or time, wherever they stand."""

    def __init__(self, triples: Triples, vocabularies: Sequence[Vocabulary]) -> None:
        self._vocabularies = vocabularies
        self._namespaces = tuple(start for v in vocabularies for start in v.namespaces)
        self._other_relations = self._related_properties(triples)

    def is_relation(self, iri: str) -> bool:
        return iri in self._other_relations or self._is_in_a_vocabulary(iri)

    def is_always_relevant(self, property: str) -> bool:
        return self.is_relation(property) or _is_measurement(self._vocabularies, property)

    def _is_in_a_vocabulary(self, property: str) -> bool:
        if not property.startswith(self._namespaces):
            return False
        for vocabulary in self._vocabularies:
            for namespace in filter(property.startswith, vocabulary.namespaces):
                name = property.removeprefix(namespace)
                if name in vocabulary.relations or re.fullmatch(vocabulary.passed_over, name):
                    return True
        return False

    def _related_properties(self, triples: Triples) -> set[str]:
        """The properties that an axiom ties to a known relation, or that have the name of one."""
        steps = triples.steps_up(*PROPERTY_AXIOMS, SAME_AS)
        known = (end for _, end in steps if self._is_in_a_vocabulary(end))
        names = (name for v in self._vocabularies for name in v.relations)
        known_names = {name for name in names if not re.fullmatch(_PLAIN_WORD, name)}
        alike = (p for p in triples.links if local_name(p) in known_names)
        return {*reaching(known, steps), *alike}
