"""Enforces algebraic closure, and says what passing it proves."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from qcalc.algebra.subsets import Subset
from qcalc.engine.graphs.layout import Layout, on_complete_graph
from qcalc.engine.options import QUEUE, Options
from qcalc.engine.problem import Problem
from qcalc.engine.run import Answer, Run
from qcalc.kernel import native
from qcalc.model.result import Status

# A kind of closure. It takes the labels and a check of the limits, and gives False on a conflict.
Close: TypeAlias = Callable[[native.Closure, Callable[[], float]], bool]


def close_on_matrix(problem: Problem, options: Options, run: Run) -> Answer:
    return close_layout(problem, on_complete_graph(problem, run, options.get(QUEUE)), options, run)


def close_layout(
    problem: Problem,
    layout: Layout,
    options: Options,
    run: Run,
    close: Close = native.Closure.close,
) -> Answer:
    """`close` must leave the labels algebraically closed."""
    if not enforce(layout, run, close):
        return Answer(Status.INCONSISTENT)
    closed = problem.read(layout.closure) if options.show else None
    return Answer(status_once_closed(problem, layout), closed)


def enforce(layout: Layout, run: Run, close: Close = native.Closure.close) -> bool:
    """Close the layout's labels. Return False on a conflict."""
    try:
        return close(layout.closure, run.check)
    finally:
        run.stats["revisions"] += layout.closure.revisions


def status_once_closed(problem: Problem, layout: Layout) -> Status:
    if settling_splits(problem, layout):
        return Status.CONSISTENT
    if layout.complete and problem.calculus.promised("decides") and _is_atomic(problem, layout):
        return Status.CONSISTENT
    return Status.CLOSED


def settling_splits(problem: Problem, layout: Layout) -> list[Subset]:
    """The split sets by which the closed labels prove the problem consistent."""

    def settles(subset: Subset) -> bool:
        splits = problem.splits(subset)
        return all(layout.closure.settles(split, problem.constraints) for split in splits)

    deciding = (s for s in problem.usable_splits() if problem.decided_by(s, layout.complete))
    return list(filter(settles, deciding))


def _is_atomic(problem: Problem, layout: Layout) -> bool:
    if layout.edges < problem.variables * (problem.variables - 1) // 2:
        return False
    # A loose label has one base relation for each component.
    return layout.closure.has_at_most(len(problem.splits(problem.calculus.base)))
