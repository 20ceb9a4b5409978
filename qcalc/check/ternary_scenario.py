"""The independent check of a ternary scenario."""

from itertools import permutations

from qcalc.algebra.masks import has
from qcalc.algebra.ternary import Permutation, as_ternary
from qcalc.errors import QcalcError
from qcalc.model.network import Network, calculus_of


def verify_triples(scenario: Network) -> None:
    """Each ordered triple must have one base relation, and all must obey the table.

    `scenario[a, b, c]` has applied the permutations already.
    """
    algebra = as_ternary(calculus_of(scenario).algebra)
    bases = {}
    for triple in permutations(scenario.variables, 3):
        relation = scenario[triple]
        if len(relation) != 1:
            raise QcalcError(f"the scenario has {relation} for {_listed(triple)}")
        bases[triple] = relation.mask.bit_length() - 1
    for (a, b, c), first in bases.items():
        for permutation in Permutation:
            if not has(algebra.permute(permutation, 1 << first), bases[permutation.of((a, b, c))]):
                corners = _listed((a, b, c))
                raise QcalcError(f"the scenario breaks the {permutation.word} of {corners}")
        for d in scenario.variables:
            if d not in (a, b, c) and not has(algebra.entry(first, bases[b, c, d]), bases[a, b, d]):
                corners = _listed((a, b, c, d))
                raise QcalcError(f"the scenario breaks the composition table on {corners}")


def _listed(variables: tuple[object, ...]) -> str:
    return ", ".join(map(repr, variables))
