"""Backtracking over a split set, with closure as forward checking."""

from __future__ import annotations

from functools import partial

from qcalc.algebra.heuristics import Heuristic, parse_heuristics
from qcalc.engine import needs
from qcalc.engine.graphs.layout import on_complete_graph
from qcalc.engine.method import Method
from qcalc.engine.options import AS_PUBLISHED, HEURISTIC, QUEUE, Options
from qcalc.engine.problem import Problem
from qcalc.engine.run import Answer, Run
from qcalc.engine.search import Search
from qcalc.errors import QcalcError, warn
from qcalc.kernel import native
from qcalc.model.statements import Statements


def solve(statements: Statements, options: Options, run: Run) -> Answer:
    return solve_problem(Problem(statements), options, run)


def solve_problem(problem: Problem, options: Options, run: Run) -> Answer:
    heuristics = chosen_heuristics(problem, options)
    if len(heuristics) > 1:
        raise QcalcError("one search has one heuristic; the method portfolio takes several")
    return start_search(problem, next(iter(heuristics), None), options, run).finish(run)


def chosen_heuristics(problem: Problem, options: Options) -> tuple[Heuristic, ...]:
    heuristics = parse_heuristics(options.get(HEURISTIC), problem.calculus, options.split)
    overruled = heuristics and all(heuristic.split != options.split for heuristic in heuristics)
    if options.split_was_chosen and overruled:
        warn(None, "the split set has no effect, since the heuristic names another")
    return heuristics


def start_search(
    problem: Problem, heuristic: Heuristic | None, options: Options, run: Run
) -> Search[native.Search]:
    """Set up backtracking. Without a heuristic, the edges that failed most come first."""
    layout = on_complete_graph(problem, run, options.get(QUEUE))
    if heuristic is None:
        return Search(problem, layout, options, problem.kernel.backtrack, run)
    start = partial(problem.kernel.backtrack, order=heuristic.order)
    return Search(problem, layout, options._replace(split=heuristic.split), start, run)


METHOD = Method(
    "backtrack",
    "plain search, which goes back at each dead end",
    solve=solve,
    options=(HEURISTIC, AS_PUBLISHED, QUEUE),
    needs=(needs.single_converses,),
)
