"""The laws that a table can obey, each as a search for counterexamples."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import product
from typing import TypeAlias

from qcalc.algebra.calculus import Relation, as_cell, relation_of
from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import bits, has, within
from qcalc.algebra.operations import Algebra
from qcalc.algebra.ternary import Permutation, as_ternary

# A counterexample in words, and the declaration to look at, as a key of `Definition.places`.
Counterexamples: TypeAlias = Iterator[tuple[str, tuple[object, ...]]]
Law: TypeAlias = Callable[[Definition], Counterexamples]


def converse(calculus: Definition) -> Counterexamples:
    """Each base relation is a converse of each of its converses."""
    for a, name in enumerate(calculus.base_relations):
        there = relation_of(calculus, name).converse
        if not there:
            yield f"{name} has no converse", ("converse", a)
        for other in there:
            back = relation_of(calculus, other).converse
            if name not in back:
                single = f"the converse of {name} is {other}, whose converse is {as_cell(back)}"
                several = f"{other} is a converse of {name}, but its own are {back}"
                yield single if len(there) == 1 else several, ("converse", a)


def identity(calculus: Definition) -> Counterexamples:
    algebra = calculus.algebra
    one = Relation(calculus, algebra.identity)
    first = algebra.identity.bit_length() - 1
    unit = str(one) if algebra.is_sorted else as_cell(one)
    for r, name in enumerate(calculus.base_relations):
        base = Relation(calculus, 1 << r)
        if base @ one != base:
            yield f"{name} ∘ {unit} is {base @ one}, not {base}", ("entry", r, first)
        if one @ base != base:
            yield f"{unit} ∘ {name} is {one @ base}, not {base}", ("entry", first, r)
    for a, b in product(bits(algebra.identity), repeat=2):
        if a != b and algebra.entry(a, b):
            names = calculus.base_relations
            yield f"{names[a]} ∘ {names[b]} is not empty, though sorts differ", ("entry", a, b)


def converse_of_compositions(calculus: Definition) -> Counterexamples:
    """With sets as converses, each base relation of r ∘ s need only have one in s˘ ∘ r˘."""
    algebra = calculus.algebra
    back = cache(algebra.converse)
    for a, b in product(range(algebra.size), repeat=2):
        entry = algebra.entry(a, b)
        backwards = algebra.compose(back(1 << b), back(1 << a))
        if algebra.has_single_converses:
            agree = back(entry) == backwards
        else:
            agree = within(entry, back(backwards))
        if not agree:
            r, s = (Relation(calculus, 1 << base) for base in (a, b))
            first = f"the converse of {as_cell(r)} ∘ {as_cell(s)} is {(r @ s).converse}"
            second = f"{as_cell(s.converse)} ∘ {as_cell(r.converse)}"
            yield f"{first}, but {second} is {Relation(calculus, backwards)}", ("entry", a, b)


def cycle_law(calculus: Definition) -> Counterexamples:
    """A triangle that is possible as seen from one corner is possible from the others."""
    algebra = calculus.algebra
    back = cache(algebra.converse)
    compose = cache(algebra.compose)
    for a, b in _suspect_entries(algebra):
        for c in bits(algebra.entry(a, b)):
            for left, right, needed in ((back(1 << a), 1 << c, b), (1 << c, back(1 << b), a)):
                if not has(compose(left, right), needed):
                    yield _cycle_counterexample(calculus, (a, b, c), left, right, 1 << needed)


def _suspect_entries(algebra: Algebra) -> Iterator[tuple[int, int]]:
    """The entries that may break the cycle law, found by comparing whole rows and columns.

    As a matrix of bits, the row of r must be the transpose of that of r˘, and so must the column.
    """
    bases = range(algebra.size)
    if not algebra.has_single_converses:
        return product(bases, bases)
    size = algebra.size
    back = algebra.converses
    table = list(algebra.entries())
    bit_string = cache(lambda mask: f"{mask:0{size}b}"[::-1])

    def differing(lines: list[list[int]]) -> list[bool]:
        matrices = ("".join(map(bit_string, line)) for line in lines)
        return [
            any(matrix[c::size] != bit_string(mask) for c, mask in enumerate(lines[back[r]]))
            for r, matrix in enumerate(matrices)
        ]

    rows = differing([table[a * size : (a + 1) * size] for a in bases])
    columns = differing([table[b::size] for b in bases])
    return ((a, b) for a, b in product(bases, bases) if rows[a] or columns[b])


def associativity(calculus: Definition) -> Counterexamples:
    names = calculus.base_relations
    algebra = calculus.algebra
    entry = cache(algebra.entry)
    compose = cache(algebra.compose)
    for a, b, c in product(range(algebra.size), repeat=3):
        left = compose(entry(a, b), 1 << c)
        right = compose(1 << a, entry(b, c))
        if left != right:
            first = f"({names[a]} ∘ {names[b]}) ∘ {names[c]} is {Relation(calculus, left)}"
            second = f"{names[a]} ∘ ({names[b]} ∘ {names[c]}) is {Relation(calculus, right)}"
            yield f"{first}, but {second}", ("entry", a, b)


def undoes_itself(permutation: Permutation, calculus: Definition) -> Counterexamples:
    """A permutation that swaps two objects is its own inverse."""
    permute = partial(as_ternary(calculus.algebra).permute, permutation)
    names = calculus.base_relations
    word = permutation.word
    for a, name in enumerate(names):
        if not permute(1 << a):
            yield f"{name} has no {word}", ("converse", a)
        for b in bits(permute(1 << a)):
            if not has(permute(1 << b), a):
                back = Relation(calculus, permute(1 << b))
                yield f"the {word} of {name} has {names[b]}, whose own is {back}", ("converse", a)


def homing(calculus: Definition) -> Counterexamples:
    """Homing is an inverse and then a shortcut, and three of them lead back."""
    algebra = as_ternary(calculus.algebra)
    home = partial(algebra.permute, Permutation.HOMING)
    for a, name in enumerate(calculus.base_relations):
        inverse = algebra.permute(Permutation.INVERSE, 1 << a)
        in_two_steps = Relation(calculus, algebra.permute(Permutation.SHORTCUT, inverse))
        in_one = Relation(calculus, home(1 << a))
        if not in_one <= in_two_steps:
            text = f"the homing of {name} is {in_one}, but its inverse's shortcut is {in_two_steps}"
            yield text, ("converse", a)
        if not has(home(home(in_one.mask)), a):
            yield f"three homings of {name} do not lead back to it", ("converse", a)


def ternary_cycle_law(calculus: Definition) -> Counterexamples:
    """Four objects that are possible as (a, b, c, d) are so as (a, b, d, c) and (c, b, a, d)."""
    algebra = as_ternary(calculus.algebra)
    inverse, shortcut, home = (cache(partial(algebra.permute, p)) for p in Permutation)
    for a, b in product(range(algebra.size), repeat=2):
        for c in bits(algebra.entry(a, b)):
            r, s, t = 1 << a, 1 << b, 1 << c
            views = [(t, shortcut(s), r), (inverse(home(r)), inverse(t), inverse(s))]
            for left, right, needed in views:
                if not algebra.compose(left, right) & needed:
                    yield _cycle_counterexample(calculus, (a, b, c), left, right, needed)


def _cycle_counterexample(
    calculus: Definition, seen: tuple[int, int, int], left: int, right: int, needed: int
) -> tuple[str, tuple[object, ...]]:
    r, s, t = (calculus.base_relations[base] for base in seen)
    x, y, z = (_format(Relation(calculus, mask)) for mask in (left, right, needed))
    place = ("entry", left.bit_length() - 1, right.bit_length() - 1)
    return f"{r} ∘ {s} has {t}, but {x} ∘ {y} lacks {z}", place


def _format(relation: Relation) -> str:
    return as_cell(relation) if len(relation) == 1 else str(relation)


BINARY_LAWS: dict[str, Law] = {
    "converse": converse,
    "identity": identity,
    "converse of compositions": converse_of_compositions,
    "cycle law": cycle_law,
    "associativity": associativity,
}
TERNARY_LAWS: dict[str, Law] = {
    "inverse": partial(undoes_itself, Permutation.INVERSE),
    "shortcut": partial(undoes_itself, Permutation.SHORTCUT),
    "homing": homing,
    "cycle law": ternary_cycle_law,
}
