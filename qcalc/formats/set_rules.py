"""The expressions that define named sets in a calculus file."""

from collections.abc import Callable
from functools import reduce
from operator import and_, or_

from qcalc.algebra.calculus import Calculus
from qcalc.algebra.masks import within
from qcalc.algebra.subsets import MAX_MEMBERS, generate, intersections
from qcalc.errors import QcalcError
from qcalc.formats.grammar import Node, at, unquote

ALL = "all"


def evaluate(
    rule: Node, calculus: Calculus, label: Callable[[Node], int], file: str
) -> frozenset[int]:
    """The masks that a rule stands for. `label` reads a list of relations in braces."""
    algebra = calculus.algebra

    def everything() -> range:
        if algebra.universal >= MAX_MEMBERS:
            raise QcalcError(
                "this rule looks at every relation, which takes a calculus of at most 16 base "
                "relations; list the members, or generators of them"
            )
        return range(algebra.universal + 1)

    def value(node: Node) -> frozenset[int]:
        first = node.children[0]
        match node.data:
            case "either":
                return reduce(or_, map(value, node.children))
            case "both":
                return reduce(and_, map(value, node.children))
            case "complement":
                return frozenset(everything()) - value(first)
            case "has":
                wanted = label(first)
                return frozenset(mask for mask in everything() if within(wanted, mask))
            case "meets":
                wanted = label(first)
                return frozenset(mask for mask in everything() if wanted & mask)
            case "closure":
                return frozenset(generate(algebra, value(first)))
            case "intersections":
                return intersections(value(first), algebra.universal)
            case "listed":
                return frozenset(map(label, node.children))
        with at(file, first):
            if first == ALL:
                return frozenset(everything())
            return frozenset(calculus.subset(unquote(first, file)))

    try:
        return value(rule)
    except RecursionError:
        raise QcalcError("this rule is nested too deeply") from None
