"""The models that label the edges of a graph. A and H are Renz and Nebel's (2001, section 3)."""

from collections.abc import Callable
from random import Random
from typing import NamedTuple

from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import bits, has, union
from qcalc.engine.dispatch import SOLVE
from qcalc.engine.graphs.layout import on_complete_graph
from qcalc.engine.methods.directed import DirectedProblem
from qcalc.engine.options import Options
from qcalc.engine.problem import Problem
from qcalc.engine.run import Run, Stopped
from qcalc.errors import QcalcError
from qcalc.model.loose import product_of
from qcalc.model.packed import Pair
from qcalc.model.statements import Statements
from qcalc.model.variables import Variables

MAX_DRAWS = 10_000  # for one hard label
NODES_PER_PAIR = 100  # of a search for a planted scenario, before the planting is thinned


class Draft(NamedTuple):
    """A network that awaits its labels."""

    calculus: Definition
    variables: int
    edges: list[Pair]
    label_size: float
    random: Random

    def label_around(self, base: int) -> int:
        """One base relation, and each other with the chance that makes the mean size right."""
        size = self.calculus.algebra.size
        chance = (self.label_size - 1) / max(1, size - 1)
        return union(1 << b for b in range(size) if b == base or self.random.random() < chance)

    def any_label(self) -> int:
        return self.label_around(self.random.randrange(self.calculus.algebra.size))


def any_labels(draft: Draft) -> list[int]:
    return [draft.any_label() for _ in draft.edges]


def hard_labels(draft: Draft) -> list[int]:
    calculus = draft.calculus
    splits = [calculus.split(name) for name in calculus.splits]

    def hard_label() -> int:
        for _ in range(MAX_DRAWS):
            mask = draft.any_label()
            if not any(mask in split for split in splits):
                return mask
        raise QcalcError(
            f"the model H needs relations outside the split sets of {calculus.name}, "
            f"and found none near the label size {draft.label_size:g}"
        )

    return [hard_label() for _ in draft.edges]


def satisfiable_labels(draft: Draft) -> list[int]:
    calculus = draft.calculus
    try:
        planted = _plant(draft)
    except Stopped as stop:
        raise QcalcError(f"cannot plant a scenario: {stop}") from None
    if not calculus.promised("decides", calculus.base) or not calculus.algebra.has_single_converses:
        planted = _from_scenario(draft, planted)
    return [draft.label_around(base) for base in planted]


def product_labels(draft: Draft) -> list[int]:
    """Uniform over the non-empty products of labels (Westphal and Wölfl, section 5)."""
    product = product_of(draft.calculus)
    labels: list[int] = []
    while len(labels) < len(draft.edges):
        mask = product.join([draft.random.getrandbits(factor.size) for factor in product.factors])
        if mask:
            labels.append(mask)
    return labels


class Model(NamedTuple):
    labels: Callable[[Draft], list[int]]
    has_label_size: bool = True


MODELS = {
    "A": Model(any_labels),
    "H": Model(hard_labels),
    "S": Model(satisfiable_labels),
    "P": Model(product_labels, has_label_size=False),
}


def _plant(draft: Draft) -> list[int]:
    """A base relation for each edge, chosen at random among those that closure still allows."""
    run = Run()
    algebra = draft.calculus.algebra
    empty = Statements(draft.calculus, Variables(draft.variables))
    problem = Problem(empty) if algebra.has_single_converses else DirectedProblem(empty)
    closure = on_complete_graph(problem, run).closure
    closure.close(run.check)
    planted = {}
    for u, v in draft.random.sample(draft.edges, len(draft.edges)):
        choices = list(bits(problem.label(closure, u, v))) or [0]
        # Identity comes last, or it would merge most variables of a dense graph into one.
        choices.sort(key=lambda b: (has(algebra.identity, b), draft.random.random()))
        mark = closure.mark()
        for base in choices:
            planted[u, v] = base  # the last stays, even if none fits
            if closure.assume(u, v, problem.pack(1 << base), run.check):
                break
            closure.undo(mark)
    return [planted[edge] for edge in draft.edges]


def quick_scenario(statements: Statements, max_nodes: int) -> Statements | None:
    """A scenario, if one is found within so many nodes."""
    options = Options(statements.calculus.split(), show=True)
    try:
        return SOLVE.answer(statements, options, Run(max_nodes=max_nodes)).statements
    except (Stopped, MemoryError):
        return None


def _from_scenario(draft: Draft, planted: list[int]) -> list[int]:
    """Where closure proves nothing, keep as much of the planting as a scenario is found for."""
    empty = Statements(draft.calculus, Variables(draft.variables))
    kept = [(u, v, 1 << base) for (u, v), base in zip(draft.edges, planted, strict=True)]
    max_nodes = NODES_PER_PAIR * draft.variables**2
    while True:
        scenario = quick_scenario(empty.with_pairs(kept), max_nodes)
        if scenario is not None:
            return [scenario.label(edge).bit_length() - 1 for edge in draft.edges]
        if not kept:
            name = draft.calculus.name
            raise QcalcError(f"found no scenario of {draft.variables} variables in {name}")
        kept = kept[1::2]
