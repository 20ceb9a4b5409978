"""Allen networks as formulas of difference logic, for an SMT solver.

It shares nothing with qcalc, not even a table.
"""

import operator
import re
from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations, product
from pathlib import Path
from typing import Any

Constraint = tuple[int, int, list[str]]
Conjunction = tuple[tuple[str, str, str], ...]  # of comparisons such as ("a", "<=", "d")

# Each relation by how end points lie: a and b are the first interval's, c and d the second's.
FORWARD = {
    "<": ["b<c"],
    "m": ["b=c"],
    "o": ["a<c", "c<b", "b<d"],
    "s": ["a=c", "b<d"],
    "d": ["c<a", "b<d"],
    "f": ["c<a", "b=d"],
    "=": ["a=c", "b=d"],
}
COMPARISONS = {"<": operator.lt, "=": operator.eq}
NAMES = frozenset([*FORWARD, ">", "mi", "oi", "si", "di", "fi"])


def conditions(name: str, first: Any, second: Any) -> list[Any]:
    """What a relation asks of two intervals of numbers."""
    if name not in FORWARD:
        return conditions("<" if name == ">" else name.removesuffix("i"), second, first)
    points = dict(zip("abcd", [*first, *second], strict=True))
    return [COMPARISONS[rule[1]](points[rule[0]], points[rule[2]]) for rule in FORWARD[name]]


def networks_in(path: Path) -> Iterator[list[Constraint]]:
    for text in path.read_text().split("\n.\n")[:-1]:
        found = re.findall(r"^(\d+) (\d+) \((.*)\)$", text, re.MULTILINE)
        yield [(int(u), int(v), label.split()) for u, v, label in found]


def formula(constraints: list[Constraint], encoding: str) -> str:
    """Over the integers, which Yices decides more than twice as quickly as over the reals."""
    variables = sorted({end for u, v, _ in constraints for end in (u, v)})
    lines = ["(set-logic QF_IDL)"]
    for u in variables:
        lines.append(f"(declare-const s{u} Int)(declare-const e{u} Int)")
        lines.append(f"(assert (< s{u} e{u}))")
    for u, v, label in constraints:
        ends = {"a": f"s{u}", "b": f"e{u}", "c": f"s{v}", "d": f"e{v}"}
        for forbidden in ENCODINGS[encoding](NAMES.difference(label)):
            atoms = (f"({sign} {ends[p]} {ends[q]})" for p, sign, q in forbidden)
            lines.append(f"(assert (not (and true {' '.join(atoms)})))")
    return "\n".join([*lines, "(check-sat)", ""])


def _each_relation(lacking: frozenset[str]) -> Iterator[Conjunction]:
    for name in sorted(lacking):
        forward = name if name in FORWARD else "<" if name == ">" else name.removesuffix("i")
        swap = str.maketrans("abcd", "abcd" if name == forward else "cdab")
        rules = (rule.translate(swap) for rule in FORWARD[forward])
        signs = {"<": ["<"], "=": ["<=", ">="]}
        yield tuple((rule[0], sign, rule[2]) for rule in rules for sign in signs[rule[1]])


def _prime_clauses(lacking: frozenset[str]) -> Iterator[Conjunction]:
    inside = [names for names in _convex_relations() if names <= lacking]
    largest = (names for names in inside if not any(names < other for other in inside))
    return map(_convex_relations().__getitem__, largest)


@cache
def _convex_relations() -> dict[frozenset[str], Conjunction]:
    """Each set of relations that a conjunction states, with a shortest one."""
    spans = list(combinations(range(4), 2))
    examples = {
        name: dict(zip("abcd", first + second, strict=True))
        for name, first, second in product(sorted(NAMES), spans, spans)
        if all(conditions(name, first, second))
    }
    tests = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}
    atoms = {
        (p, sign, q): frozenset(name for name, at in examples.items() if test(at[p], at[q]))
        for (sign, test), p, q in product(tests.items(), "ab", "cd")
    }
    found: dict[frozenset[str], Conjunction] = {}
    for length in range(5):
        for conjunction in combinations(atoms, length):
            if names := NAMES.intersection(*map(atoms.__getitem__, conjunction)):
                found.setdefault(names, conjunction)
    return found


# Each gives the conjunctions that a label forbids, from the relations that it lacks.
ENCODINGS: dict[str, Callable[[frozenset[str]], Iterator[Conjunction]]] = {
    "each relation": _each_relation,
    "prime clauses": _prime_clauses,
}
