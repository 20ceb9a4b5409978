"""The statements of least cost to drop: a hitting set of conflicts, or a cheapest scenario."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from importlib.util import find_spec
from math import comb, lcm

import attrs

from qcalc.analysis.amounts import exact, nearest_float, total
from qcalc.analysis.cores import Finder, core_finder
from qcalc.analysis.hitting_sets import Hitter
from qcalc.engine.interruption import SAT_BACK_END
from qcalc.engine.run import Answer, Run
from qcalc.engine.search import status_with_scenario
from qcalc.errors import QcalcError, choose, format_place, import_extra
from qcalc.model.far_pairs import can_drop_measurements, in_brief, in_full
from qcalc.model.network import Network
from qcalc.model.origins import FIXED, NO_NOTE
from qcalc.model.result import Result, Status

METHODS = ("learn", "program")
# From this density and size on, conflicts overlap so much that the program is quicker.
MIN_SHARE_OF_PAIRS = 0.4
MIN_STATEMENTS = 60


@attrs.frozen(repr=False, kw_only=True)
class Repair(Result):
    """The result of `repair`. Its `network` holds the statements to drop.

    Attributes:
        repaired: The other statements, or None if no repair was found in time.
        weight: That of the statements to drop. One without a weight counts 1.
        least: Whether no lighter repair exists. Only a limit makes this false.

    Example:
        >>> network = qcalc.Network(qcalc.load_calculus("pa"))
        >>> network.add("a", "<", "b", weight=2)
        >>> network.add("a", ">", "b", weight=3)
        >>> result = qcalc.repair(network)
        >>> result.repaired["a", "b"], result.weight, result.least
        ({>}, 2.0, True)
    """

    repaired: Network | None
    weight: float | None
    least: bool


def repair(network: Network, *, timeout: float | None = None, method: str = "auto") -> Repair:
    """Find the fewest statements, or the least weight, to drop. Fixed statements stay.

    Args:
        network: The network, which stays as it is.
        timeout: The time limit, in seconds. The result is then the best repair found so far.
        method: "learn" (extra `sat`) suits sparse networks, and "program" (extra `scores`) dense
            ones with many conflicts. "auto" chooses.

    Returns:
        The verdict on the network, with the statements to drop as its `network`.

    Raises:
        QcalcError: If fixed statements conflict, or the extra of the method is missing.

    Example:
        >>> network = qcalc.Network(qcalc.load_calculus("pa"))
        >>> network.add("a", "<", "b", fixed=True)
        >>> network.add("b", "<", "a")
        >>> list(qcalc.repair(network).network)
        [<Constraint 'b' {<} 'a'>]
    """
    method = choose("method for repair", method, ["auto", *METHODS])
    if method == "auto":
        method = "program" if _program_pays(network) else "learn"
    run = Run(timeout, method=method)
    search = _RepairSearch(network, run)
    result = run.result(search.by_program if method == "program" else search.by_conflicts)
    if search.best is None:
        return Repair.extending(result, repaired=None, weight=None, least=False)
    # Far pairs that were listed only for the search need not be listed in the result.
    whole = search.network if search.best and can_drop_measurements(network) else network
    dropped = search.network.select(sorted(search.best))
    repaired = whole.without(search.best)
    repaired.note_dropped(dropped)
    return Repair.extending(
        result,
        network=dropped,
        repaired=repaired,
        weight=nearest_float(search.cost(search.best)),
        least=result.status is not Status.UNKNOWN,
    )


def _program_pays(network: Network) -> bool:
    variables = len(network.variables)
    is_dense = len(network) >= max(MIN_STATEMENTS, MIN_SHARE_OF_PAIRS * comb(variables, 2))
    if not is_dense or network.far_pairs or not find_spec("highspy"):
        return False
    from qcalc.analysis.valued.triangles import can_search_locally

    return can_search_locally(network.calculus, variables)


class _RepairSearch:
    """Holds what has been found, whenever a limit may come."""

    def __init__(self, network: Network, run: Run) -> None:
        self.network = network
        self.best: set[int] | None = None
        self._run = run
        self._appearances: Counter[int] = Counter()  # in how many conflicts

    def by_program(self) -> Answer:
        from qcalc.analysis.valued.dropping import drop_cheapest
        from qcalc.analysis.valued.optimum import import_highs

        highspy = import_highs("repair")
        finder = self._finder()
        if self._core_without(finder, set()) is None:
            self.best = set()
            return Answer(status_with_scenario(self.network.calculus))
        every = range(len(self.network))
        fixed = [index for index in every if self._stated_cost(index) == FIXED]
        if (core := finder.core(fixed)) is not None:
            raise self._no_repair(finder.shrink(core))
        costs = list(map(self._stated_cost, self._run.watched(every)))
        drop_cheapest(self.network, costs, self._offer, highspy, self._run)
        return Answer(Status.INCONSISTENT)

    def by_conflicts(self) -> Answer:
        """A cheapest set that meets the conflicts found so far is a lower bound. If the rest still
        conflicts, that gives new conflicts, and dropping one statement of each an upper bound."""
        maxsat = import_extra("pysat.examples.rc2", "sat", "repair")
        formula = import_extra("pysat.formula", "sat", "repair")
        finder = self._finder()
        # A quick repair comes first, so that a limit finds something to give.
        self._extend_greedily(finder, set(), shrink=False)
        if not self.best:
            return Answer(status_with_scenario(self.network.calculus))
        with maxsat.RC2(formula.WCNF(), solver=SAT_BACK_END) as solver:
            hitter = Hitter(solver, self._common_denominator(), self._run)
            lower_bound: set[int] = set()
            while self.cost(lower_bound) < self.cost(self.best):
                for conflict in self._extend_greedily(finder, lower_bound, shrink=True):
                    hitter.add({index: self.cost([index]) for index in self._run.watched(conflict)})
                lower_bound = hitter.cheapest()
        return Answer(Status.INCONSISTENT)

    def cost(self, statements: Iterable[int]) -> Fraction:
        return total(map(self._stated_cost, statements))

    def _finder(self) -> Finder:
        """For the network with the far pairs that count."""
        state_far_pairs = in_full if can_drop_measurements(self.network) else in_brief
        self.network = state_far_pairs(self.network, self._run.check)
        return core_finder(self.network, self._run)

    def _stated_cost(self, index: int) -> float:
        return self.network.notes.get(index, NO_NOTE).cost

    def _common_denominator(self) -> int:
        costs = {note.cost for note in self.network.notes.values()} - {FIXED}
        return lcm(*(exact(cost).denominator for cost in costs))

    def _core_without(self, finder: Finder, dropped: set[int]) -> list[int] | None:
        return finder.core([index for index in range(len(self.network)) if index not in dropped])

    def _extend_greedily(self, finder: Finder, start: set[int], shrink: bool) -> list[list[int]]:
        """Drop more until the rest holds. Returns the conflicts met, less fixed statements."""
        dropped = set(start)
        conflicts = []
        while (core := self._core_without(finder, dropped)) is not None:
            if shrink or not self._droppable(core):
                core = finder.shrink(core)
            droppable = self._droppable(core)
            if not droppable:
                raise self._no_repair(core)
            conflicts.append(droppable)
            self._run.stats["cores"] += 1
            self._appearances.update(droppable)
            dropped.add(min(self._run.watched(droppable), key=self._cost_per_conflict))
        self._offer(dropped)
        if conflicts:
            self._take_back_needless(finder, dropped)
        return conflicts

    def _take_back_needless(self, finder: Finder, dropped: set[int]) -> None:
        for index in sorted(dropped, key=self._stated_cost, reverse=True):
            fewer = dropped - {index}
            if self._core_without(finder, fewer) is None:
                dropped = fewer
                self._offer(dropped)

    def _droppable(self, statements: list[int]) -> list[int]:
        return [i for i in self._run.watched(statements) if self._stated_cost(i) != FIXED]

    def _cost_per_conflict(self, index: int) -> float:
        return self._stated_cost(index) / self._appearances[index]

    def _offer(self, dropped: set[int]) -> None:
        if self.best is None or self.cost(dropped) < self.cost(self.best):
            self.best = dropped

    def _no_repair(self, core: list[int]) -> QcalcError:
        places = (
            c.name or format_place(None, c.line) or repr(c) for c in self.network.select(core)
        )
        return QcalcError(
            f"there is no repair, since fixed statements conflict: {', '.join(places)}"
        )
