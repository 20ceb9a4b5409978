"""The words that the events and times of an annotated document stand on.

Only `evaluate` needs them, so they are found by a walk of its own over the file's text.
"""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple
from xml.parsers import expat

from qcalc.formats.annotations import anafora
from qcalc.formats.annotations.annotated_text import Annotation
from qcalc.formats.annotations.timeml_signatures import Signature, offsets, signature_of
from qcalc.formats.syntax.xml_documents import XmlWalk, with_blank_declarations
from qcalc.model.read_options import ReadOptions

_EVENT, _TIME = "event", "time"


class Mention(NamedTuple):
    """A time with a function in its document, such as its creation, is known by that alone."""

    kind: str  # event, time, or such a function
    start: int
    end: int


class Mentions(NamedTuple):
    by_id: dict[str, Mention]
    # The words whose characters the mentions count. None if the text is in another file.
    words: list[str] | None


def mentions_of(annotation: Annotation) -> Mentions:
    return _of_file(annotation.format, annotation.file.text)[annotation.number - 1]


@lru_cache(maxsize=2)  # the two sides' files, which may hold many documents
def _of_file(format: str, text: str) -> list[Mentions]:
    walk = _TimemlWalk() if format == "timeml" else anafora.Collector(format, ReadOptions())
    walk.walk(with_blank_declarations(text, format))
    if isinstance(walk, _TimemlWalk):
        return [document.mentions() for document in (*walk.documents, walk.outside)]
    found = [Mentions({}, None) for _ in walk.documents]
    for mentions, document in zip(found, walk.documents, strict=True):
        for record in document.records:
            if places := list(map(int, re.findall("[0-9]{1,9}", record["span"]))):
                kind = _TIME if record["type"].upper() in anafora.TIMES else record["type"].lower()
                mentions.by_id[record["id"]] = Mention(kind, min(places), max(places))
    return found


class _Text:
    """A document's words and mentions. Blanks do not count, since tools lay a text out anew."""

    def __init__(self) -> None:
        self.words: list[str] = []
        self.length = 0
        self.body: tuple[int, int] | None = None  # the words in the element TEXT
        self.inline: dict[str, Mention] = {}
        self.standoff: dict[str, Mention] = {}  # mentions that point into the text by offsets
        self.functions: dict[str, Mention] = {}
        self.events: dict[str, str] = {}  # by instance

    def mentions(self) -> Mentions:
        """The mentions within the element TEXT, if there is one: tools drop what is around it."""
        first, last = self.body or (0, len(self.words))
        words = self.words[first:last]
        before = sum(map(len, self.words[:first]))
        length = sum(map(len, words))
        by_id = self.standoff or {
            id: Mention(kind, start - before, end - before)
            for id, (kind, start, end) in self.inline.items()
            if before <= start and end <= before + length
        }
        by_id |= self.functions
        by_id |= {id: by_id[event] for id, event in self.events.items() if event in by_id}
        return Mentions(by_id, None if self.standoff else words)


class _Start(NamedTuple):
    signature: Signature
    attributes: dict[str, str]
    words: int  # how many come before the element
    length: int


class _TimemlWalk(XmlWalk):
    def __init__(self) -> None:
        super().__init__("timeml")
        self.documents: list[_Text] = []
        self.outside = _Text()
        self._current = [self.outside]
        self._open: list[_Start] = []

    def set_handlers(self, parser: expat.XMLParserType) -> None:
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._add_words

    def _add_words(self, characters: str) -> None:
        words = re.findall(r"\w+|\S", characters)
        self._current[-1].words += words
        self._current[-1].length += sum(map(len, words))

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        signature = signature_of(tag, tuple(attributes))
        if signature.element == "TIMEML":
            self.documents.append(_Text())
            self._current.append(self.documents[-1])
        text = self._current[-1]
        self._open.append(_Start(signature, attributes, len(text.words), text.length))

    def _end(self, _tag: str) -> None:
        start = self._open.pop()
        text = self._current[-1]
        if start.signature.element == "TIMEML":
            self._current.pop()
        elif start.signature.element == "TEXT":
            text.body = (text.body[0] if text.body else start.words, len(text.words))
        elif start.signature.element in ("EVENT", "MAKEINSTANCE", "TIMEX3"):
            _note_mention(start, text)


def _note_mention(start: _Start, text: _Text) -> None:
    values = {key: start.attributes[name].strip() for key, name in start.signature.keys.items()}
    id = next(filter(None, map(values.get, ("eid", "tid", "eventid", "eiid", "id"))), "")
    if instance := values.get("eiid"):
        text.events[instance] = id
    if start.signature.element == "MAKEINSTANCE":
        return
    kind = _TIME if start.signature.element == "TIMEX3" else _EVENT
    if (function := values.get("functionindocument", "").upper()) not in ("", "NONE"):
        text.functions[id] = Mention(function, 0, 0)
    elif text.length > start.length:
        text.inline[id] = Mention(kind, start.length, text.length)
    elif places := offsets(start.signature, start.attributes):
        text.standoff[id] = Mention(kind, *places.values())
