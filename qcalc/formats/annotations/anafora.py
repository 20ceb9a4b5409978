"""The temporal links of Anafora files, such as THYME's, as one Allen network for each document."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from xml.parsers import expat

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
from qcalc.model.diagnostics import some_of
from qcalc.model.network import Network

_RECORDS = ("entity", "relation")
_TIMES = ("TIMEX3", "DOCTIME", "SECTIONTIME")
_PLACED_CLASSES = ("", "DATE", "TIME")


def read(reading: Reading) -> Iterator[Network]:
    calculus, labels = calculus_and_labels(reading, "Anafora")
    file = file_text(reading.source)
    collector = _Collector(reading.file)
    collector.walk(with_blank_declarations(file.text, reading.file))
    count = len(collector.documents)
    if not count:
        raise QcalcError("this XML has no element annotations", reading.file, 1)
    for number, document in enumerate(collector.documents, 1):
        stated = reading.new_network(calculus, "" if count == 1 else str(number))
        links = _links(document, labels, reading)
        for link in links:
            stated.add(link.source, link.label, link.target, name=link.name, line=link.line)
        values = _declare_entities(document, stated, reading)
        network, measured = with_values(stated, values, reading)
        kinds = dict.fromkeys(map(str, stated.variables), "entity")
        network.keep_document(
            Annotation("anafora", file, number, count, links, document.end, labels, kinds, measured)
        )
        yield network


class _Record:
    """An entity or a relation."""

    def __init__(self, element: str, line: int, offset: int) -> None:
        self.element = element
        self.line = line
        self.offset = offset
        self.fields: dict[str, list[str]] = {}  # by path, such as properties/source

    def __getitem__(self, path: str) -> str:
        return self.fields.get(path, [""])[0]


class _Document:
    def __init__(self) -> None:
        self.records: list[_Record] = []
        self.end = 0


def _links(document: _Document, labels: Mapping[str, str], reading: Reading) -> list[Link]:
    links = []
    for record in document.records:
        if record.element != "relation":
            continue
        parts = [
            record.fields.get(f"properties/{part}", []) for part in ("source", "type", "target")
        ]
        match record["type"].upper(), parts:
            case "TLINK", [[source], [type], [target]]:
                try:
                    label = labels[choose("Type", type.upper(), labels)]
                except QcalcError as error:
                    raise QcalcError(error.message, reading.file, record.line) from None
                name = record["id"] or None
                links.append(Link(source, label, target, name, record.line, record.offset))
            case "TLINK", _:
                reading.diagnostics.ignore("TLINK without exactly one Source, Type and Target")
            case _:
                reading.diagnostics.ignore(f"relation {record['type'] or 'without a type'}")
    return links


def _declare_entities(
    document: _Document, network: Network, reading: Reading
) -> list[tuple[str, str]]:
    """Adds the events and times as variables, and returns the times' values."""
    entities = [record for record in document.records if record.element == "entity"]
    counts = Counter(entity["id"] for entity in entities if entity["id"])
    if repeated := [name for name, count in counts.items() if count > 1]:
        message = f"ids that are declared twice count as one variable each: {some_of(repeated)}"
        reading.diagnostics.guess(message)
    undeclared = [end for end in network.variables if end not in counts]
    if undeclared and entities:  # some files are nothing but links
        reading.diagnostics.guess(
            f"links refer to ids that nothing declares: {some_of(undeclared)}"
        )
    values = []
    for entity in entities:
        type = entity["type"].upper()
        if entity["id"] and type in ("EVENT", *_TIMES):
            network.variables.intern(entity["id"])
        if entity["properties/doctimerel"]:
            reading.diagnostics.ignore("DocTimeRel of an event")
        if type in _TIMES and entity["properties/value"]:
            is_placed = entity["properties/class"].upper() in _PLACED_CLASSES
            is_plain = is_placed and not entity["properties/mod"]
            values.append((entity["id"], entity["properties/value"] if is_plain else ""))
    return values


class _Collector(XmlWalk):
    def __init__(self, file: str) -> None:
        super().__init__(file)
        self.documents: list[_Document] = []
        self._document: _Document | None = None
        self._record: _Record | None = None
        self._path: list[str] = []  # within the record
        self._text: list[str] = []

    def listen(self, parser: expat.XMLParserType) -> None:
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = self.refuse_entity

    def _start(self, tag: str, _attributes: dict[str, str]) -> None:
        self.enter()
        element = _local_name(tag)
        self._text.clear()
        if self._record:
            self._path.append(element)
        elif element == "annotations":
            self._document = _Document()
            self.documents.append(self._document)
        elif element in _RECORDS:
            line, _column = self.place
            if self._document is None:
                message = f"this {element} is outside the element annotations; move or remove it"
                raise QcalcError(message, self.file, line)
            self._record = _Record(element, line, self.offset)
            self._document.records.append(self._record)

    def _end(self, tag: str) -> None:
        self.leave()
        if self._record and self._path:
            if text := "".join(self._text).strip():
                self._record.fields.setdefault("/".join(self._path), []).append(text)
            self._text.clear()
            self._path.pop()
        elif self._record:
            self._record = None
        elif self._document and _local_name(tag) == "annotations":
            self._document.end = self.offset
            self._document = None


def _local_name(tag: str) -> str:
    return tag.rpartition(":")[2].lower()
