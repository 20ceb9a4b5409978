"""The temporal links of Anafora files, such as THYME's, as one Allen network for each document."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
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
from qcalc.formats.annotations.unused_markup import UnusedMarkup, is_syntax, local_name
from qcalc.formats.reading import Reading
from qcalc.formats.syntax.xml_documents import XmlWalk, with_blank_declarations
from qcalc.model.diagnostics import some_of
from qcalc.model.network import Network, provenance_of
from qcalc.model.read_options import ReadOptions

_RECORDS = ("entity", "relation")
TIMES = ("TIMEX3", "DOCTIME", "SECTIONTIME")
_PLACED_CLASSES = ("", "DATE", "TIME")
_CONTAINERS = ("data", "annotations")
# The properties of Anafora, THYME and RED for bookkeeping and for grammar, which order nothing.
_BOOKKEEPING = ("id", "span", "parentstype", "savetime", "progress", "schema", "path", "protocol")
_GRAMMAR = ("type", "degree", "polarity", "contextualmodality", "contextualaspect", "permanence")
# The values of RED's properties that leave a link as it is. Others deny it, or put it in doubt.
_AFFIRMING = {"polarity": "POS", "contextualmodality": "ACTUAL"}


def read(reading: Reading) -> Iterator[Network]:
    calculus, labels = calculus_and_labels(reading, "Anafora")
    file = file_text(reading.source)
    collector = Collector(reading.file, reading.options)
    collector.walk(with_blank_declarations(file.text, reading.file))
    count = len(collector.documents)
    if not count:
        raise QcalcError("this XML has no element annotations", reading.file, 1)
    ids = (id for document in collector.documents for id in document.ids())
    collector.around.report(reading, Network(as_calculus(calculus)), ids, labels, in_all=True)
    for number, document in enumerate(collector.documents, 1):
        stated = reading.new_network(calculus, "" if count == 1 else str(number))
        links = _links(document, calculus, labels, reading)
        for link in links:
            stated.add(link.source, link.label, link.target, name=link.name, line=link.line)
        values = _declare_entities(document, stated, reading)
        network, measured = with_values(stated, values, document.unused, reading)
        document.unused.report(reading, network, document.ids(), labels)
        kinds = dict.fromkeys(map(str, stated.variables), "entity")
        provenance_of(network).document = Annotation(
            "anafora", file, number, count, links, document.end, labels, kinds, measured
        )
        yield network


class _Record:
    """An entity or a relation."""

    def __init__(self, element: str, line: int, offset: int) -> None:
        self.element = element
        self.line = line
        self.offset = offset
        self.fields: dict[str, list[str]] = {}  # by path in lower case, such as properties/source
        self.names: dict[str, str] = {}  # the last element of each path, as the file spells it

    def __getitem__(self, path: str) -> str:
        return self.fields.get(path, [""])[0]

    def others(self, *used: str) -> Iterator[tuple[str, str]]:
        """Each name and text that is not the first at one of the paths."""
        for path, texts in self.fields.items():
            name = self.names[path]
            yield from ((name, text) for text in (texts[1:] if path in used else texts))


class _Document:
    def __init__(self) -> None:
        self.records: list[_Record] = []
        self.end = 0
        self.unused = UnusedMarkup()

    def ids(self) -> Iterator[str]:
        return (record["id"] for record in self.records if record.element == "entity")


def _links(
    document: _Document, calculus: Definition, labels: Mapping[str, str], reading: Reading
) -> list[Link]:
    links = []
    paths = [f"properties/{part}" for part in ("source", "type", "target")]
    for record in document.records:
        if record.element != "relation":
            continue
        kind = record["type"]
        match kind.upper(), [record.fields.get(path, []) for path in paths]:
            case "TLINK", _ if reading.options.leaves_out(kind):
                document.unused.names[kind] = None
            case "TLINK", [[source], [type], [target]]:
                try:
                    label = label_of_type("Type", type.upper(), labels, calculus)
                except QcalcError as error:
                    raise QcalcError(error.message, reading.file, record.line) from None
                name = record["id"] or None
                links.append(Link(source, label, target, name, record.line, record.offset))
                for name, text in record.others("id", "type", *paths):
                    _note_property_of_link(name, text, document.unused)
            case "TLINK", _:
                reading.diagnostics.ignore("TLINK without exactly one Source, Type and Target")
            case _:
                what = f"relation {kind or 'without a type'}"
                document.unused.add_relevant(kind or "relation", what)
    return links


def _note_property_of_link(name: str, text: str, unused: UnusedMarkup) -> None:
    affirming = _AFFIRMING.get(name.lower())
    if affirming and text.upper() != affirming:
        unused.add_relevant(name, f"{name} of a TLINK that is not {affirming}")
    else:
        unused.add("property", name, None if affirming else _unless_bookkeeping(name, text))


def _unless_bookkeeping(name: str, text: str) -> str | None:
    return None if name.lower() in _BOOKKEEPING else text


def _declare_entities(
    document: _Document, network: Network, reading: Reading
) -> list[tuple[str, str]]:
    """Add the events and times as variables, and return the times' values."""
    entities = [record for record in document.records if record.element == "entity"]
    counts = Counter(entity["id"] for entity in entities if entity["id"])
    if repeated := [name for name, count in counts.items() if count > 1]:
        message = f"ids that are declared twice count as one variable each: {some_of(repeated)}"
        reading.diagnostics.guess(message)
    undeclared = [end for end in network.variables if end not in counts]
    if undeclared and entities:  # some files are nothing but links
        message = f"links refer to ids that nothing declares: {some_of(undeclared)}"
        reading.diagnostics.guess(message)
    values = []
    for entity in entities:
        type = entity["type"].upper()
        if entity["id"] and type in ("EVENT", *TIMES):
            network.variables.intern(entity["id"])
        if type in TIMES and entity["properties/value"]:
            is_placed = entity["properties/class"].upper() in _PLACED_CLASSES
            is_plain = is_placed and not entity["properties/mod"]
            values.append((entity["id"], entity["properties/value"] if is_plain else ""))
        _note_unused_of_entity(entity, entity["id"] in network.variables, document.unused)
    return values


