"""Networks as GeoSPARQL, NeoGeo and OWL-Time statements."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple
from urllib.parse import quote

from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import within
from qcalc.errors import QcalcError, counted, shorten, warn
from qcalc.formats.rdf.document import (
    added_statements,
    are_repairs_of_one_file,
    document_of,
    kept_triples,
)
from qcalc.formats.rdf.portable_terms import LOCAL, PortableTerms, iris_in
from qcalc.formats.rdf.terms import (
    OWN_NAMESPACE,
    TYPE,
    import_oxigraph,
    is_iri,
    syntax_named,
    term_for,
)
from qcalc.formats.rdf.text import RdfText, full_path
from qcalc.formats.vocabulary import Vocabulary, bundled_vocabularies
from qcalc.model.diagnostics import some_of
from qcalc.model.merging import is_a_sort_of, relation_in
from qcalc.model.network import Network, calculus_of, statements_of

# A prefix that both Turtle and XML allow. Each allows some that the other does not.
_PORTABLE_PREFIX = re.compile(r"(?!xml)([A-Za-z]([\w.-]*[\w-])?)?", re.ASCII | re.IGNORECASE)


class _Property(NamedTuple):
    iri: str
    reversed: bool  # the triple's subject is the statement's target
    mask: int  # the label from the statement's source to its target


class _Encoding(NamedTuple):
    properties: list[_Property]
    exact: bool


def write(networks: Iterable[Network], format: str, folder: Path) -> Iterator[str]:
    oxigraph = import_oxigraph("writing RDF")
    several = list(networks)
    syntax = syntax_named(oxigraph, format)
    is_repair = are_repairs_of_one_file(several)
    in_own_graphs = is_repair and syntax.supports_datasets
    if len({network.calculus for network in several}) < len(several) and not in_own_graphs:
        raise QcalcError("RDF holds one network for each calculus; more would be merged")
    prefixes = _prefixes(oxigraph, several, with_empty=format in ("ttl", "trig"))
    source = document_of(several[0]).text if is_repair else None
    kept = kept_triples(several, syntax.supports_datasets) if is_repair else []
    unread = filter(len, map(added_statements, several)) if is_repair else several
    stated = [triple for network in unread for triple in _triples(oxigraph, network)]
    if in_own_graphs:
        stated = [oxigraph.Quad(*triple) for triple in stated]
    statements = list(dict.fromkeys(kept + stated))
    if source is None or (source.is_valid and format != "rdf"):
        text = _serialised(oxigraph, statements, format, prefixes)
        if LOCAL not in text and quote(LOCAL, safe="") not in text:
            yield text
            return

    anchor = _input_folder(several) or full_path(folder)
    if source:
        terms = PortableTerms(oxigraph, format, source.base, _absolute_iris(oxigraph, source))
    else:
        terms = PortableTerms(oxigraph, format, anchor.as_uri().removesuffix("/") + "/", ())
    text = _serialised(oxigraph, terms.rewritten(statements), format, terms.prefixes(prefixes))
    text = text.replace(terms.marker, "")
    if format == "rdf":
        _check_xml(text)
    _warn_of_changes(terms, several[0].file, syntax.name)
    if terms.has_relative and not source and anchor != full_path(folder):
        warn(several[0].file, "IRIs of files are written relative to the folder of the input")
    yield text


def _serialised(
    oxigraph: ModuleType, statements: list[Any], format: str, prefixes: dict[str, str]
) -> str:
    syntax = syntax_named(oxigraph, format)
    try:
        return str(oxigraph.serialize(statements, format=syntax, prefixes=prefixes), "utf-8")
    except (OSError, ValueError) as error:
        raise QcalcError(f"{syntax.name} cannot hold these triples: {error}") from None


def _input_folder(networks: list[Network]) -> Path | None:
    """The folder that holds the files of all the networks. A merged network has several files."""
    names = {name for network in networks for name in (network.file or "").split(" + ") if name}
    folders = [full_path(name).parent for name in names]
    return Path(os.path.commonpath(folders)) if folders else None


def _absolute_iris(oxigraph: ModuleType, source: RdfText) -> set[str]:
    """The IRIs that are the same whatever the base."""
    if b"file:" not in source.text:
        return set()
    return set(iris_in(oxigraph, source._replace(base="http://elsewhere.invalid/").parser()))


def _check_xml(text: str) -> None:
    """pyoxigraph writes control characters, and properties that end in no XML name, regardless."""
    from xml.parsers import expat

    try:
        expat.ParserCreate(namespace_separator=" ").Parse(text, True)
    except expat.ExpatError as error:
        line = shorten(text.split("\n")[error.lineno - 1].strip())
        raise QcalcError(f"RDF/XML cannot hold {line}; write Turtle instead") from None


def _warn_of_changes(terms: PortableTerms, file: str | None, syntax: str) -> None:
    changes = {
        "keys that are no IRIs make no triples, and are left out": terms.left_out,
        "invalid IRIs are escaped, and invalid language tags left out": terms.invalid,
        f"{syntax} cannot hold these relative IRIs, which go into {OWN_NAMESPACE}": terms.renamed,
    }
    for change, texts in changes.items():
        if texts:
            warn(file, f"{change} ({some_of(map(shorten, sorted(texts)), 3)})")


def _triples(oxigraph: ModuleType, network: Network) -> Iterator[Any]:
    calculus = calculus_of(network)
    encode = cache(partial(_encode, _properties(calculus), calculus))
    terms = [term_for(oxigraph, name, network.variables) for name in network.variables.as_text()]
    classes = _classes(calculus)
    weakened = 0
    for u, v, mask in statements_of(network).packed:
        if u == v and mask in classes:
            yield oxigraph.Triple(terms[u], *map(oxigraph.NamedNode, (TYPE, classes[mask])))
            continue
        encoding = encode(mask)
        weakened += not encoding.exact
        for property in encoding.properties:
            subject, value = (terms[v], terms[u]) if property.reversed else (terms[u], terms[v])
            yield oxigraph.Triple(subject, oxigraph.NamedNode(property.iri), value)
    if weakened:
        cause = f"RDF has no words for {counted(weakened, 'label')}"
        warn(network.file, f"{cause}; what follows from each was written")


def _vocabularies(calculus: Definition) -> list[Vocabulary]:
    """The vocabularies in which networks of the calculus are written."""
    return [
        vocabulary
        for vocabulary in bundled_vocabularies()
        if vocabulary.written
        and (
            set(vocabulary.calculus.base_relations) == set(calculus.base_relations)
            or is_a_sort_of(vocabulary.calculus, calculus)
        )
    ]


def _classes(calculus: Definition) -> dict[int, str]:
    """For the identity of each sort, the first class of that sort."""
    return {
        calculus.mask(sort): vocabulary.namespace + name
        for vocabulary in _vocabularies(calculus)
        for name, sort in reversed(list(vocabulary.sorts.items()))
        if sort in calculus.sorts
    }


def _properties(calculus: Definition) -> list[_Property]:
    """The calculus's properties in both directions, the strongest first."""
    forward = [
        _Property(v.namespace + name, False, relation_in(calculus, label, v.calculus).mask)
        for v in _vocabularies(calculus)
        for name, label in v.relations.items()
    ]
    # With sets as converses, a property from b to a is not implied by a label from a to b.
    if not forward or not calculus.algebra.has_single_converses:
        raise QcalcError(
            f"RDF is written for rcc8, allen and point_interval, not for {calculus.name}"
        )
    backward = [_Property(p.iri, True, calculus.algebra.converse(p.mask)) for p in forward]
    return sorted([*forward, *backward], key=lambda property: property.mask.bit_count())


def _encode(properties: list[_Property], calculus: Definition, mask: int) -> _Encoding:
    """The properties that together come closest to a label."""
    stated = calculus.algebra.universal
    chosen = []
    for property in properties:
        if within(mask, property.mask) and not within(stated, property.mask):
            stated &= property.mask
            chosen.append(property)
    return _Encoding(chosen, exact=stated == mask)


def _prefixes(oxigraph: ModuleType, networks: list[Network], with_empty: bool) -> dict[str, str]:
    """Prefixes only shorten what is written, so one that might not be read back is left out."""
    prefixes = {v.prefix: v.namespace for v in bundled_vocabularies() if v.written}
    for network in networks:
        for prefix, namespace in network.variables.prefixes.items():
            is_scheme = namespace == f"{prefix}:"
            is_portable = _PORTABLE_PREFIX.fullmatch(prefix) and (prefix or with_empty)
            if is_portable and not is_scheme and is_iri(oxigraph, namespace):
                prefixes[prefix] = namespace
    return prefixes
