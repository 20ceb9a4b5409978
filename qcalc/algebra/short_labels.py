"""Long labels of a combination in few words, such as `*,<` for all tuples that end in `<`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import combinations, islice, product

from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import within
from qcalc.algebra.product import Product
from qcalc.errors import QcalcError

MAX_SPELT_OUT = 8  # base relations of a label
_MAX_WILDCARDS = 2000  # tuples with `*` that are tried


def short_words(calculus: Definition, mask: int) -> list[str]:
    """Words that the calculus reads as the label. Only a long label of a combination has `*`."""
    words = []
    rest = mask
    if calculus.components and mask.bit_count() > MAX_SPELT_OUT:
        for word, meant in _wildcards(calculus):
            if within(meant, mask) and (meant & rest).bit_count() > 1:
                words.append(word)
                rest &= ~meant
    return words + calculus.names(rest)


@lru_cache(maxsize=32)
def _wildcards(calculus: Definition) -> list[tuple[str, int]]:
    """Tuples with `*` for some components, and their masks. More stars come first."""
    algebra = calculus.algebra
    assert isinstance(algebra, Product)
    wildcards = [("*", algebra.universal)]
    for parts in islice(_wildcard_tuples(calculus.components), _MAX_WILDCARDS):
        word = ",".join(parts)
        meant = algebra.join([c.mask(p) for c, p in zip(calculus.components, parts, strict=True)])
        with suppress(QcalcError):
            if calculus.find(word) == meant:  # a component's own commas may hide the tuple
                wildcards.append((word, meant))
    return wildcards


def _wildcard_tuples(components: tuple[Definition, ...]) -> Iterator[tuple[str, ...]]:
    for count in range(1, len(components)):
        for named in combinations(range(len(components)), count):
            names = (c.base_relations if f in named else ["*"] for f, c in enumerate(components))
            yield from product(*names)
