"""Checks that the patterns of points which a calculus declares give its table."""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations, product

from qcalc.algebra.calculus import relation_of
from qcalc.algebra.definition import Definition
from qcalc.algebra.derivation import derive_calculus
from qcalc.algebra.patterns import pattern


def point_counts(calculus: Definition) -> list[int]:
    """The numbers of points that the calculus's objects have, in rising order."""
    return sorted({known.source_points for known in calculus.patterns})


def disagreement(calculus: Definition) -> str | None:
    """Where the declared patterns fail to give the calculus's own converses and table."""
    counts = point_counts(calculus)
    names = dict(zip(calculus.patterns, calculus.base_relations, strict=True))
    places = range(3 * counts[-1])  # for every way in which three objects can lie
    objects = [thing for count in counts for thing in combinations(places, count)]
    for x, y in product(objects, objects):
        if pattern(x, y) not in names:
            return f"no base relation holds from {x} to {y}"
    model = derive_calculus("model", objects, lambda x, y: names[pattern(x, y)])
    for a in calculus.base_relations:
        if a not in model.base_relations:
            return f"{a} holds to an object that no relation holds from"
        if set(model[a].converse) != set(relation_of(calculus, a).converse):
            return f"the converse of {a} is {model[a].converse} for points"
    for a, b in product(calculus.base_relations, repeat=2):
        if set(model[a] @ model[b]) != set(relation_of(calculus, a) @ relation_of(calculus, b)):
            return f"{a} ∘ {b} is {model[a] @ model[b]} for points"
    return None


@lru_cache(maxsize=32)
def why_no_points(calculus: Definition) -> str | None:
    """Why the objects are not made of points, as a sentence without a subject; or None."""
    if not calculus.patterns:
        return f"needs objects made of points, as in allen; {calculus.name} declares none"
    if found := disagreement(calculus):
        return f"needs points that fit the table, and those of {calculus.name} do not: {found}"
    return None
