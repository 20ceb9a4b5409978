"""The sorts of a calculus file, and the domain and range of each relation."""

from lark import Token

from qcalc.algebra.definition import check_relation_name
from qcalc.algebra.masks import bits, union
from qcalc.algebra.operations import Algebra
from qcalc.errors import QcalcError, shorten, suggestion
from qcalc.formats.calculi.calculus_file import CalculusFile
from qcalc.formats.calculi.relation_lines import OneOrGroup, RelationLine
from qcalc.formats.syntax.words import at


class DeclaredSorts:
    """The sorts that a file declares, if any. A set of sorts is the mask of their identities."""

    def __init__(self, lines: list[RelationLine], file: CalculusFile) -> None:
        self._lines = lines
        self._file = file
        self._masks: dict[str, int] = {}
        for statement in file.by_kind["sort"]:
            self._declare(*statement.children)
        if len(self._masks) == 1:
            message = "one sort is the same as none; write 'identity RELATION' in its place"
            raise file.error(file.by_kind["sort"][0].children[0], message)
        if self._masks:
            file.forbid(["identity"], "is not needed, since each sort names its own")
        self.identity = union(self._masks.values())
        self.names = tuple(sorted(self._masks, key=self._masks.__getitem__))
        self._ends = [self._domain_and_range(line) for line in lines]

    def can_compose(self, a: int, b: int) -> bool:
        """Whether some object can be in the range of one relation and the domain of the next."""
        _, middle = self._ends[a]
        next_domain, _ = self._ends[b]
        return not self._masks or bool(middle & next_domain)

    def check(self, algebra: Algebra) -> None:
        """Refuse a table that disagrees with the declared sorts: reasoning goes by the table."""
        if not self._masks:
            return
        for b, (line, declared) in enumerate(zip(self._lines, self._ends, strict=True)):
            found = algebra.domain(1 << b), algebra.range(1 << b)
            if found != declared:
                ends = f"from {self._spell(found[0])} to {self._spell(found[1])}"
                cause = f"by its compositions with the identities, {line.name} holds {ends}"
                raise self._file.error(line.name, f"{cause}, which is not what this line says")
        for a, left in enumerate(self._lines):
            for b, right in enumerate(self._lines):
                if algebra.entry(a, b) and not self.can_compose(a, b):
                    message = f"{left.name} ∘ {right.name} must be empty, since no sort fits both"
                    raise QcalcError(message, *self._file.places["entry", a, b])

    def _declare(self, name: Token, identity: Token) -> None:
        file = self._file
        file.require_version(2, name, "a sort")
        word = file.word(name)
        with at(file.path, name):
            check_relation_name(word)
        if word in self._masks or word in file.masks:
            raise file.error(name, f"the name {shorten(word)} is already taken")
        mask = 1 << file.base(identity)
        if mask in self._masks.values():
            raise file.error(identity, f"{identity} is the identity of another sort")
        self._masks[word] = mask

    def _domain_and_range(self, line: RelationLine) -> tuple[int, int]:
        if line.sorts:
            domain, range_ = map(self._mask, line.sorts)
            return domain, range_
        if self._masks:
            raise self._file.error(line.name, f"{line.name} lacks its sorts: 'from SORT to SORT'")
        return 0, 0

    def _mask(self, sorts: OneOrGroup) -> int:
        mask = 0
        for token in [sorts] if isinstance(sorts, Token) else sorts.children[1:]:
            word = self._file.word(token)
            if word not in self._masks:
                hint = suggestion(word, self._masks)
                raise self._file.error(token, f"no sort {shorten(word)} is declared{hint}")
            mask |= self._masks[word]
        return mask

    def _spell(self, mask: int) -> str:
        by_identity = dict(zip(bits(self.identity), self.names, strict=True))
        return "{" + " ".join(by_identity[b] for b in bits(mask)) + "}"
