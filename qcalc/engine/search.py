"""Search over a split set: what it must reach for each verdict, and how a scenario follows."""

from __future__ import annotations

from collections.abc import Sequence

from qcalc.arrays import Arrays
from qcalc.engine.graphs import Layout, on_complete_graph
from qcalc.engine.options import Options
from qcalc.engine.problem import LooseProblem, Problem
from qcalc.engine.run import Answer, Run, Stopped
from qcalc.errors import QcalcError
from qcalc.kernel import native
from qcalc.network import Network
from qcalc.result import Status

BYTES_PER_GOAL = 120  # with its share of the trail
LAST_TIER = 2


def solve_backtrack(network: Network, options: Options, run: Run) -> Answer:
    problem = Problem(network)
    return search(problem, on_complete_graph(problem, run), options, run)


def solve_bipath(network: Network, options: Options, run: Run) -> Answer:
    problem = LooseProblem(network)
    return search(problem, on_complete_graph(problem, run), options, run)


def search(
    problem: Problem, layout: Layout, options: Options, run: Run, tiers: Sequence[Arrays] = ()
) -> Answer:
    """`tiers` divides the constraints into those to settle first and those to settle after."""
    calculus, kernel, split = problem.calculus, problem.kernel, options.split
    tiers = tiers or [problem.arrays]

    def reach(settle: Sequence[Arrays], atomise: bool) -> bool:
        agenda = kernel.agenda(layout.closure)
        for tier, arrays in enumerate(settle):
            for part in problem.splits(split):
                agenda.settle(part, arrays, tier)
        if atomise:
            goal_bytes = BYTES_PER_GOAL + 4 * kernel.label_bytes
            run.reserve(layout.edges * goal_bytes, f"a scenario of {layout.edges:,} pairs")
            for part in problem.splits(calculus.base):
                agenda.atomise(part, LAST_TIER)
        return _finish(kernel.backtrack(agenda), run)

    try:
        if not problem.decided_by(split, layout.complete):
            # Only a base relation on every edge proves anything.
            solved = reach([] if split.within(calculus.base) else tiers, atomise=True)
        elif (
            (solved := reach(tiers, atomise=False)) and options.show and not reach([], atomise=True)
        ):
            raise QcalcError(f"{calculus.name} says that closure decides {split.name}; it does not")
    finally:
        run.stats["revisions"] += layout.closure.revisions
    if not solved:
        return Answer(Status.INCONSISTENT)
    return Answer(success(problem.network), problem.read(layout.closure) if options.show else None)


def success(network: Network) -> Status:
    """The status of a network that has a closed scenario."""
    return Status.CONSISTENT if network.calculus.promised("decides") else Status.CLOSED


def _finish(solver: native.Search, run: Run) -> bool:
    try:
        outcome = solver.run(run.check, run.nodes_left)
    finally:
        run.stats.update(solver.stats)
    if outcome is native.Outcome.PAUSED:
        raise Stopped("node limit")
    return outcome is native.Outcome.SOLVED
