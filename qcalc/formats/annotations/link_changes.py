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


class _Wording(NamedTuple):
    type: str
    mask: int  # from the first variable to the second
    is_turned: bool  # the link leads from the second to the first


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
    wordings = _wordings(calculus_of(network), annotation)
    added = []
    unstated = 0
    for u, v in statements_of(network).labels_by_pair():
        source, target = network.variables[u], network.variables[v]
        label = network[source, target]
        told = known[source, target]
        if told <= label:
            continue
        if wording := _narrowest(wordings, label.mask, told.mask):
            start, end = (target, source) if wording.is_turned else (source, target)
            added.append(NewLink(str(start), wording.type, str(end)))
        if not wording or wording.mask & told.mask & ~label.mask:
            unstated += 1
    return Changes(removed, added, unstated)


def _kept_and_removed(network: Network, links: Iterable[Link]) -> tuple[list[Link], list[Link]]:
    """A link stays if the network says as much of its ends, and no repair dropped it."""
    dropped = Counter(
        (c.source, c.relation.mask, c.target, c.name, c.line)
        for c in provenance_of(network).dropped or ()
    )
    universal = calculus_of(network).algebra.universal
    kept, removed = [], []
    for link in links:
        mask = calculus_of(network).mask(link.label)
        statement = (link.source, mask, link.target, link.name or None, link.line)
        has_ends = link.source in network.variables and link.target in network.variables
        stated = network[link.source, link.target].mask if has_ends else universal
        if dropped[statement] > 0 or stated & ~mask:
            dropped[statement] -= 1
            removed.append(link)
        else:
            kept.append(link)
    return kept, removed


def _wordings(calculus: Definition, annotation: Annotation) -> list[_Wording]:
    """All ways to link two variables: the narrowest first, and otherwise in the mapping's order.

    TimeML's own types are base relations. One that a corpus added is written only to a document
    that has it already.
    """
    in_use = {link.label for link in annotation.links}
    forward = [
        _Wording(type, calculus.mask(label), is_turned=False)
        for type, label in annotation.labels.items()
        if annotation.format != "timeml" or label in in_use or len(label.split()) == 1
    ]
    turned = [_Wording(w.type, calculus.algebra.converse(w.mask), is_turned=True) for w in forward]
    return sorted(forward + turned, key=lambda wording: wording.mask.bit_count())


def _narrowest(wordings: Iterable[_Wording], label: int, told: int) -> _Wording | None:
    """The first that follows from the label, and not from what the document tells already."""
    if not label:
        return None
    return next((w for w in wordings if not label & ~w.mask and told & ~w.mask), None)
