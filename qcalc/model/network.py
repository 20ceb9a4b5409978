"""Constraint networks: named variables and the statements about them, held sparsely."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice
from types import MappingProxyType
from typing import TYPE_CHECKING, TypedDict

import qcalc.support.html as html
from qcalc.algebra.calculus import Calculus, Label
from qcalc.algebra.masks import pack
from qcalc.algebra.relation import Relation
from qcalc.errors import QcalcError, choose, suggestion
from qcalc.model.constraint import Constraint
from qcalc.model.far_pairs import FarPairs, in_full
from qcalc.model.origins import NO_NOTE, Note, Origins, checked_note
from qcalc.model.packed import Packed, Packer, Pair, Triple
from qcalc.model.variables import MAX_VARIABLES, Variables

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

SHOWN_ROWS = 40  # in Jupyter
_STATEMENTS_PER_CHECK = 4096
_MAX_COMPARED = 10_000  # variables, to a mistyped one; more would delay the error


class Ignored(TypedDict):
    what: str
    count: int


class Network:
    """Statements in one calculus. Iterating gives each as a `Constraint`, in the order added.

    `network[a, b]` is the intersection of what was stated about the pair, in either direction.
    In a ternary calculus the source of a statement is a pair of variables, and `network[a, b, c]`
    is what was stated about the three, in any order.

    Args:
        calculus: The calculus of all its statements, as `load_calculus` gives it.
        variables: Variables to start with. Any hashable is one, and `add` brings in others.
        name: What results and files call the network.

    Attributes:
        file: The file that it was read from, or None.
        remarks: What its reader had to say about that file.

    Raises:
        QcalcError: If `calculus` is no `Calculus`.

    Example:
        >>> network = qcalc.Network(qcalc.load_calculus("rcc8"), name="house")
        >>> network.add("kitchen", "TPP NTPP", "house")
        >>> network["house", "kitchen"]
        {TPPI, NTPPI}
    """

    def __new__(cls, calculus: object = None, *_: object, **__: object) -> Network:
        if cls is Network and isinstance(calculus, Calculus) and calculus.arity == 3:
            from qcalc.model.ternary_network import TernaryNetwork

            return super().__new__(TernaryNetwork)
        return super().__new__(cls)

    def __init__(
        self, calculus: Calculus, variables: Iterable[Hashable] = (), *, name: str = ""
    ) -> None:
        if not isinstance(calculus, Calculus):
            raise QcalcError(f"expected a Calculus, as load_calculus gives; found {calculus!r}")
        self.name = name
        self.file: str | None = None
        self.remarks: list[str] = []
        self._calculus = calculus
        self._variables = Variables.of(variables)
        self._statements = Packer(Packed(calculus.algebra.width))
        self._origins = Origins()
        self._ignored: Counter[str] = Counter()
        self._unused: dict[str, None] = {}  # an ordered set
        self._far_pairs: FarPairs | None = None
        self.is_measured = False  # its reader measured dates or geometry
        self._document: object = None
        self._dropped: tuple[Constraint, ...] | None = None
        self._pairs: dict[Pair, int] = {}  # an index, built when it is asked for
        self._indexed = 0  # statements that it accounts for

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

        Args:
            calculus: The calculus of the network.
            sources: For each statement, the position in `variables` that it starts from.
            labels: For each, a position in `palette`, or without one a `Relation.mask`.
            targets: For each, the position in `variables` that it leads to.
            palette: The labels that occur.
            variables: The variables, or their number. By default, 0 to the highest position.
            name: The network's name.

        Returns:
            A network with one statement for each row.

        Raises:
            QcalcError: If the arrays differ in length, or an entry is out of range.

        Example:
            >>> pa = qcalc.load_calculus("pa")
            >>> qcalc.Network.from_arrays(pa, [0, 1], [0, 1], [1, 2], palette=["<", "="])
            <Network over pa: 3 variables, 2 constraints>
        """
        from qcalc.model.columns import checked_columns

        if isinstance(calculus, Calculus) and calculus.arity == 3:
            raise QcalcError(f"from_arrays needs a binary calculus, and {calculus.name} is ternary")
        listed = range(variables) if isinstance(variables, int) else variables
        network = cls(calculus, () if listed is None else listed, name=name)
        end = MAX_VARIABLES if listed is None else len(network.variables)
        columns = checked_columns(calculus, sources, labels, targets, palette, end)
        if listed is None:
            highest = max(columns.sources.max(initial=-1), columns.targets.max(initial=-1))
            network._variables = Variables(int(highest) + 1)
        network._statements = Packer(columns.packed())
        return network

    @classmethod
    def from_scores(
        cls,
        calculus: Calculus,
        pairs: Iterable[Iterable[Hashable]],
        labels: Iterable[Label],
        scores: ArrayLike,
        *,
        name: str = "",
    ) -> Network:
        """A network of candidates for `best`, from a model's output.

        Args:
            calculus: The calculus of the network.
            pairs: For each row of `scores`, a source and a target.
            labels: For each column, its label. It may have several base relations, or be "*".
            scores: An array of shape (pairs, labels). With -inf, a candidate is never chosen.
            name: The network's name.

        Returns:
            A network with one statement for each score, row by row.

        Raises:
            QcalcError: If the shape does not fit, or a score is no number.

        Example:
            >>> pa = qcalc.load_calculus("pa")
            >>> qcalc.Network.from_scores(pa, [("a", "b")], ["<", ">", "*"], [[0.7, 0.1, 0.2]])
            <Network over pa: 2 variables, 3 constraints>
        """
        from qcalc.model.score_arrays import candidates

        network = cls(calculus, name=name)
        for source, relation, target, score in candidates(calculus, pairs, labels, scores):
            network.add(source, relation, target, score=score)
        return network

    @property
    def calculus(self) -> Calculus:
        """Only a calculus with the same base relations and converses can take its place."""
        return self._calculus

    @calculus.setter
    def calculus(self, other: Calculus) -> None:
        if not isinstance(other, Calculus) or not other.has_labels_of(self._calculus):
            raise AttributeError(f"the labels of this network are those of {self._calculus.name}")
        self._calculus = other

    @property
    def variables(self) -> Variables:
        """The variables, in the order in which they came up."""
        return self._variables

    @property
    def ignored(self) -> list[Ignored]:
        """What in its file could bear on an answer and was not used: `what`, and its `count`."""
        return [Ignored(what=what, count=count) for what, count in self._ignored.items()]

    @property
    def unused(self) -> list[str]:
        """The names of the columns, properties and sheets of its file that were not used."""
        return list(self._unused)

    def add(
        self,
        source: Hashable,
        label: Label,
        target: Hashable,
        *,
        name: str | None = None,
        weight: float = 1,
        fixed: bool = False,
        line: int | None = None,
        score: float | None = None,
    ) -> None:
        """State that one of the label's base relations holds from source to target.

        Args:
            source: A variable, new or known. In a ternary calculus, a pair of them.
            label: A `Relation`, a string of names, or an iterable of names.
            target: A variable, new or known.
            name: What explanations call the statement.
            weight: What dropping it costs `repair`.
            fixed: Whether `repair` and `reduce` must keep it.
            line: The line that explanations show for it.
            score: With one, `best` takes the statement for a candidate.

        Raises:
            QcalcError: If the calculus has no such relation, the weight is not above 0, the score
                is no number, or a ternary statement lacks three distinct variables.

        Example:
            >>> network = qcalc.Network(qcalc.load_calculus("pa"))
            >>> network.add("a", "< =", "b")
            >>> network.add("b", "< =", "a", name="second thoughts", weight=0.5)
            >>> network["a", "b"]
            {=}
        """
        note = checked_note(name, weight, fixed, score)
        index = len(self)
        self._append(source, label, target)
        if line:
            self._origins.set_lines(index, [line])
        if note is not NO_NOTE:
            self._origins.annotate(index, [note])

    def add_sort(
        self, variable: Hashable, sort: str | Iterable[str], *, line: int | None = None
    ) -> None:
        """State of which sort a variable is. Without this, it may be of any.

        It is a statement like any other, from the variable to itself.

        Args:
            variable: A variable, new or known.
            sort: One of the calculus's `sorts`, or several to leave it open among them.
            line: The line that explanations show for it.

        Raises:
            QcalcError: If the calculus has no such sort.

        Example:
            >>> network = qcalc.Network(qcalc.load_calculus("point_interval"))
            >>> network.add_sort("noon", "point")
            >>> [constraint.sorts for constraint in network]
            [['point']]
        """
        known = self._calculus.sorts
        if not known:
            raise QcalcError(f"{self._calculus.name} has no sorts")
        names = sort.split() if isinstance(sort, str) else sort
        self.add(variable, [choose("sort", name, known) for name in names], variable, line=line)

    def update(self, other: Network) -> None:
        """Add the variables and statements of another network, which keep their origins.

        A resource of RDF is the same variable wherever it has the same IRI, whatever its prefix.

        Args:
            other: A network of the same calculus. It stays as it is.

        Raises:
            QcalcError: If its calculus is another.

        Example:
            >>> pa = qcalc.load_calculus("pa")
            >>> first, second = qcalc.Network(pa), qcalc.Network(pa)
            >>> first.add("a", "<", "b")
            >>> second.add("b", "<", "c")
            >>> first.update(second)
            >>> first.variables
            ['a', 'b', 'c']
        """
        if other.calculus != self._calculus:
            raise QcalcError(f"cannot merge {other.calculus.name} into {self._calculus.name}")
        other = in_full(other)
        positions = self._variables.merge(other.variables)
        elsewhere = other.file if other.file != self.file else None
        self._origins.extend(len(self), other._origins, elsewhere)
        self._append_all(other, positions)
        self.note_ignored(other._ignored, other._unused)

    def copy(self) -> Network:
        """Copy the network.

        Returns:
            A network that says the same, and can be added to on its own.

        Example:
            >>> network = qcalc.Network(qcalc.load_calculus("pa"))
            >>> network.copy().add("a", "<", "b")
            >>> len(network)
            0
        """
        twin = self._bare_copy()
        twin.remarks = self.remarks.copy()
        twin._origins = self._origins.copy()
        twin._far_pairs = self._far_pairs
        return twin

    def __getitem__(self, variables: tuple[Hashable, ...]) -> Relation:
        if len(variables) != 2:
            raise QcalcError(f"{self._calculus.name} relates two variables; found {variables!r}")
        u, v = map(self.position, variables)
        algebra = self._calculus.algebra
        stated = self.pairs()
        mask = stated.get((u, v), algebra.universal)
        if u == v:
            return Relation(self._calculus, mask & algebra.identity)
        if (v, u) in stated:
            mask &= algebra.converse(stated[v, u])
        if algebra.is_sorted:
            sorts = (stated.get((w, w), algebra.universal) & algebra.identity for w in (u, v))
            mask &= algebra.between(*sorts)
        if self._far_pairs and max(u, v) < self._far_pairs.objects:
            for measured in self._far_pairs.from_object(min(u, v), [max(u, v)]).masks():
                mask &= measured if u < v else algebra.converse(measured)
        return Relation(self._calculus, mask)

    def __iter__(self) -> Iterator[Constraint]:
        return map(self.constraint, range(len(self)))

    def __len__(self) -> int:
        return len(self._statements)

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        counts = f"{len(self._variables):,} variables, {len(self):,} constraints"
        return f"<Network{name} over {self._calculus.name}: {counts}>"

    def _repr_html_(self) -> str:
        rows = [("source", "relation", "target", "name")]
        for c in islice(self, SHOWN_ROWS):
            rows.append((str(c.source), " ".join(c.relation), str(c.target), c.name or ""))
        if len(self) > SHOWN_ROWS:
            rows.append(("…", "", "", ""))
        return html.table(self, rows)

    def __getstate__(self) -> dict[str, object]:
        return self.__dict__ | {"_pairs": {}, "_indexed": 0}

    # The rest serves qcalc's own readers and engines, which speak of variables by position.

    @property
    def packed(self) -> Packed:
        """Internal: the statements as they are now."""
        return self._statements.packed()

    @property
    def notes(self) -> Mapping[int, Note]:
        """Internal: the notes of the statements that have any, by index."""
        return self._origins.notes

    @property
    def has_scores(self) -> bool:
        """Internal: whether any statement has a number as its score."""
        return any(isinstance(note.score, float) for note in self.notes.values())

    @property
    def has_origins(self) -> bool:
        """Internal: whether any statement has a line or a note."""
        return bool(self._origins)

    @property
    def far_pairs(self) -> FarPairs | None:
        """Internal: measured statements that hold too, but are not listed."""
        return self._far_pairs

    @property
    def document(self) -> object:
        """Internal: what its reader kept of the file, so that a writer can put it back; or None."""
        return self._document

    def keep_document(self, document: object) -> None:
        """Internal: set `document`, which must pickle. Derived networks have it too."""
        self._document = document

    @property
    def dropped(self) -> tuple[Constraint, ...] | None:
        """Internal: if it is what a repair left, the statements that were dropped."""
        return self._dropped

    def note_dropped(self, dropped: Iterable[Constraint]) -> None:
        """Internal: set `dropped`."""
        self._dropped = tuple(dropped)

    def imply(self, far_pairs: FarPairs | None) -> None:
        """Internal: set `far_pairs`."""
        self._far_pairs = far_pairs

    def note_ignored(self, ignored: Mapping[str, int], unused: Iterable[str] = ()) -> None:
        """Internal: add to `ignored` and to `unused`."""
        self._ignored.update(ignored)
        self._unused.update(dict.fromkeys(unused))

    def extend(self, packed: Packed, lines: Iterable[int] = (), note: Note = NO_NOTE) -> None:
        """Internal: add `packed` statements about known variables, with `lines` and one `note`."""
        start = len(self)
        self._statements.extend(packed)
        self._origins.set_notes(range(start, len(self)), note)
        if lines:
            self._origins.set_lines(start, lines)

    def annotate(self, start: int, notes: Iterable[Note]) -> None:
        """Internal: give the statements from `start` on their `notes`, one each."""
        self._origins.annotate(start, notes)

    def truncate(self, count: int) -> None:
        """Internal: keep the first `count` statements."""
        self._origins.truncate(range(count, len(self)))
        self._statements = Packer(self.packed.select(range(count)))
        self._pairs = {}
        self._indexed = 0

    def position(self, variable: Hashable) -> int:
        """Internal: the position of a `variable` that must exist."""
        position = self._variables.position_in_any_spelling(variable)
        if position is None:
            hint = self._hint(variable)
            raise QcalcError(f"the network has no variable {variable!r}{hint}", self.file)
        return position

    def _hint(self, unknown: Hashable) -> str:
        if not isinstance(unknown, str) or len(self._variables) > _MAX_COMPARED:
            return ""
        return suggestion(unknown, (name for name in self._variables if isinstance(name, str)))

    def constraint(self, index: int) -> Constraint:
        """Internal: the statement at an `index`."""
        source, target, mask = self._ends_and_mask(index)
        line = self._origins.line(index) or None
        name, cost, file, score = self._origins.note(index)
        if not file and (line or name):
            file = self.file
        relation = Relation(self._calculus, mask)
        number = None if isinstance(score, str) else score
        return Constraint(source, relation, target, file, line, name, cost, number)

    def pairs(self, check: Callable[[], object] = lambda: None) -> Mapping[Pair, int]:
        """Internal: the mask stated for each pair u <= v. `check` may raise to stop the work.

        Where converses are sets, the two directions of a pair are kept apart.
        """
        if self._indexed < len(self):
            algebra = self._calculus.algebra
            converse = cache(algebra.converse)
            for index in range(self._indexed, len(self)):
                if index % _STATEMENTS_PER_CHECK == 0:
                    check()
                u, v, mask = self._statements[index]
                if u > v and algebra.has_single_converses:
                    u, v, mask = v, u, converse(mask)
                self._pairs[u, v] = self._pairs.get((u, v), mask) & mask
                self._indexed = index + 1
        return MappingProxyType(self._pairs)

    def with_packed(self, packed: Packed) -> Network:
        """Internal: a network of the same name and variables, with `packed` as its statements."""
        return self._derived(self._calculus, self._variables, packed)

    def with_triples(self, triples: Iterable[Triple]) -> Network:
        """Internal: as `with_packed`, for `triples`."""
        return self.with_packed(self.packed.like(triples))

    def translated(self, calculus: Calculus, convert: Callable[[int], int]) -> Network:
        """Internal: the statements in another `calculus`, to which `convert` takes each mask."""
        whole = in_full(self)
        packed = whole.packed.relabel(convert, calculus.algebra.width)
        twin = self._derived(calculus, self._variables, packed)
        twin._origins = whole._origins.copy()
        return twin

    def masks(self) -> Iterator[int]:
        """Internal: the label of each statement."""
        return self.packed.masks()

    def with_masks(self, masks: Iterable[int]) -> Network:
        """Internal: the same statements and origins, with other `masks` as their labels."""
        twin = self._relabelled(masks)
        twin._origins = self._origins.copy()
        twin._far_pairs = self._far_pairs
        return twin

    def select(self, indices: Sequence[int], all_variables: bool = False) -> Network:
        """Internal: the statements at `indices`, with `all_variables` or only their own."""
        variables = self._variables
        packed = self.packed.select(indices)
        if not all_variables:
            used, packed = packed.compact()
            variables = variables.select(used)
        twin = self._derived(self._calculus, variables, packed)
        twin._origins = self._origins.select(indices)
        return twin

    def without(self, dropped: Collection[int]) -> Network:
        """Internal: all but the statements at the `dropped` indices. Far pairs stay."""
        if not dropped:
            return self.copy()
        twin = self.select([i for i in range(len(self)) if i not in dropped], all_variables=True)
        twin._far_pairs = self._far_pairs
        return twin

    # A ternary network stores its statements otherwise, and overrides these five.

    def _append(self, source: Hashable, label: Label, target: Hashable) -> None:
        mask = self._calculus.mask(label)
        u = self._variables.intern(source)
        v = self._variables.intern(target)
        self._statements.append(u, v, mask)

    def _append_all(self, other: Network, positions: Sequence[int]) -> None:
        self._statements.extend(other.packed.renumber(positions.__getitem__))

    def _bare_copy(self) -> Network:
        return self.with_packed(self.packed)

    def _relabelled(self, masks: Iterable[int]) -> Network:
        return self.with_packed(self.packed.with_labels(pack(masks, self.packed.width)))

    def _ends_and_mask(self, index: int) -> tuple[Hashable, Hashable, int]:
        u, v, mask = self._statements[index]
        return self._variables[u], self._variables[v], mask

    def _derived(self, calculus: Calculus, variables: Variables, packed: Packed) -> Network:
        twin = Network(calculus, variables, name=self.name)
        twin.file = self.file
        twin.note_ignored(self._ignored, self._unused)
        twin._document = self._document
        twin._statements = Packer(packed)
        return twin


def numbered_network(calculus: Calculus, variables: int, packed: Packed) -> Network:
    """A network of the variables 0, 1, …, as the engines make for parts of a problem."""
    network = Network(calculus, range(variables))
    network._statements = Packer(packed)
    return network
