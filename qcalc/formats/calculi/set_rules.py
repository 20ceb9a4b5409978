"""The expressions that define named sets in a calculus file."""

import re
from collections.abc import Callable
from functools import reduce
from operator import and_, or_

from qcalc.algebra.combination import product_split
from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import within
from qcalc.algebra.subsets import MAX_MEMBERS, Subset, generate, intersections
from qcalc.errors import QcalcError
from qcalc.formats.syntax.grammar import Node
from qcalc.formats.syntax.words import at, unquote

ALL = "all"
MAX_NESTING = 100  # parentheses and `not`s within each other
_TOKEN = re.compile(r'"(?:[^"\\\n]|\\.)*+"?|#.*|[(){}|]|[^\s(){}|"#]+')


def evaluate(rule: Node, calculus: Definition, label: Callable[[Node], int], file: str) -> Subset:
    """The set that a rule stands for. `label` reads a list of relations in braces."""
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
        if len(found := subset(node)) > MAX_MEMBERS:
            raise QcalcError("this product is too large to use inside a rule")
        return frozenset(found)

    def subset(node: Node) -> Subset:
        """The set of a rule. A product keeps its factors when it is the whole rule."""
        if node.data not in ("named", "product"):
            return Subset(("",), (value(node),))
        words = [unquote(token, file) for token in node.children]
        with at(file, node.children[0]):
            if node.data == "product":
                return product_split(calculus, ("",), words)
            if words == [ALL]:
                return Subset(("",), (frozenset(everything()),))
            return calculus.subset(words[0])

    return subset(rule)


def check_nesting(text: str, file: str) -> None:
    """Refuse rules that are nested too deeply, before the far slower parser reads them."""
    if text.count("(") + text.count("not") <= MAX_NESTING:
        return
    outer = [0]  # the depth just inside each open parenthesis
    depth = 0
    for token in _TOKEN.finditer(text):
        word = token[0]
        if word in ("not", "("):
            depth += 1
            if word == "(":
                outer.append(depth)
        elif word not in ("closure", "intersections") and not word.startswith("#"):
            if word == ")" and len(outer) > 1:
                outer.pop()
            depth = outer[-1]
        if depth > MAX_NESTING:
            message = f"this rule is nested more than {MAX_NESTING} deep; name parts of it"
            raise QcalcError(message, file, text.count("\n", 0, token.start()) + 1)
