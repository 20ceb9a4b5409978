"""Instants and intervals on one line."""

import operator
from collections.abc import Iterator
from itertools import combinations, product
from typing import TypeAlias

from derivations.recipe import Recipe
from qcalc.algebra.patterns import pattern

Time: TypeAlias = tuple[int, ...]  # an instant, or the start and end of an interval

# Each base relation, with two objects that it holds of and its meaning.
RELATIONS: dict[str, tuple[Time, Time, str]] = {
    "p<p": ((0,), (1,), "the instant x is before the instant y"),
    "p=p": ((0,), (0,), "x and y are the same instant"),
    "p>p": ((1,), (0,), "the instant x is after the instant y"),
    "p<i": ((0,), (1, 2), "the instant x is before the interval y"),
    "psi": ((0,), (0, 1), "the instant x is the start of the interval y"),
    "pdi": ((1,), (0, 2), "the instant x is strictly inside the interval y"),
    "pfi": ((1,), (0, 1), "the instant x is the end of the interval y"),
    "p>i": ((2,), (0, 1), "the instant x is after the interval y"),
    "i>p": ((1, 2), (0,), "the interval x is after the instant y"),
    "isp": ((0, 1), (0,), "the interval x starts at the instant y"),
    "idp": ((0, 2), (1,), "the interval x has the instant y strictly inside it"),
    "ifp": ((0, 1), (1,), "the interval x ends at the instant y"),
    "i<p": ((0, 1), (2,), "the interval x is before the instant y"),
    "i<i": ((0, 1), (2, 3), "the interval x ends before the interval y starts"),
    "i>i": ((2, 3), (0, 1), "the interval x starts after the interval y ends"),
    "m": ((0, 1), (1, 2), "the interval x ends just as the interval y starts"),
    "mi": ((1, 2), (0, 1), "the interval x starts just as the interval y ends"),
    "o": ((0, 2), (1, 3), "the interval x starts before the interval y and ends inside it"),
    "oi": ((1, 3), (0, 2), "the interval x starts inside the interval y and ends after it"),
    "s": ((0, 1), (0, 2), "the interval x starts with the interval y and ends before it"),
    "si": ((0, 2), (0, 1), "the interval x starts with the interval y and ends after it"),
    "d": ((1, 2), (0, 3), "the interval x starts after the interval y and ends before it"),
    "di": ((0, 3), (1, 2), "the interval x starts before the interval y and ends after it"),
    "f": ((1, 2), (0, 2), "the interval x starts after the interval y and ends with it"),
    "fi": ((0, 2), (1, 2), "the interval x starts before the interval y and ends with it"),
    "=": ((0, 1), (0, 1), "x and y are the same interval"),
}
NAMES = {pattern(x, y): name for name, (x, y, _) in RELATIONS.items()}
TIMES: list[Time] = [*combinations(range(6), 1), *combinations(range(6), 2)]

ENDS = ("x-", "x+", "y-", "y+")
COMPARISONS = {"<": operator.lt, "≤": operator.le, "≥": operator.ge, ">": operator.gt}

ALIASES = """\
# These words hold whatever the sorts are.
alias < or before or b or p or precedes = {p<p p<i i<p i<i}
alias > or after or bi or pi or a or preceded-by = {p>p p>i i>p i>i}
alias starts = {psi s}
alias started-by = {isp si}
alias during = {pdi d}
alias contains or includes = {idp di}
alias finishes = {pfi f}
alias finished-by = {ifp fi}
alias equals or equal or eq or e = {p=p =}
"""

PROMISES = """\
split continuous or convex = intersections(order)

# The proof follows Nebel and Bürckert 1995. In a closed network, write p ≤ q for two end points
# if the label between their objects entails it; for the ends of one object that label is its sort.
# Closure makes ≤ transitive, so it is a preorder. Lay its classes on the line, in that order and
# all at different places. Then every p ≤ q of a label holds. So does every p < q, since a label
# that also entailed q ≤ p would be empty.
#
# Two closed networks that agree on what they share have preorders that agree there. So the
# transitive closure of their union adds nothing within either, and one line serves both.
decides continuous "proved in the calculus file, after Nebel and Bürckert 1995"
patchwork continuous "proved in the calculus file"
"""


def relate(x: Time, y: Time) -> str:
    return NAMES[pattern(x, y)]


def configurations() -> Iterator[tuple[Time, ...]]:
    """Only the order of the end points matters, and three objects have at most six."""
    return product(TIMES, repeat=3)


def _generators() -> str:
    """A set with a label for each comparison of two end points that says something."""
    ends = {base: (x[0], x[-1], y[0], y[-1]) for base, (x, y, _) in RELATIONS.items()}
    lines = [
        "# x- is the start of x and x+ its end. For an instant they are the same.\n",
        "set order =\n",
    ]
    for p, q in combinations(range(len(ENDS)), 2):
        for symbol, holds in COMPARISONS.items():
            label = [base for base, places in ends.items() if holds(places[p], places[q])]
            if 0 < len(label) < len(RELATIONS):
                lines.append(f"    {{{' '.join(label)}}}  # {ENDS[p]} {symbol} {ENDS[q]}\n")
    return "".join(lines)


RECIPE = Recipe(
    name="point_interval",
    title="Instants and intervals",
    source="Vilain 1982 and Meiri 1996; the table follows from the order of the end points",
    objects="instants and intervals of time",
    introduction="""\
# Between two intervals the relations are Allen's. Other names give the sorts, p or i, on both
# sides: pdi is a point during an interval, and idp is its converse. < and > hold of any sorts.
""",
    meanings={name: meaning for name, (_, _, meaning) in RELATIONS.items()},
    aliases={"p=p": "p=", "m": "meets", "mi": "met-by", "o": "overlaps", "oi": "overlapped-by"},
    sorts=("point", "interval"),
    examples={name: (x, y) for name, (x, y, _) in RELATIONS.items()},
    relate=relate,
    configurations=configurations,
    ending="\n".join([ALIASES, _generators(), PROMISES]),
)
