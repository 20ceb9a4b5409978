"""Whether a column, property or key that no reader used could bear on the answer.

Its values decide: numbers, dates, shapes, yes or no, and the names of variables or relations could,
under any heading but that of a description. Some headings could, whatever stands under them.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from typing import NamedTuple

from qcalc.errors import QcalcError, shorten
from qcalc.formats.relation_names import RelationNames, TableNames
from qcalc.model.diagnostics import Diagnostics
from qcalc.model.network import Network
from qcalc.model.read_options import ReadOptions

# A heading describes its row if its last word is one of these, as in "task owner".
_DESCRIPTIONS = frozenset(
    """
    abstract annotator assignee author budget category citation code color colour comment complete
    contact copyright cost creator department description details doi email evidence explanation
    fill generator homepage icon image isbn justification keywords lang language licence license
    mail manager memo note opacity organisation organization owner page percent phone photo price
    priority progress publisher quote rationale reason ref reference remark reporter resource
    responsible reviewer schema sentence snippet status stroke style summary tag team text uri url
    uuid version wbs website wikidata wikipedia
    """.split()  # noqa: SIM905
)
# Whole headings, without case or punctuation: numbers of rows, and what GIS programs add.
_BOOKKEEPING = re.compile(
    r"(row|line|record|unique|task|activity|issue|object|global|ogc|feature|statement)?"
    r"(f?id|gid|key|no|nr|num|number|index)|row|line|unnamed\d+|assignedto|shape(area|leng(th)?)"
    r"|(created|modified|updated)(at|on|by)?"
)
_TELLING_HEADINGS = {
    "has dates or geometry": re.compile(
        r"(source|target|from|to)?(start|end|begin|finish)?(date|time|datetime|timestamp|year)?"
        r"|(time)?zone|tz|duration|(the)?geom(etry)?|wkt|wkb|geojson|shape|coordinates|bbox"
        r"|lat(itude)?|lon(gitude)?|lng"
    ),
    "may state relations": re.compile(
        r"predecessors?|successors?|dependenc(y|ies)|dependson|parent|partof|before|after"
        r"|(is)?(not|negated|negation|polarity|inverse|reversed|fixed)|rel(ation)?\d"
    ),
}

_YES_OR_NO = frozenset("yes no y n true false t f x ✓ ✔ ✗ ✘ pos neg not".split())  # noqa: SIM905
_NOTHING = frozenset(["", "-", "–", "—", "?", "na", "n/a", "none", "null", "nan"])
# The words that a number or a date may have in it.
_QUANTITY_WORD = re.compile(
    r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}"
    r"|(year|yr|week|wk|day|hour|hr|minute|min|second|sec|meter|metre|mile)s?|centur(y|ies)"
    r"|[a-z]|st|nd|rd|th|am|pm|utc|gmt|bce?|ad|ce|bp|[km]a|ca|circa|about|to|of|at|[kcm]m|ms|pt"
    r"|dt|[fs][fs]|inf"
)
_CODE = re.compile(r"[a-z][-_]?\d+")  # as A1 or e12, unless it is the name of a variable
_GEOMETRY_OR_ZONE = re.compile(
    r"(srid=\d+;)?(multi)?(point|linestring|polygon|geometrycollection)\s*[zm]*\s*\(.*"
    r"|(africa|america|antarctica|asia|atlantic|australia|europe|indian|pacific|etc)/\S+",
    re.DOTALL,
)
_PROSE_WORDS = 4  # or more
_LONGEST_VALUE = 200  # characters; more is prose, or a shape
_SEPARATOR = re.compile(r"\s*[,;|]\s*")


class Names(NamedTuple):
    """What the text of a value may name."""

    variables: Container[object] = ()
    is_relation: Callable[[str], bool] = lambda _: False

    @classmethod
    def of(cls, *networks: Network) -> Names:
        variables = {str(v) for network in networks for v in network.variables}
        calculi = dict.fromkeys(network.calculus for network in networks)
        known = [TableNames(RelationNames(calculus, {})) for calculus in calculi]
        return cls(variables, lambda text: any(_is_label(names, text) for names in known))


def report_unused_fields(
    fields: Mapping[str, Iterable[object]],
    noun: str,
    names: Names,
    options: ReadOptions,
    diagnostics: Diagnostics,
    *,
    in_all: bool = False,
) -> None:
    """`fields` has the values under each name; `noun` is as "value of the property"."""
    for field, given in fields.items():
        values = [value for value in given if value is not None and value != ""]
        reason = None if options.leaves_out(field) else bearing(field, values, names)
        what = f"{noun} {shorten(field)}, which {reason}"
        diagnostics.unused(field, what, len(values) if reason else 0, in_all=in_all)


def bearing(heading: str, values: Iterable[object], names: Names) -> str | None:
    """Why a field could bear on the answer, as in "has numbers or dates"; or None.

    Values are text, numbers, dates, or lists and mappings of those. The caller leaves out a value
    that only repeats the name of its own object.
    """
    if is_description(heading):
        return None
    texts = set(_texts(values))
    texts -= {text for text in texts if text.casefold() in _NOTHING}
    if not texts:
        return None
    key = re.sub(r"[\W_]", "", heading.casefold())
    for reason, pattern in _TELLING_HEADINGS.items():
        if key and pattern.fullmatch(key):
            return reason
    if found := next(filter(None, (_kind_of_name(text, names) for text in sorted(texts))), None):
        return found
    kinds = list(filter(None, map(_kind_of_value, sorted(texts))))
    prose = sum(len(text.split()) >= _PROSE_WORDS for text in texts)
    return kinds[0] if kinds and 2 * prose <= len(texts) + len(kinds) else None


def is_description(heading: str) -> bool:
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold())
    if words and not _DESCRIPTIONS.isdisjoint({words[-1], words[-1].removesuffix("s")}):
        return True
    return heading == "#" or bool(_BOOKKEEPING.fullmatch(re.sub(r"[\W_]", "", heading.casefold())))


def _texts(values: Iterable[object]) -> Iterator[str]:
    waiting = list(values)  # no depth of nesting uses the stack
    while waiting:
        value = waiting.pop()
        if isinstance(value, Mapping):
            waiting += [item for key, item in value.items() if not is_description(str(key))]
        elif isinstance(value, list | tuple):
            waiting += value
        elif value is not None:
            yield str(value).strip()


def _kind_of_name(text: str, names: Names) -> str | None:
    if len(text) > _LONGEST_VALUE or _kind_of_value(text):
        return None
    if text in names.variables or any(part in names.variables for part in _SEPARATOR.split(text)):
        return "names variables"
    return "names relations" if names.is_relation(text) else None


def _kind_of_value(text: str) -> str | None:
    folded = text.casefold()
    if folded in _YES_OR_NO:
        return "says yes or no"
    if _GEOMETRY_OR_ZONE.fullmatch(folded):
        return "has dates or geometry"
    if len(text) > _LONGEST_VALUE or not re.search(r"\d", text) or _CODE.fullmatch(folded):
        return None
    words = re.findall(r"[^\W\d_]+", folded)
    return "has numbers or dates" if all(map(_QUANTITY_WORD.fullmatch, words)) else None


def _is_label(names: TableNames, text: str) -> bool:
    try:
        return bool(names.label(text))
    except QcalcError:
        return False
