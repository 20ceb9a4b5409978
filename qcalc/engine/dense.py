"""Algebraic closure on the complete graph."""

from __future__ import annotations

from qcalc.arrays import Arrays
from qcalc.engine.problem import Problem
from qcalc.engine.run import Answer, Run, Stopped
from qcalc.kernel import Kernel, native
from qcalc.network import Network
from qcalc.result import Status

MAX_MATRIX_VARIABLES = 65_000  # arcs are numbered in 32 bits


def load_matrix(kernel: Kernel, variables: int, arrays: Arrays, run: Run) -> native.Closure:
    # Beside its label, an arc has a mark, room in the queue and an index for search.
    run.reserve(variables**2 * (kernel.label_bytes + 8), f"a matrix of {variables:,} variables")
    if variables > MAX_MATRIX_VARIABLES:
        raise Stopped(f"size limit: a matrix holds at most {MAX_MATRIX_VARIABLES:,} variables")
    closure = kernel.matrix(variables)
    closure.add(arrays)
    return closure


def close_dense(problem: Problem, run: Run) -> Answer:
    return close_graph(
        problem, load_matrix(problem.kernel, problem.variables, problem.arrays, run), run
    )


def close_graph(problem: Problem, closure: native.Closure, run: Run) -> Answer:
    try:
        if not closure.close(run.check):
            return Answer(Status.INCONSISTENT)
    finally:
        run.stats["revisions"] += closure.revisions
    closed = problem.read(closure)
    proved = _is_settled(problem, closure) or _is_scenario(closed)
    return Answer(Status.CONSISTENT if proved else Status.CLOSED, closed)


def _is_settled(problem: Problem, closure: native.Closure) -> bool:
    return any(
        all(closure.settles(split, problem.arrays) for split in problem.splits(subset))
        for subset in filter(problem.decided_by, problem.usable_splits())
    )


def _is_scenario(closed: Network) -> bool:
    n, width = len(closed.variables), closed.calculus.algebra.width
    return (
        closed.calculus.promised("decides")
        and len(closed) == n * (n - 1) // 2
        and all(mask.bit_count() == 1 for _, _, mask in closed.arrays.triples(width))
    )
