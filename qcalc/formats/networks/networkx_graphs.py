"""Conversion of networks to and from networkx graphs."""

from contextlib import suppress
from typing import Any

from qcalc.algebra.calculus import Calculus
from qcalc.errors import QcalcError, import_extra
from qcalc.formats.calculi.loading import load_calculus
from qcalc.formats.networks.statement_kinds import require_binary
from qcalc.formats.unused_fields import KnownNames, report_unused_fields, values_by_key
from qcalc.model.diagnostics import Diagnostics
from qcalc.model.network import Network, calculus_of
from qcalc.model.origins import checked_score
from qcalc.model.preparation import prepare
from qcalc.model.read_options import ReadOptions


def to_networkx(network: Network) -> Any:
    """Turn a network into a graph. Needs the extra `networkx`.

    Args:
        network: A network of a binary calculus that has no variable None.

    Returns:
        A MultiDiGraph with an edge for each statement. Edges have `relation` (a tuple of names),
        `weight`, `name` and perhaps `score`. A variable's sort is a loop.

    Raises:
        QcalcError: If networkx is missing, the calculus is ternary, or a variable is None.

    Example:
        >>> [rooms] = qcalc.read_networks("examples/rooms.qcn")
        >>> qcalc.to_networkx(rooms)["house"]["garden"][0]["relation"]
        ('EC',)
    """
    networkx = import_extra("networkx", "networkx", "to_networkx")
    require_binary(calculus_of(network), "a networkx graph")
    if None in network.variables:
        raise QcalcError("networkx has no node None")
    graph = networkx.MultiDiGraph(name=network.name, calculus=network.calculus)
    if prefixes := network.variables.used_prefixes():
        graph.graph["prefixes"] = prefixes
    graph.add_nodes_from(network.variables)
    for c in prepare(network, "to_networkx"):
        data = {"relation": tuple(c.relation), "weight": c.weight, "name": c.name}
        if c.score is not None:
            data["score"] = c.score
        graph.add_edge(c.source, c.target, **data)
    return graph


def from_networkx(
    graph: Any, calculus: Calculus | str | None = None, *, attribute: str = "relation"
) -> Network:
    """Turn a graph into a network.

    Args:
        graph: Any kind of networkx graph. If it is undirected, its labels must be symmetric.
        calculus: A calculus or its name; by default the graph's attribute "calculus".
        attribute: The attribute in which each edge has its label.

    Returns:
        A network with a statement for each edge, with its `weight`, `name` and `score`. Other
        attributes of edges and nodes are in its `unused`, with a warning if they could matter.

    Raises:
        QcalcError: If no binary calculus is named, or an edge has no label that fits.

    Example:
        >>> import networkx
        >>> graph = networkx.DiGraph([("dawn", "noon", {"relation": "<"})])
        >>> qcalc.from_networkx(graph, "pa")["noon", "dawn"]
        {>}
    """
    calculus = calculus or graph.graph.get("calculus")
    if not calculus:
        raise QcalcError("the graph names no calculus; pass one")
    network = Network(load_calculus(calculus), graph.nodes, name=str(graph.name))
    require_binary(calculus_of(network), "a networkx graph")
    network.variables.declare(graph.graph.get("prefixes", {}))
    unused = [data for _, data in graph.nodes(data=True)]
    for u, v, data in graph.edges(data=True):
        if attribute not in data:
            raise QcalcError(f"the edge from {u!r} to {v!r} has no attribute {attribute!r}")
        relation = network.calculus[data[attribute]]
        if not graph.is_directed() and relation != relation.converse:
            message = f"{relation} between {u!r} and {v!r} has a direction, and the graph has none"
            raise QcalcError(message)
        rest = {key: value for key, value in data.items() if key != attribute}
        notes = {"weight": rest.pop("weight", 1), "name": rest.pop("name", None)}
        with suppress(QcalcError):  # an edge has always been free to have anything under that name
            notes["score"] = checked_score(rest.get("score"))
            del rest["score"]
        network.add(u, relation, v, **notes)
        unused.append(rest)
    if fields := values_by_key(unused):
        diagnostics = Diagnostics(None)
        noun = "value of the attribute"
        report_unused_fields(fields, noun, KnownNames.of(network), ReadOptions(), diagnostics)
        diagnostics.settle(network)
    return network
