"""The cheapest set that has a statement of each conflict."""

from fractions import Fraction
from typing import Any

from qcalc.engine.interruption import interruptible
from qcalc.engine.run import Run


class HittingSetSolver:
    """Finds a cheapest hitting set with a MaxSAT solver, again after each new conflict."""

    def __init__(self, solver: Any, scale: int, run: Run) -> None:
        self._solver = solver
        self._scale = scale  # makes all costs whole
        self._run = run
        self._variables: dict[int, int] = {}  # by statement; true if it is dropped

    def add(self, conflict: dict[int, Fraction]) -> None:
        """Add a conflict: its statements, with their costs."""
        for index, cost in self._run.watched(conflict.items()):
            if index not in self._variables:
                self._variables[index] = len(self._variables) + 1
                self._solver.add_clause([-self._variables[index]], weight=int(cost * self._scale))
        self._solver.add_clause([self._variables[index] for index in conflict])

    def cheapest(self) -> set[int]:
        solver = self._solver
        model = set(interruptible(solver, lambda: solver.compute(expect_interrupt=True), self._run))
        return {index for index, variable in self._variables.items() if variable in model}
