"""How much change a tractable refinement withstands (Wehner, Sioutis and Wolter 2023)."""

from __future__ import annotations

from random import Random
from statistics import fmean

import attrs

from qcalc.algebra.calculus import RelationSet
from qcalc.analysis.questions.refinement import REFINE, Refinement, checked_plan, refined_as
from qcalc.analysis.runner import Question, QuestionRun
from qcalc.analysis.scenarios.enumeration import count_on
from qcalc.analysis.scenarios.perturbation import Perturber
from qcalc.engine.false_promise import false_promise
from qcalc.errors import QcalcError
from qcalc.model.network import Network, statements_of
from qcalc.model.result import Status


@attrs.frozen(repr=False, kw_only=True)
class Robustness(Refinement):
    """The result of `robustness`. The last three are means over the runs.

    Attributes:
        scenarios: The refinement's G-scenarios on the input's constraint graph, if asked for.
        withstood: The perturbations that left it satisfiable: `survived` and `unaffected` together.
        survived: Those that took one of its base relations.
        unaffected: Those that took none.

    Example:
        >>> network = qcalc.Network(qcalc.load_calculus("allen"))
        >>> network.add("a", "< m o", "b")
        >>> result = qcalc.robustness(network, count=True)
        >>> result.scenarios, result.survived, result.unaffected
        (3, 2.0, 0.0)
    """

    scenarios: int | None = None
    withstood: float | None = None
    survived: float | None = None
    unaffected: float | None = None


_ROBUSTNESS = Question(REFINE.name, Robustness, REFINE.method, needs=REFINE.needs)


def robustness(
    network: Network,
    *,
    heuristic: str = "static",
    graph: str = "complete",
    split: str | RelationSet | None = None,
    runs: int = 100,
    seed: int = 0,
    count: bool = False,
    timeout: float | None = None,
    as_published: bool = False,
) -> Robustness:
    """Refine the network, and measure the refinement.

    A run takes random base relations from the input's labels, one by one, until the refinement has
    no solution left.

    Args:
        network: The network, which stays as it is.
        heuristic: As for `refine`.
        graph: As for `refine`.
        split: As for `refine`.
        runs: The number of runs.
        seed: Decides their random choices.
        count: Whether to count the refinement's scenarios, which suits small networks only.
        timeout: The time limit, in seconds.
        as_published: As for `refine`.

    Returns:
        The result of `refine`, with further measures.

    Raises:
        QcalcError: If there are no runs, or `refine` raises.

    Example:
        >>> network = qcalc.Network(qcalc.load_calculus("allen"))
        >>> network.add("a", "< m o", "b")
        >>> qcalc.robustness(network, runs=10).withstood
        2.0
    """
    if runs < 1:
        raise QcalcError("the number of runs must be 1 or more")
    plan = checked_plan(network, heuristic, graph, split, as_published)

    def work(prepared: Network, run: QuestionRun[Robustness]) -> Robustness:
        refinement = refined_as(Robustness, plan, prepared, run)
        if refinement.network is None:
            return refinement
        run.offer(lambda: attrs.evolve(refinement, status=Status.UNKNOWN))
        refined = statements_of(refinement.network)
        perturber = Perturber(statements_of(prepared), refined, run.subrun())
        counts = [perturber.perturb(Random(f"{seed}/{number}")) for number in range(runs)]
        measured = attrs.evolve(
            refinement,
            withstood=fmean(one.survived + one.unaffected for one in counts),
            survived=fmean(one.survived for one in counts),
            unaffected=fmean(one.unaffected for one in counts),
        )
        if not count:
            return measured
        run.offer(lambda: attrs.evolve(measured, status=Status.UNKNOWN))
        if not (scenarios := count_on(refined, perturber.edges, run.subrun())):
            raise false_promise(refined.calculus)
        return attrs.evolve(measured, scenarios=scenarios)

    return _ROBUSTNESS.ask(network, work, timeout)
