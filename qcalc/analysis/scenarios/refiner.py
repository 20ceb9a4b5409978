"""The search for a tractable refinement (Wehner, Sioutis and Wolter 2023, section 3)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import cache, partial
from itertools import combinations
from statistics import fmean
from typing import NamedTuple

from qcalc.algebra.masks import bits
from qcalc.algebra.subsets import Subset
from qcalc.analysis.scenarios.edges import COMPLETE, CONSTRAINTS, edges_of
from qcalc.analysis.scenarios.enumeration import count_on
from qcalc.engine.false_promise import false_promise
from qcalc.engine.graphs.layout import on_chordal_graph, on_complete_graph
from qcalc.engine.problem import Problem
from qcalc.engine.run import Run
from qcalc.model.packed import LabelledPair, Packed, Pair
from qcalc.model.statements import Statements


def size_of(refined: Statements) -> int:
    """The base relations of a refinement, summed over all pairs."""
    if refined.calculus.algebra.is_sorted:  # what a pair that is left out allows depends on them
        pairs = combinations(range(len(refined.variables)), 2)
        return sum(refined.label(pair).bit_count() for pair in pairs)
    n = len(refined.variables)
    unconstrained = n * (n - 1) // 2 - len(refined)
    return _base_count(refined.packed) + unconstrained * refined.calculus.algebra.size


def _base_count(constraints: Packed) -> int:
    return int.from_bytes(constraints.label_bytes, "little").bit_count()


class Measures(NamedTuple):
    chosen_sizes: list[int]
    offered_sizes: list[int]
    bases_taken: list[int]


class Refiner:
    def __init__(
        self, statements: Statements, split: Subset, graph: str, measures: Measures, run: Run
    ) -> None:
        self._statements = statements
        self._measures = measures
        self._run = run
        self._edges = edges_of(statements, graph, run)
        self._problem = Problem(statements)
        self._neighbours: list[set[int]] | None = None  # None on the complete graph
        if graph == COMPLETE:
            self._closure = on_complete_graph(self._problem, run).closure
        else:
            on_edges = self._problem.with_constraints(self._edges + statements.packed)
            self._closure = on_chordal_graph(on_edges, run, is_chordal=True).closure
            self._neighbours = [set() for _ in run.watched(statements.variables)]
            for u, v in run.watched(self._edges.pairs()):
                self._neighbours[u].add(v)
                self._neighbours[v].add(u)
        if graph != COMPLETE and statements.calculus.algebra.is_sorted:
            self._edges += self._edges.like_pairs((u, u) for u in range(len(statements.variables)))
        self._parts = cache(partial(self._problem.kernel.decompose, split))
        self._models = cache(self._triangle_models)

    def refine(self, valuation: _Valuation) -> Statements:
        """The paper's algorithm 1. The network must have a scenario."""
        stats = self._run.stats
        # Each branch is a state to return to, and a part to restrict an edge to there.
        branches: list[tuple[int, LabelledPair]] = []
        is_closed = self._closure.close(self._run.check)
        while is_closed or branches:
            stats["nodes"] += 1
            if is_closed:
                hardest = self._smallest_non_member()
                if hardest is None:
                    return self._problem.read(self._closure)
                u, v, mask = hardest
                parts = sorted(self._parts(mask), key=valuation(self, (u, v)), reverse=True)
                self._measures.offered_sizes.extend(map(int.bit_count, parts))
                branches += [(self._closure.mark(), (u, v, part)) for part in reversed(parts)]
            else:
                stats["conflicts"] += 1
            is_closed = self._take(*branches.pop())
        raise false_promise(self._statements.calculus)

    # The heuristics. Each gives the value of a part of an edge's label; the highest is tried first.

    def by_weight(self, edge: Pair) -> Callable[[int], float]:
        weights = self._statements.calculus.weights
        return lambda part: sum(weights[b] for b in bits(part))

    def by_local_models(
        self, edge: Pair, summarise: Callable[[list[int]], float]
    ) -> Callable[[int], float]:
        """A local model of a base relation is a scenario of one of the edge's triangles with it."""
        u, v = edge
        if self._neighbours is None:
            corners = set(range(len(self._statements.variables))) - {u, v}
        else:
            corners = self._neighbours[u] & self._neighbours[v]
        lefts = self._closure.labels(self._edges.like_pairs((u, w) for w in corners))
        rights = self._closure.labels(self._edges.like_pairs((w, v) for w in corners))
        models: Counter[int] = Counter()
        for left, right in self._run.watched(zip(lefts.masks(), rights.masks(), strict=True)):
            models.update(self._models(left, right))
        return lambda part: summarise([models[b] for b in bits(part)])

    def by_scenarios(self, edge: Pair, sign: int) -> Callable[[int], float]:
        stated = edges_of(self._statements, CONSTRAINTS, self._run)
        labels = self._closure.labels(self._edges)

        def value(part: int) -> float:
            narrowed = self._statements.with_packed(labels + labels.like([(*edge, part)]))
            return sign * count_on(narrowed, stated, self._run.subrun())

        return value

    def _smallest_non_member(self) -> LabelledPair | None:
        labels = self._closure.labels(self._edges)
        distinct = set(self._run.watched(labels.masks()))
        outside = [mask for mask in self._run.watched(distinct) if len(self._parts(mask)) > 1]
        if not outside:
            return None
        least = min(map(int.bit_count, outside))
        smallest = {mask for mask in outside if mask.bit_count() == least}
        return next((u, v, mask) for u, v, mask in self._run.watched(labels) if mask in smallest)

    def _take(self, mark: int, branch: LabelledPair) -> bool:
        """Go back to a mark and take a branch. Return False if closure then finds a conflict."""
        u, v, part = branch
        kernel = self._problem.kernel
        self._run.check()
        self._closure.undo(mark)
        self._measures.chosen_sizes.append(part.bit_count())
        others_before = self._size() - kernel.label(self._closure, u, v).bit_count()
        if not self._closure.assume(u, v, kernel.pack(part), self._run.check):
            return False
        others_after = self._size() - part.bit_count()
        self._measures.bases_taken.append(others_before - others_after)
        return True

    def _size(self) -> int:
        return _base_count(self._closure.labels(self._edges))

    def _triangle_models(self, left: int, right: int) -> Counter[int]:
        entry = self._statements.calculus.algebra.entry
        return Counter(c for a in bits(left) for b in bits(right) for c in bits(entry(a, b)))


_Valuation = Callable[[Refiner, Pair], Callable[[int], float]]
VALUATIONS: dict[str, _Valuation] = {
    "static": Refiner.by_weight,
    "min": partial(Refiner.by_local_models, summarise=min),
    "avg": partial(Refiner.by_local_models, summarise=fmean),
    "max": partial(Refiner.by_local_models, summarise=max),
    "sum": partial(Refiner.by_local_models, summarise=sum),
    "lcv": partial(Refiner.by_scenarios, sign=1),
    "mcv": partial(Refiner.by_scenarios, sign=-1),
}
HEURISTICS = tuple(VALUATIONS)
