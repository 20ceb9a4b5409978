"""Cores in large sparse networks, for calculi with patchwork."""

from __future__ import annotations

from qcalc.engine.elimination import eliminate
from qcalc.engine.needs import can_eliminate
from qcalc.engine.run import Run
from qcalc.engine.solvers.fresh import FreshSolver
from qcalc.engine.solvers.graph import Graph
from qcalc.engine.solvers.incremental import IncrementalSolver
from qcalc.kernel import native
from qcalc.model.statements import Statements


class PiecewiseSolver(FreshSolver):
    """At each call, eliminates what variables it can, and learns on a chordal graph of the rest."""

    has_cheap_cores = True

    # After a conflict: the statements that learning blames, and how elimination derived them.
    _blamed: list[int]
    _remainder: Statements
    _record: native.Elimination | None

    def core(self, run: Run) -> list[int]:
        blamed = self._blamed
        if self._record is not None:
            blamed = self._record.origins(self._remainder.packed.select(blamed))
        lasting = len(self._lasting)
        return [index - lasting for index in blamed if index >= lasting]

    def _holds(self, statements: Statements, run: Run) -> bool:
        self._blamed, self._remainder, self._record = [], statements, None
        if can_eliminate(statements.calculus):
            remainder, self._record = eliminate(statements, run, tracing=True)
            if remainder is None:
                return False
            self._remainder = statements.with_packed(remainder)
        if not len(self._remainder):
            return True
        run.check()
        own = self._remainder.compacted()
        solver = IncrementalSolver(Graph(own.unconstrained(), is_chordal=True), run)
        if solver.solve(run, own):
            return True
        self._blamed = solver.core(run)
        return False
