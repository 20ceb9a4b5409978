"""The consistent choice with the highest total score."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import inf

import attrs
import numpy as np

from qcalc.analysis.amounts import nearest_float
from qcalc.analysis.cores import core_finder
from qcalc.analysis.places import places_of
from qcalc.analysis.valued.costs import ExactCosts, whole_numbers
from qcalc.analysis.valued.optimum import Optimum, import_highs
from qcalc.analysis.valued.slots import Bases, Costs, Slots
from qcalc.engine.problem import check_loops
from qcalc.engine.run import Answer, Run, Stopped, reason_for
from qcalc.engine.search import status_with_scenario
from qcalc.errors import QcalcError, counted, located
from qcalc.model.columns import Indices
from qcalc.model.far_pairs import in_brief
from qcalc.model.network import Network
from qcalc.model.origins import FIXED, not_a_score
from qcalc.model.result import Result, Status
from qcalc.model.spelling import quote

_NAMED_PAIRS = 5  # in a message


@attrs.frozen(repr=False, kw_only=True)
class Choice(Result):
    """The result of `best`. Its `network` holds the candidates that were chosen.

    Attributes:
        score: Their total, or None if there is no choice.
        bound: No consistent choice has more. None if there is no choice.
        gap: The bound less the score.
        optimal: Whether the score is proved to be the highest. A limit may leave that open.
        decided: The network without the other candidates, unless they are fixed. None if there is
            no choice.
        cause: If no choice is consistent, why not, in words.

    Example:
        >>> network = qcalc.Network(qcalc.load_calculus("pa"))
        >>> network.add("a", "<", "b")
        >>> network.add("a", ">", "b", score=0.9)
        >>> qcalc.best(network).cause
        'every candidate for a and b conflicts with statements that must hold: a < b'
    """

    score: float | None
    bound: float | None
    gap: float | None
    optimal: bool
    decided: Network | None
    cause: str | None


def best(
    network: Network,
    *,
    timeout: float | None = None,
    progress: Callable[[float, float], None] | None = None,
) -> Choice:
    """Choose one candidate for each pair, so that all hold together and score most.

    The statements that have a score and concern one pair, in either direction, are its candidates.
    Statements without a score must hold, and so must fixed ones. Needs the extra `scores`.

    Args:
        network: The network, which stays as it is.
        timeout: The time limit, in seconds. A choice that is found by then is consistent, though
            it may not be the best; `reason` then says so.
        progress: Is called with the score and the bound whenever either improves.

    Returns:
        The verdict, which is `inconsistent` if every choice is, with the choice as its `network`.

    Raises:
        QcalcError: If no statement has a score, a score is no number, or the extra is missing.

    Example:
        >>> network = qcalc.Network(qcalc.load_calculus("pa"))
        >>> for earlier, later, score in [("a", "b", 0.9), ("b", "c", 0.8), ("c", "a", 0.6)]:
        ...     network.add(earlier, "<", later, score=score)
        ...     network.add(earlier, ">", later, score=1 - score)
        >>> choice = qcalc.best(network)
        >>> choice.network["a", "c"], round(choice.score, 2), choice.optimal
        ({<}, 2.1, True)
    """
    run = Run(timeout, method="program")
    _check_scores(network)
    check_loops(network)
    search = _ChoiceSearch(network, run, progress)
    result = run.result(search.work)
    if search.optimum is None or search.optimum.scenario is None:
        nothing = dict.fromkeys(["score", "bound", "gap", "decided"])
        return Choice.extending(result, optimal=False, cause=search.cause, **nothing)
    chosen = search.candidates.chosen(search.optimum.scenario)
    optimum = search.optimum
    others = np.setdiff1d(np.flatnonzero(~search.candidates.must_hold), chosen)
    return Choice.extending(
        result,
        network=network.select(chosen.tolist()),
        score=search.as_score(optimum.cost),
        bound=search.as_score(optimum.bound),
        gap=search.as_score(optimum.bound - optimum.cost),
        optimal=optimum.is_proved,
        decided=network.without(set(others.tolist())),
        cause=None,
    )


def _check_scores(network: Network) -> None:
    for index, note in network.notes.items():
        if isinstance(note.score, str):
            statement = network.constraint(index)
            with located(statement.file, statement.line):
                raise not_a_score(note.score)
    if not network.has_scores:
        name = f"the network {network.name!r}" if network.name else "this network"
        ways = "a column 'score', a column for each label, or notes such as '| score 0.7'"
        votes = "--votes counts files of plain predictions"
        raise QcalcError(f"{name} has no scores; give it {ways}; {votes}", network.file)


class _Candidates:
    """A slot costs minus the score of its best candidate that has the base relation."""

    def __init__(self, network: Network, run: Run) -> None:
        self.slots = Slots(network, run)
        self.scores = np.full(len(network), np.nan)  # by statement
        self.must_hold = np.ones(len(network), bool)
        for index, note in run.watched(network.notes.items()):
            if note.score is not None:
                self.scores[index] = note.score
                self.must_hold[index] = note.cost == FIXED
        self.indices = np.flatnonzero(~np.isnan(self.scores))
        self._slot_of = self.slots.of_statement[self.indices]

    def costs(self, run: Run) -> tuple[ExactCosts, Fraction]:
        """With their unit."""
        gains = self.gains()
        is_denied = self.slots.summed(~self.slots.stated & self.must_hold[:, None])
        table, unit = whole_numbers(-gains, run)
        return ExactCosts.of(table, np.isfinite(gains) & ~is_denied), unit

    def gains(self) -> Costs:
        gains = np.zeros((len(self.slots), self.slots.calculus.algebra.size))
        gains[self._slot_of] = -inf
        offers = np.where(self.slots.stated[self.indices], self.scores[self.indices, None], -inf)
        np.maximum.at(gains, self._slot_of, offers)
        return gains

    def chosen(self, scenario: Bases) -> Indices:
        """For each slot the best candidate that the scenario meets; of equals, the narrowest."""
        labels = self.slots.stated[self.indices]
        is_met = labels[np.arange(len(labels)), scenario[self._slot_of]]
        met = self.indices[is_met]
        ranked = met[np.lexsort((labels[is_met].sum(axis=1), -self.scores[met]))]
        _, firsts = np.unique(self.slots.of_statement[ranked], return_index=True)
        return np.sort(ranked[firsts])


class _ChoiceSearch:
    """Holds what has been found, whenever a limit may come."""

    # Once there is an `optimum`.
    candidates: _Candidates
    _unit: Fraction  # of its costs

    def __init__(
        self, network: Network, run: Run, progress: Callable[[float, float], None] | None
    ) -> None:
        self.optimum: Optimum | None = None
        self.cause: str | None = None
        self._network = network
        self._run = run
        self._progress = progress
        self._highspy = import_highs("best")

    def work(self) -> Answer:
        self._network = in_brief(self._network, self._run.check)
        self.candidates = _Candidates(self._network, self._run)
        costs, self._unit = self.candidates.costs(self._run)
        self.optimum = Optimum(self.candidates.slots, costs, self._run, self._report)
        status = status_with_scenario(self._network.calculus)
        try:
            self.optimum.find(self._highspy)
            if self.optimum.scenario is None:
                status = Status.INCONSISTENT
                self.cause = self._why_none()
        except (Stopped, MemoryError) as stop:
            if self.optimum.scenario is None and status is not Status.INCONSISTENT:
                raise
            return Answer(status, reason=reason_for(stop))
        return Answer(status)

    def as_score(self, cost: int) -> float:
        return nearest_float(-cost * self._unit)

    def _report(self, optimum: Optimum) -> None:
        if self._progress:
            self._progress(self.as_score(optimum.cost), self.as_score(optimum.bound))

    def _why_none(self) -> str:
        """A minimal conflict among what must hold, and the pairs' candidates taken as one."""
        network = self._network
        candidates = self.candidates
        slots = candidates.slots
        plain = np.flatnonzero(candidates.must_hold)
        open_slots, firsts = np.unique(slots.of_statement[candidates.indices], return_index=True)
        labels = np.concatenate([slots.stated[plain], np.isfinite(candidates.gains()[open_slots])])
        either = slots.network(labels, np.concatenate([slots.of_statement[plain], open_slots]))
        finder = core_finder(either, self._run)
        core = finder.core(range(len(plain))) or finder.core(range(len(either)))
        assert core is not None
        core = sorted(finder.shrink(core))
        must_hold = places_of(network.select([int(plain[i]) for i in core if i < len(plain)]))
        samples = candidates.indices[firsts[[i - len(plain) for i in core if i >= len(plain)]]]
        pairs = [
            " and ".join(quote(str(variable)) for variable in c.variables)
            for c in network.select(sorted(samples.tolist()))
        ]
        return _in_words(pairs, must_hold)


def _in_words(pairs: list[str], must_hold: str) -> str:
    if not pairs:
        return f"statements that must hold conflict: {must_hold}"
    against = f" with statements that must hold: {must_hold}" if must_hold else ""
    if len(pairs) == 1:
        fate = f"conflicts{against}" if must_hold else "is impossible"
        return f"every candidate for {pairs[0]} {fate}"
    named = "; ".join(pairs[:_NAMED_PAIRS]) + ("; ..." if len(pairs) > _NAMED_PAIRS else "")
    return f"every choice for {counted(len(pairs), 'pair')} ({named}) conflicts{against}"
