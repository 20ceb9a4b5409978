"""What one TimeML document declares and links, and the network that this makes."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain

from qcalc.algebra.masks import pack
from qcalc.formats.annotations.annotated_text import Link
from qcalc.formats.annotations.timeml_signatures import SOURCE, TARGET, Kind, Signature
from qcalc.formats.annotations.unused_markup import UnusedMarkup
from qcalc.kernel.indices import indices
from qcalc.model.diagnostics import Diagnostics, some_of
from qcalc.model.network import Network, add_packed, calculus_of, provenance_of
from qcalc.model.origins import Note
from qcalc.model.packed import Packed


class Document:
    """Ids are resolved once all is read, since a link may come before what it refers to."""

    def __init__(self) -> None:
        self.name = ""
        self.end = 0
        self.links: list[Link] = []
        self.events: list[str] = []
        self.instances: list[str] = []
        self.times: list[str] = []
        self.values: list[tuple[str, str]] = []  # each time with its value
        self.instances_of: dict[str, list[str]] = defaultdict(list)  # by event
        self.kinds: dict[str, str] = {}  # until `fill`, only of the ends of links
        self.signatures: dict[tuple[str, ...], Signature] = {}  # by a tag and its attributes' names
        self.unused = UnusedMarkup()
        self.second_ends: list[tuple[str, str, str]] = []  # an attribute, its id, and the end used
        self.marked_texts: list[tuple[str, str]] = []  # unused elements with a few words

    def ids(self) -> Iterator[str]:
        return chain(self.kinds, self.events, self.instances, self.times)

    def fill(self, network: Network, diagnostics: Diagnostics) -> list[Link]:
        """Add the links as statements, and return those added, with variables as their ends."""
        self._check_ids(diagnostics)
        without_instance = [event for event in self.events if event not in self.instances_of]
        self.kinds |= dict.fromkeys(without_instance, Kind.EVENT)
        self.kinds |= dict.fromkeys(self.instances, Kind.INSTANCE)
        self.kinds |= dict.fromkeys(self.times, Kind.TIME)
        links = self._resolved_links(diagnostics)
        _add_links(links, network)
        network.variables.intern_all([*self.instances, *without_instance, *self.times])
        self._note_unused_ids()
        return links

    def _note_unused_ids(self) -> None:
        """Only the whole document shows which words are ids, and which two ids mean the same."""
        ids = set(self.ids()) if self.second_ends or self.marked_texts else set()
        for attribute, other, end in self.second_ends:
            if other != end and end not in self.instances_of.get(other, ()):
                self.unused.add("attribute", attribute, other if other in ids else None)
        for element, text in self.marked_texts:
            self.unused.add("element", element, [word for word in text.split() if word in ids])

    def _resolved_links(self, diagnostics: Diagnostics) -> list[Link]:
        declared = {*self.instances, *self.times}
        links = []
        for link in self.links:
            if link.source in declared and link.target in declared:
                links.append(link)
                continue
            ends = (link.source, link.target)
            match [[end] if end in declared else self.instances_of.get(end, [end]) for end in ends]:
                case [source], [target]:
                    links.append(link._replace(source=source, target=target))
                case _:
                    what = "TLINK to an event with several instances, not to one of them"
                    diagnostics.ignore(what)
        return links

    def _check_ids(self, diagnostics: Diagnostics) -> None:
        counts = Counter([*self.instances, *self.times])
        if repeated := [name for name, count in counts.items() if count > 1]:
            diagnostics.guess(
                f"ids that are declared twice count as one variable each: {some_of(repeated)}; "
                "give each document an element TimeML of its own"
            )
        known = {*counts, *self.events, *self.instances_of}
        undeclared = [end for end in self.kinds if end not in known]
        if undeclared and (self.instances or self.events):  # some files are nothing but links
            diagnostics.guess(f"links refer to ids that nothing declares: {some_of(undeclared)}")


def _add_links(links: list[Link], network: Network) -> None:
    positions = network.variables.intern_all([end for k in links for end in (k.source, k.target)])
    labels = [link.label for link in links]
    calculus = calculus_of(network)
    masks = {label: calculus.mask(label) for label in set(labels)}
    width = calculus.algebra.width
    sources, targets = (indices(positions[side::2]).tobytes() for side in (SOURCE, TARGET))
    packed = Packed(width, sources, targets, pack(map(masks.__getitem__, labels), width))
    add_packed(network, packed, lines=[link.line for link in links])
    if any(link.name for link in links):
        provenance_of(network).origins.annotate(0, [Note(link.name or None) for link in links])
