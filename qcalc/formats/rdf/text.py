"""The text of an RDF file, and the checks of it that pyoxigraph does not make."""

from __future__ import annotations

import json
import os
import re
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from qcalc.errors import QcalcError, shorten
from qcalc.formats.rdf.terms import import_oxigraph, syntax_named
from qcalc.formats.reading import Reading
from qcalc.formats.syntax.json_values import MAX_NESTING, check_nesting

_XML_PREFIX = r"""xmlns:([\w.-]+)\s*=\s*["'](\w+:[^"'&\s<>]*)["']"""
# The tokens of Turtle that may hold brackets or quotes, as a lenient parser sees them.
_TOKEN = (
    rb"\#[^\r\n]*|\\.|(?P<opening><<\()|(?P<closing>\)>>)|<<|(?P<iri><[^>]*+>?)"
    rb'''|"""(?:[^"\\]++|\\.|"(?!""))*+(?:""")?'''
    rb"""|'''(?:[^'\\]++|\\.|'(?!''))*+(?:''')?"""
    rb"""|(?P<string>"(?:[^"\\]++|\\.)*+"?|'(?:[^'\\]++|\\.)*+'?)"""
)
# An IRI that runs on into another line, or into the next IRI, has lost its bracket.
_RUNS_ON = rb"[\r\n][ \t]*+[^\s>]|[\s,;]<|[^>]\Z"


class RdfText(NamedTuple):
    """All that it takes to parse a file again."""

    text: bytes
    format: str
    base: str
    is_valid: bool = False  # a strict parser has read it

    def parser(self, *, strict: bool = False) -> Any:
        oxigraph = import_oxigraph("reading RDF")
        syntax = syntax_named(oxigraph, self.format)
        return oxigraph.parse(self.text, syntax, base_iri=self.base, lenient=not strict)

    def first_error(self) -> SyntaxError | None:
        try:
            deque(self.parser(strict=True), maxlen=0)
        except SyntaxError as error:
            return error
        return None

    def tokens(self) -> Iterator[re.Match[bytes]]:
        """The tokens of Turtle, TriG, N-Triples or N-Quads."""
        return re.finditer(_TOKEN, self.text, re.DOTALL)

    def place(self, offset: int) -> tuple[int, int]:
        start = self.text.rfind(b"\n", 0, offset) + 1
        return self.text.count(b"\n", 0, start) + 1, len(self.text[start:offset].decode()) + 1


def full_path(path: str | Path) -> Path:
    """The absolute path without `..`. Links are not followed, as they are not in an IRI."""
    return Path(os.path.normpath(Path(path).absolute()))


def checked_text(reading: Reading) -> tuple[RdfText, dict[str, str] | None]:
    """The file, unless it is nested too deeply to parse; and its prefixes, if it is XML."""
    text = _whole_xml(reading) if reading.format == "rdf" else reading.source.text()
    base = full_path(reading.file).as_uri()
    whole = RdfText(text.encode("utf-8", "replace"), reading.format, base)
    if reading.format == "rdf":
        return whole, dict(re.findall(_XML_PREFIX, text))
    if reading.format == "jsonld":
        check_nesting(text, reading.file)
        _check_contexts(text, reading.file)
    else:
        _check_triple_terms(whole, reading.file)
    return whole, None


def check_closed(text: RdfText, reading: Reading, last_line: int | None = None) -> None:
    """Find the lines that a lenient parser would take for part of an IRI or of a string."""
    if text.format == "rdf":
        return
    has_guessed = False
    runs_on = re.compile(_RUNS_ON).search
    for token in text.tokens():
        if token["iri"] and runs_on(token[0]):
            line, column = text.place(token.start())
            if last_line is None or line <= last_line:
                start = shorten(token[0].split()[0].decode())
                message = f"the IRI {start} is not closed; end it with '>'"
                raise QcalcError(message, reading.file, line, column)
            return
        if token["string"] and b"\n" in token[0] and last_line is None and not has_guessed:
            message = 'a string runs over several lines; close it, or put it between """ and """'
            reading.diagnostics.guess(message, text.place(token.start())[0])
            has_guessed = True


def _whole_xml(reading: Reading) -> str:
    """The XML, checked to be complete: pyoxigraph accepts a document that is cut off."""
    from qcalc.formats.syntax.xml_documents import XmlWalk, check_entities, xml_text

    text = xml_text(reading.source)
    check_entities(text, reading.file)
    XmlWalk(reading.file).walk(text)
    return text


def _check_triple_terms(text: RdfText, file: str) -> None:
    """Limit the nesting of triple terms, the only brackets that pyoxigraph parses recursively."""
    if text.text.count(b"<<(") <= MAX_NESTING:
        return
    depth = 0
    for token in text.tokens():
        depth += bool(token["opening"]) - bool(token["closing"])
        if depth > MAX_NESTING:
            message = f"triple terms are nested more than {MAX_NESTING} deep"
            raise QcalcError(message, file, *text.place(token.start()))


def _check_contexts(text: str, file: str) -> None:
    """Limit chains of definitions in a JSON-LD context, which pyoxigraph follows recursively."""
    decode = json.JSONDecoder().raw_decode
    for key in re.finditer(r'"@context"\s*:\s*', text):
        with suppress(ValueError):  # the parser reports malformed JSON
            value, _ = decode(text, key.end())
            contexts = value if isinstance(value, list) else [value]
            if any(isinstance(c, dict) and _has_long_chain(c) for c in contexts):
                message = f"the terms of a context define each other more than {MAX_NESTING} deep"
                raise QcalcError(message, file, text.count("\n", 0, key.start()) + 1)


def _has_long_chain(context: Mapping[str, object]) -> bool:
    def mentioned(term: str) -> set[str]:
        definition = context[term]
        parts = definition.values() if isinstance(definition, dict) else [definition]
        texts = [part for part in (term, *parts) if isinstance(part, str)]
        return {*texts, *(text.partition(":")[0] for text in texts)} - {term}

    if len(context) <= MAX_NESTING:
        return False
    chained = {term: mentioned(term) for term in context}
    for _ in range(MAX_NESTING):
        chained = {term: own for term, own in chained.items() if any(t in chained for t in own)}
    return bool(chained)
