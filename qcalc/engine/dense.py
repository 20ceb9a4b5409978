"""Algebraic closure on the complete graph."""

from __future__ import annotations

from qcalc.arrays import Arrays
from qcalc.engine.run import Answer, Run, Stopped
from qcalc.kernel import Kernel, kernel_for, native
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


def close_dense(network: Network, run: Run) -> Answer:
    kernel = kernel_for(network.calculus)
    closure = load_matrix(kernel, len(network.variables), network.arrays, run)
    try:
        if not closure.close(run.check):
            return Answer(Status.INCONSISTENT)
    finally:
        run.stats["revisions"] += closure.revisions
    closed = network.with_arrays(Arrays.from_bytes(closure.constraints()))
    proved = _is_settled(network, closure) or _is_scenario(closed)
    return Answer(Status.CONSISTENT if proved else Status.CLOSED, closed)


def _is_settled(network: Network, closure: native.Closure) -> bool:
    calculus = network.calculus
    kernel = kernel_for(calculus)
    return any(
        calculus.promised("decides", split) and closure.settles(kernel.split(split), network.arrays)
        for split in map(calculus.split, calculus.splits)
    )


def _is_scenario(closed: Network) -> bool:
    n, width = len(closed.variables), closed.calculus.algebra.width
    return (
        closed.calculus.promised("decides")
        and len(closed) == n * (n - 1) // 2
        and all(mask.bit_count() == 1 for _, _, mask in closed.arrays.triples(width))
    )
