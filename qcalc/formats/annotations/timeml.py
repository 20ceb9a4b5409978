"""The temporal links of TimeML documents, as one Allen network for each."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple
from xml.parsers import expat

from qcalc.algebra.masks import pack
from qcalc.errors import QcalcError, choose
from qcalc.formats.annotations.annotated_text import (
    Annotation,
    Link,
    calculus_and_labels,
    file_text,
    with_values,
)
from qcalc.formats.reading import Reading
from qcalc.formats.syntax.xml_documents import XmlWalk, with_blank_declarations
from qcalc.kernel.indices import indices
from qcalc.model.diagnostics import Diagnostics, some_of
from qcalc.model.network import Network
from qcalc.model.origins import Note
from qcalc.model.packed import Packed


class Kind(StrEnum):
    """What a variable is, which decides how a link refers to it."""

    INSTANCE = "instance"
    TIME = "time"
    EVENT = "event"
    UNTOLD = "untold"


# The attributes for a link's source and for its target. TimeML 1.2.1 has the first two pairs.
END_ATTRIBUTES = {
    Kind.INSTANCE: ("eventInstanceID", "relatedToEventInstance"),
    Kind.TIME: ("timeID", "relatedToTime"),
    Kind.EVENT: ("eventID", "relatedToEvent"),
    Kind.UNTOLD: ("from", "to"),
}
_STANDARD_KINDS = (Kind.INSTANCE, Kind.TIME)
_SPELLINGS = [*END_ATTRIBUTES.items(), (Kind.UNTOLD, ("fromID", "toID"))]
_SOURCE, _TARGET = range(2)
_NAME_ELEMENTS = ("DOCID", "DOCNO")
_TIME_ANCHORS = ("beginpoint", "endpoint", "anchortimeid")
_UNPLACED_TYPES = ("DURATION", "SET")


def read(reading: Reading) -> Iterator[Network]:
    calculus, labels = calculus_and_labels(reading, "TimeML")
    file = file_text(reading.source)
    collector = _Collector(reading.file, labels)
    collector.walk(with_blank_declarations(file.text, reading.file))
    documents = collector.documents()
    if not documents:
        raise QcalcError("this XML has no element TimeML", reading.file, 1)
    for number, document in enumerate(documents, 1):
        name = "" if len(documents) == 1 else document.name.strip() or str(number)
        stated = reading.new_network(calculus, name)
        links = document.fill(stated, reading.diagnostics)
        network, measured = with_values(stated, document.values, reading)
        count, end, kinds = len(documents), document.end, document.kinds
        network.keep_document(
            Annotation("timeml", file, number, count, links, end, labels, kinds, measured)
        )
        yield network


class _Document:
    """Ids are resolved once all is read, since a link may come before what it refers to."""

    def __init__(self) -> None:
        self.name = ""
        self.end = 0
        self.links: list[Link] = []
        self.events: list[str] = []
        self.instances: list[str] = []
        self.times: list[str] = []
        self.values: list[tuple[str, str]] = []  # with their times
        self.instances_of: dict[str, list[str]] = defaultdict(list)  # by event
        self.kinds: dict[str, str] = {}  # until `fill`, only of the ends of links
        self.unused: Counter[str] = Counter()

    def fill(self, network: Network, diagnostics: Diagnostics) -> list[Link]:
        """Returns the links that became statements, with variables as their ends."""
        self._check_ids(diagnostics)
        without_instance = [event for event in self.events if event not in self.instances_of]
        self.kinds |= dict.fromkeys(without_instance, Kind.EVENT)
        self.kinds |= dict.fromkeys(self.instances, Kind.INSTANCE)
        self.kinds |= dict.fromkeys(self.times, Kind.TIME)
        links = self._resolved_links(diagnostics)
        _add_links(links, network)
        network.variables.intern_all([*self.instances, *without_instance, *self.times])
        for what, count in self.unused.items():
            diagnostics.ignore(what, count)
        return links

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
                    diagnostics.ignore(
                        "TLINK to an event with several instances, not to one of them"
                    )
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
    masks = {label: network.calculus.mask(label) for label in set(labels)}
    width = network.calculus.algebra.width
    sources, targets = (indices(positions[side::2]).tobytes() for side in (_SOURCE, _TARGET))
    packed = Packed(width, sources, targets, pack(map(masks.__getitem__, labels), width))
    network.extend(packed, lines=[link.line for link in links])
    if any(link.name for link in links):
        network.annotate(0, [Note(link.name or None) for link in links])


class _Collector(XmlWalk):
    def __init__(self, file: str, labels: Mapping[str, str]) -> None:
        super().__init__(file)
        self._labels = labels
        self._outside = _Document()  # what lies in no element TimeML
        self._opened: list[_Document] = []
        self._current = [self._outside]  # a stack, as elements nest
        self._awaited: set[str] = set()  # tags whose end matters

    def documents(self) -> list[_Document]:
        if len(self._opened) == 1 and self._outside.links:
            raise QcalcError("there are links outside the element TimeML", self.file)
        return [*self._opened, self._outside] if self._outside.links else self._opened

    def listen(self, parser: expat.XMLParserType) -> None:
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.EntityDeclHandler = self.refuse_entity

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self.enter()
        shape = _shape(tag, *attributes)
        element = shape.element
        document = self._current[-1]
        if element == "EVENT" or element == "MAKEINSTANCE":
            _declare_event(shape.keys, attributes, document)
        elif element == "TLINK":
            try:
                self._add_link(shape, attributes, document)
            except QcalcError as error:
                raise QcalcError(error.message, self.file, *self.place) from None
        elif element == "TIMEX3":
            _declare_time(shape.keys, attributes, document)
        elif element in _NAME_ELEMENTS and not document.name:
            self._awaited.add(tag)
            self._parser.CharacterDataHandler = self._add_to_name
        elif element == "TIMEML":
            self._awaited.add(tag)
            self._opened.append(_Document())
            self._current.append(self._opened[-1])
        elif shape.is_other_link:
            document.unused[element] += 1

    def _end(self, tag: str) -> None:
        self.leave()
        if tag not in self._awaited:
            return
        if _shape(tag).element == "TIMEML":
            self._current.pop().end = self.offset
        else:
            self._parser.CharacterDataHandler = None

    def _add_to_name(self, text: str) -> None:
        self._current[-1].name += text

    def _add_link(self, shape: _Shape, attributes: dict[str, str], document: _Document) -> None:
        keys = shape.keys
        sources, targets = shape.ends
        source = _end_of_link(_SOURCE, sources, attributes, document)
        target = _end_of_link(_TARGET, targets, attributes, document)
        type = attributes[keys["reltype"]].strip() if "reltype" in keys else ""
        label = self._labels.get(type) or self._labels[choose("relType", type, self._labels)]
        name = attributes[keys["lid"]].strip() if "lid" in keys else None
        document.links.append(Link(source, label, target, name, self.line, self.offset))


class _Shape(NamedTuple):
    """What the name of an element and those of its attributes tell."""

    element: str  # in upper case, without a prefix
    keys: dict[str, str]  # each attribute by its name in lower case, without a prefix
    # The attributes that could name the source, and the target. The standard ones come first.
    ends: list[list[tuple[str, Kind]]]
    is_other_link: bool  # if it is no TLINK. An SLINK is about modality, and orders nothing.


# A corpus repeats a few shapes a great many times.
@lru_cache(maxsize=256)
def _shape(tag: str, *attributes: str) -> _Shape:
    element = tag.rpartition(":")[2].upper()
    keys = {name.rpartition(":")[2].lower(): name for name in attributes}
    ends = [
        [(keys[key], kind) for kind, names in _SPELLINGS if (key := names[side].lower()) in keys]
        for side in (_SOURCE, _TARGET)
    ]
    is_other_link = element != "SLINK" and (element.endswith("LINK") or "reltype" in keys)
    return _Shape(element, keys, ends, is_other_link)


def _end_of_link(
    side: int, candidates: list[tuple[str, Kind]], attributes: dict[str, str], document: _Document
) -> str:
    name, kind = candidates[0] if len(candidates) == 1 else _one_of(candidates, attributes)
    end = attributes.get(name, "").strip()
    if not end:
        wanted = " or ".join(END_ATTRIBUTES[kind][side] for kind in _STANDARD_KINDS)
        raise QcalcError(f"a TLINK needs either {wanted}")
    if end[0] == "#":  # ISO-TimeML points to an xml:id
        end = end[1:]
    document.kinds[end] = kind
    return end


def _one_of(candidates: list[tuple[str, Kind]], attributes: dict[str, str]) -> tuple[str, Kind]:
    """The attribute that names the end; none if that is in doubt."""
    given = [(name, kind) for name, kind in candidates if attributes[name].strip()]
    if len(given) != 1:  # some tools repeat an end in another spelling
        given = [(name, kind) for name, kind in given if kind in _STANDARD_KINDS]
    return given[0] if len(given) == 1 else ("", Kind.UNTOLD)


def _declare_event(
    keys: Mapping[str, str], attributes: dict[str, str], document: _Document
) -> None:
    """An EVENT has an eid and perhaps an eiid; a MAKEINSTANCE an eiid and an eventID."""
    event = attributes[keys["eid"]].strip() if "eid" in keys else ""
    instance = attributes[keys["eiid"]].strip() if "eiid" in keys else ""
    if not event and not instance and "id" in keys:
        event = attributes[keys["id"]].strip()
    if event:
        document.events.append(event)
    elif "eventid" in keys:
        event = attributes[keys["eventid"]].strip()
    if instance and instance not in (known := document.instances_of[event]):
        known.append(instance)
        document.instances.append(instance)


def _declare_time(keys: Mapping[str, str], attributes: dict[str, str], document: _Document) -> None:
    values = {key: attributes[name].strip() for key, name in keys.items()}
    time = values.get("tid") or values.get("id", "")
    if time:
        document.times.append(time)
    value = values.get("value", "")
    if value or any(map(values.get, _TIME_ANCHORS)):
        is_shifted = values.get("mod", "").upper() not in ("", "NONE", "NA")
        is_plain = not is_shifted and values.get("type", "").upper() not in _UNPLACED_TYPES
        document.values.append((time, value if is_plain else ""))
