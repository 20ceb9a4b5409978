"""Names that stand for IRIs: prefixed, in angle brackets, or plainly web addresses."""

import re
from collections.abc import Mapping
from typing import TypeAlias

Prefixes: TypeAlias = Mapping[str, str]  # each with its namespace

_SCHEME = r"[A-Za-z][A-Za-z0-9+.-]*"
_BRACKETED = re.compile(rf"<({_SCHEME}:.*)>", re.DOTALL)
_PLAINLY_AN_IRI = re.compile(rf"{_SCHEME}://|(?:https?|urn|file):")
_WEB_ADDRESS = ("http://", "https://")  # the usual case, which needs no pattern


def iri_of(name: str, prefixes: Prefixes) -> str | None:
    """The IRI that a name stands for; None if it is mere text."""
    if name.startswith(_WEB_ADDRESS):
        return name
    prefix = prefix_of(name)
    if prefix is not None and prefix in prefixes:
        return prefixes[prefix] + name[len(prefix) + 1 :]
    if bracketed := _BRACKETED.fullmatch(name):
        return bracketed[1]
    return name if _PLAINLY_AN_IRI.match(name) else None


def prefix_of(name: str) -> str | None:
    """A name's prefix. As in JSON-LD, a colon before two slashes ends a scheme, not a prefix."""
    prefix, colon, rest = name.partition(":")
    return prefix if colon and not rest.startswith("//") else None


def name_of(iri: str, prefixes: Prefixes) -> str:
    """The shortest name that `iri_of` takes back to the IRI, with a prefix if one fits."""
    prefixed = [
        f"{prefix}:{iri.removeprefix(namespace)}"
        for prefix, namespace in prefixes.items()
        if iri.startswith(namespace)
    ]
    for name in (*sorted(prefixed, key=len), iri):
        if iri_of(name, prefixes) == iri:
            return name
    return f"<{iri}>"
