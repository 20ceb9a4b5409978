"""JSON text as values: one, or several in a row as in JSON Lines and RFC 8142's sequences."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from qcalc.errors import QcalcError, shorten
from qcalc.formats.io.source import Source
from qcalc.formats.syntax.json_entries import Abridged

_BETWEEN_VALUES = re.compile(r"\s*")  # Python counts the record separator as white space


def json_values(source: Source, *, has_constraints: bool = False) -> Iterator[Any]:
    """With `has_constraints`, a list under the key "constraints" may come as `PlainEntries`."""

    def as_object(members: list[tuple[str, Any]]) -> dict[str, Any]:
        made = dict(members)
        if len(made) < len(members):
            for key, count in Counter(key for key, _ in members).items():
                source.diagnostics.ignore(
                    f"earlier value of the repeated key {shorten(key)}", count - 1
                )
        return made

    text = source.text().rstrip()
    if not text:
        raise QcalcError("the file is empty; expected JSON", source.name, 1)
    parse_float = None
    if has_constraints and (abridged := Abridged(text)).lists:
        text = abridged.text
        parse_float = abridged.parse_float
    decoder = json.JSONDecoder(object_pairs_hook=as_object, parse_float=parse_float)
    position = 0
    while position < len(text):
        gap = _BETWEEN_VALUES.match(text, position)
        try:
            value, position = decoder.raw_decode(text, gap.end() if gap else position)
        except json.JSONDecodeError as error:
            at_end = error.pos >= len(text)
            cause = "the file is cut off" if at_end else f"this is not JSON: {error.msg}"
            raise QcalcError(cause, source.name, error.lineno, error.colno) from None
        except (RecursionError, ValueError):
            cause = "the JSON is nested too deeply, or a number too long"
            raise QcalcError(cause, source.name) from None
        yield value
