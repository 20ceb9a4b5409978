"""Biconstraint networks: a network over a combination, held as one network for each component."""

from collections.abc import Callable
from functools import partial

from qcalc.algebra.calculus import Calculus, Relation, definition_of
from qcalc.algebra.definition import Definition
from qcalc.algebra.product import Product
from qcalc.errors import QcalcError
from qcalc.model.derived import translated
from qcalc.model.network import Network, naming_places, statements_of
from qcalc.model.preparation import prepare
from qcalc.model.statements import Statements


def to_loose(network: Network) -> tuple[Network, ...]:
    """Take a network over a combination apart.

    Args:
        network: A network whose labels are each a product of one label for each component.

    Returns:
        One network for each component. Together they say exactly the same.

    Raises:
        QcalcError: If the calculus is no combination, or a label is no product.

    Example:
        >>> network = qcalc.Network(qcalc.load_calculus("rcc8_qs"))
        >>> network.add("pond", "TPP NTPP", "park")
        >>> [part["pond", "park"] for part in qcalc.to_loose(network)]
        [{TPP, NTPP}, {<}]
    """
    whole = prepare(network, "to_loose")
    statements = statements_of(whole)
    factors_of = factoriser(statements)
    with naming_places(whole):
        return tuple(
            translated(whole, component, partial(_factor, factors_of, index))
            for index, component in enumerate(statements.calculus.components)
        )


def to_tight(calculus: Calculus, *parts: Network) -> Network:
    """Join one network for each component of a combination.

    Args:
        calculus: The combination.
        *parts: A network for each of its components, in their order.

    Returns:
        The network that has all their statements, each with its name, weight and origin.

    Raises:
        QcalcError: If the calculus is no combination, or the parts do not fit its components.

    Example:
        >>> topology = qcalc.Network(qcalc.load_calculus("rcc8"))
        >>> size = qcalc.Network(qcalc.load_calculus("pa"))
        >>> topology.add("pond", "DC", "field")
        >>> size.add("pond", "<", "field")
        >>> qcalc.to_tight(qcalc.load_calculus("rcc8_qs"), topology, size)["pond", "field"]
        {DC,<}
    """
    definition = definition_of(calculus)
    product = product_of(definition)
    if tuple(part.calculus for part in parts) != calculus.components:
        expected = " and ".join(component.name for component in calculus.components)
        raise QcalcError(f"{calculus.name} takes one network for each of {expected}, in order")
    tight, *others = (
        translated(part, definition, partial(product.lift, index))
        for index, part in enumerate(parts)
    )
    for other in others:
        tight.update(other)
    return tight


def product_of(calculus: Definition) -> Product:
    if not isinstance(calculus.algebra, Product):
        raise QcalcError(f"this needs a combination such as rcc8_qs, and {calculus.name} is none")
    return calculus.algebra


def factoriser(statements: Statements) -> Callable[[int], tuple[int, ...]]:
    """Return a function that gives the components' masks for a mask, or blames a statement."""
    product = product_of(statements.calculus)

    def factors_of(mask: int) -> tuple[int, ...]:
        if factors := product.factorise(mask):
            return factors
        index = next(i for i, own in enumerate(statements.masks()) if not product.factorise(own))
        positions, own = statements[index]
        source, target = (statements.variables[u] for u in positions)
        raise statements.fault(
            index,
            f"the label of {source} {Relation(statements.calculus, own)} {target} is no product of "
            "one label for each component, so no biconstraint says it; reason tightly, as the "
            "default method does",
        )

    return factors_of


def _factor(factors_of: Callable[[int], tuple[int, ...]], index: int, mask: int) -> int:
    return factors_of(mask)[index]
