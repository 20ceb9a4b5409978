"""Writes an annotated document back as it was read, less some links and with others."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

from qcalc.errors import QcalcError, counted, warn
from qcalc.formats.annotations.annotated_text import Annotation
from qcalc.formats.annotations.link_changes import NewLink, changes
from qcalc.formats.annotations.timeml_signatures import END_ATTRIBUTES, Kind
from qcalc.formats.syntax.xml_documents import declared_as_utf8, element_end, escaped
from qcalc.formats.vocabulary import bundled_vocabulary
from qcalc.model.diagnostics import some_of
from qcalc.model.network import Network, calculus_of, provenance_of

_WAY_OUT = "write another format, such as qcn or csv"
_PREFIX = re.compile(rb"</([^\s:>]+:)?")


class _Edit(NamedTuple):
    start: int  # offsets in the text as UTF-8
    end: int
    text: str = ""


def write(networks: Iterable[Network], format: str, _folder: Path) -> Iterator[str]:
    documents = [(network, _annotation_of(network, format)) for network in networks]
    if not documents:
        raise QcalcError(f"there is no network to write as {format}")
    network, first = documents[0]
    if any(annotation.file != first.file for _, annotation in documents):
        raise QcalcError(f"{format} is written back one file at a time; give one, or {_WAY_OUT}")
    if len({annotation.number for _, annotation in documents}) < len(documents):
        raise QcalcError(f"a {format} document holds one network, not several; {_WAY_OUT}")
    if others := first.documents - len(documents):
        warn(network.file, f"left {counted(others, 'document')} unchanged, with no network here")
    data = first.file.text.encode()
    ids = _fresh_ids(first)
    edits = [edit for document in documents for edit in _edits(*document, data, ids)]
    text = declared_as_utf8(first.file.mark + _edited(data, edits))
    yield text.replace("\n", first.file.line_end)


def _annotation_of(network: Network, format: str) -> Annotation:
    annotation = provenance_of(network).document
    if not isinstance(annotation, Annotation) or annotation.format != format:
        cause = f"{format} is written only for a network that was read from one {format} document"
        raise QcalcError(f"{cause}; {_WAY_OUT}")
    vocabulary = bundled_vocabulary(format)
    if not vocabulary.fits(calculus_of(network)):
        cause = f"{format} links are relations of {vocabulary.calculus.name}"
        raise QcalcError(f"{cause}, not of {network.calculus.name}; {_WAY_OUT}")
    if unknown := [name for name in network.variables if name not in annotation.kinds]:
        raise QcalcError(f"the {format} document has no {some_of(unknown)}; {_WAY_OUT}")
    return annotation


def _fresh_ids(annotation: Annotation) -> Iterator[str]:
    """Ids for links, numbered on from the highest that is anywhere in the file."""
    if annotation.format == "timeml":
        taken = re.findall(r"\bl([0-9]{1,18})\b", annotation.file.text)
        before, after = "l", ""
    else:  # Anafora's are NUMBER@r@DOCUMENT@ANNOTATOR
        taken = re.findall(r"\b([0-9]{1,18})@r", annotation.file.text)
        found = re.search(r"[0-9]@[er](@[\w@.-]*)", annotation.file.text)
        before, after = "", "@r" + (found[1] if found else "")
    return (f"{before}{number}{after}" for number in count(max(map(int, taken), default=0) + 1))


def _edits(
    network: Network, annotation: Annotation, data: bytes, ids: Iterator[str]
) -> Iterator[_Edit]:
    removed, added, unstated = changes(network, annotation)
    if unstated:
        cause = f"{annotation.format} has no type of link for {unstated:,} of the labels"
        warn(network.file, f"{cause}, which are weakened or left out; qcn holds them all")
    for link in removed:
        yield _Edit(link.offset, element_end(data, link.offset))
    if not added:
        return
    # Links that are in no element TimeML have no closing tag to stand before.
    at = annotation.end or element_end(data, annotation.links[-1].offset)
    closing = _PREFIX.match(data, at) if annotation.end else None
    prefix = (closing[1] or b"").decode() if closing else ""
    element = _tlink if annotation.format == "timeml" else _relation
    lines = [element(link, escaped(next(ids)), prefix, annotation) + "\n" for link in added]
    yield _Edit(at, at, "".join(lines))


def _tlink(link: NewLink, id: str, prefix: str, annotation: Annotation) -> str:
    source_attribute, _ = END_ATTRIBUTES[Kind(annotation.kinds[link.source])]
    _, target_attribute = END_ATTRIBUTES[Kind(annotation.kinds[link.target])]
    source, type, target = map(escaped, link)
    ends = f'{source_attribute}="{source}" {target_attribute}="{target}"'
    return f'<{prefix}TLINK lid="{id}" relType="{type}" {ends}/>'


def _relation(link: NewLink, id: str, prefix: str, _annotation: Annotation) -> str:
    def element(name: str, *content: str) -> str:
        return f"<{prefix}{name}>{''.join(content)}</{prefix}{name}>"

    properties = map(element, ("Source", "Type", "Target"), map(escaped, link))
    return element(
        "relation",
        element("id", id),
        element("type", "TLINK"),
        element("parentsType", "TemporalRelations"),
        element("properties", *properties),
    )


def _edited(data: bytes, edits: Iterable[_Edit]) -> str:
    pieces = []
    done = 0
    for start, end, text in sorted(edits):
        pieces += [data[done:start].decode(), text]
        done = max(done, end)
    return "".join(pieces) + data[done:].decode()
