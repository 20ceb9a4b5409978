"""Numbers that satisfy a network of points or intervals."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from itertools import accumulate, pairwise, product
from typing import Any

import attrs

from qcalc.algebra.calculus import Calculus
from qcalc.algebra.masks import has
from qcalc.algebra.points import EQUAL, LESS, pattern, point_counts
from qcalc.algebra.product import Product
from qcalc.engine import needs
from qcalc.engine.api import SOLVE
from qcalc.engine.methods import sparse
from qcalc.engine.options import Options
from qcalc.engine.run import Answer, Run
from qcalc.errors import warn
from qcalc.model.far_pairs import in_full
from qcalc.model.network import Network
from qcalc.model.packed import Pair
from qcalc.model.result import Result, Status

# Above so many variables, a scenario on a chordal graph is quicker to find than one on all pairs.
DENSE_VARIABLES = 100

Bases = dict[Pair, int]  # a base relation for each of some pairs


@attrs.frozen(repr=False, kw_only=True)
class Realization(Result):
    """The result of `realize`.

    Attributes:
        values: For each variable its value, or None without a solution. A point is a whole number,
            an interval a pair of them, and an object of a product a tuple of such.

    Example:
        >>> network = qcalc.Network(qcalc.load_calculus("pa"))
        >>> network.add("dusk", ">", "dawn")
        >>> qcalc.realize(network).values
        {'dusk': 1, 'dawn': 0}
    """

    values: Mapping[Hashable, Any] | None


def realize(network: Network, *, timeout: float | None = None) -> Realization:
    """Find a value for each variable. The values are checked against every statement.

    Of measured dates or coordinates they keep only the order, and a `QcalcWarning` says so.

    Args:
        network: A network of points or intervals, or of an independent product of such calculi.
        timeout: The time limit, in seconds.

    Returns:
        The verdict, with the `values` if it is `consistent`.

    Raises:
        QcalcError: If the calculus does not declare what points its objects are made of.

    Example:
        >>> network = qcalc.Network(qcalc.load_calculus("allen"))
        >>> network.add("call", "during", "work")
        >>> qcalc.realize(network).values
        {'call': (1, 2), 'work': (0, 3)}
    """
    calculus = network.calculus
    run = Run(timeout)
    _require_points(calculus)
    named_values = None

    def work() -> Answer:
        nonlocal named_values
        whole = in_full(network, run.check)
        bases = _bases_of_a_scenario(whole, run)
        if bases is None:
            return Answer(Status.INCONSISTENT)
        values = _values(calculus, len(network.variables), bases, run)
        for (u, v), mask in run.watched(whole.pairs().items()):
            if not has(mask, _relation(calculus, values[u], values[v])):
                raise AssertionError(f"the values found break a statement of {network}")
        named_values = dict(zip(network.variables, values, strict=True))
        return Answer(Status.CONSISTENT)

    result = run.result(work)
    if network.is_measured and named_values:
        warn(network.file, "these numbers show the order only, and are not the measured values")
    return Realization.extending(result, values=named_values)


def _require_points(calculus: Calculus) -> None:
    if isinstance(calculus.algebra, Product) and calculus.algebra.orthogonal:
        for component in calculus.components:
            _require_points(component)
    else:
        needs.require(calculus, [needs.points], "realize")


def _bases_of_a_scenario(network: Network, run: Run) -> Bases | None:
    """Those of the pairs that the network speaks of, and the sorts of all variables."""
    options = Options(network.calculus.split(), show=True, all_pairs=False)
    is_large = len(network.variables) > DENSE_VARIABLES and needs.has_patchwork(network.calculus)
    scenario = SOLVE.answer(network, options, run, sparse.METHOD if is_large else None).network
    if scenario is None:
        return None
    stated = network.pairs(run.check)
    fixed = run.watched(scenario.packed)
    return {(u, v): mask.bit_length() - 1 for u, v, mask in fixed if u == v or (u, v) in stated}


def _values(calculus: Calculus, variables: int, bases: Bases, run: Run) -> list[Any]:
    if isinstance(calculus.algebra, Product):
        tuples = calculus.algebra.tuples
        columns = []
        for f, component in enumerate(calculus.components):
            own = {pair: tuples[b][f] for pair, b in run.watched(bases.items())}
            columns.append(_values(component, variables, own, run))
        return list(zip(*columns, strict=True))
    return _numbers(calculus, variables, bases, run)


def _numbers(calculus: Calculus, variables: int, bases: Bases, run: Run) -> list[Any]:
    counts = [point_counts(calculus)[0]] * variables  # of each variable's points
    for (u, v), b in run.watched(bases.items()):
        if u == v:
            counts[u] = calculus.patterns[b].source_points
    starts = [0, *accumulate(counts)]
    points = [range(start, end) for start, end in run.watched(pairwise(starts))]
    order = _PointOrder(starts[-1])
    for own in run.watched(points):
        for p, q in pairwise(own):
            order.relate(p, LESS, q)
    for (u, v), b in run.watched(bases.items()):
        pairs = product(points[u], points[v])
        for (p, q), comparison in zip(pairs, calculus.patterns[b].comparisons, strict=True):
            order.relate(p, comparison, q)
    numbers = order.least_numbers(run)
    objects = (numbers[own.start : own.stop] for own in run.watched(points))
    return [ends[0] if len(ends) == 1 else tuple(ends) for ends in objects]


class _PointOrder:
    """Points, of which some are equal and some lie before others."""

    def __init__(self, points: int) -> None:
        self._leaders = list(range(points))  # towards one point of each class of equal ones
        self._earlier: list[int] = []
        self._later: list[int] = []

    def relate(self, p: int, comparison: int, q: int) -> None:
        if comparison == EQUAL:
            self._leaders[self._leader(p)] = self._leader(q)
        else:
            self._earlier.append(p if comparison == LESS else q)
            self._later.append(q if comparison == LESS else p)

    def least_numbers(self, run: Run) -> list[int]:
        """For each point, the length of the longest chain that ends there (Kahn 1962)."""
        leaders = [self._leader(p) for p in run.watched(range(len(self._leaders)))]
        successors: dict[int, list[int]] = {}
        unplaced_before = [0] * len(leaders)
        for p, q in run.watched(zip(self._earlier, self._later, strict=True)):
            successors.setdefault(leaders[p], []).append(leaders[q])
            unplaced_before[leaders[q]] += 1
        numbers = [0] * len(leaders)
        ready = [p for p in successors if not unplaced_before[p]]
        for p in run.watched(ready):  # which grows meanwhile
            for q in successors.get(p, ()):
                numbers[q] = max(numbers[q], numbers[p] + 1)
                unplaced_before[q] -= 1
                if not unplaced_before[q]:
                    ready.append(q)
        return [numbers[leader] for leader in leaders]

    def _leader(self, point: int) -> int:
        leaders = self._leaders
        while leaders[point] != point:
            leaders[point] = leaders[leaders[point]]
            point = leaders[point]
        return point


def _relation(calculus: Calculus, x: Any, y: Any) -> int:
    """The base relation between two values."""
    if isinstance(calculus.algebra, Product):
        return calculus.algebra.tuples.index(tuple(map(_relation, calculus.components, x, y)))
    source, target = (value if isinstance(value, tuple) else [value] for value in (x, y))
    return calculus.patterns.index(pattern(source, target))
