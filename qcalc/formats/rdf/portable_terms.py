"""Triples rewritten so that a strict parser reads them, and no IRI has a path of this machine."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cache
from itertools import takewhile
from operator import eq
from types import ModuleType
from typing import Any
from urllib.parse import quote, unquote
from uuid import uuid4

from qcalc.formats.rdf.terms import OWN_NAMESPACE, PORTABLE_LABEL, STANDARD_PREFIXES, TYPE, is_iri

LOCAL = "file:///"
_NEEDS_A_TAG = {STANDARD_PREFIXES["rdf"] + name for name in ("langString", "dirLangString")}


class PortableTerms:
    """IRIs near `base` become relative to it, except the input's `absolute` ones.

    Where the syntax has no relative IRIs, they go into our own namespace. Distinct resources stay
    distinct.
    """

    def __init__(
        self, oxigraph: ModuleType, format: str, base: str, absolute: Collection[str]
    ) -> None:
        self._oxigraph = oxigraph
        self._format = format
        self._base = base
        self._absolute_iris = absolute
        # pyoxigraph writes only absolute IRIs, so relative ones get a scheme to be cut off later.
        self.marker = f"x{uuid4().hex}:"
        self.has_relative = False
        self.renamed: set[str] = set()  # relative IRIs that the syntax cannot hold
        self.invalid: set[str] = set()  # invalid IRIs and language tags
        self.left_out: set[str] = set()  # properties that are no IRIs
        self._taken: set[str] = set()
        self._absolute_only: set[str] = set()
        self._node = cache(self._portable_node)
        self._blank = cache(lambda _: oxigraph.BlankNode())

    def rewritten(self, statements: list[Any]) -> list[Any]:
        """The statements are triples or quads."""
        self.left_out = {
            s.predicate.value for s in statements if not _has_scheme(s.predicate.value)
        }
        statements = [s for s in statements if s.predicate.value not in self.left_out]
        self._taken = set(iris_in(self._oxigraph, statements))
        if self._format in ("rdf", "jsonld"):  # where these become element names or keys
            self._absolute_only = {s.predicate.value for s in statements}
            classes = (s.object for s in statements if s.predicate.value == TYPE)
            self._absolute_only.update(iris_in(self._oxigraph, classes))
        return [type(statement)(*map(self._term, statement)) for statement in statements]

    def prefixes(self, prefixes: Mapping[str, str]) -> dict[str, str]:
        """The prefixes to write. Only Turtle's may be relative, and only before a fragment."""
        portable = {}
        for prefix, namespace in prefixes.items():
            if (relative := self._relative(namespace)) is None:
                portable[prefix] = namespace
            elif relative.endswith("#") and self._format in ("ttl", "trig"):
                portable[prefix] = self.marker + relative
        return portable

    def _term(self, term: Any) -> Any:
        oxigraph = self._oxigraph
        match term:
            case oxigraph.NamedNode():
                return self._node(term.value)
            case oxigraph.BlankNode():
                return term if re.fullmatch(PORTABLE_LABEL, term.value) else self._blank(term)
            case oxigraph.Literal():
                return self._literal(term)
            case oxigraph.Triple():
                return oxigraph.Triple(*map(self._term, term))
        return term  # the default graph

    def _literal(self, literal: Any) -> Any:
        new = self._oxigraph.Literal
        datatype = literal.datatype.value
        if datatype not in _NEEDS_A_TAG:
            return new(literal.value, datatype=self._node(datatype))
        try:
            new("", language=literal.language or "")
        except ValueError:
            self.invalid.add(f"@{literal.language or ''}")
            return new(literal.value)
        return literal

    def _portable_node(self, iri: str) -> Any:
        node = self._oxigraph.NamedNode
        if iri.startswith(OWN_NAMESPACE):  # as `term_for` holds an invalid IRI
            held = unquote(iri.removeprefix(OWN_NAMESPACE))
            if held.startswith(LOCAL) or (held in self._taken and not is_iri(self._oxigraph, held)):
                return self._node(held)
        valid = iri
        if not is_iri(self._oxigraph, iri):
            self.invalid.add(self._relative(iri) or iri)
            valid = _escaped(iri)
            if valid in self._taken or not is_iri(self._oxigraph, valid):
                return node(OWN_NAMESPACE + quote(self._relative(iri) or iri, safe=""))
            self._taken.add(valid)
        relative = None if iri in self._absolute_iris else self._relative(valid)
        if relative is None:
            return node(valid)
        if self._format in ("nt", "nq") or iri in self._absolute_only:
            self.renamed.add(relative)
            return node(OWN_NAMESPACE + quote(relative))
        self.has_relative = True
        return node(self.marker + relative)

    def _relative(self, iri: str) -> str | None:
        """None if the IRI has no folder in common with the base."""
        if not iri.startswith(LOCAL):
            return None
        path = re.split("[?#]", iri)[0]
        if path == self._base:
            return iri.removeprefix(path)
        here, there = (uri.removeprefix(LOCAL).split("/")[:-1] for uri in (self._base, path))
        common = [own for own, _ in takewhile(lambda two: eq(*two), zip(here, there, strict=False))]
        if here and not common:
            return None
        rest = iri.removeprefix(LOCAL + "".join(f"{folder}/" for folder in common))
        is_ambiguous = re.match(r"[^/?#]*:|[/?#]|$", rest)  # with a scheme, a root or the base
        return ("../" * (len(here) - len(common)) or ("./" if is_ambiguous else "")) + rest


def iris_in(oxigraph: ModuleType, terms: Iterable[Any]) -> Iterator[str]:
    """The IRIs among the terms, and within their triples, quads and datatypes."""
    for term in terms:
        if isinstance(term, oxigraph.NamedNode):
            yield term.value
        elif isinstance(term, oxigraph.Literal):
            yield term.datatype.value
        elif isinstance(term, oxigraph.Triple | oxigraph.Quad):
            yield from iris_in(oxigraph, term)


def _has_scheme(iri: str) -> bool:
    return bool(re.match(r"[A-Za-z][A-Za-z0-9+.-]*:", iri))


def _escaped(iri: str) -> str:
    """The IRI with percent escapes for the characters that RFC 3987 does not allow there."""
    start, sign, fragment = iri.partition("#")
    unfit = r"%(?![0-9A-Fa-f]{2})|[^\w%!$&'()*+,./:;=?@~-]"
    return sign.join(
        re.sub(unfit, lambda found: quote(found[0]), part)
        for part in ([start, fragment] if sign else [start])
    )
