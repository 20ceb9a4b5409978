"""Nogoods from the engine's conflicts. They cover all that triangles miss."""

from __future__ import annotations

import numpy as np

from qcalc.analysis.conflicts.cores import CoreFinder
from qcalc.analysis.valued.nogoods import Nogoods
from qcalc.analysis.valued.slots import Bases, Costs, Labels, Slots, on_slots
from qcalc.engine.run import Run


class ConflictNogoods:
    """Each slot has a ladder of statements: that it costs at most its least, its next, and so on.

    The top rung allows all that is finite, and a conflict of top rungs alone must not exist.
    """

    def __init__(self, slots: Slots, costs: Costs, run: Run) -> None:
        self._costs = costs
        self._run = run
        rising = np.sort(costs, axis=1)
        is_rung = np.isfinite(rising)
        is_rung[:, 1:] &= rising[:, 1:] > rising[:, :-1]
        # By rung. Those of a slot stand together, from the lowest up.
        self._slots = np.nonzero(is_rung)[0]
        self._ceilings = rising[is_rung]
        self._labels = costs[self._slots] <= self._ceilings[:, None]
        self._is_top = np.append(self._slots[1:] != self._slots[:-1], True)
        self._says_something = self._labels.sum(axis=1) < costs.shape[1]
        self._finder = CoreFinder(slots.statements(self._labels, self._slots), run)

    def loosen(self, wanted: Bases) -> tuple[Nogoods, Labels]:
        """Let each slot cost what it does in `wanted`, and then more until nothing conflicts.

        Gives a nogood for each conflict on the way, and the labels at the end.
        """
        rungs = np.flatnonzero(self._ceilings == on_slots(self._costs, wanted)[self._slots])
        nogoods = [Nogoods.none(self._costs.shape[1])]
        while core := self._finder.core(rungs[self._says_something[rungs]].tolist()):
            sides = [r for r in self._widened(self._finder.shrink(core)) if not self._is_top[r]]
            nogoods.append(Nogoods(np.array([len(sides)]), self._slots[sides], self._labels[sides]))
            self._run.stats["cores"] += 1
            rises = self._ceilings[np.add(sides, 1)] - self._ceilings[rungs[self._slots[sides]]]
            cheapest = sides[rises.argmin()]
            rungs[self._slots[cheapest]] = cheapest + 1
        return Nogoods.joined(nogoods), self._labels[rungs]

    def _widened(self, core: list[int]) -> list[int]:
        """Widen a core: each rung in turn climbs as long as the conflict stays."""
        core = list(core)
        for at in range(len(core)):
            while not self._is_top[core[at]] and self._says_something[core[at] + 1]:
                higher = [*core[:at], core[at] + 1, *core[at + 1 :]]
                if self._finder.holds(higher):
                    break
                core = higher
        return core
