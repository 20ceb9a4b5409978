"""Derives a calculus from a sample of its objects."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import Any, TypeAlias

from qcalc.algebra.calculus import Calculus, as_calculus
from qcalc.algebra.definition import Definition, check_relation_name
from qcalc.algebra.masks import bits, union
from qcalc.algebra.operations import Algebra, binary_table
from qcalc.algebra.ternary import Permutation, TernaryTable
from qcalc.errors import QcalcError, counted

Row: TypeAlias = list[int]  # the base relation to each object of the sample


def derive_calculus(
    name: str,
    objects: Iterable[Any],
    relate: Callable[..., str],
    *,
    sort_of: Callable[[Any], str] | None = None,
) -> Calculus:
    """Derive a calculus from the converses and compositions seen in a sample of its objects.

    A finite sample can miss entries, and a missing entry makes qcalc call networks inconsistent
    that are not. Enlarge the sample until the table stops changing.

    Args:
        name: The name of the calculus.
        objects: The sample.
        relate: Gives the name of the base relation of two objects. If it needs three, the calculus
            is ternary. If objects differ in their relation to themselves, it has sorts.
        sort_of: Gives the name of an object's sort. By default sorts are numbered.

    Returns:
        A calculus that promises nothing.

    Raises:
        QcalcError: If the sample is empty, a name is unfit, or the relations make no calculus.

    Example:
        >>> def compare(x, y):
        ...     return "less" if x < y else "more" if x > y else "same"
        >>> order = qcalc.derive_calculus("order", range(3), compare)
        >>> order["less"] @ order["less"]
        {less}
    """
    sample = list(objects)
    if not sample:
        raise QcalcError("the sample has no objects")
    numbers: dict[str, int] = {}

    def row(*first: Any) -> Row:
        return [numbers.setdefault(relate(*first, last), len(numbers)) for last in sample]

    sorts: tuple[str, ...] = ()
    if _is_ternary(relate):
        cube = [[row(x, y) for y in sample] for x in sample]
        algebra: Algebra = _ternary_table(cube, len(numbers))
    else:
        matrix = [row(x) for x in sample]
        algebra = _binary_table(matrix, len(numbers))
        sorts = _sort_names(algebra, sample, matrix, sort_of)
    for word in (*numbers, *sorts):
        check_relation_name(word)
    if algebra.is_sorted and not algebra.has_identity:
        raise QcalcError("objects differ in their relation to themselves, which is no identity")
    if taken := set(sorts) & set(numbers):
        raise QcalcError(f"{min(taken)!r} names both a sort and a relation")
    source = f"Derived from a sample of {counted(len(sample), 'object')}."
    source += " A finite sample can miss entries."
    return as_calculus(Definition(name, tuple(numbers), algebra, sorts=sorts, source=source))


def _is_ternary(relate: Callable[..., str]) -> bool:
    from inspect import signature

    try:
        signature(relate).bind(None, None)
    except TypeError:
        return True
    except ValueError:  # a built-in may have no signature
        pass
    return False


def _binary_table(matrix: list[Row], size: int) -> Algebra:
    identity = union(1 << row[x] for x, row in enumerate(matrix))
    converses = [0] * size
    for x, row in enumerate(matrix):
        for y, base in enumerate(row):
            converses[base] |= 1 << matrix[y][x]
    entries = [0] * size * size
    reaches = [_reach(row) for row in matrix]
    for row in matrix:
        _add_compositions(entries, size, row, reaches)
    return binary_table(identity, converses, entries)


def _ternary_table(cube: list[list[Row]], size: int) -> TernaryTable:
    positions = range(len(cube))
    identity = union(1 << cube[x][y][y] for x in positions for y in positions if x != y)
    permuted = []
    for permutation in Permutation:
        masks = [0] * size
        for triple in product(positions, positions, positions):
            x, y, z = triple
            a, b, c = permutation.of(triple)
            masks[cube[x][y][z]] |= 1 << cube[a][b][c]
        permuted.append(tuple(masks))
    entries = [0] * size * size
    for y in positions:
        reaches = [_reach(row) for row in cube[y]]
        for x in positions:
            _add_compositions(entries, size, cube[x][y], reaches)
    return TernaryTable(identity, tuple(permuted), tuple(entries))


def _reach(row: Row) -> dict[int, int]:
    """Map each base relation of a row to the objects that it leads to, as bits."""
    reach: dict[int, int] = defaultdict(int)
    for position, base in enumerate(row):
        reach[base] |= 1 << position
    return reach


def _add_compositions(
    entries: list[int], size: int, row: Row, reaches: Sequence[dict[int, int]]
) -> None:
    """Add to `entries` the paths whose first step is in `row`, and whose second in `reaches`."""
    two_steps: dict[int, int] = defaultdict(int)
    for first, onward in zip(row, reaches, strict=True):
        for second, ends in onward.items():
            two_steps[first * size + second] |= ends
    one_step = _reach(row)
    for pair, ends in two_steps.items():
        entries[pair] |= union(1 << base for base, direct in one_step.items() if direct & ends)


def _sort_names(
    algebra: Algebra, sample: list[Any], matrix: list[Row], sort_of: Callable[[Any], str] | None
) -> tuple[str, ...]:
    identities = list(bits(algebra.identity))
    if sort_of is None:
        numbered = (f"sort{number}" for number in range(1, len(identities) + 1))
        return tuple(numbered) if algebra.is_sorted else ()
    seen = {(matrix[x][x], sort_of(thing)) for x, thing in enumerate(sample)}
    names = dict(seen)
    if len(seen) > len(names) or len(seen) > len(set(names.values())):
        raise QcalcError("objects must be of one sort just if their relation to themselves is one")
    return tuple(names[identity] for identity in identities) if algebra.is_sorted else ()