def _note_unused_of_entity(entity: _Record, is_variable: bool, unused: UnusedMarkup) -> None:
    if not is_variable:
        unused.names[entity["type"] or "entity"] = None
    is_time = entity["type"].upper() in TIMES
    of_times = ("properties/value", "properties/class", "properties/mod") if is_time else ()
    for name, text in entity.others("id", "type", *of_times):
        if name.lower() == "doctimerel":
            unused.add_relevant(name, "DocTimeRel of an event")
        else:
            value = None if name.lower() in _GRAMMAR else _unless_bookkeeping(name, text)
            unused.add("property", name, value)


class Collector(XmlWalk):
    def __init__(self, file: str, options: ReadOptions) -> None:
        super().__init__(file)
        self.documents: list[_Document] = []
        self.around = UnusedMarkup()  # what lies in no document
        self._options = options
        self._document: _Document | None = None
        self._record: _Record | None = None
        self._path: list[str] = []  # within the record
        self._text: list[str] = []

    @property
    def _unused(self) -> UnusedMarkup:
        return self._document.unused if self._document else self.around

    def set_handlers(self, parser: expat.XMLParserType) -> None:
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = self.refuse_entity

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self.enter()
        element = local_name(tag).lower()
        self._text.clear()
        if self._record:
            self._path.append(element)
        elif element == "annotations":
            self._document = _Document()
            self.documents.append(self._document)
        elif element in _RECORDS:
            if self._document is None:
                message = f"this {element} is outside the element annotations; move or remove it"
                raise QcalcError(message, self.file, self.line)
            self._record = _Record(element, self.line, self.offset)
            self._document.records.append(self._record)
        for attribute, value in attributes.items():
            if not is_syntax(attribute):
                name = local_name(attribute)
                self._unused.add("attribute", name, _unless_bookkeeping(name, value))

    def _end(self, tag: str) -> None:
        self.leave()
        name = local_name(tag)
        text = "".join(self._text).strip()
        self._text.clear()
        if self._record and self._path:
            # An event's Type can be left out, but not those that say what a record or a link is.
            if text and name.lower() != "type" and self._options.leaves_out(name):
                self._unused.names[name] = None
            elif text:
                path = "/".join(self._path)
                self._record.fields.setdefault(path, []).append(text)
                self._record.names[path] = name
            self._path.pop()
        elif self._record:
            self._record = None
        elif self._document and name.lower() == "annotations":
            self._document.end = self.offset
            self._document = None
        elif name.lower() not in _CONTAINERS:
            self._unused.add("element", name, _unless_bookkeeping(name, text))
