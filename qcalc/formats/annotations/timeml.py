"""The temporal links of TimeML documents, as one Allen network for each."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple
from xml.parsers import expat

from qcalc.algebra.calculus import as_calculus
from qcalc.algebra.definition import Definition
from qcalc.errors import QcalcError
from qcalc.formats.annotations.annotated_text import (
    Annotation,
    Link,
    calculus_and_labels,
    file_text,
    label_of_type,
    with_values,
)
from qcalc.formats.annotations.timeml_document import Document
from qcalc.formats.annotations.timeml_signatures import (
    END_ATTRIBUTES,
    NAME_ELEMENTS,
    SOURCE,
    TARGET,
    TIME_ANCHORS,
    Kind,
    Signature,
    offsets,
    signature_of,
)
from qcalc.formats.annotations.unused_markup import local_name
from qcalc.formats.reading import Reading
from qcalc.formats.syntax.xml_documents import MAX_DEPTH, XmlWalk, with_blank_declarations
from qcalc.model.network import Network, provenance_of

_STANDARD_KINDS = (Kind.INSTANCE, Kind.TIME)
_UNPLACED_TYPES = ("DURATION", "SET")
_MAX_LISTED_IDS = 3  # words in an unused element; more are prose


def read(reading: Reading) -> Iterator[Network]:
    calculus, labels = calculus_and_labels(reading, "TimeML")
    file = file_text(reading.source)
    collector = _Collector(reading, calculus, labels)
    collector.walk(with_blank_declarations(file.text, reading.file))
    documents = collector.documents()
    if not documents:
        raise QcalcError("this XML has no element TimeML", reading.file, 1)
    if (around := collector.outside) not in documents:
        if strays := len(around.events) + len(around.instances) + len(around.times):
            reading.diagnostics.ignore("id outside the element TimeML", strays, in_all=True)
        if around.unused.names:
            ids = (id for document in documents for id in document.ids())
            around.unused.report(reading, Network(as_calculus(calculus)), ids, labels, in_all=True)
    for number, document in enumerate(documents, 1):
        name = "" if len(documents) == 1 else document.name.strip() or str(number)
        stated = reading.new_network(calculus, name)
        links = document.fill(stated, reading.diagnostics)
        network, measured = with_values(stated, document.values, document.unused, reading)
        document.unused.report(reading, network, document.ids(), labels)
        count, end, kinds = len(documents), document.end, document.kinds
        provenance_of(network).document = Annotation(
            "timeml", file, number, count, links, end, labels, kinds, measured
        )
        yield network


class _OpenElement(NamedTuple):
    """An element whose text or end matters."""

    depth: int
    signature: Signature
    name: str
    attributes: dict[str, str]
    text: list[str]
    is_in_link: bool


class _Collector(XmlWalk):
    def __init__(self, reading: Reading, calculus: Definition, labels: Mapping[str, str]) -> None:
        super().__init__(reading.file)
        self.outside = Document()  # what lies in no element TimeML
        self._options = reading.options
        self._calculus = calculus
        self._labels = labels
        self._opened: list[Document] = []
        self._current = [self.outside]  # a stack, as elements nest
        self._watched: list[_OpenElement] = []
        self._watched_depth = 0  # the depth of the innermost watched element
        self._link_depth = 0  # the depth of the open TLINK, if any

    def documents(self) -> list[Document]:
        if len(self._opened) == 1 and self.outside.links:
            raise QcalcError("there are links outside the element TimeML", self.file)
        return [*self._opened, self.outside] if self.outside.links else self._opened

    def set_handlers(self, parser: expat.XMLParserType) -> None:
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.EntityDeclHandler = self.refuse_entity

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.too_deep()
        document = self._current[-1]
        try:
            signature = document.signatures[tag, *attributes]
        except KeyError:
            signature = self._new_signature(tag, attributes)
        element = signature.element
        if element == "EVENT" or element == "MAKEINSTANCE":
            _declare_event(signature.keys, attributes, document)
        elif element == "TLINK":
            try:
                self._add_link(signature, attributes, document)
            except QcalcError as error:
                raise QcalcError(error.message, self.file, *self.place) from None
        elif element == "TIMEX3":
            _declare_time(signature.keys, attributes, document)
        elif element == "TIMEML":
            self._opened.append(Document())
            self._current.append(self._opened[-1])
            self._new_signature(tag, attributes)
            self._watch(signature, tag, attributes)
        elif element in NAME_ELEMENTS and not document.name:
            self._watch(signature, tag, attributes)
        elif signature.is_other_link:
            document.unused.add_relevant(local_name(tag), element)
        elif not signature.is_used and (signature.unknown or element != "SLINK"):
            self._watch(signature, tag, attributes)
        if signature.unknown and signature.is_used:
            for name, value in _unknown(signature, attributes).items():
                self._current[-1].unused.add("attribute", name, value)

    def _new_signature(self, tag: str, attributes: dict[str, str]) -> Signature:
        left_out: tuple[str, ...] = ()
        if self._options.peek["ignore"]:
            names = (tag, *attributes)
            left_out = tuple(name for name in names if self._options.leaves_out(local_name(name)))
        signature = signature_of(tag, tuple(attributes), left_out)
        document = self._current[-1]
        if signature.element != "TIMEML" or document is not self.outside:
            document.signatures[tag, *attributes] = signature
            document.unused.names |= signature.unused_names
        return signature

    def _watch(self, signature: Signature, tag: str, attributes: dict[str, str]) -> None:
        is_in_link = self._link_depth > 0
        self._watched.append(
            _OpenElement(self.depth, signature, local_name(tag), attributes, [], is_in_link)
        )
        self._listen_to_innermost()

    def _listen_to_innermost(self) -> None:
        self._watched_depth = 0
        self._parser.CharacterDataHandler = None
        if self._watched:
            innermost = self._watched[-1]
            self._watched_depth = innermost.depth
            if innermost.signature.element != "TIMEML":
                self._parser.CharacterDataHandler = innermost.text.append

    def _end(self, _tag: str) -> None:
        depth = self.depth
        self.depth = depth - 1
        if depth == self._link_depth:
            self._link_depth = 0
        elif depth == self._watched_depth:
            self._close(self._watched.pop())
            self._listen_to_innermost()

    def _close(self, closed: _OpenElement) -> None:
        document = self._current[-1]
        text = "".join(closed.text).strip()
        unknown = _unknown(closed.signature, closed.attributes)
        if closed.signature.element == "TIMEML":
            self._current.pop().end = self.offset
        elif closed.signature.element in NAME_ELEMENTS:
            document.name = text
        elif closed.is_in_link:  # where an empty element is a flag
            stated = [*unknown.values(), text]
            document.unused.add("element", closed.name, list(filter(None, stated)) or "yes")
        else:  # its text is that of the document, whose numbers and dates are only words
            document.unused.add("element", closed.name, unknown)
            if len(text.split(maxsplit=_MAX_LISTED_IDS)) <= _MAX_LISTED_IDS:
                document.marked_texts.append((closed.name, text))
            if self._watched and self._watched[-1].signature.element in NAME_ELEMENTS:
                self._watched[-1].text.extend(closed.text)

    def _add_link(
        self, signature: Signature, attributes: dict[str, str], document: Document
    ) -> None:
        keys = signature.keys
        source = target = ""
        if signature.plain_ends:
            source_name, source_kind, target_name, target_kind = signature.plain_ends
            source, target = attributes[source_name], attributes[target_name]
        if source.isalnum() and target.isalnum():  # as nearly all are
            document.kinds[source] = source_kind
            document.kinds[target] = target_kind
        else:
            source = _end_of_link(SOURCE, signature.ends[SOURCE], attributes, document)
            target = _end_of_link(TARGET, signature.ends[TARGET], attributes, document)
        type = attributes[keys["reltype"]].strip() if "reltype" in keys else ""
        labels = self._labels
        label = labels.get(type) or label_of_type("relType", type, labels, self._calculus)
        name = attributes[keys["lid"]].strip() if "lid" in keys else None
        document.links.append(Link(source, label, target, name, self.line, self.offset))
        self._link_depth = self.depth


def _unknown(signature: Signature, attributes: dict[str, str]) -> dict[str, str]:
    """The values of the attributes that are neither used nor known to describe."""
    places = offsets(signature, attributes) if signature.unknown else {}
    return {local_name(name): attributes[name] for name in signature.unknown if name not in places}


def _end_of_link(
    side: int, candidates: list[tuple[str, Kind]], attributes: dict[str, str], document: Document
) -> str:
    name, kind = _choose_end(candidates, attributes)
    end = attributes.get(name, "").strip()
    if not end:
        wanted = " or ".join(END_ATTRIBUTES[kind][side] for kind in _STANDARD_KINDS)
        raise QcalcError(f"a TLINK needs either {wanted}")
    if end[0] == "#":  # ISO-TimeML points to an xml:id
        end = end[1:]
    document.kinds[end] = kind
    if len(candidates) > 1:
        ids = ((local_name(n), attributes[n].strip().removeprefix("#")) for n, _ in candidates)
        document.second_ends += [(attribute, id, end) for attribute, id in ids if id]
    return end


def _choose_end(candidates: list[tuple[str, Kind]], attributes: dict[str, str]) -> tuple[str, Kind]:
    """The attribute that names a link's end, and its kind; no name if that is in doubt."""
    given = [(name, kind) for name, kind in candidates if attributes[name].strip()]
    if len(given) != 1:  # some tools repeat an end in another spelling
        given = [(name, kind) for name, kind in given if kind in _STANDARD_KINDS]
    return given[0] if len(given) == 1 else ("", Kind.UNSPECIFIED)


def _declare_event(keys: Mapping[str, str], attributes: dict[str, str], document: Document) -> None:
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


def _declare_time(keys: Mapping[str, str], attributes: dict[str, str], document: Document) -> None:
    values = {key: attributes[name].strip() for key, name in keys.items()}
    time = values.get("tid") or values.get("id", "")
    if time:
        document.times.append(time)
    value = values.get("value", "")
    if value or any(map(values.get, TIME_ANCHORS)):
        is_shifted = values.get("mod", "").upper() not in ("", "NONE", "NA")
        is_plain = not is_shifted and values.get("type", "").upper() not in _UNPLACED_TYPES
        document.values.append((time, value if is_plain else ""))
