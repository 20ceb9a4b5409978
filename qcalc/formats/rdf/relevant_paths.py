"""Which unused links lead from a variable to something that could bear on the answer."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Set

from qcalc.formats.rdf.triples import reaching

Step = tuple[str, str]  # from a subject to an object

_SIGNIFICANT = ""  # the end of a path at a number, a date or a relation; no resource has this name
# Of three ends, one is a variable other than the start of the path, so a node needs no more.
_MAX_ENDS = 3


class RelevantPaths:
    """A path ends at a variable or at a `significant` node, and passes through no variable.

    A path starts at a variable, at a node that is `about_statements`, or at a node that joins a
    variable to another end, as `[] :earlier :a ; :later :b` does. The time taken is linear.
    """

    def __init__(
        self,
        steps: Collection[Step],
        variables: Set[str],
        significant: Iterable[str],
        about_statements: Iterable[str],
    ) -> None:
        self._variables = variables
        self._ends: dict[str, set[str]] = defaultdict(set)
        subjects = defaultdict(list)
        for subject, object in steps:
            if subject not in variables:
                subjects[object].append(subject)
        waiting = [(node, _SIGNIFICANT) for node in significant if node not in variables]
        waiting += [(s, end) for end in subjects if end in variables for s in subjects[end]]
        while waiting:
            node, end = waiting.pop()
            if end not in self._ends[node] and len(self._ends[node]) < _MAX_ENDS:
                self._ends[node].add(end)
                waiting += [(subject, end) for subject in subjects.get(node, ())]
        joining = (node for node, ends in self._ends.items() if len(ends) > 1)
        onward = [(o, s) for s, o in steps if o not in variables and self._leads_on(s, o)]
        first = (subject for _, subject in onward if subject in variables)
        self._passed = reaching([*first, *joining, *about_statements], onward)

    def passes(self, node: str) -> bool:
        """Whether a significant value of this node could bear on the answer."""
        return node in self._variables or node in self._passed

    def takes(self, subject: str, object: str) -> bool:
        return self.passes(subject) and self._leads_on(subject, object)

    def joins_variables(self, subject: str, object: str) -> bool:
        return self.passes(subject) and self._leads_on(subject, object, _SIGNIFICANT)

    def _leads_on(self, subject: str, object: str, *other_than: str) -> bool:
        if object in self._variables:
            return True
        return any(end != subject and end not in other_than for end in self._ends.get(object, ()))
