"""Which links a document must lose and gain, to say what a network derived from it says."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from qcalc.algebra.definition import Definition
from qcalc.formats.annotations.annotated_text import Annotation, Link
from qcalc.model.derived import emptied
from qcalc.model.network import Network, calculus_of, provenance_of, statements_of


class NewLink(NamedTuple):
    source: str
    type: str
    target: str


class _LinkType(NamedTuple):
    type: str
    mask: int  # from the first variable to the second
    is_reversed: bool  # the link leads from the second to the first


class Changes(NamedTuple):
    removed: list[Link]
    added: list[NewLink]
    unstated: int  # labels that no link states in full


def changes(network: Network, annotation: Annotation) -> Changes:
    kept, removed = _kept_and_removed(network, annotation.links)
    known = emptied(network)
    for link in kept:
        known.add(link.source, link.label, link.target)
    if annotation.measured:
        known.update(annotation.measured)
    link_types = _link_types(calculus_of(network), annotation)
    added = []
    unstated = 0
    for u, v in statements_of(network).labels_by_pair():
        source, target = network.variables[u], network.variables[v]
        label = network[source, target]
        implied = known[source, target]
        if implied <= label:
            continue
        if link_type := _narrowest(link_types, label.mask, implied.mask):
            start, end = (target, source) if link_type.is_reversed else (source, target)
            added.append(NewLink(str(start), link_type.type, str(end)))
        if not link_type or link_type.mask & implied.mask & ~label.mask:
            unstated += 1
    return Changes(removed, added, unstated)


def _kept_and_removed(network: Network, links: Iterable[Link]) -> tuple[list[Link], list[Link]]:
    """A link stays if the network says as much of its ends, and no repair dropped it."""
    statements = provenance_of(network).dropped or ()
    dropped = Counter((s.source, s.relation.mask, s.target, s.name, s.line) for s in statements)
    calculus = calculus_of(network)
    kept, removed = [], []
    for link in links:
        mask = calculus.mask(link.label)
        statement = (link.source, mask, link.target, link.name or None, link.line)
        has_ends = link.source in network.variables and link.target in network.variables
        stated = network[link.source, link.target].mask if has_ends else calculus.algebra.universal
        if dropped[statement] > 0 or stated & ~mask:
            dropped[statement] -= 1
            removed.append(link)
        else:
            kept.append(link)
    return kept, removed


def _link_types(calculus: Definition, annotation: Annotation) -> list[_LinkType]:
    """All ways to link two variables: the narrowest first, and otherwise in the mapping's order.

    TimeML's own types are base relations. A type that a corpus added is written only to a document
    that has it already.
    """
    in_use = {link.label for link in annotation.links}
    forward = [
        _LinkType(type, calculus.mask(label), is_reversed=False)
        for type, label in annotation.labels.items()
        if annotation.format != "timeml" or label in in_use or len(label.split()) == 1
    ]
    backward = [_LinkType(type, calculus.algebra.converse(mask), True) for type, mask, _ in forward]
    return sorted(forward + backward, key=lambda link_type: link_type.mask.bit_count())


def _narrowest(link_types: Iterable[_LinkType], label: int, implied: int) -> _LinkType | None:
    """The first link type that follows from the label, and not from the links that are kept."""
    if not label:
        return None
    return next((t for t in link_types if not label & ~t.mask and implied & ~t.mask), None)
