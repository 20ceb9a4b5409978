"""Counts and lists scenarios, over all pairs or over the edges of a graph (G-scenarios)."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import TypeAlias

import attrs

from qcalc.analysis.runner import Question
from qcalc.analysis.scenarios.edges import CONSTRAINTS, edges_of
from qcalc.analysis.scenarios.enumeration import ScenarioList, count_by_components, count_on
from qcalc.analysis.scenarios.sampling import RandomScenarioList
from qcalc.engine import needs
from qcalc.engine.dispatch import has_scenario
from qcalc.engine.false_promise import false_promise
from qcalc.engine.run import Run, limits_as_errors
from qcalc.engine.search import status_with_scenario
from qcalc.errors import QcalcError
from qcalc.model.network import Network, derived, position_of, statements_of
from qcalc.model.packed import Packed
from qcalc.model.result import Result, Status

Graph: TypeAlias = str | Iterable[tuple[Hashable, Hashable]]


@attrs.frozen(repr=False, kw_only=True)
class Count(Result):
    """The result of `count`.

    Attributes:
        count: The exact number, or None if a limit stopped the work.

    Example:
        >>> qcalc.count(qcalc.Network(qcalc.load_calculus("pa"), "abc")).count
        13
    """

    count: int | None = None


_COUNT = Question("count", Count, "backtrack", needs=(needs.single_converses,))
_SCENARIOS = _COUNT._replace(name="scenarios")


def count(network: Network, *, graph: Graph = "complete", timeout: float | None = None) -> Count:
    """Count the ways in which the edges of a graph have their base relations in some scenario.

    Args:
        network: The network, which stays as it is.
        graph: "complete", the "constraints", their "chordal" completion, or a list of pairs.
        timeout: The time limit, in seconds.

    Returns:
        The verdict, with the number as its `count`.

    Raises:
        QcalcError: If the graph is none of those, or qcalc cannot reason in the calculus.

    Example:
        >>> [rooms] = qcalc.read_networks("examples/rooms.qcn")
        >>> qcalc.count(rooms).count, qcalc.count(rooms, graph="constraints").count
        (3, 2)
    """

    def work(prepared: Network, run: Run) -> Count:
        statements = statements_of(prepared)
        is_satisfiable = has_scenario(statements, run)
        run.method = _COUNT.method
        if not is_satisfiable:
            return Count(status=Status.INCONSISTENT, count=0)
        are_constraints = isinstance(graph, str) and graph == CONSTRAINTS
        if are_constraints and needs.can_eliminate(statements.calculus):
            total = count_by_components(statements, run)
        else:
            total = count_on(statements, _edges(prepared, graph, run), run)
        if not total:
            raise false_promise(statements.calculus)
        return Count(status=status_with_scenario(statements.calculus), count=total)

    return _COUNT.ask(network, work, timeout)


def scenarios(
    network: Network,
    *,
    graph: Graph = "complete",
    timeout: float | None = None,
    seed: int | None = None,
) -> Iterator[Network]:
    """List what `count` counts, lazily.

    Args:
        network: The network, which stays as it is.
        graph: "complete", the "constraints", their "chordal" completion, or a list of pairs.
        timeout: The time limit for finding each next one, in seconds.
        seed: If given, they come in a random order that it decides. Any can come first, but the
            draws are not uniform.

    Yields:
        Networks with a base relation on each edge of the graph.

    Raises:
        TimeoutError: At the time limit.
        MemoryError: If the work does not fit.
        QcalcError: If the graph is none of those, or qcalc cannot reason in the calculus.

    Example:
        >>> [rooms] = qcalc.read_networks("examples/rooms.qcn")
        >>> [scenario["kitchen", "garden"] for scenario in qcalc.scenarios(rooms)]
        [{DC}, {EC}, {DC}]
    """
    _SCENARIOS.checked_calculus(network)
    with limits_as_errors():
        run = Run(timeout)
        prepared = _SCENARIOS.prepare(network.copy(), run)
        statements = statements_of(prepared)
        edges = _edges(prepared, graph, run)
        listing = (
            ScenarioList(statements, edges, run)
            if seed is None
            else RandomScenarioList(statements, edges, seed, run)
        )
        while (labels := listing.next(run)) is not None:
            yield derived(prepared, statements.with_packed(labels))
            run = Run(timeout)


def _edges(network: Network, graph: Graph, run: Run) -> Packed:
    if isinstance(graph, str):
        return edges_of(statements_of(network), graph, run)
    listed = [sorted(position_of(network, end) for end in pair) for pair in graph]
    if any(len(edge) != 2 or edge[0] == edge[1] for edge in listed):
        raise QcalcError("an edge of the graph is a pair of two distinct variables")
    return edges_of(statements_of(network), sorted({(u, v) for u, v in listed}), run)
