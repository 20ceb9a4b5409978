"""The laws without which qcalc refuses to reason."""

from qcalc.algebra.calculus import relation_of
from qcalc.algebra.definition import Definition
from qcalc.errors import QcalcError


def require_involution(calculus: Definition) -> None:
    """Refuse a converse that does not undo itself, since a pair is stored in one direction."""
    for component in calculus.components:
        require_involution(component)
    names = calculus.base_relations
    converses = calculus.algebra.converses
    for a, b in enumerate(converses):
        if converses[b] != a:
            raise QcalcError(
                f"cannot reason in {calculus.name}: the converse of {names[a]} is {names[b]}, but "
                f"that of {names[b]} is {names[converses[b]]}; converse must undo itself",
                *calculus.places.get(("converse", a), ()),
            )


def require_sorts(calculus: Definition) -> None:
    """Refuse sorts without the identity law: a variable's sort is its relation to itself."""
    if not calculus.algebra.is_sorted:
        return
    refusal = f"cannot reason in {calculus.name}: it has sorts, but"
    from qcalc.algebra import table_laws  # most jobs have no sorts, and start sooner

    if failure := next(table_laws.identity(calculus), None):
        counterexample, declaration = failure
        raise QcalcError(f"{refusal} {counterexample}", *calculus.places.get(declaration, ()))
    for name in calculus.names(calculus.algebra.identity):
        if list(relation_of(calculus, name).converse) != [name]:
            raise QcalcError(f"{refusal} the identity {name} is not its own converse")
