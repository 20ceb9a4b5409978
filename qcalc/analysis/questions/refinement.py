"""A refinement of a network that closure decides, with the measures of its search."""

from __future__ import annotations

from functools import partial
from statistics import fmean
from typing import NamedTuple, TypeVar

import attrs

from qcalc.algebra.calculus import RelationSet, split_of
from qcalc.algebra.definition import Definition
from qcalc.algebra.subsets import Subset
from qcalc.analysis.runner import Question, QuestionRun
from qcalc.analysis.scenarios.edges import CHORDAL, COMPLETE
from qcalc.analysis.scenarios.refiner import HEURISTICS, VALUATIONS, Measures, Refiner, size_of
from qcalc.engine import needs
from qcalc.engine.dispatch import SOLVE
from qcalc.engine.options import Options
from qcalc.engine.search import status_with_scenario
from qcalc.errors import QcalcError, choose
from qcalc.model.network import Network, derived, statements_of
from qcalc.model.result import Result, Status
from qcalc.model.statements import Statements

REFINED_GRAPHS = (COMPLETE, CHORDAL)


@attrs.frozen(repr=False, kw_only=True)
class Refinement(Result):
    """The result of `refine`. Its `network` is closed, with a member of the split set on each edge.

    The means are over the nodes at which a part of a label was tried, and None if there was none.

    Attributes:
        size: Its base relations, summed over all pairs.
        chosen_size: The mean size of the parts tried.
        offered_size: The mean size of all the parts that their labels were split into.
        restrictiveness: The mean number of base relations that closure then took from other edges.

    Example:
        >>> network = qcalc.Network(qcalc.load_calculus("allen"))
        >>> network.add("a", "< >", "b")
        >>> refinement = qcalc.refine(network)
        >>> refinement.size, refinement.offered_size
        (1, 1.0)
    """

    size: int | None = None
    chosen_size: float | None = None
    offered_size: float | None = None
    restrictiveness: float | None = None


Kind = TypeVar("Kind", bound=Refinement)

REFINE = Question("a refinement", Refinement, "backtrack", needs=(needs.single_converses,))


def refine(
    network: Network,
    *,
    heuristic: str = "static",
    graph: str = "complete",
    split: str | RelationSet | None = None,
    timeout: float | None = None,
    as_published: bool = False,
) -> Refinement:
    """Split labels until closure decides the network.

    Args:
        network: The network, which stays as it is.
        heuristic: Which part of a label is tried first: "static", "min", "avg", "max", "sum",
            "lcv" or "mcv". The last two count scenarios, and suit small networks only.
        graph: The edges that are refined: the "complete" graph, or a "chordal" one.
        split: A split set that closure decides, or its name; by default the calculus's first.
        timeout: The time limit, in seconds.
        as_published: Whether the parts of a label are disjoint, as in the paper.

    Returns:
        The verdict, with the refinement as its `network`, and its measures.

    Raises:
        QcalcError: If the calculus does not promise what the refinement rests on.

    Example:
        >>> network = qcalc.Network(qcalc.load_calculus("allen"))
        >>> network.add("a", "< >", "b")
        >>> qcalc.refine(network).network["a", "b"]
        {<}
    """
    plan = checked_plan(network, heuristic, graph, split, as_published)
    return REFINE.ask(network, partial(refined_as, Refinement, plan), timeout)


class Plan(NamedTuple):
    """How to refine."""

    heuristic: str
    graph: str
    split: Subset


def checked_plan(
    network: Network,
    heuristic: str,
    graph: str,
    split: str | RelationSet | None,
    as_published: bool,
) -> Plan:
    calculus = REFINE.checked_calculus(network)
    subset = split_of(calculus, split)
    plan = Plan(
        choose("heuristic", heuristic, HEURISTICS),
        choose("graph", graph, REFINED_GRAPHS),
        subset.with_disjoint_parts() if as_published else subset,
    )
    _check_promises(calculus, plan.split, plan.graph)
    return plan


def refined_as(result: type[Kind], plan: Plan, network: Network, run: QuestionRun[Kind]) -> Kind:
    """Refine a prepared network, and give a result of the class asked for."""
    statements = statements_of(network)
    # The paper's search would take very long to refute some networks.
    if SOLVE.answer(statements, Options(plan.split), run.subrun()).status is Status.INCONSISTENT:
        return result(status=Status.INCONSISTENT)
    measures = Measures([], [], [])

    def measured(status: Status, refined: Statements | None = None) -> Kind:
        return result(
            status=status,
            network=None if refined is None else derived(network, refined),
            size=None if refined is None else size_of(refined),
            chosen_size=_mean(measures.chosen_sizes),
            offered_size=_mean(measures.offered_sizes),
            restrictiveness=_mean(measures.bases_taken),
        )

    run.offer(partial(measured, Status.UNKNOWN))
    refiner = Refiner(statements, plan.split, plan.graph, measures, run)
    refined = refiner.refine(VALUATIONS[plan.heuristic])
    return measured(status_with_scenario(statements.calculus), refined)


def _check_promises(calculus: Definition, split: Subset, graph: str) -> None:
    if not calculus.promised("decides", split):
        raise QcalcError(f"{calculus.name} does not promise that closure decides {split.name}")
    if graph == CHORDAL:
        needs.require(calculus, [needs.patchwork], "a chordal refinement")
        if not calculus.promised("patchwork", split):
            raise QcalcError(f"{calculus.name} does not declare patchwork for {split.name}")


def _mean(values: list[int]) -> float | None:
    return fmean(values) if values else None
