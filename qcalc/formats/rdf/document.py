"""An RDF file as it was read, so that a repair can be written with all else in it."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple, cast

from qcalc.errors import warn
from qcalc.formats.rdf.statements import Rows
from qcalc.formats.rdf.text import RdfText
from qcalc.kernel.indices import picked
from qcalc.model.derived import selected
from qcalc.model.network import Network, provenance_of
from qcalc.model.origins import MEASURED

_Key = tuple[Hashable, str | None, Hashable]  # a statement's source, name and target


class RdfDocument(NamedTuple):
    text: RdfText
    is_grouped: bool  # the same triple in another graph is another statement
    rows: Rows
    variables: Sequence[str]  # the names of `rows.resources`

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
    provenances = map(provenance_of, networks)
    if not all(isinstance(p.document, RdfDocument) and p.dropped is not None for p in provenances):
        return False
    return len({document_of(network).text for network in networks}) == 1


def kept_triples(repairs: Sequence[Network], with_graphs: bool) -> list[Any]:
    """The file's triples, or quads, but for those whose statements are gone."""
    document = document_of(repairs[0])
    quads = list(document.text.parser())

    def key(quad: Any) -> Any:
        return quad if document.is_grouped else quad.triple

    gone = {key(quads[place]) for network in repairs for place in _dropped_places(network)}
    kept = [quad for quad in quads if key(quad) not in gone]
    if with_graphs:
        return kept
    if any(hasattr(quad.graph_name, "value") for quad in kept):
        warn(repairs[0].file, "the named graphs were merged; TriG, N-Quads and JSON-LD keep them")
    return [quad.triple for quad in kept]


def added_statements(network: Network) -> Network:
    """The statements that are neither from the file nor measured."""
    read = document_of(network).places()
    keys = enumerate(_keys(network))
    return selected(network, [i for i, key in keys if key not in read and key[1] != MEASURED.name])


def _dropped_places(network: Network) -> Iterator[int]:
    left = set(_keys(network))
    return (place for key, place in document_of(network).places().items() if key not in left)


def _keys(network: Network) -> Iterator[_Key]:
    return ((statement.source, statement.name, statement.target) for statement in network)


def document_of(network: Network) -> RdfDocument:
    return cast("RdfDocument", provenance_of(network).document)
