"""Takes base relations from some statements at random, until their refinement has no solution."""

from __future__ import annotations

from random import Random
from typing import NamedTuple

from qcalc.algebra.masks import bits
from qcalc.analysis.scenarios.edges import constrained_pairs
from qcalc.engine.run import Run
from qcalc.engine.solvers import solver_for
from qcalc.model.packed import Packer
from qcalc.model.statements import Statements


class PerturbationCounts(NamedTuple):
    survived: int
    unaffected: int


class Perturber:
    def __init__(self, statements: Statements, refined: Statements, run: Run) -> None:
        self._run = run
        self._statements = statements
        self._universal = statements.calculus.algebra.universal
        self._pairs = constrained_pairs(statements, run)
        self._stated = statements.labels_by_pair()
        self._solver = solver_for(refined, run)
        self.edges = statements.packed.like_pairs(run.watched(self._pairs))
        # A refinement may list millions of pairs. Only those with a label to perturb are indexed,
        # and the loops, which hold the sorts.
        wanted = set(self._pairs)
        listed = run.watched(refined.packed)
        own = refined.with_pairs((u, v, m) for u, v, m in listed if u == v or (u, v) in wanted)
        self._refined = {pair: own.label(pair) for pair in run.watched(self._pairs)}

    def perturb(self, random: Random) -> PerturbationCounts:
        """Make one run, which ends at the latest when a label has lost all its base relations."""
        remaining: dict[tuple[int, int], list[int]] = {}
        removals = Packer(self.edges.like())
        survived = 0
        unaffected = 0
        while self._pairs:
            pair = random.choice(self._pairs)
            bases = remaining.setdefault(pair, list(bits(self._stated[pair])))
            base = 1 << bases.pop(random.randrange(len(bases)))
            removals.append(*pair, self._universal & ~base)
            if not self._solver.solve(self._run, self._statements.with_packed(removals.packed())):
                break
            if self._refined[pair] & base:
                survived += 1
            else:
                unaffected += 1
        return PerturbationCounts(survived, unaffected)
