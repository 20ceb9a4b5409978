"""Steps between conceptual neighbours, from a label to each base relation."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, partial
from math import inf

import numpy as np

from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import bits, has, union
from qcalc.algebra.neighbourhood import neighbours_of
from qcalc.analysis.valued.slots import Costs
from qcalc.engine.run import Run


class Moves:
    """The shortest paths in a calculus's neighbourhood graph. Raises if it declares none."""

    def __init__(self, calculus: Definition) -> None:
        self._calculus = calculus
        self._neighbours = cache(partial(neighbours_of, calculus))
        self._neighbours(0)
        self._rings = cache(partial(_rings, self._neighbours))

    def steps(self, masks: Iterable[int], run: Run) -> Costs:
        """For each label, the number of steps to each base relation."""
        rows: dict[int, int] = {}
        row_of = [rows.setdefault(mask, len(rows)) for mask in run.watched(masks)]
        distances = np.full((len(rows), self._calculus.algebra.size), inf)
        for mask, row in run.watched(rows.items()):
            for distance, ring in enumerate(self._rings(mask)):
                distances[row, list(bits(ring))] = distance
        steps: Costs = distances[row_of]
        return steps

    def path(self, label: int, end: int) -> tuple[str, ...]:
        """The names of the base relations from one of the label's to `end`."""
        rings = self._rings(label)
        distance = next(at for at, ring in enumerate(rings) if has(ring, end))
        path = [end]
        for ring in reversed(rings[:distance]):
            path.append(next(b for b in bits(ring) if has(self._neighbours(b), path[-1])))
        return tuple(self._calculus.base_relations[base] for base in reversed(path))


def _rings(neighbours: Callable[[int], int], label: int) -> list[int]:
    """The masks of the base relations that lie 0, 1, 2, ... steps from a label."""
    found = [label]
    reached = label
    while ring := union(map(neighbours, bits(found[-1]))) & ~reached:
        found.append(ring)
        reached |= ring
    return found
