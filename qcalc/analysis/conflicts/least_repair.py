"""The statements of least cost to drop, as a hitting set of conflicts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import lcm

from qcalc.analysis.conflicts.cores import CoreFinder
from qcalc.analysis.conflicts.hitting_sets import HittingSetSolver
from qcalc.analysis.valued.amounts import exact, total
from qcalc.engine.interruption import SAT_BACK_END
from qcalc.engine.run import Run
from qcalc.errors import QcalcError, import_extra
from qcalc.model.origins import FIXED


class LeastRepair:
    """Searches for repairs, and tells `offer` of each cheaper one, with a bound on the cheapest.

    `costs` has what dropping each statement costs. `fail` gives the error for a core of fixed ones.
    """

    _best: set[int]  # once there is an upper bound

    def __init__(
        self,
        finder: CoreFinder,
        costs: Sequence[float],
        offer: Callable[[set[int], Fraction], None],
        fail: Callable[[list[int]], QcalcError],
        run: Run,
    ) -> None:
        self._finder = finder
        self._costs = costs
        self._offer = offer
        self._fail = fail
        self._run = run
        self._upper_bound: Fraction | None = None
        self._lower_bound = Fraction()
        self._appearances: Counter[int] = Counter()  # in how many conflicts

    def find(self) -> set[int]:
        """Return a cheapest repair, which is empty if the statements hold together.

        A cheapest set that meets the conflicts found so far is a lower bound. If the rest still
        conflicts, that gives new conflicts, and dropping one statement of each an upper bound.
        """
        maxsat = import_extra("pysat.examples.rc2", "sat", "repair")
        formula = import_extra("pysat.formula", "sat", "repair")
        # A quick repair comes first, so that a limit finds something to give.
        self._extend_greedily(set(), shrink=False)
        if not self._best:
            return self._best
        scale = lcm(*(exact(cost).denominator for cost in set(self._costs) - {FIXED}))
        with maxsat.RC2(formula.WCNF(), solver=SAT_BACK_END) as solver:
            hitting_sets = HittingSetSolver(solver, scale, self._run)
            cheapest: set[int] = set()
            while self._lower_bound < self._cost(self._best):
                for conflict in self._extend_greedily(cheapest, shrink=True):
                    hitting_sets.add({i: self._cost([i]) for i in self._run.watched(conflict)})
                cheapest = hitting_sets.cheapest()
                self._lower_bound = self._cost(cheapest)
                self._offer(self._best, self._lower_bound)
        return self._best

    def _extend_greedily(self, start: set[int], shrink: bool) -> list[list[int]]:
        """Drop more until the rest holds. Return the conflicts met, less fixed statements."""
        dropped = set(start)
        conflicts = []
        while not self._holds_without(dropped):
            core = self._finder.last_core()
            if shrink or not self._droppable(core):
                core = self._finder.shrink(core)
            droppable = self._droppable(core)
            if not droppable:
                raise self._fail(core)
            conflicts.append(droppable)
            self._run.stats["cores"] += 1
            self._appearances.update(droppable)
            dropped.add(min(self._run.watched(droppable), key=self._cost_per_conflict))
        self._keep_if_cheaper(dropped)
        if conflicts:
            self._take_back_needless(dropped)
        return conflicts

    def _take_back_needless(self, dropped: set[int]) -> None:
        for index in sorted(dropped, key=self._costs.__getitem__, reverse=True):
            if self._holds_without(dropped - {index}):
                dropped = dropped - {index}
                self._keep_if_cheaper(dropped)

    def _holds_without(self, dropped: set[int]) -> bool:
        return self._finder.holds([i for i in range(len(self._costs)) if i not in dropped])

    def _droppable(self, statements: list[int]) -> list[int]:
        return [i for i in self._run.watched(statements) if self._costs[i] != FIXED]

    def _cost(self, statements: Iterable[int]) -> Fraction:
        return total(map(self._costs.__getitem__, statements))

    def _cost_per_conflict(self, index: int) -> float:
        return self._costs[index] / self._appearances[index]

    def _keep_if_cheaper(self, dropped: set[int]) -> None:
        if self._upper_bound is None or self._cost(dropped) < self._upper_bound:
            self._best, self._upper_bound = dropped, self._cost(dropped)
            self._offer(dropped, self._lower_bound)
