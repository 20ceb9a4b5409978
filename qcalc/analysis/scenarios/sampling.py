"""Scenarios in a random order. Any scenario can come first, but not all are equally likely."""

from __future__ import annotations

from bisect import bisect_left
from functools import cache
from random import Random

from qcalc.algebra.masks import bits
from qcalc.analysis.scenarios.enumeration import ScenarioList
from qcalc.engine.dispatch import SOLVE
from qcalc.engine.graphs.layout import on_complete_graph
from qcalc.engine.options import Options
from qcalc.engine.problem import Problem
from qcalc.engine.run import Run
from qcalc.model.packed import LabelledPair, Packed
from qcalc.model.statements import Statements

MAX_REPEATS = 20  # draws in a row that find nothing new, after which the rest is enumerated


class RandomScenarioList:
    """Lists what a `ScenarioList` does, each scenario once."""

    def __init__(self, statements: Statements, edges: Packed, seed: int, run: Run) -> None:
        self._statements = statements
        self._edges = edges
        self._random = Random(seed)
        self._problem = Problem(statements)
        self._closure = on_complete_graph(self._problem, run).closure
        self._seen: set[bytes] = set()
        self._rest: ScenarioList | None = None

    def next(self, run: Run) -> Packed | None:
        """Return the labels of the edges in a further scenario, or None if there is none."""
        repeats = 0
        while True:
            if self._rest is None and repeats == MAX_REPEATS:
                self._rest = ScenarioList(self._statements, self._edges, run)
            labels = self._rest.next(run) if self._rest else self._draw(run)
            if labels is None:
                return None
            if labels.label_bytes not in self._seen:
                self._seen.add(labels.label_bytes)
                return labels
            repeats += 1

    def _draw(self, run: Run) -> Packed | None:
        """Complete as many random choices to a scenario as can be."""
        if not self._closure.close(run.check):
            return None
        choices = self._random_choices(run)

        @cache
        def solution(kept: int) -> Statements | None:
            packed = self._statements.packed + self._edges.like(choices[:kept])
            options = Options(self._statements.calculus.split(), show=True)
            return SOLVE.answer(self._statements.with_packed(packed), options, run).statements

        found = solution(len(choices))
        if found is None:
            too_many = bisect_left(range(len(choices)), True, key=lambda k: solution(k) is None)
            found = solution(max(0, too_many - 1))
        return None if found is None else ScenarioList(found, self._edges, run).next(run)

    def _random_choices(self, run: Run) -> list[LabelledPair]:
        """Fix the edges in a random order, each to a base relation that closure allows."""
        pairs = list(run.watched(self._edges.pairs()))
        self._random.shuffle(pairs)
        root = self._closure.mark()
        choices = []
        for u, v in run.watched(pairs):
            base = self._fix(u, v, run)
            if base is None:
                break
            choices.append((u, v, base))
        self._closure.undo(root)
        return choices

    def _fix(self, u: int, v: int, run: Run) -> int | None:
        bases = [1 << b for b in bits(self._problem.label(self._closure, u, v))]
        self._random.shuffle(bases)
        mark = self._closure.mark()
        for base in bases:
            if self._closure.assume(u, v, self._problem.pack(base), run.check):
                return base
            self._closure.undo(mark)
        return None
