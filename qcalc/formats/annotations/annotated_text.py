"""What the readers of annotated text share, and what they keep for writing it back."""

from __future__ import annotations

from codecs import BOM_UTF8
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qcalc.algebra.calculus import relation_of
from qcalc.algebra.definition import Definition
from qcalc.errors import QcalcError, choose
from qcalc.formats.annotations.unused_markup import UnusedMarkup
from qcalc.formats.io.source import BYTE_ORDER_MARK, Source
from qcalc.formats.reading import Reading
from qcalc.formats.vocabulary import bundled_vocabulary
from qcalc.model.derived import emptied
from qcalc.model.network import Network

UNUSED_VALUE = "date or duration of a TIMEX3"


class Link(NamedTuple):
    source: str
    label: str
    target: str
    name: str | None
    line: int
    offset: int  # where its element starts, in the text as UTF-8


class FileText(NamedTuple):
    text: str  # with line feeds
    line_end: str
    mark: str  # the byte order mark, or empty


class Annotation(NamedTuple):
    """One document of a file: the `document` of its network."""

    format: str
    file: FileText
    number: int  # among the file's documents
    documents: int
    links: Sequence[Link]  # the links that became statements
    end: int  # the offset of the closing tag that links stand before
    labels: Mapping[str, str]  # by the name of a link's type
    kinds: Mapping[str, str]  # each variable's kind, in its format's own terms
    measured: Network | None


def file_text(source: Source) -> FileText:
    first_line, feed, _ = source.head.partition("\n")
    line_end = "\r\n" if feed and first_line.endswith("\r") else "\n"
    mark = BYTE_ORDER_MARK if source.start.startswith(BOM_UTF8) else ""
    return FileText(source.text(), line_end, mark)


def calculus_and_labels(reading: Reading, title: str) -> tuple[Definition, dict[str, str]]:
    """The calculus and each link type's label, from the format's mapping and the user's."""
    bundled = bundled_vocabulary(title.lower())
    if not bundled.fits(reading.calculus):
        raise QcalcError(f"{title} links are relations of {bundled.calculus.name}", reading.file)
    offered = [m for m in reading.mappings.offered if not m.namespace and bundled.fits(m.calculus)]
    calculus = reading.calculus or (offered or [bundled])[-1].calculus
    mappings = [bundled, *reading.mappings.take(lambda m: m in offered and m.fits(calculus))]
    labels = {name.upper(): label for m in mappings for name, label in m.relations.items()}
    return calculus, labels


def label_of_type(what: str, type: str, labels: Mapping[str, str], calculus: Definition) -> str:
    """A link's type may be several with bars between them, of which one holds."""
    if type in labels:
        return labels[type]
    alternatives = [labels[choose(what, part.strip(), labels)] for part in type.split("|")]
    if len(alternatives) == 1:
        return alternatives[0]
    return " ".join(
        dict.fromkeys(name for label in alternatives for name in relation_of(calculus, label))
    )


def with_values(
    stated: Network, values: Sequence[tuple[str, str]], unused: UnusedMarkup, reading: Reading
) -> tuple[Network, Network | None]:
    """The network with what `--measure` makes of the times' values, and that part alone.

    `values` has each time that is dated in any way, with an empty value if it is no plain date.
    """
    if not values:
        return stated, None
    if reading.options.leaves_out("value") or not reading.options.take["measure"]:
        unused.add_relevant("value", UNUSED_VALUE, len(values))
        return stated, None
    from qcalc.formats.annotations.timex_values import order_of_times, spans_of
    from qcalc.measure.facts import with_facts

    spans = spans_of(values)
    reading.diagnostics.ignore(UNUSED_VALUE, sum(time not in spans for time, _ in values))
    if not spans:
        return stated, None
    reading.measured = True
    measured = emptied(stated)
    for source, label, target in order_of_times(spans, reading.options.take_tolerance()):
        measured.add(source, label, target)
    return with_facts(measured, stated), measured
