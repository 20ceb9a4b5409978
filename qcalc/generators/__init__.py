"""Seeded random networks: a graph from `topologies`, labelled by one of the `label_models`."""

from collections.abc import Iterator
from math import comb
from random import Random

from qcalc.algebra.calculus import Calculus, Label, mask_of
from qcalc.engine import needs
from qcalc.engine.run import Stopped
from qcalc.errors import QcalcError, choose, warn
from qcalc.formats.calculi.loading import load_definition
from qcalc.generators.label_models import MODELS, LabelSampler, uniform_scenario
from qcalc.generators.ternary_networks import TERNARY_MODELS, ternary_statements
from qcalc.generators.topologies import graph_maker
from qcalc.model.network import Network, as_network
from qcalc.model.statements import Statements
from qcalc.model.variables import Variables


def generate(
    calculus: Calculus | str,
    variables: int,
    degree: float,
    label_size: float | None = None,
    *,
    model: str = "A",
    hidden: Label | None = None,
    graph: str = "random",
    width: int | None = None,
    count: int = 1,
    seed: int = 0,
) -> Iterator[Network]:
    """Draw random networks.

    Args:
        calculus: A calculus, its name or its path.
        variables: The number of variables, which are 0, 1, and so on.
        degree: The mean number of constraints at a variable.
        label_size: The mean number of base relations in a label; by default half of them.
        model: "A" draws labels from all relations, "H" from those in no split set, "S" around a
            hidden scenario, and "P" from the products of a combination. A ternary calculus
            has "A" and "S". The hidden scenario is closed. It is known to have a solution only
            if the calculus promises that; if not, there is a `QcalcWarning`.
        hidden: For the model "S", a base relation that the hidden scenario has from each variable
            to each later one. By default the scenario is random.
        graph: "random", or in a binary calculus "small-world", "power-law" or "chain".
        width: For a chain, the bound on its treewidth.
        count: The number of networks.
        seed: The same seed gives the same networks.

    Returns:
        An iterator over the networks, which draws each when it is asked for.

    Raises:
        QcalcError: If a number is out of range, the model does not fit the calculus, or the
            scenario that `hidden` asks for is not closed.

    Example:
        >>> next(qcalc.generate("allen", 20, 5, model="S", seed=7))
        <Network 'S(20,5,6.5)-7-0' over allen: 20 variables, 50 constraints>
    """
    definition = load_definition(calculus)
    size = definition.algebra.size
    model = choose("model", model, MODELS)
    make_graph = graph_maker(graph, width)
    mean_size = max(1, size / 2) if label_size is None else label_size
    if variables < 1 or count < 1:
        raise QcalcError("the numbers of variables and of networks must be 1 or more")
    max_degree = comb(variables - 1, definition.arity - 1)
    if not 0 <= degree <= max_degree:
        raise QcalcError(f"the degree must be from 0 to {max_degree}, not {degree:g}")
    if model not in TERNARY_MODELS:
        needs.require(definition, [needs.binary], f"the model {model}")
    if graph.lower() != "random":
        needs.require(definition, [needs.binary], f"the graph {graph}")
    if not 1 <= mean_size <= size:
        raise QcalcError(f"the label size must be from 1 to {size}, not {mean_size:g}")
    parameters = f"{variables},{degree:g}"
    if MODELS[model].has_label_size:
        parameters += f",{mean_size:g}"
    elif label_size is not None:
        warn(None, f"the label size has no effect, since the model {model} has none")
    hidden_base = None
    if hidden is not None:
        if model != "S":
            raise QcalcError(f"only the model S has a hidden scenario, and the model is {model}")
        hidden_base = uniform_scenario(definition, mask_of(definition, hidden), variables)
    if model == "S" and not definition.promised("decides"):
        cause = f"{definition.name} does not promise that closure decides scenarios"
        warn(None, f"the hidden scenario is only closed, and may have no solution: {cause}")

    def draw(index: int) -> Statements:
        random = Random(f"{seed}/{index}")
        empty = Statements(definition, Variables(variables))
        edges = make_graph(variables, degree, random) if definition.arity == 2 else []
        sampler = LabelSampler(empty, edges, mean_size, random, hidden_base)
        try:
            if definition.arity == 3:
                return ternary_statements(sampler, model, degree)
            masks = MODELS[model].labels(sampler)
        except Stopped as stop:
            raise QcalcError(f"cannot plant a scenario: {stop}") from None
        return empty.with_pairs((u, v, mask) for (u, v), mask in zip(edges, masks, strict=True))

    return (as_network(draw(i), f"{model}({parameters})-{seed}-{i}") for i in range(count))
