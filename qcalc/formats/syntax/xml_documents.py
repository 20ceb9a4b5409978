"""XML text checked to its end: one document, or several joined end to end."""

import re
from xml.parsers import expat

from qcalc.errors import QcalcError
from qcalc.formats.io.source import Source

MAX_DEPTH = 10_000  # The time that pyoxigraph takes grows with the square of the depth.

_DECLARATION = re.compile(r"<\?xml\s[^>]*\?>")
_ENTITY = re.compile(r"<!ENTITY\b[^>]{0,2000}>?")
_PLAIN_ENTITY = re.compile(r"""<!ENTITY\s+[\w.-]+\s+("[^"&]*"|'[^'&]*')\s*>""")
# Only writers need the next two patterns, so they are compiled on use.
_MARKUP = (
    rb"<!--.*?-->|<!\[CDATA\[.*?]]>|<\?.*?\?>"
    rb"""|<(?P<closing>/)?(?P<tag>(?:[^>"']|"[^"]*"|'[^']*')+)>"""
)
_DECLARED_ENCODING = (
    r"<!--.*?-->|<!\[CDATA\[.*?]]>"
    r"""|(?P<before><\?xml\s[^>]*?encoding\s*=\s*["'])(?P<encoding>[\w.:-]+)"""
)
_NEXT_DOCUMENT = expat.errors.codes[expat.errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT]
_EARLY_END = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}


def xml_text(source: Source) -> str:
    """The text without its XML declarations, whose encoding has been applied."""
    text = _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), source.text())
    _require_content(text, source.name)
    return text


def with_blank_declarations(text: str, file: str) -> str:
    """Replace XML declarations by blanks, so that all else stays at its offset."""
    blanked = _DECLARATION.sub(lambda found: _blanks_for(found[0]), text)
    _require_content(blanked, file)
    return blanked


def _blanks_for(text: str) -> str:
    return "\n".join(" " * len(line.encode()) for line in text.split("\n"))


def _require_content(text: str, file: str) -> None:
    if not text or text.isspace():
        raise QcalcError("the file is empty; expected XML", file, 1)


def check_entities(text: str, file: str) -> None:
    """Refuse entities that name files or multiply each other. Namespaces may be abbreviated."""
    for entity in _ENTITY.finditer(text):
        if not _PLAIN_ENTITY.fullmatch(entity[0]):
            line = text.count("\n", 0, entity.start()) + 1
            raise QcalcError("only entities that stand for short, plain text are read", file, line)


class XmlWalk:
    """Refuses XML that is not well-formed, or nested too deeply.

    A subclass sets its handlers in `set_handlers`. They must keep `depth` as `enter` and `leave`
    do.
    """

    def __init__(self, file: str) -> None:
        self.file = file
        self._parser = expat.ParserCreate("utf-8")
        self._lines_before = 0  # lines before the document being parsed
        self._bytes_before = 0
        self.depth = 0

    @property
    def line(self) -> int:
        return self._lines_before + self._parser.CurrentLineNumber

    @property
    def place(self) -> tuple[int, int]:
        """The line and column that the parser is at."""
        return self.line, self._parser.CurrentColumnNumber + 1

    @property
    def offset(self) -> int:
        """Where the parser is, in the bytes of the text as UTF-8."""
        return self._bytes_before + self._parser.CurrentByteIndex

    def refuse_entity(self, *_: object) -> None:
        """A handler of entity declarations, for formats that have no use for them."""
        raise QcalcError("entity declarations are not read", self.file, self.line)

    def set_handlers(self, parser: expat.XMLParserType) -> None:
        """Set the handlers of a new parser."""
        parser.StartElementHandler = self.enter
        parser.EndElementHandler = self.leave

    def enter(self, _tag: str = "", _attributes: object = None) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.too_deep()

    def leave(self, _tag: str = "") -> None:
        self.depth -= 1

    def too_deep(self) -> QcalcError:
        message = f"elements are nested more than {MAX_DEPTH:,} deep"
        return QcalcError(message, self.file, *self.place)

    def walk(self, text: str) -> None:
        rest = memoryview(text.encode("utf-8", "replace"))
        while rest:
            self._parser = expat.ParserCreate("utf-8")
            self.set_handlers(self._parser)
            try:
                self._parser.Parse(rest, True)
                return
            except expat.ExpatError as error:
                if error.code != _NEXT_DOCUMENT:
                    raise self._syntax_error(error) from None
                rest = rest[self._parser.ErrorByteIndex :]
                self._bytes_before += self._parser.ErrorByteIndex
                self._lines_before += error.lineno - 1

    def _syntax_error(self, error: expat.ExpatError) -> QcalcError:
        cause = "the file is cut off" if error.code in _EARLY_END else expat.ErrorString(error.code)
        line = self._lines_before + error.lineno
        message = f"this is not well-formed XML: {cause}"
        return QcalcError(message, self.file, line, error.offset + 1)


def element_end(data: bytes, start: int) -> int:
    """The offset after the element that begins at `start`, in well-formed XML."""
    depth = 0
    for markup in re.compile(_MARKUP, re.DOTALL).finditer(data, start):
        if markup["closing"]:
            depth -= 1
        elif markup["tag"] and not markup["tag"].endswith(b"/"):
            depth += 1
        if depth == 0:
            return markup.end()
    raise AssertionError("the element was read, so it has an end")


def declared_as_utf8(text: str) -> str:
    """Correct each XML declaration that would be untrue of the text in UTF-8."""

    def corrected(found: re.Match[str]) -> str:
        if not found["encoding"] or _encodes_like_utf8(text, found["encoding"]):
            return found[0]
        return f"{found['before']}UTF-8"

    return re.sub(_DECLARED_ENCODING, corrected, text, flags=re.DOTALL)


def _encodes_like_utf8(text: str, encoding: str) -> bool:
    try:
        return text.encode(encoding) == text.encode()
    except (LookupError, UnicodeError):
        return False


def escaped(text: str) -> str:
    """Escape text for content or an attribute in double quotes, as ASCII for any encoding."""
    return re.sub(r"""[&<>"]|[^ -~]""", lambda found: f"&#{ord(found[0])};", text)
