"""Clause learning over algebraic closure: the default search."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from functools import partial

from qcalc.engine import needs
from qcalc.engine.graphs.layout import Layout, on_complete_graph
from qcalc.engine.method import Method
from qcalc.engine.methods import backtrack, order
from qcalc.engine.options import QUEUE, Options
from qcalc.engine.parallel import race_when_long
from qcalc.engine.problem import Problem
from qcalc.engine.proving import start_log, with_refutation
from qcalc.engine.run import Answer, Run
from qcalc.engine.search import Search
from qcalc.engine.walking import SearchWithWalk, pace_of_learning
from qcalc.kernel import native
from qcalc.model.network import as_network
from qcalc.model.packed import Packed
from qcalc.model.result import Status
from qcalc.model.statements import Statements

SOLO_NODES = 300  # beyond one for each constraint; most networks need no race
# Closure settles easy networks before `order` has set up its rows, and more so the larger they are.
VARIABLES_PER_CONFLICT = 8
NODES_PER_LOOK = 32  # at the conflicts so far


def solve(statements: Statements, options: Options, run: Run) -> Answer:
    problem = Problem(statements)
    lay_out = partial(on_complete_graph, problem, queue=options.get(QUEUE))
    return solve_problem(problem, lay_out, options, run)


def solve_problem(
    problem: Problem,
    lay_out: Callable[[Run], Layout],
    options: Options,
    run: Run,
    tiers: Sequence[Packed] = (),
) -> Answer:
    """Run the learner. With threads, a long search is joined by others, which share clauses.

    If the options allow, a search that meets many dead ends is handed over to `order`.
    """
    first_layout = lay_out(run)
    exchange = problem.kernel.exchange(first_layout.closure) if options.threads > 1 else None
    log = start_log(problem, first_layout, run) if options.proves else None

    def try_out(relations: Packed, run: Run) -> Answer:
        layout = lay_out(run)
        layout.closure.add(relations)
        return Search(problem, layout, options, problem.kernel.backtrack, run, tiers).finish(run)

    def start(style: int, run: Run) -> SearchWithWalk:
        make_learner = partial(_learner, problem, style, exchange, log)
        layout = lay_out(run) if style else first_layout
        search = Search(problem, layout, options, make_learner, run, tiers)
        pace = pace_of_learning(problem.statements, style)
        return SearchWithWalk(problem.statements, search, try_out, pace, style)

    first = start(0, run)
    answer = None
    if options.order_after is not None:
        patience = max(options.order_after, problem.variables // VARIABLES_PER_CONFLICT)
        while answer is None and first.search.counts["conflicts"] < patience:
            answer = first.advance(run, NODES_PER_LOOK)
        if answer is None and order.beats_learning(problem.statements):
            run.method = order.METHOD.name
            return order.solve(problem.statements, options, run)
    solo_nodes = len(problem.constraints) + SOLO_NODES
    answer = answer or race_when_long(first, start, solo_nodes, options.threads, run)
    return answer if log is None else with_refutation(answer, problem, log, run)


def _learner(
    problem: Problem,
    style: int,
    exchange: native.Exchange | None,
    log: native.ProofLog | None,
    agenda: native.Agenda,
) -> native.Learner:
    learner = problem.kernel.learner(agenda, style)
    if exchange is not None:
        learner.join(exchange)
    if log is not None:
        learner.log_to(log)
    if os.environ.get("QCALC_CHECK_CLAUSES"):
        learner.observe(partial(check_clause, problem.statements))
    return learner


def check_clause(statements: Statements, clause: Packed) -> None:
    """The debug mode: plain backtracking must refute the network with every literal denied."""
    universal = statements.calculus.algebra.universal
    denied = statements.with_packed(
        statements.packed + clause.relabel(lambda mask: universal & ~mask)
    )
    found = backtrack.solve(denied, Options(statements.calculus.split()), Run())
    if found.status is not Status.INCONSISTENT:
        raise AssertionError(f"a learnt clause does not follow from {as_network(statements)}")


METHOD = Method(
    "learn",
    "search that learns from each dead end; the best for hard networks",
    solve=solve,
    options=(QUEUE,),
    needs=(needs.single_converses,),
    proves=True,
)
