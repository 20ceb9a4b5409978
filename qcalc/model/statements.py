"""What a network states, as the engines take it: variables go by position, and labels by mask."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain, groupby
from typing import TypeVar

from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import pack, unpack
from qcalc.errors import QcalcError
from qcalc.model.far_pairs import FarPairs
from qcalc.model.packed import LabelledPair, Packed, Pair
from qcalc.model.pair_store import PairStore
from qcalc.model.store import Statement, Store
from qcalc.model.triple_store import TripleStore
from qcalc.model.variables import Variables

Kind = TypeVar("Kind", bound=Store)

RELATIONS = (PairStore, TripleStore)  # the kinds that a calculus gives its meaning


class StatementError(QcalcError):
    """A fault of the statement at `index`. `naming_places` gives it that statement's place."""

    index: int


class Statements:
    """One index over stores, each of which holds a run of statements of one kind.

    Derived statements share `variables`, and have no far pairs. A `copy` is whole.

    Attributes:
        far_pairs: Measured statements that hold too, but are not listed. `prepare` lists them.
    """

    def __init__(
        self, calculus: Definition, variables: Variables, stores: Iterable[Store] = ()
    ) -> None:
        self.calculus = calculus
        self.variables = variables
        self.far_pairs: FarPairs | None = None
        self._relation_kind = TripleStore if calculus.arity == 3 else PairStore
        self._stores = list(stores) or [self._relation_kind(calculus)]
        self._starts = [0]  # the index of each store's first statement
        for store in self._stores[:-1]:
            self._starts.append(self._starts[-1] + len(store))

    def __len__(self) -> int:
        return self._starts[-1] + len(self._stores[-1])

    def __getitem__(self, index: int) -> Statement:
        run = bisect_right(self._starts, index) - 1
        return self._stores[run][index - self._starts[run]]

    def __iter__(self) -> Iterator[Statement]:
        return chain.from_iterable(self._stores)

    def __add__(self, other: Statements) -> Statements:
        both = self.select(range(len(self)))
        both.extend(other)
        return both

    # Adding

    def append(self, positions: tuple[int, ...], mask: int) -> None:
        """Add a relation of the calculus."""
        if type(self._stores[-1]) is not self._relation_kind:
            self._begin_run(self._relation_kind(self.calculus))
        self._stores[-1].append(positions, mask)

    def extend(self, other: Statements) -> None:
        """Add statements about the same variables."""
        for store in other._stores.copy():
            if type(store) is type(self._stores[-1]):
                self._stores[-1].extend(store)
            elif len(store):
                self._begin_run(store.select(range(len(store))))

    # Reading. Whatever wants one kind of statement refuses all others.

    def require(self, kinds: Collection[type[Store]], user: str) -> None:
        """Raise if there is a statement of another kind. `user` is the subject of the error."""
        for store in self._stores:
            if type(store) not in kinds and len(store):
                raise QcalcError(f"{user} cannot use {store.noun}")

    def fault(self, index: int, message: str) -> StatementError:
        error = StatementError(message)
        error.index = index
        return error

    def only(self, kind: type[Kind]) -> Kind:
        """All statements as one store, which is not to be changed."""
        match self._stores:
            case [store] if type(store) is kind:
                return store
        if kind is PairStore and self.calculus.arity == 3:
            raise QcalcError(f"this needs a binary calculus, and {self.calculus.name} is ternary")
        self.require([kind], "this")
        [own] = (store for store in self._stores if isinstance(store, kind))
        return own

    @property
    def packed(self) -> Packed:
        return self.only(PairStore).packed

    def labels_by_pair(self, check: Callable[[], object] = lambda: None) -> Mapping[Pair, int]:
        return self.only(PairStore).labels_by_pair(check)

    def label(self, positions: tuple[int, ...]) -> int:
        """The intersection of all that is stated or measured about some variables."""
        if self._relation_kind is TripleStore:
            return self.only(TripleStore).label(positions)
        mask = self.only(PairStore).label(positions)
        u, v = positions
        if self.far_pairs and u != v and max(u, v) < self.far_pairs.objects:
            for measured in self.far_pairs.from_object(min(u, v), [max(u, v)]).masks():
                mask &= measured if u < v else self.calculus.algebra.converse(measured)
        return mask

    def positions(self) -> Iterator[int]:
        """The positions of each statement's variables, end to end."""
        return chain.from_iterable(store.positions() for store in self._stores)

    def label_bytes(self) -> bytes:
        return b"".join([store.label_bytes() for store in self._stores])

    def masks(self) -> Iterator[int]:
        return unpack(self.label_bytes(), self.calculus.algebra.width)

    # Deriving

    def like(self, statements: Iterable[Statement] = ()) -> Statements:
        """Other relations of the calculus among the same variables."""
        store = self._relation_kind(self.calculus)
        for positions, mask in statements:
            store.append(positions, mask)
        return Statements(self.calculus, self.variables, [store])

    def copy(self, calculus: Definition | None = None) -> Statements:
        """A copy that shares nothing, perhaps in a calculus in which the masks mean the same."""
        stores = [store.select(range(len(store))) for store in self._stores]
        twin = Statements(calculus or self.calculus, self.variables.copy(), stores)
        for store in stores:
            store.calculus = twin.calculus
        twin.far_pairs = self.far_pairs
        return twin

    def with_stores(self, *stores: Store) -> Statements:
        return Statements(self.calculus, self.variables, stores)

    def with_packed(self, packed: Packed) -> Statements:
        return Statements(self.calculus, self.variables, [PairStore(self.calculus, packed)])

    def with_pairs(self, pairs: Iterable[LabelledPair]) -> Statements:
        return self.with_packed(Packed(self.calculus.algebra.width).like(pairs))

    def with_labels(self, label_bytes: bytes) -> Statements:
        width = self.calculus.algebra.width
        stores = (
            store.with_labels(label_bytes[start * width : (start + len(store)) * width])
            for start, store in zip(self._starts, self._stores, strict=True)
        )
        return self.with_stores(*stores)

    def with_masks(self, masks: Iterable[int]) -> Statements:
        return self.with_labels(pack(masks, self.calculus.algebra.width))

    def unconstrained(self) -> Statements:
        """The same statements, each with the universal label."""
        algebra = self.calculus.algebra
        return self.with_labels(pack([algebra.universal], algebra.width) * len(self))

    def select(self, indices: Sequence[int]) -> Statements:
        if len(self._stores) == 1:
            return self.with_stores(self._stores[0].select(indices))
        chosen = self.with_stores()
        for run, own in groupby(indices, self._run_of):
            inner = [index - self._starts[run] for index in own]
            chosen.extend(self.with_stores(self._stores[run].select(inner)))
        return chosen

    def renumbered(self, new_position: Callable[[int], int], variables: Variables) -> Statements:
        stores = (store.renumbered(new_position) for store in self._stores)
        return Statements(self.calculus, variables, stores)

    def compacted(self, keep_names: bool = False) -> Statements:
        """The statements with only the variables that occur, in the order in which they do."""
        used = list(dict.fromkeys(self.positions()))
        new_positions = dict(zip(used, range(len(used)), strict=True))
        variables = self.variables.select(used) if keep_names else Variables(len(used))
        return self.renumbered(new_positions.__getitem__, variables)

    def _begin_run(self, store: Store) -> None:
        self._starts.append(len(self))
        self._stores.append(store)

    def _run_of(self, index: int) -> int:
        return bisect_right(self._starts, index) - 1


def numbered_statements(calculus: Definition, variables: int, packed: Packed) -> Statements:
    """Statements about the variables 0, 1, …, as the engines make for parts of a problem."""
    return Statements(calculus, Variables(variables), [PairStore(calculus, packed)])
