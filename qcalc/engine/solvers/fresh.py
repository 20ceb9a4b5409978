"""The fallback, which serves every calculus that some method can solve."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from qcalc.engine.dispatch import CLOSE, SOLVE, Task, has_scenario
from qcalc.engine.false_promise import false_promise
from qcalc.engine.options import Options
from qcalc.engine.run import Run
from qcalc.engine.solvers.solver import Solver, labels_in
from qcalc.model.result import Status
from qcalc.model.statements import Statements


class FreshSolver(Solver):
    """Solves everything afresh at each call."""

    has_cheap_cores = False

    def __init__(self, lasting: Statements) -> None:
        self._lasting = lasting
        self._assumed = lasting.like()
        self._options = Options(lasting.calculus.split())

    def add(self, statements: Statements) -> None:
        self._lasting += statements

    def solve(self, run: Run, assumptions: Statements | None = None) -> bool:
        run.check()
        self._assumed = self._lasting.like() if assumptions is None else assumptions
        return self._holds(self._lasting + self._assumed, run)

    def core(self, run: Run) -> list[int]:
        """Narrow the assumptions by closure, which proves less, and then by search."""
        core = list(range(len(self._assumed)))
        for task in (CLOSE, SOLVE):
            is_refuted = partial(self._is_refuted, task, run)
            if is_refuted(core):
                core = _narrowed(core, is_refuted)
        return core

    def model(self, run: Run) -> Statements:
        return self._shown(SOLVE, self._lasting + self._assumed, None, run)

    def model_labels(self, wanted: Statements, run: Run) -> Statements:
        return labels_in(
            self._shown(SOLVE, self._lasting + self._assumed, wanted, run), wanted, run
        )

    def closed_labels(self, asked: Statements, run: Run) -> Statements:
        return labels_in(self._shown(CLOSE, self._lasting, asked, run), asked, run)

    def _holds(self, statements: Statements, run: Run) -> bool:
        return has_scenario(statements, run)

    def _is_refuted(self, task: Task, run: Run, chosen: list[int]) -> bool:
        """Test some assumptions on their own variables alone, which costs far less."""
        run.check()
        part = (self._lasting + self._assumed.select(chosen)).compacted()
        return task.answer(part, self._options, run).status is Status.INCONSISTENT

    def _shown(
        self, task: Task, statements: Statements, asked: Statements | None, run: Run
    ) -> Statements:
        shown = task.answer(statements, self._options._replace(show=True, asked=asked), run)
        if shown.statements is None:  # though they were found to hold
            raise false_promise(statements.calculus)
        return shown.statements


def _narrowed(core: list[int], is_refuted: Callable[[list[int]], bool]) -> list[int]:
    """Drop runs of statements, later ones first, and halve the runs down to single ones."""
    length = len(core)
    while length > 1:
        length = (length + 1) // 2
        for start in reversed(range(0, len(core), length)):
            smaller = core[:start] + core[start + length :]
            if is_refuted(smaller):
                core = smaller
    return core
