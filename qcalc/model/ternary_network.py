"""Networks of a ternary calculus, whose statements are about three variables."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from qcalc.algebra.calculus import Calculus, Label
from qcalc.algebra.relation import Relation
from qcalc.algebra.ternary import Order, as_ternary
from qcalc.errors import QcalcError
from qcalc.model.network import Network
from qcalc.model.packed import Packed, Pair
from qcalc.model.variables import Variables

Corners: TypeAlias = tuple[int, int, int]  # the positions of three distinct variables


class TernaryStatement(NamedTuple):
    corners: Corners
    mask: int


class TernaryNetwork(Network):
    """What `Network` makes for a ternary calculus. The source of a statement is a pair."""

    def __init__(
        self, calculus: Calculus, variables: Iterable[Hashable] = (), *, name: str = ""
    ) -> None:
        super().__init__(calculus, variables, name=name)
        self._listed: list[TernaryStatement] = []
        # By a triple's corners in rising order, what was stated of each order of them.
        self._stated: dict[Corners, dict[Order, int]] = {}

    def __len__(self) -> int:
        return len(self._listed)

    def __getitem__(self, variables: tuple[Hashable, ...]) -> Relation:
        source = variables[0] if len(variables) == 2 else variables[:-1]
        rising, order = _sorted(self.corners(source, variables[-1]))
        labels = as_ternary(self._calculus.algebra).in_all_orders(self._stated.get(rising, {}))
        return Relation(self._calculus, labels[order])

    @property
    def packed(self) -> Packed:
        """Internal: raises, so that no code for pairs can take the network for an empty one."""
        raise self._not_binary()

    def pairs(self, check: Callable[[], object] = lambda: None) -> Mapping[Pair, int]:
        """Internal: raises too, without a call of `check`."""
        raise self._not_binary()

    @property
    def statements(self) -> Sequence[TernaryStatement]:
        """Internal: in the order added."""
        return self._listed

    def masks(self) -> Iterator[int]:
        """Internal: the label of each statement."""
        return (statement.mask for statement in self._listed)

    def corners(self, source: Hashable, target: Hashable) -> Corners:
        """Internal: the positions of the pair `source` and of `target`, which must exist."""
        a, b, c = map(self.position, self._three(source, target))
        return self._distinct((a, b, c))

    def with_statements(self, statements: Iterable[TernaryStatement]) -> TernaryNetwork:
        """Internal: a network of the same name and variables, with other `statements`."""
        return self._twin(self._variables, statements)

    def select(self, indices: Sequence[int], all_variables: bool = False) -> Network:
        """Internal: the statements at `indices`, with `all_variables` or only their own."""
        chosen = [self._listed[index] for index in indices]
        if all_variables:
            twin = self.with_statements(chosen)
        else:
            used = list(dict.fromkeys(u for statement in chosen for u in statement.corners))
            renumbered = _renumbered(chosen, {u: position for position, u in enumerate(used)})
            twin = self._twin(self._variables.select(used), renumbered)
        twin._origins = self._origins.select(indices)
        return twin

    def _append(self, source: Hashable, label: Label, target: Hashable) -> None:
        mask = self._calculus.mask(label)
        variables = self._three(source, target)
        if len({self._variables.identity(variable) for variable in variables}) < len(variables):
            raise self._repeated(variables)
        a, b, c = map(self._variables.intern, variables)
        self._keep(TernaryStatement(self._distinct((a, b, c)), mask))

    def _append_all(self, other: Network, positions: Sequence[int]) -> None:
        for statement in _renumbered(list(as_ternary_network(other).statements), positions):
            self._keep(statement)

    def _bare_copy(self) -> Network:
        return self.with_statements(self._listed)

    def _relabelled(self, masks: Iterable[int]) -> Network:
        corners = (statement.corners for statement in self._listed)
        return self.with_statements(map(TernaryStatement, corners, masks))

    def _ends_and_mask(self, index: int) -> tuple[Hashable, Hashable, int]:
        corners, mask = self._listed[index]
        a, b, c = (self._variables[u] for u in corners)
        return (a, b), c, mask

    def _keep(self, statement: TernaryStatement) -> None:
        self._listed.append(statement)
        rising, order = _sorted(statement.corners)
        stated = self._stated.setdefault(rising, {})
        stated[order] = stated.get(order, statement.mask) & statement.mask

    def _twin(self, variables: Variables, statements: Iterable[TernaryStatement]) -> TernaryNetwork:
        twin = TernaryNetwork(self._calculus, variables, name=self.name)
        twin.file = self.file
        twin.note_ignored(self._ignored, self._unused)
        for statement in statements:
            twin._keep(statement)
        return twin

    def _not_binary(self) -> QcalcError:
        return QcalcError(f"this needs a binary calculus, and {self._calculus.name} is ternary")

    def _three(self, source: Hashable, target: Hashable) -> tuple[Hashable, ...]:
        if not isinstance(source, tuple | list) or len(source) != 2:
            cause = f"{self._calculus.name} relates three variables"
            raise QcalcError(f"{cause}, so the source is a pair of them; found {source!r}")
        return (*source, target)

    def _distinct(self, corners: Corners) -> Corners:
        if len(set(corners)) < len(corners):
            raise self._repeated(self._variables[u] for u in corners)
        return corners

    def _repeated(self, variables: Iterable[Hashable]) -> QcalcError:
        found = ", ".join(map(repr, variables))
        return QcalcError(f"{self._calculus.name} relates three distinct variables; found {found}")


def as_ternary_network(network: Network) -> TernaryNetwork:
    assert isinstance(network, TernaryNetwork)
    return network


def _sorted(corners: Corners) -> tuple[Corners, Order]:
    """The corners in rising order, and the order in which they were given."""
    low, middle, high = rising = sorted(corners)
    a, b, c = map(rising.index, corners)
    return (low, middle, high), (a, b, c)


def _renumbered(
    statements: Iterable[TernaryStatement], positions: Sequence[int] | dict[int, int]
) -> list[TernaryStatement]:
    return [
        TernaryStatement((positions[a], positions[b], positions[c]), mask)
        for (a, b, c), mask in statements
    ]
