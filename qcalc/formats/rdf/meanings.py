"""What the properties and classes of an RDF file mean, by the vocabularies and its own axioms."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from qcalc.algebra.calculus import mask_of
from qcalc.algebra.definition import Definition
from qcalc.formats.calculi.loading import load_definition
from qcalc.formats.rdf.links import Links
from qcalc.formats.rdf.terms import (
    CLASS_AXIOMS,
    INVERSE_OF,
    PROPERTY_AXIOMS,
    SUBCLASS_OF,
    SUBPROPERTY_OF,
    TYPE,
)
from qcalc.formats.rdf.triples import Triples, reaching
from qcalc.formats.vocabulary import Vocabulary
from qcalc.kernel.indices import indices
from qcalc.model.merging import is_a_sort_of, relation_in

_CALCULI_OF_REGIONS = ("rcc8", "rcc5")

Namer = Callable[[str], str]  # shortens an IRI


class Meaning(NamedTuple):
    calculus: Definition
    label: str
    name: str  # for explanations: the property, and the axioms that lead from it to a known one
    of_regions: bool = False
    reversed: bool = False  # the triple's subject is the statement's target


class LinkGroup(NamedTuple):
    """Triples that each make a statement of the same meaning."""

    links: Links
    meaning: Meaning


def applies(vocabulary: Vocabulary, chosen: Definition | None) -> bool:
    return vocabulary.fits(chosen) or bool(chosen and is_a_sort_of(vocabulary.calculus, chosen))


def property_meanings(
    vocabularies: Sequence[Vocabulary], chosen: Definition | None, triples: Triples, name: Namer
) -> tuple[dict[str, list[Meaning]], set[str]]:
    """Later vocabularies override earlier ones.

    No axiom changes what a vocabulary says. Also returns the properties that one would redefine.
    """
    axioms = _axioms(triples)
    known = {}
    for vocabulary in vocabularies:
        labels = vocabulary.by_iri(vocabulary.relations)
        for property in filter(lambda iri: iri in triples.links or iri in axioms, labels):
            calculus = chosen or vocabulary.calculus
            of_regions = _is_about_regions(vocabulary)
            label = labels[property]
            if is_a_sort_of(vocabulary.calculus, calculus):
                label = " ".join(relation_in(calculus, label, vocabulary.calculus))
            known[property] = Meaning(calculus, label, name(property), of_regions)

    meanings = {property: [meaning] for property, meaning in known.items()}
    redefined = set()
    unvisited = deque(known.items())  # breadth first, for the shortest chains of axioms
    while unvisited:
        property, meaning = unvisited.popleft()
        for axiom, derived in axioms.get(property, ()):
            inherited = meaning._replace(
                name=f"{name(derived)} {name(axiom)} {meaning.name}",
                reversed=meaning.reversed != (axiom == INVERSE_OF),
            )
            if any(_implies(own, inherited) for own in meanings.get(derived, ())):
                continue
            if derived in known:
                redefined.add(derived)
            else:
                meanings.setdefault(derived, []).append(inherited)
                unvisited.append((derived, inherited))
    return meanings, redefined & triples.links.keys()


def _axioms(triples: Triples) -> dict[str, list[tuple[str, str]]]:
    """For each property, the others that take their meaning from it, each after its axiom."""
    dependents = defaultdict(list)
    for axiom in PROPERTY_AXIOMS:
        for first, second in triples.pairs(axiom):
            dependents[second].append((axiom, first))
            if axiom != SUBPROPERTY_OF:
                dependents[first].append((axiom, second))
    return dependents


def _implies(first: Meaning, second: Meaning) -> bool:
    calculus = second.calculus
    if calculus != first.calculus and not is_a_sort_of(first.calculus, calculus):
        return False
    mask = relation_in(calculus, first.label, first.calculus).mask
    if first.reversed != second.reversed:
        if not calculus.algebra.has_single_converses:
            return False
        mask = calculus.algebra.converse(mask)
    return not mask & ~calculus.mask(second.label)


def _is_about_regions(vocabulary: Vocabulary) -> bool:
    """A calculus of regions is known by its relations, so that a user's copy of it counts."""
    if vocabulary.not_regions:
        return True
    calculi = (vocabulary.calculus, *vocabulary.calculus.components)
    names = [set(calculus.base_relations) for calculus in calculi]
    return any(set(load_definition(name).base_relations) in names for name in _CALCULI_OF_REGIONS)


def class_meanings(
    vocabularies: Sequence[Vocabulary], chosen: Definition | None, triples: Triples, name: Namer
) -> dict[str, list[Meaning]]:
    """The meanings of the classes that give their members a sort."""
    subclasses = triples.steps_up(*CLASS_AXIOMS)
    meanings = defaultdict(list)
    for vocabulary in vocabularies:
        for known, sort in vocabulary.by_iri(vocabulary.sorts).items():
            for kind in reaching([known], subclasses):
                why = "" if kind == known else f" {name(SUBCLASS_OF)} {name(known)}"
                calculus = chosen or vocabulary.calculus
                meanings[kind].append(Meaning(calculus, sort, f"a {name(kind)}{why}"))
    return meanings


def sorts_within(narrow: Definition, wide: Definition) -> Collection[str]:
    """The sorts of the wide calculus that the narrow one speaks of."""
    return wide.sorts_in(mask_of(wide, narrow.names(narrow.algebra.identity)))


def of_other_sorts(
    vocabularies: Sequence[Vocabulary], calculus: Definition, triples: Triples
) -> set[str]:
    """The resources whose types the calculus has no room for, as allen has none for instants."""
    wider = [v for v in vocabularies if v.sorts and is_a_sort_of(calculus, v.calculus)]
    found: set[str] = set()
    classes = class_meanings(wider, None, triples, str)
    for links, (wide, sort, *_) in sort_statements(classes, triples):
        if sort not in sorts_within(calculus, wide):
            found.update(links.named(links.subjects))
    return found


def sort_statements(classes: Mapping[str, list[Meaning]], triples: Triples) -> Iterator[LinkGroup]:
    """The types that give a sort, each as a statement from the resource to itself."""
    types = triples.links_of(TYPE)
    rows = defaultdict(list)
    for row, kind in enumerate(types.named(types.objects)):
        if kind in classes:
            rows[kind].append(row)
    for kind, own in rows.items():
        loops = types._replace(objects=types.subjects).select(indices(own))
        yield from (LinkGroup(loops, meaning) for meaning in classes[kind])
