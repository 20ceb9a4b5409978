"""An RDF file as it was read, so that a repair can be written with all else in it."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple, cast

from qcalc.errors import warn
from qcalc.formats.rdf.rdf_statements import Rows
from qcalc.formats.rdf.rdf_text import RdfText
from qcalc.kernel.indices import picked
from qcalc.model.derived import selected
from qcalc.model.network import Network, provenance_of

_Key = tuple[Hashable, str | None, Hashable]  # a statement's source, name and target


class RdfDocument(NamedTuple):
    text: RdfText
    is_grouped: bool  # the same triple in another graph is another statement
    rows: Rows  # of the statements
    variables: Sequence[str]  # the names of their resources

    def places(self) -> dict[_Key, int]:
        """For each statement, where its triple comes in the file.

        Places survive parsing again, which the labels of blank nodes do not.
        """
        rows = self.rows
        names = picked([meaning.name for meaning in rows.meanings], rows.kinds)
        sources = picked(self.variables, rows.sources)
        targets = picked(self.variables, rows.targets)
        return dict(zip(zip(sources, names, targets, strict=True), rows.orders, strict=True))


def are_repairs_of_one_file(networks: Sequence[Network]) -> bool:
    if not all(
        isinstance(provenance_of(n).document, RdfDocument) and provenance_of(n).dropped is not None
        for n in networks
    ):
        return False
    return len({_document(network).text for network in networks}) == 1


def source_text(repairs: Sequence[Network]) -> RdfText:
    return _document(repairs[0]).text


def kept_triples(repairs: Sequence[Network], with_graphs: bool) -> list[Any]:
    """The file's triples, or quads, but for those whose statements are gone."""
    document = _document(repairs[0])
    quads = list(document.text.parser())

    def said(quad: Any) -> Any:
        return quad if document.is_grouped else quad.triple

    gone = {said(quads[place]) for network in repairs for place in _dropped_places(network)}
    kept = [quad for quad in quads if said(quad) not in gone]
    if with_graphs:
        return kept
    if any(hasattr(quad.graph_name, "value") for quad in kept):
        warn(repairs[0].file, "the named graphs were merged; TriG, N-Quads and JSON-LD keep them")
    return [quad.triple for quad in kept]


def added_statements(network: Network) -> Network:
    """Those that are neither from the file nor measured."""
    from qcalc.model.origins import MEASURED

    read = _document(network).places()
    keys = enumerate(_keys(network))
    return selected(network, [i for i, key in keys if key not in read and key[1] != MEASURED.name])


def _dropped_places(network: Network) -> Iterator[int]:
    left = set(_keys(network))
    return (place for key, place in _document(network).places().items() if key not in left)


def _keys(network: Network) -> Iterator[_Key]:
    return ((statement.source, statement.name, statement.target) for statement in network)


def _document(network: Network) -> RdfDocument:
    return cast("RdfDocument", provenance_of(network).document)
