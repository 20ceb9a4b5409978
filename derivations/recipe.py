"""From configurations of real objects to a table, and from the table to a calculus file."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import attrs

from qcalc.algebra.definition import Definition
from qcalc.algebra.operations import Algebra, binary_table
from qcalc.algebra.patterns import pattern
from qcalc.algebra.ternary import Permutation, TernaryTable
from qcalc.formats.calculi.table_writer import write_tables
from qcalc.model.spelling import in_quotes, quote


@attrs.frozen(kw_only=True)
class Recipe:
    """A calculus as geometry.

    `configurations` gives the tuples that entries are read from: three objects, or four if the
    calculus is ternary. A missing entry is a wrong verdict, so each says why it misses none.
    """

    name: str
    title: str
    source: str
    objects: str
    introduction: str  # comment lines for the top of the file
    meanings: Mapping[str, str]  # of all base relations, in their order
    relate: Callable[..., str]
    configurations: Callable[[], Iterable[Sequence[Any]]]
    arity: int = 2
    aliases: Mapping[str, str] = attrs.field(factory=dict)  # by base relation, between blanks
    sorts: tuple[str, ...] = ()  # in the order of their identities
    examples: Mapping[str, tuple[Sequence[int], Sequence[int]]] | None = None  # for `points`
    ending: str = ""  # the statements that follow the table

    def definition(self) -> Definition:
        numbers = {name: number for number, name in enumerate(self.meanings)}

        @cache
        def base(*objects: Any) -> int:
            return numbers[self.relate(*objects)]

        tabulate = _ternary_table if self.arity == 3 else _binary_table
        algebra = tabulate(self.configurations(), base, len(numbers))
        aliases = tuple(
            (alias, 1 << numbers[name])
            for name, others in self.aliases.items()
            for alias in others.split()
        )
        examples = self.examples
        patterns = tuple(pattern(*examples[name]) for name in numbers) if examples else ()
        return Definition(
            self.name,
            tuple(numbers),
            algebra,
            aliases=aliases,
            patterns=patterns,
            sorts=self.sorts,
        )

    def text(self) -> str:
        tables = "".join(write_tables(self.definition()))
        declarations, keyword, compositions = tables.partition("\ncomposition\n")
        parts = [self.heading(), declarations, self.meaning_lines() + keyword + compositions]
        return "\n".join([*parts, self.ending] if self.ending else parts)

    def heading(self) -> str:
        return (
            "version 2\n"
            f"calculus {self.name} {in_quotes(self.title)}\n"
            f"source {in_quotes(self.source)}\n"
            f"objects {in_quotes(self.objects)}\n\n"
            "# Written by `python -m derivations.regenerate`; change the script, not this file.\n\n"
            f"{self.introduction}"
        )

    def meaning_lines(self) -> str:
        width = max(len(quote(name)) for name in self.meanings)
        return "".join(
            f"meaning {quote(name):{width}}  {in_quotes(meaning)}\n"
            for name, meaning in self.meanings.items()
        )


def sign(number: Any) -> int:
    return int(number > 0) - int(number < 0)


def _binary_table(triples: Iterable[Sequence[Any]], base: Callable[..., int], size: int) -> Algebra:
    identity = 0
    converses = [0] * size
    entries = [0] * size * size
    for x, y, z in triples:
        first = base(x, y)
        identity |= 1 << base(x, x)
        converses[first] |= 1 << base(y, x)
        entries[first * size + base(y, z)] |= 1 << base(x, z)
    return binary_table(identity, converses, entries)


def _ternary_table(
    quadruples: Iterable[Sequence[Any]], base: Callable[..., int], size: int
) -> Algebra:
    identity = 0
    entries = [0] * size * size
    triples = set()
    for a, b, c, d in quadruples:
        entries[base(a, b, c) * size + base(b, c, d)] |= 1 << base(a, b, d)
        triples.add((a, b, c))
        if a != b:
            identity |= 1 << base(a, b, b)
    permuted = []
    for permutation in Permutation:
        masks = [0] * size
        for triple in triples:
            masks[base(*triple)] |= 1 << base(*permutation.of(triple))
        permuted.append(tuple(masks))
    return TernaryTable(identity, tuple(permuted), tuple(entries))
