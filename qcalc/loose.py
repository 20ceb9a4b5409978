"""Biconstraint networks: a network over a combination, held as one network for each component."""

from collections.abc import Callable
from functools import cache, partial

from qcalc.algebra.calculus import Calculus
from qcalc.algebra.masks import unpack
from qcalc.algebra.product import Product
from qcalc.algebra.relation import Relation
from qcalc.errors import QcalcError
from qcalc.network import Network


def to_loose(network: Network) -> tuple[Network, ...]:
    """One network for each component. Refused unless together they say exactly the same."""
    project = exact_projection(network)
    parts = []
    for f, component in enumerate(network.calculus.components):
        part = Network(component, network.variables, name=network.name)
        part.file, part.lines = network.file, network.lines[:]
        widths = network.calculus.algebra.width, component.algebra.width
        part.arrays = network.arrays.relabel(partial(lambda f, mask: project(mask)[f], f), *widths)
        parts.append(part)
    return tuple(parts)


def to_tight(calculus: Calculus, *parts: Network) -> Network:
    """The network over a combination that says what one network for each component says."""
    algebra = product_of(calculus)
    if tuple(part.calculus for part in parts) != calculus.components:
        expected = " and ".join(component.name for component in calculus.components)
        raise QcalcError(f"{calculus.name} takes one network for each of {expected}, in order")
    tight = Network(calculus, parts[0].variables, name=parts[0].name)
    for f, part in enumerate(parts):
        for variable in part.variables:
            tight.variables.intern(variable)
        for c in part:
            tight.add(c.source, Relation(calculus, algebra.lift(f, c.relation.mask)), c.target)
    return tight


def product_of(calculus: Calculus) -> Product:
    if not isinstance(calculus.algebra, Product):
        raise QcalcError(f"this needs a combination such as rcc8_qs, and {calculus.name} is none")
    return calculus.algebra


def exact_projection(network: Network) -> Callable[[int], tuple[int, ...]]:
    """The map from labels to their components, having checked that each label is a product."""
    algebra = product_of(network.calculus)
    project = cache(algebra.project)
    labels = network.arrays.distinct_labels(algebra.width)
    if mixed := {mask for mask in labels if algebra.join(project(mask)) != mask}:
        masks = unpack(network.arrays.labels, algebra.width)
        c = network.constraint(next(i for i, mask in enumerate(masks) if mask in mixed))
        raise QcalcError(
            f"the label of {c.source} {c.relation} {c.target} is no product of one label for each "
            "component, so no biconstraint says it; reason tightly, as the default method does",
            c.file,
            c.line,
        )
    return project
