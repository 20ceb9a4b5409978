"""Relations that an RDF file speaks of: as triple terms, by reification, or as OWL's axioms."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from qcalc.formats.rdf.properties import PropertyKinds
from qcalc.formats.rdf.terms import STANDARD_PREFIXES
from qcalc.formats.rdf.triples import Quotation, Triples

_RDF = STANDARD_PREFIXES["rdf"]
_OWL = STANDARD_PREFIXES["owl"]
# The properties that spell out a triple: for its subject, its property and its object.
_REIFICATIONS = (
    (f"{_RDF}subject", f"{_RDF}predicate", f"{_RDF}object"),
    (f"{_OWL}annotatedSource", f"{_OWL}annotatedProperty", f"{_OWL}annotatedTarget"),
)
REIFYING_PROPERTIES = frozenset(property for three in _REIFICATIONS for property in three)
_NEUTRAL = REIFYING_PROPERTIES | {f"{_RDF}reifies"}


class QuotedRelation(NamedTuple):
    reifier: str
    by: str  # the property that quotes the relation
    is_annotation: bool  # the file asserts the triple, and the reifier only stands for it


def quoted_relations(triples: Triples, kinds: PropertyKinds) -> Iterator[QuotedRelation]:
    asserted = cache(lambda property: set(triples.pairs(property)))
    for by, (reifier, subject, property, object) in _quotations(triples):
        if kinds.is_relation(property):
            is_annotation = by in _NEUTRAL and (subject, object) in asserted(property)
            yield QuotedRelation(reifier, by, is_annotation)


def _quotations(triples: Triples) -> Iterator[tuple[str, Quotation]]:
    for by, quotations in triples.quotations.items():
        yield from ((by, quotation) for quotation in quotations)
    for of_subject, by, of_object in _REIFICATIONS:
        subjects, objects = dict(triples.pairs(of_subject)), dict(triples.pairs(of_object))
        for node, property in triples.pairs(by):
            yield by, Quotation(node, subjects.get(node, ""), property, objects.get(node, ""))
