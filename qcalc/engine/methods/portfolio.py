"""The orthogonal combination of heuristics (Renz and Nebel 2001, sections 7 and 8)."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from qcalc.algebra.heuristics import Heuristic, Order, parse_heuristics
from qcalc.engine import needs
from qcalc.engine.method import Method
from qcalc.engine.methods.backtrack import chosen_heuristics, start_search
from qcalc.engine.options import AS_PUBLISHED, HEURISTIC, QUEUE, Options
from qcalc.engine.parallel import race
from qcalc.engine.problem import Problem
from qcalc.engine.run import Answer, Run
from qcalc.engine.search import Search
from qcalc.kernel import native
from qcalc.model.statements import Statements


def solve(statements: Statements, options: Options, run: Run) -> Answer:
    """Each thread takes its share of the heuristics in turn."""
    problem = Problem(statements)
    heuristics = chosen_heuristics(problem, options) or _default_heuristics(problem, options)
    lanes = min(options.threads, len(heuristics))
    if lanes == 1:
        return _in_turn(problem, heuristics, options, run)
    shares = [heuristics[lane::lanes] for lane in range(lanes)]
    return race([partial(_in_turn, problem, share, options) for share in shares], run)


def _default_heuristics(problem: Problem, options: Options) -> tuple[Heuristic, ...]:
    """The calculus's heuristics; or, as those name their split sets, each order on a chosen set."""
    calculus = problem.calculus
    if calculus.portfolio and not options.split_was_chosen:
        return parse_heuristics(calculus.portfolio, calculus, options.split)
    return tuple(Heuristic(options.split, order) for order in Order)


def _in_turn(
    problem: Problem, heuristics: Sequence[Heuristic], options: Options, run: Run
) -> Answer:
    """2n nodes each, then twice as many in every round. A search goes on where it paused."""
    searches: dict[Heuristic, Search[native.Search]] = {}
    nodes = 2 * max(1, problem.variables)
    while True:
        for heuristic in heuristics:
            if heuristic not in searches:
                searches[heuristic] = start_search(problem, heuristic, options, run)
            run.stats["turns"] += 1
            solved = searches[heuristic].advance(run, nodes)
            if solved is not None:
                return searches[heuristic].answer(solved, run)
        nodes *= 2


METHOD = Method(
    "portfolio",
    "several plain searches, in turn or on threads",
    solve=solve,
    options=(HEURISTIC, AS_PUBLISHED, QUEUE),
    needs=(needs.single_converses,),
)
