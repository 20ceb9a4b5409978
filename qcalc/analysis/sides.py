"""One side of an evaluation: the statements that count, and what they entail."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from qcalc.algebra.relation import Relation
from qcalc.analysis.cores import core_finder
from qcalc.analysis.queries import query
from qcalc.analysis.redundancy import drop_entailed
from qcalc.engine.api import has_scenario
from qcalc.engine.prover import Prover
from qcalc.engine.run import Limit, Run, Stopped
from qcalc.model.network import Network

# Up to here one matrix takes the statements in turn. Larger networks have few conflicts to find.
MAX_MATRIX_VARIABLES = 500


class Side:
    """Its length is the number of statements that count, with those that were set aside.

    The `given` statements must hold together. They help to entail, but neither they nor what
    follows from them alone counts.

    Attributes:
        counted: Those that hold together. With the given ones, they entail all that the side does.
        set_aside: How many conflict with those that were kept before them.
    """

    def __init__(self, both: Network, given: range, own: range, reduced: bool, run: Run) -> None:
        self._run = run
        news = _informative(both, own, run)
        if given and news:
            known = _entailed(both.select(given, all_variables=True), both.select(news), run)
            news = [index for index, is_known in zip(news, known, strict=True) if not is_known]
        self._stated = both.select([*given, *news], all_variables=True)
        kept = self._kept()
        self.set_aside = len(self._stated) - len(kept)
        self._held = self._stated.select(kept, all_variables=True)
        first = range(sum(index < len(given) for index in kept))
        if reduced:
            dropped: set[int] = set()
            drop_entailed(self._held, first, dropped, core_finder(self._held, run), run)
            self._held = self._held.without(dropped)
        self.counted = self._held.without(first)

    def __len__(self) -> int:
        return len(self.counted) + self.set_aside

    def count_entailed(self, statements: Network) -> int:
        return sum(_entailed(self._held, statements, self._run))

    def _kept(self) -> list[int]:
        """Each statement that fits those that were kept before it."""
        every = list(range(len(self._stated)))
        has_pairs = self._stated.calculus.algebra.has_single_converses
        if not has_pairs or len(self._stated.variables) > MAX_MATRIX_VARIABLES:
            return self._kept_by_halving([], every)
        if self._hold_together(every):
            return every
        return list(self._kept_one_by_one())

    def _kept_one_by_one(self) -> Iterator[int]:
        statements = self._stated.packed
        run = self._run.aside()
        prover = Prover(self._stated.with_packed(statements.like()), run)
        for index in range(len(statements)):
            statement = statements.select(range(index, index + 1))
            if prover.satisfiable(run, statement):
                prover.add(statement)
                yield index

    def _kept_by_halving(self, earlier: list[int], candidates: list[int]) -> list[int]:
        if self._hold_together(earlier + candidates):
            return earlier + candidates
        if len(candidates) <= 1:
            return earlier
        half = len(candidates) // 2
        with_first_half = self._kept_by_halving(earlier, candidates[:half])
        return self._kept_by_halving(with_first_half, candidates[half:])

    def _hold_together(self, indices: list[int]) -> bool:
        self._run.check()
        return has_scenario(self._stated.select(indices, all_variables=True), self._run.aside())


def _entailed(premises: Network, statements: Network, run: Run) -> list[bool]:
    pairs = [(c.source, c.target) for c in run.watched(statements)]
    result = query(premises, pairs=pairs, timeout=run.seconds_left)
    if result.network is None:
        run.check()
        raise Stopped(Limit.MEMORY)
    labels = zip(result.network.masks(), statements.masks(), strict=True)
    return [not minimal & ~stated for minimal, stated in labels]


def _informative(network: Network, indices: range, run: Run) -> list[int]:
    """Without repeats, and without the labels that say nothing, such as VAGUE."""
    calculus = network.calculus
    seen: set[tuple[Hashable, Relation, Hashable]] = set()
    found = []
    for index in run.watched(indices):
        c = network.constraint(index)
        if c.relation == calculus.universal or (c.source, c.relation, c.target) in seen:
            continue
        found.append(index)
        seen.add((c.source, c.relation, c.target))
        if calculus.algebra.has_single_converses:
            seen.add((c.target, c.relation.converse, c.source))
    return found
