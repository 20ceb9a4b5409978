"""Finds conflicting subsets of some statements, and shrinks them."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from qcalc.engine.needs import has_patchwork
from qcalc.engine.run import Run
from qcalc.engine.solvers import solver_for
from qcalc.model.statements import Statements


class CoreFinder:
    """A core is a set of statements that conflict. Statements go by their indices."""

    def __init__(self, statements: Statements, run: Run) -> None:
        self._statements = statements
        self._run = run
        self._solver = solver_for(statements.like(), run, asked=statements)
        self._chosen: Sequence[int] = ()

    def holds(self, chosen: Sequence[int], extra: Statements | None = None) -> bool:
        """Whether the chosen statements hold together, and with some extra ones on their pairs."""
        self._chosen = chosen
        assumptions = self._statements.select(chosen)
        return self._solver.solve(self._run, assumptions if extra is None else assumptions + extra)

    def last_core(self) -> list[int]:
        """After `holds` gave False: those of the chosen statements that are to blame."""
        return [self._chosen[at] for at in self._solver.core(self._run) if at < len(self._chosen)]

    def core(self, chosen: Sequence[int]) -> list[int] | None:
        """Some of the chosen statements that conflict; None if all hold together."""
        return None if self.holds(chosen) else self.last_core()

    def shrink(
        self, core: list[int], on_smaller: Callable[[list[int]], None] = lambda _: None
    ) -> list[int]:
        """A minimal core within the one given. `on_smaller` is told of each on the way.

        Throughout, `core` conflicts, and would not without any one statement of `needed`. That
        stays true of every smaller core, so each statement is tested at most once.
        """
        needed: set[int] = set()
        subset = None
        while untested := [i for i in core if i not in needed]:
            # Questions cost by the size of the network, so it is cut down whenever that halves it.
            if subset is None or 2 * len(core) < len(subset):
                subset = _SubsetFinder(self._statements, core, self._run)
            candidate = untested[-1]
            smaller = subset.core([i for i in core if i != candidate])
            if smaller is None:
                needed.add(candidate)
            else:
                core = smaller
                on_smaller(core)
        return core


class _SubsetFinder:
    """A core finder for some of the statements, which go by their indices in the whole."""

    def __init__(self, statements: Statements, indices: list[int], run: Run) -> None:
        run.check()
        part = statements.select(indices)
        # Without a promise, even a variable that no statement mentions can take part in a conflict.
        if part.calculus.promised("decides") or has_patchwork(part.calculus):
            part = part.compacted()
        run.check()
        self._finder = CoreFinder(part, run)
        self._outer = indices
        self._inner = {index: at for at, index in enumerate(indices)}

    def __len__(self) -> int:
        return len(self._outer)

    def core(self, chosen: list[int]) -> list[int] | None:
        found = self._finder.core([self._inner[index] for index in chosen])
        return None if found is None else [self._outer[at] for at in found]
