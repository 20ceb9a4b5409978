"""The nearest consistent network, by steps between conceptual neighbours (Freksa 1992)."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache, partial
from math import inf

import attrs
import numpy as np

from qcalc.algebra.masks import bits, has, union
from qcalc.algebra.neighbourhood import neighbours_of
from qcalc.analysis.amounts import nearest_float, total
from qcalc.analysis.cores import core_finder
from qcalc.analysis.places import places_of
from qcalc.analysis.valued.costs import weighted_costs
from qcalc.analysis.valued.optimum import Optimum, import_highs
from qcalc.analysis.valued.slots import Costs, Labels, Slots
from qcalc.engine.api import has_scenario
from qcalc.engine.run import Answer, Run
from qcalc.engine.search import status_with_scenario
from qcalc.errors import QcalcError
from qcalc.model.constraint import Constraint
from qcalc.model.far_pairs import can_drop_measurements, in_brief, in_full
from qcalc.model.network import Network
from qcalc.model.origins import FIXED
from qcalc.model.result import Result, Status


@attrs.frozen
class Move:
    """One label that `relax` moved.

    Attributes:
        statement: The statement as it was.
        path: Base relations, from one of its label to the one that it has now. Each is a
            neighbour of the one before.

    Example:
        >>> network = qcalc.Network(qcalc.load_calculus("pa"))
        >>> network.add("a", "<", "b", fixed=True)
        >>> network.add("a", ">", "b")
        >>> qcalc.relax(network).moves
        (Move(statement=<Constraint 'a' {>} 'b'>, path=('>', '=', '<')),)
    """

    statement: Constraint
    path: tuple[str, ...]


@attrs.frozen(repr=False, kw_only=True)
class Relaxation(Result):
    """The result of `relax`. Its `network` has all statements, some with another label.

    Attributes:
        moves: A `Move` for each of those.
        distance: Their steps, each times its statement's weight. None if time ran out too soon.
        least: Whether no consistent network is nearer. Only a limit makes this false.

    Example:
        >>> network = qcalc.Network(qcalc.load_calculus("rcc8"))
        >>> network.add("lake", "DC", "park", weight=2)
        >>> network.add("lake", "PO", "park", weight=3)
        >>> result = qcalc.relax(network)
        >>> result.network["lake", "park"], result.distance, result.least
        ({PO}, 4.0, True)
    """

    moves: tuple[Move, ...]
    distance: float | None
    least: bool


def relax(network: Network, *, timeout: float | None = None) -> Relaxation:
    """Move labels to their conceptual neighbours, as little as makes the network consistent.

    A step costs its statement's weight, and fixed statements stay. Needs the extra `scores`.

    Args:
        network: The network, which stays as it is.
        timeout: The time limit, in seconds. The result is then the nearest network found so far.

    Returns:
        The verdict on the network that was given, with the nearest consistent one as its `network`.

    Raises:
        QcalcError: If the calculus has no neighbourhood, no moves help, or the extra is missing.

    Example:
        >>> network = qcalc.Network(qcalc.load_calculus("allen"))
        >>> network.add("lunch", "m", "walk", fixed=True)
        >>> network.add("walk", "m", "tea", fixed=True)
        >>> network.add("lunch", "m", "tea")
        >>> qcalc.relax(network).network["lunch", "tea"]
        {<}
    """
    run = Run(timeout, method="program")
    search = _RelaxationSearch(network, run)
    result = run.result(search.work)
    if result.network is not None:
        return Relaxation.extending(result, moves=(), distance=0.0, least=True)
    if search.optimum is None or search.optimum.scenario is None:
        return Relaxation.extending(result, moves=(), distance=None, least=False)
    relaxed, moves = search.outcome()
    return Relaxation.extending(
        result,
        network=relaxed,
        moves=tuple(moves),
        distance=nearest_float(distance_of(moves)),
        least=search.optimum.is_proved,
    )


def distance_of(moves: Iterable[Move]) -> Fraction:
    return total(move.statement.weight for move in moves for _ in move.path[1:])


class _RelaxationSearch:
    """Holds what has been found, whenever a limit may come."""

    # Once the network is known to conflict.
    _stated: Network  # with the far pairs that count
    _slots: Slots

    def __init__(self, network: Network, run: Run) -> None:
        self.optimum: Optimum | None = None
        self._network = network
        self._run = run
        self._neighbours = cache(partial(neighbours_of, network.calculus))
        self._neighbours(0)  # raises if there is no neighbourhood
        self._rings = cache(partial(_rings, self._neighbours))
        self._highspy = import_highs("relax")

    def work(self) -> Answer:
        run = self._run
        if has_scenario(in_brief(self._network, run.check), run.aside()):
            return Answer(status_with_scenario(self._network.calculus), self._network.copy())
        if can_drop_measurements(self._network):
            self._network = in_full(self._network, run.check)
        self._stated = in_brief(self._network, run.check)
        self._slots = Slots(self._stated, run)
        steps = self._slots.turned(self._steps_by_statement())
        weights = np.ones(len(self._stated))
        weights[list(self._stated.notes)] = [note.cost for note in self._stated.notes.values()]
        self.optimum = Optimum(self._slots, weighted_costs(self._slots, steps, weights, run), run)
        self.optimum.find(self._highspy)
        if self.optimum.scenario is None:
            raise self._no_relaxation(steps < np.where(weights == FIXED, 1, inf)[:, None])
        return Answer(Status.INCONSISTENT)

    def outcome(self) -> tuple[Network, list[Move]]:
        assert self.optimum is not None and self.optimum.scenario is not None
        network = self._network
        masks = list(network.masks())
        moves = []
        path = cache(self._path)
        # Far pairs, which follow the network's own statements, are fixed.
        bases = self._slots.as_stated(self.optimum.scenario)[: len(masks)]
        for index, base in enumerate(bases.tolist()):
            if not has(masks[index], base):
                moves.append(Move(network.constraint(index), path(masks[index], base)))
                masks[index] = 1 << base
        return network.with_masks(masks), moves

    def _steps_by_statement(self) -> Costs:
        """To each base relation, in the statement's own direction."""
        network = self._stated
        kinds: dict[int, int] = {}
        kind_of = [kinds.setdefault(m, len(kinds)) for m in self._run.watched(network.masks())]
        distances = np.full((len(kinds), network.calculus.algebra.size), inf)
        for mask, kind in self._run.watched(kinds.items()):
            for distance, ring in enumerate(self._rings(mask)):
                distances[kind, list(bits(ring))] = distance
        steps: Costs = distances[kind_of]
        return steps

    def _path(self, label: int, end: int) -> tuple[str, ...]:
        calculus = self._network.calculus
        rings = self._rings(label)
        distance = next(at for at, ring in enumerate(rings) if has(ring, end))
        path = [end]
        for ring in reversed(rings[:distance]):
            path.append(next(b for b in bits(ring) if has(self._neighbours(b), path[-1])))
        return tuple(calculus.base_relations[base] for base in reversed(path))

    def _no_relaxation(self, reachable: Labels) -> QcalcError:
        slots = self._slots
        reach = slots.network(reachable, slots.of_statement)
        finder = core_finder(reach, self._run)
        core = finder.core(range(len(reach)))
        assert core is not None
        conflict = self._stated.select(sorted(finder.shrink(core)))
        cause = "no move reconciles these statements"
        if all(statement.weight == FIXED for statement in conflict):
            cause = "fixed statements conflict"
        return QcalcError(f"there is no relaxation, since {cause}: {places_of(conflict)}")


def _rings(neighbours: Callable[[int], int], label: int) -> list[int]:
    """The masks of the base relations that lie 0, 1, 2, ... steps from a label."""
    found = [label]
    reached = label
    while ring := union(map(neighbours, bits(found[-1]))) & ~reached:
        found.append(ring)
        reached |= ring
    return found
