"""Enumerates the scenarios of some statements, on the edges of a graph."""

from __future__ import annotations

from qcalc.algebra.laws import obeys_cycle_law
from qcalc.analysis.scenarios.edges import CONSTRAINTS, constrained_pairs, edges_of
from qcalc.engine.graphs.layout import on_complete_graph
from qcalc.engine.problem import Problem
from qcalc.engine.run import NO_NODE_LIMIT, Run
from qcalc.engine.search import atomise
from qcalc.kernel import native
from qcalc.model.packed import Packed
from qcalc.model.statements import Statements, numbered_statements


class ScenarioList:
    """Lists the scenarios on some edges, one at a time."""

    def __init__(self, statements: Statements, edges: Packed, run: Run) -> None:
        self._edges = edges
        self._closure, self._enumerator = _start_enumerator(statements, edges, run)

    def next(self, run: Run) -> Packed | None:
        """Return the labels of the edges in a further scenario, or None if there is none."""
        outcome = self._enumerator.run(run.check, self._enumerator.found + 1)
        return self._closure.labels(self._edges) if outcome is native.Outcome.SOLVED else None


def count_on(statements: Statements, edges: Packed, run: Run) -> int:
    run.check()
    _, enumerator = _start_enumerator(statements, _variable_by_variable(edges, run), run)
    try:
        enumerator.run(run.check, NO_NODE_LIMIT)
    finally:
        run.stats.update(enumerator.stats)
    return enumerator.found


def count_by_components(statements: Statements, run: Run) -> int:
    """Count scenarios in each biconnected component, which patchwork makes independent."""
    stated = statements.labels_by_pair(run.check)
    pairs = run.watched(constrained_pairs(statements, run))
    constraints = statements.packed.like((*pair, stated[pair]) for pair in pairs)
    total = 1
    for size, packed in native.components(len(statements.variables), constraints):
        component = numbered_statements(statements.calculus, size, packed)
        total *= count_on(component, edges_of(component, CONSTRAINTS, run), run)
    return total


def _variable_by_variable(edges: Packed, run: Run) -> Packed:
    """Sort edges by their higher ends. Variables are placed whole, so dead ends show early."""
    lower_ends: dict[int, list[int]] = {}
    for u, v in run.watched(edges.pairs()):
        lower_ends.setdefault(v, []).append(u)
    return edges.like_pairs(run.watched((u, v) for v in sorted(lower_ends) for u in lower_ends[v]))


def _start_enumerator(
    statements: Statements, edges: Packed, run: Run
) -> tuple[native.Closure, native.Enumerator]:
    """Set up the enumeration. Once the edges are fixed, a search settles any other pairs."""
    problem = Problem(statements)
    split = statements.calculus.split()
    layout = on_complete_graph(problem, run)
    rest = problem.kernel.agenda(layout.closure)
    loops = problem.variables if statements.calculus.algebra.is_sorted else 0
    fixes_every_pair = len(edges) == layout.edges + loops
    if not fixes_every_pair and problem.decided_by(split, complete=True):
        others = dict(statements.labels_by_pair(run.check))
        for pair in run.watched(edges.pairs()):
            others.pop(pair, None)
        triples = ((*pair, mask) for pair, mask in run.watched(others.items()))
        rest.settle(problem.kernel.split(split), edges.like(triples), 0)
    elif not fixes_every_pair:
        atomise(problem, layout, rest, run)
    closure_suffices = fixes_every_pair and obeys_cycle_law(statements.calculus)
    return layout.closure, problem.kernel.enumerator(rest, edges, closure_suffices)
