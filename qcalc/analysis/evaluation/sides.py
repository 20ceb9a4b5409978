"""One side of an evaluation: the statements that count, and what they entail."""

from __future__ import annotations

from collections.abc import Iterator

from qcalc.algebra.masks import within
from qcalc.analysis.conflicts.cores import CoreFinder
from qcalc.analysis.entailment.reduction import drop_entailed
from qcalc.analysis.entailment.witnesses import minimal_labels_of_few
from qcalc.engine.dispatch import has_scenario
from qcalc.engine.false_promise import false_promise
from qcalc.engine.run import Run
from qcalc.engine.solvers import Solver, solver_for
from qcalc.model.statements import Statements
from qcalc.model.store import Statement

# Up to here one matrix takes the statements. Larger networks have few conflicts to find.
MAX_MATRIX_VARIABLES = 500


class Side:
    """One side's statements. Its length is how many count, with those that were set aside.

    The `given` statements must hold together. They help to entail, but neither they nor what
    follows from them alone counts.

    Attributes:
        counted: Those that hold together. With the given ones, they entail all that the side does.
        set_aside: How many conflict with those that were kept before them.
    """

    def __init__(self, given: Statements, own: Statements, reduced: bool, run: Run) -> None:
        self._run = run
        news = own.select(list(_informative(own, run)))
        if len(given) and len(news):
            known = _entailed(given, news, run)
            news = news.select([index for index, is_known in enumerate(known) if not is_known])
        kept = news.select(_fitting(given, news, run.subrun()))
        self.set_aside = len(news) - len(kept)
        both = given + kept
        dropped: set[int] = set()
        if reduced:
            drop_entailed(both, range(len(given)), dropped, CoreFinder(both, run), run)
        self.counted = both.select([i for i in range(len(given), len(both)) if i not in dropped])
        self._held = given + self.counted

    def __len__(self) -> int:
        return len(self.counted) + self.set_aside

    def count_entailed(self, statements: Statements) -> int:
        return sum(_entailed(self._held, statements, self._run))


def _fitting(given: Statements, news: Statements, run: Run) -> list[int]:
    """The index of each new statement that fits the given ones, and those kept before it."""
    both = given + news
    if has_scenario(both, run):
        return list(range(len(news)))
    asked = both if len(both.variables) > MAX_MATRIX_VARIABLES else None
    solver = solver_for(both.like(), run, asked)
    solver.add(given)
    return list(_added_by_halving(solver, news, range(len(news)), run))


def _added_by_halving(solver: Solver, news: Statements, indices: range, run: Run) -> Iterator[int]:
    candidates = news.select(indices)
    if solver.solve(run, candidates):
        solver.add(candidates)
        yield from indices
    elif half := len(indices) // 2:
        yield from _added_by_halving(solver, news, indices[:half], run)
        yield from _added_by_halving(solver, news, indices[half:], run)


def _entailed(premises: Statements, statements: Statements, run: Run) -> list[bool]:
    asked = statements.unconstrained()
    minimal = minimal_labels_of_few(premises, asked, run.subrun())
    if minimal is None:  # though the premises were found to hold together
        raise false_promise(premises.calculus)
    return list(map(within, minimal.masks(), statements.masks()))


def _informative(statements: Statements, run: Run) -> Iterator[int]:
    """The indices of all but repeats, and the labels that say nothing, such as VAGUE."""
    algebra = statements.calculus.algebra
    seen: set[Statement] = set()
    for index, statement in run.watched(enumerate(statements)):
        if statement.mask != algebra.universal and statement not in seen:
            yield index
            seen.add(statement)
            if algebra.has_single_converses:
                seen.add(Statement(statement.positions[::-1], algebra.converse(statement.mask)))
