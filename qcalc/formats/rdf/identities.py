"""The owl:sameAs links that matter to a network."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection

from qcalc.formats.rdf.links import Links
from qcalc.formats.rdf.triples import reaching


def joining_links(links: Links, resources: Collection[str]) -> Links:
    """The links on the chains between the resources. Most lead elsewhere, and say nothing."""
    neighbours = defaultdict(set)
    for first, second in links.pairs():
        if first != second:
            neighbours[first].add(second)
            neighbours[second].add(first)
    dead_ends = list(neighbours)
    while dead_ends:
        end = dead_ends.pop()
        if end not in resources and len(neighbours[end]) == 1:
            previous = neighbours[end].pop()
            neighbours[previous].remove(end)
            dead_ends.append(previous)

    steps = [(end, other) for end, others in neighbours.items() for other in others]
    joined = reaching((end for end, _ in steps if end in resources), steps)
    return links.where(s in joined and o in neighbours[s] for s, o in links.pairs())
