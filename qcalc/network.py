"""Constraint networks: named variables and the statements about them, held sparsely."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING

import attrs

from qcalc.algebra.calculus import Calculus, Label
from qcalc.algebra.relation import Relation
from qcalc.arrays import Arrays
from qcalc.errors import QcalcError
from qcalc.variables import MAX_VARIABLES, Variables

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


@attrs.frozen(repr=False)
class Constraint:
    """One statement, and where it was made."""

    source: Hashable
    relation: Relation
    target: Hashable
    file: str | None = None
    line: int | None = None

    def __repr__(self) -> str:
        return f"<Constraint {self.source!r} {self.relation} {self.target!r}>"


class Network:
    """Statements in one calculus. Iterating gives each as a `Constraint`, in the order added.

    `net[a, b]` is the intersection of what was stated about the pair, in either direction.
    """

    def __init__(
        self, calculus: Calculus, variables: Iterable[Hashable] = (), *, name: str = ""
    ) -> None:
        if not isinstance(calculus, Calculus):
            raise QcalcError(f"expected a Calculus, as load_calculus gives; found {calculus!r}")
        self.calculus = calculus
        self.name = name
        self.file: str | None = None
        if isinstance(variables, Variables):
            self.variables = variables.copy()
        elif isinstance(variables, range) and variables == range(len(variables)):
            self.variables = Variables(len(variables))
        else:
            self.variables = Variables()
            for variable in variables:
                self.variables.intern(variable)
        self.arrays = Arrays.empty()
        self.lines = array("I")  # by constraint, as far as known; 0 for none
        self._pairs: dict[tuple[int, int], int] = {}
        self._merged = 0  # constraints that _pairs accounts for

    @classmethod
    def from_arrays(
        cls,
        calculus: Calculus,
        sources: ArrayLike,
        labels: ArrayLike,
        targets: ArrayLike,
        *,
        palette: Sequence[Label] | None = None,
        variables: int | Iterable[Hashable] | None = None,
        name: str = "",
    ) -> Network:
        """A network from three integer arrays, with no Python object for each constraint.

        `sources` and `targets` are positions in `variables`, which default to the numbers up to the
        highest used. `labels` are positions in `palette`, or without one each a `Relation.mask`.
        """
        from qcalc.columns import checked_columns

        listed = range(variables) if isinstance(variables, int) else variables
        network = cls(calculus, () if listed is None else listed, name=name)
        end = MAX_VARIABLES if listed is None else len(network.variables)
        columns = checked_columns(calculus, sources, labels, targets, palette, end)
        if listed is None:
            network.variables = Variables(1 + max(int(c.max(initial=-1)) for c in columns[:2]))
        network.arrays = columns.arrays()
        return network

    def add(
        self, source: Hashable, label: Label, target: Hashable, *, line: int | None = None
    ) -> None:
        """State that one of the label's base relations holds from source to target."""
        mask = self.calculus.mask(label)
        if line:
            self.lines.extend([0] * (len(self) - len(self.lines)) + [line])
        u, v = self.variables.intern(source), self.variables.intern(target)
        self.arrays.append(u, v, mask, self.calculus.algebra.width)

    def __getitem__(self, pair: tuple[Hashable, Hashable]) -> Relation:
        u, v = map(self.position, pair)
        algebra = self.calculus.algebra
        mask = self.pairs().get((min(u, v), max(u, v)), algebra.universal)
        if u == v:
            mask &= algebra.identity
        return Relation(self.calculus, mask if u <= v else algebra.converse(mask))

    def __iter__(self) -> Iterator[Constraint]:
        return map(self.constraint, range(len(self)))

    def __len__(self) -> int:
        return len(self.arrays.sources)

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        counts = f"{len(self.variables):,} variables, {len(self):,} constraints"
        return f"<Network{name} over {self.calculus.name}: {counts}>"

    def copy(self) -> Network:
        twin = self.with_arrays(self.arrays.copy())
        twin.lines = self.lines[:]
        return twin

    def position(self, variable: Hashable) -> int:
        position = self.variables.position(variable)
        if position is None:
            raise QcalcError(f"the network has no variable {variable!r}", self.file)
        return position

    def constraint(self, index: int) -> Constraint:
        u, v, mask = self.arrays.triple(index, self.calculus.algebra.width)
        line = self.lines[index] if index < len(self.lines) else 0
        relation = Relation(self.calculus, mask)
        origin = (self.file, line) if line else ()
        return Constraint(self.variables[u], relation, self.variables[v], *origin)

    def pairs(self) -> dict[tuple[int, int], int]:
        """The mask stated for each pair of positions u <= v. Callers must not change it."""
        if self._merged < len(self):
            algebra = self.calculus.algebra
            converse = cache(algebra.converse)
            for index in range(self._merged, len(self)):
                u, v, mask = self.arrays.triple(index, algebra.width)
                pair, mask = ((u, v), mask) if u <= v else ((v, u), converse(mask))
                self._pairs[pair] = self._pairs.get(pair, mask) & mask
            self._merged = len(self)
        return self._pairs

    def with_arrays(self, arrays: Arrays) -> Network:
        """A network of the same name and variables, with other constraints."""
        twin = Network(self.calculus, self.variables, name=self.name)
        twin.file, twin.arrays = self.file, arrays
        return twin

    def __getstate__(self) -> dict[str, object]:
        return self.__dict__ | {"_pairs": {}, "_merged": 0}
