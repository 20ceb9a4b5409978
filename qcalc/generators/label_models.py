"""The models that label the edges of a graph. A and H are Renz and Nebel's (2001, section 3)."""

from collections.abc import Callable
from contextlib import suppress
from itertools import combinations
from random import Random
from typing import NamedTuple

from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import bits, has, union
from qcalc.engine import needs
from qcalc.engine.dispatch import SOLVE, has_scenario
from qcalc.engine.graphs.layout import on_complete_graph
from qcalc.engine.methods.directed import DirectedProblem
from qcalc.engine.options import Options
from qcalc.engine.problem import Problem
from qcalc.engine.run import Run, Stopped
from qcalc.errors import QcalcError, counted
from qcalc.model.loose import product_of
from qcalc.model.packed import Pair
from qcalc.model.statements import Statements
from qcalc.model.store import Statement
from qcalc.model.variables import Variables

MAX_DRAWS = 10_000  # for one hard label
NODES_PER_PAIR = 100  # in a search for a planted scenario, before the planting is thinned


class LabelSampler(NamedTuple):
    """Draws random labels for the edges of one network."""

    empty: Statements  # the calculus and the variables
    edges: list[Pair]
    label_size: float
    random: Random
    hidden: int | None = None  # for the model S, the base relation of every pair

    def label_around(self, base: int) -> int:
        """A label with `base`, and each other relation by the chance that gives the mean size."""
        size = self.empty.calculus.algebra.size
        chance = (self.label_size - 1) / max(1, size - 1)
        return union(1 << b for b in range(size) if b == base or self.random.random() < chance)

    def any_label(self) -> int:
        return self.label_around(self.random.randrange(self.empty.calculus.algebra.size))


def any_labels(sampler: LabelSampler) -> list[int]:
    return [sampler.any_label() for _ in sampler.edges]


def hard_labels(sampler: LabelSampler) -> list[int]:
    calculus = sampler.empty.calculus
    splits = [calculus.split(name) for name in calculus.splits]

    def hard_label() -> int:
        for _ in range(MAX_DRAWS):
            mask = sampler.any_label()
            if not any(mask in split for split in splits):
                return mask
        raise QcalcError(
            f"the model H needs relations outside the split sets of {calculus.name}, "
            f"and found none near the label size {sampler.label_size:g}"
        )

    return [hard_label() for _ in sampler.edges]


def satisfiable_labels(sampler: LabelSampler) -> list[int]:
    if sampler.hidden is not None:
        return [sampler.label_around(sampler.hidden) for _ in sampler.edges]
    calculus = sampler.empty.calculus
    planted = _plant(sampler)
    if not calculus.promised("decides", calculus.base) or not calculus.algebra.has_single_converses:
        statements = list(map(Statement, sampler.edges, (1 << base for base in planted)))
        max_nodes = NODES_PER_PAIR * len(sampler.empty.variables) ** 2
        planted = bases_in_scenario(sampler.empty, statements, max_nodes)
    return [sampler.label_around(base) for base in planted]


def product_labels(sampler: LabelSampler) -> list[int]:
    """Draw uniformly from the non-empty products of labels (Westphal and Wölfl, section 5)."""
    product = product_of(sampler.empty.calculus)
    labels: list[int] = []
    while len(labels) < len(sampler.edges):
        mask = product.join([sampler.random.getrandbits(factor.size) for factor in product.factors])
        if mask:
            labels.append(mask)
    return labels


class Model(NamedTuple):
    labels: Callable[[LabelSampler], list[int]]
    has_label_size: bool = True


MODELS = {
    "A": Model(any_labels),
    "H": Model(hard_labels),
    "S": Model(satisfiable_labels),
    "P": Model(product_labels, has_label_size=False),
}


def uniform_scenario(calculus: Definition, mask: int, variables: int) -> int:
    """The base relation in a mask, provided that having it on every pair u < v is closed."""
    needs.require(calculus, [needs.single_converses], "a hidden relation")
    names = " ".join(calculus.names(mask))
    if mask.bit_count() != 1:
        raise QcalcError(f"the hidden relation must be one base relation, not {{{names}}}")
    corners = min(variables, 3)  # all triangles of such a scenario are alike
    pairs = ((u, v, mask) for u, v in combinations(range(corners), 2))
    if not has_scenario(Statements(calculus, Variables(corners)).with_pairs(pairs), Run()):
        raise QcalcError(f"cannot hide {names}: a scenario with it on every pair is not closed")
    return mask.bit_length() - 1


def _plant(sampler: LabelSampler) -> list[int]:
    """A base relation for each edge, chosen at random among those that closure still allows."""
    run = Run()
    empty = sampler.empty
    algebra = empty.calculus.algebra
    problem = Problem(empty) if algebra.has_single_converses else DirectedProblem(empty)
    closure = on_complete_graph(problem, run).closure
    closure.close(run.check)
    planted = {}
    for u, v in sampler.random.sample(sampler.edges, len(sampler.edges)):
        choices = list(bits(problem.label(closure, u, v))) or [0]
        # Identity comes last, or it would merge most variables of a dense graph into one.
        choices.sort(key=lambda b: (has(algebra.identity, b), sampler.random.random()))
        mark = closure.mark()
        for base in choices:
            planted[u, v] = base  # the last stays, even if none fits
            if closure.assume(u, v, problem.pack(1 << base), run.check):
                break
            closure.undo(mark)
    return [planted[edge] for edge in sampler.edges]


def bases_in_scenario(empty: Statements, planted: list[Statement], max_nodes: int) -> list[int]:
    """The base relations that a scenario gives the planted pairs or triples.

    The planted statements are halved until a search of `max_nodes` finds a scenario of them.
    """
    options = Options(empty.calculus.split(), show=True)
    kept = planted
    while True:
        with suppress(Stopped, MemoryError):
            scenario = SOLVE.answer(empty.like(kept), options, Run(max_nodes=max_nodes)).statements
            if scenario is not None:
                return [scenario.label(positions).bit_length() - 1 for positions, _ in planted]
        if not kept:
            variables = counted(len(empty.variables), "variable")
            raise QcalcError(f"found no scenario of {variables} in {empty.calculus.name}")
        kept = kept[1::2]
