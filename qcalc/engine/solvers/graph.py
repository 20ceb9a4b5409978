"""The graph on which a solver holds its labels."""

from __future__ import annotations

from functools import cached_property

from qcalc.engine.closing import enforce
from qcalc.engine.graphs.layout import Layout, on_chordal_graph, on_complete_graph
from qcalc.engine.needs import has_patchwork
from qcalc.engine.problem import Problem
from qcalc.engine.run import Run
from qcalc.model.packed import Packed
from qcalc.model.statements import Statements

DENSE_VARIABLES = 120  # above this, a chordal graph is quicker than a matrix for each question


class Graph:
    """The complete graph of some statements' variables, or a chordal one around their pairs."""

    def __init__(self, statements: Statements, is_chordal: bool) -> None:
        self.problem = Problem(statements)
        self.is_chordal = is_chordal

    def lay_out(self, run: Run, constraints: Packed | None = None) -> Layout:
        """Put the graph's own statements on it, or other constraints on their pairs."""
        problem = self.problem
        if constraints is not None and self.is_chordal:
            problem = problem.with_constraints(constraints + self._edges)
        elif constraints is not None and constraints is not problem.constraints:
            problem = problem.with_constraints(constraints)
        return (on_chordal_graph if self.is_chordal else on_complete_graph)(problem, run)

    def closed_labels(self, constraints: Packed, pairs: Packed, run: Run) -> Packed | None:
        """The labels of some pairs once the constraints are closed; None after a conflict."""
        layout = self.lay_out(run, constraints)
        return layout.closure.labels(pairs) if enforce(layout, run) else None

    @cached_property
    def _edges(self) -> Packed:
        return self.problem.statements.unconstrained().packed


def needs_no_matrix(statements: Statements) -> bool:
    """Whether there are so many variables that a chordal graph pays, and patchwork allows one."""
    return len(statements.variables) > DENSE_VARIABLES and has_patchwork(statements.calculus)


def graph_for(statements: Statements, asked: Statements | None) -> Graph:
    """A graph with the statements' pairs and those asked about, which by default are all."""
    n = len(statements.variables)
    if asked is None or 4 * len(asked) >= n * n or not needs_no_matrix(statements):
        return Graph(statements, is_chordal=False)
    return Graph(statements + asked.unconstrained(), is_chordal=True)
