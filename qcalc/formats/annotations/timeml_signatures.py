"""What the name of a TimeML element and those of its attributes tell, whatever their values."""

from __future__ import annotations

from collections.abc import Mapping
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from qcalc.formats.annotations.unused_markup import is_syntax, local_name


class Kind(StrEnum):
    """What a variable is, which decides how a link refers to it."""

    INSTANCE = "instance"
    TIME = "time"
    EVENT = "event"
    UNSPECIFIED = "unspecified"


# The attributes for a link's source and for its target. TimeML 1.2.1 has the first two pairs.
END_ATTRIBUTES = {
    Kind.INSTANCE: ("eventInstanceID", "relatedToEventInstance"),
    Kind.TIME: ("timeID", "relatedToTime"),
    Kind.EVENT: ("eventID", "relatedToEvent"),
    Kind.UNSPECIFIED: ("from", "to"),
}
_SPELLINGS = [*END_ATTRIBUTES.items(), (Kind.UNSPECIFIED, ("fromID", "toID"))]
SOURCE, TARGET = range(2)
NAME_ELEMENTS = ("DOCID", "DOCNO")
TIME_ANCHORS = ("beginpoint", "endpoint", "anchortimeid")

# The attributes that the reader uses, by element. An element that is not here is not used.
_OF_EVENTS = ("eid", "eiid", "id", "eventid")
_USED = {
    "EVENT": _OF_EVENTS,
    "MAKEINSTANCE": _OF_EVENTS,
    "TIMEX3": ("tid", "id", "value", "type", "mod", *TIME_ANCHORS),
    "TLINK": ("lid", "reltype", *(name.lower() for _, pair in _SPELLINGS for name in pair)),
    **dict.fromkeys(("TIMEML", "TEXT", "DCT", *NAME_ELEMENTS), ()),
}
# The attributes of TimeML 1.1 and 1.2.1, ISO-TimeML and Tarsqi for grammar and provenance. They
# order nothing: a negated event is linked as any other, and an SLINK is about modality.
_GRAMMAR = (
    "class stem form pred type tense aspect pos epos nf_morph vform mood polarity negation "
    "modality card cardinality signalid origin"
)
_DESCRIBING = {
    element: frozenset(names.split())
    for element, names in {
        "EVENT": _GRAMMAR,
        "MAKEINSTANCE": _GRAMMAR,
        "TIMEX3": "functionindocument temporalfunction valuefromfunction quant freq origin",
        "TLINK": "signalid origin syntax task",
        "SLINK": "lid reltype eventinstanceid eventid subordinatedeventinstance subordinatedevent "
        "from to fromid toid signalid origin syntax",
        "SIGNAL": "sid",
        "LEX": "pos lemma stem",
    }.items()
}


class Signature(NamedTuple):
    element: str  # in upper case, without a prefix; empty if it is left out
    keys: dict[str, str]  # the attributes by their names in lower case, without a prefix
    # The attributes that could name the source, and the target. The standard ones come first.
    ends: list[list[tuple[str, Kind]]]
    plain_ends: tuple[str, Kind, str, Kind] | None  # both ends, if each has one attribute
    is_used: bool
    is_other_link: bool
    unused_names: dict[str, None]  # the element's name, or else its attributes'
    unknown: list[str]  # the attributes that are neither used nor known to describe


# A corpus repeats a few shapes a great many times.
@lru_cache(maxsize=256)
def signature_of(
    tag: str, attributes: tuple[str, ...], left_out: tuple[str, ...] = ()
) -> Signature:
    """`left_out` has the names of the elements and attributes that are not to be read."""
    if tag in left_out:
        return Signature("", {}, [], None, True, False, {local_name(tag): None}, [])
    element = local_name(tag).upper()
    stated = [name for name in attributes if not is_syntax(name)]
    keys = {local_name(name).lower(): name for name in stated if name not in left_out}
    ends = [
        [(keys[key], kind) for kind, names in _SPELLINGS if (key := names[side].lower()) in keys]
        for side in (SOURCE, TARGET)
    ]
    is_used = element in _USED
    is_link = element.endswith("LINK") or "reltype" in keys
    used = {keys.get(key) for key in _USED.get(element, ())}
    unused = [name for name in stated if name not in used]
    known = {*left_out, *map(keys.get, _DESCRIBING.get(element, ()))}
    return Signature(
        element,
        keys,
        ends,
        (*ends[SOURCE][0], *ends[TARGET][0]) if list(map(len, ends)) == [1, 1] else None,
        is_used,
        is_other_link=is_link and not is_used and element != "SLINK",
        unused_names=dict.fromkeys(map(local_name, unused if is_used else [tag])),
        unknown=[name for name in unused if name not in known],
    )


def offsets(signature: Signature, attributes: Mapping[str, str]) -> dict[str, int]:
    """The two attributes by which markup that stands apart points into its text; or none."""
    keys = signature.keys
    names = [keys.get("begin") or keys.get("start", ""), keys.get("end", "")]
    texts = [attributes.get(name, "").strip() for name in names]
    if signature.element == "TLINK" or not all(t.isdecimal() and len(t) < 10 for t in texts):
        return {}
    return dict(zip(names, map(int, texts), strict=True))
