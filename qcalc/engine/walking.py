"""Local search among intervals, in turns with a complete search.

It moves real intervals about until no constraint is broken, and so solves networks in which the
search gets lost. It only ever proposes: closure then proves what it found.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from itertools import product

from qcalc.algebra.definition import Definition
from qcalc.algebra.patterns import pattern
from qcalc.algebra.product import Product
from qcalc.engine.problem import Problem
from qcalc.engine.run import Answer, Run
from qcalc.engine.search import Search
from qcalc.kernel import native
from qcalc.model.packed import Packed
from qcalc.model.result import Status

NODES_PER_TURN = 32
# A walk gets nowhere in fewer steps than so many for each constraint, so easy networks start none.
MIN_STEPS_PER_CONSTRAINT = 20
# The walk's time, over the search's. On two axes it finds solutions far sooner than the search.
# On one it seldom does, and on three a move along one axis mends too little; so there only one
# racer walks in earnest.
FULL_SHARE = 1.0
SMALL_SHARE = 0.1
WALKING_STYLE = 1
# Turns go by counts and not by the clock, so that a run repeats. A revision costs about
# variables * base relations ** 1.5 units, measured for one to three axes.
UNITS_PER_STEP = 60_000

# The kernel numbers the 13 ways to lie to this interval by where the start is, and then the end.
_OTHER = (2, 5)
_WAYS = [(start, end) for start in (0, 2, 3, 5, 6) for end in (1, 2, 4, 5, 7) if start < end]


class SearchWithWalk:
    """`try_out` solves the problem with some base relations added. Racers differ in `style`."""

    def __init__(
        self,
        problem: Problem,
        search: Search[native.Learner],
        try_out: Callable[[Packed, Run], Answer],
        style: int,
    ) -> None:
        self._problem = problem
        self._search = search
        self._try_out = try_out
        self._style = style
        self._can_walk = bool(base_of_code(problem.calculus))
        self._walk: native.Walk | None = None
        self._earned_steps = 0.0

    def advance(self, run: Run, nodes: int) -> Answer | None:
        """Return the answer, or None if so many more nodes do not tell."""
        while nodes > 0:
            turn = min(nodes, NODES_PER_TURN) if self._can_walk else nodes
            nodes -= turn
            before = self._search.counts.copy()
            solved = self._search.advance(run, turn)
            if solved is not None:
                return self._search.answer(solved, run)
            done = self._search.counts - before
            if done["conflicts"]:
                self._earned_steps += done["revisions"] * self._steps_per_revision()
            if answer := self._take_turn(run):
                return answer
        return None

    def finish(self, run: Run) -> Answer:
        return self.advance(run, run.nodes_left) or self._search.finish(run)

    def _steps_per_revision(self) -> float:
        size = self._problem.calculus.algebra.size
        in_earnest = size == len(_WAYS) ** 2 or self._style == WALKING_STYLE
        units: float = self._problem.variables * size**1.5
        return (FULL_SHARE if in_earnest else SMALL_SHARE) * units / UNITS_PER_STEP

    def _take_turn(self, run: Run) -> Answer | None:
        least = MIN_STEPS_PER_CONSTRAINT * len(self._problem.constraints)
        if not self._can_walk or self._earned_steps < least:
            return None
        self._walk = self._walk or self._start_walk(run)
        if self._walk is None:
            self._can_walk = False
            return None
        steps_before = self._walk.steps
        has_arrived = self._walk.run(int(self._earned_steps) - steps_before, run.check)
        run.stats["walk_steps"] += self._walk.steps - steps_before
        if not has_arrived:
            return None
        self._can_walk = False
        answer = self._try_out(self._walk.relations(), run)
        # That refutes just the proposal, in a calculus whose points do not fit its table.
        return None if answer.status is Status.INCONSISTENT else answer

    def _start_walk(self, run: Run) -> native.Walk | None:
        problem = self._problem
        constraints = problem.constraints
        degrees = Counter(constraints.sources) + Counter(constraints.targets)
        if max(degrees.values(), default=0) > native.MAX_WALK_DEGREE:
            return None
        bases = base_of_code(problem.calculus)
        run.reserve(len(constraints) * len(bases), "a local search")
        return native.Walk(problem.variables, constraints, bases, self._style, run.check)


@lru_cache(maxsize=32)
def base_of_code(calculus: Definition) -> list[int]:
    """The base relation for each choice of a way on every axis; none without intervals."""
    algebra = calculus.algebra
    if isinstance(algebra, Product):
        by_axis = list(map(base_of_code, calculus.components))
        if not algebra.orthogonal or not all(by_axis):
            return []
        return [algebra.numbers[parts] for parts in product(*by_axis)]
    bases = {known: b for b, known in enumerate(calculus.patterns)}
    wanted = [pattern(way, _OTHER) for way in _WAYS]
    return [bases[way] for way in wanted] if set(bases) == set(wanted) else []
