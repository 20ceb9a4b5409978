"""Lays a problem out on a complete or a chordal graph, within the memory that is free."""

from __future__ import annotations

from array import array
from typing import NamedTuple

from qcalc.engine.options import QUEUE
from qcalc.engine.problem import Problem
from qcalc.engine.run import Limit, Run, Stopped
from qcalc.kernel import native
from qcalc.model.packed import Packed, Packer
from qcalc.model.statements import Statements
from qcalc.support.memory import MEMORY_RESERVE, available_memory

MAX_MATRIX_VARIABLES = 65_000  # arcs are numbered in 32 bits
# Rows beat adjacency lists while the matrix has at most this many cells for each arc, and so few
# variables that the rows in use stay in the caches.
CELLS_PER_ARC = 24
MAX_ROW_VARIABLES = 8000
# Beside its label, an arc has a mark, room in the queue, and indices for search.
BYTES_PER_CELL = 18
BYTES_PER_ARC = 32
BYTES_PER_LISTED_PAIR = 100  # for its copies in Python and in the kernel
# While a graph is being triangulated.
BYTES_PER_VARIABLE = 120
BYTES_PER_CONSTRAINT = 16
# Any graph of so few variables fits, and a look at free memory would cost more than it does.
SMALL_GRAPH = 2000


class Layout(NamedTuple):
    closure: native.Closure
    edges: int
    complete: bool  # closure speaks for every triangle of variables


def on_complete_graph(problem: Problem, run: Run, queue: str = QUEUE.default) -> Layout:
    n = problem.variables
    reserve_matrix(problem, run)
    closure = problem.kernel.matrix(n, run.check)
    if queue == "unweighted":
        closure.unweight_queue()
    elif queue == "exact":
        closure.weight_queue_exactly()
    closure.add(problem.constraints)
    return Layout(closure, n * (n - 1) // 2, complete=True)


def on_chordal_graph(problem: Problem, run: Run, *, is_chordal: bool = False) -> Layout:
    """Lay the problem out on a chordal graph. With `is_chordal`, its pairs form one already."""
    graph = _constraint_graph(problem, run) if is_chordal else chordal_completion(problem, run)
    return on_graph(problem, graph, run)


def on_graph(problem: Problem, graph: native.Graph, run: Run) -> Layout:
    """Lay the problem out on a chordal graph that has all its pairs."""
    n = problem.variables
    run.stats["chordal_edges"] += graph.edges
    if n * n <= CELLS_PER_ARC * 2 * graph.edges and n <= MAX_ROW_VARIABLES:
        reserve_matrix(problem, run)
        closure = problem.kernel.matrix(graph, run.check)
    else:
        closure = problem.kernel.chordal(graph, run.check)
    closure.add(problem.constraints)
    return Layout(closure, graph.edges, complete=False)


def on_constraint_graph(problem: Problem, run: Run) -> Layout:
    """Closure there can refute the problem, and proves nothing else."""
    graph = _constraint_graph(problem, run)
    arc_bytes = problem.kernel.label_bytes + BYTES_PER_ARC
    run.reserve(2 * graph.edges * arc_bytes, f"a graph of {graph.edges:,} edges")
    closure = problem.kernel.chordal(graph, run.check)
    closure.add(problem.constraints)
    return Layout(closure, graph.edges, complete=False)


def all_pairs(statements: Statements, run: Run) -> Packed:
    """The edges of the complete graph in order, with the universal label. With sorts, loops too."""
    n = len(statements.variables)
    run.reserve(BYTES_PER_LISTED_PAIR * n * n // 2, f"all pairs of {n:,} variables")
    width = statements.packed.width
    label = statements.calculus.algebra.universal.to_bytes(width, "little")
    positions = array("I", range(n))
    packer = Packer(statements.packed.like())
    for u in range(n):
        run.check()
        later = positions[u if statements.calculus.algebra.is_sorted else u + 1 :]
        sources = positions[u : u + 1] * len(later)
        packer.extend(Packed(width, sources.tobytes(), later.tobytes(), label * len(later)))
    return packer.packed()


def reserve_matrix(problem: Problem, run: Run) -> None:
    n = problem.variables
    cell_bytes = problem.kernel.label_bytes + BYTES_PER_CELL
    run.reserve(n * n * cell_bytes, f"a matrix of {n:,} variables")
    if n > MAX_MATRIX_VARIABLES:
        raise Stopped(Limit.SIZE, f"a matrix holds at most {MAX_MATRIX_VARIABLES:,} variables")


def _constraint_graph(problem: Problem, run: Run) -> native.Graph:
    n = problem.variables
    needed = BYTES_PER_VARIABLE * n + BYTES_PER_CONSTRAINT * len(problem.constraints)
    run.reserve(needed, f"a graph of {n:,} variables")
    return native.Graph(n, problem.constraints)


def chordal_completion(problem: Problem, run: Run) -> native.Graph:
    graph = _constraint_graph(problem, run)
    n = problem.variables
    max_edges = n * n
    if n > SMALL_GRAPH:
        edge_bytes = 2 * (problem.kernel.label_bytes + BYTES_PER_ARC)
        max_edges = max(0, available_memory() - MEMORY_RESERVE) // edge_bytes
    try:
        return graph.triangulate(max_edges, run.check)
    except MemoryError:
        detail = f"the chordal completion has over {max_edges:,} edges"
        raise Stopped(Limit.MEMORY, detail) from None
