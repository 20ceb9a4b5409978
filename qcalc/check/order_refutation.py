"""Checks a refutation by the order of points, step by step. docs/proofs.md has the rules.

The checker trusts the network's statements, and the points that the calculus gives its base
relations. A clause is a list of comparisons between points, of which one holds in every solution.
"""

from collections.abc import Iterable
from functools import cache
from itertools import product

from qcalc.algebra.masks import union
from qcalc.algebra.patterns import example
from qcalc.algebra.points import point_counts, why_no_points
from qcalc.check.refutation import InvalidStep, stated_label
from qcalc.model.network import Network, calculus_of

# A comparison is a number. That of p < q is even, and one more is that of its negation, q <= p.
Comparison = int


class OrderChecker:
    """Checks each kind of line by a method. The network has no solution if `is_refuted`."""

    def __init__(self, network: Network) -> None:
        self.is_refuted = False
        self._network = network
        axes = calculus_of(network).axes
        if complaint := next(filter(None, map(why_no_points, axes)), None):
            raise InvalidStep(f"the proof {complaint}")
        lengths = [point_counts(axis)[-1] for axis in axes]
        self._axis_of = [axis for axis, length in enumerate(lengths) for _ in range(length)]
        self._points = len(network.variables) * len(self._axis_of)
        on_each_axis = [
            [[_padded(ends, length) for ends in example(known)] for known in axis.patterns]
            for axis, length in zip(axes, lengths, strict=True)
        ]
        # For each base relation, two objects that have it: the places of their points, in turn.
        self._examples = [
            [place for side in (0, 1) for pair in pairs for place in pair[side]]
            for pairs in product(*on_each_axis)
        ]
        self._label_where = cache(self._bases_with)
        self.comparison = cache(self._parse)
        self._clauses: dict[str, list[Comparison]] = {}

    def given(self, name: str, u: int, v: int, clause: list[Comparison]) -> None:
        """Each base relation that the statements leave from u to v has one of the comparisons."""
        unmet = stated_label(self._network, u, v)
        for comparison in clause:
            p, q, strict = self._ends(comparison)
            unmet &= ~self._label_where(self._local(p, u, v), self._local(q, u, v), strict)
        if unmet:
            names = self._network.variables
            relation = calculus_of(self._network).names(unmet)[0]
            raise InvalidStep(f"{names[u]!r} {relation} {names[v]!r} has none of these comparisons")
        self._accept(name, clause)

    def cycle(self, name: str, comparisons: list[Comparison]) -> None:
        """The comparisons go round in circles, and one is strict. So one of them fails."""
        edges = list(map(self._ends, comparisons))
        if sorted(p for p, _, _ in edges) != sorted(q for _, q, _ in edges):
            raise InvalidStep("these comparisons do not go round in a circle")
        if not any(strict for _, _, strict in edges):
            raise InvalidStep("all these points may coincide")
        self._accept(name, [comparison ^ 1 for comparison in comparisons])

    def derive(self, name: str, clause: list[Comparison], premises: Iterable[str]) -> None:
        """If the clause fails, each premise in turn has one comparison left, and the last none."""
        failing = set(clause)
        for premise in premises:
            if premise not in self._clauses:
                raise InvalidStep(f"there is no clause {premise}")
            left = set(self._clauses[premise]) - failing
            if not left:
                return self._accept(name, clause)
            if len(left) > 1:
                raise InvalidStep(f"clause {premise} may hold in more than one way")
            failing.add(left.pop() ^ 1)
        raise InvalidStep("these clauses lead to no conflict")

    def _accept(self, name: str, clause: list[Comparison]) -> None:
        self._clauses[name] = clause
        self.is_refuted |= not clause

    def _parse(self, text: str) -> Comparison:
        first, second = text.split("<")
        p, q = int(first), int(second.removeprefix("="))
        if max(p, q) >= self._points:
            raise InvalidStep(f"the network has no point number {max(p, q)}")
        each = len(self._axis_of)
        if self._axis_of[p % each] != self._axis_of[q % each]:
            raise InvalidStep(f"the points {p} and {q} lie on different axes")
        return 2 * (q * self._points + p) + 1 if "=" in text else 2 * (p * self._points + q)

    def _ends(self, comparison: Comparison) -> tuple[int, int, bool]:
        """The earlier point, the later one, and whether they must differ."""
        p, q = divmod(comparison // 2, self._points)
        return (q, p, False) if comparison % 2 else (p, q, True)

    def _local(self, point: int, u: int, v: int) -> int:
        """The position of a point in the examples."""
        variable, own = divmod(point, len(self._axis_of))
        if variable not in (u, v):
            raise InvalidStep(f"the point {point} is of neither variable")
        return own if variable == u else len(self._axis_of) + own

    def _bases_with(self, p: int, q: int, strict: bool) -> int:
        return union(1 << b for b, at in enumerate(self._examples) if at[p] + strict <= at[q])


def _padded(ends: tuple[int, ...], length: int) -> tuple[int, ...]:
    return ends + ends[-1:] * (length - len(ends))
